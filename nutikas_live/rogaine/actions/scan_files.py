"""Importing a phone's file of scans. It is an organiser's word, so it is taken after the finish and the close too."""

from collections.abc import Iterator

from nutikas_live.core.errors import Conflict, Invalid, Translate
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.rogaine.actions import audit, permissions, receipts
from nutikas_live.rogaine.actions.ledger import load_race
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import TIMED, Outcome, Reason, Scan, SentScan
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.shapes.scan_file import ImportedScan, SavedScan, ScanFile, ScanImport
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.storage import Tx


def import_file(
    tx: Tx, actor: Actor, team_id: str, file: ScanFile, sign: receipts.Sign, translate: Translate, *, dry_run: bool
) -> ScanImport:
    """Scans keep the ids that the phone gave them, so one that it sends as well, before or after, is stored once."""
    ledger, race = load_race(tx, permissions.team(tx, actor, team_id).id)
    # A contest that the server does not have may be this one, lost and set up again.
    if file.contest_id != race.contest.id and CONTESTS.get(tx, file.contest_id):
        raise Invalid(N_("This file is from another contest."))
    before, unseen = progress(race.team), race.unseen(file.scans)
    if sum(item.checkpoint_in(race.course) is not None for item in unseen) > max(0, race.room()):
        raise Conflict(N_("The team has reached its limit of %(limit)s scans."), limit=MAX_SCANS_OF_A_TEAM)
    # Where every member counts, the scans are those of the phone's own member.
    member = file.user_team_id if any(file.user_team_id in group for group in race.members.groups()) else None
    with race.scoring():
        receipts.take_back(race, unseen, member, sign)
        _take_on_trust(race, race.unseen(unseen), member)
    in_file, fresh = {item.key for item in file.scans}, {item.key for item in unseen}
    listed = sorted((sent for sent in race.sent if sent.scan_id in in_file), key=lambda sent: sent.dt)
    new = [sent for sent in listed if sent.scan_id in fresh]
    items = [_item(race, sent, sent.scan_id in fresh) for sent in listed]
    if new and not dry_run:
        ledger.save()
        card = [{"cpCode": item["cpCode"], "dt": item["dt"]} for item in items if item["isNew"] and item["cpCode"]]
        after = {**progress(race.team), "scans": card}
        audit.record(tx, actor, race.contest.id, "team.scanFile", before, after, team_id)
    return {
        "created": len(new),
        "unchanged": len(listed) - len(new),
        "finalScoreBefore": before["finalScore"],
        "finalScore": race.team.final_score,
        "items": items,
        "warnings": list(_warnings(race, file, listed, new, translate)),
    }


def _take_on_trust(race: Race, items: list[SavedScan], member: str | None) -> None:
    """The scans that the server has never heard of. The judge goes by their times."""
    late, timed, visits = race.team.finish_dt is not None, list[SentScan](), list[SentScan]()
    for item in sorted(items, key=lambda item: item.dt):
        checkpoint = item.checkpoint_in(race.course)
        scan = Scan(member, item.dt, item.dt, race.tx.now, 0, item.lat, item.lon, item.source)
        sent = race.keep(item.key, checkpoint, item.check_point_id, scan)
        if checkpoint is None:
            race.settle(sent, Outcome.REJECTED, Reason.UNKNOWN_TEXT)
        elif scan.source and not race.contest.gps_punching:
            race.settle(sent, Outcome.HELD, Reason.GPS_OFF)
        else:
            (timed if checkpoint.kind in TIMED else visits).append(sent)
    race.admit(timed)
    for sent in visits:
        race.accept_visit(sent, late=late)


def _item(race: Race, sent: SentScan, is_new: bool) -> ImportedScan:
    checkpoint = race.course.by_id.get(sent.checkpoint_id or "")
    return {
        "id": sent.scan_id or "",
        "cpCode": checkpoint.code if checkpoint else None,
        "dt": iso(sent.dt),
        "isNew": is_new,
        "outcome": Outcome(sent.outcome),
        "reason": Reason(sent.reason) if sent.reason else None,
    }


def _warnings(
    race: Race, file: ScanFile, listed: list[SentScan], new: list[SentScan], translate: Translate
) -> Iterator[str]:
    if file.contest_id not in (None, race.contest.id):
        yield translate(N_("The file is from a contest that this server does not have."))
    if file.team_id not in (None, race.team.id):
        yield translate(N_("The file was saved by another team: %(name)s.")) % {"name": file.team_name or "?"}
    if any(sent.after_reveal for sent in new):
        yield translate(N_("The QR texts have been public, and a file can be edited. Compare it with the phone."))
    if any(sent.outcome == Outcome.HELD for sent in listed):
        yield translate(N_("Some scans are held. Decide them on the team's page."))
