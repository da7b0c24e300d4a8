"""Entering a team, which needs no account."""

from functools import partial
from gettext import NullTranslations
from typing import Any

from aiohttp import web

from nutikas_live.accounts.access import ANY_RACER_PAGE
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Problem, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.names import MAX_NAME_LENGTH
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.access import entry_limits
from nutikas_live.rogaine.actions import entering, entries
from nutikas_live.rogaine.limits import MAX_PEOPLE_OF_A_TEAM
from nutikas_live.rogaine.pages import people_form
from nutikas_live.rogaine.pages.participant.entering import let_in, name_in, new_form
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules.entering import why_entries_are_shut
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.shapes.participant import UserTeamListItem
from nutikas_live.rogaine.shapes.requests import TeamRegistrationRequest
from nutikas_live.rogaine.shapes.rules_in_words import in_words, team_size_in_words
from nutikas_live.rogaine.store import checkpoints, classes, people
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import render, render_refusal, words_of
from nutikas_live.web.routes import Routes

routes = Routes()


def _view(tx: Tx, caller: Caller | None, contest_id: str, words: NullTranslations) -> dict[str, Any]:
    board = public_board(tx, contest_id)
    contest, listed = board.contest, classes.of_contest(tx, contest_id) if caller else board.classes(tx)
    sizes = [each.rules.team_size for each in listed]
    # The rules name checkpoints, which are not public.
    ruled, course = listed if caller else [], checkpoints.by_id(tx, contest_id) if caller else {}
    return {
        "contest": contest,
        "classes": listed,
        "in_words": {each.id: in_words(Rulebook(contest, each, course), words) for each in ruled},
        "mine": entries.in_contest(tx, caller.id, contest_id) if caller else [],
        "why_shut": why_entries_are_shut(contest, tx.now),
        "terms": people.terms_of(tx, contest),
        "details": people_form.details_in_use(contest.entry_asks, []),
        "sizes": {each.id: team_size_in_words(each, words) for each in listed},
        "rows": people_form.rows,
        "least": min((each.least for each in sizes), default=1),
        "most": max((each.most or MAX_PEOPLE_OF_A_TEAM for each in sizes), default=None),
        "is_second": False,
    }


@routes.get("/contests/{contest_id}/enter", ANY_RACER_PAGE)
async def entry_page(request: web.Request, caller: Caller | None, contest_id: str) -> web.Response:
    context = await request.app[DB].read(_view, caller, contest_id, words_of(request))
    own_name = f"{caller.first_name} {caller.last_name}".strip() if caller and not caller.is_guest else None
    form = new_form(
        caller,
        teamMembers=own_name,
        contestClassId=context["classes"][0].id if len(context["classes"]) == 1 else request.query.get("class"),
        **{"people.new0.name": own_name},
    )
    return render(request, "participant/enter.html", form=form, **context)


def _enter_once(
    tx: Tx,
    caller: Caller,
    name: str,
    contest_id: str,
    entry: TeamRegistrationRequest,
    terms_id: str,
    bounds: entering.EntryLimits,
    may_be_second: bool,
) -> UserTeamListItem:
    """On a weak signal people press the button again, which must not enter the team twice."""
    for item in entries.in_contest(tx, caller.id, contest_id):
        same = (item["teamName"], item["contestClassId"]) == (entry.team_name, entry.contest_class_id)
        if same and item["startDT"] is None:
            return item
    if entry.agrees_to_terms and public_board(tx, contest_id).contest.terms_id not in (None, terms_id):
        raise bad_field("agreesToTerms", N_("The terms have changed since you opened this page. Read them again."))
    return entering.enter(tx, caller, name, contest_id, entry, bounds, may_be_second=may_be_second)


async def _enter(
    request: web.Request, caller: Caller | None, contest_id: str, form: Form, **given: object
) -> web.Response:
    entry = validate(TeamRegistrationRequest, form.data() | given)
    name = (
        entry.people[0].name[:MAX_NAME_LENGTH]
        if entry.people and (not caller or caller.is_guest)
        else name_in(caller, form)
    )
    is_second = not form.get("isAnother") and await request.app[DB].read(entering.is_entered, contest_id, name, entry)
    way_in = partial(
        _enter_once,
        contest_id=contest_id,
        entry=entry,
        terms_id=form.get("termsId"),
        bounds=entry_limits(request),
        may_be_second=is_second,
    )
    return await let_in(request, caller, name, way_in)


@routes.post("/contests/{contest_id}/enter", ANY_RACER_PAGE)
async def enter(request: web.Request, caller: Caller | None, contest_id: str, form: Form) -> web.Response:
    for left_out in ("contestClassId", "agreesToTerms"):  # A browser sends nothing for what is not ticked.
        form.values.setdefault(left_out, "")
    try:
        if people_form.is_in(form):
            with people_form.reading(form) as asked:
                return await _enter(request, caller, contest_id, form, people=asked)
        # A guest who races alone need not type it twice.
        alone = (
            {"teamMembers": name_in(caller, form)}
            if "name" in form.values and not form.get("teamMembers").strip()
            else {}
        )
        return await _enter(request, caller, contest_id, form, **alone)
    except Problem as problem:
        context = await request.app[DB].read(_view, caller, contest_id, words_of(request))
        context["is_second"] = isinstance(problem, entering.EnteredBefore) or bool(form.get("isAnother"))
        if form.get("termsId") != context["contest"].terms_id:
            form.values["agreesToTerms"] = ""
        return render_refusal(request, "participant/enter.html", form, problem, **context)
