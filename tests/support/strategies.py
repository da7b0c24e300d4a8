"""Rules of a class as the API takes them, over the checkpoints of `COURSE`."""

from hypothesis import strategies as st

from tests.support.lateness import BIKE, GRACE

_codes = st.lists(st.sampled_from(["31", "42", "53", "W"]), min_size=1, max_size=2, unique=True)
_listed = {"codes": _codes, "inOrder": st.booleans()}

class_rules = st.fixed_dictionaries(
    {},
    optional={
        "lateSteps": st.sampled_from([BIKE["lateSteps"], GRACE["lateSteps"]]),
        "lateUnits": st.sampled_from(["started", "completed", "reached"]),
        "negative": st.booleans(),
        "checkpoints": _codes,
        "required": st.fixed_dictionaries(_listed, optional={"penalty": st.just(15)}),
        "sets": st.lists(st.fixed_dictionaries(_listed | {"points": st.just(7)}), min_size=1, max_size=2),
        "clearBonus": st.just({"unit": 600, "points": 2}),
    },
)
