import pytest

from tests.support.challenge import Challenge


@pytest.fixture
async def challenge(admin):
    return await Challenge.create(admin)
