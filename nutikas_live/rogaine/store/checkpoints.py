from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.rules.course import as_counted
from nutikas_live.storage import Table, Tx

CHECKPOINTS = Table("checkpoints", Checkpoint)


def of_contest(tx: Tx, contest_id: str) -> list[Checkpoint]:
    return as_counted(CHECKPOINTS.where(tx, "contest_id = ?", contest_id))


def by_id(tx: Tx, contest_id: str) -> dict[str, Checkpoint]:
    return {each.id: each for each in CHECKPOINTS.where(tx, "contest_id = ?", contest_id)}
