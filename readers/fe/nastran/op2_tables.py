"""The records of a Nastran OP2 file, through pyyeti."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from os import SEEK_END
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....errors import Problem, ScantleError

HEADER_WORDS = 146  # Of the record before each block of results.
_FIRST_WORDS = {struct.pack(f"{order}i", size): (order, size) for order in "<>" for size in (4, 8)}


class Op2Record(NamedTuple):
    """The same words as integers and as reals."""

    table: str
    integers: NDArray[Any]
    reals: NDArray[Any]


class Op2Block(NamedTuple):
    """The results of one kind of element in one subcase: their header, and the place of their numbers in the file."""

    header: Op2Record
    start: int

    @property
    def case(self) -> str:
        return str(self.header.integers[3])


def recognises(data: bytes) -> bool:
    return data[:4] in _FIRST_WORDS


class Op2File:
    """It stays open, and a block's numbers are read only when they are asked for."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._faults(), path.open("rb", buffering=0) as raw:
            self._order, self._size = _FIRST_WORDS[raw.read(4)]
            _check_framing(path, raw, self._order, self._size)
        try:
            from pyyeti.nastran.op2 import OP2
        except ImportError:
            hint = "Install it with: pip install 'scantle[nastran]'"
            raise ScantleError(Problem("reading an OP2 file needs pyyeti", str(path), hint)) from None
        with self._faults():
            self._file = OP2(str(path))

    def records(self, wanted: Callable[[str], object]) -> list[Op2Record]:
        with self._faults():
            return [record for name, _ in self._tables(wanted) for record in iter(partial(self._next, name), None)]

    def blocks(self, wanted: Callable[[str], object]) -> list[Op2Block]:
        blocks, place = [], self._file.file_handle().tell
        with self._faults():
            for name, stop in self._tables(wanted):
                while header := self._next(name):
                    start = place()
                    self._file.skipop2record()
                    if place() > stop:
                        break
                    blocks.append(Op2Block(header, start))
        return blocks

    def body(self, block: Op2Block) -> Op2Record:
        with self._faults():
            self._file.set_position(block.start)
            if (record := self._next(block.header.table)) is None:
                raise LookupError
        return record

    def _tables(self, wanted: Callable[[str], object]) -> Iterator[tuple[str, int]]:
        """Goes to the first record of each, and gives its name and its end."""
        for table in [table for table in self._file.dblist if table.dbtype == 0 and wanted(table.name)]:
            self._file.set_position(table.start)
            self._file.rdop2nt()
            yield table.name, table.stop

    def _next(self, table: str) -> Op2Record | None:
        if (raw := self._file.rdop2record(form="bytes")) is None:
            return None
        return Op2Record(table, *(np.frombuffer(raw, f"{self._order}{kind}{self._size}") for kind in "if"))

    @contextmanager
    def _faults(self) -> Iterator[None]:
        """The library trusts the file's own counts, so damage shows as almost any error."""
        try:
            yield
        except ScantleError:
            raise
        except (struct.error, ValueError, OSError, OverflowError, MemoryError, LookupError, RuntimeError) as error:
            message, hint = f"is a damaged OP2 file ({type(error).__name__})", "Write it again with PARAM,POST,-1."
            raise ScantleError(Problem(message, str(self._path), hint)) from None


def _check_framing(path: Path, file: BinaryIO, order: str, size: int) -> None:
    """Each Fortran record has its length before and after it, and the last one is a zero."""
    at, whole = 0, file.seek(0, SEEK_END)
    file.seek(0)
    end = (mark := file.read(4)) + bytes(size) + mark
    while at < whole:
        length = int.from_bytes(mark, "little" if order == "<" else "big")
        file.seek(at + 4 + length)
        if (marks := file.read(8))[:4] != mark:
            raise ScantleError(Problem(f"is cut short or damaged at byte {at}", str(path), "Copy it again, as binary."))
        at, mark = at + length + 8, marks[4:]
    file.seek(max(whole - 2 * len(end), 0))
    if file.read() != 2 * end:
        raise ScantleError(Problem("has no end-of-file mark", str(path), "Did the run finish?"))
