import pytest

from tests.support.browser import PHONE, assert_usable
from tests.support.clock import at
from tests.support.console import Console, forms_of, text_of
from tests.support.guests import code_of
from tests.support.site import Visitor

TERMS = "I race at my own risk.\n<b>I carry a whistle.</b>"


async def send(visitor, contest, expect=303, page=None, **fields):
    """Fills in the entry form as the page has it, and returns the reply's text."""
    path = f"/contests/{contest.id}/enter"
    form = next(each for each in forms_of(page or await visitor.get(path)) if "teamName" in each)
    data = {name: values[0] for name, values in form.items()} | fields
    return await visitor.post(path, data=data, expect=expect)


async def teams(contest):
    return await contest.organiser.get(f"{contest.path}/teams")


async def test_by_default_it_asks_only_for_names(site, contest):
    page = await Visitor(site).get(f"/contests/{contest.id}/enter")
    assert forms_of(page)[0].keys() == {"csrf", "contestClassId", "teamName", "name", "teamMembers"}


async def test_an_entrant_who_lists_only_her_mates_is_in_the_team(site, contest):
    await send(Visitor(site), contest, teamName="Foxes", name="Mari", teamMembers="Jüri, Kati")
    assert (await teams(contest))[0]["memberNames"] == "Mari; Jüri; Kati"


async def test_after_the_deadline_only_organisers_enter_teams(site, contest, clock):
    await contest.settings(entriesClose=at(60))
    visitor = Visitor(site)
    page = await visitor.get(f"/contests/{contest.id}/enter")
    assert "Entries close on 7 May 2026 09:01" in text_of(page)
    assert "Open for entries" in await visitor.get("/race")
    clock.advance(60)
    assert "deadline for entries has passed" in await send(visitor, contest, 403, page, teamName="Foxes", name="Mari")
    assert "Open for entries" not in await visitor.get("/race")
    entry = {"teamName": "Foxes", "teamMembers": "Mari", "contestClassId": contest.class_id}
    await (await site.user()).post(f"{contest.public}/teams", entry, expect=403)
    assert (await visitor.submit(f"/race/join/{await code_of(contest)}", {"name": "Mari"})).status == 303


async def test_the_size_of_a_team_binds_both_forms_and_the_api(site, contest):
    await contest.rules(teamSize={"least": 2, "most": 3})
    visitor = Visitor(site)
    assert "A team has 2 to 3 people" in await visitor.get(f"/contests/{contest.id}/enter")
    assert "at least 2 people" in await send(visitor, contest, 400, teamName="Foxes", name="Mari")
    await contest.settings(entryAsks=["club"])
    assert "at least 2 people" in await send(visitor, contest, 400, teamName="Foxes", **{"people.new0.name": "Mari"})
    entry = {"teamName": "Foxes", "teamMembers": "A, B, C, D", "contestClassId": contest.class_id}
    await (await site.user()).post(f"{contest.public}/teams", entry, expect=400)
    assert await teams(contest) == []


async def test_the_terms_that_were_shown_are_agreed_to(site, contest):
    await contest.settings(entryTerms="The first wording")
    visitor, entry = Visitor(site), {"teamName": "Foxes", "name": "Mari"}
    old_page = await visitor.get(f"/contests/{contest.id}/enter")
    assert "You must agree" in await send(visitor, contest, 400, **entry)
    await contest.settings(entryTerms=TERMS)
    again = await send(visitor, contest, 400, old_page, **entry, agreesToTerms="on")
    assert "terms have changed" in again
    assert "&lt;b&gt;I carry" in again
    assert "agreesToTerms" not in forms_of(again)[0]
    await send(visitor, contest, page=again, agreesToTerms="on")
    await contest.settings(entryTerms="The third wording")
    [team] = await teams(contest)
    assert team["termsAgreedAt"] == at(0)
    assert "I carry a whistle" in await (await Console.of(contest)).text(f"/teams/{team['id']}")


async def test_a_client_reads_the_terms_and_agrees(site, contest):
    await contest.settings(entryTerms=TERMS, entryAsks=["born"])
    form = await site.nobody.get(f"{contest.public}/entry-form")
    assert form == {"entriesClose": None, "entryAsks": ["born"], "entryTerms": TERMS}
    person, entry = await site.user(), {"teamName": "Foxes", "contestClassId": contest.class_id}
    await person.post(f"{contest.public}/teams", entry | {"agreesToTerms": True}, expect=400)
    entry |= {"people": [{"name": "Mari Mets", "born": "1984"}]}
    await person.post(f"{contest.public}/teams", entry, expect=400)
    item = await person.post(f"{contest.public}/teams", entry | {"agreesToTerms": True}, expect=201)
    assert (await teams(contest))[0]["people"][0]["userTeamIds"] == [item["id"]]


async def test_a_second_entry_is_pointed_out_and_made_only_on_purpose(site, contest):
    entry = {"teamName": "Foxes", "name": "Mari", "teamMembers": "Jüri Järv"}
    await send(Visitor(site), contest, **entry)
    new_phone = Visitor(site)
    for same in ({"teamName": " foxes ", "teamMembers": ""}, {"teamName": "Rebased"}):
        page = await send(new_phone, contest, 409, **entry | same)
        assert "has been entered already" in page
    assert len(await teams(contest)) == 1
    await send(new_phone, contest, page=page)
    console = await Console.of(contest)
    assert "Entered twice? See no. 2." in await console.text("/teams")
    assert "may have been entered twice: 1, 2" in await console.text()


async def test_the_form_confirms_no_guess_at_a_hidden_name(site, contest):
    await contest.settings(showNames=False)
    for team, name, status in [("Mari Kask", "Mari Kask", 303)] * 2 + [("Owls", "Ott", 303), ("Owls", "Liis", 409)]:
        await send(Visitor(site), contest, status, teamName=team, name=name)


async def test_a_reply_that_was_lost_is_not_a_second_entry(site, contest):
    visitor = Visitor(site)
    page = await visitor.get(f"/contests/{contest.id}/enter")
    cookies = dict(visitor.cookies)
    for _ in range(2):
        visitor.cookies = dict(cookies)
        await send(visitor, contest, page=page, teamName="Foxes", name="Mari")
    assert len(await teams(contest)) == 1


async def test_the_slip_of_a_team_that_is_only_a_name_offers_nobody(site, contest):
    entry = {"name": "Karud", "memberNames": "Karud", "contestClassId": contest.class_id}
    code = (await contest.organiser.post(f"{contest.path}/teams", entry))["joinCode"]
    assert "Who are you?" not in await Visitor(site).get(f"/race/join/{code}")


async def test_a_slip_says_that_its_contest_is_not_public_yet(site, contest):
    code = await code_of(contest)
    await contest.edit(visibleFrom=at(60))
    assert "The code is right" in await Visitor(site).get(f"/race/join/{code}", expect=404)


@pytest.mark.slow
async def test_a_team_enters_is_joined_with_one_tap_and_corrects_itself(browser, contest):
    await contest.settings(entryAsks=["sex", "born", "phone"], entryTerms=TERMS)
    mari = await browser.open(f"/contests/{contest.id}/enter", PHONE)
    await mari.get_by_label("Team name").fill("Foxes")
    for number, (name, sex, birth) in enumerate([("Mari Kask", "Female", "9.3.1984"), ("Jüri Jarv", "Male", "70")], 1):
        if number > 1:
            await mari.get_by_text("Add a person").first.click()
        person = mari.get_by_role("group", name=f"Person {number}")
        await person.get_by_label("Name").fill(name)
        await person.get_by_label("Sex").select_option(label=sex)
        await person.get_by_label("Born").fill(birth)
    await mari.get_by_label("agrees to these terms").check()
    await mari.get_by_role("button", name="Enter the team").click()
    await mari.get_by_text("Must be a year or a date").wait_for()
    await assert_usable(mari)
    browser.forgive_so_far("400")
    await mari.locator("[aria-invalid]").fill("1970")
    await mari.get_by_role("button", name="Enter the team").click()
    await mari.get_by_role("link", name="Correct the team's people").click()

    juri = await browser.open(f"/race/join/{(await teams(contest))[0]['joinCode']}", PHONE)
    await assert_usable(juri)
    assert await juri.locator(".pick button").all_inner_texts() == ["Mari Kask\nAlready in", "Jüri Jarv"]
    await juri.get_by_role("button", name="Jüri Jarv").click()
    await juri.get_by_text("Jüri Jarv (you)").wait_for()
    store = "import(new URL('store.js', document.querySelector('script[src*=participant]').src))"
    stored = await juri.evaluate(store + ".then(({teams}) => teams.all())")
    assert stored[0]["teamName"] == "Foxes"
    assert "1984" not in str(stored[0].get("people"))

    await mari.get_by_role("group", name="Person 2").get_by_label("Name").fill("Jüri Järv")
    await mari.get_by_role("button", name="Save").click()
    await mari.get_by_text("Saved.").wait_for()
    await assert_usable(mari)
    [team] = await teams(contest)
    assert [(each["name"], each["born"], len(each["userTeamIds"])) for each in team["people"]] == [
        ("Mari Kask", "1984-03-09", 1),
        ("Jüri Järv", "1970", 1),
    ]
    assert [each["name"] for each in team["categories"]] == ["XV", "XO"]
