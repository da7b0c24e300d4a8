import asyncio
import base64
import json

import jwt
import pytest

from nutikas_live.accounts.passwords import WRONG_PASSWORD_SECONDS, WRONG_PASSWORDS
from tests.support.site import IDENTITY, PASSWORD, Person, Visitor

MINE = "/api/v1/userteams"
INFO = {"email": "Mari@Example.org", "password": PASSWORD, "firstname": "Mari", "lastname": "Mets"}


def claims(token):
    payload = token.split(".")[1]
    return json.loads(base64.b64decode(payload + "=" * (-len(payload) % 4), validate=True))


async def refresh(person, token, expect=200):
    body = {"jwt": person.jwt, "refreshToken": token}
    return (await person.site.nobody.post(f"{IDENTITY}/refreshTokenData", body, expect=expect)).get("refreshToken")


async def try_login(site, email, password, address="198.51.100.1"):
    body = {"email": email, "password": password}
    return await site.nobody.request("POST", f"{IDENTITY}/login", body, {"X-Forwarded-For": address})


async def test_registering_signs_in_and_an_email_matches_in_any_case(site):
    tokens = await site.nobody.post("/api/v1/identity/Account/Register", INFO, expect=200)
    assert set(tokens) == {"jwt", "refreshToken"}
    assert await Person(site, tokens=tokens).get(MINE) == []
    assert (await try_login(site, "mari@EXAMPLE.org", PASSWORD)).status == 200
    await site.nobody.post(f"{IDENTITY}/register", INFO | {"email": "MARI@example.org"}, expect=400)


async def test_an_error_lists_every_failed_field_twice_over(site):
    error = await site.nobody.post(f"{IDENTITY}/register", {"email": "mari", "password": "short"}, expect=400)
    assert error == {"status": 400, "error": error["message"], "message": error["error"]}
    assert [part.split(":")[0] for part in error["error"].split("; ")] == ["email", "password", "firstname", "lastname"]


async def test_a_wrong_password_and_an_unknown_email_get_the_same_400(site):
    person = await site.user()
    wrong, unknown = await try_login(site, person.email, "not it"), await try_login(site, "no@example.org", "not it")
    assert (wrong.status, await wrong.json()) == (400, await unknown.json())


async def test_claims_name_the_user_and_survive_plain_base64_decoding(site, organiser):
    name = "Õie>>>???~~~\x7f\x7f\x7f Лось 🦌"
    read = claims((await site.user(name, "Šokk")).jwt)
    assert (read["given_name"], read["name"], read["role"]) == (name, f"{name} Šokk", [])
    assert {"sub", "exp", "email"} <= set(read)
    assert claims(organiser.jwt)["role"] == ["organiser"]


async def test_an_expired_jwt_is_401_where_one_is_needed_and_ignored_elsewhere(site, clock):
    person = Person(site, tokens=await site.nobody.post(f"{IDENTITY}/register?expiresInSeconds=10", INFO))
    clock.advance(9)
    await person.get(MINE)
    clock.advance(1)
    await person.get(MINE, expect=401)
    await person.get("/api/v1/contests")
    await person.post(f"{IDENTITY}/login", INFO)
    assert await refresh(person, person.refresh_token)


async def test_a_jwts_life_cannot_be_lengthened(site, clock):
    tokens = await site.nobody.post(f"{IDENTITY}/register?expiresInSeconds=999999999", INFO)
    assert claims(tokens["jwt"])["exp"] == clock.now() + site.settings.jwt_seconds


async def test_forged_and_mangled_tokens_are_401(site):
    real = claims((await site.user()).jwt)
    for token in ("x", "a.b.c", "õ.ä.ö", jwt.encode(real, "k" * 32), jwt.encode(real, None, "none")):
        await site.nobody.get(MINE, headers={"Authorization": f"Bearer {token}"}, expect=401)


async def test_logins_survive_a_restart_and_no_token_or_password_is_stored(site):
    person = await site.user()
    visitor = await person.with_cookie()
    await site.restart()
    await person.get(MINE)
    stored = "".join(site.dump())
    assert not [each for each in (PASSWORD, person.refresh_token, visitor.cookies["nutikas_login"]) if each in stored]


async def test_a_refresh_token_works_until_a_successor_is_used_and_for_a_minute_at_least(site, clock):
    person = await site.user()
    first = person.refresh_token
    second, sibling = await asyncio.gather(refresh(person, first), refresh(person, first))
    third = await refresh(person, second)
    clock.advance(60)
    await refresh(person, first)
    clock.advance(3600)
    await refresh(person, first, expect=400)
    await refresh(person, second)  # The reply that held `third` may have been lost.
    await refresh(person, sibling)
    await refresh(person, third)
    await refresh(person, second, expect=400)


async def test_a_refresh_token_needs_its_own_users_jwt_and_expires(site, clock):
    person, other = await site.user(), await site.user()
    await refresh(other, person.refresh_token, expect=400)
    clock.advance(site.settings.login_days * 86400)
    await refresh(person, person.refresh_token, expect=400)


async def test_logout_ends_one_login_with_its_grace_or_all_of_them(site):
    phone = await site.user()
    laptop, tablet = [await Person(site, phone.email).sign_in() for _ in range(2)]
    latest = await refresh(phone, phone.refresh_token)
    stranger = await site.user()
    assert await stranger.post(f"{IDENTITY}/logout", {"refreshToken": latest}) == {"tokenDeleteCount": 0}
    assert await phone.post(f"{IDENTITY}/logout", {"refreshToken": latest}) == {"tokenDeleteCount": 1}
    await refresh(phone, latest, expect=400)
    await refresh(phone, phone.refresh_token, expect=400)
    await refresh(laptop, laptop.refresh_token)
    assert await laptop.post(f"{IDENTITY}/logout?deleteAllRefreshTokens=true", {}) == {"tokenDeleteCount": 2}
    await refresh(tablet, tablet.refresh_token, expect=400)


async def test_wrong_passwords_slow_only_that_account_from_that_address(site, clock):
    person, neighbour = await site.user(), await site.user()
    replies = await asyncio.gather(*(try_login(site, person.email, "guess") for _ in range(40)))
    assert WRONG_PASSWORDS <= sum(reply.status == 400 for reply in replies) <= WRONG_PASSWORDS + 1
    refused = await try_login(site, person.email, PASSWORD)
    assert refused.status == 429
    assert 0 < int(refused.headers["Retry-After"]) <= 2 * WRONG_PASSWORD_SECONDS
    assert (await try_login(site, person.email, PASSWORD, address="198.51.100.2")).status == 200
    assert (await try_login(site, neighbour.email, PASSWORD)).status == 200
    await refresh(person, person.refresh_token)
    clock.advance(int(refused.headers["Retry-After"]))
    assert (await try_login(site, person.email, PASSWORD)).status == 200


async def test_the_api_and_the_login_page_share_one_count(site):
    person = await site.user()
    for _ in range(WRONG_PASSWORDS):
        await site.nobody.post(f"{IDENTITY}/login", {"email": person.email, "password": "guess"}, expect=400)
    assert (await Visitor(site).submit("/login", {"email": person.email, "password": PASSWORD})).status == 429


@pytest.mark.parametrize(("proxies", "status"), [("127.0.0.1", 200), ("none", 429)])
async def test_a_forwarded_address_counts_only_from_a_trusted_proxy(start_site, proxies, status):
    site = await start_site(trusted_proxies=proxies)
    person = await site.user()
    for forged in range(WRONG_PASSWORDS):
        await try_login(site, person.email, "guess", address=f"203.0.113.{forged}, 198.51.100.1")
    assert (await try_login(site, person.email, PASSWORD, address="203.0.113.99, 198.51.100.1")).status == 429
    assert (await try_login(site, person.email, PASSWORD, address="198.51.100.2")).status == status


@pytest.mark.slow
async def test_five_hundred_phones_behind_one_address_register_sign_in_and_start(contest):
    async def arrive(number):
        person = await (await contest.site.user()).sign_in()
        await contest.team(f"Team {number}", "S", person=person)

    await asyncio.gather(*map(arrive, range(500)))
    assert sorted(team["number"] for team in (await contest.results())["teams"]) == list(range(1, 501))


@pytest.mark.parametrize(("letter", "email", "kept"), [("😀", "a", 32), ("😀", "😀" * 240, 32), ("Ж", "a", 128)])
async def test_the_longest_names_give_a_jwt_that_the_server_takes(site, letter, email, kept):
    info = {"email": f"{email}@example.org", "password": PASSWORD, "firstname": letter * 128, "lastname": letter * 128}
    person = Person(site, tokens=await site.nobody.post(f"{IDENTITY}/register", info))
    assert await person.get("/api/v1/userteams") == []
    assert jwt.decode(person.jwt, options={"verify_signature": False})["given_name"] == letter * kept
