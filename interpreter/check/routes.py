"""Which clauses come into play on which rows: by their own conditions, or by a route from another clause."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...compiler import runtime
from ...compiler.model import APPLIES, Route
from ...compiler.passes.codegen import links
from ...compiler.runtime import Mask
from ...compiler.units.dimensions import Dimension, substitute
from ...grammar import statements as s
from ...grammar.source import refuse
from ..evaluate.frames import Frame, Link, Scope
from ..evaluate.masks import and_, some

MAX_ROUTE = 100


@dataclass(frozen=True)
class Visit:
    """A clause as it is reached. It holds where all its gates are true, and may hold where none is false."""

    frame: Frame
    via: tuple[str, ...] = ()
    gates: tuple[Link, ...] = ()
    holds: Mask = np.True_
    may_hold: Mask = np.True_
    computes: bool = True  # false once a mere `see` lies on the route
    solved: dict[str, Dimension] = field(default_factory=dict)
    place: tuple[int, ...] = ()  # sorts the visits of a rulebook in the order in which they are made

    def when(self, condition: str | None) -> "Visit":
        return self if condition is None else self.behind(Link(self.frame, condition))

    def behind(self, gate: Link) -> "Visit":
        yes, no = runtime.truth(gate.value)
        return replace(self, gates=(*self.gates, gate), holds=and_(self.holds, yes), may_hold=and_(self.may_hold, ~no))

    def at(self, level: str) -> "Visit":
        moved = replace(self, frame=self.frame.at(level), gates=(), holds=np.True_, may_hold=np.True_)
        for gate in self.gates:
            moved = moved.behind(gate.at(level))
        return moved

    @property
    def is_possible(self) -> bool:
        return bool(self.frame.scope.size) and some(self.may_hold)


def visits(scope: Scope, rulebook: str, levels: Collection[str] | None = None) -> Iterator[Visit]:
    """Every way in which a clause of the rulebook holds, or may hold, on some row."""
    library = scope.rules.library
    for index, name in enumerate(library.names("clause", rulebook)):
        entry = library.entries[name]
        if entry.has_condition and (levels is None or entry.level in levels) and (there := scope.at(entry.level)).size:
            yield from onward(Visit(there.frame(name), place=(index,)).when(APPLIES))


def onward(visit: Visit, seen: set[tuple[str, int]] | None = None) -> Iterator[Visit]:
    """A visit and all that it leads to."""
    if not visit.is_possible:
        return
    if len(visit.via) > MAX_ROUTE:
        refuse(visit.frame.clause.at, f"more than {MAX_ROUTE} clauses lead to this one in a row", "Shorten the chain.")
    yield visit
    library = visit.frame.scope.rules.library
    seen = set() if seen is None else seen
    for index, route in enumerate(visit.frame.clause.routes):
        if route.target not in library.entries:
            continue  # A mentioned clause has a fault, which lint reports while it runs the examples of the rest.
        if not (route.computes and visit.computes):
            # A clause with a condition of its own is not brought in by a mention. Mentions may run in a circle.
            if (not route.computes and library.entries[route.target].has_condition) or route.target in visit.via:
                continue
            if not visit.computes and (visit.frame.clause.name, index) in seen and len(visit.via) > 2:
                continue
            seen.add((visit.frame.clause.name, index))
        if (gated := visit.when(route.when)).is_possible:
            yield from onward(_follow(gated, route, index), seen)


def _follow(visit: Visit, route: Route, index: int) -> Visit:
    scope = visit.frame.scope
    if route.computes and scope.level == s.MEMBER and scope.rules.library.entries[route.target].level == s.CASE:
        visit = visit.at(s.CASE)
    return replace(
        visit,
        frame=visit.frame.open(route.target, links(route.bindings)),
        via=(*visit.via, visit.frame.clause.name),
        place=(*visit.place, index),
        computes=visit.computes and route.computes,
        solved={name: substitute(dimension, visit.solved) for name, dimension in route.solved.items()},
    )
