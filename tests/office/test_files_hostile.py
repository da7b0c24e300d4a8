"""Whatever is uploaded, the answer is a result or a clear refusal."""

import asyncio
import os
import struct
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nutikas_live.core.errors import Invalid, Unavailable
from nutikas_live.formats import worker
from nutikas_live.formats.format_detection import MAX_UNPACKED_BYTES
from nutikas_live.formats.reading import BadFile, texts
from nutikas_live.office.files.courses import read_checkpoints
from nutikas_live.office.files.entries import read_teams
from nutikas_live.office.shapes import CheckpointOptions
from nutikas_live.web.bodies import MAX_UPLOAD_BYTES
from tests.support.files import archive, kml, table, unpacked, upload, workbook

COURSE = [["Code", "Points", "Type", "Lat", "Lon", "QR"], [31, 3, "start", 59.4, 24.7, "Jõgi"], [42, 4, "", "", "", ""]]
TEAMS = [["No", "Team", "Name", "Class", "Grade"], [1, "Šokk", "Mari", "Open", "XV"], [1, "", "Jüri", "", ""]]
IOF3 = """<CourseData iofVersion="3.0"><RaceCourseData><Control><Id>31</Id><Position lat="59.4" lng="24.7"/></Control>
<Course><CourseControl type="Control"><Control>31</Control><Score>5</Score></CourseControl></Course>
</RaceCourseData></CourseData>"""
IOF2 = """<?xml version="1.0" encoding="ISO-8859-1"?><CourseData><Control><ControlCode>31</ControlCode></Control>
<Course><CourseControl><ControlCode>31</ControlCode><ScoreOPoints>5</ScoreOPoints></CourseControl>
</Course></CourseData>"""
ENTRIES = """<EntryList><TeamEntry><Name>Foxes</Name><TeamEntryPerson><Person><Name><Family>Mets</Family></Name>
</Person></TeamEntryPerson><Class><Name>Open</Name></Class></TeamEntry></EntryList>"""
GEOJSON = """{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"name": "31", "points": 3},
"geometry": {"type": "Point", "coordinates": [24.7, 59.4]}}]}"""
PURPLE_PEN = """<course-scribe-event><control id="1" kind="normal"><code>31</code></control>
<course-control control="1" points="5"/></course-scribe-event>"""
STARTS = """<StartList><ClassStart><Class><Name>Open</Name></Class><TeamStart><Name>Foxes</Name><BibNumber>7</BibNumber>
<TeamMemberStart><Start><StartTime>2026-05-07T10:30:00+03:00</StartTime></Start></TeamMemberStart></TeamStart>
</ClassStart></StartList>"""
SHEET = "xl/worksheets/sheet1.xml"

SAMPLES = {
    "course csv": (read_checkpoints, table(COURSE).encode()),
    "course xlsx": (read_checkpoints, workbook(COURSE)),
    "iof3": (read_checkpoints, IOF3.encode()),
    "iof2": (read_checkpoints, IOF2.encode()),
    "gpx": (read_checkpoints, b'<gpx><wpt lat="59.4" lon="24.7"><name>31</name></wpt></gpx>'),
    "kml": (read_checkpoints, kml("S1", "31").encode()),
    "kmz": (read_checkpoints, archive({"doc.kml": kml("31")})),
    "teams csv": (read_teams, table(TEAMS, ";").encode("cp1257")),
    "teams utf-16": (read_teams, table(TEAMS, "\t").encode("utf-16")),
    "teams xlsx": (read_teams, workbook(TEAMS)),
    "geojson": (read_checkpoints, GEOJSON.encode()),
    "purple pen": (read_checkpoints, PURPLE_PEN.encode()),
    "course without headers": (read_checkpoints, table(COURSE[1:]).encode()),
    "teams without headers": (read_teams, "5.1,Šokk,Mari,Mets,7/5/26 10:30\n5.2,Šokk,Jüri,Järv,10:30".encode("cp1250")),
    "start list": (read_teams, STARTS.encode()),
    "entry list": (read_teams, ENTRIES.encode()),
}
SPLINTERS = [b'"', b",", b";", b"\n", b"\r", b"\0", b"<", b">", b"&", b"-", b"NaN", b"1e999", b"9" * 5000, "²".encode()]
edits = st.lists(
    st.tuples(st.integers(0, 9999), st.integers(0, 12), st.sampled_from(SPLINTERS) | st.binary(max_size=3)),
    min_size=1,
    max_size=4,
)


def mangled(data, changes):
    for place, length, splinter in changes:
        place %= len(data) + 1
        data = data[:place] + splinter + data[place + length :]
    return data


def assert_result_or_refusal(reader, data):
    try:
        reading = reader(data, CheckpointOptions())
        assert reading.rows or reading.errors
        messages = texts(reading.errors + reading.warnings)
    except BadFile as refusal:
        messages = [refusal.text()]
    assert all(10 < len(message.encode()) < 3000 for message in messages)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_sound_before_they_are_mangled(name):
    reader, data = SAMPLES[name]
    assert not reader(data, CheckpointOptions()).errors


@pytest.mark.parametrize("name", SAMPLES)
@given(changes=edits)
def test_a_mangled_file_gives_a_result_or_a_refusal(name, changes):
    reader, data = SAMPLES[name]
    assert_result_or_refusal(reader, mangled(data, changes))


@pytest.mark.parametrize("name", ["course xlsx", "teams xlsx"])
@given(changes=edits, part=st.sampled_from([SHEET, "xl/workbook.xml", "xl/styles.xml"]))
def test_a_workbook_mangled_inside_gives_a_result_or_a_refusal(name, changes, part):
    reader, data = SAMPLES[name]
    parts = unpacked(data)
    assert_result_or_refusal(reader, archive(parts | {part: mangled(parts[part], changes)}))


@pytest.mark.parametrize(("reader", "header"), [(read_checkpoints, COURSE[0]), (read_teams, TEAMS[0])])
@given(rows=st.lists(st.lists(st.text(max_size=6) | st.integers(-1, 3), max_size=7), max_size=5))
def test_any_cells_give_a_result_or_a_refusal(reader, header, rows):
    assert_result_or_refusal(reader, table([header, *rows]).encode())


def refusal_of(data):
    with pytest.raises(BadFile) as refusal:
        read_checkpoints(data, CheckpointOptions())
    return refusal.value.text()


def test_entities_are_refused(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("31")
    laughs = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 10))
    for entities in (f'<!ENTITY e0 "ha">{laughs}', f'<!ENTITY e9 SYSTEM "{secret.as_uri()}">'):
        text = f"<!DOCTYPE kml [{entities}]>{kml('&e9;')}"
        for data in (text.encode(), text.encode("utf-16"), archive({"doc.kml": text})):
            assert "declare entities" in refusal_of(data)


def test_a_doctype_is_never_loaded(tmp_path):
    (definitions := tmp_path / "kml.dtd").write_text('<!ENTITY code "31">')
    assert "undefined entity" in refusal_of(f'<!DOCTYPE kml SYSTEM "{definitions.as_uri()}">{kml("&code;")}'.encode())


def test_an_archive_cannot_unpack_past_the_limit_even_by_lying():
    bomb = archive({"doc.kml": b" " * (MAX_UNPACKED_BYTES + 1)})
    assert "limit of 50 MiB" in refusal_of(bomb)
    assert "damaged" in refusal_of(bomb.replace(struct.pack("<I", MAX_UNPACKED_BYTES + 1), struct.pack("<I", 100)))


@pytest.mark.slow
async def test_hostile_uploads_get_a_refusal_and_store_nothing(contest, site):
    parts = unpacked(workbook(COURSE))
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    vast = archive(parts | {SHEET: parts[SHEET].replace(b"</sheetData>", far)})
    before = site.dump()
    assert "spans more than the limit" in (await upload(contest, "teams", vast, 400))["message"]
    assert "not a known encoding" in (await upload(contest, "teams", "Team\nA", 400, encoding="zlib"))["message"]
    assert "empty" in (await upload(contest, "check-points", b"", 400))["message"]
    await upload(contest, "check-points", b"1" * (MAX_UPLOAD_BYTES + 1), 413)
    assert site.dump() == before


@pytest.mark.slow
async def test_files_are_read_in_another_process():
    assert await worker.in_process(os.getppid) == os.getpid()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit on memory")
@pytest.mark.parametrize("job", [(os.abort,), (bytearray, worker.MAX_MEMORY_BYTES)], ids=["aborts", "is greedy"])
@pytest.mark.slow
async def test_a_worker_that_dies_gives_a_refusal(job):
    with pytest.raises(Invalid, match="more time or memory"):
        await worker.in_process(*job)


@pytest.mark.slow
async def test_a_worker_that_overruns_is_stopped(monkeypatch):
    monkeypatch.setattr(worker, "MAX_SECONDS", 0.001)
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *how, **more: started.append(start(*how, **more)) or started[-1])
    with pytest.raises(Invalid, match="more time or memory"):
        await worker.in_process(sum, range(10**9))
    assert [child.poll() is not None for child in started] == [True]


async def test_a_lane_takes_one_job_and_refuses_a_long_queue():
    queue, gate, entered = worker.FileQueue(), asyncio.Event(), []

    async def job():
        async with queue.slot():
            entered.append(None)
            await gate.wait()

    jobs = [asyncio.create_task(job()) for _ in range(worker.MAX_WAITING + 2)]
    with pytest.raises(Unavailable):
        await jobs.pop()
    assert len(entered) == 1
    gate.set()
    await asyncio.gather(*jobs)
    assert len(entered) == len(jobs)
