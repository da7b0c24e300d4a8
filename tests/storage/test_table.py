from dataclasses import replace

from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.store.facts import FACTS, of_teams


async def test_a_row_comes_back_whole_whether_or_not_its_seldom_set_columns_are_set(site, contest):
    team = await contest.team("Foxes")
    usual = Fact("usual", contest.id, team.id, "", None, 1, 2, 3)
    sets = [usual], [replace(usual, id="beside"), replace(usual, id="rare", typed_score=0, pinned=True)]
    for rows in sets:
        await site.db.write(FACTS.insert, *rows)
    assert site.db.peek(FACTS.where, "true ORDER BY seq") == [*sets[0], *sets[1]]


async def test_a_teams_facts_come_back_as_they_were_stored_whatever_their_text(site, contest):
    team = await contest.team("Foxes")
    texts = ['{"cpid": 1}', "[1", 'a "b" \\ \n\t\x01', "Jüri 🌲 \u2028", "007", ""]
    stored = [
        Fact(f"{9 - n}", contest.id, team.id, "", None, -1, 2**40, 3, unknown_text=t) for n, t in enumerate(texts)
    ]
    await site.db.write(FACTS.insert, *stored)
    assert site.db.peek(of_teams, [team.id]) == stored
