"""An invented 24-hour race, and the results that it must have. They are worked out here without the product's judge."""

import random
from bisect import bisect_right
from dataclasses import dataclass
from math import ceil

from nutikas_live.core.validation import iso, parse_time
from nutikas_live.demo import invented

MINUTE, HOUR = 60, 3600
START = parse_time("2026-08-22T09:00:00Z")
LIMIT = START + 24 * HOUR
CUT_OFF = LIMIT + 30 * MINUTE
FREEZE, THAW, CLOSE = LIMIT - 2 * HOUR, CUT_OFF + 4 * MINUTE, CUT_OFF + 6 * MINUTE
BONUS_FROM, BONUS_TO, BONUS = START + 12 * HOUR, START + 16 * HOUR, 2
# Points for each minute begun, before and after the jury has corrected the rule.
PENALTY, CORRECTED_PENALTY = 1, 2
# The teams of the first two classes scan with a phone. In the others both members carry a card, and both must punch.
CLASSES, PHONE_CLASSES = 4, 2
PARTNER_SECONDS = 5
FIRST_CARD = 8_400_000

COURSE = invented.course(random.Random(1))
CENTRE, FINISH, *CHECKPOINTS = COURSE
RADIOS = CHECKPOINTS[::8]
# Every team visits these two. One is given another value, and the other's station has a clock that is ahead.
REVALUED, CORRECTED_VALUE = CHECKPOINTS[0], 9
MISTIMED, AHEAD_SECONDS = CHECKPOINTS[1], 10 * MINUTE


@dataclass
class Team:
    number: int
    # Each is a time and a spot, and the last is the finish.
    visits: list
    id: str = ""

    @property
    def class_number(self):
        return self.number % CLASSES

    @property
    def cards(self):
        return [] if self.class_number < PHONE_CLASSES else [FIRST_CARD + 2 * self.number + n for n in range(2)]

    def punches(self, card):
        """As the stations' clocks have them. The first card is punched a little before the second."""
        early = PARTNER_SECONDS * (card == self.cards[0])
        return [(dt - early + AHEAD_SECONDS * (spot is MISTIMED), spot) for dt, spot in self.visits]

    def place_at(self, time):
        leg = min(bisect_right(self.visits, time, key=lambda visit: visit[0]), len(self.visits) - 1)
        (left, here), (arrived, there) = self.visits[leg - 1] if leg else (START, CENTRE), self.visits[leg]
        return invented.place_of(here.point + (there.point - here.point) * (time - left) / (arrived - left))

    def result(self):
        """After all corrections."""
        *visits, (finish, _) = self.visits
        score = sum(CORRECTED_VALUE if spot is REVALUED else spot.score for _, spot in visits)
        bonus = BONUS * sum(BONUS_FROM <= dt <= BONUS_TO for dt, _ in visits)
        penalty = CORRECTED_PENALTY * max(0, ceil((finish - LIMIT) / MINUTE))
        in_time = finish <= CUT_OFF
        return {
            "startDT": iso(START),
            "finishDT": iso(finish),
            "status": "finished" if in_time else "overTime",
            "score": score,
            "bonus": bonus,
            "penalty": penalty,
            "finalScore": max(0, score + bonus - penalty) if in_time else 0,
        }


def teams(count):
    """Most finish in the last half hour, one in ten is late, and one in a hundred misses the cut-off."""
    chance, invented_teams = random.Random(24), []
    for number in range(1, count + 1):
        early, late = LIMIT - int(chance.expovariate(1 / 600)), LIMIT + chance.randrange(1, 20 * MINUTE)
        finish = CUT_OFF + MINUTE if number % 100 == 99 else late if chance.random() < 0.1 else early
        spots = list(dict.fromkeys([REVALUED, MISTIMED, *chance.sample(CHECKPOINTS, chance.randint(40, 80))]))
        chance.shuffle(spots)
        leg = (finish - START) / (len(spots) + 1)
        visits = [(int(START + leg * (n + chance.uniform(-0.3, 0.3))), spot) for n, spot in enumerate(spots, 1)]
        invented_teams.append(Team(number, [*visits, (finish, FINISH)]))
    return invented_teams
