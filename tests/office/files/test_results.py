"""Results in every format agree with the leaderboard."""

import json
from datetime import datetime, timedelta
from io import BytesIO

import openpyxl
import pytest
from lxml import etree, html

from nutikas_live.core.validation import iso, parse_time
from nutikas_live.office import api
from tests.support.clock import START, at
from tests.support.contest import HOUR, ORGANISER, Contest
from tests.support.files import csv_rows, fetch, table, upload
from tests.support.shared_data import shared_file

pytestmark = pytest.mark.slow

IOF = {"i": "http://www.orienteering.org/datastandard/3.0"}


async def export(contest, extension):
    return await fetch(contest.site.nobody, f"{contest.public}/results.{extension}")


async def result_list(contest):
    return etree.fromstring(await export(contest, "xml"))


async def for_routegadget(contest):
    document = etree.fromstring(await fetch(contest.site.nobody, f"{contest.public}/results-routegadget.xml"))
    assert_valid(document)
    return document


def people(document):
    """What RouteGadget takes of each result: name, status, time of day at the start, the first time, plain splits."""
    return [
        (
            f"{each.findtext('.//{*}Given')} {each.findtext('.//{*}Family')}".strip(),
            each.findtext(".//{*}Status"),
            each.findtext(".//{*}StartTime")[11:19],
            each.findtext(".//{*}Time"),
            [tuple(part.text for part in split) for split in each.iterfind(".//{*}SplitTime") if not split.attrib],
        )
        for each in document.iterfind(".//{*}PersonResult")
    ]


def assert_valid(document):
    etree.XMLSchema(file=str(shared_file("IOF.xsd"))).assertValid(document)


async def listings(contest):
    """Each format's teams in its order, as (name, rank, total)."""
    rows = csv_rows(await export(contest, "csv"))
    book = openpyxl.load_workbook(BytesIO(await export(contest, "xlsx")))
    page = html.fromstring(await contest.site.nobody.get(f"/contests/{contest.id}/print"))

    def whole(text):
        return int(text) if text and text.isdigit() else None

    def first(team, path):
        return team.findtext(f"i:TeamMemberResult/i:Result/i:{path}", namespaces=IOF)

    return {
        "routegadget": [
            (each.findtext(".//{*}Family"), whole(each.findtext(".//{*}Position")), int(each.findtext(".//{*}Score")))
            for each in (await for_routegadget(contest)).iterfind(".//{*}PersonResult")
        ],
        "csv": [(row["Team"], whole(row["Rank"]), int(row["Total"])) for row in rows],
        "xlsx": [(row[2], row[0], row[7]) for sheet in book for row in sheet.iter_rows(min_row=2, values_only=True)],
        "page": [(row[1][0].text, whole(row[0].text), int(row[5].text)) for row in page.iterfind(".//tbody/tr")],
        "xml": [
            (team.findtext("i:Name", namespaces=IOF), whole(first(team, "Position")), int(first(team, "Score")))
            for team in (await result_list(contest)).iterfind(".//i:TeamResult", IOF)
        ],
    }


async def test_the_real_race_is_valid_and_keeps_its_published_places(organiser, clock):
    race = json.loads(shared_file("forest-adventure-2020.json").read_text(encoding="utf-8"))
    contest = await Contest.create(organiser, course={}, openTo=at(30 * HOUR))
    for rules in race["classes"]:
        await contest.add_class(**rules)
    course = [[each["code"], each["score"]] for each in race["checkpoints"]]
    await upload(contest, "check-points", table([["Code", "Points"], ["S"], ["F"], *course]))
    entries = table([["Team", "Class"], *([team["name"], team["class"]] for team in race["teams"])]).encode("cp1251")
    # The short names of its classes are too little for a guess, and the refusal begins with that cause.
    assert (await upload(contest, "teams", entries, 400))["message"].startswith("The file does not name its encoding")
    entered = (await upload(contest, "teams", entries, encoding="windows-1251"))["items"]
    clock.advance(31 * HOUR)
    for team, item in zip(race["teams"], entered, strict=True):
        start = START + team["startOffset"]
        punches = [["S", 0], *team["punches"], ["F", team["elapsed"]]]
        scans = [{"cpCode": code, "dt": iso(start + seconds)} for code, seconds in punches]
        await organiser.post(f"{ORGANISER}/teams/{item['id']}/card", {"scans": scans})
    document = await result_list(contest)
    assert_valid(document)
    assert document.get("status") == "Complete"
    assert len(document.findall(".//i:SplitTime", IOF)) == 3346
    assert sum(len(each[-1]) for each in people(await for_routegadget(contest))) == 3346
    board = {row["name"]: (row["rank"], row["finalScore"]) for row in (await contest.results())["teams"]}
    places = {team["name"]: team["published"]["place"] for team in race["teams"]}
    assert {name: rank for name, (rank, _) in board.items()} == places
    for listed in (await listings(contest)).values():
        assert {name: (rank, total) for name, rank, total in listed} == board


async def test_every_format_lists_ties_alike_and_unplaced_teams_last(contest):
    for name, code in (("Cheats", "53"), ("Foxes", "42"), ("Hares", "42"), ("Elks", "31")):
        team = await contest.team(name, "S", code)
        await team.scan("F", 600)
        if name == "Cheats":
            await contest.organiser.put(f"{team.path}/status", {"status": "disqualified", "reason": "Bicycle"})
    expected = [("Foxes", 1, 20), ("Hares", 1, 20), ("Elks", 3, 10), ("Cheats", None, 30)]
    assert await listings(contest) == dict.fromkeys(("csv", "xlsx", "page", "xml", "routegadget"), expected)
    statuses = (await result_list(contest)).xpath("//i:OverallResult/i:Status/text()", namespaces=IOF)
    assert statuses == ["OK"] * 6 + ["Disqualified"] * 2


async def test_exports_keep_the_freeze_and_splits_wait_for_the_close(contest, clock):
    team = await contest.team("Foxes", "S")
    await team.scan("31", 60)
    assert b"SplitTime" not in await export(contest, "xml")
    assert people(await for_routegadget(contest)) == [("Foxes", "Active", "09:00:00", "0", [])]
    await contest.settings(freezeAt=at(0))
    await team.scan("42", 120)
    await team.scan("F", 180)
    clock.advance(6 * HOUR)
    frozen = await listings(contest)
    assert frozen.pop("xml") == frozen.pop("routegadget") == [("Foxes", None, 10)]
    assert list(frozen.values()) == [[("Foxes", 1, 10)]] * 3
    assert b"SplitTime" not in await export(contest, "xml")
    assert people(await for_routegadget(contest)) == [("Foxes", "Active", "09:00:00", "0", [])]
    await contest.settings(freezeAt=None)
    assert list((await listings(contest)).values()) == [[("Foxes", 1, 30)]] * 5
    splits = (await result_list(contest)).xpath("//i:TeamMemberResult[1]//i:SplitTime/*/text()", namespaces=IOF)
    assert splits == ["31", "60", "42", "120"]


async def test_names_stay_text(contest):
    names = ["=1+1", "+372", "-2", "@SUM(A1)", "{=1}", "<r>&</r>", "http://example.org", 'Лоси, "Šž"']
    for name in names:
        await contest.team(name, "S")
    data = await export(contest, "csv")
    assert data.startswith(b"\xef\xbb\xbfClass,Rank,")
    assert [row["Team"] for row in csv_rows(data)] == ["'" + name for name in names[:4]] + names[4:]
    cells = openpyxl.load_workbook(BytesIO(await export(contest, "xlsx")))["Open"]["C"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [(name, "s", None) for name in names]
    markings = csv_rows(await fetch(contest.organiser, f"{contest.path}/markings.csv"))
    assert markings[0]["Team"] == "'=1+1"


async def test_awkward_names_and_times_still_make_valid_files(contest, site):
    await contest.edit(name='Öö "jooks"\r\n/ Лоси')
    await contest.settings(timeZone="Europe/Tallinn")
    for name in ("open", "History", "'A/B: [24 h]?" + "x" * 40):
        team = await contest.team("Bell\x07", class_id=await contest.add_class(name=name, orderNr=2))
    await team.scan("S", dt="0001-01-02T00:00:00Z")
    await team.scan("F", dt="9999-12-31T23:59:59Z")
    book = openpyxl.load_workbook(BytesIO(await export(contest, "xlsx")))
    assert book.sheetnames == ["Open", "A B   24 h  " + "x" * 18, "History (2)", "open (2)"]
    reply = await site.nobody.request("GET", f"{contest.public}/results.csv")
    assert reply.content_disposition.filename == "Öö-jooks-Лоси-results.csv"
    assert_valid(await result_list(contest))
    assert people(await for_routegadget(contest))[0][0] == "Bell"


async def test_times_are_in_the_contests_zone(contest):
    await contest.settings(timeZone="Europe/Tallinn")
    team = await contest.team("Foxes", "S")
    await team.scan("31", 60, lat="-59.5", lon="24.5")
    await team.scan("F", 25 * HOUR)
    [row] = csv_rows(await export(contest, "csv?separator=semicolon&language=et"), ";")
    assert (row["Aeg"], row["Start (Europe/Tallinn)"]) == ("25:00:00", "2026-05-07 12:00:00")
    sheet = openpyxl.load_workbook(BytesIO(await export(contest, "xlsx"))).active
    assert (sheet["I2"].value, sheet["L2"].value) == (timedelta(hours=25), datetime.fromisoformat("2026-05-07T12:00"))
    _, marking, _ = csv_rows(await fetch(contest.organiser, f"{contest.path}/markings.csv"))
    assert (marking["Code"], marking["Points"], marking["Latitude"]) == ("31", "10", "-59.5")
    assert parse_time(marking["Time (Europe/Tallinn)"] + "+03:00") == START + 60


async def test_both_result_lists_have_the_contests_offset_also_where_it_changes_in_the_night(site, clock):
    clock.advance(parse_time("2026-10-25T12:00:00Z") - START)
    organiser = await site.organiser()
    contest = await Contest.create(organiser, openTo="2026-10-26T00:00:00Z")
    await contest.settings(timeZone="Europe/Tallinn")
    team = await contest.team("Foxes")
    scans = [{"cpCode": "S", "dt": "2026-10-24T20:00:00Z"}, {"cpCode": "F", "dt": "2026-10-25T02:00:00Z"}]
    await organiser.post(f"{team.path}/card", {"scans": scans})
    for document in (await result_list(contest), await for_routegadget(contest)):
        times = [document.findtext(f".//{{*}}Result/{{*}}{tag}") for tag in ("StartTime", "FinishTime", "Time")]
        assert times == ["2026-10-24T23:00:00+03:00", "2026-10-25T04:00:00+02:00", str(6 * HOUR)]
        assert document.get("createTime") == "2026-10-25T14:00:00+02:00"


async def test_routegadget_gets_one_person_for_each_team_with_plain_splits(contest, clock):
    await contest.settings(timeZone="Europe/Tallinn")
    foxes, lost = await contest.team("Red Foxes", "S"), await contest.team('"A|B" <b>', "S")
    for code, seconds in (("31", 60), ("42", 120), ("F", 180)):
        await foxes.scan(code, seconds)
    await contest.organiser.post(f"{foxes.path}/card", {"scans": [{"cpCode": "53"}]})
    await lost.scan("42", 90)
    clock.advance(6 * HOUR)
    assert people(await for_routegadget(contest)) == [
        ("Red Foxes", "OK", "12:00:00", "180", [("53",), ("31", "60"), ("42", "120")]),
        ("'A/B' (b)", "DidNotFinish", "12:00:00", "0", [("42", "90")]),
    ]


async def test_a_file_is_made_once_for_each_change_and_never_for_a_hidden_contest(contest, site, clock, monkeypatch):
    path, made, in_process = f"{contest.public}/results.xml", [], api.in_process
    monkeypatch.setattr(api, "in_process", lambda *job: made.append(job) or in_process(*job))
    known = {"If-None-Match": (await site.nobody.request("GET", path)).headers["ETag"]}
    clock.advance(60)
    await site.nobody.get(path, headers=known, expect=304)
    await site.nobody.get(path, expect=200)
    assert len(made) == 1
    await contest.team("Foxes", "S")
    for _ in range(2):
        await site.nobody.get(path, headers=known, expect=200)
    assert len(made) == 2
    await contest.edit(visibleFrom=at(HOUR))
    others = (path.replace(".xml", ending) for ending in (".csv", ".xlsx", "-routegadget.xml"))
    for hidden in (path, *others, f"/contests/{contest.id}/print"):
        await site.nobody.get(hidden, expect=404)
    assert len(made) == 2
