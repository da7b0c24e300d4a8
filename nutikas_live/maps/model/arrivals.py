"""What has lately arrived at a tracker's address, and what of it could not be used."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum


class DropReason(StrEnum):
    UNKNOWN_FIELDS = "unknownFields"
    ENCRYPTED = "encrypted"
    UNREADABLE_TIME = "unreadableTime"
    NO_PLACE = "noPlace"
    TOO_EARLY = "tooEarly"
    TOO_LATE = "tooLate"


@dataclass(frozen=True, slots=True)
class Drop:
    """Why a fix is not kept. `fields` are the names that it came with, and `dt` is its time, where they are why."""

    reason: str
    fields: str = ""
    dt: int | None = None


@dataclass(frozen=True, slots=True)
class Flow:
    """Of a tracker's last few fixes. `interval` is the usual seconds between them, if there are several."""

    last_dt: int
    received_at: int
    interval: int | None
    is_sparse: bool
    is_rough: bool


@dataclass(frozen=True, slots=True)
class Arrivals:
    """`drops` has the latest for each reason, with when it came. The newest is first."""

    flow: Flow | None
    drops: Sequence[tuple[Drop, int]]
