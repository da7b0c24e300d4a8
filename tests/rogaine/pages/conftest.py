import pytest

from tests.support.console import Console


@pytest.fixture
async def console(contest):
    """The contest is in Tallinn, where a test begins at 12:00."""
    await contest.settings(timeZone="Europe/Tallinn")
    return await Console.of(contest)
