"""Rows that are made from a model."""

from collections.abc import Callable

import polars as pl

from ....compiler.runtime import Value
from ....interpreter.evaluate.dataset import Cell
from ....interpreter.evaluate.frames import Rules
from ....interpreter.evaluate.values import format_value
from ..sheets import Sheet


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


def format_fact(rules: Rules, fact: str, value: Value) -> str:
    return format_value(value, rules.library.vocabulary.facts[fact].type)
