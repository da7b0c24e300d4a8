"""Reading GPX, TCX and FIT."""

import gzip
import json
import re
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.core.errors import Invalid
from nutikas_live.core.validation import parse_time
from nutikas_live.maps.files import tracks
from nutikas_live.maps.files.tracks import read_track
from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules.passes import first_passes
from nutikas_live.rogaine.model.contests import Checkpoint, Kind
from tests.support.clock import START
from tests.support.files import archive, kml
from tests.support.gps import fit, gpx, run, tcx
from tests.support.shared_data import shared_file

FIXES = run("S", "31", "42")
GPX = gpx(FIXES)


def read(data):
    return read_track(data, [], 25)


@pytest.mark.parametrize("number", [0, 1])
def test_the_shared_tracks_have_their_length_and_their_visits(number):
    expected = json.loads(shared_file("maps/expected.json").read_text())
    wanted = expected["tracks"][number]
    course = [
        Checkpoint(
            each["code"], "", "", each["code"], Kind[each["type"].upper()], 0, str(each["lat"]), str(each["lon"])
        )
        for each in expected["checkpoints"]
    ]
    reading = read_track(shared_file(f"maps/{wanted['file']}").read_bytes(), course, 25)
    assert (reading.fixes, reading.metres) == (wanted["fixes"], pytest.approx(wanted["metres"], rel=0.01))
    found = {each.checkpoint.code: each.dt for each in first_passes(reading.passes)}
    assert found == {each["code"]: pytest.approx(parse_time(each["dt"]), abs=2) for each in wanted["visits"]}


def sized(data, size):
    return data[:4] + struct.pack("<I", size) + data[8:]


FORMS = {
    "GPX 1.0": GPX.replace(b"1/1", b"1/0"),
    "GPX with no namespace": re.sub(rb' xmlns="[^"]*"', b"", GPX),
    "segments out of order": gpx(FIXES[20:]).replace(b"</gpx>", gpx(FIXES[:20]).partition(b'1/1">')[2]),
    "fractions and a zone": re.sub(rb"T09(:..:..)Z", rb"T12\1.250+03:00", GPX),
    "a mark and a blank line first": b"\xef\xbb\xbf\n" + GPX,
    "UTF-16": GPX.decode().encode("utf-16"),
    "a name in a code page": GPX.replace(b"Mari", b"J\xfcri"),
    "points that are broken": GPX.replace(
        b"<trkseg>",
        b'<trkseg><trkpt lat="1" lon="2"><time>Z</time></trkpt><trkpt lat="nan" lon="x"/>'
        b'<trkpt lat="0" lon="0"><time>2026-05-07T08:00:00Z</time></trkpt>',
    ),
    "TCX": b"     " + tcx(FIXES),
    "FIT": fit(FIXES),
    "FIT that was cut short": fit([*FIXES, (999, 0j)])[:-7],
    "FIT with a data size of 0": sized(fit(FIXES), 0),
    "FIT with a data size of 0, and space set aside": sized(fit(FIXES)[:-2], 0) + bytes(4000),
    "FIT with a data size from earlier on": sized(fit(FIXES), 15 + 13 * 9),
    "a bare ampersand": GPX.replace(b"Mari Mets", b'Mari & Tom &Co <link href="?a=1&b=2"/>&'),
    "a bare ampersand in TCX": tcx(FIXES).replace(b"<Lap>", b"<Notes>M&M</Notes><Lap>"),
    "stray tags in a name": GPX.replace(b"Mari Mets", b"I <3 you</b></b></b> &nbsp;\x01<br>"),
    "a second document appended": gpx(FIXES[:20]) + gpx(FIXES[20:]),
    "cut in a number, and begun again": gpx(FIXES[:21])[:-85] + gpx(FIXES[20:]),
    "a DTD with no entities": GPX.replace(b"<gpx", b"<!DOCTYPE gpx>\n<gpx"),
    "decimal commas": re.sub(rb'(l..="..)\.', rb"\1,", GPX),
    "FIT in a zip": archive({"1234_ACTIVITY.fit": fit(FIXES)}),
    "GPX in gzip": gzip.compress(GPX),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_track(form):
    reading, plain = read(FORMS[form]), Track.unpacked(read(GPX).packed)
    track = Track.unpacked(reading.packed)
    assert (reading.fixes, reading.metres, reading.first_dt, reading.last_dt) == (41, 600, START, START + 200)
    for column, wanted in zip(track.columns, plain.columns, strict=True):
        assert column == pytest.approx(wanted, abs=1)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (re.sub(rb"<time>.*?</time>", b"", GPX), "no times"),
        (GPX.replace(b"2026", b"1970"), "no times"),
        (GPX.replace(b"trkpt", b"rtept"), "no times"),
        (GPX.replace(b"trkpt", b"wpt"), "no track with positions"),
        (fit([]), "no track with positions"),
        (GPX[:170], "damaged"),
        (archive({"a.gpx": GPX})[:36], "damaged"),
        (GPX.replace(b"<ele>", b"<ele>" + b"<br>" * 5), "damaged"),
        (fit(FIXES)[:15], "damaged"),
        (gzip.compress(GPX)[:10] + b"x" * 30, "damaged"),
        (b"", "not a track"),
        (kml("31").encode(), "not a track"),
        (b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "not a track"),
        (('<!DOCTYPE gpx [<!ENTITY a "b">]>' + GPX.decode()[22:]).encode("utf-16"), "not a track"),
        (archive({"one.gpx": GPX, "two.gpx": GPX}), "not a track"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_will_not_do_is_told_why(data, message):
    with pytest.raises(Invalid) as refusal:
        read(data)
    assert message in refusal.value.text()


@pytest.mark.parametrize("data", [gpx(FIXES[:8]), tcx(FIXES[:8]), sized(fit(FIXES[:8]), 0)], ids=["GPX", "TCX", "FIT"])
def test_wherever_a_file_is_cut_its_whole_points_are_kept_and_no_other(data):
    whole, counts = list(Track.unpacked(read(data).packed)), []
    for size in range(len(data) // 2, len(data)):
        kept = list(Track.unpacked(read(data[:size]).packed))
        assert kept == whole[: len(kept)]
        assert len(kept) >= data[:size].count(b"</trkpt>") + data[:size].count(b"</Position>")
        counts.append(len(kept))
    assert (counts, counts[-1]) == (sorted(counts), 8)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: archive({"a.gpx": data})], ids=["gzip", "zip"])
def test_an_archive_that_is_cut_short_gives_the_beginning_of_its_track(pack):
    data = gpx(run("S", "31", "42", "53", every=1))
    kept = list(Track.unpacked(read(pack(data)[: len(pack(data)) * 3 // 4]).packed))
    assert len(kept) > 200
    assert kept == list(Track.unpacked(read(data).packed))[: len(kept)]


def test_a_dtd_in_another_file_is_not_read(tmp_path):
    (dtd := tmp_path / "gpx.dtd").write_text('<!ENTITY year "2026"><!ATTLIST trkpt lat CDATA "58">')
    declared = GPX.replace(b"<gpx", f'<!DOCTYPE gpx SYSTEM "{dtd.as_uri()}"><gpx'.encode())
    assert read(declared.replace(b"2026", b"&year;", 5).replace(b" lat=", b" x=", 7)).fixes == len(FIXES) - 7


@pytest.mark.parametrize(
    "name", ["4-stray-fix.gpx", "5-cut-short.gpx", "5-ampersand-in-name.gpx", "7-clock-steps-back.tcx"]
)
def test_a_shared_file_with_a_fault_gives_the_track_of_the_clean_one(name):
    clean = read(shared_file("field/0-control-clean.gpx").read_bytes())
    assert read(shared_file(f"field/{name}").read_bytes()) == clean
    assert clean.metres == 1800


@pytest.mark.parametrize(("write", "most"), [(gpx, 30), (tcx, 29), (fit, 29)])
def test_one_fix_past_the_limit_is_refused(write, most, monkeypatch):
    """Our TCX and FIT files have one more point, with no position, which counts too."""
    monkeypatch.setattr(tracks, "MAX_FIXES_OF_A_TRACK", 30)
    assert read(write(FIXES[:most])).fixes == most
    with pytest.raises(Invalid) as refusal:
        read(write(FIXES[: most + 1]))
    assert "limit of 30 points" in refusal.value.text()


def test_a_fit_file_past_the_limit_is_refused_before_it_is_decoded(monkeypatch):
    """With big-endian numbers, a developer's field, short headers, and heartbeats between the records."""
    record = struct.pack(">BBBHB", 0x61, 0, 1, 20, 2) + bytes([0, 4, 0x85, 1, 4, 0x85]) + bytes([1, 0, 3, 0])
    heartbeat = struct.pack("<BBBHB", 0x45, 0, 0, 78, 1) + bytes([0, 2, 0x84])
    body = record + heartbeat + (b"\xa7" + b"\x20" * 11 + b"\x05\1\1") * 31
    data = struct.pack("<BBHI4sH", 14, 0x20, 2100, len(body), b".FIT", 0) + body + b"\1\1"
    monkeypatch.setattr(tracks, "MAX_FIXES_OF_A_TRACK", 31)
    with pytest.raises(Invalid) as refusal:
        read(data)
    assert "no times" in refusal.value.text()
    monkeypatch.setattr(tracks, "MAX_FIXES_OF_A_TRACK", 30)
    monkeypatch.setattr(tracks.fitdecode, "FitReader", None)
    with pytest.raises(Invalid) as refusal:
        read(data)
    assert "limit of 30 points" in refusal.value.text()


@pytest.mark.parametrize("packed", [gzip.compress(GPX), archive({"a.gpx": GPX})], ids=["gzip", "zip"])
def test_an_archive_cannot_unpack_past_the_limit(packed, monkeypatch):
    monkeypatch.setattr(tracks, "MAX_TRACK_BYTES", len(GPX) - 1)
    with pytest.raises(Invalid) as refusal:
        read(packed)
    assert "unpacks past the limit" in refusal.value.text()


@given(st.sampled_from([GPX, tcx(FIXES), fit(FIXES)]), st.integers(0, 560), st.binary(min_size=1, max_size=6))
def test_a_damaged_file_is_read_or_refused_and_never_crashes(data, at, noise):
    try:
        assert 0 < read(data[:at] + noise + data[at + len(noise) :]).fixes <= 42
    except Invalid as refusal:
        assert refusal.text()  # noqa: PT017
