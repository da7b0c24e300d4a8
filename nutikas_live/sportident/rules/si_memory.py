"""The bytes of SPORTident: a card's memory, and a radio's punch. The owner's details are never looked at."""

from dataclasses import dataclass

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.sportident.model import DAY, HALF_DAY, Content, Punch

BLOCK = 128
RADIO_BYTES = 13

# A record that was never written, or was wiped.
_BLANKS = bytes(4), b"\xee" * 4, b"\xff" * 4
_SI5_TIMED, _SI5_PUNCHES = 30, 36


@dataclass(frozen=True, slots=True)
class _Layout:
    """Where a card has its things. `punches` has the place of each record in turn."""

    size: int
    punches: tuple[int, ...]
    number: int = 25
    count: int = 22
    start: int = 12
    finish: int = 16
    # An SI6 does not say whether it is one of those that hold 64.
    also_full_at: int | None = None

    def is_full_at(self, count: int) -> bool:
        return count in (len(self.punches), self.also_full_at)


def _records(first: int, count: int) -> tuple[int, ...]:
    return tuple(range(first, first + 4 * count, 4))


_SI6 = _Layout(8 * BLOCK, _records(6 * BLOCK, 64) + _records(2 * BLOCK, 128), 11, 18, 24, 20, also_full_at=64)
_BY_SERIES = {
    1: _Layout(2 * BLOCK, _records(56, 50)),
    2: _Layout(2 * BLOCK, _records(136, 30)),
    4: _Layout(2 * BLOCK, _records(176, 20)),
    15: _Layout(8 * BLOCK, _records(4 * BLOCK, 128)),
}
_SERIES_BY_MILLION = {1: 1, 2: 2, 4: 4, 7: 15, 8: 15, 9: 15}
_STATION_MODES = {3: Kind.START, 4: Kind.FINISH, 7: None, 10: None}


def card_number(three: bytes) -> int:
    """An SI5's first byte counts hundreds of thousands, from 2 up."""
    if (whole := int.from_bytes(three)) >= 500_000:
        return whole
    return int.from_bytes(three[1:]) + (100_000 * three[0] if three[0] >= 2 else 0)


def is_full(card: int, count: int) -> bool:
    """By the kind of card that its number shows."""
    if card < 500_000:
        return count == _SI5_PUNCHES
    is_si6 = card < 1_000_000 or card // 1000 == 2003 or card >= 0xFF0000
    layout = _SI6 if is_si6 else _BY_SERIES.get(_SERIES_BY_MILLION.get(card // 1_000_000, 0))
    return layout is not None and layout.is_full_at(count)


def decode(memory: bytes, read_at: int) -> tuple[int, Content]:
    """The card's number, and what it holds."""
    if not memory or len(memory) % BLOCK:
        raise Invalid(N_("A card's memory is whole blocks of 128 bytes, but this has %(size)s."), size=len(memory))
    layout = _layout(memory)
    if layout is None:
        return _si5(memory, read_at)
    if len(memory) != layout.size:
        message = N_("This kind of card has %(wanted)s bytes of memory, but this has %(size)s.")
        raise Invalid(message, wanted=layout.size, size=len(memory))
    count = _within(memory[layout.count], len(layout.punches))
    punches = tuple(_record(memory, place) for place in layout.punches[:count] if not _is_blank(memory, place))
    start, finish = (_end(memory, place) for place in (layout.start, layout.finish))
    number = _numbered(card_number(memory[layout.number : layout.number + 3]))
    return number, Content(read_at, punches, start, finish, DAY, is_full=layout.is_full_at(count))


def _layout(memory: bytes) -> _Layout | None:
    """None for an SI5, which has no signature."""
    if memory[4:8] == b"\xed" * 4:
        return _SI6
    if memory[4:8] == b"\xea" * 4:
        if (series := memory[24] & 15) not in _BY_SERIES:
            message = N_("Cards of series %(series)s cannot be read. Use an SI5, 6, 8, 9, 10 or 11, a SIAC or a pCard.")
            raise Invalid(message, series=series)
        return _BY_SERIES[series]
    if len(memory) != BLOCK:
        raise Invalid(N_("This memory does not have the signature of a SPORTident card."))
    return None


def _within(count: int, capacity: int) -> int:
    if not 0 <= count <= capacity:
        message = N_("The card's count of punches is %(count)s, but its capacity is %(capacity)s.")
        raise Invalid(message, count=count, capacity=capacity)
    return count


def _numbered(number: int) -> int:
    if not number:
        raise Invalid(N_("The card's memory holds no card number."))
    return number


def _seconds(memory: bytes, place: int) -> int | None:
    """`EE EE` is no time. Nor is anything else past half a day, such as `FF FF`."""
    seconds = int.from_bytes(memory[place : place + 2])
    return seconds if seconds < HALF_DAY else None


def _on_day(code: int, day: int, seconds: int | None) -> Punch:
    if seconds is None:
        return Punch(str(code), None)
    weekday = day >> 1 & 7
    return Punch(str(code), seconds + HALF_DAY * (day & 1), weekday if weekday < 7 else None)


def _is_blank(memory: bytes, place: int) -> bool:
    return memory[place : place + 4] in _BLANKS


def _record(memory: bytes, place: int) -> Punch:
    day = memory[place]
    return _on_day(day >> 6 << 8 | memory[place + 1], day, _seconds(memory, place + 2))


def _end(memory: bytes, place: int) -> Punch | None:
    """A start or a finish. With the top bit set, it has a fraction of a second where its code would be."""
    if _is_blank(memory, place) or (punch := _record(memory, place)).time is None:
        return None
    return punch._replace(code=None) if memory[place] & 0x80 else punch


def _si5(memory: bytes, read_at: int) -> tuple[int, Content]:
    count = _within(memory[23] - 1, _SI5_PUNCHES)
    timed = (33 + 16 * (each // 5) + 3 * (each % 5) for each in range(min(count, _SI5_TIMED)))
    punches = [Punch(str(memory[place]), _seconds(memory, place + 1)) for place in timed]
    punches += (Punch(str(memory[32 + 16 * each]), None) for each in range(count - _SI5_TIMED))
    start, finish = (Punch(None, time) if (time := _seconds(memory, at)) else None for at in (19, 21))
    number = _numbered(card_number(bytes([memory[6], memory[4], memory[5]])))
    return number, Content(read_at, tuple(punches), start, finish, HALF_DAY, is_full=count == _SI5_PUNCHES)


def decode_radio(data: bytes) -> tuple[int, Punch, Kind | None]:
    """The card, the punch, and the kind of station. That is None for a clear or a check, which is no visit."""
    if len(data) != RADIO_BYTES:
        raise Invalid(N_("A radio punch has 13 bytes, but this has %(size)s."), size=len(data))
    kind = _STATION_MODES.get(data[10] & 15, Kind.REGULAR) if data[0] & 0x80 else Kind.REGULAR
    punch = _on_day(int.from_bytes(data[:2]) & 0x1FF, data[6], _seconds(data, 7))
    return _numbered(card_number(data[3:6])), punch, kind
