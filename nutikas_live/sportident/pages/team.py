"""The panel of a team's cards, on its page of the console."""

from nutikas_live.rogaine.model.teams import SiCard
from nutikas_live.rogaine.pages.console.page import PageContext, Variables
from nutikas_live.rogaine.pages.console.teams import one_team
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import si_cards
from nutikas_live.sportident.model import NO_CARD
from nutikas_live.sportident.shapes import SiCardRequest
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader

PANEL = "sportident/team.html"


@one_team.view
def _returned(tx: Tx, ctx: PageContext) -> Variables:
    has = {card.number for card in ctx.subject.si_cards} | {NO_CARD}
    kept = (each for each in store.readouts_of_team(tx, ctx.subject) if each.card not in has)
    return {"reads_without_card": list({each.card: each for each in kept}.values())}


@one_team.action
def add_card(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    card = reader.request(SiCardRequest)
    si_cards.add(tx, ctx.actor, ctx.subject.id, SiCard(card.number, card.name))
    return "?done=added"


@one_team.action
def remove_card(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    number = reader.request(SiCardRequest).number
    si_cards.take_away(tx, ctx.actor, ctx.subject.id, number, returned=bool(reader.get("returned")))
    return "?done=saved"
