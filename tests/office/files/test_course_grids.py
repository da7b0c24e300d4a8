"""Courses whose positions are metres in a grid."""

import json

import pytest

from nutikas_live.formats.reading import texts
from nutikas_live.office.files.courses import read_checkpoints
from nutikas_live.office.shapes import CheckpointOptions
from tests.support.gps import metres_between
from tests.support.shared_data import shared_file

# In EPSG:3301, where the grid's own origin is.
ORIGIN = "57.5175539", "24.0000000"


def read(data, crs=None):
    return read_checkpoints(data, CheckpointOptions(crs=crs))


def test_the_shared_course_has_its_positions():
    rows = read(shared_file("maps/course.xml").read_bytes(), "EPSG:27700").rows
    wanted = {each["code"]: each for each in json.loads(shared_file("maps/expected.json").read_text())["checkpoints"]}
    assert {row.code for row in rows} == wanted.keys()
    for row in rows:
        assert (
            metres_between((float(row.lat), float(row.lon)), (wanted[row.code]["lat"], wanted[row.code]["lon"])) < 0.1
        )


@pytest.mark.parametrize(
    "text",
    [
        "Code,Easting,Northing\n31,500000,6375000\n32,24.5,59.5",
        "Code;X;Y\n31;6 375 000,0;500 000,0\n32;24,5;59,5",
        "Code;X;Y\n31;6.375.000;500.000,0\n32;24,5;59,5",
        'Code,X,Y\n31,"500,000.00",6.375E+06\n32,24.5,59.5',
        '{"type": "FeatureCollection", "features": [%s, %s]}'  # noqa: UP031
        % tuple(
            json.dumps({"properties": {"code": code}, "geometry": {"type": "Point", "coordinates": at}})
            for code, at in ((31, [500000, 6375000]), (32, [24.5, 59.5]))
        ),
    ],
    ids=["east first", "north first", "thousands", "an exponent", "GeoJSON"],
)
def test_metres_become_degrees_and_degrees_stay(text):
    assert [(row.lat, row.lon) for row in read(text.encode(), "3301").rows] == [ORIGIN, ("59.5", "24.5")]


def test_with_no_grid_the_positions_are_dropped_and_with_a_wrong_one_nothing_is_imported():
    data = b"Code,Easting,Northing\n31,500000,6375000"
    reading = read(data)
    assert (reading.rows[0].lat, reading.in_grid) == (None, True)
    assert "name the grid" in texts(reading.warnings)[0]
    assert "probably the wrong grid: 31" in texts(read(data, "EPSG:27700").errors)[0]


@pytest.mark.parametrize(
    ("text", "position"),
    [("Code,X,Y\n31,45.2,60.1", (None, None)), ("X,Y,Code,Lat,Lon\n500000,6375000,31,59.5,24.5", ("59.5", "24.5"))],
    ids=["on the paper", "beside degrees"],
)
def test_an_x_and_a_y_are_not_always_the_position(text, position):
    assert [(row.lat, row.lon) for row in read(text.encode(), "3301").rows] == [position]
