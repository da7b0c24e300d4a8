"""A database that a release wrote, opened by today's program. tests/releases/record.py makes the files."""

import json
import sqlite3
from contextlib import closing
from operator import itemgetter

import pytest

from nutikas_live.core.ids import token_hash
from nutikas_live.storage.migrate import migrate
from tests.releases.record import FOLDER
from tests.support.clock import START, at
from tests.support.contest import ORGANISER
from tests.support.lobby import Guest
from tests.support.site import IDENTITY, PASSWORD, Person

RELEASES = sorted(FOLDER.glob("format-*.sql"))
DROPPED_COLUMNS = {"late_scans", "audit_seq"}
# What these held is now among the facts and the set times.
REPLACED_TABLES = {"sent_scans", "overruled_punches", "mass_starts"}
RESULT = "startDT", "finishDT", "score", "bonus", "penalty", "finalScore", "status"
BASIC = {"id", "before", "after"}


def restore(release, path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(release.read_text(encoding="utf-8"))
    return json.loads(release.with_suffix(".json").read_text(encoding="utf-8"))


def only_as_in(old, new):
    """`new` without the fields that `old` did not have."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: only_as_in(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(only_as_in, old, new))
    return new


def rows(path, columns=None):
    """For each table, its columns and its rows."""
    with closing(sqlite3.connect(path)) as db:
        names = [name for (name,) in db.execute("SELECT name FROM sqlite_schema WHERE type = 'table'")]
        columns = columns or {
            name: [row[1] for row in db.execute(f"PRAGMA table_info({name})") if row[1] not in DROPPED_COLUMNS]
            for name in set(names) - REPLACED_TABLES - {"sqlite_sequence"}
        }
        selects = {
            name: f"SELECT {', '.join(f'[{each}]' for each in own)} FROM {name}" for name, own in columns.items()
        }
        return columns, {name: sorted(db.execute(select), key=repr) for name, select in selects.items()}


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_migrating_keeps_every_value(release, tmp_path):
    restore(release, path := tmp_path / "test.db")
    columns, before = rows(path)
    migrate(path)
    after = rows(path, columns)[1]
    if "holders" not in before:  # Lobbies' guests have become users.
        after["users"] = [user for user in after["users"] if user[-1] != "racing"]
    assert after == before
    assert len(before["markings"]) > 50


def query(path, sql):
    with closing(sqlite3.connect(path)) as db:
        return set(db.execute(sql))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_scan_that_was_sent_is_a_fact(release, tmp_path):
    restore(release, path := tmp_path / "test.db")
    select = "SELECT team_id, scan_id, claimed_dt, received_at, clock_error, lat, lon, unknown_text FROM {}"
    sent = query(path, select.format("sent_scans"))
    migrate(path)
    assert len(sent) > 30
    assert sent <= query(path, select.format("facts"))
    assert query(path, "PRAGMA foreign_key_check") == set()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
async def test_the_api_says_all_that_the_release_said(release, tmp_path, start_site):
    facts = restore(release, tmp_path / "test.db")
    organiser = await Person(await start_site(), facts["organiser"]).sign_in()
    pupils = query(tmp_path / "test.db", "SELECT team_id FROM user_teams WHERE guest_id IS NOT NULL")
    assert pupils
    for path, said in facts["replies"].items():
        for team in said["teams"] if path.endswith("/results") else ():
            if (team["id"],) in pupils:
                team.update(name=f"#{team['number']}", memberNames="")
        if path.endswith("/settings"):
            said.pop("lateScans", None)
        for scan in said if path.endswith("/held-scans") else ():
            if scan["checkPointType"] == 3 and scan["teamName"] == "Earlier start came second":
                del scan["id"]  # It was a marking too, and has only that id now.
        assert only_as_in(said, await organiser.get(path)) == said, path


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
async def test_times_totals_and_held_scans_stay_when_each_team_is_judged_again(release, tmp_path, start_site):
    facts = restore(release, tmp_path / "test.db")
    organiser = await Person(await start_site(), facts["organiser"]).sign_in()
    judged = set()
    for contest in await organiser.get(f"{ORGANISER}/contests"):
        path = f"{ORGANISER}/contests/{contest['id']}"
        teams, held = await organiser.get(f"{path}/teams"), await organiser.get(f"{path}/held-scans")
        for team in teams:
            own = f"{ORGANISER}/teams/{team['id']}"
            adjustment = await organiser.post(f"{own}/adjustments", {"points": 1, "reason": "Jury"})
            await organiser.delete(f"{ORGANISER}/adjustments/{adjustment['id']}")
            after, explanation = await organiser.get(own), await organiser.get(f"{own}/explanation")
            assert [after[key] for key in RESULT] == [team[key] for key in RESULT], team["name"]
            assert sum(line["points"] for line in explanation["lines"]) == team["finalScore"]
            judged.add((team["id"],))
        assert await organiser.get(f"{path}/held-scans") == held, contest["name"]
    assert judged == query(tmp_path / "test.db", "SELECT id FROM teams")


async def decided(tmp_path, start_site, edit=""):
    """Format 12's contest that held late scans, its path, and its teams by name. `edit` is made before the upgrade."""
    facts = restore(FOLDER / "format-12.sql", tmp_path / "test.db")
    with closing(sqlite3.connect(tmp_path / "test.db")) as db:
        db.executescript(edit)
    organiser = await Person(await start_site(), facts["organiser"]).sign_in()
    [contest] = [each for each in await organiser.get(f"{ORGANISER}/contests") if each["name"] == "Decided"]
    path = f"{ORGANISER}/contests/{contest['id']}"
    return organiser, path, {team["name"]: team for team in await organiser.get(f"{path}/teams")}


async def test_checking_the_scores_shows_what_todays_rules_would_change(tmp_path, start_site):
    organiser, path, teams = await decided(tmp_path, start_site)
    foreseen = await organiser.post(f"{path}/rescore?dryRun=true")
    names = {team["id"]: name for name, team in teams.items()}
    changes = {
        names[each["id"]]: (each["before"]["finalScore"], each["after"]["finalScore"], *sorted(each.keys() - BASIC))
        for each in foreseen["teams"]
    }
    assert changes == {
        "Earlier start came second": (10, 10, "finishDT", "released", "startDT"),
        "Edited": (50, 20),
        "Lacks a voided checkpoint": (10, 10, "missingCheckpoint"),
        "Offline mate": (10, 60, "released"),
        "Typed total": (75, 30),
    }
    assert await organiser.post(f"{path}/rescore") == foreseen
    assert await organiser.post(f"{path}/rescore") == {"teams": []}


async def test_what_organisers_had_decided_outlasts_a_rescore(tmp_path, start_site):
    organiser, path, teams = await decided(tmp_path, start_site)
    await organiser.post(f"{path}/rescore")
    cards = f"{ORGANISER}/teams/{teams['Cards']['id']}"
    await organiser.put(
        f"{cards}/si-cards", {"siCards": [each | {"name": "New"} for each in teams["Cards"]["siCards"]]}
    )
    now = {team["name"]: team for team in await organiser.get(f"{path}/teams")}
    for name in "Mass start", "Typed the same again", "Finish cleared", "Stray finish repaired", "Cards":
        assert [now[name][key] for key in RESULT] == [teams[name][key] for key in RESULT], name
    start = f"{ORGANISER}/contest-classes/{teams['Mass start']['contestClassId']}/start/move"
    assert [team["name"] for team in (await organiser.post(start, {"dt": at(-3200)}))["teams"]] == ["Mass start"]


async def test_a_team_whose_finish_was_emptied_races_on_although_another_finish_is_held(tmp_path, start_site):
    second_finish = """
        INSERT INTO sent_scans (id, contest_id, team_id, scan_id, user_team_id, checkpoint_id, dt, claimed_dt,
                                received_at, clock_error, after_reveal, outcome, reason, status_code)
        SELECT 'held ' || m.id, m.contest_id, team_id, 'second', user_team_id, checkpoint_id, dt + 200, dt + 200,
               received_at, 0, 0, 'held', 'afterFinish', 3
        FROM markings AS m JOIN teams AS t ON t.id = team_id JOIN checkpoints AS c ON c.id = checkpoint_id
        WHERE t.name = 'Finish cleared' AND c.kind = 2"""
    organiser, _, teams = await decided(tmp_path, start_site, second_finish)
    card = {"scans": [{"cpCode": "42", "dt": at(-10)}]}
    team = await organiser.post(f"{ORGANISER}/teams/{teams['Finish cleared']['id']}/card", card)
    assert (team["status"], team["finalScore"]) == ("running", 30)


async def test_a_checkpoints_edit_drops_a_difference_that_nobody_typed_and_keeps_one_that_was(tmp_path, start_site):
    unscored_edit = "UPDATE checkpoints SET score = 50 WHERE code = '31'"
    organiser, path, teams = await decided(tmp_path, start_site, unscored_edit)
    [edited] = [each for each in await organiser.get(f"{path}/check-points") if each["cpCode"] == "31"]
    await organiser.put(f"{ORGANISER}/check-points/{edited['id']}", edited | {"score": 40})
    now = {team["name"]: team for team in await organiser.get(f"{path}/teams")}
    assert [[each[name]["finalScore"] for each in (teams, now)] for name in ("Mass start", "Typed total")] == [
        [10, 40],
        [75, 65],
    ]


async def test_an_old_finish_becomes_one_to_check_only_with_a_rescore(tmp_path, start_site):
    arrived_late = """UPDATE markings SET received_at = received_at + 3000
                      WHERE team_id IN (SELECT id FROM teams WHERE name = 'Mass start')"""
    organiser, path, teams = await decided(tmp_path, start_site, arrived_late)
    team = teams["Mass start"]
    lines = (await organiser.get(f"{ORGANISER}/teams/{team['id']}/explanation"))["lines"]
    assert not any("inDoubt" in line for line in lines)
    foreseen = (await organiser.post(f"{path}/rescore?dryRun=true"))["teams"]
    assert [each["id"] for each in foreseen if "inDoubt" in each] == [team["id"]]


async def test_the_first_releases_markings_still_count_after_a_rescore(tmp_path, start_site):
    facts = restore(FOLDER / "format-6.sql", tmp_path / "test.db")
    organiser = await Person(await start_site(), facts["organiser"]).sign_in()
    [contest] = [each for each in await organiser.get("/api/v1/organiser/contests") if each["name"] == "Running"]
    path = f"/api/v1/organiser/contests/{contest['id']}"
    names = {team["id"]: team["name"] for team in await organiser.get(f"{path}/teams")}
    foreseen = await organiser.post(f"{path}/rescore?dryRun=true")
    assert await organiser.post(f"{path}/rescore") == foreseen
    changes = {
        names[each["id"]]: (each["before"]["finalScore"], each["after"]["finalScore"]) for each in foreseen["teams"]
    }
    # The earlier of the two visits to 42 came second, and is the one within the bonus period.
    assert changes == {"Outside the race": (40, 40), "Two phones": (33, 36), "Typed in": (99, 10)}
    outside = [each for each in (await organiser.get(f"{path}/markings"))["items"] if "outsideRace" in each["flags"]]
    assert sorted(each["score"] for each in outside) == [0, 10, 30]


async def test_the_first_releases_lobby_guests_go_on_scanning_and_can_become_accounts(tmp_path, start_site):
    restore(FOLDER / "format-6.sql", path := tmp_path / "test.db")
    with closing(sqlite3.connect(path)) as db, db:  # The release did not record its tokens.
        db.execute("UPDATE lobby_participants SET token_hash = ? WHERE name = 'Kati'", [token_hash("token")])
    site = await start_site()
    guest = Guest(site, "", {"participant_id": "", "participant_token": "token"})
    user_team_id = (await guest.me())["user_team_id"]
    assert (await guest.post("/api/v1/markings", {"userTeamId": user_team_id, "checkPointId": "QR-Kx31"}))["statusOk"]
    account = await site.user()
    await guest.post(f"{IDENTITY}/login", {"email": account.email, "password": PASSWORD})
    assert [(each["id"], each["finalScore"]) for each in await account.get("/api/v1/userteams")] == [(user_team_id, 10)]


async def test_old_tracks_and_trackers_stay_and_belong_to_their_member(tmp_path, start_site):
    tracked = f"""
        UPDATE user_teams SET user_id = (SELECT user_id FROM organisers) WHERE rowid =
            (SELECT min(rowid) FROM user_teams WHERE team_id IN (SELECT id FROM teams WHERE name = 'Edited'));
        INSERT INTO trackers SELECT 7, contest_id, team_id, m.id, 'old-address', 2, NULL, NULL
        FROM user_teams AS m JOIN teams AS t ON t.id = team_id WHERE user_id IN (SELECT user_id FROM organisers);
        INSERT INTO fixes VALUES (7, {START - 9}, 59400000, 24700000, 0, 0), (7, {START - 5}, 59400100, 24700000, 0, 0);
        INSERT INTO track_files SELECT 'file', team_id, user_team_id, 40, 900, 0, 9, x'' FROM trackers"""
    organiser, _, teams = await decided(tmp_path, start_site, tracked)
    [mine] = [each for each in await organiser.get("/api/v1/userteams") if each["teamId"] == teams["Edited"]["id"]]
    own = f"/api/v1/userteams/{mine['id']}"
    assert (await organiser.post(f"{own}/tracker"))["url"].endswith("/old-address")
    assert itemgetter("fixes", "liveFixes", "lastFixDT")(await organiser.get(f"{own}/track")) == (40, 2, at(-5))
    await organiser.delete(f"{own}/track")
    assert query(tmp_path / "test.db", "SELECT dt FROM fixes UNION SELECT id FROM track_files") == set()


async def test_an_old_qr_text_of_the_generated_form_is_never_public(tmp_path, start_site, clock):
    generated = "UPDATE checkpoints SET cpid = 'AB3DE-FG7HJ' WHERE code = '31'"
    organiser, path, teams = await decided(tmp_path, start_site, generated)
    clock.advance(30 * 86400)
    team = await organiser.site.nobody.get(f"{path.replace('/organiser', '')}/teams/{teams['Mass start']['id']}")
    assert {each["checkPointCPCode"]: each["checkPointCPID"] for each in team["markings"]} == {"31": "", "F": "QR-F"}


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
async def test_each_list_of_names_becomes_people_and_stays_as_it_was(release, tmp_path, start_site):
    facts = restore(release, path := tmp_path / "test.db")
    with closing(sqlite3.connect(path)) as db, db:
        [(team_id, user_id)] = db.execute("SELECT team_id, user_id FROM user_teams WHERE user_id NOT NULL LIMIT 1")
        db.execute("UPDATE teams SET member_names = 'Ott Oja ,Liis,  Ülo' WHERE id = ?", [team_id])
        db.execute("UPDATE users SET first_name = 'Liis', last_name = 'Luik' WHERE id = ?", [user_id])
    site = await start_site()
    await site.restart()
    team = await (await Person(site, facts["organiser"]).sign_in()).get(f"{ORGANISER}/teams/{team_id}")
    assert team["memberNames"] == "Ott Oja ,Liis,  Ülo"
    assert [each["name"] for each in team["people"]] == ["Ott Oja", "Liis", "Ülo"]
    assert team["people"][1]["userTeamIds"] == [team["members"][0]["userTeamId"]]
    assert query(path, "SELECT id FROM teams WHERE id NOT IN (SELECT team_id FROM people)") == set()
