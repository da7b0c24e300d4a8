import asyncio

from nutikas_live.core.background import LONGEST_WAIT, RETRY_SECONDS, Chore, running
from nutikas_live.core.errors import Unavailable
from tests.support.clock import START


async def test_a_chore_runs_when_due_when_woken_after_a_failure_and_at_least_now_and_then(clock):
    steps, answers = [], iter([START + 3, None, Unavailable("Busy", seconds=1), START + 9999, None])

    async def step():
        steps.append(clock.now() - START)
        if isinstance(answer := next(answers), Exception):
            raise answer
        return answer

    async def after(seconds):
        await chore.idle.wait()
        clock.advance(seconds)
        await chore.idle.wait()

    chore = Chore("Test", clock, step)
    async with running(chore.run()):
        for seconds in (2, 1):
            await after(seconds)
        chore.wake()
        for seconds in (RETRY_SECONDS, LONGEST_WAIT):
            await after(seconds)
    assert steps == [0, 3, 3, 3 + RETRY_SECONDS, 3 + RETRY_SECONDS + LONGEST_WAIT]


async def test_all_that_wakes_a_chore_during_a_step_shares_the_next(clock):
    steps = []

    async def step():
        steps.append(asyncio.current_task())
        if len(steps) == 1:
            chore.wake()
            chore.wake()

    chore = Chore("Test", clock, step)
    async with running(chore.run()):
        await chore.idle.wait()
    assert len(steps) == 2
    assert steps[0].cancelled()
