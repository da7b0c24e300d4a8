"""The demo: the real server on a scratch database, and a simulated race that uses only its REST API."""

import asyncio
import io
import logging
import random
import secrets
from collections.abc import Awaitable, Callable

import aiohttp
import segno

from nutikas_live.accounts import users
from nutikas_live.accounts.passwords import PASSWORDS
from nutikas_live.app import create_app
from nutikas_live.demo import challenge, desk, lobby, network, on_the_map, pool, try_it
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import SimulatedRace
from nutikas_live.demo.stage import Stage
from nutikas_live.server import process
from nutikas_live.settings import Settings
from nutikas_live.web.app_keys import CLOCK, DB

log = logging.getLogger(__name__)

ORGANISER = "organiser@example.org"
RUNNER = "runner@example.org"
SIMULATOR = "simulator@example.org"


async def run(settings: Settings, say: Callable[[str], None]) -> None:
    stop = process.stop_signal()
    app = create_app(settings)
    trial, cards = try_it.setup(app), desk.setup(app)
    async with process.serving(app, settings) as address, aiohttp.ClientSession(address) as session:
        passwords = {email: secrets.token_urlsafe(9) for email in (ORGANISER, RUNNER, SIMULATOR)}
        # No route grants a role, so this one step does what `add-user` does.
        password_hash = await app[PASSWORDS].hash(passwords[ORGANISER])
        await app[DB].write(users.provision, ORGANISER, password_hash, "Demo Orienteering Club", True)
        organiser, runner, phones = (Client(session, email, password) for email, password in passwords.items())
        await asyncio.gather(runner.register("Demo", "Runner"), phones.register("Simulated", "Phones"))

        chance = random.Random(2026)
        past = SimulatedRace("Kõrvemaa Night Rogaine", organiser, phones, app[CLOCK], chance)
        live = SimulatedRace("Aegviidu Forest Rogaine", organiser, phones, app[CLOCK], chance)
        await past.hold_last_week()
        # It is drawn and cut into tiles while the rest is set up.
        first_map = asyncio.create_task(on_the_map.add_map(organiser, past))
        await live.get_under_way()
        await on_the_map.show_positions(organiser, live)
        trial.organiser, trial.race = organiser, live
        trial.address_for_phones = network.address_for_phones(settings, address)

        paths = {
            "Try it: race a team": try_it.PATH,
            "Leaderboard": f"/contests/{live.contest_id}",
            "Live map": f"/contests/{live.contest_id}/map",
            "Replay on the map": f"/contests/{past.contest_id}/map",
            "Organiser's feed": f"/organiser/contests/{live.contest_id}/live",
        }
        stage = Stage(organiser, runner, phones, past, live, app[CLOCK])
        for part in (lobby, challenge, pool):
            paths |= await part.prepare(stage)
        paths |= await desk.prepare(stage, cards)
        paths["API reference"] = "/swagger"

        link = settings.public_url or address
        say(f"Nutikas Live demo at {link}\n")
        say("".join(f"  {label:<20} {link}{path}\n" for label, path in paths.items()))
        say(f"  Organiser and admin  {ORGANISER}  {passwords[ORGANISER]}")
        say(f"  Participant          {RUNNER}     {passwords[RUNNER]}\n")
        if trial.address_for_phones:
            say(_invitation(trial.address_for_phones + try_it.PATH))
        say("Press Ctrl+C to stop. Nothing is kept.")

        racing = asyncio.create_task(_keep_racing(stage, trial, first_map))
        await stop.wait()
        for task in (racing, first_map):
            task.cancel()


def _invitation(link: str) -> str:
    picture = io.StringIO()
    segno.make_qr(link).terminal(picture, compact=True)
    return f"To race with a phone on this network, scan this code or open {link}\n{picture.getvalue()}"


async def _track(stage: Stage, race: SimulatedRace) -> None:
    await (await asyncio.to_thread(on_the_map.Phones, stage.phones, race, stage.clock)).keep_sending()


async def _keep_racing(stage: Stage, trial: try_it.Trial, first_map: Awaitable[None]) -> None:
    """When everyone has finished, the next round begins. Maps and tracks take seconds, and keep nobody waiting."""
    race, name, round_number = stage.live, stage.live.name, 1
    try:
        while True:
            once = (first_map, _track(stage, stage.past)) if race is stage.live else ()
            await asyncio.gather(*once, race.play(), on_the_map.add_map(stage.organiser, race), _track(stage, race))
            round_number += 1
            race = race.again(f"{name}, round {round_number}")
            await race.get_under_way()
            await on_the_map.show_positions(stage.organiser, race)
            trial.race = race
    except aiohttp.ClientError as error:
        log.warning("The simulation has stopped, and the server goes on: %s", error)
