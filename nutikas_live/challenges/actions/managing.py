"""Who may manage a challenge in the pages: an admin any, and an organiser those of their own organisations.

To an organiser, any other challenge is not found.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from nutikas_live.accounts.admin import require_admin
from nutikas_live.accounts.store import ORGANISATIONS, Organisation, organisations_of, organises
from nutikas_live.challenges import contests, store
from nutikas_live.challenges.actions import editing, goals, remarks
from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.model.races import Race
from nutikas_live.challenges.shapes import ChallengeRequest
from nutikas_live.challenges.store import CHALLENGES
from nutikas_live.core.errors import Conflict, FieldError, Invalid, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import token_hash
from nutikas_live.storage import Tx

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Manager:
    user_id: str
    as_admin: bool


class Unconfirmed(Invalid):
    """Sending `key` back saves the edit after all, unless there is something else to say by then."""

    def __init__(self, reasons: list[FieldError]) -> None:
        super().__init__(N_("Nothing is saved yet."))
        self.reasons = reasons
        self.key = token_hash("\n".join(each.text() for each in reasons))


def organisations(tx: Tx, manager: Manager) -> list[Organisation]:
    if manager.as_admin:
        return sorted(ORGANISATIONS.where(tx, "true"), key=lambda each: each.name.casefold())
    return organisations_of(tx, manager.user_id)


def is_organiser_of(tx: Tx, user_id: str, challenge: Challenge) -> bool:
    return challenge.organisation_id is not None and organises(tx, user_id, challenge.organisation_id)


def find(tx: Tx, manager: Manager, challenge_id: str) -> Challenge:
    challenge = store.find(tx, challenge_id)
    if manager.as_admin:
        require_admin(tx, manager.user_id)
    elif not is_organiser_of(tx, manager.user_id, challenge):
        raise store.not_found()
    return challenge


def do(tx: Tx, manager: Manager, action: Callable[..., T], challenge_id: str, *arguments: Any) -> T:
    """Runs an action on a challenge, in the transaction that checks the right to it."""
    return action(tx, find(tx, manager, challenge_id).id, *arguments)


def challenges(tx: Tx, manager: Manager) -> list[Challenge]:
    """The newest first."""
    if manager.as_admin:
        return CHALLENGES.where(tx, "1 ORDER BY rowid DESC")
    return CHALLENGES.among(tx, "organisation_id", [each.id for each in organisations(tx, manager)], "rowid DESC")


def choices(tx: Tx, manager: Manager, challenge: Challenge | None) -> list[Race]:
    """The races that the form offers. Another club's is among them only if it is public and already counts."""
    races = contests.choices(tx)
    if manager.as_admin:
        return races
    own = {challenge.organisation_id} if challenge else {each.id for each in organisations(tx, manager)}
    chosen = challenge.rules.sources if challenge else ()
    return [race for race in races if race.organisation_id in own or (race.is_public and race.id in chosen)]


def _owner(tx: Tx, manager: Manager, old: Challenge | None, wanted: str | None) -> str | None:
    """Only an admin can move a challenge. `wanted` is None if the form did not ask, and empty for the server."""
    if old and (wanted is None or not manager.as_admin):
        return old.organisation_id
    allowed = [""] * manager.as_admin + [each.id for each in organisations(tx, manager)]
    if wanted is None and allowed:
        wanted = allowed[0]
    if wanted not in allowed:
        raise bad_field("organisationId", N_("Must be one of your organisations."))
    return wanted or None


def _with_allowed_races(
    tx: Tx, manager: Manager, owner: str | None, old: Challenge | None, request: ChallengeRequest
) -> ChallengeRequest:
    """A race that the form could not offer, such as a deleted one that may be brought back, stays in the challenge."""
    offered = {race.id: race for race in choices(tx, manager, old)}
    chosen, before = editing.rules_of(request).sources, old.rules.sources if old else ()
    for contest_id in set(chosen) - set(before):
        if (race := offered.get(contest_id)) is None:
            raise Invalid(N_("Contest not found."))
        if owner and race.organisation_id != owner:
            raise Invalid(N_("%(contest)s is not a race of the club that runs this challenge."), contest=race.name)
    unseen = contests.existing(tx, before) - offered.keys() - set(chosen)
    sources = {"sourceContests": [*chosen, *sorted(unseen)]} if unseen else {}
    return request.model_copy(update={"configuration": request.configuration | sources})


def save(
    tx: Tx,
    manager: Manager,
    challenge_id: str | None,
    request: ChallengeRequest,
    organisation_id: str | None,
    confirmed: str,
) -> str:
    """Returns the challenge's id. It asks first about whatever is newly amiss, or cannot be undone."""
    old = find(tx, manager, challenge_id) if challenge_id else None
    if manager.as_admin:
        require_admin(tx, manager.user_id)
    owner = _owner(tx, manager, old, organisation_id)
    edit = editing.draft(tx, challenge_id, _with_allowed_races(tx, manager, owner, old, request))
    edit.new.organisation_id = owner
    if edit.keeps_rules:
        raise Conflict(remarks.RULES_KEPT.template)
    known = list(remarks.mismatches(tx, old, goals.written(tx, old))) if old else []
    reasons = [each for each in remarks.mismatches(tx, edit.new, edit.written_goals) if each not in known]
    reasons += remarks.losses(tx, edit)
    if reasons and (question := Unconfirmed(reasons)).key != confirmed:
        raise question
    editing.save(tx, edit)
    return edit.new.id
