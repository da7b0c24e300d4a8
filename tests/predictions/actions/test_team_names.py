"""Duels of a contest that hides people's names."""

from nutikas_live.rogaine.store.contests import delete_with_everything
from tests.support import pools


async def test_stored_names_stay_hidden_after_a_renaming_a_deletion_and_the_contests_end(site, contest):
    home, away = await contest.team("Mari alone"), await contest.team("Jüri alone")
    duels = {"duels": [{"homeTeamId": home.id, "awayTeamId": away.id}]}
    instance = await contest.organiser.post(f"{pools.API}/contests/{contest.id}/duels", duels)
    pool = await pools.Pool.create(await pools.player(site, "Host"), instance["id"])

    async def names():
        [match] = (await pool.host.get(f"{pool.path}/overview"))["matches"]
        document = (await pool.host.get(pool.path))["tournamentInstance"]["dataJson"]
        shown = [match[side]["name"] for side in ("homeTeam", "awayTeam")]
        assert [each["name"] for each in document["teams"]] == shown
        return shown

    await contest.settings(showNames=False)
    assert await names() == ["#1", "#2"]
    await contest.settings(showNames=True)
    assert await names() == ["Mari alone", "Jüri alone"]
    await contest.settings(showNames=False)
    await home.edit(name="Foxes")
    await contest.organiser.delete(away.path)
    assert await names() == ["Foxes", "#2"]
    await site.db.write(delete_with_everything, contest.id)
    assert await names() == ["#1", "#2"]
