"""Places where other competitions add to rogaine's routes and pages, since rogaine imports none of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from aiohttp import web

from nutikas_live.storage import Tx
from nutikas_live.web.pages import Link


@dataclass(frozen=True, slots=True)
class TeamMessage:
    team_id: str
    text: str
    sent_at: int


@dataclass(slots=True, eq=False)
class Extensions:
    """The functions that take a transaction also take a contest's id."""

    # Shown as buttons at the top of the front page.
    home_links: list[Link] = field(default_factory=list)
    # Shown on a contest's public page.
    contest_links: list[Callable[[Tx, str], Iterable[Link]]] = field(default_factory=list)
    # Shown in a contest's console. A path may hold `{contest_id}`.
    console_links: list[Link] = field(default_factory=list)
    # Shown on the dashboard. Announce a new one with `begin_change(..., notice=True)`.
    messages: list[Callable[[Tx, str], Iterable[TeamMessage]]] = field(default_factory=list)
    # Templates that the read-out desk includes.
    desk_additions: list[str] = field(default_factory=list)
    # The ids of teams that stay on the safety list although their clock has stopped.
    unaccounted: list[Callable[[Tx, str], Iterable[str]]] = field(default_factory=list)

    def links_of_contest(self, tx: Tx, contest_id: str) -> list[Link]:
        return [link for provide in self.contest_links for link in provide(tx, contest_id)]


EXTENSIONS = web.AppKey("rogaine_extensions", Extensions)
