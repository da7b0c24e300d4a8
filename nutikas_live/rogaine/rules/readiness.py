"""What a contest still lacks before teams can race it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import listed
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules import entering
from nutikas_live.rogaine.rules.people import counted_for_categories

SHORTEST_SAFE_QR_TEXT = 8

# By their team's id.
People = Mapping[str, Sequence[Person]]


@dataclass(frozen=True, slots=True)
class Finding:
    """`place` is the console's page that mends it. `names` are the classes or checkpoints concerned."""

    text: str
    place: str
    blocks: bool = False
    names: str = ""


def findings(
    contest: Contest, classes: Sequence[ContestClass], checkpoints: Sequence[Checkpoint], teams: int
) -> list[Finding]:
    """Those that block a race come first."""
    found = [*_of_classes(contest, classes), *_of_course(contest, checkpoints), *_of_contest(contest, teams)]
    return sorted(found, key=lambda finding: not finding.blocks)


def _about(text: str, place: str, names: Iterable[str]) -> Iterator[Finding]:
    if distinct := dict.fromkeys(names):
        yield Finding(text, place, names=listed(distinct))


def _of_classes(contest: Contest, classes: Sequence[ContestClass]) -> Iterator[Finding]:
    if not classes:
        yield Finding(N_("There is no class."), "classes", blocks=True)
    window = contest.open_to - contest.open_from
    yield from _about(
        N_("The contest closes before a late team of these classes could finish:"),
        "settings",
        (each.name for each in classes if 0 < window < max(each.duration + 1, each.max_duration or 0)),
    )
    yield from _about(
        N_("The cut-off is shorter than the time limit in these classes:"),
        "classes",
        (each.name for each in classes if each.max_duration and each.max_duration < each.duration),
    )


def _of_course(contest: Contest, checkpoints: Sequence[Checkpoint]) -> Iterator[Finding]:
    place = "check-points"
    kinds = {each.kind for each in checkpoints}
    if Kind.START not in kinds:
        yield Finding(N_("There is no start, so teams can begin only with a mass start."), place)
    if Kind.FINISH not in kinds:
        yield Finding(N_("There is no finish."), place, blocks=True)
    if Kind.REGULAR not in kinds:
        yield Finding(N_("There is no checkpoint that gives points."), place, blocks=True)
    uses = Counter(each.code.casefold() for each in checkpoints)
    is_mapped = contest.uses_maps or any(each.place for each in checkpoints)
    for text, concerned in {
        N_("These checkpoints are worth 0 points, so they are out of the race and no rule requires them:"): (
            each for each in checkpoints if each.kind == Kind.REGULAR and not each.score
        ),
        N_("These codes are used more than once, so a paper record cannot name them:"): (
            each for each in checkpoints if uses[each.code.casefold()] > 1
        ),
        N_("The QR texts of these checkpoints are easy to guess:"): (
            each for each in checkpoints if len(each.cpid) < SHORTEST_SAFE_QR_TEXT or each.cpid == each.code
        ),
        N_("These checkpoints have no position, so they are not on the map:"): (
            each for each in checkpoints if is_mapped and not each.place
        ),
    }.items():
        yield from _about(text, place, (each.code for each in concerned))


def of_cards(classes: Sequence[ContestClass], teams: Sequence[Team], people: People) -> Iterator[Finding]:
    """For a contest that is punched with cards."""
    strict = {each.id for each in classes if each.rules.every_member}
    lacking = (each for each in teams if 0 < len(each.si_cards) < len(people[each.id]))
    yield from _about(
        N_("Every member must punch, but these teams have fewer cards than names:"),
        "teams",
        (str(each.number) for each in lacking if each.class_id in strict),
    )


def of_entries(classes: Sequence[ContestClass], teams: Sequence[Team], people: People) -> Iterator[Finding]:
    """It speaks of births and phone numbers only where some teams have them."""
    by_id, everyone = {each.id: each for each in classes}, [each for team in teams for each in people[team.id]]
    has_births, has_phones = any(each.born for each in everyone), any(each.phone for each in everyone)
    teams = [each for each in teams if not (each.from_lobby or any(person.is_erased for person in people[each.id]))]
    twice = entering.entered_twice(teams, people)
    for text, concerned in {
        N_("These teams have the same name or the same people as another, so they may have been entered twice:"): (
            each for each in teams if each.number in twice
        ),
        N_("These teams have too few or too many people for their class:"): (
            each for each in teams if people[each.id] and not entering.fits(by_id[each.class_id], len(people[each.id]))
        ),
        N_("These teams lack someone's sex or birth, so their categories cannot follow from their people:"): (
            each
            for each in teams
            if has_births
            and not all(person.has_category for person in counted_for_categories(each, people[each.id]) or ())
        ),
        N_("These teams have no phone number to ring:"): (
            each for each in teams if has_phones and not any(person.phone for person in people[each.id])
        ),
    }.items():
        yield from _about(text, "teams", (str(each.number) for each in concerned))


def _of_contest(contest: Contest, teams: int) -> Iterator[Finding]:
    if contest.open_to <= contest.open_from:
        yield Finding(N_("The contest closes before it opens."), "settings", blocks=True)
    if contest.visible_from > contest.open_from:
        yield Finding(N_("The contest is still hidden when it opens."), "settings", blocks=True)
    if not teams and not contest.self_registration:
        yield Finding(N_("There is no team, and teams cannot enter themselves."), "teams", blocks=True)
    if contest.bonus_per_marking and not contest.bonus_period:
        yield Finding(N_("The bonus has no period, so nobody can earn it."), "settings")
