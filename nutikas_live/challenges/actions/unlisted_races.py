"""A challenge is public, and a contest's id is its address. So `sourceContests` does not show the unlisted ones."""

from nutikas_live.challenges import contests, store
from nutikas_live.challenges.actions import editing
from nutikas_live.challenges.shapes import ChallengeDetails, ChallengeRequest
from nutikas_live.storage import Tx


def left_out(tx: Tx, details: ChallengeDetails) -> ChallengeDetails:
    sources = store.find(tx, details["id"]).rules.sources
    if unlisted := contests.unlisted(tx, sources):
        details["configuration"]["sourceContests"] = [each for each in sources if each not in unlisted]
    return details


def kept(tx: Tx, challenge_id: str, request: ChallengeRequest) -> ChallengeRequest:
    """A program that sends back what it has read must not drop the races that it was not shown."""
    before, sent = store.find(tx, challenge_id).rules.sources, editing.rules_of(request).sources
    unlisted = contests.unlisted(tx, before)
    if set(unlisted) <= set(sent):
        return request
    sources = dict.fromkeys([*(each for each in before if each in sent or each in unlisted), *sent])
    return request.model_copy(update={"configuration": request.configuration | {"sourceContests": list(sources)}})
