"""Penalties that were worked out by hand. The server and the browser are both held to them."""

import json

from nutikas_live.rogaine.model.contests import ContestClass

BIKE = {"lateSteps": [{"after": 60 * m, "unit": 60, "points": p} for m, p in ((0, 1), (5, 2), (10, 5), (15, 10))]}
GRACE = {"lateSteps": [{"after": 120, "unit": 60, "points": 3}]}

# The rules, the seconds late, and the penalty. Without steps, a minute costs 1 point.
WORKED_CASES = [
    *((BIKE, *case) for case in ((0, 0), (1, 1), (300, 5), (301, 7), (450, 11), (900, 40), (901, 50))),
    *((GRACE, *case) for case in ((120, 0), (121, 3), (181, 6))),
    *(({}, *case) for case in ((-5, 0), (0, 0), (1, 1), (60, 1), (61, 2))),
    *(({"lateUnits": "completed"}, *case) for case in ((59, 0), (60, 1), (119, 1), (120, 2))),
    *(({"lateUnits": "reached"}, *case) for case in ((0, 0), (1, 1), (59, 1), (60, 2), (240, 5))),
    (BIKE | {"lateUnits": "completed"}, 450, 9),
    (BIKE | {"lateUnits": "reached"}, 300, 7),
]


def class_with(rules, unit=60, rate=1):
    return ContestClass("k", "c", "Open", 1, 3600, None, unit, rate, json.dumps(rules))
