"""Pauses Python's garbage collector.

Reading and planning make millions of objects and hardly any reference cycles, so looking for
cycles only costs time.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
