"""Adds the race to the application."""

from collections import defaultdict
from collections.abc import AsyncIterator
from functools import partial

from aiohttp import web

from nutikas_live.accounts.guests import HAND_OVERS
from nutikas_live.core.guess_pacer import GuessPacer
from nutikas_live.core.i18n import N_
from nutikas_live.formats import grids
from nutikas_live.formats.worker import FileQueue
from nutikas_live.rogaine import access, limits, tasks
from nutikas_live.rogaine.actions import corrections, joining, restores, upgrade
from nutikas_live.rogaine.actions.guesses import GuessLimits
from nutikas_live.rogaine.api import (
    guests,
    organiser_base,
    organiser_people,
    organiser_race,
    organiser_setup,
    organiser_teams,
    participant,
    public,
    sockets,
)
from nutikas_live.rogaine.extensions import HOME_LINKS, PANELS, TABS
from nutikas_live.rogaine.pages.console import (
    audit,
    checkpoints,
    classes,
    contests,
    entry_settings,
    erasing,
    live,
    markings,
    people,
    restore_check,
    results,
    scan_file,
    settings,
    starts,
    teams,
)
from nutikas_live.rogaine.pages.participant import entering, entry_form, offline, race
from nutikas_live.rogaine.pages.participant import people as own_people
from nutikas_live.rogaine.pages.spectator import embed, home, leaderboard, overview, relayed, team, unlisted
from nutikas_live.rogaine.shapes.people import DETAIL_NAMES
from nutikas_live.rogaine.shapes.status_in_words import PAGE_GLOBALS
from nutikas_live.rogaine.store.contests import is_unlisted, skip_revisions
from nutikas_live.storage.restore import RESTORED
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.base_map import page_variables
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.pages import MENU, PAGE_VARIABLES, Link, add_globals
from nutikas_live.web.rate_limits import rate_limiter
from nutikas_live.web.routes import add_routes
from nutikas_live.web.secret import sign


def setup(app: web.Application) -> None:
    app[TABS], app[HOME_LINKS], app[PANELS] = [], [], defaultdict[str, list[str]](list)
    app[public.RESULTS], app[public.ENTRIES] = LatestCache(), LatestCache(size=16)
    app[access.FILE_QUEUE] = FileQueue()
    refusal = N_("Your team has sent too many unknown QR texts. Send this again in %(seconds)s s.")
    app[access.UNKNOWN_TEXTS] = GuessLimits(
        of_team=rate_limiter(app, limits.UNKNOWN_TEXTS, limits.UNKNOWN_TEXT_SECONDS, refusal),
        of_sender=rate_limiter(app, limits.UNKNOWN_TEXTS_OF_A_SENDER, limits.UNKNOWN_TEXT_SECONDS, refusal),
    )
    _add_joining(app)
    app[access.SIGN_RECEIPT] = partial(sign, app, "receipt")
    app[DB].on_skip.append(skip_revisions)
    app[DB].long_step = corrections.step
    RESTORED.add(app[DB], restores.keep_secrets)
    app.cleanup_ctx.extend(
        [_complete_upgrade, tasks.complete_corrections, tasks.announce_podiums, tasks.empty_the_trash]
    )
    tasks.forget_the_erased(app)
    organising = organiser_setup, organiser_teams, organiser_people, organiser_race, organiser_base
    add_routes(app, *(module.routes for module in (public, guests, participant, *organising, sockets)))
    _add_pages(app)


async def _complete_upgrade(app: web.Application) -> AsyncIterator[None]:
    while app[DB].peek(upgrade.lacking_people):
        await app[DB].write(upgrade.make_people)
    while app[DB].peek(upgrade.waiting):
        await app[DB].write(upgrade.keep_results)
    yield


def _add_joining(app: web.Application) -> None:
    app[HAND_OVERS].append(joining.hand_over)
    refusal = N_("Too many wrong join codes. Try again in %(seconds)s s.")
    app[access.WRONG_JOIN_CODES] = rate_limiter(app, limits.WRONG_JOIN_CODES, limits.WRONG_JOIN_CODE_SECONDS, refusal)
    refusal = N_("No team has this join code, and many wrong ones have come from your network. Check it carefully.")
    wrong = limits.WRONG_JOIN_CODES_OF_AN_ADDRESS, limits.WRONG_JOIN_CODE_SECONDS_OF_AN_ADDRESS
    app[access.WRONG_JOIN_CODES_OF_AN_ADDRESS] = GuessPacer(app[CLOCK], rate_limiter(app, *wrong, refusal))
    refusal = N_("Many teams have just been entered from your network. Try again in %(seconds)s s, or use an account.")
    entries = limits.GUEST_ENTRIES_OF_AN_ADDRESS, limits.GUEST_ENTRY_SECONDS
    app[access.GUEST_ENTRIES] = rate_limiter(app, *entries, refusal)


def _add_pages(app: web.Application) -> None:
    app[MENU].append(Link(N_("Contests"), "/"))
    app[MENU].append(Link(N_("My teams"), "/race", lambda user: not user or user.can_race))
    app[MENU].append(Link(N_("Organise"), "/organiser", lambda user: user and user.is_organiser))
    app[PAGE_VARIABLES].append(page_variables)
    add_globals(app, **PAGE_GLOBALS, console_tabs=app[TABS], home_links=app[HOME_LINKS], panels=app[PANELS])
    add_globals(app, common_grids=grids.COMMON, detail_names=DETAIL_NAMES)
    app[overview.OVERVIEWS], app[overview.REPLIES] = LatestCache(), LatestCache(size=512)
    app[PANELS]["settings"].append(entry_settings.PANEL)
    app[PANELS]["team.people"].append(people.PANEL)
    leaderboard.add_caches(app)
    unlisted.mark_replies(app, partial(app[DB].recall, is_unlisted))
    watching, racing = (home, leaderboard, embed, relayed, team), (entering, entry_form, own_people, race, offline)
    organising = (contests, settings, classes, checkpoints, teams, starts, markings, scan_file, live, results, audit)
    add_routes(app, *(module.routes for module in (*watching, *racing, *organising, restore_check, erasing)))
    add_routes(app, erasing.people_routes)
