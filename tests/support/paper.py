"""What Chromium prints."""

import subprocess
from pathlib import Path
from tempfile import mkdtemp

import pytest
import zxingcpp
from PIL import Image

from tests.support.tools import require_tool


async def printed(page, folder):
    """Each sheet of the PDF that Chromium prints: its text less spaces, and what its QR codes hold, in order."""
    pdf = Path(mkdtemp(dir=folder)) / "print.pdf"
    await page.pdf(path=pdf, prefer_css_page_size=True)
    return read_sheets(pdf)


def squeezed(text):
    """A PDF has gaps, which not every font lets a reader tell from spaces."""
    return "".join(text.split())


def read_sheets(pdf):
    text = subprocess.check_output([require_tool("pdftotext"), "-raw", pdf, "-"], encoding="utf-8")
    subprocess.check_call([require_tool("pdftoppm"), "-r", "100", "-gray", pdf, pdf.with_suffix("")])
    sheets = []
    for words, path in zip(text.split("\f")[:-1], sorted(pdf.parent.glob("*.pgm")), strict=True):
        with Image.open(path) as picture:
            assert picture.size == pytest.approx((827, 1169), abs=2)
            codes = zxingcpp.read_barcodes(picture, zxingcpp.BarcodeFormat.QRCode)
        codes.sort(key=lambda code: (round(code.position.top_left.y / 100), code.position.top_left.x))
        sheets.append((squeezed(words), [code.text for code in codes]))
    return sheets


def sheets_and_width(pdf):
    """The width is in millimetres."""
    about = subprocess.check_output([require_tool("pdfinfo"), pdf], text=True).split()
    return int(about[about.index("Pages:") + 1]), round(float(about[about.index("pts") - 3]) / 72 * 25.4)
