"""The identity API."""

from collections.abc import Callable
from typing import Annotated

from aiohttp import web
from pydantic import Field
from typing_extensions import TypedDict

from nutikas_live.accounts import guests, logins, store, users
from nutikas_live.accounts.access import RACER, guests_of_client
from nutikas_live.accounts.guests import HAND_OVERS
from nutikas_live.accounts.passwords import PASSWORDS, NewPassword, Password
from nutikas_live.accounts.store import Caller
from nutikas_live.accounts.tokens import issue_jwt, read_jwt
from nutikas_live.core.errors import Invalid, Unauthenticated
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Email, Integer, Model, Name, text
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.origin import client_address
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/api/v1/identity/account", tag="Identity")

Token = Annotated[str, text(8192)]
# Finds, makes or changes the account that is to be signed in. It shares the login's transaction, so that a reply which
# says that the request failed never follows a new account or a new password.
Arrival = Callable[[Tx], Caller]


class RegisterInfo(Model):
    email: Email
    password: NewPassword
    firstname: Name
    lastname: Name


class LoginInfo(Model):
    email: Annotated[str, text(254)]
    password: Password


class TokenRefreshInfo(Model):
    jwt: Token
    refresh_token: Token


class LogoutInfo(Model):
    refresh_token: Token | None = None


class Lifetime(Model):
    expires_in_seconds: Integer = Field(default=0, description="Shortens the JWT's life. It cannot lengthen it.")


class LogoutQuery(Model):
    delete_all_refresh_tokens: bool = False


class JWTResponse(TypedDict):
    jwt: str
    refreshToken: str


class LogoutResponse(TypedDict):
    tokenDeleteCount: int


def login_seconds(request: web.Request) -> int:
    return request.app[SETTINGS].login_days * 86400


def with_guests(request: web.Request, arrive: Arrival, found: list[Caller]) -> Arrival:
    def take_over(tx: Tx) -> Caller:
        account = arrive(tx)
        guests.take_over(tx, account, [each.id for each in found], request.app[HAND_OVERS])
        return account

    return take_over if found else arrive


def require_caller(tx: Tx, user_id: str) -> Caller:
    if caller := store.caller(tx, user_id):
        return caller
    raise Unauthenticated


def current_caller(request: web.Request, user_id: str) -> Caller:
    return request.app[DB].peek(require_caller, user_id)


async def registration(request: web.Request, info: RegisterInfo) -> Arrival:
    hashed = await request.app[PASSWORDS].hash(info.password)
    return lambda tx: require_caller(tx, users.create_user(tx, info.email, hashed, info.firstname, info.lastname).id)


async def check_password(request: web.Request, email: str, password: str) -> Caller:
    return await request.app[PASSWORDS].check(request.app[DB], email, password, client_address(request))


def _pair(request: web.Request, caller: Caller, refresh_token: str, lifetime: Lifetime) -> JWTResponse:
    longest = request.app[SETTINGS].jwt_seconds
    seconds = lifetime.expires_in_seconds if 0 < lifetime.expires_in_seconds < longest else longest
    return {"jwt": issue_jwt(request.app, caller, seconds), "refreshToken": refresh_token}


async def begin_login(request: web.Request, arrive: Arrival, lifetime: Lifetime) -> JWTResponse:
    def write(tx: Tx) -> tuple[Caller, str]:
        caller = arrive(tx)
        return caller, logins.begin(tx, caller, login_seconds(request))

    return _pair(request, *await request.app[DB].write(write), lifetime)


@routes.post("/register", ANYONE)
async def register(request: web.Request, body: RegisterInfo, query: Lifetime) -> JWTResponse:
    """Create an account and sign in

    Sent with a guest's token, it gives the new account the guest's teams.
    """
    found = guests_of_client(request)
    return await begin_login(request, with_guests(request, await registration(request, body), found), query)


@routes.post("/login", ANYONE)
async def login(request: web.Request, body: LoginInfo, query: Lifetime) -> JWTResponse:
    """Sign in

    A wrong password and an unknown email both get 400. Sent with a guest's token, it gives the account its teams.
    """
    found = guests_of_client(request)
    caller = await check_password(request, body.email, body.password)
    return await begin_login(request, with_guests(request, lambda tx: caller, found), query)


@routes.post("/refreshTokenData", ANYONE)
async def refresh(request: web.Request, body: TokenRefreshInfo, query: Lifetime) -> JWTResponse:
    """Exchange a JWT, expired or not, and its refresh token for a new pair"""
    claims = read_jwt(request.app, body.jwt)
    if claims is None:
        raise Invalid(N_("The token has expired or is not valid."))
    db = request.app[DB]
    caller, successor = await db.write(logins.refresh, claims.user_id, body.refresh_token, login_seconds(request))
    return _pair(request, caller, successor, query)


@routes.post("/logout", RACER)
async def logout(request: web.Request, caller: Caller, body: LogoutInfo, query: LogoutQuery) -> LogoutResponse:
    """End this login, or all of them"""
    if body.refresh_token is None and not query.delete_all_refresh_tokens:
        raise Invalid(N_("Send refreshToken, or ask for deleteAllRefreshTokens=true."))
    ended = await request.app[DB].write(
        logins.end, caller.id, body.refresh_token, everywhere=query.delete_all_refresh_tokens
    )
    return {"tokenDeleteCount": ended}
