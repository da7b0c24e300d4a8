import asyncio

from nutikas_live.core.background import LONGEST_WAIT, RETRY_SECONDS, BackgroundTask, running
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
        await task.idle.wait()
        clock.advance(seconds)
        await task.idle.wait()

    task = BackgroundTask("Test", clock, step)
    async with running(task.run()):
        for seconds in (2, 1):
            await after(seconds)
        task.wake()
        for seconds in (RETRY_SECONDS, LONGEST_WAIT):
            await after(seconds)
    assert steps == [0, 3, 3, 3 + RETRY_SECONDS, 3 + RETRY_SECONDS + LONGEST_WAIT]


async def test_all_that_wakes_a_chore_during_a_step_shares_the_next(clock):
    steps = []

    async def step():
        steps.append(asyncio.current_task())
        if len(steps) == 1:
            task.wake()
            task.wake()

    task = BackgroundTask("Test", clock, step)
    async with running(task.run()):
        await task.idle.wait()
    assert len(steps) == 2
    assert steps[0].cancelled()
