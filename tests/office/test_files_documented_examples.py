import re
from pathlib import Path

from nutikas_live.office.files.courses import read_checkpoints
from nutikas_live.office.files.entries import read_teams
from nutikas_live.office.shapes import CheckpointOptions

GUIDE = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8")


def read_examples(heading, reader):
    section = GUIDE.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    readings = [
        reader(text.encode(), CheckpointOptions()) for text in re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)
    ]
    assert not any(reading.errors for reading in readings)
    return readings


def test_the_guides_courses_import():
    readings = read_examples("Import checkpoints", read_checkpoints)
    assert [reading.format for reading in readings] == ["csv", "iof3", "iof2", "gpx", "kml", "geojson"]
    assert all("47" in {row.code for row in reading.rows} for reading in readings)


def test_the_guides_entry_lists_import():
    teams = [row for reading in read_examples("Import teams", read_teams) for row in reading.rows]
    assert [(team.name, team.class_name) for team in teams] == [("Foxes", "Open")] * 4
