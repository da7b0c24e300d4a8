"""The QR texts that a server made. They are never public, so that a club can hang the same sheets again.

They are known by the text and not by its checkpoint, since they get typed or imported into next year's contest.
"""

from collections.abc import Iterable

from nutikas_live.core.ids import looks_generated, new_qr_text, typed_code
from nutikas_live.storage import Tx


def new(tx: Tx) -> str:
    add(tx, [text := new_qr_text()])
    return text


def add(tx: Tx, texts: Iterable[str]) -> None:
    """Only those of the generated form. Those of a file may have been made by another server."""
    rows = [(typed_code(text),) for text in texts if looks_generated(text)]
    tx.run_many("INSERT OR IGNORE INTO generated_texts VALUES (?)", rows)


def holds(tx: Tx, text: str) -> bool:
    return tx.value("SELECT 1 FROM generated_texts WHERE text = ?", typed_code(text)) is not None
