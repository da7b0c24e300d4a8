"""A relay beside a `Site`, on the same clock, with a real Redis between them."""

import asyncio
import re
from collections import Counter
from contextlib import asynccontextmanager

from nutikas_live.server import process
from nutikas_live.server.relay import create_relay
from nutikas_live.settings import Settings
from tests.support.process import RedisServer
from tests.support.site import PATIENCE, Person


class RelaySite:
    """People call it as they would its `site`."""

    def __init__(self, site, broker, app, url):
        self.site, self.broker, self.app, self.url = site, broker, app, url
        self.session, self.cleanup, self.clock = site.session, site.cleanup, site.clock
        self.nobody = Person(self)

    async def until_current(self, contest, ticking=False):
        """Until it gives the server's results, or its refusal. With `ticking`, time passes meanwhile."""
        path = f"{contest.public}/results"

        async def answer(site):
            reply = await site.nobody.request("GET", path)
            return reply.status, reply.headers.get("ETag"), await reply.text()

        deadline = asyncio.get_running_loop().time() + PATIENCE
        while (ours := await answer(self)) != (theirs := await answer(self.site)):
            assert asyncio.get_running_loop().time() < deadline, f"{ours} is not {theirs}"
            if ticking:
                self.clock.advance(0.1)

    async def asked_of_the_server(self):
        """How many requests each of the server's GET routes has had since it started."""
        figures = await self.site.nobody.get("/metrics", headers={"Authorization": "Bearer figures"})
        counts = Counter()
        for route, count in re.findall(r'route="GET ((?!/metrics)[^"]+)",status="\d+"} (\d+)', figures):
            counts[route] += int(count)
        return counts


@asynccontextmanager
async def relayed(start_site, folder, **settings):
    """`settings` are the server's alone."""
    await (broker := RedisServer(folder)).start()
    try:
        site = await start_site(broker=broker.url, metrics_token="figures", **settings)
        own = Settings(port=0)
        app = create_relay(own, site.url, broker.url, site.clock)
        async with process.serving(app, own) as url:
            yield RelaySite(site, broker, app, url)
    finally:
        await broker.kill()
