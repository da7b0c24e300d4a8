"""Adds this competition to the application."""

from aiohttp import web

from nutikas_live.accounts.own_account import DELETING_ACCOUNT
from nutikas_live.challenges import contests, shapes
from nutikas_live.challenges.access import quota
from nutikas_live.challenges.actions import participation
from nutikas_live.challenges.api import admin, participant
from nutikas_live.challenges.pages import admin as admin_pages
from nutikas_live.challenges.pages import participant as participant_pages
from nutikas_live.challenges.shapes import BASE
from nutikas_live.challenges.store import CHALLENGES
from nutikas_live.challenges.tasks import following
from nutikas_live.core.i18n import N_
from nutikas_live.web.app_keys import CLOCK, DB, SETTINGS
from nutikas_live.web.headers import ON_REPLY
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.problems import ERROR_SHAPES, ErrorShape
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    errors = ErrorShape(shapes.ChallengeErrorResponse, shapes.error)
    app[ERROR_SHAPES].update({BASE: errors, participant.sockets.prefix: errors})
    app[quota.QUOTA] = quota.Quota(app[CLOCK], app[SETTINGS].rate_limits)
    app[ON_REPLY].append((BASE, quota.add_headers))
    app[DB].on_skip.append(lambda tx, skip: skip.advance_resumable(tx, CHALLENGES.name))
    DELETING_ACCOUNT.add(app[DB], participation.remove_account)
    app.cleanup_ctx.append(following)
    app[MENU].append(Link(N_("Challenges"), participant_pages.routes.prefix))
    contests.link_from_contests(app, participant_pages.links_of_contest)
    add_routes(app, participant.routes, admin.routes, participant.sockets, participant_pages.routes)
    add_routes(app, admin_pages.for_admins, admin_pages.for_organisers)
