"""Some of a dataset's rows, which give the same values as they do among all the others.

Rows depend on each other only through aggregates. One that runs over rows which are not here is worked out where they
are.
"""

from collections.abc import Callable, Iterator
from typing import Self
from weakref import WeakSet

import numpy as np

from ...compiler.model import PARENT
from ...compiler.runtime import NAN, Index, Mask, Value
from ...errors import Problem, ScantleError
from ...grammar import statements as s
from . import aggregates
from .dataset import Rows
from .frame_copies import FrameCopies
from .frames import Fixed, Frame, Look, PartialDataset, Scope, Total
from .masks import uniform
from .tags import Provenance, Tag


class Partition(PartialDataset):
    """`index` gives, for some levels, the rows of the whole that are here. Its values last for its `with` block."""

    def __init__(self, whole: Scope, index: dict[str, Index], own: dict[str, Rows]) -> None:
        super().__init__(whole.dataset.rows | own, whole.dataset.modelled)
        self.whole, self.index, self._own = whole, index, own
        self._stated: dict[tuple[str, str], Value] = {}
        self._numbers: Index | None = None
        self._holders: WeakSet[object] = WeakSet()
        self.shares_members = self.rows[s.CASE].size > 2 * self.rows[s.MEMBER].size
        self.scope = Scope(whole.rules, self)
        self.copied = FrameCopies(self.scope, lambda fixed: Fixed(self.cut(*fixed), fixed.level))
        self._back = FrameCopies(whole, lambda fixed: Fixed(self._widen(*fixed, NAN), fixed.level))

    @classmethod
    def of(cls, whole: Scope, level: str, chosen: Index) -> Self:
        """Some members or some load cases, in their order, with all that they hold."""
        dataset, index = whole.dataset, {level: chosen}
        own = {level: Rows(len(chosen), parent=dataset.owners(level, PARENT[level])[chosen])}
        for below in (s.CASE, s.LOAD)[level == s.CASE :]:
            place = np.full(dataset.rows[level].size, -1)
            place[chosen] = np.arange(len(chosen))
            parent = place[dataset.owners(below, level)]
            level, chosen = below, np.flatnonzero(parent >= 0)
            index[level], own[level] = chosen, Rows(len(chosen), parent=parent[chosen])
        return cls(whole, index, own)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        # Frames refer to each other, so their arrays would wait for the garbage collector.
        for holder in (*self._holders, self):
            vars(holder).clear()

    def track(self, holder: object) -> None:
        self._holders.add(holder)

    def restate(self, facts: dict[str, Value]) -> None:
        """Other values for some facts of the members here, before any is read."""
        self._stated |= {(name, s.MEMBER): uniform(value) for name, value in facts.items()}

    def cut(self, value: Value, level: str) -> Value:
        """A value of each row of the whole, for each row here."""
        is_same = level not in self.index or np.shape(value)[-1:] in ((), (1,))
        return value if is_same else value.take(self.index[level], axis=-1)

    def _widen(self, value: Value, level: str, blank: float) -> Value:
        if level not in self.index:
            return value
        wide = np.full((*np.shape(value)[:-1], self.whole.dataset.rows[level].size), blank)
        wide[..., self.index[level]] = value
        return wide

    def stated(self, name: str, home: str, level: str) -> Value:
        if (name, home) not in self._stated:
            if home in self._own and home not in self.index:
                value = self.rows[home].facts.get(name, NAN)
            else:
                value = self.cut(self.whole.dataset.stated(name, home, home), home)
            self._stated[name, home] = uniform(value)
        value = self._stated[name, home]
        return value if home == level else uniform(self.spread(value, home, level))

    def notes(self, name: str, home: str) -> dict[str, Mask]:
        return {text: self.cut(mask, home) for text, mask in self.whole.dataset.notes(name, home).items()}

    def typed(self, level: str) -> dict[str, Mask]:
        return {name: self.cut(rows, level) for name, rows in self.whole.dataset.typed(level).items()}

    def member_numbers(self) -> Index:
        if self._numbers is None:
            self._numbers = self.cut(self.whole.dataset.member_numbers(), s.MEMBER)
        return self._numbers

    def lacks(self, level: str, group: str) -> bool:
        return level != s.COMPARTMENT and group not in self._own

    def total(self, inner: Frame, group: str, total: Total) -> Value:
        there = self._back.frame(inner)
        if (group, total) not in there.totals:
            there.totals[group, total] = there.total(group, total)
        return there.totals[group, total]

    def search(self, inner: Frame, group: str, look: Look, wanted: Mask) -> Provenance:
        there = self._back.frame(inner)
        if group != s.UNIT:
            return there.search(group, look, wanted)
        if look not in there.totals:
            there.totals[look] = there.search(group, look, np.ones(1, bool))
        return there.totals[look]


class PartitionedDataset(PartialDataset):
    """The unit, its compartments and all its members. Their load cases are only in `parts`, one run of members each."""

    parts: Callable[[], Iterator[Partition]] | None = None

    def lacks(self, level: str, group: str) -> bool:
        return level in (s.CASE, s.LOAD) and group != s.CASE

    def _parts(self, inner: Frame) -> Iterator[Partition]:
        if self.parts is None:
            message = "runs over the load cases of all members, which no one worker holds"
            raise ScantleError(Problem(message, inner.clause.name, "Check this project without a scheduler."))
        for part in self.parts():
            with part:
                yield part

    def total(self, inner: Frame, group: str, total: Total) -> Value:
        if (group, total) not in inner.totals:
            inner.totals[group, total] = self._total_of_parts(inner, group, total)
        return inner.totals[group, total]

    def _total_of_parts(self, inner: Frame, group: str, total: Total) -> Value:
        found = [np.zeros(0)]
        for part in self._parts(inner):
            there = part.copied.frame(inner)
            counts = there.scope.size and (total.where is None or np.any(there[total.where] != 0))
            if counts or group == s.MEMBER:
                found.append(there.total_here(group, total))
        values = np.concatenate(found)
        function = "sum" if total.function == "count" else total.function
        return values if group == s.MEMBER else aggregates.combine(function, values, 1.0, np.zeros(len(values), int), 1)

    def search(self, inner: Frame, group: str, look: Look, wanted: Mask) -> Provenance:
        found: dict[Tag, Mask] = {}
        for part in self._parts(inner):
            for tag, mask in look(part.copied.frame(inner), group, part.cut(wanted, group)):
                found.setdefault(tag, np.zeros(len(wanted), bool))[part.index.get(group, ...)] |= mask
        return sorted(found.items(), key=lambda pair: pair[0])
