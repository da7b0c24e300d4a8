"""The people of a team."""


async def set_people(team, *people, expect=200):
    """As the organiser. A person may be only a name."""
    listed = [{"name": each} if isinstance(each, str) else each for each in people]
    return await team.contest.organiser.put(f"{team.path}/people", {"people": listed}, expect=expect)


async def people_of(team):
    return (await team.details())["people"]


async def names_of(team):
    return [each["name"] for each in await people_of(team)]


async def categories_of(team):
    return [each["name"] for each in (await team.details())["categories"]]


def born(sex, when, name=None):
    return {"name": name or f"{sex} of {when}", "sex": sex, "born": when}
