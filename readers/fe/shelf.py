"""Where a large model's cards and results wait, so that only some of them are in memory at once."""

import pickle
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Generic, TypeVar, cast

from ...batching import Scratch

T = TypeVar("T")
MOST_HELD_BYTES, MOST_LOOSE = 2**24, 100_000


class Shelf:
    """The first items stay in memory, and the rest go to a scratch file. The last one fetched is kept at hand."""

    def __init__(self) -> None:
        self._size = 0
        self._last: tuple[int, object] = -1, None

    def put(self, item: T) -> Callable[[], T]:
        """Gives what fetches it. Whoever fetches it must not change it."""
        packed = pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
        self._size += len(packed)
        if self._size <= MOST_HELD_BYTES:
            return lambda: item
        return cast(Callable[[], T], partial(self._fetch, self._scratch.append(packed), len(packed)))

    @cached_property
    def _scratch(self) -> Scratch:
        return Scratch()

    def _fetch(self, start: int, size: int) -> object:
        if (last := self._last)[0] != start:
            self._scratch.read_into(packed := bytearray(size), start)
            last = self._last = start, pickle.loads(packed)
        return last[1]


class Piles(Generic[T]):
    """Long lists by name, which are added to and then read in order."""

    def __init__(self) -> None:
        self._shelf, self._count = Shelf(), 0
        self._loose: dict[str, list[T]] = {}
        self._shelved: dict[str, list[Callable[[], list[T]]]] = {}

    def add(self, name: str, item: T) -> None:
        """The item may still be changed, until the next is added."""
        if self._count >= MOST_LOOSE:
            for other, items in self._loose.items():
                self._shelved.setdefault(other, []).append(self._shelf.put(items))
            self._loose, self._count = {}, 0
        self._loose.setdefault(name, []).append(item)
        self._count += 1

    def __getitem__(self, name: str) -> Iterator[T]:
        for fetch in self._shelved.get(name, ()):
            yield from fetch()
        yield from self._loose.get(name, ())
