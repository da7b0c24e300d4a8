"""Importing a phone's file of scans. It is an organiser's word, so it is taken after the finish and the close too."""

from collections.abc import Iterator
from dataclasses import dataclass

from nutikas_live.core.errors import Invalid, Translate
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.rogaine.actions import audit, intake, permissions, receipts
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.visits import Fact, Flag, Outcome, Reason, Report
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.shapes.scan_file import ImportedScan, SavedScan, ScanFile, ScanImport, read_scan_file
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Database, Tx
from nutikas_live.web.times import time_of_day

_UNCONFIRMED = N_(
    "Nobody confirmed the finish that was scanned at %(time)s, so it is left out. "
    "If it is the true one, type it on the team's page."
)


@dataclass(frozen=True, slots=True)
class ScanFiles:
    db: Database
    queue: FileQueue
    sign: receipts.Sign

    async def take(self, actor: Actor, team_id: str, data: bytes, translate: Translate, *, dry_run: bool) -> ScanImport:
        async with self.queue.slot():
            file = await in_process(read_scan_file, data)
            transact = self.db.read if dry_run else self.db.write
            return await transact(_import, actor, team_id, file, self.sign, translate, dry_run=dry_run)


def _import(
    tx: Tx, actor: Actor, team_id: str, file: ScanFile, sign: receipts.Sign, translate: Translate, *, dry_run: bool
) -> ScanImport:
    """Scans keep the ids that the phone gave them, so one that it sends as well, before or after, is stored once."""
    ledger, state = load_team(tx, permissions.team(tx, actor, team_id).id)
    # A contest that the server does not have may be this one, lost and set up again.
    if file.contest_id != state.contest.id and CONTESTS.get(tx, file.contest_id):
        raise Invalid(N_("This file is from another contest."))
    before, unseen = progress(state.team), intake.unseen(state, file.scans)
    unconfirmed = [item for item in unseen if file.finishes_unconfirmed and _is_finish(state, item)]
    left_out = {item.key for item in unconfirmed}
    unseen = [item for item in unseen if item.key not in left_out]
    if USER_TEAMS.count(tx, "id = ? AND is_erased", file.user_team_id):
        unseen = list(map(intake.without_position, unseen))
    # Where every member counts, the scans are those of the phone's own member.
    member = file.user_team_id if file.user_team_id and file.user_team_id in state.members() else None
    receipts.take_back(state, unseen, member, sign)
    for item in sorted(intake.unseen(state, unseen), key=lambda item: item.dt):
        report = Report(member, item.dt, item.dt, tx.now, 0, item.lat, item.lon, item.source, item.key)
        intake.take_or_refuse(state, item.checkpoint_in(state.course), report, text=item.check_point_id)
    state.judge()
    in_file, fresh = {item.key for item in file.scans}, {item.key for item in unseen}
    listed = sorted((sent for sent in state.facts if sent.scan_id in in_file), key=lambda sent: sent.dt)
    new = [sent for sent in listed if sent.scan_id in fresh]
    items = [_item(state, sent, sent.scan_id in fresh) for sent in listed]
    if new and not dry_run:
        ledger.save()
        added = [{"cpCode": item["cpCode"], "dt": item["dt"]} for item in items if item["isNew"] and item["cpCode"]]
        after = {**progress(state.team), "scans": added}
        audit.record(tx, actor, state.contest.id, "team.scanFile", before, after, team_id)
    return {
        "created": len(new),
        "unchanged": len(listed) - len(new),
        "finalScoreBefore": before["finalScore"],
        "finalScore": state.team.final_score,
        "items": items,
        "warnings": list(_warnings(state, file, listed, new, unconfirmed, translate)),
    }


def _is_finish(state: TeamState, item: SavedScan) -> bool:
    checkpoint = item.checkpoint_in(state.course)
    return checkpoint is not None and checkpoint.kind == Kind.FINISH


def _item(state: TeamState, sent: Fact, is_new: bool) -> ImportedScan:
    checkpoint = state.course.by_id.get(sent.checkpoint_id)
    return {
        "id": sent.scan_id or "",
        "cpCode": checkpoint.code if checkpoint else None,
        "dt": iso(sent.dt),
        "isNew": is_new,
        "outcome": Outcome(sent.outcome),
        "reason": Reason(sent.reason) if sent.reason else None,
    }


def _warnings(
    state: TeamState,
    file: ScanFile,
    listed: list[Fact],
    new: list[Fact],
    unconfirmed: list[SavedScan],
    translate: Translate,
) -> Iterator[str]:
    for item in unconfirmed:
        yield translate(_UNCONFIRMED) % {"time": time_of_day(item.dt, state.contest.time_zone, seconds=True)}
    if file.contest_id not in (None, state.contest.id):
        yield translate(N_("The file is from a contest that this server does not have."))
    if file.team_id not in (None, state.team.id):
        yield translate(N_("The file was saved by another team: %(name)s.")) % {"name": file.team_name or "?"}
    if any(Flag.AFTER_REVEAL in sent.flags for sent in new):
        yield translate(N_("The QR texts have been public, and a file can be edited. Compare it with the phone."))
    if any(sent.outcome == Outcome.HELD for sent in listed):
        yield translate(N_("Some scans are held. Decide them on the team's page."))
