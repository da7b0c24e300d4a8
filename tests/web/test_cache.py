import asyncio

import pytest

from nutikas_live.web.cache import LatestCache


async def test_versions_that_come_during_a_load_share_the_next():
    cache, loaded, began, release = LatestCache(), [], asyncio.Event(), asyncio.Event()

    def get(version):
        async def load():
            loaded.append(version)
            began.set()
            await release.wait()
            return version

        return asyncio.create_task(cache.get("key", version, load))

    first = get(1)
    await began.wait()
    later = [get(2), get(3), get(4)]
    release.set()
    assert (await asyncio.gather(first, *later), await get(4)) == ([1, 4, 4, 4], 4)
    assert (loaded, cache.latest("key"), cache.latest("other")) == ([1, 4], 4, None)


async def test_a_failure_is_not_kept():
    cache, answers = LatestCache(), [0, 5]

    async def load():
        return 10 / answers.pop(0)

    with pytest.raises(ZeroDivisionError):
        await cache.get("key", 1, load)
    assert await cache.get("key", 1, load) == 2
