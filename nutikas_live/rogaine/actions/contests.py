"""Organisers' actions on a contest as a whole."""

from operator import attrgetter

import orjson

from nutikas_live.accounts.store import organisations_of, organises
from nutikas_live.core.errors import bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.live import ACCESS_TOPIC
from nutikas_live.rogaine.actions import audit, categories, clocks, permissions, refusals, rescoring
from nutikas_live.rogaine.actions.lookups import organiser_contest
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import CLOSE_CHANGED, ZONE_OR_OPENING_CHANGED
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Ages, Terms
from nutikas_live.rogaine.shapes.organiser import (
    ContestSettings,
    OrganisationItem,
    OrganiserContestDetails,
    contest_settings,
)
from nutikas_live.rogaine.shapes.people import AgesPatch
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch, OrganiserContestUpsertRequest
from nutikas_live.rogaine.store import contests, people, teams
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx, json_list
from nutikas_live.storage.backup import BACK_UP_NOW

_CLEARED_BY_NULL = ("tracking_delay", "reveal_at", "freeze_at", "entries_close")
_CATEGORIES_GO_BY = attrgetter("ages", "first_day")
_JUDGED_BY = attrgetter("open_from", "open_to", "bonus_period", "bonus_per_marking", "server_clock", "gps_punching")


def organisations(tx: Tx, actor: Actor) -> list[OrganisationItem]:
    return [{"id": each.id, "organisationName": each.name} for each in organisations_of(tx, actor.user_id)]


def list_all(tx: Tx, actor: Actor) -> list[OrganiserContestDetails]:
    return [organiser_contest(tx, contest) for contest in contests.organised_by(tx, actor.user_id)]


def get(tx: Tx, actor: Actor, contest_id: str) -> OrganiserContestDetails:
    return organiser_contest(tx, permissions.contest(tx, actor, contest_id))


def _fill(tx: Tx, actor: Actor, contest: Contest, request: OrganiserContestUpsertRequest) -> None:
    if not organises(tx, actor.user_id, request.organisation_id):
        raise bad_field("organisationId", N_("Must be one of your organisations."))
    contest.organisation_id, contest.name = request.organisation_id, request.name
    contest.visible_from, contest.open_from, contest.open_to = request.visible_from, request.open_from, request.open_to
    contest.bonus_start, contest.bonus_end = request.bonus_time_start, request.bonus_time_end
    contest.bonus_per_marking = request.bonus_per_marking


def create(
    tx: Tx, actor: Actor, request: OrganiserContestUpsertRequest, time_zone: str, public_entries: bool = False
) -> OrganiserContestDetails:
    contest = Contest(new_id(), "", "", 0, 0, 0, time_zone=time_zone, public_entries=public_entries)
    _fill(tx, actor, contest, request)
    CONTESTS.insert(tx, contest)
    details = organiser_contest(tx, contest)
    audit.record(tx, actor, contest.id, "contest.create", None, details)
    return details


def _open_for_edit(tx: Tx, actor: Actor, contest_id: str) -> Contest:
    """Returns the row as it is after the change has begun, so that writing it back keeps the new revisions."""
    permissions.contest(tx, actor, contest_id)
    begin_change(tx, contest_id, header=True)
    tx.announce(BACK_UP_NOW)  # Nearly every time and setting of a contest can hide something.
    contest = CONTESTS.require(tx, contest_id)
    contest.was_revealed |= contests.has_shown_texts(tx, contest)
    return contest


def update(tx: Tx, actor: Actor, contest_id: str, request: OrganiserContestUpsertRequest) -> OrganiserContestDetails:
    contest = _open_for_edit(tx, actor, contest_id)
    before, rules, ages = organiser_contest(tx, contest), _JUDGED_BY(contest), _CATEGORIES_GO_BY(contest)
    _fill(tx, actor, contest, request)
    CONTESTS.update(tx, contest)
    tx.announce(ACCESS_TOPIC)  # It may have moved to another organisation.
    after = organiser_contest(tx, contest)
    audit.record(tx, actor, contest_id, "contest.update", before, after)
    if _JUDGED_BY(contest) != rules:
        rescoring.follow(tx, actor, contest_id, teams.ids(tx, contest_id))
    if _CATEGORIES_GO_BY(contest) != ages:
        categories.follow(tx, actor, contest_id)
    if after["openFrom"] != before["openFrom"]:
        ZONE_OR_OPENING_CHANGED(tx, contest_id)
    if after["openTo"] != before["openTo"]:
        CLOSE_CHANGED(tx, contest_id)
    return after


def delete(tx: Tx, actor: Actor, contest_id: str) -> None:
    permissions.contest(tx, actor, contest_id)
    refusals.refuse_dependants(
        {
            refusals.CLASSES: CLASSES.count(tx, "contest_id = ?", contest_id),
            refusals.CHECKPOINTS: CHECKPOINTS.count(tx, "contest_id = ?", contest_id),
            refusals.TEAMS: TEAMS.count(tx, "contest_id = ?", contest_id),
        }
    )
    contests.delete_with_everything(tx, contest_id)
    tx.announce(BACK_UP_NOW)


def settings(tx: Tx, actor: Actor, contest_id: str) -> ContestSettings:
    return _settings(tx, permissions.contest(tx, actor, contest_id))


def _settings(tx: Tx, contest: Contest) -> ContestSettings:
    return contest_settings(contest, people.terms_of(tx, contest))


def _set_terms(tx: Tx, contest: Contest, text: str | None) -> None:
    """An earlier wording is kept for the teams that agreed to it."""
    text = text and text.replace("\r\n", "\n")
    if not text:
        contest.terms_id = None
    elif text != people.terms_of(tx, contest):
        contest.terms_id = new_id()
        people.TERMS.insert(tx, Terms(contest.terms_id, contest.id, text))


def _set_ages(contest: Contest, patch: AgesPatch | None) -> None:
    ages = patch.over(contest.ages) if patch else Ages()
    if not ages.junior_under <= ages.veteran <= ages.super_veteran <= ages.ultra_veteran:
        raise bad_field("ages", N_("The limits must rise from juniors to ultra-veterans."))
    contest.ages_json = orjson.dumps(ages).decode()


def _apply(tx: Tx, contest: Contest, patch: ContestSettingsPatch) -> None:
    for name in patch.model_fields_set:
        if name == "entry_terms":
            _set_terms(tx, contest, patch.entry_terms)
        elif name == "ages":
            _set_ages(contest, patch.ages)
        elif name == "entry_asks":
            contest.entry_asks_json = json_list(dict.fromkeys(patch.entry_asks or ()))
        elif (value := getattr(patch, name)) is not None or name in _CLEARED_BY_NULL:
            setattr(contest, name, value)


def change_settings(tx: Tx, actor: Actor, contest_id: str, patch: ContestSettingsPatch) -> ContestSettings:
    contest = _open_for_edit(tx, actor, contest_id)
    before, rules, ages = _settings(tx, contest), _JUDGED_BY(contest), _CATEGORIES_GO_BY(contest)
    _apply(tx, contest, patch)
    # Once frozen, only null thaws: moving the time must not show the public what it has been missing.
    if patch.freeze_at is not None and not contest.is_frozen(tx.now):
        contest.freeze_from = max(patch.freeze_at, tx.now)
    CONTESTS.update(tx, contest)
    if contest.freeze_at is None:
        contests.thaw(tx, contest_id, contest.revision)
    after = _settings(tx, contest)
    audit.record(tx, actor, contest_id, "contest.settings", before, after)
    if before["serverClock"] and not after["serverClock"]:
        clocks.trust_again(tx, actor, contest_id)
    if _JUDGED_BY(contest) != rules:
        rescoring.follow(tx, actor, contest_id, teams.ids(tx, contest_id))
    if _CATEGORIES_GO_BY(contest) != ages:
        categories.follow(tx, actor, contest_id)
    if after["timeZone"] != before["timeZone"]:
        ZONE_OR_OPENING_CHANGED(tx, contest_id)
    return after


def set_map(tx: Tx, actor: Actor, contest_id: str, map_id: str | None) -> None:
    contest = permissions.contest(tx, actor, contest_id)
    if contest.map_id != map_id:
        begin_change(tx, contest_id, header=True)
        if contest.map_id:
            tx.announce(BACK_UP_NOW)
        contest.map_id = map_id
        CONTESTS.update(tx, contest, only=("map_id",))
        audit.record(tx, actor, contest_id, "contest.map" if map_id else "contest.mapDelete", None, None)
