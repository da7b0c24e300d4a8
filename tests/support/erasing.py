"""Erasing people, and looking for what is left of them."""

from nutikas_live.storage.files import companions
from tests.support.contest import ORGANISER, Team


async def entered(contest, name, *people, **fields):
    """By the organiser. Each person is a name, or has details too."""
    people = [each if isinstance(each, dict) else {"name": each} for each in people]
    entry = {"name": name, "memberNames": "; ".join(each["name"] for each in people), **fields}
    made = await contest.organiser.post(f"{contest.path}/teams", entry | {"contestClassId": contest.class_id})
    team = Team(contest, None, made["id"], None)
    team.code = made["joinCode"]
    await change_people(team, *people)
    return team


async def change_people(team, *changes):
    """One change for each of its first people. The others leave."""
    people = [old | change for old, change in zip((await team.details())["people"], changes, strict=False)]
    return await team.contest.organiser.put(f"{team.path}/people", {"people": people})


async def find(organiser, text, **query):
    return await organiser.get(f"{ORGANISER}/people", params={"q": text, **query})


async def erase(organiser, text, place=0, **query):
    found = (await find(organiser, text, former="true"))[place]
    return await organiser.post(f"{ORGANISER}/people/{found['id']}/erase", params=query)


async def trail(contest):
    return (await contest.organiser.get(f"{contest.path}/audit?pageSize=100"))["items"]


def left_in(stored, *traces):
    """Those of the texts or bytes that are there, in any case of their ASCII letters."""
    stored = (stored if isinstance(stored, bytes) else str(stored).encode()).lower()
    return [each for each in traces if (each if isinstance(each, bytes) else each.encode()).lower() in stored]


def left_in_files(site, *traces):
    return left_in(b"".join(each.read_bytes() for each in (site.settings.db, *companions(site.settings.db))), *traces)
