"""Every place where a feature adds to the race, which imports none of them. Each `str` is a contest's id, unless said.

A feature adds to these in its `wiring.py`. Its own pages of the console are declared with `pages/console/page.py`.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from aiohttp import web
from typing_extensions import TypedDict

from nutikas_live.core.validation import IsoTime
from nutikas_live.rogaine.model.contests import Checkpoint, Contest
from nutikas_live.rogaine.model.teams import SiCard, Team
from nutikas_live.rogaine.rules.erasing import Erasure, Named
from nutikas_live.storage.hooks import Hook
from nutikas_live.web.pages import Link


@dataclass(frozen=True, slots=True)
class Tab:
    """A tab of the console. Its path may hold `{contest_id}`.

    While a contest does not use it, it is only a button on the overview, with the words of `offer`.
    """

    label: str
    path: str
    is_used: Callable[[Contest], object] = lambda contest: True
    offer: str = ""


@dataclass(frozen=True, slots=True)
class TeamMessage:
    team_id: str
    text: str
    sent_at: int


class MemberPosition(TypedDict):
    """`age` is in seconds. A `rough` position may be more than 50 m off."""

    teamId: str
    userTeamId: str
    dt: IsoTime
    age: int
    lat: float
    lon: float
    rough: bool


# For a source that works its visits out from what it has stored, and must do so again after a change.
CHECKPOINTS_CHANGED = Hook[[str, Collection[Checkpoint]], None]()  # Both the old and the new of each.
CHECKPOINT_DELETED = Hook[[Checkpoint], None]()
ZONE_OR_OPENING_CHANGED = Hook[[str], None]()
CLOSE_CHANGED = Hook[[str], None]()
CARDS_CHANGED = Hook[[str, Mapping[str, Sequence[SiCard]]], None]()  # With the cards that each team had before.

# Which of these teams may yet get points although they have finished. Their podium waits for them.
AWAITED = Hook[[Contest, Sequence[Team]], Iterable[Team]]()
# Whether any team of the class with this id is such a one. Every finish asks, so a step must not read the whole class.
AWAITS_ANY = Hook[[Contest, str], bool]()
# The numbers of these teams' cards that have been read out, so that their runners are in.
CARDS_IN = Hook[[Contest, Sequence[Team]], Iterable[int]]()
# The ids of teams that stay on the safety list although their clock has stopped.
UNACCOUNTED = Hook[[str], Iterable[str]]()
# Takes teams' ids. For those whose clock stops at a set moment even if they have not finished: the id, and that moment.
CLOCK_STOPS = Hook[[Collection[str]], Iterable[tuple[str, int]]]()
# Takes the ids of the teams on the safety list. For those that are looked after on another page: the id, and a link.
TEAM_LINKS = Hook[[Collection[str]], Iterable[tuple[str, Link]]]()
# Shown on the dashboard. Announce a new message with `begin_change(..., notice=True)`.
MESSAGES = Hook[[str], Iterable[TeamMessage]]()
POSITIONS = Hook[[str], Iterable[MemberPosition]]()

# The logins of this user-team that have stored something of their own, and so never make room for a newer one.
LOGINS_IN_USE = Hook[[str], Iterable[str]]()

# The contest's own map, if it has one, for a page that may show it. The `str` is the address that its tiles are under.
OWN_MAP = Hook[[Contest, str], Iterable[object]]()
# Shown on a contest's public page.
CONTEST_LINKS = Hook[[str], Iterable[Link]]()
# More fields for the data behind a team's public page. The second `str` is the team's id.
TEAM_PROGRESS = Hook[[str, str], Mapping[str, object]]()
# What to call a feature's own entries in the audit trail.
AUDIT_TITLES = Hook[[], Mapping[str, str]]()
# Deletes a little of a contest that is going for good, so that scans never wait long. True until nothing is left.
DISCARD_SOME = Hook[[str], bool]()

# The names that a feature holds of people who are in no team, so that they can be found and erased. On a reader.
OTHER_NAMES = Hook[[str], Iterable[Named]]()
# Deletes a little of what is too large for `ERASE`. True until nothing of that is left.
ERASE_SOME = Hook[[Erasure], bool]()
# Takes a person out of all that a feature holds, in the erasure's last write. The race's own rows still have them.
ERASE = Hook[[Erasure], None]()
# Whether a purge would remove anything.
HAS_PRIVATE = Hook[[str], bool]()
# Removes a little of what had come by that time. True until nothing is left.
PURGE_SOME = Hook[[str, int], bool]()
# Announced by an erasure and a purge, for whatever keeps names or positions in memory.
REMOVED_TOPIC = "personal data removed"

TABS = web.AppKey("console_tabs", list[Tab])
# Shown as buttons at the top of the front page.
HOME_LINKS = web.AppKey("home_links", list[Link])
# The templates that a page includes, by the name of their place on it, such as "team.notices".
PANELS = web.AppKey("panels", defaultdict[str, list[str]])
