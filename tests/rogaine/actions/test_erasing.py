import sqlite3

import pytest

from nutikas_live.rogaine.actions import erasing, erasure_plans
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.server.backups import BACKUPS
from tests.support import gps
from tests.support.contest import HOUR, ORGANISER, Contest, queued
from tests.support.erasing import change_people, entered, erase, find, left_in, left_in_files, trail
from tests.support.files import upload
from tests.support.guests import join_as_guest
from tests.support.lobby import Lobby
from tests.support.recovery import fail_writes, wait_for_backups
from tests.support.sportident import JURI, MARI, read

HERE = {"lat": "59.4011", "lon": "24.7001"}


async def names(team):
    details = await team.details()
    return details["name"], details["memberNames"]


async def test_the_search_covers_own_contests_and_the_trash(site, organiser, contest, console):
    team = await entered(contest, "Foxes", "Łucja Mägi", "Jüri Järv")
    other = await Contest.create(organiser)
    await entered(other, "Owls", "MAGI, Lucja", "Kati")
    await entered(await Contest.create(await site.organiser("Bog Club")), "Hares", "Lucja Magi")
    await console.submit("/settings", "delete", typedName="Spring Rogaine")
    found = await find(organiser, "magi luc")
    assert [(each["name"], each["contestId"], each["inTrash"]) for each in found] == [
        ("MAGI, Lucja", other.id, False),
        ("Łucja Mägi", contest.id, True),
    ]
    assert found[1]["teamId"] == team.id
    assert await find(organiser, " ") == []
    await erase(organiser, "Łucja", 1)
    assert left_in_files(site, "Łucja", "MAGI") == ["MAGI"]


async def test_the_search_is_bounded(organiser, contest):
    for _ in range(5):
        await entered(contest, "Foxes", *(f"M{n}" for n in range(41)))
    assert len(await find(organiser, "m")) == 200


async def test_others_keep_their_names(organiser, contest):
    team = await entered(contest, "Kask family", "Mari Kask", "Jüri Kask")
    other = await entered(contest, "Mari's team", "Mari Tamm", "Mari Kaskla")
    reason = "Mari and Jüri Kask met Mari Tamm, Mari Kaskla and Marika at QR-MARI"
    for each in team, other:
        await organiser.post(f"{each.path}/adjustments", {"points": 1, "reason": reason})
    await erase(organiser, "Mari Kask")
    assert await names(team) == ("Kask family", "Erased; Jüri Kask")
    assert await names(other) == ("Mari's team", "Mari Tamm; Mari Kaskla")
    reasons = [each["after"]["reason"] for each in await trail(contest) if each["what"] == "adjustment.create"]
    assert reasons == [reason, "Erased" + reason.removeprefix("Mari")]


async def test_of_namesakes_only_the_chosen_one_goes(organiser, contest):
    team, other = await entered(contest, "Foxes", "Mari Kask", "Mari Kask"), await entered(contest, "Owls", "Mari Kask")
    await organiser.put(f"{other.path}/status", {"status": "retired", "reason": "Mari Kask is ill"})
    await organiser.post(f"{ORGANISER}/people/{(await team.details())['people'][1]['id']}/erase")
    assert await names(team) == ("Foxes", "Mari Kask; Erased")
    assert (await other.details())["statusReason"] == "Mari Kask is ill"
    assert {each["after"]["memberNames"] for each in await trail(contest) if each["what"] == "team.create"} == {
        "Mari Kask; Erased",
        "Mari Kask",
    }


async def test_erasing_twice_changes_nothing(site, organiser, contest):
    await entered(contest, "Foxes", "Mari Kask", "Jüri Järv")
    await change_people(await entered(contest, "Owls", "Kati Kuusk", "Mari Kask"), {})
    found = await find(organiser, "Mari", former="true")
    assert [each["former"] for each in found] == [False, True]
    dumps = []
    for _ in range(2):
        for each in found:
            await organiser.post(f"{ORGANISER}/people/{each['id']}/erase")
        dumps.append(site.dump())
    assert dumps[0] == dumps[1]
    stranger = await site.organiser("Bog Club")
    for each in found:
        await stranger.post(f"{ORGANISER}/people/{each['id']}/erase", expect=404)


async def test_two_erased_people_each_keep_their_card_and_phone(organiser, contest):
    await contest.rules(everyMember={})
    team = await entered(contest, "Foxes", "Mari Kask", "Jüri Järv")
    cards = {"siCards": [{"number": JURI, "name": "Jüri"}, {"number": MARI, "name": "Mari"}]}
    await organiser.put(f"{team.path}/si-cards", cards)
    phone = await join_as_guest(contest, team.code, "Jüri")
    await read(contest, MARI, ("31", 100), ("42", 200), ("53", 300))
    await read(contest, JURI, ("31", 101))
    await phone.scan("42", 201)

    async def state():
        details = await team.details()
        return details["score"], [(each["siCards"], each["userTeamIds"]) for each in details["people"]]

    before = await state()
    assert before == (30, [([MARI], []), ([JURI], [phone.user_team_id])])
    await erase(organiser, "Mari")
    await erase(organiser, "Jüri")
    await team.edit(name="Vixens")
    assert (await organiser.post(f"{contest.path}/rescore"))["teams"] == []
    assert await state() == before


@pytest.mark.slow
async def test_those_of_whom_only_a_name_is_left_are_found_and_erased(site, organiser, contest):
    team = await entered(contest, "Foxes", "Jüri Järv", "Removed Rebane")
    await change_people(team, {})
    deleted = await entered(contest, "Dropped Duo", "Dropped Dora", "Kati Kuusk")
    await organiser.delete(deleted.path)
    await organiser.put(f"{team.path}/si-cards", {"siCards": [{"number": MARI, "name": "Carded Karl"}]})
    await contest.rules(teamSize={"most": 1})
    await join_as_guest(contest, team.code, "Guesting Gerda")
    await (await Lobby.create(organiser, contest_class_id=contest.class_id)).join("Waiting Valter")
    await entered(contest, "Owls", "Imported Ilse", number=50)
    await upload(contest, "teams", "Number,Team,Members\n50,Owls,Olev Oja\n")
    await organiser.post(f"{contest.path}/teams", {"name": "X", "memberNames": "Y", "contestClassId": contest.class_id})
    for name in "Removed Rebane", "Dropped Dora", "Carded Karl", "Guesting Gerda", "Waiting Valter", "Imported Ilse":
        assert left_in_files(site, name)
        await erase(organiser, name)
        assert left_in_files(site, name) == []
        assert await find(organiser, name, former="true") == []
    assert await find(organiser, "Kuusk") == []
    assert [each["name"] for each in await find(organiser, "Kuusk", former="true")] == ["Kati Kuusk"]
    assert await names(team) == ("Foxes", "Jüri Järv")


async def test_a_spelling_that_was_corrected_in_the_list_of_names_goes_too(site, organiser, contest):
    team = await entered(contest, "Foxes", "Mari Kaskk", "Jüri Järv")
    await team.edit(memberNames="Jüri Järv,  Mari Kaasik")
    await erase(organiser, "Kaasik")
    assert left_in_files(site, "Kaskk", "Kaasik") == []
    assert await names(team) == ("Foxes", "Jüri Järv,  Erased")


async def test_an_account_leaves_the_team_and_can_still_send_its_scans(site, organiser, contest):
    team = await contest.team("Foxes", "S")
    mate = await team.mate()
    await mate.scan("31", **HERE)
    await erase(organiser, "Mari")
    assert left_in([await team.details(), await trail(contest)], team.person.email, mate.person.email) == [
        mate.person.email
    ]
    assert await team.person.get("/api/v1/userteams") == []
    await team.person.sign_in()
    await site.restart()
    assert (await team.batch(queued("42", 0, **HERE)))["scans"][0]["outcome"] == "accepted"
    assert (await team.scan("53", **HERE))["statusOk"]
    assert [each["lat"] for each in await team.markings() if each["lat"]] == [HERE["lat"]]
    await organiser.post(f"{ORGANISER}/user-teams/{team.user_team_id}/revoke")
    assert not (await team.scan("W"))["statusOk"]


async def test_nobody_else_can_scan_in_an_erased_persons_place(site, organiser, contest):
    team = await contest.team("Foxes", "S")
    await erase(organiser, "Mari")
    team.person = await site.user()
    assert not (await team.scan("31"))["statusOk"]


async def test_a_guest_races_on_but_is_no_longer_tracked(site, organiser):
    contest = await gps.park(organiser)
    team = await entered(contest, "Foxes", "Mari Kask", "Jüri Järv")
    phone, mate = [await join_as_guest(contest, team.code, name) for name in ("Mari", "Jüri")]
    trackers = [await gps.Tracker.of(each) for each in (phone, mate)]
    for each in trackers:
        await each.send([(0, 5j)])
    await erase(organiser, "Mari")
    assert (await phone.scan("S"))["statusOk"]
    await site.nobody.post(trackers[0].path, params={"lat": 58.7, "lon": 25.9}, expect=404)
    await phone.person.post(gps.own(phone, "tracker"), expect=403)
    assert [each["userTeamId"] for each in await organiser.get(f"{contest.path}/positions")] == [mate.user_team_id]


async def test_an_erasure_that_was_cut_off_is_done_again(site, organiser, contest):
    await entered(contest, "Foxes", "Mari Kask")
    await organiser.patch(f"{contest.path}/settings", {"serverClock": True}, params={"reason": "For Mari Kask"})
    [found] = await find(organiser, "Kask")
    mend = fail_writes(site, after=2)
    await organiser.post(f"{ORGANISER}/people/{found['id']}/erase", expect=503)
    mend()
    await erase(organiser, "Kask")
    assert left_in_files(site, "Kask") == []


async def test_a_plan_is_not_used_once_the_person_has_changed(site, organiser, contest):
    team = await entered(contest, "Foxes", "Mari Kask")
    actor = Actor(site.db.peek(lambda tx: tx.value("SELECT user_id FROM organisers")))
    plan = await site.db.read(erasure_plans.make, actor, (await find(organiser, "Kask"))[0]["id"])
    await change_people(team, {"name": "Liis Lepp"})
    assert not await site.db.write(erasing._finish, actor, plan)


async def test_the_trail_still_cannot_be_edited(site, organiser, contest):
    await entered(contest, "Foxes", "Mari Kask")
    await erase(organiser, "Kask")
    for sql in "UPDATE audit SET reason = 'x'", "UPDATE audit SET at = 0", "DELETE FROM audit":
        with pytest.raises(sqlite3.IntegrityError):
            await site.db.write(lambda tx, sql=sql: tx.run(sql))


async def test_a_clean_backup_is_taken_at_once(start_site, clock):
    site = await start_site(backups=True)
    contest = await Contest.create(await site.organiser())
    await entered(contest, "Foxes", "Mari Kask")
    await wait_for_backups(site, 60)
    clock.advance(1)
    await erase(contest.organiser, "Kask")
    await wait_for_backups(site)
    *_, older, newest = sorted(site.settings.backup_dir.iterdir())
    assert [left_in(each.read_bytes(), "Kask") for each in (older, newest)] == [["Kask"], []]
    assert site.app[BACKUPS].is_current


async def test_after_the_close_too(organiser, contest, clock):
    team = await contest.team("Mari ja Jüri", "S", "31", "F")
    clock.advance(30 * 24 * HOUR - 1)
    await erase(organiser, "Mari")
    [row] = (await contest.results())["teams"]
    assert (row["name"], row["memberNames"], row["finalScore"]) == ("Erased ja Jüri", "Erased; Jüri", 10)
    assert team.contest.site.db.peek(lambda tx: tx.rows("SELECT * FROM former_senders")) == []
