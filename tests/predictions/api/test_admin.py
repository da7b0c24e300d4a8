import io
import json

import pytest

from nutikas_live.core.ids import new_id
from tests.support.pools import API, Pool, cup, events, instance, move, ms, refusal, template

TEMPLATES = f"{API}/admin/templates"


async def test_a_template_goes_from_draft_to_an_active_instance(admin, host, clock):
    fields = {"key": "cup_2026", "name": "Cup", "description": "Three teams"}
    created = await admin.post(TEMPLATES, fields, expect=201)
    times = {"createdAtUtc": ms(0), "updatedAtUtc": ms(0)}
    assert created == {"id": created["id"], **fields, "status": "DRAFT", "currentPublishedVersionId": None, **times}
    path = f"{TEMPLATES}/{created['id']}"

    version = await admin.post(f"{path}/versions", {"dataJson": cup()}, expect=201)
    draft = {"id": version["id"], "templateId": created["id"], "versionNumber": 1, "status": "DRAFT", **times}
    assert version == {**draft, "publishedAtUtc": None, "dataJson": cup()}

    clock.advance(1.25)
    later, data = "2026-05-07T09:00:01.250Z", cup() | {"note": "", "Odd key": [None, 1.5]}
    edited = await admin.put(f"{path}/versions/{version['id']}", {"dataJson": data})
    assert edited == version | {"dataJson": data, "updatedAtUtc": later}
    published = await admin.post(f"{path}/versions/{version['id']}/publish", expect=200)
    assert published == edited | {"status": "PUBLISHED", "publishedAtUtc": later}
    assert await admin.get(f"{path}/versions/{version['id']}") == published
    assert await admin.get(TEMPLATES) == [
        created | {"status": "PUBLISHED", "currentPublishedVersionId": version["id"], "updatedAtUtc": later}
    ]

    wanted = {"templateVersionId": version["id"], "name": "Cup 2026"}
    made = await admin.post(f"{path}/instances", wanted, expect=201)
    item = {"id": made["id"], "templateId": created["id"], **wanted, "createdAtUtc": later, "updatedAtUtc": later}
    assert made == item | {"status": "DRAFT", "dataJson": data}
    assert await admin.get(f"{API}/admin/instances/{made['id']}") == made
    assert await admin.get(f"{API}/admin/instances") == [item | {"status": "DRAFT"}]
    assert await host.get(f"{API}/catalog/instances") == []
    active = await admin.post(f"{API}/admin/instances/{made['id']}/activate", expect=200)
    assert active == {"id": made["id"], "status": "ACTIVE", "updatedAtUtc": later}
    assert await host.get(f"{API}/catalog/instances") == [made | active]

    await move(admin, made["id"], "complete", "archive")
    assert [event["action"] for event in await events(admin)][1:] == [
        "TEMPLATE_CREATED",
        *(f"TEMPLATE_VERSION_{step}" for step in ("CREATED", "UPDATED", "PUBLISHED")),
        *(f"TOURNAMENT_INSTANCE_{step}" for step in ("CREATED", "ACTIVATED", "COMPLETED", "ARCHIVED")),
    ]


async def test_a_templates_key_is_plain_and_unique(admin):
    for key in ("Cup", "cup-1", "õ", ""):
        assert "key" in (await admin.post(TEMPLATES, {"key": key, "name": "Cup"}, expect=400))["details"]["fieldErrors"]
    await admin.post(TEMPLATES, {"key": "cup", "name": "Cup"})
    assert (await admin.post(TEMPLATES, {"key": "cup", "name": "Again"}, expect=409))["error"] == "CONFLICT"


async def test_a_published_version_never_changes_and_a_later_one_leaves_its_instances_alone(admin):
    made = await admin.get(f"{API}/admin/instances/{await instance(admin)}")
    path = f"{TEMPLATES}/{made['templateId']}"
    first, shorter = f"{path}/versions/{made['templateVersionId']}", {"dataJson": cup() | {"matches": []}}
    assert await admin.put(first, shorter, expect=409) == refusal("CONFLICT", "Cannot edit PUBLISHED version")
    await admin.post(f"{first}/publish", expect=409)

    second = await admin.post(f"{path}/versions", shorter)
    listed = await admin.get(f"{path}/versions")
    assert [(each["versionNumber"], each["status"]) for each in listed] == [(1, "PUBLISHED"), (2, "DRAFT")]
    assert "dataJson" not in listed[0]
    assert await admin.post(f"{path}/instances", {"templateVersionId": second["id"], "name": "Early"}, expect=400) == (
        refusal("VALIDATION_ERROR", "Can only create instances from PUBLISHED versions")
    )
    await admin.post(f"{path}/versions/{second['id']}/publish")
    assert (await admin.get(TEMPLATES))[0]["currentPublishedVersionId"] == second["id"]
    assert await admin.get(f"{API}/admin/instances/{made['id']}") == made


async def test_unknown_and_mismatched_ids_are_not_found(admin):
    path, other = await template(admin), await template(admin)
    version_id = (await admin.post(f"{other}/versions", {"dataJson": cup()}))["id"]
    for method, missing, body in [
        ("GET", f"{TEMPLATES}/{new_id()}/versions", None),
        ("POST", f"{TEMPLATES}/nothing/versions", {"dataJson": cup()}),
        ("PUT", f"{path}/versions/{version_id}", {"dataJson": cup()}),
        ("POST", f"{path}/versions/{version_id}/publish", None),
        ("POST", f"{path}/instances", {"templateVersionId": version_id, "name": "Cup"}),
        ("GET", f"{API}/admin/instances/{new_id()}", None),
        ("POST", f"{API}/admin/instances/{new_id()}/activate", None),
    ]:
        assert (await admin.call(method, missing, body, expect=404))["error"] == "NOT_FOUND"


ROADS = {"DRAFT": [], "ACTIVE": ["activate"], "COMPLETED": ["activate", "complete"], "ARCHIVED": ["archive"]}
ALLOWED = {
    ("DRAFT", "activate"): "ACTIVE",
    ("DRAFT", "archive"): "ARCHIVED",
    ("ACTIVE", "complete"): "COMPLETED",
    ("COMPLETED", "archive"): "ARCHIVED",
}


@pytest.mark.parametrize("status", ROADS)
async def test_an_instance_takes_only_the_steps_of_its_life_cycle(admin, status):
    for step in ("activate", "complete", "archive"):
        path = f"{API}/admin/instances/{await instance(admin, steps=ROADS[status])}"
        await admin.post(f"{path}/{step}", expect=200 if (status, step) in ALLOWED else 409)
        assert (await admin.get(path))["status"] == ALLOWED.get((status, step), status)


async def test_only_an_active_instance_is_in_the_catalogue_and_takes_pools(admin, host):
    ids = {status: await instance(admin, steps=steps) for status, steps in ROADS.items()}
    assert [each["id"] for each in await host.get(f"{API}/catalog/instances")] == [ids["ACTIVE"]]
    for status, instance_id in ids.items():
        assert [each["id"] for each in await admin.get(f"{API}/admin/instances?status={status}")] == [instance_id]
        if status != "ACTIVE":
            error = await host.post(f"{API}/pools", {"tournamentInstanceId": instance_id, "name": "Sofa"}, expect=409)
            assert error == refusal("CONFLICT", f"Cannot create pool on {status} instance")
    await admin.get(f"{API}/admin/instances?status=OLD", expect=400)


def changed(section, place, **fields):
    data = cup()
    data[section][place] |= fields
    return data


def doubled(section):
    return cup() | {section: cup()[section] + cup()[section][:1]}


async def test_each_fault_of_a_tournament_is_reported_with_its_path(site, admin):
    path = await template(admin)
    draft = await admin.post(f"{path}/versions", {"dataJson": cup()})
    before = site.dump()
    for data, paths in [
        ({}, ["teams", "phases", "matches"]),
        (doubled("teams"), ["teams.elk"]),
        (doubled("phases"), ["phases.league"]),
        (doubled("matches"), ["matches.m1"]),
        (changed("teams", 0, name=None), ["teams.elk.name"]),
        (changed("matches", 1, id=["m"]), ["matches.1.id"]),
        (changed("matches", 1, id=".."), ["matches....id"]),
        (cup() | {"matches": [7]}, ["matches.0"]),
        (changed("matches", 0, phaseId="cup", homeTeamId="fox"), ["matches.m1.phaseId", "matches.m1.homeTeamId"]),
        (changed("matches", 0, awayTeamId={}), ["matches.m1.awayTeamId"]),
        (changed("matches", 0, awayTeamId="elk"), ["matches.m1.awayTeamId"]),
        *(
            (changed("matches", 2, kickoffUtc=time), ["matches.m3.kickoffUtc"])
            for time in ("soon", "2026-02-30T10:00:00Z", "2026-06-11", "0001-01-01T00:00:00Z", 5, None)
        ),
        (cup() | {"note": json.loads("[" * 300 + "]" * 300)}, [""]),
    ]:
        for method, target in (("POST", f"{path}/versions"), ("PUT", f"{path}/versions/{draft['id']}")):
            error = await admin.call(method, target, {"dataJson": data}, expect=400)
            assert (error["error"], [issue["path"] for issue in error["details"]["issues"]]) == (
                "VALIDATION_ERROR",
                paths,
            )
    assert site.dump() == before


async def test_a_tournament_may_be_up_to_five_mebibytes(admin):
    path = f"{await template(admin)}/versions"
    for size, status in ((5 * 2**20 - 2000, 201), (5 * 2**20, 413)):
        body = io.BytesIO(json.dumps({"dataJson": cup() | {"note": "x" * size}}).encode())
        await admin.post(path, data=body, expect=status)


async def test_a_match_keeps_its_odd_id_and_its_milliseconds(admin, host):
    match_id = "FINAL/Õ " + "A" * 28
    data = changed("matches", 0, id=match_id, kickoffUtc="2026-05-07T15:00:00.250+03:00", isLocked="mine")
    pool = await Pool.create(host, await instance(admin, data))
    match = (await host.get(f"{pool.path}/matches"))[0]
    assert (match["kickoffUtc"], match["isLocked"]) == ("2026-05-07T12:00:00.250Z", False)
    assert (await pool.pick(host, match_id.replace("/", "%2F"), "HOME"))["matchId"] == match_id


async def test_templates_come_in_pages_when_asked(admin):
    ids = [(await template(admin)).rpartition("/")[2] for _ in range(3)]
    page = await admin.get(f"{TEMPLATES}?page=2&limit=2")
    assert [each["id"] for each in page["data"]] == ids[:1]
    assert page["pagination"] == {"page": 2, "limit": 2, "totalPages": 2, "totalItems": 3}
    assert (await admin.get(f"{TEMPLATES}?page=9"))["data"] == []
    for query in ("page=0", "limit=101", "limit=many"):
        await admin.get(f"{TEMPLATES}?{query}", expect=400)
