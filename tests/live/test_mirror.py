import orjson
from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.live.mirror import Mirror
from nutikas_live.rogaine.channels.patches import ContestPatcher
from nutikas_live.rogaine.channels.replica import ContestReplica


def frame(kind, seq, numbers):
    return {
        "type": kind,
        "seq": seq,
        "data": {
            "classes": [],
            "teams": [],
            "markings": [{"id": n, "teamId": "foxes", "teamName": "Foxes"} for n in numbers],
        },
    }


def read(mirror, cursor):
    """A mirror never waits, so its coroutine ends at the first step."""
    try:
        mirror.read([cursor]).send(None)
    except StopIteration as done:
        return orjson.loads(done.value.frames[cursor][0].payload)


@given(st.lists(st.tuples(st.sampled_from(["update", "update", "snapshot"]), st.integers(1, 40), st.booleans())))
def test_a_spectator_gets_every_marking_however_far_its_rounds_lag(steps):
    """Marking n is accepted at seq n."""
    mirror = Mirror("contest", ContestReplica(), ContestPatcher, None)
    mirror.take(None, frame("snapshot", 0, []))
    cursor, seen = read(mirror, None)["seq"], set()
    for kind, count, has_round in [*steps, ("update", 1, True)]:
        prev, seq = mirror.seq, mirror.seq + count
        mirror.take(prev, frame(kind, seq, range(prev + 1 if kind == "update" else max(1, seq - 49), seq + 1)))
        if has_round:
            sent = read(mirror, cursor)
            numbers = [marking["id"] for marking in sent["data"]["markings"]]
            assert numbers == sorted(set(numbers))
            assert sent["type"] == "snapshot" or seen.isdisjoint(numbers)
            cursor, seen = sent["seq"], seen | set(numbers)
            assert seen == set(range(1, seq + 1))


def test_a_cursor_from_inside_an_update_gets_a_snapshot_that_covers_it():
    mirror = Mirror("contest", ContestReplica(), ContestPatcher, None)
    mirror.take(None, frame("snapshot", 0, []))
    for prev in (0, 100, 200):
        mirror.take(prev, frame("update", prev + 100, range(prev + 1, prev + 101)))
    sent = read(mirror, 150)
    assert sent["type"] == "snapshot"
    assert [marking["id"] for marking in sent["data"]["markings"]] == list(range(101, 301))
    assert len(read(mirror, None)["data"]["markings"]) == 50
