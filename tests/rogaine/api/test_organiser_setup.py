"""An organiser's contests, classes, checkpoints and settings."""

from nutikas_live.accounts import users
from nutikas_live.accounts.passwords import PASSWORDS
from tests.support.clock import at
from tests.support.contest import CLASS, HOUR, ORGANISER, Contest, queued
from tests.support.site import PASSWORD


async def create(organiser, path, body, collection):
    """Checks the status, and that `Location` leads to the same thing."""
    reply = await organiser.request("POST", path, body)
    thing = await reply.json()
    assert (reply.status, reply.headers["Location"]) == (201, f"{ORGANISER}/{collection}/{thing['id']}")
    assert await organiser.get(reply.headers["Location"]) == thing
    return thing, reply.headers["Location"]


async def also_organises(site, organiser, name):
    await site.db.write(users.provision, organiser.email, await site.app[PASSWORDS].hash(PASSWORD), name, False)
    await organiser.sign_in()


async def test_organisations_are_ones_own_by_name(site, organiser):
    await site.organiser("Bog Club")
    await also_organises(site, organiser, "Alder Club")
    listed = await organiser.get(f"{ORGANISER}/organisations")
    assert [each["organisationName"] for each in listed] == ["Alder Club", "Forest Club"]
    assert listed[0].keys() == {"id", "organisationName"}


async def test_a_contest_is_created_replaced_and_deleted(organiser, contest):
    bonus = {"bonusTimeStart": at(0), "bonusTimeEnd": at(60), "bonusPerMarking": 3}
    created, path = await create(organiser, f"{ORGANISER}/contests", contest.fields | bonus, "contests")
    assert created == {**contest.fields, **bonus, "id": created["id"], "organisationName": "Forest Club"}
    replaced = await organiser.put(path, contest.fields | {"name": "Autumn"}, expect=200)
    assert replaced == created | {"name": "Autumn", "bonusTimeStart": None, "bonusTimeEnd": None, "bonusPerMarking": 0}
    assert await organiser.delete(path, expect=204) == ""
    await organiser.get(path, expect=404)


async def test_contests_are_ones_own_latest_close_first(site, organiser, contest):
    await Contest.create(await site.organiser("Bog Club"), {})
    late = await Contest.create(organiser, {}, visibleFrom=at(HOUR), openFrom=at(-9 * HOUR), openTo=at(9 * HOUR))
    early = await Contest.create(await site.organiser("Forest Club"), {}, openTo=at(0))
    assert [each["id"] for each in await organiser.get(f"{ORGANISER}/contests")] == [late.id, contest.id, early.id]


async def test_a_contest_goes_only_to_ones_own_organisation(site, organiser, contest):
    other = await site.organiser("Bog Club")
    moved = contest.fields | {"organisationId": (await other.get(f"{ORGANISER}/organisations"))[0]["id"]}
    before = site.dump()
    await organiser.post(f"{ORGANISER}/contests", moved, expect=400)
    await organiser.put(contest.path, moved, expect=400)
    assert site.dump() == before
    await also_organises(site, organiser, "Bog Club")
    await organiser.put(contest.path, moved)
    assert (await other.get(contest.path))["organisationName"] == "Bog Club"


async def test_a_class_is_created_replaced_and_deleted(organiser, contest):
    other = await Contest.create(organiser, {})
    created, path = await create(organiser, f"{contest.path}/contest-classes", CLASS, "contest-classes")
    assert created == {**CLASS, "id": created["id"], "contestId": contest.id}
    replaced = await organiser.put(path, {"name": "Short", "duration": 60, "contestId": other.id}, expect=200)
    defaults = {"orderNr": 0, "maxDuration": None, "overDurationUnit": 0, "overDurationPenalty": 0}
    assert replaced == created | {"name": "Short", "duration": 60} | defaults
    await organiser.delete(path, expect=204)
    await organiser.get(path, expect=404)


async def test_classes_go_by_order_then_name(organiser, contest):
    for name, order in ("A", 2), ("Easy", 1), ("Z", 0):
        await contest.add_class(name=name, orderNr=order)
    listed = await organiser.get(f"{contest.path}/contest-classes")
    assert [each["name"] for each in listed] == ["Z", "Easy", "Open", "A"]


async def test_a_penalty_needs_a_unit(organiser, contest):
    refusal = await organiser.post(f"{contest.path}/contest-classes", CLASS | {"overDurationUnit": 0}, expect=400)
    assert refusal["error"].startswith("overDurationUnit: ")
    free = await contest.add_class(overDurationUnit=0, overDurationPenalty=0)
    team = await contest.team("Foxes", "S", "31", class_id=free)
    assert (await team.scan("F", HOUR + 900))["result"]["finalScore"] == 10


async def test_a_checkpoint_is_created_replaced_and_deleted(organiser, contest):
    body = {"cpid": "ÕUN", "cpCode": "7", "checkPointType": 1, "score": 10, "lat": "59.4370", "lon": "24.7536"}
    created, path = await create(organiser, f"{contest.path}/check-points", body, "check-points")
    assert created == {**body, "id": created["id"], "contestId": contest.id, "atBase": False}
    replaced = await organiser.put(path, {"cpid": "ÕUN", "cpCode": "8", "checkPointType": 4, "lat": ""}, expect=200)
    assert replaced == created | {"cpCode": "8", "checkPointType": 4, "score": 0, "lat": None, "lon": None}
    await organiser.delete(path, expect=204)
    await organiser.get(path, expect=404)


async def test_checkpoints_go_start_finish_regular_no_score_then_by_code_and_text(organiser, contest):
    await contest.add_checkpoint("31", cpid="A")
    await contest.add_checkpoint("10", checkPointType=4)
    listed = await organiser.get(f"{contest.path}/check-points")
    assert [each["cpid"] for each in listed] == ["QR-S", "QR-F", "A", "QR-31", "QR-42", "QR-53", "QR-10", "QR-W"]


async def test_a_qr_text_is_unique_within_its_contest(organiser, contest):
    body = {"cpid": "QR-31", "cpCode": "1"}
    posted = await organiser.post(f"{contest.path}/check-points", body, expect=400)
    put = await organiser.put(f"{ORGANISER}/check-points/{contest.checkpoints['42']['id']}", body, expect=400)
    assert posted["error"] == put["error"] == "CPID 'QR-31' is already used in this contest."
    await organiser.post(f"{(await Contest.create(organiser, {})).path}/check-points", body, expect=201)


async def test_a_checkpoint_is_checked(organiser, contest):
    wrong = [("cpid", "x" * 129), ("cpCode", ""), ("checkPointType", 5), ("lat", "91"), ("lon", "1." + "0" * 19)]
    for field, value in wrong:
        body = {"cpid": "new", "cpCode": "1", field: value}
        assert (await organiser.post(f"{contest.path}/check-points", body, expect=400))["error"].startswith(field)


async def test_deleting_names_the_dependants_and_works_once_they_are_gone(site, organiser, contest):
    team = await contest.team("Foxes", "S", "F")
    await contest.edit(openTo=at(0))
    await team.batch(queued("31", 5), queued("S", 0), queued("nowhere", 5))
    before = site.dump()
    for path, named in [
        (contest.path, "classes: 1, checkpoints: 6, teams: 1"),
        (f"{ORGANISER}/contest-classes/{contest.class_id}", "teams: 1"),
        (f"{ORGANISER}/check-points/{contest.checkpoints['S']['id']}", "markings: 1"),
        (f"{ORGANISER}/check-points/{contest.checkpoints['31']['id']}", "held scans: 1"),
        (team.path, "markings: 2"),
        (f"{ORGANISER}/user-teams/{team.user_team_id}", "markings: 2"),
    ]:
        assert named in (await organiser.delete(path, expect=409))["error"]
    assert site.dump() == before
    for path in [
        *(f"{ORGANISER}/markings/{each['id']}" for each in await contest.markings()),
        team.path,
        *(f"{ORGANISER}/check-points/{each['id']}" for each in contest.checkpoints.values()),
        f"{ORGANISER}/contest-classes/{contest.class_id}",
        contest.path,
    ]:
        await organiser.delete(path, expect=204)
    assert not [line for line in site.dump() if contest.id in line or team.id in line]


async def test_settings_change_only_where_sent_and_outlast_a_replaced_contest(organiser, contest):
    expected = {"timeZone": "UTC", "freezeAt": None, "revealAt": None, "selfRegistration": True, "serverClock": False}
    expected |= {"publicEntries": False}
    expected |= {"gpsPunching": False, "gpsRadius": 25, "trackingDelay": None}
    expected |= {"entriesClose": None, "entryAsks": [], "entryTerms": None, "unlisted": False, "showNames": True}
    expected |= {"ages": {"on": "raceDay", "juniorUnder": 23, "veteran": 40, "superVeteran": 55, "ultraVeteran": 65}}
    assert await organiser.get(f"{contest.path}/settings") == expected
    for change in [
        {"timeZone": "Europe/Tallinn", "freezeAt": at(HOUR)},
        {"revealAt": at(9 * HOUR), "selfRegistration": False},
        {"serverClock": True, "freezeAt": None},
        {"entriesClose": at(HOUR), "entryAsks": ["phone", "born"], "entryTerms": "At your own risk."},
        {"unlisted": True, "showNames": False, "entriesClose": None},
        {},
    ]:
        expected |= change
        assert await contest.settings(**change) == expected
    await contest.edit(name="Autumn")
    assert await organiser.get(f"{contest.path}/settings") == expected
    await organiser.patch(f"{contest.path}/settings", {"timeZone": "../etc"}, expect=400)
