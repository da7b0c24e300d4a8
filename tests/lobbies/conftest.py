import pytest

from tests.support.lobby import Lobby


@pytest.fixture
async def lobby(organiser):
    return await Lobby.create(organiser)


@pytest.fixture
async def tied(contest):
    return await Lobby.create(contest.organiser, contest_class_id=contest.class_id)
