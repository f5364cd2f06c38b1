"""Framing that states thicker plating than its plate has. It passes only if it would pass on that plate too."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ...compiler.runtime import Index, Value
from ...errors import first_few
from ...grammar import statements as s
from ..check.owed import Gap
from ..check.run import CheckRun, run_checks
from ..evaluate.frames import Scope
from ..evaluate.partitions import Partition
from ..trace.provenance import MISSING
from .candidates import outcome
from .layout import MemberFacts

_AT_ONCE = 50_000  # members
_Members = dict[tuple[str, str, str | None], set[int]]  # by rulebook, clause and failure mode


class ThinnerPlates:
    """Most such plates are found by likeness, so a failure on one withholds the pass, and is not given as a result."""

    def __init__(self, whole: Scope, only: Iterable[str | None] | None = None) -> None:
        """`only` lists the members that matter."""
        self._facts = MemberFacts(whole)
        self._rows, self._plates = self._facts.on_thinner_plates()
        if only is not None:
            wanted = self._facts.rows.ids.gather(self._rows).is_in(list(filter(None, only))).to_numpy()
            self._rows, self._plates = self._rows[wanted], self._plates[wanted]

    def warnings(self) -> Iterator[str]:
        """The reader of the tables warns of those that name their plate."""
        facts, is_likely = self._facts, self._facts.named_plate[self._rows] < 0
        if is_likely.any():
            framing, plates = (facts.rows.ids.gather(one[is_likely]) for one in (self._rows, self._plates))
            yield (
                f"{first_few(map('{} (on {})'.format, framing, plates), len(framing), 3)}: checked with a greater "
                f"{facts.thickness} than that of the plate it seems to stand on. Change both, or name the plate in a "
                f"column {facts.reference}."
            )

    def gaps(self, rulebooks: list[str], partition: Callable[[Index], Partition]) -> Iterator[Gap]:
        """`partition` gives some members with their load cases."""
        name = self._facts.thickness
        note = f"would not pass on its plate, which is thinner than its {name}: make them agree, or name another plate"
        for start in range(0, len(self._rows), _AT_ONCE):
            rows, plates = (one[start : start + _AT_ONCE] for one in (self._rows, self._plates))
            with partition(rows) as stated:
                lost = passes_lost(stated, rulebooks, {name: self._facts.stated(name)[plates]})
            for (rulebook, clause, mode), members in lost.items():
                yield Gap(rulebook, clause, MISSING, note, mode, s.MEMBER, rows[sorted(members)])


def passes_lost(stated: Partition, rulebooks: list[str], facts: dict[str, Value]) -> _Members:
    """The members that pass a clause as they are stated, but would not with these facts."""
    with Partition.of(stated.scope, s.MEMBER, np.arange(stated.rows[s.MEMBER].size)) as changed:
        changed.restate(facts)
        before, after = (_not_passed(run_checks(one.scope, rulebooks, {s.MEMBER, s.CASE})) for one in (stated, changed))
    return {key: new for key, members in after.items() if (new := members - before.get(key, set()))}


def _not_passed(run: CheckRun) -> _Members:
    """The members that fail, or that cannot be checked."""
    found: _Members = {}
    for result in run.results:
        owners = run.scope.dataset.owners(result.level, s.MEMBER)
        if len(members := owners[np.broadcast_to(np.logical_or(*outcome(result)), len(owners))]):
            key = result.rulebook, result.visit.frame.clause.name, result.mode
            found.setdefault(key, set()).update(members.tolist())
    return found
