"""Opens the picture of a map, within the limit of pixels."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from math import ceil, sqrt

from PIL import Image, ImageOps, UnidentifiedImageError

from nutikas_live.core.i18n import N_
from nutikas_live.formats import foreign_formats
from nutikas_live.formats.reading import BadFile, note
from nutikas_live.maps.limits import MAX_MAP_PIXELS

_FORMATS = ("JPEG", "PNG", "TIFF", "GIF", "BMP", "WEBP")
DAMAGED = N_("The map's file is damaged, cut short or protected by a password. Export it again.")
_PDF_DOTS_AN_INCH = 300
_PDF_PIXELS = 80_000_000
_PREVIEW_SIDE = 4096
_STRIP = 256

# Ours is checked instead, before anything is decoded.
Image.MAX_IMAGE_PIXELS = None


@contextmanager
def decoding() -> Iterator[None]:
    """Pillow has no one error for a bad file."""
    try:
        yield
    except (BadFile, MemoryError):
        raise
    except Exception:
        raise BadFile(note(DAMAGED)) from None


def check_pixels(count: int) -> None:
    if count > MAX_MAP_PIXELS:
        message = N_("The map has %(size)s megapixels, and the limit is %(limit)s. Export it at a lower resolution.")
        raise BadFile(note(message, size=-(-count // 10**6), limit=MAX_MAP_PIXELS // 10**6))


def is_pdf(data: bytes) -> bool:
    return data[:1024].lstrip().startswith(b"%PDF-")


def open_picture(data: bytes) -> Image.Image:
    """Only its header has been read yet."""
    with decoding():
        try:
            picture = Image.open(BytesIO(data), formats=_FORMATS)
        except UnidentifiedImageError:
            raise foreign_formats.map_refusal(data) from None
    check_pixels(picture.width * picture.height)
    return picture


def as_seen(data: bytes) -> Image.Image:
    """A PDF's first page, or a picture the way up that a viewer shows it."""
    picture = _first_page(data) if is_pdf(data) else open_picture(data)
    with decoding():
        ImageOps.exif_transpose(picture, in_place=True)
    return picture


def _first_page(data: bytes) -> Image.Image:
    import pypdfium2  # Only the child process needs it.

    with decoding():
        page = pypdfium2.PdfDocument(data)[0]
        width, height = page.get_size()
        picture: Image.Image = page.render(min(_PDF_DOTS_AN_INCH / 72, sqrt(_PDF_PIXELS / (width * height)))).to_pil()
        return picture


def in_colour(picture: Image.Image) -> Image.Image:
    """As RGBA, whether it has an alpha channel, a palette or one colour that stands for transparent."""
    if not picture.mode.startswith("I;16"):
        return picture.convert("RGBA")
    # Pillow would cut a scanner's 16 bits of grey off at 255.
    greys = picture.convert("I")
    key = greys.info.pop("transparency", None)
    coloured = greys.point(lambda grey: grey / 257).convert("RGBA")
    if key is not None:
        coloured.putalpha(greys.point([255 * (grey != key) for grey in range(2**16)], "L"))
    return coloured


def on_white(picture: Image.Image) -> Image.Image:
    """On an orienteering map white is forest, and some programs leave it transparent."""
    if picture.mode == "RGB" and not picture.has_transparency_data:
        return picture
    return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), in_colour(picture)).convert("RGB")


def preview(data: bytes) -> bytes:
    """A JPEG to click pins on. It is shrunk a strip at a time, since a large map does not fit in memory twice."""
    whole = as_seen(data)
    shrink = max(1, max(whole.size) // _PREVIEW_SIDE)
    picture = Image.new("RGB", (ceil(whole.width / shrink), ceil(whole.height / shrink)))
    for top in range(0, whole.height, _STRIP * shrink):
        strip = whole.crop((0, top, whole.width, min(whole.height, top + _STRIP * shrink)))
        picture.paste(on_white(strip).reduce(shrink), (0, top // shrink))
    picture.thumbnail((_PREVIEW_SIDE, _PREVIEW_SIDE))
    picture.save(written := BytesIO(), "JPEG", quality=80)
    return written.getvalue()
