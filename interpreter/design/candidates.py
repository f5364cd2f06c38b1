"""Members in other sizes, and whether each passes.

A check that has rejected one size of a member is tried alone, in that one load case, on the member's other sizes. It
rejects most of them, so that few need all their checks.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from ...compiler import runtime
from ...compiler.kinds import NUMBER
from ...compiler.runtime import NAN, Index, Mask, Value
from ...grammar import statements as s
from ..check.extent import Extent
from ..check.owed import Gap
from ..check.result import REVIEW, CheckResult
from ..check.routes import Visit
from ..check.run import CheckRun, run_checks
from ..evaluate.dataset import Rows
from ..evaluate.frame_copies import FrameCopies
from ..evaluate.frames import Scope
from ..evaluate.partitions import Partition
from .runs import Runs

# Rows that are worked out at once: with every check, and with one. With few, kinds of member are not set apart.
_ROWS, _SIFTED_ROWS, _FEW_ROWS = 24_000, 60_000, 3000
_NOT_FAILED = -1


class Sizes(NamedTuple):
    """A row for each candidate. A thickness of NaN, or an entry of -1, is the member's own."""

    members: Index
    thickness: Value
    entry: Index

    def take(self, rows: Index | Mask) -> "Sizes":
        return Sizes(self.members[rows], self.thickness[rows], self.entry[rows])


class Profiles(NamedTuple):
    """`facts` have a value for each entry. Where one of `parts` is blank, the member's own must not show through."""

    facts: dict[str, Value]
    parts: frozenset[str]


class _NeedsAllCases(Exception):
    """A check runs over its member's load cases, so one of them does not settle it."""


class _Candidates(Partition):
    """`asked` are the facts that have been read."""

    def __init__(self, whole: Scope, index: dict[str, Index], own: dict[str, Rows], facts: dict[str, Value]) -> None:
        super().__init__(whole, index, own)
        self.restate(facts)
        self.asked: set[str] = set()
        self.has_all_cases = True

    def stated(self, name: str, home: str, level: str) -> Value:
        self.asked.add(name)
        return super().stated(name, home, level)

    def lacks(self, level: str, group: str) -> bool:
        if not self.has_all_cases and level in (s.CASE, s.LOAD) and group == s.MEMBER:
            raise _NeedsAllCases
        return super().lacks(level, group)


def _moved(result: CheckResult, copies: FrameCopies) -> CheckResult:
    """The same check on other rows, where its conditions are yet to be tested."""
    visit = Visit(copies.frame(result.visit.frame), gates=tuple(map(copies.link, result.visit.gates)))
    capacity = result.capacity and copies.link(result.capacity)
    return CheckResult(visit, result.check, copies.link(result.demand), capacity, None, result.rulebook, result.mode)


def outcome(result: CheckResult) -> tuple[Mask, Mask]:
    """The rows that fail, and those on which the check cannot be made."""
    if not result.visit.is_possible:
        return np.False_, np.False_
    if result.capacity and result.check:
        yes, no = runtime.compare(result.demand.value, result.check.operator, result.capacity.value)
    else:
        yes, no = runtime.truth(result.demand.value)
    return result.visit.holds & no, result.visit.may_hold & ~(result.visit.holds & (yes | no))


class _Record:
    """What is known of one check, with a value for each member.

    `case` is the load case in which it last rejected a size, or 0 for a check that has none.
    """

    def __init__(self, check: CheckResult, may_lack: Mask) -> None:
        self.check, self.may_lack, self.needs_all_cases = check, may_lack, False
        self.may_fail, self.case = np.zeros(len(may_lack), bool), np.full(len(may_lack), _NOT_FAILED)

    def rejects(self, result: CheckResult, members: Index) -> Mask:
        fails, lacks = outcome(result)
        return (fails & ~self.may_fail[members]) | (lacks & ~self.may_lack[members])


class Judge:
    """A size passes if every check holds, but for those that `survey` finds no size to bear on.

    `kinds` numbers the members so that those of one number have much the same checks.
    """

    def __init__(
        self, whole: Scope, rulebooks: list[str], extent: Extent, thickness: str, profiles: Profiles, kinds: Index
    ) -> None:
        self.whole, self.rulebooks, self.extent, self.kinds = whole, rulebooks, extent, kinds
        self.thickness, self.profiles = thickness, profiles
        dataset = whole.dataset
        self.rows = dataset.rows[s.MEMBER]
        self._cases = Runs.of(dataset.owners(s.CASE, s.MEMBER), self.rows.size)
        self._loads = Runs.of(dataset.owners(s.LOAD, s.CASE), dataset.rows[s.CASE].size)
        self._records: dict[int, _Record] = {}
        self._excused: dict[tuple[str, str | None], Mask] = {}
        self._gaps: dict[tuple[str, str | None], Mask] = {}
        self._passed = Sizes(np.arange(self.rows.size), np.full(self.rows.size, NAN), np.full(self.rows.size, -2))
        # What the survey finds. `checked` and `owed` are by failure mode.
        self.stands, self.is_beyond_size, self.lacks_some = self._none(), self._none(), self._none()
        self.is_loaded = self._none()
        self.checked: dict[str | None, Mask] = defaultdict(self._none)
        self.owed: dict[str | None, Mask] = defaultdict(self._none)

    def _none(self) -> Mask:
        return np.zeros(self.rows.size, bool)

    def facts(self, sizes: Sizes, scale: float = 1) -> dict[str, Value]:
        """`scale` shrinks the catalogue's entries."""
        facts, is_new = {}, sizes.entry >= 0

        def own(name: str) -> Value:
            return np.broadcast_to(self.rows.facts.get(name, NAN), self.rows.size)[sizes.members]

        for name, values in self.profiles.facts.items() if is_new.any() else ():
            new = values[sizes.entry] * (scale if self.whole.vocabulary.facts[name].type.kind == NUMBER else 1)
            facts[name] = np.where(is_new if name in self.profiles.parts else is_new & ~np.isnan(new), new, own(name))
        for name in (self.thickness, *(f"{one}.{self.thickness}" for one in self.rows.references)):
            is_chosen = ~np.isnan(sizes.thickness)
            if name != self.thickness:
                reference = self.whole.vocabulary.facts[name.removesuffix(f".{self.thickness}")]
                is_chosen &= (self.thickness in reference.lends) & (self.rows.references[reference.name] >= 0)[
                    sizes.members
                ]
            facts[name] = np.where(is_chosen, sizes.thickness, facts[name] if name in facts else own(name))
        return facts

    def candidates(self, sizes: Sizes, cases: Index | None = None, scale: float = 1) -> _Candidates:
        """With all their load cases; or with `cases`, one each or none at all."""
        parent, chosen = self._cases.expand(sizes.members) if cases is None else (np.arange(len(cases)), cases)
        case_of, loads = self._loads.expand(chosen)
        index = {s.MEMBER: sizes.members, s.CASE: chosen, s.LOAD: loads}
        own = {
            s.MEMBER: Rows(len(sizes.members)),
            s.CASE: Rows(len(chosen), parent=parent),
            s.LOAD: Rows(len(loads), parent=case_of),
        }
        part = _Candidates(self.whole, index, own, self.facts(sizes, scale))
        part.has_all_cases = cases is None
        return part

    def _runs(self, sizes: Sizes, scale: float = 1) -> Iterator[tuple[Index, _Candidates, CheckRun]]:
        order = np.argsort(self.kinds[sizes.members], kind="stable")
        total = np.cumsum(1 + self._cases.lengths[sizes.members[order]])
        ends = np.diff(total // _ROWS) > 0
        if len(total) and total[-1] > _FEW_ROWS:
            ends |= np.diff(self.kinds[sizes.members[order]]) != 0
        for rows in np.split(order, np.flatnonzero(ends) + 1) if len(order) else ():
            with self.candidates(sizes.take(rows), scale=scale) as part:
                yield rows, part, run_checks(part.scope, self.rulebooks, {s.MEMBER, s.CASE})

    def _is_excused(self, rulebook: str, mode: str | None) -> Mask:
        """The members for which the project's scope or a waiver does without this failure mode."""
        if (rulebook, mode) not in self._excused:
            found = self._none() | (not self.extent.includes(mode))
            for waiver in self.extent.waivers:
                if waiver.mode == mode and waiver.rulebook in (None, rulebook):
                    found |= self.rows.ids.to_frame("id").select(waiver.names(pl.col("id"))).to_series().to_numpy()
            self._excused[rulebook, mode] = found
        return self._excused[rulebook, mode]

    def _record(self, result: CheckResult) -> _Record:
        if result.key not in self._records:
            may_lack = self._is_excused(result.rulebook, result.mode).copy()
            self._records[result.key] = _Record(_moved(result, FrameCopies(self.whole)), may_lack)
        return self._records[result.key]

    def _lacking(self, part: _Candidates, run: CheckRun) -> Iterator[tuple[Gap, Index, Mask]]:
        """Each check that is owed and not made, its candidates, and the members that had this gap from the start."""
        for gap in (gap for gap in run.gaps if gap.status != REVIEW and gap.rows is not None):
            rows = part.owners(gap.level, s.MEMBER)[gap.rows]
            rows = rows[~self._is_excused(gap.rulebook, gap.mode)[part.index[s.MEMBER][rows]]]
            yield gap, rows, self._gaps.setdefault((gap.rulebook, gap.mode), self._none())

    def survey(self, members: Index) -> None:
        """Checks these members as they stand. What no size bears on is not held against any size."""
        own = Sizes(members, np.full(len(members), NAN), np.full(len(members), -1))
        self.stands[members] = True
        for _, part, run in self._runs(own):
            here = part.index[s.MEMBER]
            for gap, rows, known in self._lacking(part, run):
                known[here[rows]] = self.owed[gap.mode][here[rows]] = True
            for result in run.results:
                record, owners = self._record(result), here[part.owners(result.level, s.MEMBER)]
                fails, lacks = (np.broadcast_to(one, len(owners)) for one in outcome(result))
                made = owners[result.visit.holds & ~lacks]
                self.checked[result.mode][made] = True
                self.is_loaded[made] |= result.level == s.CASE and result.mode != s.INPUT
                # A size must not escape a check by leaving its range.
                record.may_lack[np.setdiff1d(made, owners[lacks])] = False
                if (fails | lacks).any() and not self._reads_size(record, np.unique(owners[fails | lacks])):
                    self.lacks_some[owners[lacks & ~record.may_lack[owners]]] = True
                    record.may_fail[owners[fails]] = record.may_lack[owners[lacks]] = True
                    self.is_beyond_size[owners[fails]] = True
                self.stands[owners[record.rejects(result, owners)]] = False

    def _reads_size(self, record: _Record, members: Index) -> bool:
        with self.candidates(Sizes(members, np.full(len(members), NAN), np.full(len(members), -1))) as part:
            for side in _moved(record.check, part.copied).sides:
                side.value  # noqa: B018
            read = {name.rpartition(".")[2] for name in part.asked}
            return not read.isdisjoint([self.thickness, *self.profiles.facts])

    def passes(self, sizes: Sizes, scale: float = 1) -> Mask:
        """By every check."""
        last = self._passed.take(sizes.members)
        is_same = (last.entry == sizes.entry) & np.isclose(last.thickness, sizes.thickness, 0, 0, equal_nan=True)
        passes, fresh = np.ones(len(is_same), bool), np.flatnonzero(~is_same)
        for rows, part, run in self._runs(sizes.take(fresh), scale):
            here, rows = part.index[s.MEMBER], fresh[rows]
            for _, lacking, known in self._lacking(part, run):
                passes[rows[lacking[~known[here[lacking]]]]] = False
            for result in run.results:
                record, owners = self._record(result), part.owners(result.level, s.MEMBER)
                if len(bad := np.flatnonzero(record.rejects(result, here[owners]))):
                    passes[rows[owners[bad]]] = False
                    bad = bad[np.argsort(np.nan_to_num(np.broadcast_to(result.amounts()[2], len(owners))[bad]))]
                    record.case[here[owners[bad]]] = part.index[s.CASE][bad] if result.level == s.CASE else 0
        if scale == 1:
            good = sizes.take(passes)
            self._passed.thickness[good.members], self._passed.entry[good.members] = good.thickness, good.entry
        return passes

    def may_pass(self, sizes: Sizes) -> Mask:
        """By the checks that have rejected other sizes of each member. What it rejects, `passes` would too."""
        alive = np.ones(len(sizes.members), bool)
        for record in sorted(self._records.values(), key=lambda record: record.check.level == s.CASE):
            if (has_failed := record.case != _NOT_FAILED).any():
                rows = np.flatnonzero(alive & has_failed[sizes.members])
                for start in range(0, len(rows), _SIFTED_ROWS):
                    some = rows[start : start + _SIFTED_ROWS]
                    alive[some[self._rejected(record, sizes.take(some))]] = False
        return alive

    def _rejected(self, record: _Record, sizes: Sizes) -> Index:
        cases = record.case[sizes.members] if record.check.level == s.CASE else sizes.members[:0]
        try:
            with self.candidates(sizes, None if record.needs_all_cases else cases) as part:
                result = _moved(record.check, part.copied)
                gates, result.visit = result.visit.gates, Visit(result.visit.frame)
                for gate in gates:
                    result.visit = result.visit.behind(gate)
                owners = part.owners(result.level, s.MEMBER)
                return owners[record.rejects(result, sizes.members[owners])]
        except _NeedsAllCases:
            record.needs_all_cases = True
            return self._rejected(record, sizes)
