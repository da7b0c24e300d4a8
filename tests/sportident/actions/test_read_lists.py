import re

from nutikas_live.sportident import tasks
from tests.support.console import Console
from tests.support.sportident import JURI, MARI, card_team, read, reads


async def test_a_page_has_the_warnings_of_the_whole_list_although_a_later_page_settles_one(contest):
    await card_team(contest, MARI)
    await read(contest, MARI, (31, 300))
    await read(contest, JURI, finish=900)
    await read(contest, MARI, (31, 300), finish=900)
    everything = await reads(contest)
    assert [bool(each["warnings"]) for each in everything] == [False, True, False]
    pages = [await contest.organiser.get(f"{contest.path}/readouts?pageSize=2&page={page}") for page in (1, 2, 3)]
    assert pages == [everything[:2], everything[2:], []]


async def test_the_page_counts_and_lists_the_warned_reads_of_all_pages_before_and_after_they_are_checked(site, contest):
    for card in range(MARI, MARI + 102):
        await read(contest, card, finish=900)
    await card_team(contest, MARI + 1)
    console = await Console.of(contest)
    for _ in range(2):
        for query, cards in {"page=2": [MARI + 1, MARI], "page=2&warned=on": [MARI], "warned=on&q=fox": []}.items():
            text = await console.text(f"/sportident/readouts?{query}")
            assert "Only those with warnings (101)" in text
            assert list(dict.fromkeys(map(int, re.findall(r"\b8\d{6}\b", text)))) == cards
        await tasks.check_reads(site.app)
