import random

from nutikas_live.challenges.actions import participation
from nutikas_live.challenges.actions.participation import Holder
from nutikas_live.challenges.shapes import ChallengeJoinRequest, ProgressReport
from nutikas_live.challenges.store import PARTICIPANTS, ranks
from tests.support.challenge import Challenge


def join(tx, challenge, callsign):
    return Holder(
        participation.join(tx, challenge.id, Holder(), ChallengeJoinRequest(callsign=callsign))["deviceToken"]
    )


async def test_ranks_and_pages_agree_with_a_plain_sort(site, admin, monkeypatch):
    monkeypatch.setattr(ranks, "BLOCK", 8)
    challenge = await Challenge.create(admin, "cumulative", goals={"targetValue": 10})
    chance, holders, merits = random.Random(1), {}, {}

    def churn(tx, steps):
        for step in steps:
            name = f"P{chance.randrange(150)}"
            if name not in holders:
                holders[name], merits[name] = join(tx, challenge, name), (0, step)
            elif chance.random() < 0.15:
                participation.leave(tx, challenge.id, holders.pop(name))
                del merits[name]
            else:
                value = chance.choice([0, 0.001, 1, 10**12, step // 200])
                reply = participation.report(tx, challenge.id, holders[name], ProgressReport(current_value=value))
                if -value != merits[name][0]:
                    merits[name] = (-value, step)
                assert reply["serverProgress"]["rank"] == sorted(merits, key=merits.get).index(name) + 1

    def check(tx):
        order = sorted(merits, key=merits.get)
        for offset in range(len(order) + 2):
            assert [each.callsign for each in ranks.page(tx, challenge.id, offset, 3)] == order[offset : offset + 3]
        for each in PARTICIPANTS.where(tx, "1"):
            assert ranks.rank(tx, each) == order.index(each.callsign) + 1
        sizes = [size for (size,) in tx.rows("SELECT size FROM challenge_blocks ORDER BY place")]
        assert sum(sizes) == len(order)
        assert max(sizes) <= 16
        assert sum(size < 2 for size in sizes[1:]) <= 1, "only a rebuild leaves a small block, at the end"

    for first in range(0, 2000, 250):
        await site.db.write(churn, range(first, first + 250))
        await site.db.read(check)
        await challenge.edit(goals={"targetValue": 11 + first})
        await site.db.read(check)


async def test_the_last_rank_among_equals_is_not_a_count_of_those_ahead(site, admin):
    def steps_for_last(tx, challenge, count):
        for number in range(count):
            holder = join(tx, challenge, f"P{number}")
        last, steps = participation.held(tx, challenge.id, holder), []
        tx.connection.set_progress_handler(lambda: steps.append(1), 1)
        assert ranks.rank(tx, last) == count
        tx.connection.set_progress_handler(None, 1)
        return len(steps)

    few, many = [await site.db.write(steps_for_last, await Challenge.create(admin), count) for count in (300, 3000)]
    assert many < 2 * few
