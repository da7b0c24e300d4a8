"""The page on which a team corrects its own people."""

from typing import Any

from aiohttp import web

from nutikas_live.accounts.access import ANY_RACER_PAGE
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Problem, Unauthenticated
from nutikas_live.rogaine.actions import entries, people
from nutikas_live.rogaine.pages import people_form
from nutikas_live.rogaine.rules.entering import why_people_are_fixed
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.edit_forms import BothChanged, merged, opened
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import redirect, render, render_refusal
from nutikas_live.web.routes import Routes

routes = Routes()

_PATH = "/race/{user_team_id:[0-9a-fA-F-]{36}}/people"
_TEMPLATE = "participant/people.html"


def _holder(caller: Caller | None) -> str:
    if caller is None:
        raise Unauthenticated
    return caller.id


def _view(tx: Tx, holder_id: str, user_team_id: str) -> tuple[Form, dict[str, Any]]:
    member = entries.held_user_team(tx, holder_id, user_team_id)
    team = TEAMS.require(tx, member.team_id)
    contest = CONTESTS.require(tx, team.contest_id)
    own = entries.people_seen_by(tx, holder_id, member, team, contest)
    return opened(people_form.shown(own)), {
        "user_team_id": member.id,
        "team": team,
        "own": own,
        "contest": contest,
        "contest_class": CLASSES.require(tx, team.class_id),
        "details": people_form.details_in_use(contest.entry_asks, own),
        "rows": people_form.rows,
        "why_fixed": why_people_are_fixed(member, team, contest, tx.now),
    }


def _save(tx: Tx, holder_id: str, user_team_id: str, form: Form) -> None:
    own = _view(tx, holder_id, user_team_id)[1]["own"]
    with people_form.reading(merged(form, people_form.shown(own)), own) as asked:
        people.replace_own(tx, holder_id, user_team_id, asked)


@routes.get(_PATH, ANY_RACER_PAGE)
async def own_people(request: web.Request, caller: Caller | None, user_team_id: str) -> web.Response:
    form, context = await request.app[DB].read(_view, _holder(caller), user_team_id)
    return render(request, _TEMPLATE, form=form, **context)


@routes.post(_PATH, ANY_RACER_PAGE)
async def save_own_people(request: web.Request, caller: Caller | None, user_team_id: str, form: Form) -> web.Response:
    try:
        await request.app[DB].write(_save, _holder(caller), user_team_id, form)
    except Problem as problem:
        _, context = await request.app[DB].read(_view, _holder(caller), user_team_id)
        refused = problem.form if isinstance(problem, BothChanged) else form
        return render_refusal(request, _TEMPLATE, refused, problem, **context)
    return redirect(f"{request.path}?done=saved")
