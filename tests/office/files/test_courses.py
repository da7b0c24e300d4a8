"""Course files from real programs, and the rules for reading any file of checkpoints."""

import json
from collections import Counter

import pytest

from nutikas_live.formats.reading import BadFile, texts
from nutikas_live.office.files.courses import kind_by_name, points_by_rule, read_checkpoints
from nutikas_live.office.shapes import CheckpointOptions
from tests.support.contest import Contest
from tests.support.files import archive, kml, upload
from tests.support.shared_data import shared_file

# Regular checkpoints, starts, finishes, the file's own scores (how many, their sum), and the first position.
REAL = {
    "purplepen_iof3_score_maponly.xml": (36, 2, 2, (16, 265), None),
    "purplepen_iof2_score_maponly.xml": (36, 2, 2, (16, 265), None),
    "purplepen_iof3_wgs84.xml": (2, 1, 1, None, (47.26887, -120.90981)),
    "purplepen_waypoints.gpx": (6, 0, 0, None, (31.77857, -90.91835)),
    "ocad11_waypoints.gpx": (6, 0, 0, None, (31.77857, -90.91835)),
    "ocad11_iof3.xml": (10, 1, 1, None, (51.76192, -0.25387)),
    "condes9_iof3_georef.xml": (33, 2, 1, None, None),
    "iof2_latin1_doctype.xml": (31, 1, 1, None, None),
    "maprun_score.kml": (30, 1, 1, None, (50.98520, -1.37439)),
    "CourseData_Individual_Step2.xml": (6, 1, 1, None, (59.76007, 17.68762)),
}


def read(content, **options):
    return read_checkpoints(content.encode() if isinstance(content, str) else content, CheckpointOptions(**options))


def test_every_sample_course_is_listed():
    assert {path.name for path in shared_file("courses").iterdir()} == set(REAL)


@pytest.mark.parametrize("name", REAL)
@pytest.mark.slow
async def test_a_real_course_gives_its_counts_scores_and_positions(organiser, name):
    regular, starts, finishes, scores, position = REAL[name]
    contest = await Contest.create(organiser, course={})
    reply = await upload(contest, "check-points", shared_file(f"courses/{name}").read_bytes())
    stored = await organiser.get(f"{contest.path}/check-points")
    assert Counter(each["checkPointType"] for each in stored) == Counter({1: regular, 3: starts, 2: finishes})
    assert reply["created"] == len({each["cpid"] for each in stored}) == len(stored)
    points = {each["cpCode"]: each["score"] for each in stored if each["score"]}
    if scores:
        assert (len(points), sum(points.values())) == scores
        assert any("worth 0" in warning for warning in reply["warnings"])
    else:
        assert len(points) == regular
        assert all(value == max(1, int(code) // 10 if code.isdigit() else 1) for code, value in points.items())
    assert {each["lat"] is not None for each in stored} == {position is not None}
    if position:
        assert (float(reply["items"][0]["lat"]), float(reply["items"][0]["lon"])) == pytest.approx(position, abs=1e-5)
    assert any("dropped" in warning for warning in reply["warnings"]) == name.startswith("condes")


@pytest.mark.parametrize(
    ("code", "rule", "points"),
    [
        ("47", "tens", 4),
        ("47", "tens10", 40),
        ("105", "tens", 10),
        ("7", "tens10", 10),
        ("A", "tens", 1),
        ("47", "3", 3),
    ],
)
def test_points_follow_the_rule(code, rule, points):
    assert points_by_rule(code, rule) == points


def test_a_kmz_is_read_like_its_kml():
    reading = read(archive({"files/icon.png": b"\x89PNG", "doc.kml": kml("S1", "31")}))
    assert (reading.format, reading.rows) == ("kmz", read(kml("S1", "31")).rows)
    assert (reading.rows[1].code, reading.rows[1].lat, reading.rows[1].lon) == ("31", "59.4", "24.7")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1257", "iso-8859-15"])
def test_xml_is_read_in_the_encoding_that_it_declares(encoding):
    reading = read(f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>{kml("Šokk")}'.encode(encoding))
    assert (reading.rows[0].code, reading.encoding_warning) == ("Šokk", None)


def test_xml_from_windows_may_call_itself_latin_1_and_begin_with_a_blank_line():
    assert read(f'\r\n<?xml version="1.0" encoding="ISO-8859-1"?>{kml("Šokk")}'.encode("cp1252")).rows[0].code == "Šokk"


@pytest.mark.parametrize(
    ("declared", "true"), [("utf-8", "cp1257"), ("utf-16", "utf-8"), ("gb18030", "gb18030"), ("ansi-x", "cp1252")]
)
def test_xml_that_its_parser_cannot_decode_is_refused_until_its_encoding_is_chosen(declared, true):
    data = f'<?xml version="1.0" encoding="{declared}"?>{kml("Šokk")}'.encode(true)
    with pytest.raises(BadFile) as refusal:
        read(data)
    assert "the encoding that its first line names" in refusal.value.text()
    assert read(data, encoding=true).rows[0].code == "Šokk"


@pytest.mark.parametrize(
    ("lat", "lon", "position"),
    [
        ("59,5", "−24,25", ("59,5", "-24.25")),
        ("59.5°", "24.25 W", ("59.5", "-24.25")),
        ("S 59° 30'", "24°15′36″E", ("-59.5", "24.26")),
        ("6589000", "542000", (None, None)),
        ("24.25 E", "59.5 N", (None, None)),
        ("59.5", "", (None, None)),
    ],
)
def test_a_position_is_read_in_degrees_or_dropped_with_a_warning(lat, lon, position):
    reading = read(f"Code;Lat;Lon\n31;{lat};{lon}\n")
    assert (reading.rows[0].lat, reading.rows[0].lon) == tuple(each and each.replace(",", ".") for each in position)
    assert bool(reading.warnings) == (position[0] is None)


def test_errors_name_each_row_and_its_cause():
    lines = [
        "Title",
        "",
        "Code;Points;Type;QR",
        "31;2,5",
        ";3",
        "33;3;bridge",
        "34;3;;A",
        "35;3;;A",
        "34;4",
        "36;1.000",
    ]
    expected = ["Row 4: The points", "Row 5, Code: This is required", "Row 6: The type", "Row 8: The same QR text"]
    expected += ["Row 9: The code 34 is already on row 7", "Row 10: The points"]
    errors = texts(read("\n".join(lines)).errors)
    assert [error[: len(start)] for error, start in zip(errors, expected, strict=True)] == expected


def test_unquoted_decimal_commas_are_not_read_as_further_columns():
    assert "more cells than headers" in texts(read("Code,Lat,Lon\n31,59,4,24,7\n").errors)[0]


def test_a_table_without_headers_is_guessed_at_and_its_columns_can_be_named():
    guessed = read("S;Start;;59,4;24,7\n31;КП;3;59,41;24,71\n")
    assert [(row.code, row.kind, row.score, row.lat, row.lon) for row in guessed.rows] == [
        ("S", 3, None, "59.4", "24.7"),
        ("31", 1, 3, "59.41", "24.71"),
    ]
    assert texts(guessed.warnings) == ["The file has no headers, so what each column holds was guessed. Check it."]
    assert [(row.code, row.score) for row in read("3,31\n4,42\n", columns="points,code").rows] == [("31", 3), ("42", 4)]


def test_an_unused_column_is_named_unless_it_is_empty():
    assert texts(read("Code,Worth,Remark\n31,3,\n").warnings) == ["These columns are not used: Worth."]


def test_two_columns_of_points_are_refused_unless_one_gives_way():
    assert "hold the same thing: Points, Score" in texts(read("Code,Points,Score\n31,3,4\n").errors)[0]
    assert read("Code,Points,Score\n31,,4\n").rows[0].score == 4
    assert read("Code,Body,Points\n31,A stone,4\n").rows[0].score == 4


@pytest.mark.parametrize(("code", "kind"), [("Maali", 2), ("Старт 2", 3), ("Mål", 2), ("FIN1", 2), ("KP 31", 1)])
def test_a_start_or_a_finish_is_known_by_its_name(code, kind):
    assert kind_by_name(code) == kind


def test_purple_pen_numbers_its_starts_and_says_when_courses_disagree():
    reading = read("""<course-scribe-event>
        <control id="1" kind="start"/><control id="2" kind="start"/><control id="3" kind="map-exchange"/>
        <control id="4" kind="normal"><code>31</code></control>
        <course-control id="8" control="4" points="5"/><course-control id="9" control="4" points="7"/>
    </course-scribe-event>""")
    assert [(row.code, row.kind, row.score) for row in reading.rows] == [
        ("STA1", 3, None),
        ("STA2", 3, None),
        ("31", None, 5),
    ]
    assert "disagree on the points of 31" in texts(reading.warnings)[0]


def geojson(*properties, geometry=None):
    geometry = geometry or {"type": "Point", "coordinates": [24.7, 59.4, 12]}
    features = [{"type": "Feature", "id": 77, "properties": each, "geometry": geometry} for each in properties]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_geojson_properties_are_read_like_columns():
    reading = read(geojson({"Rasti": 31, "lat": 1, "väri": "red"}, {"Rasti": "42", "Pisteet": 4.0}))
    assert [(row.code, row.score, row.lat, row.lon) for row in reading.rows] == [
        ("31", None, "59.4", "24.7"),
        ("42", 4, "59.4", "24.7"),
    ]
    assert texts(reading.warnings) == ["These columns are not used: väri."]
    assert read(geojson({"a": "x", "b": 31}), columns=",code,longitude,latitude").rows[0].code == "31"
    [row] = read(geojson(None, geometry={"type": "MultiPoint", "coordinates": [["24.7", "59.4"]]})).rows
    assert (row.code, row.lat) == ("77", "59.4")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ("Excel 97", "xlsx")),
        (b"%PDF-1.7", ("PDF", "IOF XML")),
        (b"\x00\x00\x27\x0a\x00", ("Shapefile", "GeoJSON")),
        (archive({"mimetype": "", "content.xml": ""}), ("OpenDocument", "xlsx")),
        (archive({"course.xml": "<gpx/>"}), ("ZIP", "Unpack")),
        ('<map xmlns="http://openorienteering.org/apps/mapper/xml/v2"/>', ("Mapper", "IOF XML")),
        ("<html><table><tr><td>31<br></table>", ("HTML", "CSV")),
        ('[{"code": 31}]', ("not GeoJSON", "CSV")),
        ('{"type": "FeatureCollection", "features": [', ("JSON", "line 1")),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_a_format_that_cannot_be_read_is_named_with_what_to_do(content, words):
    with pytest.raises(BadFile) as refusal:
        read(content)
    assert all(word in refusal.value.text() for word in words)
