"""Settings of Python itself, for every process that calculates."""

import atexit
import ctypes
import gc
import platform
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_M_ARENA_MAX = -8
_SECONDS_BETWEEN_COLLECTIONS = 5.0
"""Of CPU time. A collection takes about a thirtieth of that."""


class Collector:
    """Python collects by the count of objects, but a few objects in a cycle can hold a sampled module's arrays."""

    def __init__(self, clock: Callable[[], float] = time.process_time) -> None:
        self._clock = clock
        self._last = clock()

    def collect_if_due(self) -> None:
        if self._clock() - self._last >= _SECONDS_BETWEEN_COLLECTIONS:
            gc.collect()
            self._last = self._clock()


@contextmanager
def collection_paused() -> Iterator[None]:
    """For a large product, whose objects are all in use until its answer is sent, and then go by themselves.

    The end of any such block ends the pause, so blocks that overlap cannot put collection off for ever.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def tune_interpreter() -> None:
    # At the default thresholds, garbage collection takes most of the time of parsing a large tree.
    gc.set_threshold(200_000, 20, 20)
    # The last collections would take a tenth of a command's time, to free what the end of the process frees anyway.
    atexit.register(gc.freeze)
    # Beside a calculating thread, a small request waits this long for the interpreter lock after each system call.
    sys.setswitchinterval(0.001)
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        # Each thread would reserve a heap of 64 MiB, and together they use up a limited address space.
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)
