"""A change and the login that follows it are stored together, so a reply never hides a change that was made."""

import pytest

from nutikas_live.accounts import admin as admin_actions
from nutikas_live.accounts.pages import setup_path
from nutikas_live.accounts.store import user_by_email
from tests.support.guests import GUEST, code_of
from tests.support.recovery import fail_writes
from tests.support.site import IDENTITY, PASSWORD, Visitor

NEWCOMER = {"email": "new@example.org", "password": PASSWORD, "firstname": "Kati", "lastname": "Kask"}


@pytest.mark.parametrize("writes", [0, 1])
async def test_the_reply_is_a_failure_only_if_nothing_was_stored(site, contest, writes):
    code, user = await code_of(contest), await site.user()
    signed_in, user_id = await user.with_cookie(), site.db.peek(user_by_email, (await site.user()).email).id
    change = {"currentPassword": PASSWORD, "newPassword": "another password"}
    first_admin = {"email": "chief@example.org", "password": PASSWORD, "organisation": "Bog Club"}
    first_run, wrong = setup_path(site.app), []

    async def attempt(name, request):
        before, mend = site.dump(), fail_writes(site, after=writes)
        reply = await request
        mend()
        if (reply.status == 503, site.dump() == before) != (not writes, not writes):
            wrong.append((name, reply.status))

    await attempt("register", site.nobody.request("POST", f"{IDENTITY}/register", NEWCOMER))
    await attempt("register page", Visitor(site).submit("/register", NEWCOMER | {"email": "page@example.org"}))
    await attempt("guest", site.nobody.request("POST", GUEST, {"code": code, "name": "Mari"}))
    await attempt("guest page", Visitor(site).submit(f"/race/join/{code}", {"name": "Jüri"}))
    await attempt("password", signed_in.submit("/account/password", change))
    await attempt("first admin", Visitor(site).submit(first_run, first_admin))
    admin_id = site.db.peek(user_by_email, (await site.organiser(admin=True)).email).id
    link = await site.db.write(admin_actions.reset_link, admin_id, user_id)
    await attempt("reset", Visitor(site).submit(link.path, {"password": "another password"}))
    assert wrong == []
