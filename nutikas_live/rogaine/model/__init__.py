"""The sport's nouns. Times are whole seconds since 1970; each row's fields are its table's columns."""

from nutikas_live.rogaine.model.contests import TIMED, AuditEntry, Checkpoint, Contest, ContestClass, Kind, LateScans
from nutikas_live.rogaine.model.teams import Adjustment, Member, Standing, Status, Team, UserTeam
from nutikas_live.rogaine.model.visits import (
    FROM_FIXES,
    Flag,
    Marking,
    MemberKey,
    Outcome,
    PublicMarking,
    Reason,
    Scan,
    SentScan,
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
    "Flag",
    "Kind",
    "LateScans",
    "Marking",
    "Member",
    "MemberKey",
    "Outcome",
    "PublicMarking",
    "Reason",
    "Scan",
    "SentScan",
    "Source",
    "Standing",
    "Status",
    "StatusCode",
    "Team",
    "UserTeam",
]
