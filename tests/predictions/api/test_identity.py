import jwt
import pytest

from nutikas_live.accounts.passwords import WRONG_PASSWORDS
from nutikas_live.web.routes import ANYONE, ROUTES
from tests.support.clock import START
from tests.support.pools import API, HOUR, STRONG, events, ms, player, refusal
from tests.support.site import IDENTITY, PASSWORD

NEW = {"email": "Juan@Example.org", "displayName": "Juan Carlos", "password": STRONG}


async def log_in(site, email, password=STRONG, **options):
    return await site.nobody.post(f"{API}/auth/login", {"email": email, "password": password}, **options)


async def test_registering_gives_the_user_and_a_token_of_four_hours(site, clock):
    session = await site.nobody.post(f"{API}/auth/register", NEW, expect=201)
    claims = jwt.decode(session["token"], options={"verify_signature": False})
    assert session["user"] == {
        "id": claims["userId"],
        "email": "juan@example.org",
        "displayName": "Juan Carlos",
        "platformRole": "PLAYER",
        "status": "ACTIVE",
        "createdAtUtc": ms(0),
        "updatedAtUtc": ms(0),
    }
    assert (claims["platformRole"], claims["iat"], claims["exp"]) == ("PLAYER", START, START + 4 * HOUR)
    headers = {"Authorization": f"Bearer {session['token']}"}
    clock.advance(4 * HOUR - 1)
    assert await site.nobody.get(f"{API}/me/pools", headers=headers) == []
    clock.advance(1)
    assert (await site.nobody.get(f"{API}/me/pools", headers=headers, expect=401))["error"] == "UNAUTHENTICATED"


@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("email", ["nobody", None, 5]),
        ("displayName", ["ab", "x" * 51, "a\0b"]),
        ("password", ["Ab1!", "securepass123!", "SecurePass!", "SecurePass123", "Aa1!" * 26]),
    ],
)
async def test_a_bad_registration_names_its_field(site, field, values):
    for value in values:
        error = await site.nobody.post(f"{API}/auth/register", NEW | {field: value}, expect=400)
        assert error["error"] == "VALIDATION_ERROR"
        assert (list(error["details"]["fieldErrors"]), error["details"]["formErrors"]) == ([field], [])


async def test_an_email_registers_once_in_any_letter_case(site):
    await site.nobody.post(f"{API}/auth/register", NEW)
    assert await site.nobody.post(f"{API}/auth/register", NEW | {"email": "JUAN@example.org"}, expect=400) == {
        **refusal("VALIDATION_ERROR", "Email already exists"),
        "details": {"fieldErrors": {"email": ["Email already exists"]}, "formErrors": []},
    }


async def test_accounts_and_tokens_are_shared_with_the_other_apis(site):
    ours, theirs = await player(site), await site.user()
    await site.nobody.post(f"{IDENTITY}/login", {"email": ours.email, "password": STRONG})
    assert await ours.get("/api/v1/userteams") == []
    assert (await log_in(site, theirs.email.upper(), PASSWORD))["user"]["displayName"] == "Mari Mets"
    assert await theirs.get(f"{API}/me/pools") == []


async def test_the_platform_role_follows_the_account(site, admin, organiser):
    users = [(await log_in(site, person.email, PASSWORD))["user"] for person in (admin, organiser)]
    assert [user["platformRole"] for user in users] == ["ADMIN", "HOST"]
    assert "@" not in users[0]["displayName"]


async def test_a_wrong_password_and_an_unknown_email_look_alike(site, host):
    for email in (host.email, "nobody@example.org"):
        assert await log_in(site, email, "wrong", expect=401) == refusal("UNAUTHENTICATED", "Invalid credentials")


async def test_only_the_right_password_learns_that_an_account_is_disabled(site, host):
    await site.db.write(lambda tx: tx.run("UPDATE users SET disabled = 1"))
    assert await log_in(site, host.email, expect=401) == refusal("UNAUTHENTICATED", "Account is disabled")
    assert (await log_in(site, host.email, "wrong", expect=401))["message"] == "Invalid credentials"


async def test_wrong_logins_are_slowed(site, host, clock):
    for _ in range(WRONG_PASSWORDS):
        await log_in(site, host.email, "wrong", expect=401)
    reply = await site.nobody.request("POST", f"{API}/auth/login", {"email": host.email, "password": STRONG})
    assert (reply.status, (await reply.json())["error"]) == (429, "RATE_LIMITED")
    clock.advance(int(reply.headers["Retry-After"]))
    await log_in(site, host.email)


async def test_a_login_is_audited_with_its_origin_until_the_account_is_deleted(site, admin, host):
    await log_in(site, host.email, headers={"User-Agent": "Sofa/1.0"})
    registered, logged_in = await events(admin)
    assert (registered["action"], registered["actorUserId"]) == ("USER_REGISTERED", host.id)
    assert [logged_in[key] for key in ("action", "ip", "userAgent")] == ["USER_LOGGED_IN", "127.0.0.1", "Sofa/1.0"]
    await site.db.write(lambda tx: tx.run("DELETE FROM users WHERE id = ?", host.id))
    assert {(each["actorUserId"], each["ip"], each["userAgent"]) for each in await events(admin)} == {(None,) * 3}


async def test_every_route_asks_who_is_calling(site, host):
    routes = [route for route in site.app[ROUTES] if route.path.startswith(API) and route.access is not ANYONE]
    assert len(routes) > 30
    for route in routes:
        path = route.path.replace("{", "").replace("}", "")
        assert (await site.nobody.call(route.method, path, expect=401))["error"] == "UNAUTHENTICATED"
        if "/admin/" in path or "/duels" in path:
            assert (await host.call(route.method, path, expect=403))["error"] == "FORBIDDEN"


async def test_errors_outside_any_route_have_this_apis_shape(site, host):
    assert (await host.get(f"{API}/nothing", expect=404))["error"] == "NOT_FOUND"
    assert (await host.post(f"{API}/pools", data="{", expect=400))["error"] == "VALIDATION_ERROR"
    assert (await host.post(f"{API}/pools", [], expect=400))["details"]["formErrors"] == ["Must be a JSON object."]
    assert (await host.post(f"{API}/pools", {"name": "x" * 300_000}, expect=413))["error"] == "PAYLOAD_TOO_LARGE"
