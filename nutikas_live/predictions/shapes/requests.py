"""What the routes of prediction pools take."""

import re
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from nutikas_live.accounts.passwords import Password
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import INT32, Email, Id, Model, NoNul, TimeZone, must, not_from, text
from nutikas_live.predictions.limits import MAX_DUELS, MAX_REASON
from nutikas_live.predictions.model import InstanceStatus, MatchOutcome, PresetKey
from nutikas_live.predictions.shapes.times import Moment


def _is_varied(password: str) -> bool:
    kinds = (str.isupper, str.isdigit, lambda character: not character.isalnum())
    return all(any(map(kind, password)) for kind in kinds)


_Varied = must(_is_varied, N_("Must hold a capital letter, a digit and a special character."))
_Key = must(re.compile("[a-z0-9_]*").fullmatch, N_("Use only small letters a to z, digits and underscores."))
_Number = not_from(bool, str)
Goals = Annotated[int, Field(ge=0, le=99), _Number]
Title = Annotated[str, text(120, 3), NoNul]
Description = Annotated[str, text(500, 0), NoNul]


class PoolsRegistration(Model):
    email: Email
    display_name: Annotated[str, text(50, 3), NoNul]
    password: Annotated[str, StringConstraints(min_length=8, max_length=100), NoNul, _Varied]


class PoolsLogin(Model):
    email: Annotated[str, text(254)]
    password: Password


class PageQuery(Model):
    """With neither, the reply is the whole list."""

    page: Annotated[int, Field(ge=1, le=INT32)] | None = None
    limit: Annotated[int, Field(ge=1, le=100)] | None = None


def is_on(flag: str | None) -> bool:
    return flag is not None and flag.lower() in ("1", "true")


class OverviewQuery(Model):
    leaderboard_verbose: str | None = Field(default=None, description="`1` or `true` adds each row's breakdown.")


class LeaderboardQuery(Model):
    verbose: str | None = Field(default=None, description="`1` or `true` adds each row's breakdown.")


class InstanceQuery(Model):
    status: InstanceStatus | None = None


class PoolRequest(Model):
    tournament_instance_id: Id
    name: Title
    description: Description | None = None
    time_zone: TimeZone = "UTC"
    deadline_minutes_before_kickoff: Annotated[int, Field(ge=0, le=1440), _Number] = 10
    scoring_preset_key: PresetKey = PresetKey.CLASSIC


class InviteRequest(Model):
    max_uses: Annotated[int, Field(ge=1, le=INT32), _Number] | None = None
    expires_at_utc: Moment | None = None


class JoinPoolRequest(Model):
    code: Annotated[str, text(64), NoNul]


class ScorePick(Model):
    type: Literal["SCORE"]
    home_goals: Goals
    away_goals: Goals


class OutcomePick(Model):
    type: Literal["OUTCOME"]
    outcome: MatchOutcome


class PickRequest(Model):
    pick: Annotated[ScorePick | OutcomePick, Field(discriminator="type")]


class ResultRequest(Model):
    home_goals: Goals
    away_goals: Goals
    reason: Annotated[str, text(MAX_REASON, 0), NoNul] | None = None


class WithdrawalRequest(Model):
    reason: Annotated[str, text(MAX_REASON), NoNul]


class TemplateRequest(Model):
    key: Annotated[str, text(64), _Key]
    name: Annotated[str, text(120), NoNul]
    description: Description | None = None


class VersionRequest(Model):
    data_json: dict[str, Any] = Field(description="Needs `teams`, `phases` and `matches`: see docs/predictions.md.")


class InstanceRequest(Model):
    template_version_id: Id
    name: Annotated[str, text(120), NoNul]


class DuelRequest(Model):
    home_team_id: Id
    away_team_id: Id


class DuelsRequest(Model):
    name: Title | None = None
    duels: Annotated[list[DuelRequest], Field(min_length=1, max_length=MAX_DUELS)]
