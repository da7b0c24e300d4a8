"""People who race with no account."""

from tests.support.contest import Team
from tests.support.site import Person, Visitor

GUEST = "/api/v1/identity/guest"


async def code_of(contest, name="Foxes"):
    """Enters a team as the organiser, and returns its join code."""
    entry = {"name": name, "memberNames": "Mari; Jüri", "contestClassId": contest.class_id}
    return (await contest.organiser.post(f"{contest.path}/teams", entry))["joinCode"]


async def slip_of(contest, name="Foxes"):
    return f"/race/join/{await code_of(contest, name)}"


async def guest_team(contest, **body):
    reply = await contest.site.nobody.post(GUEST, body, expect=201)
    person, user_team_id = Person(contest.site, tokens=reply), reply["userTeamId"]
    return Team(contest, person, (await person.get(f"/api/v1/userteams/{user_team_id}"))["teamId"], user_team_id)


async def join_as_guest(contest, code, name="Mari"):
    return await guest_team(contest, code=code, name=name)


async def guest_in_browser(site, code, name="Mari"):
    visitor = Visitor(site)
    reply = await visitor.submit(f"/race/join/{code}", {"name": name})
    assert reply.status == 303
    visitor.user_team_id = reply.headers["Location"].removeprefix("/race/")
    return visitor
