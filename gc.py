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


def collect_seldom() -> None:
    """For a command. Its old objects are mostly compiled rules, and at its end it gives all memory back anyway."""
    gc.set_threshold(*gc.get_threshold()[:2], 100)
    atexit.register(gc.freeze)
