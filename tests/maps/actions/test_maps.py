"""A contest's map through the API: uploading it, its tiles, and what becomes of the old one."""

import json
import sqlite3
from contextlib import closing
from io import BytesIO

import pytest
from PIL import Image

from nutikas_live.maps.actions.maps import MAP_UPLOADS
from nutikas_live.maps.files.map_tiles import _in_tiles
from nutikas_live.maps.limits import MAX_MAP_BYTES
from tests.support.console import Console
from tests.support.contest import HOUR
from tests.support.files import fetch, upload
from tests.support.gps import kmz, metres_between, park, picture, place, upload_map
from tests.support.shared_data import shared_file

pytestmark = pytest.mark.slow


def tile_path(details, spot):
    x, y = _in_tiles(spot, details["maxZoom"])
    return details["tiles"].format(z=details["maxZoom"], x=int(x), y=int(y))


def count(site, table):
    return site.db.peek(lambda tx: tx.value(f"SELECT count(*) FROM {table}"))


async def test_the_shared_map_and_its_course_fit_each_other(contest):
    expected = json.loads(shared_file("maps/expected.json").read_text())
    image, world, course = (shared_file(f"maps/{name}").read_bytes() for name in ("map.jpg", "map.jgw", "course.xml"))
    items = (await upload(contest, "check-points", course, crs="EPSG:27700"))["items"]
    assert (items[0]["cpCode"], items[0]["lat"], items[0]["lon"]) == ("STA1", "51.7441030", "-0.2998172")
    for query in "?crs=EPSG:27700", "":
        corners = (await upload_map(contest, image, query, worldFile=world))["corners"]
        assert corners == {name: pytest.approx(at, abs=1e-6) for name, at in expected["map"]["corners"].items()}
    assert "off the map: S, F, 31, 42, 53, W." in await (await Console.of(contest)).text("/map")


async def test_the_map_and_its_tiles_are_public_only_once_routes_are(site, organiser, clock):
    contest = await park(organiser)
    own = await upload_map(contest)
    assert own == await organiser.get(f"{contest.path}/map")
    image = await fetch(organiser, tile_path(own, place(-250 + 250j)))
    assert Image.open(BytesIO(image)).size == (256, 256)
    public_tile = tile_path(own, place(-250 + 250j)).replace("/organiser", "")
    for path in f"{contest.public}/map", public_tile:
        await site.nobody.get(path, expect=404)

    clock.advance(5 * HOUR)
    shown = await site.nobody.get(f"{contest.public}/map")
    assert (shown["corners"], tile_path(shown, place(-250 + 250j))) == (own["corners"], public_tile)
    assert await fetch(site.nobody, public_tile) == image
    assert Image.open(BytesIO(await fetch(site.nobody, tile_path(shown, place(9000j))))).getbbox() is None
    await site.nobody.get(f"{contest.public}/map/tiles/1/{'9' * 30}/1", expect=404)


async def test_a_plain_picture_is_placed_by_pins_and_a_refused_file_loses_nothing(site, organiser):
    contest = await park(organiser)
    await contest.add_checkpoint("Nowhere")
    pins = [{"cpCode": "53", "x": 0.2, "y": 0.5}, {"cpCode": "42", "x": 0.8, "y": 0.2}]
    placed = await upload_map(contest, picture(), pins=json.dumps(pins))
    assert metres_between(placed["corners"]["topLeft"], place(-500 + 500j)) < 3

    before = site.dump()
    for file, more, message in (
        (picture(), {}, "no georeference"),
        (picture(kind="PDF"), {}, "no georeference"),
        (kmz()[:500], {}, "damaged"),
        (picture(), {"query": "?crs=Estonia"}, "EPSG code"),
        (picture(), {"pins": json.dumps(pins[:1])}, "pins"),
        (picture(), {"pins": json.dumps([pins[0], pins[1] | {"cpCode": "Nowhere"}])}, "no position"),
    ):
        assert message in (await upload_map(contest, file, expect=400, **more))["message"]
    assert site.dump() == before


async def test_a_file_past_the_limit_is_refused_before_it_is_read(site, contest):
    async def begun():
        yield b"--x"

    headers = {"Content-Length": str(2 * MAX_MAP_BYTES), "Content-Type": "multipart/form-data; boundary=x"}
    refusal = await contest.organiser.post(f"{contest.path}/map", data=begun(), headers=headers, expect=413)
    assert "128 MiB" in refusal["message"]


async def test_a_copy_of_the_database_holds_the_map(start_site, tmp_path):
    site = await start_site()
    contest = await park(await site.organiser(), trackingDelay=0)
    await upload_map(contest)
    path = tile_path(await site.nobody.get(f"{contest.public}/map"), place(0j))
    with closing(sqlite3.connect(site.settings.db)) as source, closing(sqlite3.connect(tmp_path / "copy.db")) as copy:
        source.backup(copy)
    assert await fetch((await start_site(db=tmp_path / "copy.db")).nobody, path) == await fetch(site.nobody, path)


async def test_a_map_is_cleared_away_once_no_contest_has_it(site, organiser):
    contest = await park(organiser)
    first = await upload_map(contest)
    tiles = count(site, "map_tiles")
    assert (await upload_map(contest))["tiles"] != first["tiles"]
    await site.app[MAP_UPLOADS].sweep()
    assert (count(site, "maps"), count(site, "map_tiles")) == (1, tiles)

    console = Console(await organiser.with_cookie(), "/organiser")
    form = {"csrf": await console.visitor.form_token(), "template": contest.id, "name": "Next year", "timeZone": "UTC"}
    form |= {
        "organisationId": contest.fields["organisationId"],
        "openFrom": "2027-05-07T09:00",
        "openTo": "2027-05-07T12:00",
    }
    copy = (await console.visitor.request("POST", "/organiser/new", data=form)).headers["Location"].partition("?")[0]
    await organiser.delete(f"{contest.path}/map")
    await organiser.get(f"{contest.path}/map", expect=404)
    await site.app[MAP_UPLOADS].sweep()
    assert ((await organiser.get(f"/api/v1{copy}/map"))["corners"], count(site, "map_tiles")) == (
        first["corners"],
        tiles,
    )

    await organiser.delete(f"/api/v1{copy}/map")
    await site.app[MAP_UPLOADS].sweep()
    assert (count(site, "maps"), count(site, "map_tiles")) == (0, 0)
