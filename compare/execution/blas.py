"""Keep BLAS on one thread.

The matrices are small, so more threads only get in each other's way; and they round differently.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_inside = 0  # blocks that are running, in any thread
_pinned: tuple[threading.Thread, ExitStack] | None = None  # who set the limit, and what restores it


@cache
def _pools() -> Any:
    import_module("scipy.linalg")  # it has a BLAS of its own, which must be loaded to be found
    return ThreadpoolController()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The setting is the whole process's, and only the thread that changed it can put it back.

    So it stays until that thread is the last to leave: a Dask worker's threads overlap.
    """
    global _inside, _pinned
    with _lock:
        _inside += 1
        if _pinned is None or not _pinned[0].is_alive():
            _pinned = threading.current_thread(), _pinned[1] if _pinned else ExitStack()
            _pinned[1].enter_context(_pools().limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            _inside -= 1
            if not _inside and _pinned and _pinned[0] is threading.current_thread():
                _pinned[1].close()
                _pinned = None
