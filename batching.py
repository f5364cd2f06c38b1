"""Work that is too large for memory: a few jobs at a time, and a scratch file for the rest."""

import tempfile
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeVar

import numpy as np

from .errors import Problem, ScantleError

Job = TypeVar("Job")
Done = TypeVar("Done")
# Each thread holds a batch, so their number bounds the memory.
THREADS = 2


def in_order(submit: Callable[[Job], Any], jobs: Iterable[Job], ahead: int) -> Iterator[Any]:
    """The result of each job's future, with no more than `ahead` others under way."""
    futures: deque[Any] = deque()
    try:
        for job in jobs:
            futures.append(submit(job))
            if len(futures) > ahead:
                yield futures.popleft().result()
        while futures:
            yield futures.popleft().result()
    finally:
        for future in futures:
            future.cancel()


def reuse_memory() -> None:
    """Once glibc has freed a block this large, it reuses smaller ones and stops asking the system for each array."""
    np.empty(32_000_000, np.uint8)


def on_threads(work: Callable[[Job], Done], jobs: Iterable[Job]) -> Iterator[Done]:
    reuse_memory()
    with ThreadPoolExecutor(THREADS) as pool:
        yield from in_order(lambda job: pool.submit(work, job), jobs, THREADS)


class Scratch:
    """A file with no name, so that even a killed run leaves nothing. Threads may share it."""

    def __init__(self) -> None:
        self._lock, self._size = threading.Lock(), 0
        with _scratch_faults():
            self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, _discard, self._file)

    def append(self, data: Any) -> int:
        """Gives the place of the data."""
        with self._lock, _scratch_faults():
            start = self._file.seek(self._size)
            self._size += self._file.write(data)
            self._file.flush()
        return start

    def read_into(self, buffer: Any, start: int) -> None:
        with self._lock, _scratch_faults():
            self._file.seek(start)
            self._file.readinto(buffer)


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # a full disk, which has been reported
        file.close()


@contextmanager
def _scratch_faults() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"the temporary folder cannot hold this run's rows ({error.strerror or error})"
        raise ScantleError(Problem(message, hint="Free some space, or name another folder in TMPDIR.")) from None
