"""An organiser pairs a contest's teams into duels, and publishes them as an instance."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from nutikas_live.core.errors import Conflict, FieldError, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import contests
from nutikas_live.predictions.actions import instances, templates
from nutikas_live.predictions.contests import Contest, Entrant
from nutikas_live.predictions.limits import MAX_DUELS
from nutikas_live.predictions.model import Duel, Instance, InstanceStatus, Pairing
from nutikas_live.predictions.shapes import tournament
from nutikas_live.predictions.shapes.catalogue import InstanceDetails, InstanceState
from nutikas_live.predictions.shapes.requests import DuelRequest, DuelsRequest, InstanceRequest, TemplateRequest
from nutikas_live.predictions.shapes.times import stamp
from nutikas_live.predictions.store import DUELS, INSTANCES, PAIRINGS
from nutikas_live.storage import Tx

# Followed by a contest's id, it tells that the contest has new duels.
TOPIC = "duels:"


def of_contest(tx: Tx, contest_id: str) -> list[Instance]:
    """Newest first, without the archived ones."""
    return INSTANCES.where(tx, "contest_id = ? AND status != 'ARCHIVED' ORDER BY rowid DESC", contest_id)


def list_published(tx: Tx, user_id: str, contest_id: str) -> list[InstanceDetails]:
    contests.organised(tx, user_id, contest_id)
    return [instances.details(tx, instance) for instance in of_contest(tx, contest_id)]


def _faults(duel: DuelRequest, teams: dict[str, Entrant], paired: set[frozenset[str]], path: str) -> list[FieldError]:
    sides = {"homeTeamId": duel.home_team_id, "awayTeamId": duel.away_team_id}
    if unknown := [side for side, team_id in sides.items() if team_id not in teams]:
        return [FieldError(path + side, N_("Must be a team of this contest.")) for side in unknown]
    pair = frozenset(sides.values())
    if len(pair) == 1:
        return [FieldError(path + "awayTeamId", N_("A team cannot meet itself."))]
    if pair in paired:
        return [FieldError(path + "awayTeamId", N_("These two teams are already paired."))]
    paired.add(pair)
    return []


def _tournament(
    contest: Contest, duels: Sequence[Duel], teams: dict[str, Entrant], kickoff: int
) -> tournament.Tournament:
    playing = {team_id: teams[team_id] for duel in duels for team_id in (duel.home_team_id, duel.away_team_id)}
    matches = [
        {
            "id": duel.match_id,
            "phaseId": "race",
            "kickoffUtc": stamp(kickoff),
            "homeTeamId": duel.home_team_id,
            "awayTeamId": duel.away_team_id,
            "matchNumber": number,
            "roundLabel": " / ".join(
                dict.fromkeys(teams[team_id].class_name for team_id in (duel.home_team_id, duel.away_team_id))
            ),
        }
        for number, duel in enumerate(duels, 1)
    ]
    return tournament.check(
        {
            "meta": {"name": contest.name, "sport": "rogaine", "contestId": contest.id},
            "teams": [{"id": team.id, "name": team.name, "code": str(team.number)} for team in playing.values()],
            "phases": [{"id": "race", "name": contest.name}],
            "matches": matches,
        }
    )


def publish(tx: Tx, user_id: str, contest_id: str, request: DuelsRequest) -> InstanceDetails:
    """Takes the steps that an admin would: a template, a published version, and an active instance."""
    contest = contests.organised(tx, user_id, contest_id)
    teams = contests.entrants(tx, contest_id)
    paired: set[frozenset[str]] = set()
    faults = [
        each for place, duel in enumerate(request.duels) for each in _faults(duel, teams, paired, f"duels.{place}.")
    ]
    if faults:
        raise InvalidFields(faults)
    duels = [
        Duel(new_id(), "", f"d{number}", duel.home_team_id, duel.away_team_id)
        for number, duel in enumerate(request.duels, 1)
    ]
    name, kickoff = request.name or contest.name[:120], contests.kickoff(tx, contest_id)
    key = "duels_" + new_id().replace("-", "")
    template_id = templates.create(tx, user_id, TemplateRequest(key=key, name=name))["id"]
    version_id = templates.create_version(tx, user_id, template_id, _tournament(contest, duels, teams, kickoff))["id"]
    templates.publish_version(tx, user_id, template_id, version_id)
    made = instances.create(tx, user_id, template_id, InstanceRequest(template_version_id=version_id, name=name))
    tx.run(
        "UPDATE prediction_instances SET contest_id = ?, kickoff_at = ? WHERE id = ?", contest_id, kickoff, made["id"]
    )
    instances.move(tx, user_id, made["id"], InstanceStatus.ACTIVE)
    for duel in duels:
        duel.instance_id = made["id"]
    DUELS.insert(tx, *duels)
    tx.announce(TOPIC + contest_id)
    return instances.get(tx, made["id"])


def complete(tx: Tx, user_id: str, contest_id: str, instance_id: str) -> InstanceState:
    """Takes them out of the catalogue. Their pools go on."""
    if instances.find(tx, instance_id).contest_id != contests.organised(tx, user_id, contest_id).id:
        raise instances.not_found()
    return instances.move(tx, user_id, instance_id, InstanceStatus.COMPLETED)


def draft(tx: Tx, user_id: str, contest_id: str) -> list[Pairing]:
    """The pairs that an organiser has gathered on the page, and not published yet."""
    pairings = PAIRINGS.where(tx, "contest_id = ? ORDER BY rowid", contests.organised(tx, user_id, contest_id).id)
    teams = contests.entrants(tx, contest_id)
    return [each for each in pairings if each.home_team_id in teams and each.away_team_id in teams]


def pair(tx: Tx, user_id: str, contest_id: str, duel: DuelRequest) -> None:
    paired = {frozenset((each.home_team_id, each.away_team_id)) for each in draft(tx, user_id, contest_id)}
    if len(paired) >= MAX_DUELS:
        raise Conflict(N_("At most %(max_length)s are allowed."), max_length=MAX_DUELS)
    if faults := _faults(duel, contests.entrants(tx, contest_id), paired, ""):
        raise InvalidFields(faults)
    PAIRINGS.insert(tx, Pairing(new_id(), contest_id, duel.home_team_id, duel.away_team_id))


def pair_the_rest(tx: Tx, user_id: str, contest_id: str) -> None:
    """Teams that have no duel yet meet their neighbour by number within their class."""
    pairings = draft(tx, user_id, contest_id)
    taken = {team_id for each in pairings for team_id in (each.home_team_id, each.away_team_id)}
    free = (team for team in contests.entrants(tx, contest_id).values() if team.id not in taken)
    added = [
        Pairing(new_id(), contest_id, home.id, away.id)
        for in_class in (list(group) for _, group in groupby(free, attrgetter("class_id")))
        for home, away in zip(in_class[::2], in_class[1::2], strict=False)
    ]
    if not added:
        raise Conflict(N_("No class has two teams left without a duel."))
    PAIRINGS.insert(tx, *added[: MAX_DUELS - len(pairings)])


def unpair(tx: Tx, user_id: str, contest_id: str, pairing_id: str) -> None:
    contests.organised(tx, user_id, contest_id)
    tx.run("DELETE FROM prediction_pairings WHERE id = ? AND contest_id = ?", pairing_id, contest_id)


def publish_draft(tx: Tx, user_id: str, contest_id: str, name: str | None) -> InstanceDetails:
    pairings = draft(tx, user_id, contest_id)
    if not pairings:
        raise Conflict(N_("Pair some teams first."))
    duels = [DuelRequest(home_team_id=each.home_team_id, away_team_id=each.away_team_id) for each in pairings]
    tx.run("DELETE FROM prediction_pairings WHERE contest_id = ?", contest_id)
    return publish(tx, user_id, contest_id, DuelsRequest(name=name, duels=duels))
