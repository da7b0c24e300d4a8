"""The spectator's pages as the server sends them, before any script runs."""

import re

import pytest

from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.extensions import CONTEST_LINKS
from nutikas_live.rogaine.pages.spectator import overview
from nutikas_live.rogaine.public import Board
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import Link
from tests.support.clock import START, at
from tests.support.contest import HOUR


async def listed(contest, query=""):
    page = await contest.site.nobody.get(f"/contests/{contest.id}{query}")
    return re.findall(r'data-rank="(\d*)".*?class="name"[^>]*>([^<]+)', page, re.DOTALL)


def paths(contest, team):
    base = f"/contests/{contest.id}"
    return [base, f"{base}/screen", f"{base}/teams/{team.id}", f"{base}/teams/{team.id}/progress.json"]


async def test_links_choose_a_class_a_category_and_a_search(contest):
    short = await contest.add_class(name="Short", orderNr=2)
    await contest.team("Foxes", "S", "53")
    owls = await contest.team("Öökullid", "S", "31")
    await contest.team("Hares", "S", class_id=short)
    await contest.organiser.put(f"{owls.path}/categories", {"categories": ["XO"]})
    everyone = [("1", "Foxes"), ("2", "Öökullid"), ("1", "Hares")]
    assert await listed(contest) == everyone
    assert await listed(contest, f"?class={short}") == [("1", "Hares")]
    assert await listed(contest, "?category=XO") == [("1", "Öökullid")]
    assert await listed(contest, f"?q=OOKULL+juri&class={short}") == [("2", "Öökullid")]
    assert await listed(contest, "?q=3") == [("1", "Hares")]
    assert await listed(contest, "?class=none&category=%00&q=%00") == everyone
    assert await listed(contest, "?q=%ed%a0%80" + "x" * 500) == []


async def test_the_standings_are_read_once_for_each_change(contest, monkeypatch):
    team = await contest.team("Foxes", "S")
    reads = []
    standings = Board.standings
    monkeypatch.setattr(Board, "standings", lambda board, tx: reads.append(board.seq) or standings(board, tx))
    for path in ["/", *paths(contest, team)] * 2:
        await contest.site.nobody.get(path)
    assert len(reads) == 1
    await team.scan("53")
    assert "<b>30</b>" in await contest.site.nobody.get(f"/contests/{contest.id}")
    assert len(reads) == 2


async def test_a_long_table_is_read_once_a_second_and_not_for_every_scan(contest, clock, monkeypatch):
    monkeypatch.setattr(overview, "LONG_TABLE", 1)
    await contest.team("Foxes", "S", "31")
    owls = await contest.team("Owls", "S")
    before = await listed(contest)
    await owls.scan("53")
    assert await listed(contest) == before
    clock.advance(1)
    assert await listed(contest) == [("1", "Owls"), ("2", "Foxes")]


async def test_a_shared_page_is_never_behind_a_freeze_or_a_deletion_and_never_anyones_own(contest, monkeypatch):
    monkeypatch.setattr(overview, "LONG_TABLE", 1)
    foxes, _ = await contest.team("Foxes", "S", "31"), await contest.team("Owls", "S")
    visitor, page = await contest.organiser.with_cookie(), f"/contests/{contest.id}"
    assert "Sign out" in await visitor.get(page)
    shared = await contest.site.nobody.get(f"{page}?from=private-link")
    assert not re.search("Sign out|csrf|private-link", shared)
    assert "Sign out" in await visitor.get(page)
    await foxes.edit(startDT=None)
    assert await listed(contest) == [("1", "Owls")]
    await contest.settings(freezeAt=at(0))
    assert 'id="frozen">' in await contest.site.nobody.get(page)


async def test_a_curve_ends_on_the_total_with_bonus_and_adjustments(contest, clock):
    await contest.edit(bonusTimeStart=at(0), bonusTimeEnd=at(100), bonusPerMarking=2)
    team = await contest.team("Foxes", "S")
    for code, seconds in (("31", 50), ("42", 500), ("F", HOUR + 61)):
        await team.scan(code, seconds)
    await contest.organiser.post(f"{team.path}/adjustments", {"points": 7, "reason": "Helped a rival"})
    steps = [[START, 0], [START + 50, 12], [START + 500, 32], [START + HOUR + 61, 37]]
    assert (await team.totals())[3] == 37
    progress = paths(contest, team)[-1]
    reply = await contest.site.nobody.request("GET", progress)
    secret = {"route": None, "hasTrack": False, "hasBestRoute": False, "explanation": None}
    sent = await reply.json()
    assert sent == {"curves": {team.id: steps}, "team": sent["team"], "people": sent["people"], **secret}
    await contest.site.nobody.get(progress, headers={"If-None-Match": reply.headers["ETag"]}, expect=304)
    await contest.site.nobody.get(f"/contests/{contest.id}/replay.json", expect=404)
    clock.advance(5 * HOUR)
    assert await contest.site.nobody.get(f"/contests/{contest.id}/replay.json") == {"curves": {team.id: steps}}


async def test_routes_are_secret_until_they_are_revealed_and_qr_texts_never_show(contest, clock):
    await contest.add_checkpoint("Bridge", checkPointType=1, score=5, lat="59.4321", lon="24.7")
    await contest.settings(revealAt=at(6 * HOUR))
    team = await contest.team("Foxes", "S", "Bridge")

    async def everything():
        return "".join([str(await contest.site.nobody.get(path)) for path in paths(contest, team)])

    for seconds in (0, 5 * HOUR):
        clock.advance(seconds)
        assert not re.search(r"Bridge|59\.4321|QR-", await everything())
    clock.advance(HOUR)
    assert set(re.findall(r"Bridge|59\.4321|QR-", await everything())) == {"Bridge", "59.4321"}


async def test_a_freeze_holds_pages_charts_and_the_replay_still(contest, clock):
    await contest.edit(bonusTimeStart=at(0), bonusTimeEnd=at(100), bonusPerMarking=2)
    team = await contest.team("Foxes", "S")
    await team.scan("31", 50)
    await team.scan("42", 500)
    clock.advance(600)
    await contest.settings(freezeAt=at(600))

    async def everything():
        """A restart changes the public channel's seq. Any other seq in a page stays, and is compared."""
        seq = (await (await contest.spectator()).news())["seq"]
        *pages, progress = [await contest.site.nobody.get(path) for path in ["/", *paths(contest, team)]]
        return [*(page.replace(f'"seq":{seq},', "") for page in pages), progress]

    before = await everything()
    await team.scan("53")
    await contest.edit("?rescore=true", bonusTimeEnd=at(HOUR), bonusPerMarking=1)
    await contest.site.restart()
    assert await everything() == before
    clock.advance(5 * HOUR)
    replay = f"/contests/{contest.id}/replay.json"
    assert (await contest.site.nobody.get(replay))["curves"] == before[-1]["curves"]
    await contest.settings(freezeAt=None)
    assert (await contest.site.nobody.get(replay))["curves"][team.id][-1][1] == 63


async def test_hidden_contests_and_unknown_teams_are_not_found(contest):
    team = await contest.team("Foxes")
    for path in paths(contest, team):
        await contest.site.nobody.get(path, expect=200)
    for path in paths(contest, team)[2:]:
        await contest.site.nobody.get(path.replace(team.id, new_id()), expect=404)
    await contest.edit(visibleFrom=at(60), openFrom=at(120))
    for path in [*paths(contest, team), f"/contests/{contest.id}/replay.json"]:
        await contest.site.nobody.get(path, expect=404)


@pytest.mark.parametrize("listing", [True, False])
async def test_entry_is_offered_only_while_it_is_possible(contest, clock, listing):
    async def offered():
        return f"/contests/{contest.id}/enter" in await contest.site.nobody.get(
            "/" if listing else f"/contests/{contest.id}"
        )

    assert await offered()
    await contest.settings(selfRegistration=False)
    assert not await offered()
    await contest.settings(selfRegistration=True)
    clock.advance(5 * HOUR)
    assert not await offered()


async def test_other_competitions_add_links_to_the_contest(contest):
    CONTEST_LINKS.add(contest.site.app[DB], lambda tx, contest_id: [Link("Contests", f"/x/{contest_id}")])
    page = await contest.site.nobody.get(f"/contests/{contest.id}", headers={"Accept-Language": "et"})
    assert f'<a href="/x/{contest.id}">Võistlused</a>' in page
