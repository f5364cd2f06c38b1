"""Keeps Python's garbage collector out of work that makes many small objects and no garbage."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected(lasting: bool = False) -> Iterator[None]:
    """`lasting` is for a command that keeps what it makes until it ends: no later collection need search that."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if lasting:
            gc.freeze()
        if was_on:
            gc.enable()


def skip_last_collection() -> None:
    """For a command: the process is about to give all its memory back anyway."""
    atexit.register(gc.freeze)
