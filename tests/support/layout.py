"""Runs layout.js in a page."""

from pathlib import Path

# Lists of members give way on purpose, and a link or a code may break anywhere.
EXEMPT = ".members, #join-link"
SCRIPT = Path(__file__).with_suffix(".js").read_text().replace("export ", "") + f"return faults({EXEMPT!r});"


async def layout_faults(phone):
    return await phone.run(SCRIPT)
