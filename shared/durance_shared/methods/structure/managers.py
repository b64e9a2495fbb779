"""The process's two managers of the diagram library: one for small work, and one that large work queues for.

A manager starts two threads that may outlive it, and the library aborts the process if it gets no memory. So each
is made once, is lent to one task at a time, and is not lent when memory is short.
"""

import gc
import mmap
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError

from durance_shared.core.errors import ProblemError
from durance_shared.core.stopping import stop_if_abandoned
from durance_shared.methods.structure.circuit import TooLargeError

_T = TypeVar("_T")
_STACK_BYTES = 8 << 20
"""The library recurses once for each variable, and would ask for 1 GiB."""
_BYTES_PER_NODE = 200
"""In the library's tables, and while a node is read out of them."""


def _has_memory(size: int) -> bool:
    try:
        mmap.mmap(-1, size).close()
    except OSError:
        return False
    return True


def _check_memory(size: int) -> None:
    if _has_memory(size):
        return
    # The arrays of earlier products may only be waiting for this.
    gc.collect()
    if not _has_memory(size):
        detail = "The server has too little memory left for a decision diagram. Try again, or give it more."
        raise ProblemError(503, "overloaded", detail)


class Manager:
    def __init__(self, most_nodes: int) -> None:
        self._most_nodes = most_nodes
        self._lock = threading.Lock()
        self._library: BDDManager | None = None
        self._collections = 0

    def _emptied(self) -> BDDManager:
        """What fits must not depend on what came before."""
        if self._library is None:
            os.environ["OXIDD_STACK_SIZE"] = str(_STACK_BYTES)
            self._library = BDDManager(self._most_nodes * 3 // 2, self._most_nodes // 2, 1)
        for _ in range(200):
            self._library.gc()
            if not self._library.num_inner_nodes():
                break
            # The library's own collection, after an overflow, is still running.
            time.sleep(0.01)
        self._collections = self._library.gc_count()
        return self._library

    def check(self) -> None:
        """For a task to call between its steps."""
        stop_if_abandoned()
        assert self._library is not None
        overflowed = self._library.gc_count() != self._collections
        if overflowed or self._library.approx_num_inner_nodes() > self._most_nodes:
            raise TooLargeError

    @contextmanager
    def _turn(self) -> Iterator[None]:
        while not self._lock.acquire(timeout=0.2):
            stop_if_abandoned()
        try:
            yield
        finally:
            self._lock.release()

    def run(self, variables: int, task: Callable[[BDDManager], _T]) -> _T | None:
        """None if the task outgrows this manager. Its result must hold none of the library's functions."""
        with self._turn():
            _check_memory(2 * _STACK_BYTES + _BYTES_PER_NODE * self._most_nodes)
            library = self._emptied()
            if variables > library.num_vars():
                library.add_vars(variables - library.num_vars())
            try:
                return task(library)
            except (DDMemoryError, TooLargeError):
                return None


SMALL = Manager(20_000)
LARGE = Manager(1_500_000)
