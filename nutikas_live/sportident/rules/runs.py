"""Whose a card's reads and radio punches are, when a hired card serves several teams in turn.

A *run* is the reads of one outing. Those made in mid-race belong to it, and a read that begins after its finish is the
next run's. A team that has a card gets one run with it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.sportident.model import CardReturn, Readout
from nutikas_live.sportident.rules.card_order import CardRun
from nutikas_live.sportident.rules.punches import is_trial


@dataclass(slots=True)
class Run:
    reads: list[Readout]
    first: int
    last: int
    finish: int | None
    team_id: str | None = None


class CardUse:
    """One card. `holder` is the team that has it now."""

    def __init__(
        self, reads: Iterable[CardRun], holder: str | None, returns: Sequence[CardReturn], contest: Contest
    ) -> None:
        self.holder, self.runs = holder, list[Run]()
        self._returns = sorted(returns, key=lambda each: each.returned_at)
        real = [e for e in reads if e.moments and not (e.readout.set_aside or is_trial(e.readout, e.content, contest))]
        for read in sorted(real, key=lambda each: (max(each.moments), each.readout.id)):
            self._add(read)
        for run in self.runs:
            kept = (each.run_by for each in run.reads if each.stays and each.run_by)
            run.team_id = next(kept, None) or self._returner(run.first)
        if holder and all(each.team_id != holder for each in self.runs):
            for run in [each for each in self.runs if each.team_id is None][:1]:
                run.team_id = holder

    def _add(self, read: CardRun) -> None:
        first = min(read.moments) if read.start is None else read.start
        run = self.runs[-1] if self.runs else None
        # A finish that is punched again, with nothing before it, is no outing.
        if run is None or (run.finish is not None and first > run.finish and read.moments != [read.finish]):
            self.runs.append(run := Run([], first, first, None))
        run.reads.append(read.readout)
        run.first, run.last = min(run.first, first), max(run.last, *read.moments)
        run.finish = run.finish if read.finish is None else read.finish

    def _returner(self, moment: int) -> str | None:
        return next((each.team_id for each in self._returns if moment <= each.returned_at), None)

    def run_of(self, readout: Readout) -> Run | None:
        return next((run for run in self.runs if any(each.id == readout.id for each in run.reads)), None)

    def team_of(self, readout: Readout) -> str | None:
        """One that is of no run, such as a read that is set aside, is shown with the card's holder."""
        if readout.stays and readout.run_by:
            return readout.run_by
        run = self.run_of(readout)
        return run.team_id if run else self.holder

    def team_at(self, moment: int) -> str | None:
        """Of a radio's punch, which may be a second off the card's."""
        run = next((each for each in self.runs if moment <= each.last + 1), None)
        if run and moment >= run.first - 1:
            return run.team_id
        return self._returner(moment) or (run.team_id if run else self.holder)

    @property
    def teams(self) -> set[str]:
        """All that may have something from it."""
        found = self.holder, *(each.team_id for each in self.runs), *(each.team_id for each in self._returns)
        return {each for each in found if each}
