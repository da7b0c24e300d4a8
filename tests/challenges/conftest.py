import pytest

from tests.support.challenge import Challenge


@pytest.fixture
async def admin(site):
    return await site.organiser(admin=True)


@pytest.fixture
async def challenge(admin):
    return await Challenge.create(admin)
