"""One check on many rows: demand, capacity, status and the tags for it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from ...compiler import runtime
from ...compiler.model import Check
from ...compiler.runtime import NAN, Index, Value
from ...compiler.units.parsing import ONE, Unit
from ..evaluate.frames import Frame, Link
from ..evaluate.masks import and_, uniform
from ..evaluate.partitions import Partition
from ..evaluate.tags import Provenance, Tag
from ..evaluate.values import shown_unit
from ..evaluate.walker import lacks
from ..trace.provenance import COUNTED, FAIL, MAY_NEED, MISSING, NEEDS, OUT_OF_RANGE, ProvenanceWalk, overlays_on_route
from .routes import Visit

PASS, REVIEW, WAIVED = "pass", "review", "waived"
# A status is held as its place in this list, so the worse of two is the greater.
STATUSES = (PASS, MISSING, OUT_OF_RANGE, FAIL, REVIEW, WAIVED)
CODE = {status: np.uint8(code) for code, status in enumerate(STATUSES)}
Codes = Value
_Kept = TypeVar("_Kept")


def worst_cause(provenance: Provenance) -> Codes:
    status: Codes = CODE[PASS]
    for tag, rows in provenance:
        status = np.maximum(status, rows * CODE[MISSING if tag.kind == NEEDS else tag.kind])
    return status


class _once(Generic[_Kept]):
    """As cached_property, whose one lock for all objects would make threads take turns before Python 3.12."""

    def __init__(self, work: Callable[[Any], _Kept]) -> None:
        self._work = work

    def __get__(self, owner: Any, _: object = None) -> _Kept:
        return vars(owner).setdefault(self._work.__name__, self._work(owner)) if owner else self  # type: ignore[return-value]


@dataclass
class CheckResult:
    """`visit` includes the check's own `when`. Values have a meaning only on the rows where it may hold.

    A check that is a bare condition has it as `demand`, and no `capacity`. A mere value has no `check` either.
    """

    visit: Visit
    check: Check | None
    demand: Link
    capacity: Link | None = None
    asked: Frame | None = None
    rulebook: str = ""  # the one that led here
    mode: str | None = None
    key: int = 0  # the same in every run to the same rulebooks, whatever its rows

    @classmethod
    def of(cls, visit: Visit, check: Check, asked: Frame | None = None) -> "CheckResult":
        """With `asked`, one clause is being evaluated alone, so no other clause modifies it."""
        frame, library = visit.frame, visit.frame.scope.rules.library
        demand = Link(frame, check.demand)
        for name in () if asked else library.modifying.get(frame.clause.name, ()):
            for modifier in library[name].modifiers:
                if modifier.check == check.name and frame.clause.name in modifier.targets:
                    demand = Link(Frame(library[name], frame.scope, {modifier.before: demand}), modifier.after)
        return cls(
            visit.when(check.when), check, demand, Link(frame, check.capacity) if check.capacity else None, asked
        )

    @property
    def level(self) -> str:
        return self.visit.frame.scope.level

    @_once
    def rows(self) -> Index:
        """Those on which the check applies, or may."""
        return np.flatnonzero(np.broadcast_to(self.visit.may_hold, self.visit.frame.scope.size))

    @property
    def sides(self) -> list[Link]:
        return [self.demand, self.capacity] if self.capacity else [self.demand]

    @property
    def unit(self) -> Unit:
        if not (self.check and self.check.capacity):
            return ONE
        symbols = self.visit.frame.clause.symbols
        sides = [symbols[name] for name in (self.check.demand, self.check.capacity)]
        kinds = [side.type for side in sorted(sides, key=lambda side: side.is_hidden)]
        kind = next((kind for kind in kinds if kind.unit), next((k for k in kinds if k.dimension), kinds[0]))
        return shown_unit(kind, self.visit.solved)

    @_once
    def _truth(self) -> runtime.Truth:
        if self.check is None:
            return ~lacks(self.demand.value), np.False_
        if self.capacity is None:
            return runtime.truth(self.demand.value)
        return runtime.compare(self.demand.value, self.check.operator, self.capacity.value)

    @_once
    def _causes(self) -> Provenance:
        holds, may_hold = self.visit.holds, self.visit.may_hold
        causes, doubts = ProvenanceWalk(self.asked), ProvenanceWalk(self.asked)
        if not (known := self._truth[0] | self._truth[1]).all():
            for side in self.sides:
                causes.follow(side, and_(holds, ~known))
        for gate in self.visit.gates if holds is not may_hold else ():
            doubts.follow(gate, and_(may_hold, ~holds))
        for tag, rows in doubts.causes:
            # A member cannot fail a check that is not known to apply to it.
            causes.add(OUT_OF_RANGE if tag.kind == FAIL else tag.kind, tag.text, rows)
        return causes.causes

    @_once
    def status(self) -> Codes:
        """Only a comparison that came out true is a pass."""
        yes, no = self._truth
        if not (self.visit.holds is np.True_ or self.visit.holds.all()):
            yes, no = and_(yes, self.visit.holds), and_(no, self.visit.holds)
        status = no.view(np.uint8) * CODE[FAIL]
        if (known := yes | no).all():
            return status
        return np.where(known, status, np.maximum(worst_cause(self._causes), CODE[MISSING]))[()]

    def amounts(self) -> tuple[Value, Value, Value]:
        """Demand, capacity and utilisation. The last has a meaning only over a positive capacity."""
        if self.capacity is None:
            return NAN, NAN, NAN
        demand, capacity = self.demand.value, self.capacity.value
        if not self.visit.holds.all():
            demand, capacity = (np.where(self.visit.holds, side, NAN)[()] for side in (demand, capacity))
        with np.errstate(all="ignore"):
            ratio = demand / capacity
            is_plain = np.size(capacity) and np.min(capacity) > 1e-100
            return demand, capacity, ratio if is_plain else runtime.finite(np.where(capacity > 0, ratio, NAN))

    @property
    def noted(self) -> Provenance:
        """What its notes say."""
        return [pair for pair in self.provenance if pair[0].kind not in COUNTED]

    @_once
    def provenance(self) -> Provenance:
        visit = self.visit
        walk, doubtful = ProvenanceWalk().remarks(visit.frame, visit.holds), ProvenanceWalk(self.asked)
        for link in (*self.sides, *visit.gates):
            walk.follow(link, visit.holds, np.False_)
        for tag, rows in overlays_on_route(visit.frame, visit.via, visit.gates, visit.may_hold, self.check or ""):
            walk.add(tag.kind, tag.text, rows)
        for side in self.sides if visit.holds is not visit.may_hold else ():
            doubtful.follow(side, and_(visit.may_hold, ~visit.holds))
        wanted = [(Tag(MAY_NEED, text), rows) for (kind, text), rows in doubtful.causes if kind == NEEDS]
        return self._causes + wanted + walk.provenance

    @property
    def tags(self) -> list[Tag]:
        """Those of any row."""
        return list(dict.fromkeys(tag for tag, _ in self.noted))

    def on(self, part: Partition) -> "CheckResult":
        """The same check on a part of its dataset."""
        visit, copied = self.visit, part.copied
        holds, may_hold = (uniform(part.cut(mask, visit.frame.scope.level)) for mask in (visit.holds, visit.may_hold))
        gates = tuple(map(copied.link, visit.gates))
        visit = replace(visit, frame=copied.frame(visit.frame), gates=gates, holds=holds, may_hold=may_hold)
        return replace(
            self, visit=visit, demand=copied.link(self.demand), capacity=self.capacity and copied.link(self.capacity)
        )
