import re

from nutikas_live.rogaine.store import people
from tests.support import safety
from tests.support.clock import at
from tests.support.console import text_of
from tests.support.safety import panel, set_people
from tests.support.sportident import JURI, MARI, card_team, radio, read

SPARE = 8_000_003


async def name_cards(team, *cards):
    body = {"siCards": [{"number": number, "name": name} for number, name in cards]}
    await team.contest.organiser.put(f"{team.path}/si-cards", body)


async def links(console, path):
    return re.findall(r'href="tel:(.*?)"', await console.visitor.get(console.home + path))


async def test_both_lists_have_the_numbers_with_the_missing_persons_first(console, contest):
    team = await card_team(contest, MARI, JURI, startDT=at(-900))
    assert 'class="contacts"' not in await console.visitor.get(f"{console.home}/live")
    await set_people(team, safety.MARI, safety.JURI)
    assert await links(console, "/live") == ["+37251234567", "52345678", "6123456", "53000001", "53000002"]
    await read(contest, MARI, start=None, finish=-60)
    for path in ("/live", "/live/panels", "/live/safety"):
        assert await links(console, path) == ["52345678", "6123456", "+37251234567", "53000002", "53000001"]
    assert (
        "Jüri 5234 5678 6 123 456 Mari +372 5123 4567 Emergency contact of Jüri Isa 5300 0002 (after 18:00)"
        in await panel(console, "safety")
    )
    await read(contest, JURI, start=None)
    assert await links(console, "/live/safety") == []


async def test_a_contacts_text_stays_text(console, contest):
    text = '<img src=x> "5123 4567" </a>'
    await set_people(await contest.team("Foxes", "S"), {"name": "<i>Mari", "emergencyContact": text})
    page = await console.visitor.get(f"{console.home}/live/safety")
    assert "<img src=x" not in page
    assert "<i>" not in page
    assert 'of <i>Mari <img src=x> " 5123 4567 " </a>' in text_of(page)


async def test_people_are_loaded_only_for_the_teams_that_are_listed(console, contest, monkeypatch):
    await contest.team("Absent")
    await card_team(contest, MARI, name="Home")
    await read(contest, MARI, start=-900, finish=-60)
    out = [await contest.team(name, "S") for name in ("One", "Two")]
    asked, of_teams = [], people.of_teams
    monkeypatch.setattr(people, "of_teams", lambda tx, ids: asked.extend(ids) or of_teams(tx, ids))
    await panel(console, "safety")
    assert asked == [each.id for each in out]


async def test_a_person_with_two_cards_is_named_once_and_is_in_with_either(console, contest):
    team = await card_team(contest, startDT=at(-900))
    await name_cards(team, (MARI, "Mari"), (JURI, "jüri"), (SPARE, "Jüri"))
    first = await read(contest, MARI, start=None, finish=-60)
    assert "Not in yet: Jüri No known" in await panel(console, "safety")
    desk = f"/sportident/readouts/{first['id']}"
    assert re.search(r"Yet to read out: Jüri(?!,)", await console.text(desk))
    await read(contest, JURI, start=None, finish=-50)
    assert "Nobody is out" in await panel(console, "safety")
    assert f"Yet to read out: card {SPARE}" in await console.text(desk)


async def test_a_second_card_keeps_the_team_listed_if_a_mate_may_have_it(console, contest):
    team = await card_team(contest, startDT=at(-900))
    await name_cards(team, (MARI, "Mari"), (SPARE, "Mari"))
    await read(contest, MARI, start=None, finish=-60)
    assert "Not in yet: Jüri" in await panel(console, "safety")
    await read(contest, SPARE, start=None, finish=-50)
    assert "Nobody is out" in await panel(console, "safety")


async def test_a_second_card_that_punches_after_its_holder_is_in_is_missing(console, contest):
    team = await card_team(contest, memberNames="Mari", startDT=at(-900))
    await name_cards(team, (MARI, "Mari"), (SPARE, "Mari"))
    await radio(contest, (SPARE, 31, -700))
    await read(contest, MARI, start=None, finish=-300)
    assert "Nobody is out" in await panel(console, "safety")
    await radio(contest, (SPARE, 42, -100))
    assert f"Not in yet: card {SPARE}" in await panel(console, "safety")


async def test_a_person_whose_phone_has_finished_is_in_without_their_card(console, contest):
    juri = await (await contest.team("Foxes", "S")).mate()
    await name_cards(juri, (MARI, "Mari"), (JURI, "Jüri"))
    await juri.scan("F")
    assert re.search(r"Not in yet: Mari(?!,)", await panel(console, "safety"))
    await read(contest, MARI, start=None, finish=0)
    assert "Nobody is out" in await panel(console, "safety")
