"""The panels of a team's people and of the desk's note, on the team's page."""

from urllib.parse import urlencode

from nutikas_live.rogaine.actions import people, teams
from nutikas_live.rogaine.pages import people_form
from nutikas_live.rogaine.pages.console.page import PageContext, Variables
from nutikas_live.rogaine.pages.console.teams import one_team, team_list
from nutikas_live.rogaine.shapes.people import HolderRequest
from nutikas_live.rogaine.shapes.requests import DeskRequest
from nutikas_live.rogaine.store import people as stored
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form

PANEL = "console/people.html"


@one_team.view
def _people(tx: Tx, ctx: PageContext) -> Variables:
    terms = stored.TERMS.get(tx, stored.registration(tx, ctx.subject.id).terms_id)
    has_details = any(each.has_details for each in stored.of_team(tx, ctx.subject.id))
    return {
        "has_details": has_details,
        # Elsewhere it makes no difference whose a phone is.
        "asks_whose": has_details or CLASSES.require(tx, ctx.subject.class_id).rules.every_member is not None,
        "people_rows": people_form.rows,
        "agreed_terms": terms and terms.text,
    }


@one_team.edit(lambda tx, ctx: people_form.shown(stored.of_team(tx, ctx.subject.id)))
def save_people(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    with people_form.reading(reader.form, stored.of_team(tx, ctx.subject.id)) as asked:
        people.replace(tx, ctx.actor, ctx.subject.id, asked)
    return "?done=saved&open=people"


def _desk_form(tx: Tx, ctx: PageContext) -> Form:
    registration = stored.registration(tx, ctx.subject.id)
    return Form.of(note=registration.note, paid="on" if registration.paid else "")


@one_team.edit(_desk_form)
def save_desk(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    request = reader.request(DeskRequest, note=reader.get("note"), paid=bool(reader.get("paid")))
    teams.set_desk_fields(tx, ctx.actor, ctx.subject.id, request)
    return "?done=saved"


@one_team.action
def set_holder(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    people.set_holder(tx, ctx.actor, reader.get("id"), reader.request(HolderRequest).person_id)
    return "?done=saved"


@team_list.action
def mark_paid(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    """It comes back to the same search, since the desk goes from team to team."""
    teams.set_desk_fields(tx, ctx.actor, reader.get("id"), DeskRequest(paid=True))
    return f"?{urlencode({'q': ctx.query.get('q', ''), 'done': 'saved'})}"
