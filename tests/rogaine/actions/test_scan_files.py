import json

import pytest

from nutikas_live.core.ids import new_id
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, Contest, queued
from tests.support.recovery import backup_of, go_back_to, with_receipts

pytestmark = pytest.mark.slow


def saved(team, *scans, **fields):
    about = {"contestId": team.contest.id, "teamId": team.id, "teamName": "Foxes"}
    return json.dumps({"format": "nutikas-scans", **about, "scans": scans, **fields})


async def take(team, data, query="", **options):
    data = data.encode() if isinstance(data, str) else data
    return await team.contest.organiser.post(f"{team.path}/scans/import{query}", data=data, **options)


async def test_a_phone_that_never_found_signal_gets_its_race_after_the_close(site, contest, clock):
    team = await contest.team()
    scans = queued("F", 900), queued("53", 950), queued("31", 300), queued("nowhere", 310), queued("S", 0)
    clock.advance(6 * HOUR)
    before = site.dump()
    preview = await take(team, saved(team, *scans), "?dryRun=true")
    assert site.dump() == before
    assert await take(team, saved(team, *scans)) == preview
    assert [(item["cpCode"], item["outcome"]) for item in preview["items"]] == [
        ("S", "accepted"),
        ("31", "accepted"),
        (None, "rejected"),
        ("F", "accepted"),
        ("53", "accepted"),
    ]
    assert (preview["created"], preview["finalScoreBefore"], preview["finalScore"]) == (5, 0, 10)
    assert "can be edited" in preview["warnings"][0]
    details = await team.details()
    assert (details["startDT"], details["finishDT"], details["finalScore"]) == (at(0), at(900), 10)
    [entry, *_] = (await contest.organiser.get(f"{contest.path}/audit"))["items"]
    assert (entry["what"], len(entry["after"]["scans"])) == ("team.scanFile", 4)


async def test_a_scan_is_stored_once_whichever_way_it_comes_first(site, contest):
    team = await contest.team("Foxes", "S")
    sent, unsent = queued("31", 60), queued("42", 90)
    await team.batch(sent, queued("F", 120))
    reply = await take(team, saved(team, sent, unsent, unsent))
    assert (reply["created"], reply["unchanged"], reply["finalScore"], reply["warnings"]) == (1, 1, 30, [])
    before = site.dump()
    assert (await take(team, saved(team, sent, unsent)))["created"] == 0
    assert [scan["outcome"] for scan in (await team.batch(sent, unsent))["scans"]] == ["accepted"] * 2
    assert site.dump() == before


async def test_a_deleted_marking_does_not_come_back_in_a_file(contest, organiser):
    team, scan = await contest.team("Foxes", "S"), queued("53", 60)
    await team.batch(scan)
    await organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[-1]['id']}?rescore=true")
    reply = await take(team, saved(team, scan))
    assert (reply["finalScore"], reply["items"][0]["reason"]) == (0, "organiser")


async def test_receipts_in_a_file_bring_back_the_times_of_arrival(site, contest, clock):
    team = await contest.team("Foxes", "S")
    backup = await backup_of(site)
    kept = await with_receipts(team, queued("31", 0))
    await go_back_to(site, backup)
    clock.advance(6 * HOUR)
    assert (await take(team, saved(team, *kept)))["warnings"] == []
    assert {marking["receivedAt"] for marking in await team.markings()} == {at(0)}


async def test_another_teams_file_is_pointed_out(contest):
    foxes, owls = await contest.team(), await contest.team("Owls", "S")
    reply = await take(owls, saved(foxes, queued("31", 9)), "?dryRun=true")
    assert reply["warnings"] == ["The file was saved by another team: Foxes."]


async def test_a_contest_that_was_lost_whole_and_set_up_again_takes_the_files(contest):
    team = await contest.team()
    reply = await take(team, saved(team, queued("S", 0), queued("31", 9), contestId=new_id()))
    assert (reply["finalScore"], reply["warnings"]) == (
        10,
        ["The file is from a contest that this server does not have."],
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
async def test_a_file_that_an_editor_saved_again_is_read(contest, encoding):
    team = await contest.team("Foxes", "S")
    assert (await take(team, saved(team, queued("31", 9)).encode(encoding)))["finalScore"] == 10


async def test_a_bad_file_is_refused_with_its_cause(site, contest):
    team = await contest.team("Foxes", "S")
    other = await Contest.create(contest.organiser)
    good, before = queued("31", 9), site.dump()
    for data, words in (
        (b"", "not a whole file"),
        (b"\x89PNG\r\n", "not a whole file"),
        ("[]", "not a whole file"),
        (saved(team, good)[:-9], "not a whole file"),
        (saved(team, good, contestId=other.id), "another contest"),
        (saved(team, good, good | {"dt": None}), "scans.1.dt"),
        (saved(team, good | {"id": "7"}), "scans.0.id"),
    ):
        assert words in (await take(team, data, expect=400))["error"]
    too_many = saved(team, *(queued("31", 9) for _ in range(2000)))
    assert "limit of 2000" in (await take(team, too_many, expect=409))["error"]
    assert site.dump() == before
