"""Stops a calculation that nobody waits for. A thread cannot be stopped from outside, so it must ask as it goes.

`quiet` and `check_work` ask, which covers most calculations. A long loop that calls neither asks for itself.
"""

import threading
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from itertools import takewhile
from typing import TypeVar

_T = TypeVar("_T")

abandoned: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)
"""Whoever starts a calculation's thread gives it this event, and sets it on giving up."""


class AbandonedError(Exception):
    """Not a `ValueError`, so that no search takes it for a refused trial and goes on."""


def stop_if_abandoned() -> None:
    if (event := abandoned.get()) and event.is_set():
        raise AbandonedError


def while_wanted(items: Iterable[_T]) -> Iterator[_T]:
    """For a loop that must end in good order. Its caller asks `stop_if_abandoned` once it has tidied up."""
    event = abandoned.get()
    return takewhile(lambda _: not (event and event.is_set()), items)
