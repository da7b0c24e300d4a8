"""Importing teams. The plan is made on a reader, so that the transaction which stores it has little left to do."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_code, new_id
from nutikas_live.core.names import name_key
from nutikas_live.core.validation import iso_or_none
from nutikas_live.formats.cells import as_code, folded
from nutikas_live.formats.reading import Reading, listed, note
from nutikas_live.office.actions import import_people, importing
from nutikas_live.office.actions.import_people import TeamWithPeople
from nutikas_live.office.actions.importing import Plan
from nutikas_live.office.files.entries import TOO_MANY, TeamRow, identity
from nutikas_live.office.shapes import LIKE, Difference, ImportedTeam, TeamImport, TeamOptions
from nutikas_live.rogaine.actions import classes as class_actions
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import follow
from nutikas_live.rogaine.extensions import CARDS_CHANGED
from nutikas_live.rogaine.limits import MAX_CARDS_OF_A_TEAM, MAX_CLASSES, MAX_TEAMS
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Team, cards_json
from nutikas_live.rogaine.rules.people import rename
from nutikas_live.rogaine.shapes.organiser import card_items
from nutikas_live.rogaine.shapes.people import person_details
from nutikas_live.rogaine.store import audit, classes, teams
from nutikas_live.rogaine.store.audit import Edit
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.teams import JOIN_CODE_LENGTH, TEAMS
from nutikas_live.storage import Tx

# All that an import may change in a team, and so all that it writes: scans may have changed the rest since the plan.
_IMPORTED = ("number", "name", "member_names", "class_id", "categories_json", "planned_start", "si_cards_json")
_FOLLOWING = ("keeps_categories", "is_named_after_person", "revision", "profile_revision")
_EDITS = ("team.update", "team.people", "team.ownPeople", "team.categories", "team.plannedStart", "team.siCards")


@dataclass
class TeamPlan(Plan[TeamRow, TeamWithPeople]):
    version: object = None
    classes: dict[str, ContestClass] = field(default_factory=dict)
    new_classes: list[str] = field(default_factory=list)
    # The file's class names that are not the contest's, whether resolved or not, each with its rows.
    foreign_classes: dict[str, list[int]] = field(default_factory=dict)
    # The file's name for the class of each team that is left without one, by the team's id.
    unplaced: dict[str, str] = field(default_factory=dict)

    def values(self, thing: Team) -> dict[str, Any]:
        placed = self.classes.get(thing.class_id)
        return {
            "number": thing.number,
            "name": thing.name,
            "memberNames": thing.member_names,
            "contestClassId": thing.class_id,
            "contestClassName": placed.name if placed else self.unplaced[thing.id],
            "categories": thing.categories,
            "plannedStart": iso_or_none(thing.planned_start),
            "siCards": card_items(thing),
        }

    def differences(self, old: TeamWithPeople | None, new: TeamWithPeople | None) -> list[Difference]:
        return [*super().differences(old, new), *(import_people.changed_details(old, new) if old and new else ())]

    def label(self, thing: Team) -> str:
        return f"{thing.number} {thing.name}"


def _version(tx: Tx, actor: Actor, contest_id: str) -> object:
    """Changes with everything that a plan depends on, but not with a scan at a checkpoint."""
    profiles = tx.value("SELECT max(profile_revision) FROM teams WHERE contest_id = ?", contest_id)
    contest = permissions.contest(tx, actor, contest_id)
    return contest.structure_revision, contest.ages, contest.first_day, profiles


def _matches(
    result: TeamPlan, present: list[TeamWithPeople], edits: list[Edit], self_added: set[str]
) -> dict[int, TeamWithPeople]:
    """By number, else by name and members: today's, or those before an edit or a joining. No team is matched twice."""
    rows, by_number = result.reading.rows, {team.number: team for team in present}
    found = {row.row: by_number.pop(row.number) for row in rows if row.number in by_number}
    if len(found) == len(rows):
        return found
    free = {team.id: team for team in by_number.values()}
    known = [(team.id, result.values(team)) for team in free.values()]
    known += [(edit.subject_id, edit.before) for edit in edits if "name" in edit.before]
    alike = defaultdict(list)
    for team_id, values in known:
        for class_key in (_class_key(values.get("contestClassName", "")), None):
            alike[identity(values["name"], values["memberNames"]), class_key].append(team_id)
    # Of two namesakes, each first gets the one in their own class.
    for in_class in (True, False):
        for row in rows:
            same = alike[row.identity, _class_key(row.class_name) if in_class else None]
            if row.row not in found and (match := next((each for each in same if each in free), None)):
                found[row.row] = free.pop(match)
    names_had = defaultdict(set)
    for team_id, values in known:
        names_had[team_id].add(name_key(values["name"]))
    changed = [team for team in free.values() if any(each.is_erased or each.id in self_added for each in team.people)]
    for team in changed:
        unmatched = (row for row in rows if row.row not in found)
        if own := next(
            (r for r in unmatched if import_people.is_same_team(r, team, names_had[team.id], self_added)), None
        ):
            found[own.row] = team
    return found


def _class_key(name: str) -> str:
    return folded(as_code(name))


def _choose_classes(result: TeamPlan, matches: Mapping[int, Team], options: TeamOptions) -> dict[int, str]:
    """Each row's class by its id. A row whose class is unknown has none."""
    own = dict(result.classes)
    by_name = {_class_key(each.name): each.id for each in reversed(own.values())}
    spellings: dict[str, str] = {}
    chosen = {}
    for row in result.reading.rows:
        key, old = _class_key(row.class_name), matches.get(row.row)
        if old and key in ("", _class_key(own[old.class_id].name)):
            chosen[row.row] = old.class_id
        elif key in by_name or (not key and len(own) == 1):
            chosen[row.row] = by_name.get(key) or next(iter(own))
        elif not (old and options.existing == "keep"):
            result.foreign_classes.setdefault(spellings.setdefault(key, row.class_name), []).append(row.row)
    wishes = {_class_key(name): wish.lower() for name, wish in options.classes.items()}
    for name, rows in result.foreign_classes.items():
        wish = wishes.get(_class_key(name), "")
        if name and wish.startswith(LIKE) and (model := own.get(wish.removeprefix(LIKE))):
            wish = new_id()
            result.classes[wish] = replace(model, id=wish, name=name)
            result.new_classes.append(wish)
        if wish in result.classes:
            chosen |= dict.fromkeys(rows, wish)
        elif name:
            message = N_("The contest has no class '%(name)s' (rows: %(rows)s).")
            result.errors.append(note(message, rows[0], name=name, rows=listed(rows)))
        else:
            result.errors.append(note(N_("No class is given (rows: %(rows)s)."), rows[0], rows=listed(rows)))
    if len(result.classes) > MAX_CLASSES:
        result.errors.append(note(N_("A contest has a limit of %(limit)s classes."), limit=MAX_CLASSES))
    return chosen


def plan(tx: Tx, actor: Actor, contest_id: str, reading: Reading[TeamRow], options: TeamOptions) -> TeamPlan:
    result = TeamPlan(reading, list(reading.errors), list(reading.warnings), version=_version(tx, actor, contest_id))
    result.classes = {each.id: each for each in classes.of_contest(tx, contest_id)}
    contest, present = CONTESTS.require(tx, contest_id), import_people.present(tx, contest_id)
    edits, keep = audit.edits(tx, contest_id, *_EDITS), options.existing == "keep"
    self_added = import_people.self_added(tx, contest_id)
    matches = _matches(result, present, edits, self_added)
    class_ids = _choose_classes(result, matches, options)
    numbers = count(max([teams.next_number(tx, contest_id), *((row.number or 0) + 1 for row in reading.rows)]))
    owners = _card_owners(present, reading.rows, {} if keep else matches)
    for row in reading.rows:
        class_id = class_ids.get(row.row, "")
        if old := matches.get(row.row):
            new = replace(old, class_id=class_id, number=row.number or old.number)
            rename(new, row.name)
            if not old.people and old.member_names == old.name:
                new.member_names = new.name
            _warn_of_takeover(result, row, old, keep)
        else:
            number, code = row.number or next(numbers), new_code(JOIN_CODE_LENGTH)
            new = TeamWithPeople(
                new_id(), contest_id, class_id, number, row.name, row.members or row.name, code, tx.now
            )
        import_people.take_people(row, new, self_added)
        if row.start:
            new.planned_start = row.start.instant(contest.time_zone, contest.window, new.planned_start)
            if new.planned_start is None:
                result.errors.append(note(N_("There is no such time: the clocks go forward then."), row.row))
        if row.cards:
            _give_cards(result, row, old, new, {} if old and keep else owners)
        import_people.settle_team(row, old, new, contest)
        if not class_id:
            result.unplaced[new.id] = row.class_name
        result.add(row, old, new, keep)
    started = [old for old, _ in result.updated if old.start_dt is not None]
    result.warn(N_("These teams have started, and the file changes them: %(names)s."), started)
    result.warn_of_overwriting(edits)
    untimely = [new for row, _, new in result.steps if row.start and not contest.is_open(new.planned_start or 0)]
    result.warn(
        N_("The contest is not open at the planned start of: %(names)s."),
        (each for each in untimely if each.id not in result.kept),
    )
    _warn_of_namesakes(result, present)
    if len(present) + len(result.created) > MAX_TEAMS:
        result.errors.append(note(TOO_MANY, limit=MAX_TEAMS))
    return result


def _card_owners(present: Sequence[Team], rows: list[TeamRow], matches: Mapping[int, Team]) -> dict[int, Team]:
    """By card. A team to which the file gives cards keeps only those that it gives it again."""
    given = {
        matches[row.row].id: {card.number for card in row.cards} for row in rows if row.cards and row.row in matches
    }
    return {
        card.number: team
        for team in present
        for card in team.si_cards
        if team.id not in given or card.number in given[team.id]
    }


def _give_cards(result: TeamPlan, row: TeamRow, old: Team | None, new: Team, owners: dict[int, Team]) -> None:
    """A card that cannot be given costs no entry: it is left out with a warning."""
    cards = []
    for card in row.cards[:MAX_CARDS_OF_A_TEAM]:
        if (owner := owners.setdefault(card.number, new)).id == new.id:
            cards.append(card)
        else:
            message = N_("Card %(card)s belongs to team %(number)s, %(name)s, so it was left out.")
            result.warnings.append(note(message, row.row, card=card.number, number=owner.number, name=owner.name))
    if row.cards[MAX_CARDS_OF_A_TEAM:]:
        result.warnings.append(note(N_("A team has a limit of %(limit)s cards."), row.row, limit=MAX_CARDS_OF_A_TEAM))
    # A file seldom says whose each card is as surely as the team's page does.
    had = {card.number for card in old.si_cards} if old and old.member_names == new.member_names else None
    if had != {card.number for card in cards}:
        new.si_cards_json = cards_json(cards)


def _warn_of_takeover(result: TeamPlan, row: TeamRow, old: Team, keep: bool) -> None:
    """A team that entered itself may have been given a number that the file means for another."""
    has_other_members = identity("", row.members) != identity("", old.member_names)
    if row.number == old.number and has_other_members and folded(row.name) != folded(old.name):
        message = (
            N_("Number %(number)s belongs to '%(old)s', so '%(new)s' is not added. If it is new, change its number.")
            if keep
            else N_(
                "Number %(number)s belongs to '%(old)s', which becomes '%(new)s' and keeps its phones and markings."
            )
        )
        result.warnings.append(note(message, row.row, number=old.number, old=old.name, new=row.name))


def _warn_of_namesakes(result: TeamPlan, present: Sequence[Team]) -> None:
    """Without numbers, a team whose members were corrected since the last import is no longer recognised."""
    matched = {old.id for _, old, _ in result.steps if old}
    others = {folded(team.name): team for team in present if team.id not in matched}
    for row, old, new in result.steps:
        if not old and (other := others.get(folded(new.name))):
            message = N_(
                "'%(name)s' is added beside team %(number)s of that name. If they are one, give it that number."
            )
            result.warnings.append(note(message, row.row, name=new.name, number=other.number))


def _make_join_codes_unique(tx: Tx, created: Sequence[Team]) -> None:
    taken = {team.join_code for team in TEAMS.among(tx, "join_code", [team.join_code for team in created])}
    for team in created:
        while team.join_code in taken:
            team.join_code = teams.unused_join_code(tx)
        taken.add(team.join_code)


def _is_judged_anew(result: TeamPlan, old: TeamWithPeople, new: TeamWithPeople) -> bool:
    def members(team: TeamWithPeople) -> object:
        return team.si_cards_json, [(each.id, each.name, each.cards_json) for each in team.people]

    counts_members = bool(result.classes[new.class_id].rules.every_member)
    return old.class_id != new.class_id or (counts_members and members(old) != members(new))


def store(tx: Tx, actor: Actor, contest_id: str, planned: TeamPlan, options: TeamOptions) -> TeamPlan:
    """Plans again if the contest's teams, people or classes have changed since `planned`."""
    fresh = planned.version == _version(tx, actor, contest_id)
    fresh = fresh and import_people.are_as_planned(tx, [old for old, _ in planned.updated])
    result = planned if fresh else plan(tx, actor, contest_id, planned.reading, options)
    result.refuse_errors()
    for class_id in result.new_classes:
        class_actions.add(tx, actor, result.classes[class_id])
    changed = [new for _, new in result.updated]
    if result.created or changed:
        revision = begin_change(tx, contest_id, structure=True)
        for team in (*result.created, *changed):
            team.revision = team.profile_revision = revision
    _make_join_codes_unique(tx, result.created)
    TEAMS.update(tx, *changed, only=(*_IMPORTED, *_FOLLOWING))
    TEAMS.insert(tx, *result.created)
    import_people.store(tx, result.created, result.updated)
    importing.record(tx, actor, contest_id, "team.import", result, "number")
    follow(tx, actor, contest_id, [new.id for old, new in result.updated if _is_judged_anew(result, old, new)])
    cards = ((new, old.si_cards if old else []) for _, old, new in result.steps)
    CARDS_CHANGED(tx, contest_id, {new.id: had for new, had in cards if new.si_cards != had})
    return result


def items(
    result: TeamPlan, steps: list[tuple[TeamRow, TeamWithPeople | None, TeamWithPeople]], stored: bool = False
) -> list[ImportedTeam]:
    return [
        {
            **result.outcome(row.row, old, new),
            "id": new.id if old or stored else None,
            "number": new.number,
            "name": new.name,
            "memberNames": new.member_names,
            "contestClassId": None if new.class_id in result.new_classes and not stored else new.class_id,
            "contestClassName": result.classes[new.class_id].name if new.class_id else row.class_name,
            "categories": new.categories,
            "plannedStart": iso_or_none(new.planned_start),
            "joinCode": new.join_code if old or stored else None,
            "siCards": card_items(new),
            "people": [person_details(each) for each in new.people],
        }
        for row, old, new in steps
    ]


def reply(result: TeamPlan, stored: bool) -> TeamImport:
    return {**result.summary(stored), "items": items(result, result.steps, stored)}
