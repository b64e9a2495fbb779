"""Settings of Python itself, for every process that calculates."""

import atexit
import ctypes
import gc
import platform
import sys

_M_ARENA_MAX = -8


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
