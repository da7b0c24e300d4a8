"""What a contest asks of a team that enters itself."""

from collections.abc import Iterable, Mapping, Sequence

from nutikas_live.core.errors import bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.names import name_key
from nutikas_live.rogaine.limits import MAX_PEOPLE_OF_A_TEAM
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.rules import names


def why_entries_are_shut(contest: Contest, now: int) -> str | None:
    if not contest.self_registration:
        return N_("The organiser enters the teams of this contest. Ask them for your team's join code.")
    if not contest.takes_entries(now):
        return N_("The deadline for entries has passed. Only the organiser can enter a team now.")
    return None


def why_people_are_fixed(member: UserTeam, team: Team, contest: Contest, now: int) -> str | None:
    """Why a member cannot change the team's people. A start that is set for later does not stop it."""
    if team.from_lobby or member.joined_late:
        return N_("Only an organiser can change the people of this team.")
    if team.has_started(now):
        return N_("The team has started, so only an organiser can change its people.")
    if contest.is_closed(now):
        return N_("The contest has closed, so only an organiser can change the team's people.")
    return None


def has_room(contest_class: ContestClass, people: int) -> bool:
    """For one more."""
    return people < (contest_class.rules.team_size.most or MAX_PEOPLE_OF_A_TEAM)


def fits(contest_class: ContestClass, people: int) -> bool:
    return people >= contest_class.rules.team_size.least and has_room(contest_class, people - 1)


def check_size(contest_class: ContestClass, people: int, field: str) -> None:
    size = contest_class.rules.team_size
    if people < size.least:
        raise bad_field(field, N_("A team in this class needs at least %(limit)s people."), limit=size.least)
    if not fits(contest_class, people):
        raise bad_field(field, N_("A team in this class can have no more people than %(limit)s."), limit=size.most)


def marks_of(name: str, people: Iterable[str]) -> set[str]:
    """Two entries that share one of these may be the same team: its name, or all its people.

    One first name is too common to tell anything.
    """
    everyone = sorted(" ".join(sorted(names.words_of(each))) for each in people)
    by_name = {" ".join(names.words_of(name)) or name_key(name)}
    return by_name | {"\n" + "\n".join(everyone)} if len(" ".join(everyone).split()) > 1 else by_name


def entered_twice(teams: Iterable[Team], people: Mapping[str, Sequence[Person]]) -> dict[int, list[int]]:
    """By a team's number, the numbers of the first few others that may be the same team."""
    named = (team for team in teams if not (team.from_lobby or any(each.is_erased for each in people[team.id])))
    marks = {team.number: marks_of(team.name, (each.name for each in people[team.id])) for team in named}
    sharing: dict[str, list[int]] = {}
    for number, own in marks.items():
        for mark in own:
            sharing.setdefault(mark, []).append(number)
    alike = {n: sorted({other for mark in own for other in sharing[mark][:4]} - {n}) for n, own in marks.items()}
    return {number: others for number, others in alike.items() if others}
