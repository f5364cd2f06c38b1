"""What is known of a unit: rows of facts at each level. Values are in SI, and NaN is a blank."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...compiler.model import PARENT, lineage
from ...compiler.runtime import NAN, Index, Mask, Value
from ...grammar import statements as s


class Cell(NamedTuple):
    """Where a value came from, and how it was typed."""

    where: str
    typed: str


class WorkedCell(Cell):
    """A value that a clause worked out from rows of its own. `link` is that symbol, on one row."""

    link: Any

    @classmethod
    def of(cls, where: str, link: Any) -> "WorkedCell":
        cell = cls(where, "")
        cell.link = link
        return cell


def _nowhere(_fact: str, _row: int) -> Cell | None:
    return None


@dataclass
class Rows:
    """A fact is an array, or one value for all rows.

    `parent` gives each row's row in the level above. Without it, that level has one row, or just as many as this.
    In rows that are `imagined`, it is unknown whether a blank fact is given.
    """

    size: int
    facts: dict[str, Value] = field(default_factory=dict)
    parent: Index | None = None
    ids: Any = None
    cell: Callable[[str, int], Cell | None] = _nowhere
    notes: dict[str, dict[str, Mask]] = field(
        default_factory=dict
    )  # by fact: what its users must say, and on which rows
    imagined: bool = False
    typed: dict[str, Mask] = field(default_factory=dict)  # by fact: the rows whose cell the user filled
    references: dict[str, Index] = field(default_factory=dict)  # by fact: the row that each names, or -1
    on_plates: Index | None = None  # from a mesh: pairs of rows, of some framing and of a plate that it stands on

    def take(self, index: Index, parent: Index | None = None) -> "Rows":
        facts = {name: value[index] if np.ndim(value) else value for name, value in self.facts.items()}
        ids = None if self.ids is None else self.ids[index]
        return Rows(len(index), facts, parent, ids, lambda name, row: self.cell(name, int(index[row])))


class Dataset:
    shares_members = False  # whether to work out once for each member what all its load cases share

    def __init__(self, rows: dict[str, Rows], modelled: frozenset[str] = frozenset()) -> None:
        """`modelled` are the facts of load cases that come from a model, and not from the user's tables."""
        self.rows, self.modelled = rows, modelled
        self._owners: dict[tuple[str, str], Index] = {}

    def owners(self, level: str, above: str) -> Index:
        """For each row of a level, its row in the same level or one above."""
        if (level, above) not in self._owners:
            rows = self.rows[level]
            if level == above:
                index = np.arange(rows.size)
            elif self.rows[above].size == 1:
                index = np.zeros(rows.size, np.intp)
            else:
                index = self.owners(PARENT[level], above)
                index = index if rows.parent is None else index[rows.parent]
            self._owners[level, above] = index
        return self._owners[level, above]

    def track(self, holder: object) -> None:
        """Told of each scope and frame on these rows."""

    def stated(self, name: str, home: str, level: str) -> Value:
        """A fact of the rows of `home`, for each row of `level`."""
        return self.spread(self.rows[home].facts.get(name, NAN), home, level)

    def notes(self, name: str, home: str) -> dict[str, Mask]:
        return self.rows[home].notes.get(name, {})

    def typed(self, level: str) -> dict[str, Mask]:
        return self.rows[level].typed

    def member_numbers(self) -> Index:
        """Each member's row in the whole project."""
        return self.owners(s.MEMBER, s.MEMBER)

    def copies(self, member: int, count: int = 1) -> "Dataset":
        """One member, so many times over, each with its load cases and loads."""
        rows = dict(self.rows)
        rows[s.MEMBER] = rows[s.MEMBER].take(np.full(count, member))
        above = np.array([member])
        for level in (s.CASE, s.LOAD):
            owners = self.owners(level, PARENT[level])
            own = np.flatnonzero(np.isin(owners, above))
            parent = np.searchsorted(above, owners[own]) + len(above) * np.arange(count)[:, None]
            rows[level], above = rows[level].take(np.tile(own, count), parent.ravel()), own
        return Dataset(rows)

    def spread(self, value: Value, source: str, level: str) -> Value:
        """A value of each row of `source`, for each row of `level`. A row has no one value of a level below it."""
        path = lineage(level)
        if source not in path:
            return NAN
        if np.ndim(value) == 0 or all(self.rows[step].parent is None for step in path[: path.index(source)]):
            return value[0] if np.shape(value) == (1,) else value
        if np.shape(value)[-1] == 1:
            return value[0] if np.ndim(value) == 1 else value
        return value.take(self.owners(level, source), axis=-1)
