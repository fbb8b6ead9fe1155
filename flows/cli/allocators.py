"""Keeps freed memory for the next array, in place of handing it back to the system.

A large run frees and asks again many times over, and the system wipes every page that it hands out: a sixth
of such a run's time. This is for the command line alone, since the process is its own and soon ends.
"""

import ctypes
import gc
import os
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_MEGABYTE = 1 << 20


def reuse_freed_memory() -> None:
    """Call it before Arrow is imported, which is when Arrow chooses its allocator."""
    # Python would search for cycles every 700 objects, through all that the libraries have imported.
    gc.set_threshold(50_000)
    if platform.libc_ver()[0] != "glibc":
        return
    # With one heap for NumPy, Arrow and every thread, each can use what another has freed.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    set_option = ctypes.CDLL(None).mallopt
    set_option(_M_ARENA_MAX, 1)
    set_option(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)
    set_option(_M_TRIM_THRESHOLD, 512 * _MEGABYTE)
