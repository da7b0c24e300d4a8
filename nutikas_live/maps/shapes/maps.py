"""Maps, in requests and replies."""

from typing import Annotated

from pydantic import BeforeValidator, Field
from typing_extensions import TypedDict

from nutikas_live.core.geography import Place
from nutikas_live.core.validation import Model, Name
from nutikas_live.formats.shapes import from_json
from nutikas_live.maps.model.maps import Map

Share = Annotated[float, Field(ge=0, le=1)]


class PinRequest(Model):
    cp_code: Name
    x: Share
    y: Share


class Pins(Model):
    pins: Annotated[list[PinRequest], Field(min_length=2, max_length=3), BeforeValidator(from_json)] | None = None


class MapCorners(TypedDict):
    topLeft: Place
    topRight: Place
    bottomRight: Place
    bottomLeft: Place


class MapDetails(TypedDict):
    """`tiles` is an address with `{z}`, `{x}` and `{y}` in it, for Web Mercator tiles of 256 pixels."""

    corners: MapCorners
    tiles: str
    minZoom: int
    maxZoom: int


def map_details(stored: Map, home: str) -> MapDetails:
    """`home` is the contest's address, as the one who asks knows it."""
    top_left, top_right, bottom_right, bottom_left = stored.corners
    return {
        "corners": {"topLeft": top_left, "topRight": top_right, "bottomRight": bottom_right, "bottomLeft": bottom_left},
        "tiles": f"{home}/map/tiles/{{z}}/{{x}}/{{y}}?v={stored.id[-12:]}",
        "minZoom": stored.min_zoom,
        "maxZoom": stored.max_zoom,
    }
