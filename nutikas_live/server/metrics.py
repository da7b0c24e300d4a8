"""Prometheus metrics. They are read from plain counters at each scrape, so they cost a request almost nothing."""

from collections import Counter
from collections.abc import Iterator

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from nutikas_live.accounts.access import BEARER, as_admin, bears_one_of, from_bearer
from nutikas_live.core.errors import Unauthenticated
from nutikas_live.live import HUB
from nutikas_live.live.broker import BrokerClient
from nutikas_live.server.backups import BACKUPS
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.headers import ON_REPLY
from nutikas_live.web.problems import route_name
from nutikas_live.web.routes import Access, Routes, add_routes

routes = Routes()

_REGISTRY = web.AppKey("metrics", CollectorRegistry)


class _Figures(Collector):
    def __init__(self, app: web.Application, broker: BrokerClient | None) -> None:
        self._app = app
        self._broker = broker
        self._replies: Counter[tuple[str, int]] = Counter()

    def count(self, request: web.Request, response: web.StreamResponse) -> None:
        self._replies[route_name(request), response.status] += 1

    def collect(self) -> Iterator[Metric]:
        replies = CounterMetricFamily("nutikas_replies", "HTTP replies", labels=["route", "status"])
        for (route, status), count in self._replies.items():
            replies.add_metric([route, str(status)], count)
        yield replies
        hub = self._app[HUB]
        yield GaugeMetricFamily("nutikas_sockets", "Open live connections", hub.sockets)
        yield GaugeMetricFamily("nutikas_sockets_limit", "The most that are let in", hub.max_sockets)
        yield CounterMetricFamily("nutikas_sockets_dropped", "Connections dropped for not reading", hub.dropped)
        if self._broker:
            yield GaugeMetricFamily("nutikas_broker_up", "Whether the broker answers", self._broker.connected)
        if DB in self._app:
            writer = self._app[DB].writer
            yield GaugeMetricFamily("nutikas_writes_waiting", "Writes in the queue", writer.waiting)
            yield GaugeMetricFamily("nutikas_writes_failing", "Whether the last write failed", writer.failing)
            yield CounterMetricFamily("nutikas_commits", "Transactions that changed something", writer.commits)
            yield CounterMetricFamily("nutikas_writer_busy_seconds", "Time spent in writes", writer.busy_seconds)
            if (backups := self._app[BACKUPS]).is_on:
                yield GaugeMetricFamily("nutikas_backups_failing", "Whether the last backup failed", backups.failing)


def setup(app: web.Application, broker: BrokerClient | None) -> None:
    figures = _Figures(app, broker)
    app[_REGISTRY] = CollectorRegistry()
    app[_REGISTRY].register(figures)
    ProcessCollector(registry=app[_REGISTRY])
    app[ON_REPLY].append(("", figures.count))
    add_routes(app, routes)


def _operator(request: web.Request) -> None:
    if bears_one_of(request, request.app[SETTINGS].metrics_token, request.app[SETTINGS].admin_token):
        return
    if DB not in request.app:  # A relay has no accounts.
        raise Unauthenticated
    as_admin(from_bearer(request))


@routes.get("/metrics", Access("admin", _operator, BEARER))
async def metrics(request: web.Request) -> web.Response:
    return web.Response(body=generate_latest(request.app[_REGISTRY]), headers={"Content-Type": CONTENT_TYPE_LATEST})
