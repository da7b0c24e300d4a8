import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nutikas_live.core.errors import Invalid
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.sportident.model import Content, Punch
from nutikas_live.sportident.rules import si_memory
from nutikas_live.sportident.rules.card_times import dated
from tests.support.clock import START
from tests.support.sportident import memory, sample

OWNER_BYTES = {"SI6": (48, 256), "SI8": (32, 136), "SI9": (32, 56), "pCard": (32, 176), "SI5": (0, 0)}
RADIO = bytes.fromhex("002f0f81c2910d0e1080000108")


def test_all_26_real_cards_give_their_punches():
    cards = sample("cards")
    assert len(cards) == 26
    for card in cards:
        number, content = si_memory.decode(bytes.fromhex(card["memory"]), START)
        ends = [each and each.time for each in (content.start, content.finish)]
        assert [number, content.period, *ends] == [card["card"], card["clock"] * 3600, card["start"], card["finish"]]
        assert [[int(each.code), each.time] for each in content.punches] == card["punches"]
        assert content.is_full == si_memory.is_full(number, len(card["punches"])) == (len(card["punches"]) in (30, 128))
        assert Content.from_json(content.as_json()) == content


def test_the_owners_bytes_change_nothing():
    for card in sample("cards"):
        blank, (first, last) = bytes.fromhex(card["memory"]), OWNER_BYTES.get(card["model"], (32, 160))
        assert si_memory.decode(blank[:first] + b"M" * (last - first) + blank[last:], 0) == si_memory.decode(blank, 0)


def test_an_si5_keeps_only_the_codes_of_its_last_six():
    data = bytearray(128)
    data[4:7], data[23] = (1, 2, 4), 37
    for place in range(30):
        data[33 + 16 * (place // 5) + 3 * (place % 5) : 36 + 16 * (place // 5) + 3 * (place % 5)] = 31 + place, 0, place
    data[32:128:16] = range(61, 67)
    number, content = si_memory.decode(bytes(data), START)
    assert (number, content.is_full) == (400_258, True)
    assert content.punches == tuple(Punch(str(31 + n), n if n < 30 else None) for n in range(36))


def changed(place, *values):
    data = bytearray.fromhex(memory(punches=[(31, 100)]))
    data[place : place + len(values)] = values
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "whole blocks of 128 bytes, but this has 0"),
        (changed(0)[:500], "but this has 500"),
        (changed(0)[:128], "has 1024 bytes of memory, but this has 128"),
        (changed(5, 0), "signature"),
        (changed(24, 6), "series 6"),
        (changed(24, 14), "series 14"),
        (changed(22, 129), "count of punches is 129, but its capacity is 128"),
        (changed(25, 0, 0, 0), "no card number"),
        (b"\xee" * 128, "capacity is 36"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_memory_is_refused_with_its_cause(data, cause):
    with pytest.raises(Invalid) as refusal:
        si_memory.decode(data, START)
    assert cause in refusal.value.text()


def test_a_mangled_memory_gives_a_result_or_a_refusal():
    cards, outcomes = [bytes.fromhex(each["memory"]) for each in sample("cards")], set()
    places = st.integers(0, 40) | st.integers(0, 1023)

    @settings(max_examples=600)
    @given(
        st.sampled_from(cards),
        st.dictionaries(places, st.integers(0, 255), max_size=6),
        st.sampled_from([None] * 8 + [128, 200]),
    )
    def check(card, damage, length):
        data = bytes(damage.get(place, byte) for place, byte in enumerate(card))[:length]
        try:
            number, content = si_memory.decode(data, START)
        except Invalid as refusal:
            outcomes.add("refused" if refusal.text().endswith(".") else refusal.text())
        else:
            outcomes.add("read")
            times = [each.time for each in dated(content, "Europe/Tallinn").punches if each.time is not None]
            assert 0 < number < 2**24
            assert all(each <= START + 86400 + 3600 * len(times) for each in times)

    check()
    assert outcomes == {"read", "refused"}


def test_a_radio_frame_gives_its_card_code_time_and_kind():
    assert si_memory.decode_radio(RADIO) == (8503953, Punch("47", 13 * 3600, 6), Kind.REGULAR)
    for mode, kind in {2: Kind.REGULAR, 3: Kind.START, 4: Kind.FINISH, 7: None, 10: None}.items():
        frame = b"\x80" + RADIO[1:10] + bytes([0x70 | mode]) + RADIO[11:]
        assert si_memory.decode_radio(frame) == (8503953, Punch("47", 13 * 3600, 6), kind)
    assert si_memory.decode_radio(RADIO[:3] + bytes.fromhex("02bc57") + RADIO[6:])[0] == 248215


@given(st.binary(min_size=12, max_size=14))
def test_any_radio_frame_gives_a_punch_or_a_refusal(data):
    try:
        card, punch, _ = si_memory.decode_radio(data)
    except Invalid:
        assert len(data) != 13 or data[7:9] >= b"\xa8\xc0" or data[3:6] in (b"\0\0\0", b"\1\0\0")
    else:
        assert card > 0
        assert punch.time is None or 0 <= punch.time < 86400


@pytest.mark.parametrize("time", [(0xFF, 0xFF), (0xA8, 0xC0)])
def test_a_record_with_no_valid_time_is_a_punch_without_one(time):
    whole = si_memory.decode(changed(0), START)[1].punches
    assert si_memory.decode(changed(514, *time), START)[1].punches == (Punch(whole[0].code, None), *whole[1:])


@pytest.mark.parametrize("filling", [0, 0xFF])
def test_a_blank_start_finish_or_punch_is_none(filling):
    start, finish, punch = (si_memory.decode(changed(place, *[filling] * 4), START)[1] for place in (12, 16, 512))
    assert (start.start, finish.finish, punch.punches) == (None, None, start.punches[1:])
    si5 = bytearray(bytes.fromhex(next(each["memory"] for each in sample("cards") if each["clock"] == 12)))
    si5[19:21] = [filling] * 2
    assert si_memory.decode(bytes(si5), START)[1].start is None
