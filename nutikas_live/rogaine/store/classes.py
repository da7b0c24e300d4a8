from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.rules.ranking import in_class_order
from nutikas_live.storage import Table, Tx

CLASSES = Table("classes", ContestClass)
FROZEN_CLASSES = Table("frozen_classes", ContestClass)


def of_contest(tx: Tx, contest_id: str, table: Table[ContestClass] = CLASSES) -> list[ContestClass]:
    return in_class_order(table.where(tx, "contest_id = ?", contest_id))
