"""One class at its finish, with phones, cards and reads, written into a database through the product's own actions."""

import random
import time
from contextlib import closing
from dataclasses import dataclass, field

import jwt

from benchmarks.seed import SECRET
from nutikas_live.accounts.store import LOGIN_COOKIES, ORGANISATIONS, USERS, LoginCookie, Organisation, User
from nutikas_live.core.ids import new_id, token_hash
from nutikas_live.core.validation import iso
from nutikas_live.rogaine.actions import intake
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.extensions import AWAITS_ANY
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.teams import SiCard, Team, UserTeam, cards_json
from nutikas_live.rogaine.model.visits import Report
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_visits, read_lists, readouts
from nutikas_live.sportident.model import Content, Punch, RadioPunch, Readout
from nutikas_live.storage.connection import Tx, connect
from nutikas_live.storage.migrate import migrate

HOUR = 3600
LIMIT = 4 * HOUR
CODES = [str(code) for code in range(31, 71)]
VISITS, LEG = 10, 600
# Where a clock is wrong, it is this station's, which every team passes, and it is this far behind.
WRONG_CODE, WRONG_BY = CODES[0], HOUR


@dataclass
class Entrant:
    """`punches` are codes with times. `start` is None if it never came."""

    id: str
    cards: list[int]
    user_team_id: str
    token: str
    start: int | None
    punches: list[tuple[str, int]]

    def read(self, finish, member=0):
        """The body of a request that reads a card out. Each further member has punched a little earlier."""
        punches = [{"code": code, "dt": iso(dt - 5 * member)} for code, dt in self.punches]
        return {"card": self.cards[member], "start": iso(self.start), "finish": iso(finish), "punches": punches}

    def radio(self, place):
        """The body of a request in which a radio sends one of its punches."""
        code, dt = self.punches[place]
        return {"punches": [{"card": self.cards[0], "code": code, "dt": iso(dt)}]}

    def scan(self, code):
        return {"userTeamId": self.user_team_id, "checkPointId": f"QR-{code}"}


@dataclass
class Field:
    """`back` have finished and read out. `out` and `phones` have started, and `absent` have not.

    Only `back` and `out` have cards. `organiser` is a JWT, and `cookie` the same organiser's login to the pages.
    """

    contest_id: str
    class_id: str
    organiser: str
    cookie: str
    back: list[Entrant] = field(default_factory=list)
    out: list[Entrant] = field(default_factory=list)
    phones: list[Entrant] = field(default_factory=list)
    absent: list[Entrant] = field(default_factory=list)


def _route(chance, start, wrong_clock):
    codes = chance.sample(CODES[1:], VISITS - 1)
    codes.insert(VISITS // 2, WRONG_CODE)
    times = (start + LEG * place + chance.randrange(LEG // 2) for place in range(1, VISITS + 1))
    return [(code, dt - WRONG_BY * (wrong_clock and code == WRONG_CODE)) for code, dt in zip(codes, times, strict=True)]


def fill(
    tx, teams, back, *, phones=0, absent=0, cards=1, mass_start=False, overdue=False, wrong_clock=False, rules_json="{}"
):
    """Adds a contest, with its own club and organiser. `back`, `phones` and `absent` are numbers of teams.

    A radio has sent the first punch of each team with `cards`. Those that are not back have scanned their start, and
    with `overdue` their time is up. Teams' numbers, routes and starts are random, but the same in every run.
    """
    chance, now, club = random.Random(1), tx.now, Organisation(new_id(), f"Club {new_id()}")
    contest = Contest(new_id(), club.id, "Championship", 0, now - 12 * HOUR, now + 12 * HOUR, uses_cards=True)
    contest_class = ContestClass(new_id(), contest.id, "Open", 1, LIMIT, LIMIT + 2 * HOUR, 60, 1, rules_json)
    kinds = {"S": Kind.START, "F": Kind.FINISH} | dict.fromkeys(CODES, Kind.REGULAR)
    course = {
        code: Checkpoint(new_id(), contest.id, f"QR-{code}", code, kind, int(code) // 10 if code in CODES else 0)
        for code, kind in kinds.items()
    }
    ORGANISATIONS.insert(tx, club)
    CONTESTS.insert(tx, contest)
    CLASSES.insert(tx, contest_class)
    CHECKPOINTS.insert(tx, *course.values())

    def account():
        USERS.insert(tx, User(user_id := new_id(), user_id, user_id, "Mari", "Mets", "", now))
        return user_id, jwt.encode({"sub": user_id, "exp": now + 24 * HOUR}, SECRET)

    organiser_id, organiser = account()
    tx.run("INSERT INTO organisers (organisation_id, user_id) VALUES (?, ?)", club.id, organiser_id)
    LOGIN_COOKIES.insert(tx, LoginCookie(token_hash(cookie := new_id()), organiser_id, now + 24 * HOUR))
    made = Field(contest.id, contest_class.id, organiser, cookie)
    last_start = now - (LIMIT + 600 if overdue else LIMIT - HOUR - 1800)
    groups = [made.absent] * absent + [made.phones] * phones + [made.back] * back + [made.out] * teams
    for group, number in zip(groups, chance.sample(range(1, teams + 1), teams), strict=False):
        has_cards = group is made.back or group is made.out
        (user_id, token), own = account(), [8_000_000 + 10 * number + each for each in range(cards * has_cards)]
        team = Team(new_id(), contest.id, contest_class.id, number, f"Team {number}", "Mari Mets", new_id(), now)
        team.si_cards_json = cards_json(map(SiCard, own))
        TEAMS.insert(tx, team)
        USER_TEAMS.insert(tx, member := UserTeam(new_id(), team.id, user_id))
        start = None if group is made.absent else last_start - (0 if mass_start else chance.randrange(HOUR))
        group.append(Entrant(team.id, own, member.id, token, start, _route(chance, start, wrong_clock) if own else []))
    ledger = Ledger(tx, [each.id for each in made.out + made.phones])
    for each in made.out + made.phones:
        state = ledger.states[each.id]
        intake.take(state, course["S"], Report(each.user_team_id, each.start, each.start, each.start, 0))
        state.judge()
    ledger.save()
    store.add_radio(tx, [RadioPunch(contest.id, each.cards[0], *each.punches[0], now) for each in made.back + made.out])
    readouts.add(tx, contest.id, [read for each in made.back for read in _readouts(contest.id, each, chance)])
    card_visits.follow_reads(tx, contest.id, [], [each.cards[0] for each in made.out])
    while read_lists.any_unchecked(tx):
        read_lists.check_some(tx)
    begin_change(tx, contest.id, structure=True)
    return made


def _readouts(contest_id, entrant, chance):
    finish = entrant.start + LEG * (VISITS + 1) + chance.randrange(LEG // 2)
    punches = tuple(Punch(*each) for each in entrant.punches)
    content = Content(finish + 60, punches, Punch(None, entrant.start), Punch(None, finish))
    return [Readout(new_id(), contest_id, card, None, finish + 60, content.as_json()) for card in entrant.cards]


def seed_field(path, teams, back, **options):
    """`fill`, for a database that no server has open. It makes the file if there is none."""
    migrate(path)
    with closing(connect(path, writable=True)) as connection:
        connection.execute("BEGIN")
        tx = Tx(connection, time.time(), {AWAITS_ANY: [store.awaits_any]})
        made = fill(tx, teams, back, **options)
        for step in tx.afterwards.values():
            step()
        connection.commit()
    return made
