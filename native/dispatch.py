"""Which instruction set runs, and on how many threads."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import TypeVar

from . import _kernels

Part = TypeVar("Part")
Result = TypeVar("Result")

_FEWEST_ROWS = 32  # a thread costs more to start than fewer would take
_instruction_set: ContextVar[str | None] = ContextVar("instruction_set", default=None)
_threads: ContextVar[int | None] = ContextVar("threads", default=None)


def instruction_sets() -> tuple[str, ...]:
    """Those of "baseline", "neon", "avx2" and "avx512" that this processor runs, the fastest last."""
    return _kernels.instruction_sets()


@contextmanager
def using(*, instruction_set: str | None = None, threads: int | None = None) -> Iterator[None]:
    """Force an instruction set or a number of threads inside a `with` block."""
    if instruction_set is not None and instruction_set not in instruction_sets():
        raise ValueError(f"this processor runs {', '.join(instruction_sets())}, not {instruction_set}")
    if threads is not None and (not isinstance(threads, int) or threads < 1):
        raise ValueError("threads must be a whole number, 1 or more")
    before = _instruction_set.set(instruction_set or _instruction_set.get()), _threads.set(threads or _threads.get())
    try:
        yield
    finally:
        _instruction_set.reset(before[0])
        _threads.reset(before[1])


def chosen_set() -> str:
    return _instruction_set.get() or instruction_sets()[-1]


def _thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _threads.get() or cores or 1


def in_threads(work: Callable[[Part], Result], parts: Sequence[Part]) -> list[Result]:
    """`work` on each part, in order. The kernels release the GIL, so they run side by side."""
    threads = min(_thread_count(), len(parts))
    if threads <= 1:
        return [work(part) for part in parts]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, parts))


def by_rows(work: Callable[[slice], None], rows: int) -> None:
    """Share out rows that do not depend on one another."""
    parts = max(1, min(_thread_count(), rows // _FEWEST_ROWS))
    in_threads(work, [slice(*ends) for ends in pairwise(rows * i // parts for i in range(parts + 1))])
