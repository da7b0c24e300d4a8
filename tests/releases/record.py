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
    card = [{"cpCode": code, "dt": at(seconds)} for code, seconds in (("S", -3590), ("53", -2000), ("F", 200))]
    await organiser.post(f"{late.path}/card", {"scans": card})
    await organiser.post(f"{late.path}/adjustments", {"points": -2, "reason": "Out of bounds"})
    typed = await contest.team("Typed in", "S", "31")
    await typed.edit(score=99, finalScore=99)
    await (await contest.team("Never started")).batch(queued("31", -500))
    await contest.team("Alone in its class", "S", "42", "F", class_id=await contest.add_class(name="Short"))
    return contest, typed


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
    paths = [f"{ORGANISER}/contests"]
    for contest in tour.contest, running, frozen, closed:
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
