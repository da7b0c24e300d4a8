"""Season challenges: collecting goals or points over months, with tiers, badges and a live leaderboard."""

from aiohttp import web

from nutikas_live.challenges import admin_api, admin_pages, api, channel, contests, pages, quota, shapes
from nutikas_live.challenges.follower import following
from nutikas_live.core.i18n import N_
from nutikas_live.web.app_keys import CLOCK, SETTINGS
from nutikas_live.web.headers import ON_REPLY
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.problems import ERROR_SHAPES, ErrorShape
from nutikas_live.web.routes import add_routes


def setup(app: web.Application) -> None:
    errors = ErrorShape(shapes.ChallengeErrorResponse, shapes.error)
    app[ERROR_SHAPES].update({quota.BASE: errors, channel.routes.prefix: errors})
    app[quota.QUOTA] = quota.Quota(app[CLOCK], app[SETTINGS].rate_limits)
    app[ON_REPLY].append((quota.BASE, quota.add_headers))
    app.cleanup_ctx.append(following)
    app[MENU].append(Link(N_("Challenges"), pages.routes.prefix))
    contests.link_from_contests(app, pages.links_of_contest)
    add_routes(app, api.routes, admin_api.routes, channel.routes, pages.routes, admin_pages.routes)
