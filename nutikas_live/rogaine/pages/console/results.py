"""The true standings, the freeze, a rescore and the prize-giving."""

from typing import Annotated

from pydantic import Field

from nutikas_live.fields import Model, iso, validate
from nutikas_live.rogaine.actions import contests, rescoring
from nutikas_live.rogaine.model import ContestClass, Standing
from nutikas_live.rogaine.pages.console.page import Context, Desk, Page
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.rules.ranking import as_listed
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch
from nutikas_live.rogaine.store import sent_scans, teams
from nutikas_live.storage import Tx
from nutikas_live.web.forms import Form
from nutikas_live.web.typed import Typed, shown_times


class Podium(Model):
    """With no `places`, every ranked team is called."""

    category: str = ""
    places: Annotated[int, Field(ge=1)] | None = None

    def called(self, table: list[Standing]) -> list[tuple[int, Standing]]:
        ranks = ((each.category_ranks.get(self.category) if self.category else each.rank, each) for each in table)
        return [(rank, each) for rank, each in ranks if rank and rank <= (self.places or rank)]


def _tables(tx: Tx, desk: Desk) -> list[tuple[ContestClass, list[Standing]]]:
    board = true_board(tx, desk.contest.id)
    table = board.standings(tx)
    return [(each, listed) for each in board.classes(tx) if (listed := as_listed(table, each))]


def _results(tx: Tx, desk: Desk) -> Context:
    tables = _tables(tx, desk)
    return {
        "tables": tables,
        "categories": sorted({name for _, table in tables for each in table for name in each.category_ranks}),
        "held": len(sent_scans.held_in_contest(tx, desk.contest.id)),
        "freeze": Form.of(**shown_times(desk.contest.time_zone, freezeAt=desk.contest.freeze_at)),
        "podium": Form(),
    }


def _preview(tx: Tx, desk: Desk) -> Context:
    return {
        "changes": rescoring.preview(tx, desk.actor, desk.contest.id)["teams"],
        "teams": {team.id: team for team in teams.of_contest(tx, desk.contest.id)},
    }


def _prizes(tx: Tx, desk: Desk) -> Context:
    podium = validate(Podium, desk.query)
    rounds = [(rules, called) for rules, table in _tables(tx, desk) if (called := podium.called(table))]
    return {"rounds": rounds, "category": podium.category}


results = Page("/results", "results", _results)
preview = Page("/results/rescore", "rescore", _preview)
Page("/results/prizes", "prizes", _prizes)


def _freeze_at(tx: Tx, desk: Desk, typed: Typed, moment: str | None) -> None:
    contests.change_settings(tx, desk.actor, desk.contest.id, typed.request(ContestSettingsPatch, freezeAt=moment))


@results.action
def freeze(tx: Tx, desk: Desk, typed: Typed) -> str:
    _freeze_at(tx, desk, typed, typed.time("freezeAt", desk.contest.freeze_at) or iso(tx.now))
    return "/results?done=saved"


@results.action
def thaw(tx: Tx, desk: Desk, typed: Typed) -> str:
    _freeze_at(tx, desk, typed, None)
    return "/results?done=thawed"


@preview.action
def rescore(tx: Tx, desk: Desk, typed: Typed) -> str:
    rescoring.rescore_contest(tx, desk.actor, desk.contest.id)
    return "/results?done=saved"
