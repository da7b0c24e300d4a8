"""Nothing that a guessing team can read tells a real text from a false one."""

import json

from nutikas_live.rogaine import limits
from tests.support.contest import ORGANISER, queued


def guesses(count):
    return [queued(f"guess {number}", 20) for number in range(count)]


async def all_that_it_sees(site, contest, last_code):
    team = await contest.team("Foxes", "S")
    scans = guesses(399)
    scans.insert(100, queued(last_code, 20))
    spectator = await contest.spectator()
    seq = (await spectator.frame())["seq"]
    replies = [(await team.batch(*scans))["scans"] for _ in range(2)]
    details = await team.activation()
    refusal = await team.person.request(
        "POST", "/api/v1/markings/batch", {"userTeamId": team.user_team_id, "scans": [queued("31", 30)]}
    )
    return {
        "answers": [[answer | {"id": None} for answer in reply] for reply in replies],
        "outcomes": [details["scanOutcomes"].get(scan["id"]) for scan in scans],
        "details": (
            details["heldScans"],
            details["score"],
            len(details["markings"]),
            details["explanation"]["lines"][1:],
        ),
        "wait": (refusal.status, refusal.headers["Retry-After"]),
        "seq": (await (await contest.spectator()).frame())["seq"] - seq,
    }


async def test_one_real_text_among_399_false_changes_nothing_that_the_team_sees(site, contest):
    false = await all_that_it_sees(site, contest, "nowhere")
    assert await contest.held() == []
    for code in "53", "S", "F":
        assert await all_that_it_sees(site, contest, code) == false
    assert len({json.dumps(answer) for answer in false["answers"][0][limits.UNKNOWN_TEXTS :]}) == 1
    held = await contest.held()
    assert [(each["checkPointCPCode"], each["reason"]) for each in held] == [
        (code, "amongGuesses") for code in ("53", "S", "F")
    ]
    await contest.organiser.post(f"{ORGANISER}/held-scans/{held[0]['id']}/accept")
    assert (await contest.results())["teams"][0]["score"] == 30


async def test_a_new_team_is_no_fresh_start(contest):
    first = await contest.team("Foxes", "S")
    second = await contest.team("Owls", "S", person=first.person)
    await first.batch(*guesses(400))
    for team in second, await contest.team("Hares", person=first.person):
        body = {"userTeamId": team.user_team_id, "scans": [queued("31", 30)]}
        await team.person.post("/api/v1/markings/batch", body, expect=429)
    assert (await (await second.mate()).scan("31"))["statusOk"]


async def test_guesses_are_bounded_and_take_no_room_from_honest_scans(contest, clock, monkeypatch):
    monkeypatch.setattr("nutikas_live.rogaine.actions.intake.MAX_SCANS_OF_A_TEAM", 10)
    team = await contest.team("Foxes", "S")
    reply = await team.batch(*guesses(40), queued("53", 21))
    assert [scan["reason"] for scan in reply["scans"][25:]] == ["amongGuesses"] * 10 + ["tooManyScans"] * 6
    clock.advance(600)
    assert (await team.batch(queued("31", 30)))["result"]["score"] == 10
