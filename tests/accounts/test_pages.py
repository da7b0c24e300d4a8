import pytest

from nutikas_live.accounts.pages import setup_path
from tests.support.site import PASSWORD, Person, Visitor

ADMIN = {"email": "chief@example.org", "password": PASSWORD, "organisation": "Forest Club"}


async def test_the_first_run_link_makes_one_admin_who_can_organise(site):
    path, visitor = setup_path(site.app), Visitor(site)
    await visitor.get("/setup/a-guess", expect=404)
    refused = await visitor.submit(path, ADMIN | {"password": "short"})
    assert refused.status == 400
    assert 'value="Forest Club"' in await refused.text()
    assert (await visitor.submit(path, ADMIN)).headers["Location"] == "/organiser"
    await visitor.get("/organiser")
    admin = await Person(site, ADMIN["email"]).sign_in()
    assert [each["organisationName"] for each in await admin.get("/api/v1/organiser/organisations")] == ["Forest Club"]
    assert (await Visitor(site).submit(path, ADMIN | {"email": "late@example.org"})).status == 404


async def test_registering_the_admins_address_first_gains_nothing(site):
    squatter = await site.user()
    await Visitor(site).submit(setup_path(site.app), ADMIN | {"email": squatter.email, "password": "the real admin's"})
    await squatter.get("/api/v1/organiser/contests", expect=401)


async def test_a_private_page_leads_through_the_login_and_back(contest):
    visitor, page = Visitor(contest.site), f"/organiser/contests/{contest.id}/live"
    assert (await visitor.request("GET", page)).headers["Location"].startswith("/login?next=%2Forganiser")
    reply = await visitor.submit("/login", {"email": contest.organiser.email, "password": PASSWORD, "next": page})
    assert reply.headers["Location"] == page
    cookie = reply.cookies["nutikas_login"]
    assert (cookie["httponly"], cookie["samesite"], cookie["secure"]) == (True, "Lax", "")
    await visitor.get(page)


async def test_cookies_are_secure_behind_an_https_proxy(site):
    reply = await site.nobody.request("GET", "/login", headers={"X-Forwarded-Proto": "https"})
    assert reply.cookies["nutikas_visitor"]["secure"]


@pytest.mark.parametrize("target", ["https://example.org/", "//example.org", "/\\example.org", "/\t/example.org"])
async def test_the_login_never_leads_to_another_site(site, target):
    person = await site.user()
    reply = await Visitor(site).submit("/login", {"email": person.email, "password": PASSWORD, "next": target})
    assert reply.headers["Location"] == "/"


async def test_a_wrong_password_keeps_the_email_and_not_the_password(site):
    page = await (await Visitor(site).submit("/login", {"email": '"><b>@example.org', "password": "secret!"})).text()
    assert "Wrong email or password." in page
    assert "&#34;&gt;&lt;b&gt;@example.org" in page
    assert "secret!" not in page


async def test_a_form_needs_its_own_token_and_our_origin(organiser):
    visitor = await organiser.with_cookie()
    own, strangers = await visitor.form_token(), await Visitor(organiser.site).form_token()
    await visitor.post("/logout", data={}, expect=403)
    await visitor.post("/logout", data={"csrf": strangers}, expect=403)
    await visitor.post("/logout", data={"csrf": own}, headers={"Origin": "https://example.org"}, expect=403)
    await visitor.get("/organiser")


async def test_signing_out_ends_the_cookie_itself(organiser):
    visitor = await organiser.with_cookie()
    copied = dict(visitor.cookies)
    await visitor.submit("/logout")
    visitor.cookies = copied
    await visitor.get("/organiser", expect=303)


async def test_the_cookie_opens_no_api(organiser):
    await (await organiser.with_cookie()).get("/api/v1/organiser/contests", expect=401)
