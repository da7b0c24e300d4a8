"""QR codes in bulk, which take long enough to be drawn in the worker."""

from nutikas_live.web.qr import qr_svg


def draw(texts: list[str]) -> list[str]:
    return [qr_svg(text) for text in texts]
