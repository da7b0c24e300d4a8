import asyncio
import re
from base64 import b64encode

import pytest

from nutikas_live.core.validation import local
from nutikas_live.office.files.iof_results import NAMESPACE
from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.files import fetch, upload
from tests.support.recovery import fail_writes
from tests.support.shared_data import shared_file
from tests.support.sportident import JURI, MARI, card_team, read, reads, result, sample, visits

pytestmark = pytest.mark.slow

HEADER = "No;Read on;SIID;Start CN;Start DOW;Start time;Finish CN;Finish DOW;Finish time;Last name;No. of records"
HEADER += ";Record 1 CN;Record 1 DOW;Record 1 time;Record 2 CN;Record 2 DOW;Record 2 time\r\n"
CSV = HEADER + f"1;2026-05-07 09:30:00;{MARI};1;Th; 09:00:00;2;Th; 09:15:00;Secretson;1;31;Th; 09:05:00\r\n"


@pytest.mark.parametrize("place", [0, 1])
async def test_a_real_export_gives_its_expected_punches(site, organiser, place):
    case, contest = sample("configplus-expected")[place], await Contest.create(organiser, course={})
    await contest.settings(timeZone="Europe/Ljubljana")
    data, before = shared_file(f"sportident/{case['file']}").read_bytes(), site.dump()
    preview = await upload(contest, "readouts", data, dryRun="true")
    assert (preview["created"], preview["dryRun"], site.dump()) == (len(case["cards"]), True, before)
    await upload(contest, "readouts", data)
    for card, found in zip(case["cards"], await reads(contest), strict=True):
        day, expected = card["readAt"][:10], card | card.get("as24h", {})

        def shown(dt, day=day):
            return dt and str(local(dt, "Europe/Ljubljana"))[:19].removeprefix(f"{day} ")

        assert [found["card"], shown(found["start"]), shown(found["finish"])] == [
            expected[key] for key in ("card", "start", "finish")
        ]
        assert [[each["code"], shown(each["dt"])] for each in found["punches"]] == expected["punches"]
    again = await upload(contest, "readouts", data)
    assert (again["created"], again["unchanged"]) == (0, len(case["cards"]))
    assert "Primer" not in str([site.dump(), preview])


async def test_the_console_previews_and_then_imports(contest):
    team, visitor = await card_team(contest, MARI), (await Console.of(contest)).visitor
    path = f"/organiser/contests/{contest.id}/sportident/import"
    form = {"csrf": await visitor.form_token(), "kept": b64encode(CSV.encode()).decode()}
    assert "Foxes · 10 points" in text_of(await visitor.post(path, data=form))
    assert await result(team) == (0, None, None)
    await visitor.post(path, data=form | {"confirm": "on"}, expect=303)
    assert await result(team) == (10, at(0), at(900))
    assert "full detail list" in text_of(await visitor.post(path, data=form | {"kept": "YSxiCjEsMg=="}, expect=400))


async def test_a_file_with_a_bad_row_stores_nothing_and_quotes_no_owner(contest):
    message = (await upload(contest, "readouts", CSV + "2;2026-05-07 09:31:00;Secretson;1", 400))["message"]
    assert (message, await reads(contest)) == ("Row 3: The card's number is missing or wrong.", [])


def result_list(*results):
    return f'<ResultList xmlns="{NAMESPACE}"><ClassResult>{"".join(results)}</ClassResult></ResultList>'


async def test_a_result_list_is_read_by_cards_and_times_since_the_start(contest):
    await contest.settings(timeZone="Europe/Tallinn")
    team = await card_team(contest, MARI)
    splits = """<SplitTime status="Additional"><ControlCode>42</ControlCode><Time>600.9</Time></SplitTime>
        <SplitTime status="Missing"><ControlCode>53</ControlCode></SplitTime>
        <SplitTime><ControlCode>31</ControlCode><Time>300</Time></SplitTime>"""
    times = "<StartTime>2026-05-07T12:00:00</StartTime><FinishTime>2026-05-07T12:15:00</FinishTime>"
    cards = f"<ControlCard>5</ControlCard><ControlCard>{MARI}</ControlCard>"
    member = f"<Result>{times}<Score>31</Score>{splits}{cards}</Result>"
    file = result_list(
        f"<TeamResult><TeamMemberResult>{member}</TeamMemberResult></TeamResult>",
        f"<PersonResult><Result>{times}<ControlCard>{JURI}</ControlCard></Result></PersonResult>",
        f"<PersonResult><Person><Name><Family>Nobody</Family></Name></Person><Result>{times}</Result></PersonResult>",
    )
    reply = await upload(contest, "readouts", file)
    assert [(each["card"], each["teamId"]) for each in reply["items"]] == [(MARI, team.id), (JURI, None)]
    assert [line.rpartition(": ")[2] for line in reply["warnings"]] == ["Nobody.", f"{JURI}.", "1 Foxes."]
    assert await visits(team) == [("S", 0), ("31", 300), ("42", 600), ("F", 900)]


@pytest.mark.parametrize("name", ["results.xml", "results-routegadget.xml"])
async def test_our_own_results_come_back_the_same_here_and_in_another_contest(site, organiser, clock, name):
    async def set_up():
        contest = await Contest.create(organiser)
        await contest.rules(everyMember={"within": 60})
        await contest.settings(timeZone="Europe/Tallinn")
        return contest, await card_team(contest, MARI, JURI), await contest.team("Owls"), await contest.team("Hares")

    contest, _, owls, hares = await set_up()
    await read(contest, MARI, (31, 300), (42, 600), finish=900)
    await read(contest, JURI, (31, 310), (53, 700), finish=HOUR + 61)
    await owls.run("42", finish=400)
    await organiser.post(f"{owls.path}/card", {"scans": [{"cpCode": "53", "dt": at(500)}]})
    await hares.run("31")
    copy, *_ = await set_up()
    clock.advance(6 * HOUR)

    async def table(contest):
        keys = ("name", "rank", "status", "score", "penalty", "finalScore", "startDT", "finishDT")
        return [[row[key] for key in keys] for row in (await contest.results())["teams"]]

    file, expected, markings = (
        await fetch(organiser, f"{contest.public}/{name}"),
        await table(contest),
        await contest.markings(),
    )
    assert [row[5] for row in expected] == [50, 10, 8]
    assert str(MARI).encode() not in file
    for each in (contest, copy):
        assert (await upload(each, "readouts", file))["warnings"] == []
        assert await table(each) == expected
        assert (await upload(each, "readouts", file))["created"] == 0
    assert await contest.markings() == markings


async def test_team_imports_give_cards_their_reads_and_export_them(contest):
    await read(contest, MARI, (31, 300), finish=900)
    file = f'No,Team,Members,SI cards\n1,Foxes,"Mari Mets, Jüri Järv",{MARI} / {JURI}\n2,Owls,Kati,"{JURI}, rent"\n'
    reply = await upload(contest, "teams", file)
    assert reply["warnings"] == [f"Row 3: Card {JURI} belongs to team 1, Foxes, so it was left out."]
    foxes, owls = await contest.organiser.get(f"{contest.path}/teams")
    assert foxes["siCards"] == [{"number": MARI, "name": "Mari Mets"}, {"number": JURI, "name": "Jüri Järv"}]
    assert (foxes["finalScore"], owls["siCards"]) == (10, [])
    await contest.organiser.put(f"{ORGANISER}/teams/{owls['id']}/si-cards", {"siCards": [{"number": 7}]})
    for same in (await fetch(contest.organiser, f"{contest.path}/teams.csv"), "No,Team,SI\n1,Foxes,\n2,Owls,rent"):
        assert (await upload(contest, "teams", same))["unchanged"] == 2
    swapped = f"No,Team,SI\n1,Foxes,7\n2,Owls,{MARI}"
    assert (await upload(contest, "teams", swapped, existing="keep"))["updated"] == 0
    assert "edited by hand" in str((await upload(contest, "teams", swapped))["warnings"])
    assert [each["finalScore"] for each in await contest.organiser.get(f"{contest.path}/teams")] == [10, 0]


async def test_a_result_with_no_card_goes_by_id_then_by_name_and_number(contest):
    first, second, owls = [await card_team(contest, name=name) for name in ("Foxes", "Foxes", "Owls")]
    named = [(first.id, "Foxes", 9), ("", "Foxes", 2), ("", "Foxes", 3), ("", "owls", 1), ("", "Renamed", 1)]
    results = (
        f"<TeamResult><EntryId>{entry_id}</EntryId><Name>{name}</Name><BibNumber>{number}</BibNumber>"
        f"<TeamMemberResult><Result><StartTime>{at(place)}</StartTime></Result></TeamMemberResult></TeamResult>"
        for place, (entry_id, name, number) in enumerate(named)
    )
    reply = await upload(contest, "readouts", result_list(*results), dryRun="true")
    found = [(each["row"], each["teamId"]) for each in reply["items"]]
    assert found == [(1, first.id), (2, second.id), (4, owls.id), (5, first.id)]


async def test_a_team_imports_audit_entry_holds_lists_as_json_text(contest):
    await upload(contest, "teams", "No,Team,Categories\n1,Foxes,Club")
    await upload(contest, "teams", "No,Team,Categories\n1,Foxes,Guest")
    entry = (await contest.organiser.get(f"{contest.path}/audit"))["items"][0]
    assert (entry["before"]["1 categories"], entry["after"]["1 categories"]) == ('["Club"]', '["Guest"]')


def many_reads(count):
    return HEADER + "".join(CSV.removeprefix(HEADER).replace(str(MARI), str(MARI + each)) for each in range(count))


async def imports_in_trail(contest):
    trail = await contest.organiser.get(f"{contest.path}/audit?pageSize=100")
    assert trail["totalCount"] == len(trail["items"])
    found = [each["after"] for each in trail["items"] if each["what"] == "readout.import"]
    return [(each["created"], each.get("notStored")) for each in found]


async def test_an_import_that_is_cut_off_says_how_far_it_came_and_so_does_the_audit_trail(site, contest):
    console, mend = await Console.of(contest), fail_writes(site, after=2)
    message = (await upload(contest, "readouts", many_reads(45), 503))["message"]
    assert message.startswith("The import stopped after 20 of 45 new read-outs.")
    assert (len(await reads(contest)), await imports_in_trail(contest)) == (20, [(20, 25)])
    assert re.search("Rows added.* 20 Rows not stored.* 25", await console.text("/audit"))
    assert "import stopped" not in (await upload(contest, "readouts", many_reads(45), 503))["message"]
    mend()
    reply = await upload(contest, "readouts", many_reads(45))
    assert (reply["created"], reply["unchanged"], len(await reads(contest))) == (25, 20, 45)
    assert await imports_in_trail(contest) == [(25, None), (20, 25)]


def before_next_write(site, monkeypatch, meanwhile):
    async def write(*arguments):
        monkeypatch.undo()
        await meanwhile()
        return await site.db.write(*arguments)

    monkeypatch.setattr(site.db, "write", write)


async def test_a_card_that_the_desk_reads_during_an_import_is_not_counted_as_added(site, contest, monkeypatch):
    before_next_write(site, monkeypatch, lambda: read(contest, MARI, (31, 300), finish=900))
    reply = await upload(contest, "readouts", many_reads(3))
    assert (reply["created"], reply["unchanged"], await imports_in_trail(contest)) == (2, 1, [(2, None)])
    assert {each["id"] for each in reply["items"]} == {each["id"] for each in await reads(contest)}


async def test_the_result_of_a_team_that_is_deleted_during_an_import_is_named_as_left_out(site, contest, monkeypatch):
    team = await card_team(contest)
    before_next_write(site, monkeypatch, lambda: contest.organiser.delete(team.path))
    member = f"<TeamMemberResult><Result><StartTime>{at(0)}</StartTime></Result></TeamMemberResult>"
    reply = await upload(contest, "readouts", result_list(f"<TeamResult><Name>Foxes</Name>{member}</TeamResult>"))
    assert (reply["created"], reply["items"], await imports_in_trail(contest)) == (0, [], [(0, None)])
    assert reply["warnings"][-1].endswith("so they are left out: Foxes.")


async def test_after_a_kill_the_audit_trail_counts_the_reads_that_are_there(server):
    contest = await server.contest()
    team = await contest.team("Foxes", "S")
    importing = asyncio.create_task(upload(contest, "readouts", many_reads(3000)))
    while not await imports_in_trail(contest):
        assert not importing.done()
    assert (await team.scan("31"))["statusOk"]
    await server.kill()
    await asyncio.gather(importing, return_exceptions=True)
    await server.start()
    stored = len(await reads(contest))
    assert await imports_in_trail(contest) == [(stored, 3000 - stored)]
