"""Importing through the API."""

import json

import aiohttp
import pytest

from nutikas_live.office.actions import import_teams
from nutikas_live.office.files.entries import read_teams
from nutikas_live.office.shapes import TeamOptions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.limits import MAX_CHECKPOINTS, MAX_TEAMS
from tests.support.contest import ORGANISER
from tests.support.files import csv_rows, fetch, kml, upload


def counts(reply):
    return reply["created"], reply["updated"], reply["unchanged"]


async def stored(contest, what):
    return await contest.organiser.get(f"{contest.path}/{what}")


@pytest.mark.slow
async def test_a_preview_and_a_refusal_store_nothing(contest, site):
    before = site.dump()
    preview = await upload(contest, "check-points", "Code\n31\n77", dryRun="true", points="tens10")
    assert [(each["change"], each["score"], each["cpid"]) for each in preview["items"]] == [
        ("updated", 30, "QR-31"),
        ("created", 70, None),
    ]
    assert counts(await upload(contest, "teams", "Team,Class\nFoxes,Open", dryRun="true")) == (1, 0, 0)
    refusal = await upload(contest, "check-points", "Code,Points,QR\n77,7,\n78,x,\n79,7,QR-31", 400)
    assert "Row 3: The points" in refusal["message"]
    assert "Row 4: This QR text already belongs to checkpoint 31" in refusal["message"]
    refusal = await upload(contest, "teams", "Team,Class\nFoxes,Open\nHares,Elite\nElks,ELITE", 400)
    assert refusal["message"] == "Row 3: The contest has no class 'Elite' (rows: 3, 4)."
    assert site.dump() == before


@pytest.mark.slow
async def test_importing_again_keeps_qr_texts_and_rescores(contest):
    team = await contest.team("Foxes", "S", "31", "42")
    reply = await upload(contest, "check-points", "Code,Points,QR\n31.0,7,NEW\n42,20,\nw,5,", reason="New map")
    assert counts(reply) == (0, 1, 2)
    assert [(each["cpid"], each["checkPointType"], each["lat"]) for each in reply["items"]] == [
        ("QR-31", 1, "59.4010"),
        ("QR-42", 1, "59.4020"),
        ("QR-W", 4, "59.4005"),
    ]
    assert any("keep their QR texts" in warning for warning in reply["warnings"])
    assert await team.totals() == (27, 0, 0, 27)
    [entry] = [each for each in (await stored(contest, "audit"))["items"] if each["what"] == "checkpoint.import"]
    assert (entry["before"], entry["after"]["31 score"], entry["reason"]) == ({"31 score": 10}, 7, "New map")


@pytest.mark.slow
async def test_a_generated_qr_text_can_be_scanned_and_points_can_be_kept(contest):
    form = aiohttp.FormData({"note": "first"})
    form.add_field("file", kml("31", "64").encode(), filename="course.txt")
    reply = await contest.organiser.post(f"{contest.path}/check-points/import?points=keep", data=form)
    team = await contest.team("Foxes", "S", "31")
    await team.scan("", checkPointId=reply["items"][1]["cpid"])
    assert (await team.totals())[0] == 10 + 6


@pytest.mark.parametrize("name", ["check-points.csv", "check-points.csv?separator=semicolon", "check-points.gpx"])
@pytest.mark.slow
async def test_exported_checkpoints_import_back_unchanged(contest, name):
    await contest.add_checkpoint("=1+1", cpid='\'=Šž; "x"', score=1200, lat="-33.50", lon="-70.0000001")
    await contest.add_checkpoint("7.0", cpid="-007", checkPointType=4, lat="0", lon="0")
    if "csv" in name:
        await contest.add_checkpoint("S", cpid="second start", checkPointType=3)
    before = await stored(contest, "check-points")
    data = await fetch(contest.organiser, f"{contest.path}/{name}")
    reply = await upload(contest, "check-points", data)
    assert (counts(reply), reply["warnings"]) == ((0, 0, len(before)), [])
    assert await stored(contest, "check-points") == before
    assert (b"QR-31" in data) == ("csv" in name)


@pytest.mark.slow
async def test_teams_match_by_number_else_by_name_and_members(contest, site):
    first = await upload(contest, "teams", 'No,Team,Members,Class\n,Lost,"Mari, Jüri", open \n5,Lost,Liis,OPEN')
    assert [each["number"] for each in first["items"]] == [6, 5]
    again = await upload(
        contest, "teams", "No,Team,Members,Class\n5,Found,Liis,Open\n,Lost,Jüri; Mari,Open\n,Lost,Ott,Open"
    )
    assert counts(again) == (1, 2, 0)
    assert [each["id"] for each in again["items"][:2]] == [each["id"] for each in reversed(first["items"])]
    assert counts(await upload(contest, "teams", await fetch(contest.organiser, f"{contest.path}/teams.csv"))) == (
        0,
        0,
        3,
    )
    joined = await (await site.user()).post("/api/v1/userteams/join", {"code": first["items"][1]["joinCode"]})
    assert joined["teamName"] == "Found"


@pytest.mark.slow
async def test_a_team_that_changes_class_is_rescored(contest):
    await contest.add_class(name="Sprint", duration=600)
    team = await contest.team("Foxes", "S", "53")
    await team.scan("F", 900)
    await upload(contest, "teams", "No,Team,Class,Categories\n1,Foxes,sprint,xv")
    [row] = (await contest.results())["teams"]
    assert (row["contestClassName"], row["penalty"], row["finalScore"], row["memberNames"]) == (
        "Sprint",
        5,
        25,
        "Mari; Jüri",
    )
    assert [each["name"] for each in row["categories"]] == ["XV", "XO"]


@pytest.mark.slow
async def test_an_unknown_class_is_mapped_or_created(contest):
    wishes = json.dumps({"avatud": contest.class_id, "Elite": f"like:{contest.class_id}"})
    reply = await upload(contest, "teams", "Team,Class\nFoxes,Avatud\nHares,Elite", classes=wishes)
    own = {each["name"]: each for each in await stored(contest, "contest-classes")}
    assert [each["contestClassId"] for each in reply["items"]] == [contest.class_id, own["Elite"]["id"]]
    assert own["Elite"] | {"id": contest.class_id, "name": "Open"} == own["Open"]


@pytest.mark.slow
async def test_the_reply_names_a_guessed_encoding_which_can_be_overridden(contest):
    data = "Team\nJõgi Šokk".encode("cp1257")
    guessed = await upload(contest, "teams", data, dryRun="true")
    assert (guessed["encoding"], guessed["encodingGuessed"]) == ("windows-1257", True)
    assert guessed["items"][0]["name"] == "Jõgi Šokk"
    told = await upload(contest, "teams", data, encoding="windows-1252")
    assert (told["items"][0]["name"], told["encodingGuessed"]) == ("Jõgi Ðokk", False)


async def test_a_plan_survives_scans_and_is_remade_after_an_entry(contest, site):
    team = await contest.team("Foxes", "S")
    actor = Actor(site.db.peek(lambda tx: tx.value("SELECT user_id FROM organisers")))

    async def import_around(content, meanwhile):
        reading = read_teams(content, TeamOptions())
        plan = await site.db.read(import_teams.plan, actor, contest.id, reading, TeamOptions())
        await meanwhile()
        return await site.db.write(import_teams.store, actor, contest.id, plan, TeamOptions()) is plan

    assert await import_around(b"No,Team\n1,Vixens", lambda: team.scan("31"))
    assert not await import_around(b"Team\nElks", lambda: contest.team("Hares"))
    rows = [(each["number"], each["name"], each["score"]) for each in await stored(contest, "teams")]
    assert rows == [(1, "Vixens", 10), (2, "Hares", 0), (3, "Elks", 0)]


@pytest.mark.slow
async def test_a_contest_can_be_filled_to_its_limits_and_no_further(contest):
    reply = await upload(contest, "teams", "Team\n" + "".join(f"Crew {number}\n" for number in range(MAX_TEAMS)))
    assert len({each["joinCode"] for each in reply["items"]}) == MAX_TEAMS
    assert "limit of 10000 teams" in (await upload(contest, "teams", "Team\nOne more", 400))["message"]
    course = "Code\n" + "".join(f"{code + 100}\n" for code in range(MAX_CHECKPOINTS))
    assert "limit of 2000 checkpoints" in (await upload(contest, "check-points", course, 400))["message"]


async def test_only_the_contests_organisers_get_at_its_files(contest, site):
    stranger, runner = await site.organiser("Another Club"), await site.user()
    visitor = await stranger.with_cookie()
    for name in (
        "check-points/import",
        "teams/import",
        "check-points.csv",
        "check-points.gpx",
        "teams.csv",
        "markings.csv",
        *("people.csv", "people.xlsx", "federation.csv", "federation.xlsx", "federation.xml"),
    ):
        for person, status in ((site.nobody, 401), (runner, 403), (stranger, 404)):
            await person.call("POST" if "import" in name else "GET", f"{contest.path}/{name}", expect=status)
    for name in (
        "files",
        "files/check-points.csv",
        "files/people.csv",
        "import/teams",
        "import/check-points",
        "qr-sheets",
        "join-slips",
    ):
        await visitor.get(f"/organiser/contests/{contest.id}/{name}", expect=404)
        await site.nobody.get(f"/organiser/contests/{contest.id}/{name}", expect=303)


@pytest.mark.slow
async def test_a_team_that_may_be_a_corrected_one_is_pointed_out(contest):
    await contest.team("Foxes")
    preview = await upload(contest, "teams", "Team,Members\nfoxes,Mari; Juri\nElks,Ott", dryRun="true")
    assert [warning[:39] for warning in preview["warnings"]] == ["Row 2: 'foxes' is added beside team 1 o"]


@pytest.mark.slow
async def test_people_get_codes_by_number_and_the_api_as_text(contest):
    await upload(contest, "check-points", "Code\n100")
    assert [each["cpCode"] for each in await stored(contest, "check-points")][2:4] == ["100", "31"]
    exported = csv_rows(await fetch(contest.organiser, f"{contest.path}/check-points.csv"))
    assert [row["Code"] for row in exported][2:6] == ["31", "42", "53", "100"]


@pytest.mark.slow
async def test_a_class_that_an_import_creates_has_its_models_rules(organiser, contest):
    rules = await contest.rules(required={"codes": ["31"]}, ties="shared")
    wish = {"classes": f'{{"New": "like:{contest.class_id}"}}'}
    reply = await organiser.post(f"{contest.path}/teams/import", data=b"Team,Members,Class\nA,B,New\n", params=wish)
    assert await organiser.get(f"{ORGANISER}/contest-classes/{reply['items'][0]['contestClassId']}/rules") == rules
