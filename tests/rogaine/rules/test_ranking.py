"""Properties of statuses, order and ranks."""

import json
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules.ranking import as_listed, standings

CLASSES = [ContestClass(name, "contest", name, order, 2, 3, 1, 1) for name, order in [("C", 2), ("B", 1), ("A", 2)]]


@st.composite
def fields(draw):
    """Few different results, so that ties are common."""
    teams = []
    for number in range(draw(st.integers(0, 14))):
        team = Team(str(number), "contest", draw(st.sampled_from("AAABC")), number, "Foxes", "", "", 0)
        team.start_dt = draw(st.sampled_from([0, 0, 5, 5, None]))
        elapsed = draw(st.sampled_from([None, 0, 1, 3, 4]))
        team.finish_dt = None if None in (elapsed, team.start_dt) else team.start_dt + elapsed
        team.final_score = draw(st.integers(0, 2))
        team.set_status = draw(st.sampled_from([None] * 6 + ["retired", "disqualified", "notCompeting"]))
        team.categories_json = json.dumps(draw(st.lists(st.sampled_from(["XO", "XV"]), unique=True)))
        teams.append(team)
    return teams


def is_ahead(one, other):
    if one.final_score != other.final_score:
        return one.final_score > other.final_score
    return one.elapsed is not None and (other.elapsed is None or one.elapsed < other.elapsed)


def is_placed(team, closed):
    if team.set_status or team.start_dt is None:
        return False
    return not closed if team.elapsed is None else team.elapsed <= 3


@given(fields(), st.booleans())
def test_a_rank_is_one_more_than_the_placed_rivals_strictly_ahead(teams, closed):
    for standing in standings(teams, CLASSES, closed):
        team = standing.team
        rivals = [each for each in teams if each.class_id == team.class_id and is_placed(each, closed)]
        ahead = [each for each in rivals if is_ahead(each, team)]
        placed = is_placed(team, closed)
        assert (standing.status in ("running", "finished")) == placed
        assert standing.rank == (1 + len(ahead) if placed else None)
        assert standing.category_ranks == {
            name: 1 + sum(name in each.categories for each in ahead) if placed else None for name in team.categories
        }


@given(fields(), st.booleans(), st.randoms(use_true_random=False))
def test_the_order_is_by_class_then_merit_however_the_teams_arrive(teams, closed, random):
    table = standings(teams, CLASSES, closed)
    assert sorted(each.team.number for each in table) == list(range(len(teams)))
    for one, following in pairwise(each.team for each in table):
        assert "BAC".index(one.class_id) <= "BAC".index(following.class_id)
        assert one.class_id != following.class_id or not is_ahead(following, one)
    assert standings(random.sample(teams, len(teams)), CLASSES[::-1], closed) == table


@given(fields(), st.booleans())
def test_a_class_is_listed_by_rank_with_unplaced_teams_last(teams, closed):
    ranks = [each.rank or 99 for each in as_listed(standings(teams, CLASSES, closed), CLASSES[2])]
    assert ranks == sorted(ranks)
    assert len(ranks) == sum(team.class_id == "A" for team in teams)
