"""A member's secret address for a tracker app, and where organisers see everyone to be."""

from nutikas_live.core.ids import new_token
from nutikas_live.core.validation import iso
from nutikas_live.maps.actions.tracks import refuse_if_erased, team_of_member
from nutikas_live.maps.model.tracks import MILLION
from nutikas_live.maps.store import trackers
from nutikas_live.maps.store.trackers import TRACKERS
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import MemberPosition
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def token_of(tx: Tx, holder_id: str, user_team_id: str) -> str | None:
    team_of_member(tx, holder_id, user_team_id)
    return next((each.token for each in trackers.of_login(tx, user_team_id, holder_id)), None)


def begin(tx: Tx, holder_id: str, user_team_id: str) -> str:
    """This login's token, which is made the first time."""
    if (token := token_of(tx, holder_id, user_team_id)) is None:
        team = team_of_member(tx, holder_id, user_team_id)
        refuse_if_erased(tx, user_team_id)
        trackers.add(tx, team.contest_id, team.id, user_team_id, holder_id, token := new_token())
    return token


def end_address(tx: Tx, holder_id: str, user_team_id: str) -> None:
    """The positions stay."""
    team_of_member(tx, holder_id, user_team_id, even_if_shut_out=True)
    for tracker in trackers.of_login(tx, user_team_id, holder_id):
        tracker.token = new_token()
        TRACKERS.update(tx, tracker, only=("token",))
        tx.announce(BACK_UP_NOW)


def positions(tx: Tx, actor: Actor, contest_id: str) -> list[MemberPosition]:
    return last_positions(tx, permissions.contest(tx, actor, contest_id).id)


def last_positions(tx: Tx, contest_id: str) -> list[MemberPosition]:
    """Each tracker's last, the oldest first."""
    return [
        {
            "teamId": each.team_id,
            "userTeamId": each.user_team_id,
            "dt": iso(each.dt),
            "age": max(0, tx.now - each.dt),
            "lat": each.lat / MILLION,
            "lon": each.lon / MILLION,
            "rough": bool(each.rough),
        }
        for each in trackers.last_fixes(tx, contest_id)
    ]
