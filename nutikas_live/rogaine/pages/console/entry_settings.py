"""The folded parts of a contest's settings: its entry form, its age limits, and what it keeps from the public."""

from nutikas_live.core.errors import Invalid, InvalidFields
from nutikas_live.rogaine.actions import contests
from nutikas_live.rogaine.model.people import DETAILS
from nutikas_live.rogaine.pages.console.page import PageContext
from nutikas_live.rogaine.pages.console.settings import settings
from nutikas_live.rogaine.shapes.people import AgesPatch, age_limits
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch
from nutikas_live.rogaine.store import people
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader, shown_times
from nutikas_live.web.forms import Form

PANEL = "console/entry_settings.html"


def _save(tx: Tx, ctx: PageContext, patch: ContestSettingsPatch, fold: str) -> str:
    contests.change_settings(tx, ctx.actor, ctx.contest.id, patch)
    return f"?done=saved&open={fold}"


def _entry_form(tx: Tx, ctx: PageContext) -> Form:
    contest = ctx.contest
    return Form.of(
        entryTerms=people.terms_of(tx, contest),
        **shown_times(contest.time_zone, entriesClose=contest.entries_close),
        **{f"asks.{name}": "on" for name in contest.entry_asks},
    )


@settings.edit(_entry_form)
def save_entry_form(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    asks = [name for name in DETAILS if reader.get(f"asks.{name}")]
    deadline = reader.time("entriesClose", ctx.contest.entries_close)
    patch = reader.request(
        ContestSettingsPatch, entriesClose=deadline, entryAsks=asks, entryTerms=reader.get("entryTerms")
    )
    return _save(tx, ctx, patch, "entry-form")


@settings.edit(lambda tx, ctx: Form.of(**age_limits(ctx.contest.ages)))
def save_ages(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    typed = Form.of(**{name: reader.get(name) for name in age_limits(ctx.contest.ages)})
    patch = ContestSettingsPatch(ages=FormReader(typed, reader.zone).request(AgesPatch))
    try:
        return _save(tx, ctx, patch, "ages")
    except InvalidFields as invalid:  # It is about the limits together, and not about one field.
        raise Invalid(invalid.errors[0].template) from None


def _privacy_form(tx: Tx, ctx: PageContext) -> Form:
    return Form.of(unlisted="on" if ctx.contest.unlisted else "", hideNames="" if ctx.contest.show_names else "on")


@settings.edit(_privacy_form)
def save_privacy(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    patch = ContestSettingsPatch(unlisted=bool(reader.get("unlisted")), show_names=not reader.get("hideNames"))
    return _save(tx, ctx, patch, "privacy")
