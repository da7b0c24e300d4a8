import re

import pytest

from tests.support.clock import at
from tests.support.console import Console, text_of
from tests.support.contest import HOUR, ORGANISER, Contest, queued


async def create(organiser, **fields):
    [organisation] = await organiser.get(f"{ORGANISER}/organisations")
    form = {"name": "Night Rogaine", "organisationId": organisation["id"], "timeZone": "Europe/Tallinn"}
    form |= {"openFrom": "2026-10-24T22:00", "openTo": "2026-10-25T06:00"}
    visitor = await organiser.with_cookie()
    reply = await visitor.submit("/organiser/new", form | fields)
    return reply, Console(visitor, reply.headers.get("Location"))


async def test_a_contest_is_typed_in_local_time_across_a_change_of_the_clocks(organiser):
    await create(organiser)
    [made] = await organiser.get(f"{ORGANISER}/contests")
    assert (made["openFrom"], made["openTo"]) == ("2026-10-24T19:00:00Z", "2026-10-25T04:00:00Z")
    assert made["visibleFrom"] == at(0)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"openFrom": "2026-03-29T03:30"}, "There is no such time"),
        ({"openFrom": "soon"}, "Must be a date and a time."),
        ({"openTo": "2026-10-24T21:00"}, "Must be after the opening."),
        ({"timeZone": "Mars/Olympus"}, "Must be a time zone"),
    ],
)
async def test_a_refused_contest_keeps_what_was_typed(organiser, fields, message):
    reply, _ = await create(organiser, **fields)
    assert reply.status == 400
    assert message in text_of(await reply.text())
    assert 'value="Night Rogaine"' in await reply.text()
    assert await organiser.get(f"{ORGANISER}/contests") == []


async def test_a_template_gives_its_classes_and_checkpoints_with_new_qr_texts(organiser, contest):
    await contest.rules(required={"codes": ["31"]})
    _, copy = await create(organiser, template=contest.id)
    path = "/api/v1" + copy.home
    [rules] = await organiser.get(f"{path}/contest-classes")
    assert (rules["name"], rules["duration"], rules["overDurationPenalty"]) == ("Open", HOUR, 1)
    assert await organiser.get(f"{ORGANISER}/contest-classes/{rules['id']}/rules") == {"required": {"codes": ["31"]}}
    copied = {each["cpCode"]: each for each in await organiser.get(f"{path}/check-points")}
    assert copied.keys() == contest.checkpoints.keys()
    for code, old in contest.checkpoints.items():
        assert all(copied[code][key] == old[key] for key in ("score", "checkPointType", "lat", "lon"))
        assert re.fullmatch(r"\w{5}-\w{5}", copied[code]["cpid"])
    assert "Ready to race Nothing is missing." in await copy.text()


async def test_another_organisations_contest_is_no_template(site, contest):
    rival = await site.organiser("Rival Club")
    reply, _ = await create(rival, template=contest.id)
    assert reply.status == 404
    assert await rival.get(f"{ORGANISER}/contests") == []


async def test_missing_positions_are_pointed_out_only_once_a_contest_has_any(organiser):
    contest = await Contest.create(organiser, course={})
    await contest.add_checkpoint("31", score=3)
    console = await Console.of(contest)
    assert "have no position" not in await console.text("")
    await contest.add_checkpoint("64", score=6, lat="59.4", lon="24.7")
    assert "have no position" in await console.text("")


async def test_readiness_names_what_is_missing(organiser):
    _, console = await create(organiser)
    assert "Not ready to race yet Needed There is no class." in await console.text()
    await console.submit("/classes", "add", name="9 h", duration=9)
    await console.submit("/check-points", "add", cpCode="31", cpid="31")
    overview = await console.text()
    assert "There is no class." not in overview
    for finding in ("There is no finish.", "no rule requires them: 31", "easy to guess: 31", "could finish: 9 h"):
        assert finding in overview
    await console.submit("/check-points", "add", cpCode="F", checkPointType=2)
    assert "Ready to race" in await console.text()


async def test_a_class_is_typed_in_hours_and_minutes(console, contest):
    fields = {"duration": 1, "durationMinutes": 30, "maxDuration": 2, "overDurationUnit": "0,5"}
    await console.submit("/classes", "add", name="Short", **fields)
    made = (await contest.organiser.get(f"{contest.path}/contest-classes"))[1]
    assert (made["duration"], made["maxDuration"], made["overDurationUnit"]) == (5400, 7200, 30)


async def test_saving_a_form_untouched_changes_nothing(console, contest):
    # The close is the second 03:30 of the night on which the clocks go back.
    before = await contest.edit(openFrom=at(-HOUR + 17), openTo="2026-10-25T01:30:00Z")
    class_id = await contest.add_class(duration=3701, maxDuration=None, overDurationUnit=100)
    team = await contest.team(class_id=class_id)
    await team.scan("S", -1000)
    await contest.organiser.put(f"{team.path}/categories", {"categories": ["XV", "Family"]})
    [marking] = await contest.markings()
    paths = [team.path, f"{ORGANISER}/contest-classes/{class_id}", f"{ORGANISER}/markings/{marking['id']}"]
    paths += [f"{contest.path}/settings", f"{contest.path}/check-points"]
    stored = [await contest.organiser.get(path) for path in paths]
    pages = ["/settings", f"/classes/{class_id}", f"/teams/{team.id}", f"/markings/{marking['id']}"]
    for page in [*pages, f"/check-points/{contest.checkpoints['S']['id']}"]:
        await console.submit(page, "save")
    assert await contest.organiser.get(contest.path) == before
    assert [await contest.organiser.get(path) for path in paths] == stored


async def test_settings_are_saved_and_a_bonus_rescores(console, contest):
    team = await contest.team("Foxes", "S", "31")
    bonus = {"bonusTimeStart": "2026-05-07T11:30", "bonusTimeEnd": "2026-05-07T12:30", "bonusPerMarking": 4}
    await console.submit("/settings", "save", selfRegistration=[], serverClock="on", **bonus)
    settings = await contest.organiser.get(f"{contest.path}/settings")
    assert (settings["selfRegistration"], settings["serverClock"]) == (False, True)
    assert await team.totals() == (10, 4, 0, 14)


@pytest.mark.parametrize(
    ("preset", "expected"), [("XUV", ["XUV", "XSV", "XV", "XO"]), ("WJ", ["WJ", "WO"]), ("MO", ["MO"]), ("", [])]
)
async def test_an_international_category_brings_those_that_it_implies(console, contest, preset, expected):
    await console.submit("/teams", "add", name="Owls", memberNames="Mari", preset=preset, categories="Family, ")
    [team] = await contest.organiser.get(f"{contest.path}/teams")
    assert [each["name"] for each in team["categories"]] == [*expected, "Family"]
    form = await console.form(f"/teams/{team['id']}", "save")
    assert (form["preset"], form["categories"]) == ([preset], ["Family"])


async def test_deleting_a_contest_needs_its_name(console, contest):
    await contest.team("Foxes", "S", "31")
    assert "This is not the contest's name." in text_of(await console.submit("/settings", "delete", 400, typedName="x"))
    await contest.results()
    await console.submit("/settings", "delete", typedName="Spring Rogaine")
    assert await contest.organiser.get(f"{ORGANISER}/contests") == []


async def test_a_thing_in_use_is_not_deleted(console, contest):
    team = await contest.team("Foxes", "S")
    assert "teams: 1" in await console.submit(f"/classes/{contest.class_id}", "delete", 409)
    assert "markings: 1" in await console.submit(f"/teams/{team.id}", "delete", 409)
    await console.submit(f"/check-points/{contest.checkpoints['31']['id']}", "delete")
    assert len(await contest.organiser.get(f"{contest.path}/check-points")) == 5


async def forms_of(contest):
    """Every page of a contest's console, with the forms on it."""
    team = await contest.team("Foxes", "S", "31", "F")
    await team.batch(queued("F", 600))
    await contest.team("Owls")
    return {
        "": [],
        "/settings": ["delete", "save"],
        "/classes": ["add"],
        f"/classes/{contest.class_id}": ["save"],
        f"/classes/{contest.class_id}/start": ["start"],
        "/check-points": ["add"],
        f"/check-points/{contest.checkpoints['31']['id']}": ["save"],
        "/teams": ["add"],
        f"/teams/{team.id}": ["save", "set_status", "adjust", "add_member", "shut_out"],
        f"/teams/{team.id}/card": ["enter"],
        f"/markings/{(await contest.markings())[1]['id']}": ["save"],
        "/live": ["decide"],
        "/live/panels": [],
        "/live/safety": [],
        "/results": ["freeze"],
        "/results/rescore": [],
        "/results/prizes": [],
        "/audit": [],
    }


async def test_only_the_contests_own_organisers_get_in(site, console, contest):
    pages = await forms_of(contest)
    strangers = {
        404: await (await site.organiser("Rival Club")).with_cookie(),
        403: await (await site.user()).with_cookie(),
    }
    before = site.dump()
    for path, forms in pages.items():
        await console.visitor.get(console.home + path, headers={"Accept-Language": "et"})
        await site.nobody.get(console.home + path, expect=303)
        for status, stranger in strangers.items():
            await stranger.get(console.home + path, expect=status)
            for do in forms[:1]:
                assert (await stranger.submit(console.home + path, {"do": do})).status == status
    assert site.dump() == before


async def test_a_team_is_found_only_under_its_own_contest(console, organiser):
    other = await (await Contest.create(organiser, {})).team()
    await console.visitor.get(f"{console.home}/teams/{other.id}", expect=404)


@pytest.mark.parametrize("junk", ["", "\0%s<", "9" * 30])
@pytest.mark.slow
async def test_junk_in_any_field_is_never_a_server_error(console, contest, junk):
    for path, forms in (await forms_of(contest)).items():
        for do in forms:
            form = await console.form(path, do)
            for name in {*form, "scans", "accept"} - {"csrf", "reason"}:
                data = {key: values[0] for key, values in form.items()} | {name: junk}
                reply = await console.visitor.request("POST", console.home + path, data=data)
                assert reply.status in (303, 400, 404, 409), (path, do, name)
        query = dict.fromkeys(["q", "teamId", "page", "places", "category", "done"], junk)
        assert (await console.visitor.request("GET", console.home + path, params=query)).status in (200, 400)


async def test_reopening_a_contest_whose_qr_texts_are_public_takes_a_tick(console, contest, clock):
    await contest.team("Foxes", "S")
    assert "Reopen it" not in await console.text("/settings")
    clock.advance(6 * HOUR)
    await console.submit("/settings", "save", name="Renamed")
    refused = await console.submit("/settings", "save", 400, openTo="2026-05-08T12:00")
    assert "anyone can scan them from home" in refused
    await console.submit("/settings", "save", openTo="2026-05-08T12:00", reopen="on")
    assert (await contest.results())["contest"]["isOpenForParticipation"]


async def test_a_contest_that_has_closed_is_not_ready_to_race(console, clock):
    assert "Ready to race" in await console.text()
    clock.advance(5 * 3600)
    overview = await console.text()
    assert "The contest has closed It closed on 7 May 2026 at 17:00." in overview
    assert "eady to race" not in overview
