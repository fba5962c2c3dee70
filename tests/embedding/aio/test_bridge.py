import asyncio
import contextvars

import pytest
from sqlalchemy.util import await_only

from dpfstore.aio import bridge

pytestmark = pytest.mark.anyio


async def test_cancellation_waits_for_the_cleanup_and_then_arrives():
    done = []

    def clean_up():
        await_only(asyncio.sleep(0.01))
        done.append(True)

    task = asyncio.create_task(bridge.call(clean_up, cleanup=True))
    await asyncio.sleep(0)
    task.cancel()
    await asyncio.wait([task])
    assert task.cancelled()
    assert done


async def test_cleanup_that_hangs_does_not_hold_a_cancellation_for_ever(monkeypatch):
    monkeypatch.setattr(bridge, "PATIENCE", 0.01)
    task = asyncio.create_task(bridge.call(lambda: await_only(asyncio.Event().wait()), cleanup=True))
    await asyncio.sleep(0)
    task.cancel()
    await asyncio.wait([task])
    assert task.cancelled()


async def test_error_in_cleaning_up_does_not_hide_the_cancellation():
    def work():
        try:
            await_only(asyncio.Event().wait())
        finally:
            raise ConnectionError

    task = asyncio.create_task(bridge.call(work))
    await asyncio.sleep(0)
    task.cancel()
    await asyncio.wait([task])
    assert task.cancelled()


async def test_engines_hooks_see_the_tasks_context():
    request = contextvars.ContextVar("request")
    request.set(7)
    assert await bridge.call(request.get) == 7
