"""The panel of a team's cards, on its page of the console."""

from nutikas_live.rogaine.model.teams import SiCard
from nutikas_live.rogaine.pages.console.page import PageContext
from nutikas_live.rogaine.pages.console.teams import one_team
from nutikas_live.sportident.actions import si_cards
from nutikas_live.sportident.shapes import SiCardRequest
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader

PANEL = "sportident/team.html"


@one_team.action
def add_card(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    card = reader.request(SiCardRequest)
    si_cards.add(tx, ctx.actor, ctx.subject.id, SiCard(card.number, card.name))
    return "?done=added"


@one_team.action
def remove_card(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    si_cards.remove(tx, ctx.actor, ctx.subject.id, reader.request(SiCardRequest).number)
    return "?done=saved"
