"""Erasing a person. Their team keeps its result, its categories and its number of people.

What is large or lies outside their team goes first, in small writes. Their own rows go last, all in one. So an erasure
that was cut off still finds the person, and is simply done again.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from nutikas_live.accounts import guests
from nutikas_live.accounts.store import USERS
from nutikas_live.live import ACCESS_TOPIC
from nutikas_live.rogaine.actions import audit, erasure_plans, finding_people
from nutikas_live.rogaine.actions.erasure_plans import TEAM_TEXTS, Plan
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.remembered import Memory
from nutikas_live.rogaine.extensions import ERASE, ERASE_SOME, REMOVED_TOPIC
from nutikas_live.rogaine.limits import FORMER_SENDER_DAYS
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import SiCard, Team, UserTeam, cards_json
from nutikas_live.rogaine.rules.erasing import Erasure, side_without
from nutikas_live.rogaine.rules.mentions import NEUTRAL
from nutikas_live.rogaine.store import holders, people, team_histories
from nutikas_live.rogaine.store.contests import begin_change, note_tracks_changed
from nutikas_live.rogaine.store.team_histories import Entry
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage import Database, Table, Tx, wiping

ROWS_AT_ONCE = 50

_FROZEN_AS_STORED = Table("frozen_teams", Team)


async def erase(db: Database, actor: Actor, match_id: str) -> None:
    """Doing it twice changes nothing. Call `Wiper.wipe` afterwards."""
    while plan := await db.read(erasure_plans.make, actor, match_id):
        erasure = plan.erasure
        while any(await db.write_and_rest(ERASE_SOME, erasure)):
            pass
        for first in range(0, max(len(plan.other_entries), len(plan.other_teams)), ROWS_AT_ONCE):
            some = slice(first, first + ROWS_AT_ONCE)
            await db.write_and_rest(_from_elsewhere, erasure, plan.other_entries[some], plan.other_teams[some])
        if await db.write(_finish, actor, plan):
            return


def _from_elsewhere(tx: Tx, erasure: Erasure, entries: list[int], team_ids: Iterable[str]) -> None:
    _from_trail(tx, erasure, entries, {})
    for team_id in team_ids:
        _from_texts(tx, erasure, team_id)


def _finish(tx: Tx, actor: Actor, plan: Plan) -> bool:
    """False if the plan is out of date. Loading the contest waits for any stored correction, and its reason, to go."""
    erasure, team_id = plan.erasure, plan.erasure.team_id
    contest = finding_people.own_contest(tx, actor, erasure.contest_id)
    newer = tx.rows("SELECT seq, action FROM audit WHERE seq > ? AND contest_id = ?", plan.last_seq, contest.id)
    if plan.version != erasure_plans.version(tx, team_id) or any(team_histories.IMPORT in each for each in newer):
        return False
    # As a change of the header, it reaches every socket and relay during a freeze too.
    revision = begin_change(tx, contest.id, header=True, notice=True, podiums=frozenset())
    ERASE(tx, erasure)
    _from_trail(tx, erasure, [*plan.own_entries, *plan.imports, *(seq for seq, _ in newer)], plan.imports)
    if team_id:
        _from_team(tx, erasure, team_id, revision)
        _from_texts(tx, erasure, team_id)
        for member in USER_TEAMS.where(tx, "team_id = ?", team_id):
            _from_member(tx, erasure, contest, member)
        _from_scans(tx, erasure)
    reason = actor.reason and erasure.mentions.from_own_text(actor.reason)
    audit.record(tx, replace(actor, reason=reason), contest.id, "person.erase", None, None, team_id)
    note_tracks_changed(tx, contest.id)
    wiping.ask(tx)
    tx.announce(ACCESS_TOPIC)
    tx.announce(REMOVED_TOPIC)
    return True


def _from_trail(tx: Tx, erasure: Erasure, seqs: list[int], imports: Mapping[int, str]) -> None:
    for entry in team_histories.among(tx, seqs):
        if (new := _entry_without(erasure, entry, imports.get(entry.seq))) != entry:
            team_histories.reword(tx, new)


def _entry_without(erasure: Erasure, entry: Entry, prefix: str | None) -> Entry:
    is_own = erasure.team_id is not None and entry.team_id == erasure.team_id

    def without(side: object) -> object:
        if not isinstance(side, dict):
            return side
        if prefix:
            own = {key.removeprefix(prefix): value for key, value in side.items() if key.startswith(prefix)}
            return side | {prefix + key: value for key, value in side_without(erasure, own).items()}
        if entry.action.startswith("adjustment.") and "reason" in side:
            return side | {"reason": erasure.from_text(side["reason"], entry.team_id)}
        return side_without(erasure, side) if erasure.team_id and (is_own or "teamId" in side) else side

    # What a member did as a member. What they did as an organiser stays under their account.
    is_by_them = is_own and entry.user_id in erasure.logins and entry.action.startswith("team.own")
    return replace(
        entry,
        user_id=None if is_by_them else entry.user_id,
        before=without(entry.before),
        after=without(entry.after),
        reason=entry.reason and erasure.from_text(entry.reason, entry.team_id),
    )


def _from_texts(tx: Tx, erasure: Erasure, team_id: str) -> None:
    for table, column, key in TEAM_TEXTS:
        for row, text in tx.rows(f"SELECT rowid, {column} FROM {table} WHERE {key} = ? AND {column} NOT NULL", team_id):
            tx.run(f"UPDATE {table} SET {column} = ? WHERE rowid = ?", erasure.from_text(text, team_id), row)
    for person in people.of_team(tx, team_id):
        if person.emergency_contact and erasure.is_contact(person.emergency_contact):
            people.save(tx, [person], [replace(person, emergency_contact=None)])
    Memory.of(tx).take(team_id)


def _card_without(erasure: Erasure, card: SiCard, present: Sequence[Person]) -> SiCard:
    """A card is held by the person whose name it has. So theirs get the neutral word, and no other card does."""
    holder = next((each for each in present if card.number in each.cards), None)
    if holder and holder == erasure.person:
        return card._replace(name=NEUTRAL)
    if card.name and erasure.mentions.is_theirs(card.name):
        return card._replace(name=holder.name if holder else None)
    return card


def _from_team(tx: Tx, erasure: Erasure, team_id: str, revision: int) -> None:
    mentions, present = erasure.mentions, people.of_team(tx, team_id)
    for table in TEAMS, _FROZEN_AS_STORED:
        if team := table.get(tx, team_id):
            team.name, team.member_names = mentions.from_team_name(team.name), mentions.from_list(team.member_names)
            team.si_cards_json = cards_json(_card_without(erasure, card, present) for card in team.si_cards)
            if table is TEAMS:
                team.revision = team.profile_revision = revision
            table.update(tx, team)
    for name in tx.all(str, "SELECT DISTINCT team_name FROM frozen_markings WHERE team_id = ?", team_id):
        sql = "UPDATE frozen_markings SET team_name = ? WHERE team_id = ? AND team_name = ?"
        tx.run(sql, mentions.from_team_name(name), team_id, name)
    if old := erasure.person:
        people.save(tx, [old], [Person(old.id, team_id, NEUTRAL, old.place, cards_json=old.cards_json, is_erased=True)])
    if erasure.nobody_is_left:
        tx.run("UPDATE registrations SET note = NULL WHERE team_id = ?", team_id)


def _from_member(tx: Tx, erasure: Erasure, contest: Contest, member: UserTeam) -> None:
    """Their place in the team stays, so that the scans on their phone can still be sent."""
    is_theirs = member.id in erasure.phones
    for login in holders.phones(tx, member):
        if login.email is None:
            if is_theirs or erasure.mentions.is_theirs(USERS.require(tx, login.id).first_name):
                guests.rename(tx, login.id, NEUTRAL)
        elif is_theirs:
            holders.remove(tx, member.id, login.id)
            if login.shut_out_at is None and tx.now < contest.open_to + FORMER_SENDER_DAYS * 86400:
                holders.add_former(tx, member.id, login.id)
    if is_theirs:
        USER_TEAMS.update(tx, replace(member, user_id=None, guest_name=NEUTRAL, is_erased=True))
    elif member.guest_name and erasure.mentions.is_theirs(member.guest_name):
        USER_TEAMS.update(tx, replace(member, guest_name=NEUTRAL))


def _from_scans(tx: Tx, erasure: Erasure) -> None:
    located = tx.rows(
        "SELECT seq, user_team_id FROM facts WHERE team_id = ? AND (lat NOT NULL OR lon NOT NULL)", erasure.team_id
    )
    own = ((seq,) for seq, user_team_id in located if erasure.owns_positions_of(user_team_id))
    tx.run_many("UPDATE facts SET lat = NULL, lon = NULL WHERE seq = ?", own)
