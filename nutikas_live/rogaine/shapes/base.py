"""Requests and replies about the base of a long race."""

from typing import Literal

from typing_extensions import TypedDict

from nutikas_live.core.validation import Id, IsoTime, Model
from nutikas_live.rogaine.shapes.requests import Why

Doubt = Literal["notAll", "timeUp", "farAway"]


class BaseMarkRequest(Model):
    at_base: bool


class WhichMark(Why):
    mark_id: Id


class TeamAtBase(TypedDict):
    """`since` is when it came. It is not `atBase` while there is a `doubt`: not all its members came, its time has run
    out since, or a live position is far away. `markId` is set if an organiser's mark is the latest word.
    """

    atBase: bool
    since: IsoTime | None
    leftAt: IsoTime | None
    doubt: Doubt | None
    markId: str | None
