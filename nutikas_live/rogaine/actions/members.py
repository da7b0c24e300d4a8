"""Organisers' actions on who may scan for a team."""

from nutikas_live.accounts.store import user_by_email
from nutikas_live.core.errors import NotFound, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso_or_none
from nutikas_live.rogaine.actions import audit, people, permissions, refusals
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import members_changed
from nutikas_live.rogaine.model.teams import UserTeam
from nutikas_live.rogaine.shapes.organiser import (
    OrganiserUserTeamItem,
    PhoneItem,
    RevokedUserTeam,
    member_item,
    phone_item,
)
from nutikas_live.rogaine.store import contests, holders, teams
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def list_all(tx: Tx, actor: Actor, team_id: str) -> list[OrganiserUserTeamItem]:
    return [member_item(member) for member in teams.members_of_team(tx, permissions.team(tx, actor, team_id).id)]


def _audited(user_team: UserTeam) -> dict[str, object]:
    return {"userTeamId": user_team.id, "revokedAt": iso_or_none(user_team.revoked_at)}


def _record(tx: Tx, actor: Actor, team_id: str, action: str, before: object, after: object) -> None:
    contest_id = TEAMS.require(tx, team_id).contest_id
    audit.record(tx, actor, contest_id, action, before, after, team_id)
    tx.announce(contests.topic(contest_id))  # For whatever follows the contest's members.
    tx.announce(BACK_UP_NOW)
    contests.note_tracks_changed(tx, contest_id)
    members_changed(tx, team_id)


def add(tx: Tx, actor: Actor, team_id: str, email: str) -> OrganiserUserTeamItem:
    """Adding a member who was shut out lets them back in."""
    team = permissions.team(tx, actor, team_id)
    user = user_by_email(tx, email)
    if user is None or user.limited_to:
        raise bad_field("email", N_("No account has this email. Ask them to create one first."))
    held = [each for each in holders.held_by(tx, user.id) if each.team_id == team_id]
    user_team = min(held, key=lambda each: each.revoked_at is not None, default=None)
    if user_team is None:
        user_team = UserTeam(new_id(), team_id, user.id, joined_late=team.finish_dt is not None)
        USER_TEAMS.insert(tx, user_team)
        people.find_holder(tx, user_team, may_add=False)
    elif user_team.revoked_at is None:
        raise bad_field("email", N_("They are already a member of this team."))
    else:
        user_team.revoked_at = None
        USER_TEAMS.update(tx, user_team, only=("revoked_at",))
        holders.set_shut_out(tx, user_team.id, user.id, None)
        people.come_back_with(tx, user_team)
    _record(tx, actor, team_id, "member.add", None, _audited(user_team))
    return member_item(teams.member(tx, user_team.id))


def _set_revoked(tx: Tx, actor: Actor, user_team_id: str, action: str, moment: int | None) -> RevokedUserTeam:
    user_team = permissions.user_team(tx, actor, user_team_id)
    if (user_team.revoked_at is None) != (moment is None):
        before = _audited(user_team)
        user_team.revoked_at = moment
        USER_TEAMS.update(tx, user_team, only=("revoked_at",))
        (people.come_back_with if moment is None else people.leave_with)(tx, user_team)
        _record(tx, actor, user_team.team_id, action, before, _audited(user_team))
    return {**member_item(teams.member(tx, user_team_id)), "revokedAt": iso_or_none(user_team.revoked_at)}


def revoke(tx: Tx, actor: Actor, user_team_id: str) -> RevokedUserTeam:
    return _set_revoked(tx, actor, user_team_id, "member.revoke", tx.now)


def reinstate(tx: Tx, actor: Actor, user_team_id: str) -> RevokedUserTeam:
    return _set_revoked(tx, actor, user_team_id, "member.reinstate", None)


def phones(tx: Tx, actor: Actor, user_team_id: str) -> list[PhoneItem]:
    found = holders.phones(tx, permissions.user_team(tx, actor, user_team_id))
    return [phone_item(each) for each in found if not each.is_taken_over]


def set_phone_shut_out(tx: Tx, actor: Actor, user_team_id: str, phone_id: str, *, shut_out: bool) -> list[PhoneItem]:
    """The member's other phones go on, and the scans that this one has sent stay."""
    numbered = enumerate(phones(tx, actor, user_team_id), 1)
    number, phone = next((each for each in numbered if each[1]["id"] == phone_id), (0, None))
    if phone is None:
        raise NotFound(N_("This member has no such phone."))
    if (phone["revokedAt"] is not None) != shut_out:
        holders.set_shut_out(tx, user_team_id, phone_id, tx.now if shut_out else None)
        action = "member.phoneRevoke" if shut_out else "member.phoneReinstate"
        team_id = USER_TEAMS.require(tx, user_team_id).team_id
        _record(tx, actor, team_id, action, None, {"userTeamId": user_team_id, "phoneId": phone_id, "phone": number})
    return phones(tx, actor, user_team_id)


def remove(tx: Tx, actor: Actor, user_team_id: str) -> None:
    user_team = permissions.user_team(tx, actor, user_team_id)
    ledger, state = load_team(tx, user_team.team_id)
    made = [each for each in state.facts if each.user_team_id == user_team_id]
    refusals.refuse_dependants({refusals.MARKINGS: sum(each.is_marking for each in made)})
    for fact in made:
        fact.user_team_id = None
        state.edited(fact)
    ledger.save()
    people.leave_with(tx, user_team)
    USER_TEAMS.delete(tx, user_team_id)
    _record(tx, actor, user_team.team_id, "member.remove", _audited(user_team), None)
