"""What the judge can say of one fact."""

from enum import StrEnum
from typing import NamedTuple

from nutikas_live.rogaine.model.visits import Outcome, Reason


class Verdict(StrEnum):
    HELD = "held"
    REJECTED = "rejected"
    SCORED = "scored"
    REPEAT = "repeat"
    BEFORE_START = "beforeStart"
    AFTER_FINISH = "afterFinish"
    NOT_IN_CLASS = "notInClass"
    NO_POINTS = "noPoints"
    # One member's visit, where all must come: the others never did, or the team has the checkpoint from another visit.
    ALONE = "alone"
    ONE_OF_ALL = "oneOfAll"
    # A start or a finish: the team's, one that does not stand, or one member's where all must come.
    STANDS = "stands"
    OTHER_TIME = "otherTime"
    MEMBERS_TIME = "membersTime"


ONE_MEMBERS = frozenset([Verdict.ALONE, Verdict.ONE_OF_ALL, Verdict.MEMBERS_TIME])
NOT_COUNTING = ONE_MEMBERS | {Verdict.HELD, Verdict.REJECTED, Verdict.BEFORE_START, Verdict.AFTER_FINISH}


class Earned(NamedTuple):
    """What one fact came to. `bonus` is that of the bonus period. One that is dated `outside` can still score."""

    verdict: Verdict
    outside: bool = False
    points: int = 0
    bonus: int = 0
    reason: Reason | None = None

    @property
    def outcome(self) -> Outcome:
        return Outcome.ACCEPTED if self.reason is None else Outcome(self.verdict)


def held(reason: Reason) -> Earned:
    return Earned(Verdict.HELD, reason=reason)


def rejected(reason: Reason) -> Earned:
    return Earned(Verdict.REJECTED, reason=reason)
