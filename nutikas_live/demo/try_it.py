"""The page that lets a visitor race a team. It frames the real leaderboard and the real race screen."""

from collections import Counter
from dataclasses import dataclass, field

from aiohttp import web

from nutikas_live.core.errors import Conflict, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.demo import visitor
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import SimulatedRace
from nutikas_live.rogaine.extensions import HOME_LINKS
from nutikas_live.rogaine.pages.participant.entering import join_link
from nutikas_live.rogaine.rules.course import link_path
from nutikas_live.web.app_keys import CLOCK
from nutikas_live.web.headers import ON_REPLY, allow_sources
from nutikas_live.web.pages import Link, render, translator
from nutikas_live.web.qr import qr_document, qr_svg
from nutikas_live.web.routes import ANYONE, Routes, add_routes

PATH = "/try"
MAX_TEAMS_OF_A_ROUND = 100

routes = Routes(PATH)


@dataclass(slots=True)
class Trial:
    """Filled in once the server is up. `race` is replaced when the next round begins."""

    organiser: Client | None = None
    race: SimulatedRace | None = None
    address_for_phones: str | None = None
    entered: Counter[str] = field(default_factory=Counter)

    def under_way(self) -> tuple[Client, SimulatedRace]:
        if self.organiser is None or self.race is None:
            raise Unavailable(N_("The demo is still setting its race up. Try again in %(seconds)s s."), seconds=5)
        return self.organiser, self.race


TRIAL = web.AppKey("trial", Trial)


def setup(app: web.Application) -> Trial:
    app[TRIAL] = Trial()
    app[HOME_LINKS].append(Link(N_("Try it: race a team"), PATH))
    app[ON_REPLY].extend((prefix, _allow_framing) for prefix in ("/race", "/contests/"))
    add_routes(app, routes)
    return app[TRIAL]


def _allow_framing(request: web.Request, response: web.StreamResponse) -> None:
    if policy := response.headers.get("Content-Security-Policy"):
        response.headers["Content-Security-Policy"] = policy.replace("frame-ancestors 'none'", "frame-ancestors 'self'")


@routes.get("", ANYONE)
async def page(request: web.Request) -> web.Response:
    trial = request.app[TRIAL]
    race, address = trial.under_way()[1], trial.address_for_phones
    spots = [
        (spot, address and qr_svg(address + link_path(spot.cpid, race.contest_id)))
        for spot in visitor.spots_to_tap(race)
    ]
    response = render(request, "demo/try.html", contest_id=race.contest_id, spots=spots, address=address)
    allow_sources(response, frame_src="'self'")
    return response


@routes.post("/team", ANYONE)
async def new_team(request: web.Request) -> dict[str, str | None]:
    trial = request.app[TRIAL]
    organiser, race = trial.under_way()
    if trial.entered[race.contest_id] >= MAX_TEAMS_OF_A_ROUND:
        raise Conflict(N_("This round of the demo is full. Restart the demo."))
    trial.entered[race.contest_id] += 1
    number = trial.entered[race.contest_id]
    name = translator(request)(N_("Your team")) + (f" {number}" if number > 1 else "")
    team = await visitor.enter(organiser, race, name, int(request.app[CLOCK].now()))
    link = trial.address_for_phones and join_link(trial.address_for_phones, team["joinCode"])
    return {**team, "link": link, "qr": link and qr_document(link)}
