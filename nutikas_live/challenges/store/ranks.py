"""Finding a rank, or who holds one, without counting everyone ahead.

A higher score is ahead; on equal scores, whoever got there first. So no two share a rank. A participant's `place`
is those facts as bytes that sort best first. The leaderboard is cut into blocks of neighbours, whose sizes the
database's triggers keep. A rank is then the sizes of the blocks ahead, plus a count inside one block: about 200 and
250 index entries with 50,000 participants, however many of them are tied.
"""

from nutikas_live.challenges.model import Participant
from nutikas_live.challenges.rules import DECIMALS
from nutikas_live.challenges.store import PARTICIPANTS
from nutikas_live.core.validation import EARLIEST
from nutikas_live.storage import Tx

# A block is split past twice this size, and joined to the one ahead below a quarter of it.
BLOCK = 256
FRONT = b""
_SCORE_BYTES = 8


def _score_part(score: float) -> bytes:
    return ((1 << 63) - round(score * 10.0**DECIMALS)).to_bytes(_SCORE_BYTES)


def place(score: float, reached_at: int, revision: int) -> bytes:
    """`revision` orders those who got there in the same second."""
    return _score_part(score) + (reached_at - EARLIEST).to_bytes(5) + revision.to_bytes(6)


def with_score(old_place: bytes, score: float) -> bytes:
    """For a change of rules, which does not change who was first."""
    return _score_part(score) + old_place[_SCORE_BYTES:]


def _block_at(tx: Tx, challenge_id: str, at: bytes, comparison: str = "<=") -> tuple[bytes, int]:
    sql = f"SELECT place, size FROM challenge_blocks WHERE challenge_id = ? AND place {comparison} ?"
    [(start, size)] = tx.rows(f"{sql} ORDER BY place DESC LIMIT 1", challenge_id, at)
    return start, size


def rank(tx: Tx, participant: Participant) -> int:
    start, _ = _block_at(tx, participant.challenge_id, participant.place)
    sql = """SELECT (SELECT total(size) FROM challenge_blocks WHERE challenge_id = ?1 AND place < ?2)
        + (SELECT count(*) FROM challenge_participants WHERE challenge_id = ?1 AND place BETWEEN ?2 AND ?3)"""
    return int(tx.value(sql, participant.challenge_id, start, participant.place))


def _starting_at(tx: Tx, challenge_id: str, start: bytes, limit: int, skip: int = 0) -> list[Participant]:
    condition = "challenge_id = ? AND place >= ? ORDER BY place LIMIT ? OFFSET ?"
    return PARTICIPANTS.where(tx, condition, challenge_id, start, limit, skip)


def page(tx: Tx, challenge_id: str, offset: int, limit: int) -> list[Participant]:
    if offset <= BLOCK:
        return _starting_at(tx, challenge_id, FRONT, limit, offset)
    blocks = "SELECT place, size FROM challenge_blocks WHERE challenge_id = ? ORDER BY place"
    for start, size in tx.rows(blocks, challenge_id):
        if offset < size:
            return _starting_at(tx, challenge_id, start, limit, offset)
        offset -= size
    return []


def around(tx: Tx, participant: Participant, ahead: int, limit: int) -> list[Participant]:
    """`limit` neighbours, of whom `ahead` are before the participant."""
    condition = "challenge_id = ? AND place < ? ORDER BY place DESC LIMIT ?"
    before = PARTICIPANTS.where(tx, condition, participant.challenge_id, participant.place, ahead)
    return before[::-1] + _starting_at(tx, participant.challenge_id, participant.place, limit - ahead)


def _put_block(tx: Tx, challenge_id: str, start: bytes, size: int) -> None:
    tx.run("INSERT OR REPLACE INTO challenge_blocks VALUES (?, ?, ?)", challenge_id, start, size)


def rebalance(tx: Tx, challenge_id: str, *places: bytes) -> None:
    """Call this with each place that was taken or left."""
    for at in places:
        start, size = _block_at(tx, challenge_id, at)
        if size < BLOCK // 4 and start != FRONT:
            tx.run("DELETE FROM challenge_blocks WHERE challenge_id = ? AND place = ?", challenge_id, start)
            start, size_ahead = _block_at(tx, challenge_id, start, "<")
            size += size_ahead
            _put_block(tx, challenge_id, start, size)
        if size > 2 * BLOCK:
            _put_block(tx, challenge_id, start, size // 2)
            [middle] = _starting_at(tx, challenge_id, start, 1, skip=size // 2)
            _put_block(tx, challenge_id, middle.place, size - size // 2)


def drop_blocks(tx: Tx, challenge_id: str) -> None:
    """Spares the triggers their work before a change to every participant."""
    tx.run("DELETE FROM challenge_blocks WHERE challenge_id = ?", challenge_id)


def build_blocks(tx: Tx, challenge_id: str) -> None:
    rows = tx.rows("SELECT place FROM challenge_participants WHERE challenge_id = ? ORDER BY place", challenge_id)
    for first in range(0, len(rows) or 1, BLOCK):
        _put_block(tx, challenge_id, rows[first][0] if first else FRONT, min(BLOCK, len(rows) - first))
