"""A finish, a read and a page of reads take the database as many steps in a large class as in a small one."""

import sqlite3
from collections import Counter

import pytest

from benchmarks.field import CODES, fill
from benchmarks.seed import SECRET
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.sportident.actions import readouts
from nutikas_live.sportident.model import NO_CARD, Content, Punch, Readout
from nutikas_live.web.forms import LOGIN_COOKIE
from tests.support.clock import START
from tests.support.contest import ORGANISER
from tests.support.site import Person, Visitor

ROUNDS = 3
PHASES = {
    "the first finishers": lambda size: {"back": 0, "absent": size // 2, "mass_start": True},
    "half in": lambda size: {"back": size // 2, "rules_json": '{"ties":"shared"}'},
    "a wrong clock": lambda size: {"back": size // 2, "wrong_clock": True},
    "half overdue": lambda size: {"back": size // 2, "overdue": True, "mass_start": True},
    "nearly all in": lambda size: {"back": size - 2 * ROUNDS},
}


class Steps:
    """Counts the instructions that SQLite runs on all of the server's connections, under the name of what is done."""

    def __init__(self):
        self.doing, self.counts = None, Counter()

    def step(self):
        self.counts[self.doing] += 1

    async def of(self, doing, request):
        self.doing = doing
        reply = await request
        self.doing = None
        return reply

    def taken(self):
        counts, self.counts = self.counts, Counter()
        return {doing: count for doing, count in counts.items() if doing}


@pytest.fixture
def steps(monkeypatch):
    counter, connect = Steps(), sqlite3.connect

    def counting(*args, **options):
        connection = connect(*args, **options)
        connection.set_progress_handler(counter.step, 20)
        return connection

    monkeypatch.setattr(sqlite3, "connect", counting)
    return counter


@pytest.fixture
async def site(steps, start_site):
    return await start_site(secret=SECRET)


def signed_in(site, token):
    return Person(site, tokens={"jwt": token, "refreshToken": None})


def at_console(site, field):
    visitor = Visitor(site)
    visitor.cookies[LOGIN_COOKIE] = field.cookie
    return visitor


async def rush(site, steps, field):
    """Each request counts until a spectator and an organiser have heard of it."""
    organiser, path = signed_in(site, field.organiser), f"{ORGANISER}/contests/{field.contest_id}"
    sockets = [await organiser.listen(f"/ws{side}/contests/{field.contest_id}") for side in ("", "/organiser")]
    for socket in sockets:
        await socket.news()

    async def post(person, address, body):
        await person.post(address, body)
        for socket in sockets:
            assert (await socket.news())["type"] == "update"

    for turn in range(ROUNDS):
        scans = [("a scan", field.phones[turn], CODES[0]), ("a finish", field.phones[turn], "F")]
        for doing, team, code in scans + [("a start", each, "S") for each in field.absent[turn : turn + 1]]:
            await steps.of(doing, post(signed_in(site, team.token), "/api/v1/markings", team.scan(code)))
        await steps.of("a radio punch", post(organiser, f"{path}/punches", field.out[turn].radio(1)))
        await steps.of("a read", post(organiser, f"{path}/readouts", field.out[turn].read(START)))
    return steps.taken()


def grown(few, many):
    return {doing: (few[doing], count) for doing, count in many.items() if count > 1.2 * few[doing]}


@pytest.mark.parametrize("phase", PHASES)
async def test_a_finish_and_a_read_take_no_more_steps_in_a_larger_class(site, steps, phase):
    counts = []
    for size in (25, 200):
        field = await site.db.write(fill, size, phones=ROUNDS, **PHASES[phase](size))
        counts.append(await rush(site, steps, field))
    assert len(counts[0]) >= 4
    assert not grown(*counts)


@pytest.mark.slow
async def test_a_page_of_reads_and_one_more_result_take_no_more_steps_among_more_reads(site, steps):
    def result_of(team, field):
        content = Content(START, (Punch(*team.punches[0]),), Punch(None, team.start), Punch(None, START))
        return Readout(new_id(), field.contest_id, NO_CARD, team.id, START, content.as_json())

    counts = []
    for size in (100, 300):
        field = await site.db.write(fill, size, size)
        path = f"/contests/{field.contest_id}"
        page = await steps.of("the page", at_console(site, field).get(f"/organiser{path}/sportident/readouts"))
        listed = await steps.of("the list", signed_in(site, field.organiser).get(f"{ORGANISER}{path}/readouts?page=1"))
        assert page.count('<a class="code"') == len(listed) == 100
        await site.db.write(readouts.add, field.contest_id, [result_of(team, field) for team in field.back[1:]])
        await steps.of("a result", site.db.write(readouts.add, field.contest_id, [result_of(field.back[0], field)]))
        counts.append(steps.taken())
    assert not grown(*counts)


async def test_the_podium_after_a_rescore_takes_no_more_steps_in_a_larger_class(site, steps):
    counts = []
    for size in (10, 100):
        field = await site.db.write(fill, size, size)
        await site.db.write(lambda tx: tx.run("UPDATE teams SET finish_dt = finish_dt, final_score = score"))
        await steps.of("a review", site.db.write(begin_change, field.contest_id))
        counts.append(steps.taken())
    assert not grown(*counts)


async def test_the_desk_is_sent_no_list_of_teams_with_a_result(site):
    field = await site.db.write(fill, 5, 1)
    [read] = await signed_in(site, field.organiser).get(f"{ORGANISER}/contests/{field.contest_id}/readouts")
    console, page = at_console(site, field), f"/organiser/contests/{field.contest_id}/sportident/readouts/{read['id']}"
    assert field.out[0].id in await console.get(page)
    assert field.out[0].id not in (at_desk := await console.get(f"{page}?desk"))
    assert "Place so far: 1" in at_desk


async def test_a_second_card_with_earlier_punches_reaches_our_pages_with_no_snapshot(site, monkeypatch):
    field = await site.db.write(fill, 20, 5, cards=2)
    organiser, runner = signed_in(site, field.organiser), field.out[0]
    reads = f"{ORGANISER}/contests/{field.contest_id}/readouts"
    await organiser.post(reads, runner.read(START))
    spectator = await site.nobody.listen(f"/ws/contests/{field.contest_id}?patches=true")
    await spectator.frame()
    monkeypatch.delattr(Board, "results")
    await organiser.post(reads, runner.read(START, member=1))
    patch = await spectator.news()
    assert (patch["type"], {each["score"] for each in patch["data"]["editedMarkings"]}) == ("patch", {0})
