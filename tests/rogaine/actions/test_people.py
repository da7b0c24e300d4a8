import pytest

from tests.support.clock import at
from tests.support.contest import ORGANISER, Team
from tests.support.guests import GUEST, guest_team, join_as_guest
from tests.support.people import names_of, people_of, set_people
from tests.support.tour import MARI

PRIVATE = [MARI[name] for name in ("born", "federationId", "phone", "email", "emergencyContact")]


@pytest.fixture
async def team(contest):
    """Entered by the organiser, so it has no phone yet."""
    entry = {"name": "Foxes", "memberNames": "Mari Kask,Jüri Järv", "contestClassId": contest.class_id}
    return Team(contest, None, (await contest.organiser.post(f"{contest.path}/teams", entry))["id"], "")


async def joined(team, name, **body):
    return await guest_team(team.contest, code=(await team.details())["joinCode"], name=name, **body)


def own_path(phone):
    return f"/api/v1/userteams/{phone.user_team_id}/people"


async def give(team, **cards):
    listed = [{"number": number, "name": name} for name, number in cards.items()]
    return await team.contest.organiser.put(f"{team.path}/si-cards", {"siCards": listed})


async def read(team, card, *punches, finish=None):
    body = {"card": card, "start": at(0), "punches": [{"code": code, "dt": at(dt)} for code, dt in punches]}
    await team.contest.organiser.post(f"{team.contest.path}/readouts", body | {"finish": finish and at(finish)})


async def test_people_are_replaced_and_keep_their_ids(team):
    mari, juri = await people_of(team)
    assert (await team.details())["memberNames"] == "Mari Kask,Jüri Järv"
    reply = await set_people(team, {"name": " Liis ", "born": 2001, "sex": "f"}, MARI | {"id": mari["id"]})
    assert reply["memberNames"] == "Liis; Mari Kask"
    assert reply["people"][1] == mari | MARI
    assert reply["people"][0] == juri | {"id": reply["people"][0]["id"], "name": "Liis", "born": "2001", "sex": "W"}
    assert reply["people"][0]["id"] != juri["id"]
    assert await set_people(team, *reply["people"]) == reply == await team.details()


@pytest.mark.parametrize(
    ("wrong", "says"),
    [
        ({"born": "31.2.1984"}, "people.0.born: Must be a year or a date"),
        ({"born": "2027"}, "people.0.born: Must not be in the future"),
        ({"phone": "ask Jüri"}, "people.0.phone: Must be a phone number"),
        ({"email": "mari.example.org"}, "people.0.email: Must be an email"),
        ({"sex": "unsaid"}, "people.0.sex: Must be M or W"),
        ({"name": "Mari; Jüri"}, "people.0.name: Must be one person's name"),
        ({"id": "01a2d753-cd97-7516-b211-d535d300dc82"}, "people.0.id: Must be a person of this team"),
    ],
)
async def test_a_wrong_detail_is_named_but_not_repeated(team, wrong, says):
    before = await team.details()
    message = (await set_people(team, MARI | wrong, expect=400))["message"]
    assert says in message
    assert next(iter(wrong.values())) not in message
    assert await team.details() == before


async def test_no_person_is_taken_from_another_team_or_listed_twice(contest, team):
    [theirs, _], [own, _] = await people_of(await contest.team("Owls")), await people_of(team)
    for people in ([theirs], [own, own], [], ["Mari"] * 51, ["M" * 250] * 9):
        await set_people(team, *people, expect=400)


async def test_member_names_come_back_as_sent_and_those_who_stay_keep_their_details(team):
    [mari, _] = (await set_people(team, MARI, {"name": "Jüri", "born": "1970"}))["people"]
    reply = await team.edit(memberNames="Kati,  mari kask")
    assert reply["memberNames"] == "Kati,  mari kask"
    assert reply["people"][1] == mari | {"name": "mari kask"}
    assert (reply["people"][0]["name"], reply["people"][0]["born"]) == ("Kati", None)


async def test_a_large_team_can_be_sent_back_but_no_other_long_text(team):
    reply = await set_people(team, *(f"Pupil number {number} of class 7b" for number in range(20)))
    assert len(reply["memberNames"]) > 255
    assert (await team.edit(name="7b"))["people"] == reply["people"]
    body = reply | {"memberNames": reply["memberNames"] + "; Teacher"}
    assert "at most 255" in (await team.contest.organiser.put(team.path, body, expect=400))["message"]


async def test_the_trail_says_what_changed_but_holds_nothing_private(organiser, contest, team):
    await set_people(team, MARI)
    await team.edit(note="Has asthma", paid=True)
    trail = await organiser.get(f"{contest.path}/audit")
    [changed] = [each for each in trail["items"] if each["what"] == "team.people"]
    assert changed["after"]["memberNames"] == "Mari Kask"
    assert "phone" in changed["after"]["details"]
    assert not [each for each in (*PRIVATE, "asthma") if each in str(trail)]


async def test_the_note_and_the_tick_stay_unless_they_are_sent(organiser, team):
    body = {name: (await team.edit(note="Pays later", paid=True))[name] for name in ("memberNames", "contestClassId")}
    kept = await organiser.put(team.path, body | {"name": "Hares"})
    assert (kept["note"], kept["paid"]) == ("Pays later", True)
    assert "Pays later" not in str(await (await joined(team, "Mari")).activation())
    cleared = await team.edit(note=None, paid=False)
    assert (cleared["note"], cleared["paid"]) == (None, False)


async def test_a_team_corrects_its_people_until_it_starts(organiser, contest, team, clock):
    phone = await joined(team, "Mari")
    mari, juri = (await phone.activation())["people"]
    await contest.settings(entriesClose=at(-1))
    await team.edit(startDT=at(60))
    reply = await phone.person.put(own_path(phone), {"people": [mari | MARI, juri]})
    assert (reply["people"][0]["phone"], reply["canChangePeople"]) == (MARI["phone"], True)
    assert (await organiser.get(f"{contest.path}/audit"))["items"][0]["what"] == "team.ownPeople"
    clock.advance(60)
    assert "has started" in (await phone.person.put(own_path(phone), {"people": [mari]}, expect=403))["message"]
    assert not (await phone.activation())["canChangePeople"]


async def test_a_team_cannot_fill_the_trail(team):
    phone = await joined(team, "Mari")
    for count in range(51):
        await phone.person.put(
            own_path(phone), {"people": [{"name": f"No {count}"}]}, expect=409 if count == 50 else 200
        )


async def test_a_team_keeps_to_its_size_but_can_correct_one_that_does_not(contest, team):
    phone = await joined(team, "Mari")
    await contest.rules(teamSize={"least": 3, "most": 4})
    for count, status in [(2, 200), (1, 400), (5, 400), (4, 200)]:
        await phone.person.put(own_path(phone), {"people": [{"name": f"No {n}"} for n in range(count)]}, expect=status)
    await set_people(team, "Alone")


async def test_one_who_is_shut_out_or_comes_after_the_finish_gets_no_detail(organiser, team):
    await set_people(team, MARI)
    stranger = await joined(team, "Kati")
    await organiser.post(f"{ORGANISER}/user-teams/{stranger.user_team_id}/revoke")
    await stranger.person.put(own_path(stranger), {"people": [{"name": "Kati"}]}, expect=403)
    await team.edit(startDT=at(-60), finishDT=at(0))
    finder = await joined(team, "Finder")
    assert not [each for each in PRIVATE if each in str(await finder.activation())]
    assert await names_of(team) == ["Mari Kask"]


async def test_a_slip_that_is_found_afterwards_gives_no_detail_under_any_name(contest, team, clock):
    await set_people(team, MARI)
    mari = await joined(team, "Mari")
    clock.advance(6 * 3600)
    assert MARI["phone"] not in str([await (await joined(team, name)).activation() for name in ("Mari", "Finder")])
    await contest.edit(openTo=at(7 * 3600))
    await team.edit(startDT=at(0), finishDT=at(60))
    assert MARI["phone"] not in str(await (await joined(team, "Mari")).activation())
    assert MARI["phone"] in str(await mari.activation())


async def test_a_corrected_spelling_keeps_its_card_but_passes_on_no_detail(team):
    mari, juri = (await give(team, Mari=8100001))["people"]
    assert (await team.edit(memberNames="Marii Kask; Jüri Järv"))["people"] == [mari | {"name": "Marii Kask"}, juri]
    await set_people(team, MARI)
    assert (await team.edit(memberNames="Marie Kask"))["people"][0]["phone"] is None


async def test_the_phone_of_someone_who_was_replaced_is_not_waited_for(contest, team):
    await contest.rules(everyMember={})
    mari, _ = await joined(team, "Mari"), await joined(team, "Jüri")
    await team.edit(memberNames="Mari Kask; Dace")
    for phone in await joined(team, "Dace"), mari:
        await phone.run("31")
    assert (await team.totals())[0] == 10


async def test_an_erased_person_is_nobodys_emergency_contact(organiser, contest, team):
    [mari], other = (await set_people(team, MARI))["people"], await contest.team("Owls")
    contacts = ["Mari Kask (sister)", "Ema 5550 1234", MARI["emergencyContact"], "Aino Kask, 5550 0000"]
    await set_people(other, *({"name": f"No {n}", "emergencyContact": each} for n, each in enumerate(contacts)))
    await organiser.post(f"{ORGANISER}/people/{mari['id']}/erase")
    assert [each["emergencyContact"] for each in await people_of(other)] == [None, None, *contacts[2:]]


async def test_a_name_that_is_only_added_to_stays_hidden(contest, team):
    await contest.settings(showNames=False)
    await team.edit(name="Kase pere", startDT=at(0))
    for name, shown in [("Kase pere", "#1"), ("Kase pere 7a", "#1"), ("Pere 7a", "Pere 7a")]:
        await team.edit(name=name, memberNames="Ott")
        assert (await contest.results())["teams"][0]["name"] == shown


async def test_a_mate_who_joins_is_on_the_board_once(contest, team):
    mari = await joined(team, "mari")
    await mari.scan("S")
    spectator = await contest.spectator()
    await spectator.frame()
    kati = await joined(team, "Kati")
    assert (await spectator.news())["data"]["teams"][0]["memberNames"] == "Mari Kask; Jüri Järv; Kati"
    assert (await joined(team, "KATI")).user_team_id == kati.user_team_id
    assert (await joined(team, "Mari Kask")).user_team_id == mari.user_team_id
    juri = await mari.mate()
    phones = [[each.user_team_id] for each in (mari, juri, kati)]
    assert [each["userTeamIds"] for each in await people_of(team)] == phones


async def test_a_name_that_fits_two_adds_nobody_and_a_pick_settles_it(team):
    _, tamm = (await set_people(team, "Mari Kask", "Mari Tamm"))["people"]
    await joined(team, "Mari")
    picked = await joined(team, "Mari", personId=tamm["id"])
    assert await names_of(team) == ["Mari Kask", "Mari Tamm"]
    assert [each["userTeamIds"] for each in await people_of(team)] == [[], [picked.user_team_id]]


async def test_an_account_with_no_name_is_not_listed_by_its_email(contest, team):
    nameless = await contest.site.user()
    await contest.site.db.write(lambda tx: tx.run("UPDATE users SET first_name = '', last_name = ''"))
    await (await joined(team, "Mari")).mate(nameless)
    assert await names_of(team) == ["Mari Kask", "Jüri Järv"]


async def test_a_full_team_takes_the_phone_but_not_the_name(contest, team):
    await contest.rules(teamSize={"most": 2})
    assert (await (await joined(team, "Coach")).scan("S"))["statusOk"]
    assert await names_of(team) == ["Mari Kask", "Jüri Järv"]


async def test_a_stranger_who_is_shut_out_leaves_the_board_until_let_back_in(organiser, team):
    stranger, mari = await joined(team, "Rude word"), await joined(team, "Mari")
    for phone in stranger, mari:
        await organiser.post(f"{ORGANISER}/user-teams/{phone.user_team_id}/revoke")
    assert await names_of(team) == ["Mari Kask", "Jüri Järv"]
    await organiser.post(f"{ORGANISER}/user-teams/{stranger.user_team_id}/reinstate")
    assert await names_of(team) == ["Mari Kask", "Jüri Järv", "Rude word"]
    person_id = (await people_of(team))[0]["id"]
    assert (await joined(team, "Mari Kask", personId=person_id)).user_team_id != mari.user_team_id


async def test_a_guest_who_lists_only_her_mates_is_added_to_her_first_team(contest):
    entry = {"contestId": contest.id, "contestClassId": contest.class_id, "teamName": "Foxes", "name": "Mari"}
    team = await guest_team(contest, **entry, teamMembers="Jüri, Kati")
    assert await names_of(team) == ["Mari", "Jüri", "Kati"]
    assert (await people_of(team))[0]["userTeamIds"] == [team.user_team_id]
    second = await team.person.post(f"{contest.public}/teams", entry | {"teamName": "Owls", "teamMembers": "Liis"})
    assert second["memberNames"] == "Liis"
    listed = await guest_team(contest, **entry | {"teamName": "Hares", "teamMembers": "Ants,Mari Kask"})
    assert (await listed.details())["memberNames"] == "Ants,Mari Kask"
    for name, members, expected in [("FOXES!", "Ott", True), ("Elks", "Kati; Jüri", True)]:
        reply = await contest.site.nobody.post(GUEST, entry | {"teamName": name, "teamMembers": members})
        assert reply["enteredBefore"] is expected
    assert not (await contest.site.nobody.post(GUEST, entry | {"teamName": "Alone"}))["enteredBefore"]


async def test_a_card_follows_its_holder(team):
    mari, juri = (await give(team, Mari=8100001, Nobody=8100002))["people"]
    assert (mari["siCards"], juri["siCards"]) == ([8100001], [])
    for people, name in [([mari | {"name": "Maria Kask"}], "Maria Kask"), (["Maria Kask"], "Maria Kask")]:
        reply = await set_people(team, *people)
        assert (reply["siCards"][0]["name"], reply["people"][0]["siCards"]) == (name, [8100001])
    reply = await set_people(team, "Nobody")
    assert [each["name"] for each in reply["siCards"]] == [None, "Nobody"]
    assert reply["people"][0]["siCards"] == [8100002]


async def test_every_member_goes_by_people_whatever_each_punches_with(organiser, contest, team):
    await contest.rules(everyMember={})
    await give(team, Mari=8100001, Jüri=8100002)
    mari, _ = await joined(team, "Mari"), await joined(team, "Jüri")
    await mari.run("31", "53", finish=1000)
    await read(team, 8100002, ("31", 310), ("42", 600), finish=1010)
    await read(team, 8100001, ("42", 610), ("53", 620))
    assert ((await team.details())["finishDT"], (await team.totals())[0]) == (at(1010), 30)
    assert [each["text"] for each in (await team.explanation())["lines"] if each.get("waits")] == [
        "Checkpoint 53: counts only once every member has been there. Missing: Jüri Järv"
    ] * 2
    await give(team)  # They hand their hired cards back.
    await organiser.post(f"{contest.path}/rescore")
    assert (await team.totals())[0] == 30


async def test_naming_a_cards_holder_judges_the_team_again(contest, team):
    await contest.rules(everyMember={})
    await give(team, Mari=8100001, Spare=8100002, Jüri=8100003)
    for card in (8100001, 8100003):
        await read(team, card, ("31", 300))
    assert (await team.totals())[0] == 0
    assert (await give(team, Mari=8100001, Kask=8100002, Jüri=8100003))["score"] == 10


async def test_someone_who_joins_a_team_with_cards_to_watch_is_not_waited_for(contest, team):
    await contest.rules(everyMember={})
    await give(team, Mari=8100001, Jüri=8100002)
    await joined(team, "Grandmother")
    for card in (8100001, 8100002):
        await read(team, card, ("31", 300), finish=900)
    assert (await team.totals())[0] == 10


async def test_saying_whose_a_phone_is_judges_the_team_again(organiser, contest, team):
    await contest.rules(everyMember={})
    mari, spare = await joined(team, "Mari"), await joined(team, "Spare phone")
    await mari.run("31")
    person_id, path = (await people_of(team))[0]["id"], f"{ORGANISER}/user-teams/{spare.user_team_id}/person"
    assert (await organiser.put(path, {"personId": person_id}))["score"] == 10
    assert (await mari.scan("42", 700))["result"]["score"] == 30
    assert (await organiser.put(path, {"personId": None}))["score"] == 0
    await organiser.put(path, {"personId": (await people_of(await contest.team()))[0]["id"]}, expect=400)


async def test_the_public_is_not_told_who_was_missing(contest, team, clock):
    await contest.rules(everyMember={})
    mari, _ = await joined(team, "Mari"), await join_as_guest(contest, (await team.details())["joinCode"], "Jüri")
    await mari.run("31")
    clock.advance(6 * 3600)
    lines = (await contest.site.nobody.get(f"{contest.public}/teams/{team.id}/explanation"))["lines"]
    assert lines[-1]["text"] == "Checkpoint 31: counts only once every member has been there"
