"""`python -m tests.releases.record` writes a database of this checkout's format as SQL, and what the API says of it.

Run it on a commit that is released, and commit the two files. Every later version is then tested against them.
"""

import asyncio
import json
import tempfile
from pathlib import Path

from nutikas_live.core.ids import new_token
from tests.support.clock import ManualClock, at
from tests.support.contest import HOUR, ORGANISER, Contest, queued
from tests.support.lobby import Lobby
from tests.support.site import Site
from tests.support.sportident import JURI, MARI, card_team, radio, read
from tests.support.tour import Tour

FOLDER = Path(__file__).parent
PRAGMAS = ("application_id", "user_version")


async def race(organiser, name):
    """Teams whose results later versions could get wrong."""
    bonus = {"bonusTimeStart": at(-1500), "bonusTimeEnd": at(-1000), "bonusPerMarking": 3}
    contest = await Contest.create(organiser, name=name, **bonus)
    outside = await contest.team("Outside the race")
    await outside.batch(queued("S", -1800))
    await outside.batch(queued("31", -3000), queued("53", -100))
    await outside.batch(queued("F", -600), queued("42", -300))
    two_phones = await contest.team("Two phones")
    await two_phones.batch(queued("S", -1800), queued("42", -900), queued("31", -1100))
    await (await two_phones.mate()).batch(queued("42", -1200), queued("nowhere", -800), queued("F", -60))
    late = await contest.team("Late, on paper")
    card = [{"cpCode": code, "dt": at(seconds)} for code, seconds in (("S", -3790), ("53", -2000), ("F", 0))]
    await organiser.post(f"{late.path}/card", {"scans": card})
    await organiser.post(f"{late.path}/adjustments", {"points": -2, "reason": "Out of bounds"})
    typed = await contest.team("Typed in", "S", "31")
    await typed.edit(score=99, finalScore=99)
    await (await contest.team("Never started")).batch(queued("31", -500))
    await contest.team("Alone in its class", "S", "42", "F", class_id=await contest.add_class(name="Short"))
    return contest, typed


async def decided(organiser, name, **settings):
    """Times and totals that an organiser has had a hand in, scans that wait, and SPORTident cards."""
    contest = await Contest.create(organiser, name=name)
    await contest.settings(**settings)

    async def team(name, *codes, **times):
        return await (await contest.team(name)).run(*codes, **{"start": -3000} | times)

    mass = await contest.team("Mass start")
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start", {"dt": at(-3300)})
    await mass.batch(queued("S", -3290), queued("S", -2900), queued("31", -2000), queued("F", -100))
    offline = await team("Offline mate", "31", finish=-600)
    await (await offline.mate()).batch(queued("42", -2000), queued("53", -1500))
    second = await team("Earlier start came second", "31", finish=-600)
    await (await second.mate()).batch(queued("S", -3400), queued("F", -630))
    typed = await team("Typed times", "53", finish=-600)
    await typed.edit("?rescore=true", startDT=at(-3100), finishDT=at(-60))
    again = await team("Typed the same again", "53", finish=-600)
    for finish in -60, -600:
        await again.edit("?rescore=true", finishDT=at(finish))
    await (await team("Finish cleared", "31", finish=-600)).edit(finishDT=None)
    await (await team("Typed total", "31", "42", finish=-600)).edit(score=70, bonus=4, finalScore=75)
    repaired = await team("Stray finish repaired", finish=-2900)
    await repaired.batch(queued("F", -300))
    for held in await contest.held():
        if held["teamId"] == repaired.id:
            await organiser.post(f"{ORGANISER}/held-scans/{held['id']}/accept")
    edited = await team("Edited", "31", "42", "53", finish=-600)
    _, first, middle, last, _ = await edited.markings()
    await organiser.delete(f"{ORGANISER}/markings/{first['id']}")
    await organiser.put(f"{ORGANISER}/markings/{middle['id']}?rescore=true", middle | {"dt": at(-2300)})
    await organiser.put(f"{ORGANISER}/markings/{last['id']}", last | {"userTeamId": typed.user_team_id})
    cards = await card_team(contest, MARI, JURI, name="Cards")
    await read(contest, MARI, (31, -2500), (42, -2000), (53, -1500), start=-3000, finish=-900)
    await radio(contest, (JURI, 31, -2490))
    *_, middle, last, _ = await cards.markings()
    await organiser.delete(f"{ORGANISER}/markings/{middle['id']}?rescore=true")
    await organiser.put(f"{ORGANISER}/markings/{last['id']}?rescore=true", last | {"dt": at(-1400)})
    await (await team("Guessing")).batch(*(queued(f"guess {number}", -9) for number in range(32)), queued("53", -8))
    await contest.add_checkpoint("64", score=0)
    await contest.rules(strict := await contest.add_class(name="Voided"), required={"codes": ["64"]})
    await (await contest.team("Lacks a voided checkpoint", class_id=strict)).run("31", start=-3000, finish=-600)
    await contest.rules(together := await contest.add_class(name="Together"), everyMember={"within": 60})
    pair = await contest.team("Every member", class_id=together)
    mate = await pair.mate()
    await pair.run("31", "42", start=-3000, finish=-900)
    await mate.run("31", start=-2990, finish=-800)
    return contest


async def fill(site):
    organiser = await site.organiser()
    tour = await (await Tour.create(organiser)).widen()
    running, _ = await race(organiser, "Running")
    frozen, team = await race(organiser, "Frozen")
    await frozen.settings(freezeAt=at(0))
    await team.scan("53")
    closed, _ = await race(organiser, "Closed")
    await closed.edit(openTo=at(0))
    lobby = await Lobby.create(organiser, contest_class_id=tour.contest.class_id, duration_seconds=HOUR)
    await lobby.start_with("Kati", "Mart")
    others = [
        await decided(organiser, "Decided"),
        await decided(organiser, "By the server's clock", serverClock=True),
    ]
    paths = [f"{ORGANISER}/contests"]
    for contest in tour.contest, running, frozen, closed, *others:
        paths += [f"{contest.path}/{part}" for part in ("teams", "markings?pageSize=100", "held-scans", "settings")]
        paths.append(f"{contest.public}/results")
    return {"organiser": organiser.email, "replies": {path: await organiser.get(path) for path in paths}}


async def main():
    with tempfile.TemporaryDirectory() as folder:
        # A secret that is given is not stored, so the fixture holds none.
        async with Site(Path(folder), ManualClock(), secret=new_token()) as site:
            facts = await fill(site)
            marks = {name: site.db.peek(lambda tx, n=name: tx.value(f"PRAGMA {n}")) for name in PRAGMAS}
            lines = [*site.dump(), *(f"PRAGMA {name} = {value};" for name, value in marks.items())]
    stem = FOLDER / f"format-{marks['user_version']}"
    return {stem.with_suffix(".sql"): "\n".join(lines), stem.with_suffix(".json"): json.dumps(facts)}


if __name__ == "__main__":
    for path, text in asyncio.run(main()).items():
        with path.open("x", encoding="utf-8") as file:  # A released format's files are never replaced.
            file.write(text + "\n")
        print(path)
