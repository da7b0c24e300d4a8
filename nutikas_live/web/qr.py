"""QR codes for pages."""

import segno
from markupsafe import Markup


def qr_svg(text: str) -> Markup:
    """An inline SVG that fills the width it is given. It stays black on white in a dark theme, as scanners need.

    It is hidden from screen readers, so show the same link as text beside it.
    """
    code = segno.make_qr(text, error="m")
    svg = code.svg_inline(omitsize=True, dark="#000", light="#fff", svgclass="qr", lineclass=None)
    return Markup(svg.replace("<svg ", '<svg aria-hidden="true" shape-rendering="crispEdges" ', 1))


def qr_svgs(texts: list[str]) -> list[Markup]:
    """For the child process, since a few hundred take seconds."""
    return list(map(qr_svg, texts))


def qr_document(text: str) -> str:
    """The same as a file of its own, for an `<img>`."""
    return str(qr_svg(text)).replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
