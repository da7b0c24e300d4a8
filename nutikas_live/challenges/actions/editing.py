"""Making and changing a challenge."""

from dataclasses import dataclass, replace

import orjson

from nutikas_live.challenges import contests, store
from nutikas_live.challenges.actions import badges, ending, goals, standings
from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.model.configuration import Rules
from nutikas_live.challenges.rules import faults, have_same_scoring
from nutikas_live.challenges.rules.goals import Json
from nutikas_live.challenges.shapes import ChallengeRequest, ConfigurationPart
from nutikas_live.challenges.store import CHALLENGES, ranks
from nutikas_live.core.errors import InvalidFields, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import validate
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

_ABOUT = ("name", "description", "author", "category", "enabled", "updated_at", "version", "organisation_id")
_RULES = ("type", "ends_at", "configuration_json", "awaits_goals")


@dataclass(frozen=True, slots=True)
class Draft:
    """What a request would store in place of `old`. If it `keeps_rules`, it asked for others after the end."""

    request: ChallengeRequest
    old: Challenge | None
    new: Challenge
    written_goals: list[Json]
    keeps_rules: bool = False


def _rules(challenge_type: str, configuration: object) -> Rules:
    return Rules(challenge_type, validate(ConfigurationPart, {"configuration": configuration}).configuration)


def rules_of(request: ChallengeRequest) -> Rules:
    return _rules(request.type, request.configuration)


def draft(tx: Tx, challenge_id: str | None, request: ChallengeRequest) -> Draft:
    """A source that has been deleted may stay listed, so that it does not stand in the way of other edits."""
    old = ending.find_and_close_if_due(tx, challenge_id) if challenge_id else None
    rules = rules_of(request)
    new = Challenge(
        new_id(),
        request.name,
        request.description,
        request.author,
        request.category,
        request.type,
        request.is_active,
        rules.dates.end,
        created_at=tx.now,
        updated_at=tx.now,
        changed_at=tx.now,
        configuration_json=orjson.dumps(request.configuration).decode(),
    )
    if old:
        new.id, new.version, new.organisation_id = old.id, old.version + 1, old.organisation_id
    if old and old.ended_at is not None:
        differs = (request.type, request.configuration) != (old.type, orjson.loads(old.configuration_json))
        kept = replace(new, ended_at=old.ended_at, **{name: getattr(old, name) for name in _RULES})
        return Draft(request, old, kept, goals.written(tx, old), keeps_rules=differs)
    if set(rules.sources) - set(old.rules.sources if old else ()) - contests.existing(tx, rules.sources):
        raise bad_field("configuration.sourceContests", N_("Contest not found."))
    written = goals.listed(new)
    if old and rules.sources and written == goals.listed(old):  # A program sends back the list that it was given.
        written = goals.written(tx, old)
    new = goals.from_races(tx, new, written, is_edit=True)
    if errors := list(faults(_rules(new.type, orjson.loads(new.configuration_json)))):
        raise InvalidFields(errors)
    return Draft(request, old, new, written)


def save(tx: Tx, edit: Draft) -> None:
    old, new = edit.old, edit.new
    if old:
        CHALLENGES.update(tx, new, only=(*_ABOUT, *_RULES))
        store.begin_change(tx, new.id, structure=True)
        tx.announce(BACK_UP_NOW)  # It may have been paused, closed to the uninvited, or taken from a club.
    else:
        CHALLENGES.insert(tx, new)
        ranks.build_blocks(tx, new.id)
    goals.keep_written(tx, new.id, edit.written_goals)
    tx.run("DELETE FROM challenge_sources WHERE challenge_id = ?", new.id)
    rows = [(contest_id, new.id) for contest_id in contests.existing(tx, new.rules.sources)]
    tx.run_many("INSERT INTO challenge_sources VALUES (?, ?)", rows)
    tx.announce(store.PLANS_TOPIC)
    badges.store_listed(tx, new, edit.request)
    if old and old.ended_at is None:
        if new.rules.sources:
            store.mark_stale(tx, new.id)
        elif not have_same_scoring(new.rules, old.rules):
            standings.rescore(tx, new)
    standings.award(tx, new)
