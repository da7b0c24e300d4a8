"""Whether the sender of a scan may scan for the user-team that it names. All that wait are looked up together."""

from collections.abc import Collection
from typing import NamedTuple

from nutikas_live.accounts.access import as_racer, confirmed
from nutikas_live.accounts.store import callers
from nutikas_live.accounts.tokens import Claims
from nutikas_live.core.errors import Problem
from nutikas_live.rogaine.model.teams import UserTeam
from nutikas_live.rogaine.store import holders
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Tx
from nutikas_live.storage.writer import own_run

# What a JWT says, or the id of the guest that a lobby's token stands for.
Sender = str | Claims
# A sender, and the id of the user-team that it names.
Asking = tuple[Sender, str]

MOST_REMEMBERED = 20_000


class Admitted(NamedTuple):
    holder_id: str
    phone: UserTeam


def admit(tx: Tx, asking: Collection[Asking]) -> list[Admitted | Problem | None]:
    """For each, a `Problem` if its account is not let in, and None if the user-team is not its own.

    Scans cannot change who may scan. So those who were let in are remembered until anything else is written.
    """
    known: dict[Asking, Admitted] = own_run(tx).setdefault(Admitted, {})
    if len(known) > MOST_REMEMBERED:
        known.clear()
    found = _look_up(tx, unknown) if (unknown := {each for each in asking if each not in known}) else {}
    known.update((each, answer) for each, answer in found.items() if isinstance(answer, Admitted))
    return [known.get(each) or found.get(each) for each in asking]


def _look_up(tx: Tx, asking: set[Asking]) -> dict[Asking, Admitted | Problem]:
    accounts = callers(tx, [sender.user_id for sender, _ in asking if isinstance(sender, Claims)])
    phones = USER_TEAMS.by_key(tx, (user_team_id for _, user_team_id in asking))
    refused: dict[Asking, Admitted | Problem] = {}
    likely: dict[Asking, Admitted] = {}
    for each in asking:
        sender, user_team_id = each
        try:
            if isinstance(sender, Claims):
                sender = as_racer(confirmed(sender, accounts.get(sender.user_id))).id
        except Problem as refusal:
            refused[each] = refusal
        else:
            if phone := phones.get(user_team_id):
                likely[each] = Admitted(sender, phone)
    usable = holders.usable(tx, [(phone, holder_id) for holder_id, phone in likely.values()])
    erased = ((phone, holder_id) for holder_id, phone in likely.values() if phone.is_erased)
    usable |= {(phone.id, holder_id) for phone, holder_id in erased if holders.is_former(tx, phone, holder_id)}
    return refused | {each: it for each, it in likely.items() if (it.phone.id, it.holder_id) in usable}
