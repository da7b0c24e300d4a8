"""Reading a map in each of its forms, and cutting it into tiles."""

import json
import random
import struct
import zlib
from io import BytesIO

import pytest
from PIL import Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from nutikas_live.core.errors import Invalid
from nutikas_live.formats import grids
from nutikas_live.formats.worker import in_large_process
from nutikas_live.maps.files import map_tiles
from nutikas_live.maps.files.map_pictures import preview
from nutikas_live.maps.files.maps import MapFile, NoGeoreference, read_map
from nutikas_live.maps.limits import MAX_MAP_PIXELS
from nutikas_live.maps.model.maps import Pin
from tests.support.files import archive, kml
from tests.support.gps import kmz, metres_between, picture, place
from tests.support.shared_data import shared_file

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
ESTONIA = grids.grid_named("EPSG:3301")
WORLD = b"2\r\n0\r\n0\r\n-2\r\n610001\r\n6509999\r\n"
WORLD_CORNERS = [ESTONIA(610_000 + x, 6_510_000 - y) for x, y in ((0, 0), (800, 0), (800, 800), (0, 800))]


def read(data, world=None, crs=None, pins=(), course=()):
    return read_map(MapFile(data, world, crs), pins, course)


def worst(corners, wanted):
    return max(metres_between(*pair) for pair in zip(corners, wanted, strict=True))


def colour_at(reading, spot, zoom=None):
    """What a page would show there, with each channel rounded to nothing or all."""
    zoom = zoom or reading.max_zoom
    x, y = map_tiles._in_tiles(spot, zoom)
    found = [each.image for each in reading.tiles if each[:3] == (zoom, int(x), int(y))]
    tile = Image.open(BytesIO(found[0])).convert("RGBA").resize((256, 256)) if found else Image.new("RGBA", (256, 256))
    *channels, alpha = tile.getpixel((int(x % 1 * 256), int(y % 1 * 256)))
    return tuple(255 * (each > 127) for each in channels) if alpha > 127 else None


def geotiff(tags):
    directory = ImageFileDirectory_v2()
    for tag, values in tags.items():
        directory[tag], directory.tagtype[tag] = values, 3 if tag == 34735 else 12
    return picture(kind="TIFF", tiffinfo=directory)


@pytest.fixture
def expected():
    return json.loads(shared_file("maps/expected.json").read_text())


@pytest.mark.parametrize(("form", "name"), [("map", "map.jpg"), ("kmz", "map.kmz"), ("geotiff", "map.tif")])
def test_the_shared_map_has_its_corners_in_each_form(expected, form, name):
    beside = (shared_file("maps/map.jgw").read_bytes(), "EPSG:27700") if form == "map" else ()
    reading = read(shared_file(f"maps/{name}").read_bytes(), *beside)
    assert worst(reading.corners, expected[form]["corners"].values()) < 0.2
    assert colour_at(reading, expected["kmz"]["tiles"][0]["corners"]["bottomRight"]), "A gap where the tiles meet"


@pytest.mark.parametrize("codes", [("103", "127"), ("103", "127", "108")])
def test_pinning_the_shared_map_comes_close_to_its_world_file(expected, codes):
    metres = {"103": (517_191, 205_942), "127": (518_070, 206_318), "108": (517_538, 206_745)}
    grid = grids.grid_named("EPSG:27700")
    pins = [
        Pin((east - 517_109.7) / 0.635 / 1612, (206_977.7 - north) / 0.635 / 2272, grid(east, north))
        for east, north in map(metres.get, codes)
    ]
    reading = read(shared_file("maps/map.jpg").read_bytes(), pins=pins)
    assert worst(reading.corners, expected["map"]["corners"].values()) < 1


def test_every_zoom_shows_each_part_where_it_belongs():
    reading = read(kmz())
    spots = [place(250 * each) for each in (-1 + 1j, 1 + 1j, -1 - 1j, 1 - 1j, 2.4)]
    for zoom in range(reading.min_zoom, reading.max_zoom + 1):
        assert [colour_at(reading, spot, zoom) for spot in spots] == [RED, GREEN, BLUE, WHITE, None]


def test_a_map_of_twenty_kilometres_is_warped_and_not_only_stretched():
    reading = read(picture((1000, 1000)), b"20 0 0 -20 690010 6599990", "EPSG:3301")
    beside_the_middle = [ESTONIA(700_000 + x, 6_590_000 + y) for y in (35, -35) for x in (-35, 35)]
    assert [colour_at(reading, spot) for spot in beside_the_middle] == [RED, GREEN, BLUE, WHITE]


def test_a_world_file_may_turn_the_picture_and_have_decimal_commas():
    reading = read(picture(), b"\xef\xbb\xbf0,0\n-2,0\n-2,0\n0,0\n610799,0\n6509999,0\n\n", "EPSG:3301")
    assert worst(reading.corners, [*WORLD_CORNERS[1:], WORLD_CORNERS[0]]) < 0.01


def test_a_grid_that_nobody_names_is_the_one_that_puts_the_checkpoints_on_the_map():
    course = [ESTONIA(610_100, 6_509_900), ESTONIA(610_700, 6_509_400)]
    assert worst(read(picture(), WORLD, course=course).corners, WORLD_CORNERS) < 0.01
    for elsewhere in [], [(51.7, -0.3)]:
        with pytest.raises(Invalid) as refusal:
            read(picture(), WORLD, course=elsewhere)
        assert "Name the grid" in refusal.value.text()


def test_where_several_grids_fit_the_organiser_is_asked():
    """Estonia's grid and Lithuania's have nearly the same numbers."""
    course = [grids.grid_named("EPSG:3346")(500_000, 6_400_000)]
    with pytest.raises(Invalid) as refusal:
        read(picture(), b"100 0 0 -100 480000 6420000", course=course)
    assert "EPSG:3301, EPSG:3346" in refusal.value.text()


@pytest.mark.parametrize(
    "tags",
    [
        {33550: (2, 2, 0), 33922: (100, 50, 0, 610_200, 6_509_900, 0), 34735: (1, 1, 0, 1, 3072, 0, 1, 3301)},
        {
            33550: (2, 2, 0),
            33922: (0, 0, 0, 610_001, 6_509_999, 0),
            34735: (1, 1, 0, 2, 1025, 0, 1, 2, 3072, 0, 1, 3301),
        },
        {34264: (2, 0, 0, 610_000, 0, -2, 0, 6_510_000, *[0] * 7, 1), 34735: (1, 1, 0, 1, 3072, 0, 1, 3301)},
    ],
    ids=["a tie point inside", "tied at a pixel's centre", "a matrix"],
)
def test_a_geotiff_is_placed_by_any_of_its_tags(tags):
    assert worst(read(geotiff(tags)).corners, WORLD_CORNERS) < 0.01


def test_a_geotiff_in_a_custom_grid_is_not_taken_to_be_in_degrees():
    keys = (1, 1, 0, 3, 1024, 0, 1, 1, 2048, 0, 1, 4326, 3072, 0, 1, 32767)
    file = geotiff({33550: (2, 2, 0), 33922: (0, 0, 0, 610_000, 6_510_000, 0), 34735: keys})
    with pytest.raises(Invalid) as refusal:
        read(file)
    assert "Name the grid" in refusal.value.text()
    assert worst(read(file, crs="EPSG:3301").corners, WORLD_CORNERS) < 0.01


def test_a_kmz_may_give_four_corners():
    corners = [place(each) for each in (-300 + 500j, 500 + 300j, 300 - 500j, -500 - 300j)]
    coordinates = "\n ".join(f"{lon},{lat},0" for lat, lon in corners[::-1])
    reading = read(kmz(where=f"<gx:LatLonQuad><coordinates>{coordinates}</coordinates></gx:LatLonQuad>"))
    assert worst(reading.corners, corners) < 0.01


@pytest.mark.parametrize("kind", ["PDF", "JPEG"])
def test_a_plain_picture_or_a_pdf_needs_pins_and_may_lie_any_way_up(kind):
    file = picture(kind=kind)
    with pytest.raises(NoGeoreference):
        read(file)
    reading = read(file, pins=[Pin(0.25, 0.25, place(250 - 250j)), Pin(0.75, 0.75, place(-250 + 250j))])
    assert [colour_at(reading, place(250 * each)) for each in (1 - 1j, -1 - 1j, 1 + 1j)] == [RED, GREEN, BLUE]


def test_a_photo_is_pinned_the_way_up_that_it_is_shown():
    (exif := Image.Exif())[0x0112] = 3
    pins = [Pin(0.25, 0.25, place(-250 + 250j)), Pin(0.75, 0.75, place(250 - 250j))]
    assert colour_at(read(picture(kind="JPEG", exif=exif), pins=pins), place(250 - 250j)) == RED


def test_transparent_forest_is_white():
    Image.new("RGBA", (99, 99)).save(clear := BytesIO(), "PNG")
    assert colour_at(read(kmz(clear.getvalue())), place(0j)) == WHITE


def filled(mode, colour, side=99, kind="PNG", **options):
    image = Image.new(mode, (side, side), colour)
    if mode == "P":
        image.putpalette([255, 0, 0, 0, 0, 255])
    image.save(written := BytesIO(), kind, **options)
    return written.getvalue()


LAYERS = {
    "green": filled("RGB", GREEN),
    "red": filled("RGB", RED),
    "fine red": filled("RGB", RED, 300),
    "fine green": filled("RGB", GREEN, 300),
    "clear": filled("RGBA", 0),
    "fine clear": filled("RGBA", 0, 300),
    "red film": filled("RGBA", (*RED, 200)),
    "palette": filled("P", 0, transparency=0),
    "gif": filled("P", 0, kind="GIF", transparency=0),
    "colour key": filled("RGB", RED, transparency=RED),
    "grey key": filled("L", 9, transparency=9),
    "deep grey key": filled("I;16", 999, transparency=999),
}
OFF, REGION = "<visibility>0</visibility>", "<Region><Lod><minLodPixels>128</minLodPixels></Lod></Region>"


def layer(name, more=""):
    (north, east), (south, west) = place(200 + 200j), place(-200 - 200j)
    edges = f"<north>{north}</north><south>{south}</south><east>{east}</east><west>{west}</west>"
    return f"<GroundOverlay>{more}<Icon><href>{name}</href></Icon><LatLonBox>{edges}</LatLonBox></GroundOverlay>"


def order(number):
    return f"<drawOrder>{number}</drawOrder>"


STACKS = {
    **{
        f"under a layer that is {name}": (layer("green", order(1)) + layer(name, order(2)), GREEN)
        for name in ("clear", "fine clear", "palette", "gif", "colour key", "grey key", "deep grey key")
    },
    "a hidden layer": (layer("green") + layer("fine red", OFF) + layer("red", "<visibility>false</visibility>"), GREEN),
    "a hidden layer whose picture is missing": (layer("green") + layer("gone", OFF), GREEN),
    "a hidden folder": (f"{layer('green')}<Folder>{OFF}<Folder>{layer('fine red')}</Folder></Folder>", GREEN),
    "a hidden link": (f"{layer('green')}<NetworkLink>{OFF}<Link><href>a.kml</href></Link></NetworkLink>", GREEN),
    "a link": (f"{layer('green')}<NetworkLink><Link><href>a.kml</href></Link></NetworkLink>", RED),
    "nothing but a hidden map": (layer("green", OFF), GREEN),
    "draw order over detail and the file's order": (layer("green", order(10)) + layer("fine red", order(9)), GREEN),
    "detail over the file's order": (layer("fine green") + layer("red"), GREEN),
    "a coarse film on a fine map": (layer("fine green") + layer("red film"), RED),
    "a faint layer": (layer("green") + layer("fine red", "<color>40ffffff</color>"), GREEN),
    "a strong layer": (layer("green") + layer("fine red", "<color>C0FFFFFF</color>"), RED),
    "a tint": (layer("green") + layer("red", order(1) + "<color>ffffff00</color>"), (0, 0, 0)),
    "a faint map is on white": (layer("green", "<color>20ffffff</color>"), WHITE),
    "levels of detail": (layer("red", REGION) + layer("fine clear", REGION), WHITE),
}


@pytest.mark.parametrize("stack", STACKS)
def test_a_kmzs_layers_look_as_they_do_in_a_viewer(stack):
    body, colour = STACKS[stack]
    linked = {"a.kml": f"<kml>{layer('fine red')}</kml>"} if "a.kml" in body else {}
    reading = read(archive({**linked, "doc.kml": f"<kml><Document>{body}</Document></kml>", **LAYERS}))
    assert [colour_at(reading, place(0j), zoom) for zoom in (reading.min_zoom, reading.max_zoom)] == [colour] * 2


def test_the_shared_map_under_a_transparent_layer_is_green():
    reading = read(shared_file("field/9-transparent-layer.kmz").read_bytes())
    assert colour_at(reading, (58.4, 26.7)) == GREEN


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_a_scan_in_16_bits_of_grey_is_not_bleached(kind):
    Image.new("I;16", (99, 99), 100 * 257).save(scan := BytesIO(), kind)
    assert colour_at(read(kmz(scan.getvalue())), place(0j)) == (0, 0, 0)
    assert Image.open(BytesIO(preview(scan.getvalue()))).getpixel((9, 9)) == (100, 100, 100)


@pytest.mark.slow
async def test_the_largest_picture_can_be_pinned_even_if_it_is_transparent():
    whole = Image.new("RGBA", (15_000, MAX_MAP_PIXELS // 15_000))
    whole.paste("black", (7500, 5000, *whole.size))
    whole.save(written := BytesIO(), "PNG", compress_level=1)
    small = Image.open(BytesIO(await in_large_process(preview, written.getvalue())))
    assert small.size == (4096, 2731)
    assert [small.getpixel(spot)[0] > 127 for spot in ((2040, 2730), (4095, 1360), (2056, 1372))] == [True, True, False]


def test_no_tile_is_heavy_however_busy_the_map():
    noise = Image.frombytes("RGB", (600, 600), random.Random(1).randbytes(600 * 600 * 3))
    noise.save(written := BytesIO(), "PNG")
    assert max(len(tile.image) for tile in read(kmz(written.getvalue(), 360)).tiles) <= map_tiles.MAX_TILE_BYTES


def claiming(width, height):
    """A PNG whose header alone says that size."""
    header = b"IHDR" + struct.pack(">II", width, height) + picture()[24:29]
    return picture()[:12] + header + struct.pack(">I", zlib.crc32(header)) + picture()[33:]


CENTRE = Pin(0.5, 0.5, place(0j))
EAST = Pin(0.9, 0.5, place(400 + 0j))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((b"",), "empty"),
        ((b"Dear organiser",), "cannot be read as a map"),
        ((b"\xad\x0c\0\0",), "mapping program's own file"),
        ((kml("31").encode(),), "Export the map as KMZ"),
        ((archive({"doc.kml": kml("31")}),), "holds no picture"),
        ((archive({"map.jpg": picture(), "map.jgw": WORLD}),), "Unpack"),
        ((kmz()[:-40],), "damaged"),
        ((kmz(picture()[:200]),), "damaged"),
        ((kmz(where="<LatLonBox><north>x</north></LatLonBox>"),), "damaged"),
        ((kmz(reach=0),), "impossible"),
        ((kmz(reach=9e6),), "impossible"),
        ((kmz(claiming(20_000, 10_000)),), "200 megapixels, and the limit is 150"),
        ((claiming(60_000, 60_000), WORLD, "EPSG:3301"), "3600 megapixels"),
        ((picture(), b"1\n2\n3", "EPSG:3301"), "not a world file"),
        ((picture(), b"nan 0 0 -2 610001 6509999", "EPSG:3301"), "impossible"),
        ((picture(), b"2 2 2 2 610001 6509999", "EPSG:3301"), "impossible"),
        ((picture(), WORLD, "EPSG:27700"), "impossible"),
        ((picture(), WORLD, "EPSG:99999"), "not a known grid"),
        ((b"%PDF-1.7 and no more", None, None, [CENTRE, EAST]), "damaged"),
        ((picture(), None, None, [CENTRE, CENTRE]), "too close"),
        ((picture(), None, None, [CENTRE, EAST, Pin(0.1, 0.51, place(-400 + 0j))]), "in a line"),
        ((picture(), None, None, [CENTRE, EAST, Pin(0.5, 0.1, place(-400j))]), "do not agree"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_will_not_do_is_told_why(arguments, message):
    with pytest.raises(Invalid) as refusal:
        read(*arguments)
    assert message in refusal.value.text()
