"""Telling a badge's image by its content."""

import zlib
from xml.etree.ElementTree import ParseError

from defusedxml import ElementTree

from nutikas_live.challenges.limits import MAX_IMAGE_BYTES
from nutikas_live.core.errors import InvalidFields, bad_field
from nutikas_live.core.i18n import N_

# Opened by itself, an SVG is a document. This leaves it no script, no origin and no way to load anything.
IMAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox"

# For a badge that has no image yet: a control flag on a medal.
STAND_IN = (
    b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 72 72"><circle cx="36" cy="36" r="34" fill="#26323a"/>'
    b'<path d="M20 20h32v32H20z" fill="#fff"/><path d="M52 20v32H20z" fill="#f26722"/></svg>'
)

_PNG = b"\x89PNG\r\n\x1a\n"


def too_large() -> InvalidFields:
    return bad_field("image", N_("The image is larger than the limit of 1 MiB."))


def content_type(image: bytes) -> str:
    if len(image) > MAX_IMAGE_BYTES:
        raise too_large()
    if _is_png(image):
        return "image/png"
    if _is_svg(image):
        return "image/svg+xml"
    raise bad_field("image", N_("Choose a PNG or SVG image."))


def _is_png(image: bytes) -> bool:
    """Walks the chunks and checks their sums. Nothing is unpacked."""
    if not image.startswith(_PNG):
        return False
    kinds: list[bytes] = []
    at = len(_PNG)
    while at + 12 <= len(image) and kinds[-1:] != [b"IEND"]:
        end = at + 8 + int.from_bytes(image[at : at + 4])
        if zlib.crc32(image[at + 4 : end]).to_bytes(4) != image[end : end + 4]:
            return False
        kinds.append(image[at + 4 : at + 8])
        at = end + 4
    return kinds[:1] == [b"IHDR"] and b"IDAT" in kinds and kinds[-1] == b"IEND"


def _is_svg(image: bytes) -> bool:
    try:
        return bool(ElementTree.fromstring(image.lstrip()).tag == "{http://www.w3.org/2000/svg}svg")
    except (ParseError, ValueError, LookupError):  # defusedxml's refusals are ValueErrors.
        return False
