"""Adds cards and radios to the race."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine import extensions
from nutikas_live.sportident import api, store, tasks
from nutikas_live.sportident.actions import card_visits, radios, si_cards
from nutikas_live.sportident.pages import desk, imports, readouts, stations, team
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import add_globals
from nutikas_live.web.routes import add_routes

_AUDIT_TITLES = {
    "contest.rocUnits": N_("ROC units changed"),
    "checkpoint.stations": N_("Stations changed"),
    "readout.create": N_("Card read out"),
    "readout.import": N_("Read-outs imported"),
    "readout.setAside": N_("Read-out set aside"),
    "readout.move": N_("Read-out moved to another team"),
    "readout.oldPunches": N_("Decided which punches are from an older race"),
    "readout.restore": N_("Read-out counted again"),
    "team.siCards": N_("Cards changed"),
}


def setup(app: web.Application) -> None:
    extensions.CHECKPOINTS_CHANGED.add(app[DB], card_visits.follow_checkpoints)
    extensions.CHECKPOINT_DELETED.add(app[DB], card_visits.follow_deletion)
    extensions.ZONE_OR_OPENING_CHANGED.add(app[DB], card_visits.follow_contest)
    for moved in extensions.ZONE_OR_OPENING_CHANGED, extensions.CLOSE_CHANGED:
        moved.add(app[DB], radios.ask_again)
    extensions.CARDS_CHANGED.add(app[DB], si_cards.follow)
    extensions.AWAITED.add(app[DB], store.awaited)
    extensions.AWAITS_ANY.add(app[DB], store.awaits_any)
    extensions.CARDS_IN.add(app[DB], store.cards_in)
    extensions.AUDIT_TITLES.add(app[DB], lambda tx: _AUDIT_TITLES)
    path, offer = f"{desk.routes.prefix}/sportident", N_("Read out SPORTident cards")
    app[extensions.TABS].append(extensions.Tab("SPORTident", path, lambda contest: contest.uses_cards, offer))
    app[extensions.PANELS]["team.settings"].append(team.PANEL)
    tasks.setup(app)
    add_globals(app, roc_contacts=app[tasks.ROC].contacts)
    add_routes(app, api.routes, desk.routes, imports.routes, readouts.routes, stations.routes)
