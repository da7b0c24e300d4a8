"""This API's way to register and sign in to the shared accounts. It has its own password rule and token lifetime."""

from typing import Literal

from aiohttp import web
from typing_extensions import TypedDict

from nutikas_live.accounts import users
from nutikas_live.accounts.access import as_user
from nutikas_live.accounts.api import check_password, current_caller
from nutikas_live.accounts.passwords import PASSWORDS, DisabledAccount, WrongPassword
from nutikas_live.accounts.store import USERS, Caller
from nutikas_live.accounts.tokens import issue_jwt
from nutikas_live.core.errors import Unauthenticated
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import IsoTime
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import audit
from nutikas_live.predictions.limits import TOKEN_SECONDS
from nutikas_live.predictions.shapes.errors import BadField
from nutikas_live.predictions.shapes.requests import PoolsLogin, PoolsRegistration
from nutikas_live.predictions.shapes.times import stamp
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.origin import client_address
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/api/predictions/auth", tag="Predictions")

PlatformRole = Literal["PLAYER", "HOST", "ADMIN"]


class PoolsAccount(TypedDict):
    id: str
    email: str
    displayName: str
    platformRole: PlatformRole
    status: Literal["ACTIVE"]
    createdAtUtc: IsoTime
    updatedAtUtc: IsoTime


class PoolsSession(TypedDict):
    token: str
    user: PoolsAccount


def _origin(request: web.Request) -> tuple[str, str | None]:
    agent = request.headers.get("User-Agent")
    return client_address(request), agent and agent[:300].encode(errors="replace").decode()


def _session(request: web.Request, caller: Caller) -> PoolsSession:
    db = request.app[DB]
    role: PlatformRole = "ADMIN" if caller.is_admin else "HOST" if caller.is_organiser else "PLAYER"
    created = stamp(db.peek(USERS.require, caller.id).created_at * 1000)
    return {
        "token": issue_jwt(request.app, caller, TOKEN_SECONDS, userId=caller.id, platformRole=role),
        "user": {
            "id": caller.id,
            "email": caller.email.lower(),
            "displayName": db.peek(store.display_name, caller.id),
            "platformRole": role,
            "status": "ACTIVE",
            "createdAtUtc": created,
            "updatedAtUtc": created,
        },
    }


def _create(tx: Tx, body: PoolsRegistration, password_hash: str, ip: str, agent: str | None) -> str:
    try:
        user = users.create_user(tx, body.email.lower(), password_hash, body.display_name)
    except users.EmailTaken:
        raise BadField("email", N_("Email already exists")) from None
    audit.record_visit(tx, "USER_REGISTERED", user.id, ip, agent)
    return user.id


@routes.post("/register", ANYONE, status=201)
async def register(request: web.Request, body: PoolsRegistration) -> PoolsSession:
    """Create an account and sign in"""
    password_hash = await request.app[PASSWORDS].hash(body.password)
    user_id = await request.app[DB].write(_create, body, password_hash, *_origin(request))
    return _session(request, current_caller(request, user_id))


@routes.post("/login", ANYONE)
async def login(request: web.Request, body: PoolsLogin) -> PoolsSession:
    """Sign in"""
    try:
        caller = as_user(await check_password(request, body.email, body.password))
    except DisabledAccount:
        raise Unauthenticated(N_("Account is disabled")) from None
    except WrongPassword:
        raise Unauthenticated(N_("Invalid credentials")) from None
    await request.app[DB].write(audit.record_visit, "USER_LOGGED_IN", caller.id, *_origin(request))
    return _session(request, current_caller(request, caller.id))
