"""Registering on the pages, changing one's password and deleting one's account."""

import pytest

from nutikas_live.accounts import users
from nutikas_live.accounts.passwords import PASSWORDS
from tests.support.site import IDENTITY, PASSWORD, Person, Visitor

NEWCOMER = {"firstname": "Mari", "lastname": "Mets", "email": "mari@example.org", "password": PASSWORD}
CHANGE = {"currentPassword": PASSWORD, "newPassword": "a better password"}


@pytest.mark.parametrize(("wish", "goes_to"), [("/race/join/A", "/race/join/A"), ("//example.org", "/race")])
async def test_registering_signs_in_and_goes_on_within_the_site(site, wish, goes_to):
    visitor = Visitor(site)
    reply = await visitor.submit("/register", NEWCOMER | {"next": wish})
    assert reply.headers["Location"] == goes_to
    assert "Mari Mets" in await visitor.get("/account")


async def test_a_failed_registration_keeps_all_but_the_password(site):
    reply = await Visitor(site).submit("/register", NEWCOMER | {"email": (await site.user()).email})
    page = await reply.text()
    assert (reply.status, "already exists" in page, 'value="Mets"' in page) == (400, True, True)
    assert PASSWORD not in page


async def test_a_new_password_ends_every_other_login(site):
    person = await site.user()
    here, elsewhere = await person.with_cookie(), await person.with_cookie()
    reply = await here.submit("/account/password", CHANGE)
    assert "has been changed" in await here.get(reply.headers["Location"])
    await elsewhere.get("/account", expect=303)
    await person.get("/api/v1/userteams", expect=401)
    await site.nobody.post(f"{IDENTITY}/login", {"email": person.email, "password": PASSWORD}, expect=400)
    await site.nobody.post(f"{IDENTITY}/login", {"email": person.email, "password": CHANGE["newPassword"]})


async def test_a_wrong_password_changes_and_deletes_nothing(site):
    visitor = await (await site.user()).with_cookie()
    before = site.dump()
    for path in ("/account/password", "/account/delete"):
        reply = await visitor.submit(path, CHANGE | {"currentPassword": "wrong", "password": "wrong"})
        assert (reply.status, (await reply.text()).count("This is not your password.")) == (400, 1)
    assert site.dump() == before


async def test_an_account_limited_to_one_competition_can_change_its_password(site):
    await site.db.write(users.create_user, "mari", await site.app[PASSWORDS].hash(PASSWORD), "", "", "predictions")
    visitor = await Person(site, "mari").with_cookie()
    assert (await visitor.submit("/account/password", CHANGE)).status == 303
    await visitor.get("/race", expect=403)
    assert (await visitor.get("/race/session"))["jwt"] is None


async def test_results_outlive_a_deleted_account(site, contest):
    team = await contest.team("Foxes", "S", "31", "F", person=await site.user("Unique", "Surname"))
    results = await contest.results()
    reply = await (await team.person.with_cookie()).submit("/account/delete", {"password": PASSWORD})
    assert reply.status == 303
    assert await contest.results() == results
    assert len(await contest.markings()) == 3
    assert not [line for line in site.dump() if team.person.email in line or "Surname" in line]
    await team.person.get("/api/v1/userteams", expect=401)


async def test_the_last_admin_cannot_delete_their_account(site):
    first, second = [await (await site.organiser(admin=True)).with_cookie() for _ in range(2)]
    assert (await first.submit("/account/delete", {"password": PASSWORD})).status == 303
    assert (await second.submit("/account/delete", {"password": PASSWORD})).status == 409
    await second.get("/account", expect=200)
