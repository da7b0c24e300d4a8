import asyncio
import re

import pytest

from nutikas_live.accounts import store
from tests.releases.record import FOLDER
from tests.storage.test_migrate_releases import restore
from tests.support.console import Console, forms_of, text_of
from tests.support.contest import ORGANISER
from tests.support.site import IDENTITY, PASSWORD, Person, Visitor


class Admin:
    def __init__(self, site, person, visitor):
        self.site, self.person, self.visitor = site, person, visitor

    @classmethod
    async def create(cls, site):
        person = await site.organiser(admin=True)
        return cls(site, person, await person.with_cookie())

    async def do(self, action, whom=None, expect=303, **fields):
        fields.setdefault("organisation", self.site.db.peek(store.ORGANISATIONS.first, "true ORDER BY rowid").id)
        if whom:
            fields["user"] = self.site.db.peek(store.user_by_email, whom.email).id
        reply = await self.visitor.submit("/admin", {"do": action, **fields})
        assert expect in (None, reply.status)
        return await reply.text()

    async def link(self, action, whom=None, **fields):
        return re.search(r"/reset/[\w-]+", await self.do(action, whom, 200, **fields))[0]


@pytest.fixture
async def admin(site):
    return await Admin.create(site)


async def can_sign_in(site, email, password=PASSWORD):
    return (await site.nobody.request("POST", f"{IDENTITY}/login", {"email": email, "password": password})).ok


async def test_only_admins_get_in(site, organiser):
    visitor = await organiser.with_cookie()
    for path in ("/admin", "/admin/accounts"):
        await site.nobody.get(path, expect=303)
        await visitor.get(path, expect=403)
        assert (await visitor.submit(path, {"do": "add_organisation", "name": "Mine"})).status == 403


async def test_a_role_goes_to_whoever_gets_the_link_and_not_to_who_registered_the_address(site, admin):
    squatter = await site.user()
    link = await admin.link("add_organiser", email=squatter.email.upper())
    await squatter.get(f"{ORGANISER}/contests", expect=401)
    assert not await can_sign_in(site, squatter.email)
    owner = Visitor(site)
    assert (await owner.submit(link, {"password": "short"})).status == 400
    assert (await owner.submit(link, {"password": "chosen by the owner"})).status == 303
    assert "Your contests" in await owner.get("/organiser")
    await site.nobody.get(link, expect=404)


async def test_making_an_admin_of_a_plain_account_also_needs_the_link(site, admin):
    user = await site.user()
    link = await admin.link("promote", user)
    assert not await can_sign_in(site, user.email)
    owner = Visitor(site)
    await owner.submit(link, {"password": "chosen by the owner"})
    assert user.email in await owner.get("/admin/accounts?q=MARI")


async def test_an_organiser_keeps_their_password_in_a_second_organisation(site, admin):
    known = await site.organiser("Other Club")
    await admin.do("add_organiser", email=known.email)
    assert len(await known.get(f"{ORGANISER}/organisations")) == 2


@pytest.mark.parametrize("leaving", ["remove_organiser", "delete"])
async def test_an_organiser_who_first_leaves_one_organisation_keeps_their_password_in_the_next(site, admin, leaving):
    known = await site.organiser("Other Club")
    await admin.do(leaving, known, organisation=site.db.peek(store.ORGANISATIONS.first, "name = 'Other Club'").id)
    await admin.do("add_organiser", email=known.email, ask="on")
    assert await can_sign_in(site, known.email)
    assert [each["organisationName"] for each in await known.get(f"{ORGANISER}/organisations")] == ["Forest Club"]


async def test_only_the_very_first_role_replaces_a_password(site, admin):
    user = await site.user()
    await Visitor(site).submit(await admin.link("promote", user), {"password": "chosen by the owner"})
    await admin.do("demote", user)
    await admin.do("add_organiser", email=user.email)
    await admin.do("remove_organiser", user)
    await admin.do("promote", user)
    assert await can_sign_in(site, user.email, "chosen by the owner")


async def test_a_role_from_before_an_upgrade_counts_as_the_first(tmp_path, start_site):
    email = restore(FOLDER / "format-12.sql", tmp_path / "test.db")["organiser"]
    site = await start_site()
    await site.user()  # Takes the number that is in the release's address.
    admin, known = await Admin.create(site), Person(site, email)
    user = site.db.peek(store.user_by_email, email)
    await admin.do("demote", known)
    for organisation in site.db.peek(store.organisations_of, user.id):
        await admin.do("remove_organiser", known, organisation=organisation.id)
    await admin.do("add_organiser", email=email)
    assert await can_sign_in(site, email)


async def test_the_page_asks_before_it_replaces_somebodys_password(site, admin):
    user, console = await site.user(), Console(admin.visitor, "/admin")
    question = await console.submit("", "add_organiser", 200, email=user.email)
    assert "its password stops working" in text_of(question)
    assert await can_sign_in(site, user.email)
    [yes] = [form for form in forms_of(question) if form.get("email") == [user.email] and "ask" not in form]
    assert "/reset/" in await console.send("", yes, 200)
    assert not await can_sign_in(site, user.email)
    assert "/reset/" in await console.submit("", "add_organiser", 200, email="new@example.org")


async def test_a_link_ends_with_time_with_a_newer_link_and_with_its_admins_role(site, admin, clock):
    user, other = await site.user(), await Admin.create(site)
    replaced, expiring = await admin.link("reset", user), await admin.link("reset", user)
    assert expiring.removeprefix("/reset/") not in "".join(site.dump())
    assert await can_sign_in(site, user.email)
    await site.nobody.get(replaced, expect=404)
    await site.nobody.get(expiring)
    clock.advance(3 * 86400)
    await site.nobody.get(expiring, expect=404)
    kept = await other.link("reset", admin.person)
    await admin.do("demote", other.person)
    await site.nobody.get(kept, expect=404)


@pytest.mark.parametrize(("action", "status"), [("disable", 401), ("remove_organiser", 403)])
async def test_withdrawn_access_ends_at_once_on_an_open_socket_too(admin, contest, action, status):
    feed = await contest.feed()
    await admin.do(action, contest.organiser)
    assert await feed.close_code() == 4401
    await contest.organiser.get(contest.path, expect=status)


async def test_a_disabled_account_cannot_sign_in_until_it_is_enabled(site, admin):
    user = await site.user()
    link = await admin.link("reset", user)
    await admin.do("disable", user)
    assert not await can_sign_in(site, user.email)
    await admin.do("add_organiser", email=user.email, expect=409)
    await admin.do("enable", user)
    assert await can_sign_in(site, user.email)
    await site.nobody.get(link, expect=404)


@pytest.mark.parametrize("action", ["disable", "demote"])
async def test_the_last_admin_cannot_be_locked_out(site, admin, action):
    assert "your own account" in await admin.do(action, admin.person, 409)
    other = await Admin.create(site)
    await asyncio.gather(admin.do(action, other.person, None), other.do(action, admin.person, None))
    assert site.db.peek(store.USERS.count, "is_admin AND NOT disabled") == 1


async def test_an_organisation_is_added_renamed_and_deleted_only_without_contests(site, admin, contest):
    assert "already exists" in await admin.do("add_organisation", name="forest club", expect=409)
    assert "still has contests" in await admin.do("delete", expect=409)
    await admin.do("rename", name="Bog Club")
    assert (await contest.organiser.get(contest.path))["organisationName"] == "Bog Club"
    await admin.do("add_organisation", name="School")
    await admin.do("delete", organisation=site.db.peek(store.ORGANISATIONS.first, "name = 'School'").id)
    assert site.db.peek(store.ORGANISATIONS.count, "true") == 1
