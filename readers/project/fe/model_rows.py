"""Rows that are made from a model."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import lru_cache

import polars as pl

from ....compiler.runtime import Index, Value
from ....compiler.vocabulary import CASE_ID, MEMBER_ID
from ....interpreter.evaluate.dataset import Cell
from ....interpreter.evaluate.frames import Rules
from ....interpreter.evaluate.values import format_value
from ..sheets import Sheet

_MOST_KEPT_ROWS = 4_000_000


class ModelSheet(Sheet):
    """Stands in a stack like a table's rows. `cell` gives the source of a fact, and `where` that of a row."""

    def __init__(
        self,
        ids: dict[str, pl.Series],
        facts: dict[str, Value],
        where: Callable[[int], str],
        cell: Callable[[str, int], Cell | None],
    ) -> None:
        self._ids, self.facts, self._where, self._cell = ids, facts, where, cell
        self.typed, self.columns = {}, {}

    def __len__(self) -> int:
        return len(next(iter(self._ids.values())))

    def ids(self, name: str) -> pl.Series:
        return self._ids[name]

    def where(self, row: int, name: str | None = None) -> str:
        return self._where(row)

    def cell(self, name: str, row: int) -> Cell | None:
        return self._cell(name, row)


class ModelLoads:
    """A model's sheets of loads, each made when it is asked for. The first of a kind tells their size and facts."""

    def __init__(self, makers: Sequence[tuple[Hashable, Callable[[], Sheet]]] = ()) -> None:
        sizes: dict[Hashable, int] = {}
        self.facts: set[str] = set()
        for kind, make in makers:
            if kind not in sizes:
                sizes[kind] = len(sheet := make())
                self.facts.update(sheet.facts if len(sheet) else ())
        self._makers = [make for kind, make in makers if sizes[kind]]
        self.size = sum(sizes[kind] for kind, _ in makers)
        most = max(2, _MOST_KEPT_ROWS * len(self._makers) // max(self.size, 1))
        self._kept = lru_cache(most)(lambda at: self._makers[at]())

    def __iter__(self) -> Iterator[Sheet]:
        return (make() for make in self._makers)

    def some(self, at: int, sheet: Sheet, rows: Index) -> Sheet:
        """Rows of the sheet at this place. They do not keep it in memory: it is made again if a cell is asked for."""
        return ModelSheet(
            {name: sheet.ids(name).gather(rows) for name in (MEMBER_ID, CASE_ID)},
            {name: values[rows] for name, values in sheet.facts.items()},
            lambda row: self._kept(at).where(rows[row]),
            lambda name, row: self._kept(at).cell(name, rows[row]),
        )


def format_fact(rules: Rules, fact: str, value: Value) -> str:
    return format_value(value, rules.library.vocabulary.facts[fact].type)
