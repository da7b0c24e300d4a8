import pytest

from tests.support import pools


@pytest.fixture
async def host(site):
    return await pools.player(site, "Hele Host")


@pytest.fixture
async def pool(admin, host):
    return await pools.Pool.create(host, await pools.instance(admin))
