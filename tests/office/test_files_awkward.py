"""Files as other programs write them give the results that come with the samples."""

import json

import pytest

from tests.support.contest import ORGANISER, Contest
from tests.support.files import upload
from tests.support.shared_data import shared_file

pytestmark = pytest.mark.slow

SAMPLES = 18
KINDS = {1: "regular", 2: "finish", 3: "start"}


def told(expected, found):
    """`found`, less what the file does not give."""
    pairs = zip(expected, found, strict=True)
    return [{key: None if want[key] is None else value for key, value in each.items()} for want, each in pairs]


@pytest.mark.parametrize("place", range(SAMPLES))
async def test_a_sample_gives_its_expected_result_and_imports_again_unchanged(organiser, place):
    cases = json.loads(shared_file("awkward/expected.json").read_text(encoding="utf-8"))
    assert len(cases) == SAMPLES
    case, contest = cases[place], await Contest.create(organiser, course={})
    await organiser.delete(f"{ORGANISER}/contest-classes/{contest.class_id}")
    for name in case["classes"]:
        await contest.add_class(name=name)
    data, what = shared_file(f"awkward/{case['file']}").read_bytes(), "teams" if "teams" in case else "check-points"
    if "refused" in case:
        message = (await upload(contest, what, data, 400))["message"]
        assert message == "OCAD files cannot be imported. Export the courses from that program as IOF XML."
        return
    order = [each["id"] for each in (await upload(contest, what, data))["items"]]
    stored = sorted(await organiser.get(f"{contest.path}/{what}"), key=lambda each: order.index(each["id"]))
    if what == "teams":
        expected = [{"cards": []} | each for each in case["teams"]]
        found = [
            {"number": each["number"], "name": each["name"], "class": each["contestClassName"]}
            | {
                "members": [person["name"] for person in each["people"]],
                "cards": [card["number"] for card in each["siCards"]],
            }
            for each in stored
        ]
        for team in (each for each in stored if each["siCards"]):
            owners = [card["name"] for card in team["siCards"]]
            assert owners == [person["name"] for person in team["people"] if person["siCards"]]
    else:
        expected = case["checkpoints"]
        found = [
            {"code": each["cpCode"], "type": KINDS[each["checkPointType"]], "score": each["score"]}
            | {"located": each["lat"] is not None}
            for each in stored
        ]
    assert told(expected, found) == expected
    assert (await upload(contest, what, data))["unchanged"] == len(expected)
