"""Where a calculation runs, so that heavy requests do not hold up small ones."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from contextvars import copy_context
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect
from starlette.types import Receive

from durance_shared.core.interpreter import Collector
from durance_shared.core.stopping import abandoned
from durance_shared.web.front import LARGE_BODY, overloaded

_T = TypeVar("_T")
# More threads would only share one interpreter lock, and hold more documents in memory.
_LARGE_THREADS = 2
_ROUTE_THREADS = 4
_collector = Collector()


@asynccontextmanager
async def while_caller_waits(receive: Receive) -> AsyncIterator[None]:
    """Cancels the block when the caller of a request, whose body has been read, leaves.

    That stops the block's threads, and closes its connections to services, which see their caller leave in turn.
    """
    given_up = threading.Event()
    outer = abandoned.set(given_up)

    async def watch() -> None:
        await receive()
        waiting.reschedule(0)

    try:
        async with asyncio.timeout(None) as waiting:
            watcher = asyncio.create_task(watch())
            try:
                yield
            finally:
                watcher.cancel()
    except TimeoutError:
        if waiting.expired():
            given_up.set()
            raise ClientDisconnect from None
        raise
    finally:
        # A service in the gateway's process runs in its caller's task.
        abandoned.reset(outer)


class Lanes:
    """Large bodies share one lane, and each route has its own for the rest. Threads start when first needed."""

    def __init__(self, queue_timeout: float) -> None:
        self._timeout = queue_timeout
        self._large = ThreadPoolExecutor(_LARGE_THREADS, "large")

    def route(self, answer: Callable[..., _T]) -> Callable[..., Coroutine[Any, Any, _T]]:
        """`answer` takes the body first. It is told to stop when the call is cancelled."""
        own = ThreadPoolExecutor(_ROUTE_THREADS, "route")

        def calculate(body: bytes, *more: object) -> _T:
            # A large product has objects enough to be collected by their count, and would make this slow.
            if len(body) <= LARGE_BODY:
                _collector.collect_if_due()
            return answer(body, *more)

        async def run(body: bytes, *more: object) -> _T:
            given_up = threading.Event()
            context = copy_context()
            context.run(abandoned.set, given_up)
            queued = (self._large if len(body) > LARGE_BODY else own).submit(context.run, calculate, body, *more)
            # This does nothing to a calculation that has started.
            timer = asyncio.get_running_loop().call_later(self._timeout, queued.cancel)
            try:
                return await asyncio.wrap_future(queued)
            except asyncio.CancelledError:
                task = asyncio.current_task()
                if task is not None and task.cancelling():
                    raise
                raise overloaded(f"The calculation could not start within {self._timeout:g} s.") from None
            finally:
                timer.cancel()
                given_up.set()

        return run
