"""The sport's nouns. Times are whole seconds since 1970; each row's fields are its table's columns."""

from nutikas_live.rogaine.model.contests import TIMED, AuditEntry, Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.decisions import Adjustment
from nutikas_live.rogaine.model.teams import Member, Standing, Status, Team, UserTeam
from nutikas_live.rogaine.model.visits import (
    FROM_FIXES,
    Fact,
    Flag,
    MemberKey,
    Outcome,
    PublicMarking,
    Reason,
    Report,
    Source,
    StatusCode,
)

__all__ = [
    "FROM_FIXES",
    "TIMED",
    "Adjustment",
    "AuditEntry",
    "Checkpoint",
    "Contest",
    "ContestClass",
    "Fact",
    "Flag",
    "Kind",
    "Member",
    "MemberKey",
    "Outcome",
    "PublicMarking",
    "Reason",
    "Report",
    "Source",
    "Standing",
    "Status",
    "StatusCode",
    "Team",
    "UserTeam",
]
