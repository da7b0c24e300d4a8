"""Reads the dashboard's lists of who is out and who is at the base."""

import re

from tests.support.console import text_of

MARI = {"name": "Mari", "phone": "+372 5123 4567", "emergencyContact": "Ema, 5300 0001"}
JURI = {"name": "Jüri", "phone": "5234 5678 / 6 123 456", "emergencyContact": "Isa 5300 0002 (after 18:00)"}


async def panel(console, name, path="/live/panels"):
    page = await console.visitor.get(console.home + path)
    return text_of(re.search(rf'<section id="{name}".*?</section>', page, re.DOTALL)[0])


async def set_people(team, *people):
    """Those who keep their name keep their cards and phones."""
    ids = {each["name"]: each["id"] for each in (await team.details())["people"]}
    body = {"people": [{"id": ids.get(each["name"]), **each} for each in people]}
    await team.contest.organiser.put(f"{team.path}/people", body)
