"""The true standings, the freeze, a rescore and the prize-giving."""

from collections import Counter
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, iso, validate
from nutikas_live.rogaine.actions import contests, rescoring
from nutikas_live.rogaine.extensions import AWAITED
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Standing, Status, Team
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.rules.podium import in_doubt
from nutikas_live.rogaine.rules.ranking import finishers
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch
from nutikas_live.rogaine.store import facts, teams
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader, shown_times
from nutikas_live.web.forms import Form

Tables = list[tuple[ContestClass, list[Standing]]]


class Podium(Model):
    """With no `places`, every finished team is called."""

    category: str = ""
    places: Annotated[int, Field(ge=1)] | None = None

    def rank(self, standing: Standing) -> int | None:
        return standing.category_ranks.get(self.category) if self.category else standing.rank

    def called(self, table: list[Standing]) -> list[tuple[int, Standing]]:
        return [(rank, each) for each in table if (rank := self.rank(each)) and rank <= (self.places or rank)]


@dataclass(frozen=True, slots=True)
class Doubts:
    """Whether a class's podium is decided, and how many teams, held scans and cards could still change its results.

    `finishes` are the teams of the first three places whose finish an organiser has yet to count.
    """

    decided: bool
    running: int
    not_started: int
    held: int
    unread: int
    finishes: list[Team]


def _tables(tx: Tx, ctx: PageContext) -> Tables:
    return [(each, table) for each, table in true_board(tx, ctx.contest.id).by_class(tx) if table]


def _held_by_team(tx: Tx, ctx: PageContext) -> Counter[str]:
    return Counter(sent.team_id for sent in facts.held_in_contest(tx, ctx.contest.id))


def _doubts(tx: Tx, ctx: PageContext, tables: Tables, held: Counter[str]) -> dict[str, Doubts]:
    doubts = {}
    for contest_class, table in tables:
        statuses, decided = Counter(each.status for each in table), contest_class.podium_decided(tx.now)
        may_start = 0 if decided or ctx.contest.is_closed(tx.now) else statuses[Status.NOT_STARTED]
        waiting = sum(held[each.team.id] for each in table)
        unread = len(AWAITED.gather(tx, ctx.contest, [each.team for each in table]))
        finishes = in_doubt(table, contest_class)
        doubts[contest_class.id] = Doubts(decided, statuses[Status.RUNNING], may_start, waiting, unread, finishes)
    return doubts


def _results(tx: Tx, ctx: PageContext) -> Variables:
    tables, held = _tables(tx, ctx), _held_by_team(tx, ctx)
    return {
        "tables": tables,
        "doubts": _doubts(tx, ctx, tables, held),
        "categories": sorted({name for _, table in tables for each in table for name in each.category_ranks}),
        "held": held,
        "podium": Form(),
    }


def _preview(tx: Tx, ctx: PageContext) -> Variables:
    return {
        "changes": rescoring.preview(tx, ctx.actor, ctx.contest.id)["teams"],
        "teams": {team.id: team for team in teams.of_contest(tx, ctx.contest.id)},
    }


def _prizes(tx: Tx, ctx: PageContext) -> Variables:
    """A class whose teams are all still out gets its turn too, to say that nothing is decided."""
    podium, tables = validate(Podium, ctx.query), _tables(tx, ctx)
    rounds = [
        (rules, podium.called(finishers(table, rules))) for rules, table in tables if any(map(podium.rank, table))
    ]
    return {"rounds": rounds, "category": podium.category, "doubts": _doubts(tx, ctx, tables, _held_by_team(tx, ctx))}


routes = Console()
results = routes.page("/results", "console/results.html", _results)
preview = routes.page("/results/rescore", "console/rescore.html", _preview)
routes.page("/results/prizes", "console/prizes.html", _prizes)


def _freeze_at(tx: Tx, ctx: PageContext, reader: FormReader, moment: str | None) -> None:
    contests.change_settings(tx, ctx.actor, ctx.contest.id, reader.request(ContestSettingsPatch, freezeAt=moment))


@results.edit(lambda tx, ctx: Form.of(**shown_times(ctx.contest.time_zone, freezeAt=ctx.contest.freeze_at)))
def freeze(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    _freeze_at(tx, ctx, reader, reader.time("freezeAt", ctx.contest.freeze_at) or iso(tx.now))
    return "/results?done=saved"


@results.action
def thaw(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    _freeze_at(tx, ctx, reader, None)
    return "/results?done=thawed"


@results.action
def call_off(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    """Its button asks nothing, so on a page that was opened before the freeze it must not give the winners away."""
    if ctx.contest.is_frozen(tx.now):
        raise Conflict(N_("The freeze has begun meanwhile. To end it, thaw the board."))
    return thaw(tx, ctx, reader)


@preview.action
def rescore(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    rescoring.rescore_contest(tx, ctx.actor, ctx.contest.id)
    return "/results?done=saved"
