"""schemathesis against the real server: no operation gives a 500, or a reply that breaks its schema."""

import asyncio
from collections import defaultdict

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from pydantic.alias_generators import to_camel, to_snake
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.support import pools
from tests.support.challenge import Challenge
from tests.support.contest import Contest
from tests.support.lobby import Lobby
from tests.support.site import IDENTITY, PASSWORD
from tests.support.tour import PLACE, Tour

pytestmark = pytest.mark.slow

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = {GenerationMode.POSITIVE: 6, GenerationMode.NEGATIVE: 3}


class Fuzzer:
    def __init__(self, url):
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False
        self.statuses = defaultdict(set)

    def send(self, case, ids, headers):
        case.path_parameters = {place: ids.get(to_snake(place), value) for place, value in case.path_parameters.items()}
        reply = case.call(self.url, self.session, headers, allow_redirects=False)
        case.validate_response(reply, CHECKS)
        self.statuses[case.operation.label].add(reply.status_code)

    def fuzz(self, operation, ids, headers, good_body):
        """Made-up ids name nothing, so real ones are put in their place."""
        places = dict.fromkeys(PLACE.findall(operation.path), "0")
        self.send(operation.Case(path_parameters=places, **({"body": good_body} if good_body else {})), ids, headers)
        real = {key: value for key, value in (good_body or {}).items() if key.endswith("Id")}
        varies = operation.body or any(parameter.name != "reason" for parameter in operation.query)
        for mode, examples in EXAMPLES.items() if varies else ():

            @settings(max_examples=examples, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
            @given(operation.as_strategy(generation_mode=mode))
            def run(case):
                if isinstance(case.body, dict):
                    case.body |= real
                self.send(case, ids, headers)

            run()


def in_harmless_order(operations):
    """Reads first, and what ends or deletes something last, so that the ids stay good for as long as they can."""

    def turn(operation):
        ends = operation.path.endswith(("/end", "/leave", "/revoke", "/reject", "/complete", "/archive", "/ban"))
        deletes = operation.method.upper() == "DELETE"
        return deletes or ends, deletes, operation.method.upper() != "GET", -len(operation.path) * deletes

    return sorted(operations, key=turn)


async def rogaine(site, organiser):
    """Each API's setup gives real ids, who calls an operation, and bodies that are known to be accepted."""
    tour = await Tour.create(organiser)
    person = tour.team.person
    bodies = await tour.bodies() | {
        f"POST {IDENTITY}/login": {"email": person.email, "password": PASSWORD},
        f"POST {IDENTITY}/refreshTokenData": {"jwt": organiser.jwt, "refreshToken": organiser.refresh_token},
    }
    return tour.ids, tour.caller, bodies


async def lobbies(site, organiser):
    lobby = await Lobby.create(organiser)
    guest, other, _ = await lobby.start_with("Alice", "Bob", "Carol")
    await other.say("Hello")
    bodies = {
        "POST /api/lobbies/auth/login": {"email": organiser.email, "password": PASSWORD},
        "POST /api/lobbies/join": {"team_id": (await Lobby.create(organiser)).code, "display_name": "Dan"},
    }
    ids = {"session_id": lobby.id, "participant_id": other.id}
    return ids, lambda operation: guest if "/participant/" in operation.path else organiser, bodies


async def challenges(site, admin):
    challenge = await Challenge.create(admin)
    device, _ = await challenge.join("ES1ABC", "A"), await challenge.join("ES2DEF")
    ids = {"challenge_id": challenge.id, "badge_id": await challenge.badge(), "callsign": "ES2DEF"}
    ids["token"] = (await challenge.invite())["token"]
    bodies = {
        "POST /api/challenges/v1/challenges/{challenge_id}/progress": {"completedGoals": ["A", "B"]},
        "POST /api/challenges/v1/admin/challenges": await challenge.get(),
        "PUT /api/challenges/v1/admin/challenges/{challenge_id}": await challenge.get(),
    }
    return ids, lambda operation: admin if "/admin/" in operation.path else device, bodies


async def predictions(site, admin):
    pool = await pools.Pool.create(await pools.player(site), await pools.instance(admin))
    member = await pool.member()
    await pool.pick(member, "m1", (1, 0))
    await pool.publish("m1", 1, 0)
    instance = await admin.get(f"{pools.API}/admin/instances/{pool.instance_id}")
    [invite] = await pool.host.get(f"{pool.path}/invites")
    ids = {"pool_id": pool.id, "match_id": "m2", "user_id": member.id, "invite_id": invite["id"]}
    ids |= {"instance_id": pool.instance_id, "contest_id": (await Contest.create(admin)).id}
    ids |= {"template_id": instance["templateId"], "version_id": instance["templateVersionId"]}
    in_template = f"{pools.API}/admin/templates/{{template_id}}"
    bodies = {
        f"POST {pools.API}/auth/login": {"email": member.email, "password": pools.STRONG},
        f"POST {pools.API}/pools": {"tournamentInstanceId": pool.instance_id, "name": "Another"},
        f"POST {in_template}/versions": {"dataJson": pools.cup()},
        f"POST {in_template}/instances": {"templateVersionId": ids["version_id"], "name": "Again"},
    }
    return ids, lambda operation: pool.host if "/pools" in operation.path else admin, bodies


APIS = {"/api/v1/": rogaine, "/api/lobbies/": lobbies, "/api/challenges/": challenges, "/api/predictions/": predictions}


async def test_every_operation_belongs_to_an_api_that_is_fuzzed(site):
    paths = (await site.nobody.get("/openapi.json"))["paths"]
    assert [path for path in paths if not path.startswith(tuple(APIS))] == []


@pytest.mark.parametrize("prefix", APIS)
async def test_no_operation_fails_or_breaks_its_schema(start_site, prefix):
    site = await start_site(rate_limits=False, open_instructor_signup=True)
    ids, caller, bodies = await APIS[prefix](site, await site.organiser(admin=True))
    bodies = {PLACE.sub(lambda place: f"{{{to_camel(place[1])}}}", label): body for label, body in bodies.items()}
    document = await site.nobody.get("/openapi.json")
    for methods in document["paths"].values():
        for operation in methods.values():
            operation["security"] = []  # Or most negative cases would only spoil the login.
    schema = schemathesis.openapi.from_dict(document)
    operations = [each.ok() for each in schema.include(path_regex=f"^{prefix}").get_all_operations()]
    fuzzer = Fuzzer(site.url)
    with fuzzer.session:
        for operation in in_harmless_order(operations):
            await asyncio.to_thread(fuzzer.fuzz, operation, ids, caller(operation).headers, bodies.get(operation.label))
    # Refusals alone would show little, so most operations must also have succeeded.
    only_refused = {label: statuses for label, statuses in fuzzer.statuses.items() if min(statuses) >= 400}
    assert len(only_refused) < len(operations) / 3, only_refused
