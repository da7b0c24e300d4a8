"""The pages without scripts."""

import html
import json
import re

import aiohttp

from tests.support.clock import at
from tests.support.console import forms_of
from tests.support.contest import Contest
from tests.support.lobby import Lobby
from tests.support.pools import API, HOUR, Pool, cup, instance, template

ADMIN = "/admin/predictions"


async def submit(visitor, path, expect=303, **fields):
    """Returns where it leads, or the page that refuses."""
    reply = await visitor.submit(path, fields)
    assert reply.status == expect, await reply.text()
    return reply.headers["Location"] if expect == 303 else await reply.text()


async def test_a_pool_is_created_joined_played_and_left_with_forms(site, admin):
    owner, friend = await site.user("Hele", "Host"), await site.user("<i>Jüri</i>", "Järv")
    host, guest = await owner.with_cookie(), await friend.with_cookie()
    assert "nothing to predict" in await host.get("/pools/new")
    fields = {"tournamentInstanceId": await instance(admin), "name": "<b>Sofa</b>", "timeZone": "Europe/Tallinn"}
    refused = await submit(host, "/pools/new", 400, **fields, deadlineMinutesBeforeKickoff="soon")
    assert "Must be a whole number." in refused
    assert 'value="&lt;b&gt;Sofa&lt;/b&gt;"' in refused
    home = (await submit(host, "/pools/new", **fields, deadlineMinutesBeforeKickoff="5")).removesuffix("/members")

    await submit(host, f"{home}/invites", 400, maxUses="0")
    await submit(host, f"{home}/invites", maxUses="1", days="7")
    page = await host.get(f"{home}/members")
    assert "Valid until 14 May 2026 12:00." in page
    link = re.search(r'data-link="([^"]+)"', page)[1]
    assert "Sofa" not in await site.nobody.get(link.removeprefix(site.url))
    assert "&lt;b&gt;Sofa" in await guest.get(link.removeprefix(site.url))
    assert "Invite code not found" in await guest.get("/pools/join?code=nothing", expect=404)
    assert await submit(guest, "/pools/join", code=link) == home
    assert "3 matches to pick" in await guest.get("/pools")

    await submit(guest, f"{home}/picks", 400, match="m1", homeGoals="2")
    await submit(guest, f"{home}/picks", match="m1", outcome="AWAY", homeGoals="2", awayGoals="0")
    assert "Closes 7 May 2026 12:55" in await guest.get(home)
    assert "2–0" not in await host.get(f"{home}/match?match=m1")
    await guest.get(f"{home}/results", expect=403)
    await submit(guest, f"{home}/results", 403, match="m1", homeGoals="2", awayGoals="0")
    await submit(host, f"{home}/results", match="m1", homeGoals="1", awayGoals="0")
    assert "reason is required" in await submit(host, f"{home}/results", 400, match="m1", homeGoals="2", awayGoals="0")
    await submit(host, f"{home}/results", match="m1", homeGoals="2", awayGoals="0", reason="<u>Late goal</u>")
    assert "3 + 2" in await guest.get(f"{home}/leaderboard")
    for tail in ("", "/leaderboard", "/results", "/members", "/match?match=m1"):
        assert not re.search("<b>Sofa|<i>|<u>", await host.get(home + tail))
    assert "&lt;u&gt;Late goal" in await guest.get(f"{home}/match?match=m1")
    assert "Edetabel" in await guest.get(home, headers={"Accept-Language": "et"})

    assert await submit(guest, f"{home}/leave") == "/pools"
    for tail in ("", "/leaderboard", "/members", "/match?match=m1", "/breakdown.json", "/snapshot.json"):
        await guest.get(home + tail, expect=403)
        await site.nobody.get(home + tail, expect=303)


async def test_no_page_shows_anothers_pick_after_an_early_result_and_a_second_withdrawal_is_refused(site, admin):
    pool = await Pool.create(await site.user(), await instance(admin))
    guest, host, home = await pool.member(), await pool.host.with_cookie(), f"/pools/{pool.id}"
    await pool.pick(guest, "m1", (7, 6))
    await submit(host, f"{home}/results", match="m1", homeGoals="1", awayGoals="0")
    for tail in ("", "/match?match=m1", f"/leaderboard?member={guest.id}"):
        assert "7–6" not in await host.get(home + tail)
    await submit(host, f"{home}/results", 400, match="m1", withdraw="on", reason="")
    await submit(host, f"{home}/results", match="m1", withdraw="on", reason="Too soon")
    refused = await submit(host, f"{home}/results", 409, match="m1", withdraw="on", reason="Once more")
    assert "no result to withdraw" in refused
    assert 'value="Once more"' in refused
    history = await host.get(f"{home}/match?match=m1")
    assert ("Too soon" in history, "In force" in history) == (True, False)


async def test_a_host_bans_and_withdraws_links_with_forms(site, admin):
    pool = await Pool.create(await site.user(), await instance(admin))
    guest, host, home = await pool.member(), await pool.host.with_cookie(), f"/pools/{pool.id}"
    await submit(host, f"{home}/members/{guest.id}/ban")
    assert "Lift the ban" in await host.get(f"{home}/members")
    await submit(host, f"{home}/members/{guest.id}/unban")
    [invite] = await pool.host.get(f"{pool.path}/invites")
    await submit(host, f"{home}/invites/{invite['id']}/revoke")
    await pool.join(guest, expect=404)


async def test_polling_gets_the_snapshot_only_when_it_has_changed(site, admin):
    pool = await Pool.create(await site.user(), await instance(admin))
    host, path = await pool.host.with_cookie(), f"/pools/{pool.id}/snapshot.json"
    headers = {"If-None-Match": (await host.request("GET", path)).headers["ETag"]}
    await host.get(path, headers=headers, expect=304)
    await pool.publish("m1", 1, 0)
    assert await host.get(path, headers=headers) == (await (await pool.host.listen(pool.socket)).news())["data"]


async def test_a_draft_that_was_opened_earlier_does_not_undo_another_admins_edit(admin):
    visitor = await admin.with_cookie()
    path = await submit(visitor, f"{ADMIN}/templates", key="cup", name="Cup")
    version = await submit(visitor, f"{path}/versions", dataJson=json.dumps(cup()))

    def carried(page):
        return next(form["opened"][0] for form in forms_of(page) if "opened" in form)

    early = carried(await visitor.get(version))
    [text] = json.loads(early)["dataJson"]
    await submit(visitor, version, opened=early, dataJson=text.replace("Elks", "Moose"))
    await submit(visitor, version, opened=early, dataJson=text)
    assert "Moose – Cranes" in await visitor.get(version)
    refused = await submit(visitor, version, 409, opened=early, dataJson=text.replace("Elks", "Deer"))
    assert "Moose – Cranes" in refused
    assert "Save again to replace that with yours." in refused
    await submit(visitor, version, opened=carried(refused), dataJson=text.replace("Elks", "Deer"))
    assert "Deer – Cranes" in await visitor.get(version)


async def test_an_admin_takes_a_tournament_from_a_template_to_the_archive(admin, organiser):
    await (await organiser.with_cookie()).get(ADMIN, expect=403)
    visitor = await admin.with_cookie()
    assert "small letters" in await submit(visitor, f"{ADMIN}/templates", 400, key="Cup!", name="Cup")
    path = await submit(visitor, f"{ADMIN}/templates", key="cup", name="Cup")
    assert "kickoffUtc" in await visitor.get(path)
    assert "on line 2" in await submit(visitor, f"{path}/versions", 400, dataJson="{\n,")
    broken = json.dumps(cup() | {"phases": []})
    assert "<code>matches.m1.phaseId</code>" in await submit(visitor, f"{path}/versions", 400, dataJson=broken)
    version = await submit(visitor, f"{path}/versions", dataJson=json.dumps(cup()))
    await submit(visitor, version, dataJson=json.dumps(cup()).replace("Elks", "Moose"))
    await submit(visitor, f"{version}/publish")
    assert "Moose – Cranes" in await visitor.get(version)
    await submit(visitor, version, 409, dataJson=json.dumps(cup()))
    await submit(visitor, f"{version}/instances", 400, name="")
    await submit(visitor, f"{version}/instances", name="Cup 2026")
    [made] = await admin.get(f"{API}/admin/instances")
    for status in ("ACTIVE", "COMPLETED", "ARCHIVED"):
        assert f'value="{status}"' in await visitor.get(ADMIN)
        await submit(visitor, f"{ADMIN}/instances/{made['id']}", status=status)
    await submit(visitor, f"{ADMIN}/instances/{made['id']}", 409, status="DRAFT")


async def test_a_version_can_come_from_a_file(admin):
    visitor, path = await admin.with_cookie(), await template(admin)
    form = aiohttp.FormData({"csrf": await visitor.form_token(), "dataJson": "{}"})
    form.add_field("file", json.dumps({"dataJson": cup()}), filename="cup.json")
    await visitor.post(f"{ADMIN}/templates/{path.rpartition('/')[2]}/versions", data=form, expect=303)
    [version] = await admin.get(f"{path}/versions")
    assert (await admin.get(f"{path}/versions/{version['id']}"))["dataJson"] == cup()


async def test_an_organiser_pairs_teams_and_publishes_them(site, organiser):
    contest = await Contest.create(organiser, openFrom=at(HOUR))
    foxes, _, _, wolves, _ = [await contest.team(name) for name in ("Foxes", "Hares", "Owls", "Wolves", "Odd")]
    await contest.team("Alone", class_id=await contest.add_class(name="Youth"))
    visitor, path = await organiser.with_cookie(), f"/organiser/contests/{contest.id}/duels"
    stranger = await (await site.organiser("Another Club")).with_cookie()
    await stranger.get(path, expect=404)
    await submit(stranger, path, 404, do="pair-the-rest")
    assert "Pair some teams first." in await submit(visitor, path, 409, do="publish")
    assert "cannot meet itself" in await submit(visitor, path, 400, do="pair", homeTeamId=foxes.id, awayTeamId=foxes.id)
    await submit(visitor, path, do="pair-the-rest")
    for pairing_id in re.findall(r'name="id" value="([^"]+)"', await visitor.get(path)):
        await submit(visitor, path, do="unpair", id=pairing_id)
    await submit(visitor, path, do="pair", homeTeamId=wolves.id, awayTeamId=foxes.id)
    await submit(visitor, path, do="pair-the-rest")
    await submit(visitor, path, 409, do="pair-the-rest")
    assert "Publish 2 duels" in await visitor.get(path)
    await submit(visitor, path, do="publish", name="Spring duels")
    [published] = await organiser.get(f"{API}/catalog/instances")
    assert [team["name"] for team in published["dataJson"]["teams"]] == ["Wolves", "Foxes", "Hares", "Owls"]
    await submit(visitor, path, do="complete", id=published["id"])
    page = await visitor.get(path)
    assert f'href="{path}" aria-current="page"' in page
    assert "Closed to new pools" in page
    assert "never your reason" in page


async def test_a_lobbys_pupils_are_never_put_in_duels_whose_names_are_public(contest, organiser):
    lobby = await Lobby.create(organiser, contest_class_id=contest.class_id)
    for name in ("Kati", "Mati"):
        await (await lobby.join(name)).ready()
    await lobby.start()
    visitor, path = await organiser.with_cookie(), f"/organiser/contests/{contest.id}/duels"
    home, away = await organiser.get(f"{contest.path}/teams")
    await submit(visitor, path, 409, do="pair-the-rest")
    duels = {"duels": [{"homeTeamId": home["id"], "awayTeamId": away["id"]}]}
    await organiser.post(f"{API}/contests/{contest.id}/duels", duels, expect=400)


async def test_a_file_does_not_undo_another_admins_edit_of_a_draft(admin):
    visitor = await admin.with_cookie()
    path = await submit(visitor, f"{ADMIN}/templates", key="cup", name="Cup")
    version = await submit(visitor, f"{path}/versions", dataJson=json.dumps(cup()))

    def editor(page):
        [opened] = next(form["opened"] for form in forms_of(page) if "opened" in form)
        return {"opened": opened, "dataJson": html.unescape(re.search(r"<textarea[^>]*>([^<]*)", page)[1])}

    async def upload(fields, text, expect):
        form = aiohttp.FormData({"csrf": await visitor.form_token(), **fields})
        form.add_field("file", text, filename="cup.json")
        return await visitor.post(version, data=form, expect=expect)

    early = editor(await visitor.get(version))
    await upload(early, early["dataJson"].replace("Elks", "Moose"), 303)
    await upload(early, early["dataJson"], 303)
    refused = await upload(early, early["dataJson"].replace("Elks", "Deer"), 409)
    assert "Moose – Cranes" in await visitor.get(version)
    await submit(visitor, version, **editor(refused))
    assert "Deer – Cranes" in await visitor.get(version)
