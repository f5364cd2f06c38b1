"""Gaps that only a whole project shows: load conditions that it lacks, and load cases that some members lack."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ...compiler.model import Clause, OwedLoadCase
from ...compiler.runtime import Index, Mask
from ...errors import first_few
from ...grammar import statements as s
from ..check.owed import Gap, doubts, holds, members_of, unmet
from ..check.result import REVIEW
from ..check.run import CheckRun
from ..evaluate.frames import Scope
from ..trace.provenance import MISSING, OUT_OF_RANGE

# A statement: its file, and its place among the file's load cases.
Key = tuple[str, int]
# Members are compared with so many of the commonest sets of load cases.
_PEERS = 200


@dataclass
class Ledger:
    """Those of different members add up. Members are numbered as in the whole project.

    `modes` are those with any row, by rulebook, and `attempted` those with a row that is more than a review.
    `reviewed` are kept out of `modes`: a member that is left to review does not give the unit what it is owed.
    `lacking` has the members that are owed a load condition and have load cases, but none of it. `case_sets` has
    the members that are owed the load cases of the others, by the names of their own.
    """

    modes: set[tuple[str, str | None]] = field(default_factory=set)
    attempted: set[str | None] = field(default_factory=set)
    reviewed: set[str | None] = field(default_factory=set)
    wanted: set[Key] = field(default_factory=set)
    present: set[Key] = field(default_factory=set)
    lacking: dict[Key, list[Index]] = field(default_factory=lambda: defaultdict(list))
    case_sets: dict[tuple[Key, frozenset[str]], list[Index]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def of(cls, found: CheckRun) -> Self:
        ledger = cls({(one.rulebook, one.mode) for one in found.results})
        for gap in found.gaps:
            if gap.status == REVIEW and gap.level != s.UNIT:
                ledger.reviewed.add(gap.mode)
            else:
                ledger.modes.add((gap.rulebook, gap.mode))
        ledger.attempted = {one.mode for one in found.results} | {
            gap.mode for gap in found.gaps if gap.status != REVIEW
        }
        for key, file, owed in _statements(found.scope, found.covering) if s.MEMBER in found.levels else ():
            ledger._enter(found.scope, key, file, owed)
        return ledger

    def _enter(self, scope: Scope, key: Key, file: Clause, owed: OwedLoadCase) -> None:
        cases, numbers = scope.at(s.CASE), scope.dataset.member_numbers()
        members = np.logical_or(*holds(scope.at(s.MEMBER), file, owed.when)) if len(numbers) else np.zeros(0, bool)
        fits, may_fit = holds(cases, file, owed.where) if cases.size else (np.zeros(0, bool),) * 2
        if not owed.label:
            counted = fits | may_fit
            counted = counted if members.all() else counted & members[scope.dataset.owners(s.CASE, s.MEMBER)]
            for names, rows in _case_sets(scope, counted):
                self.case_sets[key, names].append(numbers[rows])
            return
        self.present |= {key} if fits.any() else set()
        self.wanted |= {key} if owed.asked_of == s.MEMBER and members.any() else set()
        if owed.level == s.MEMBER and members.any():
            self.lacking[key].append(numbers[members & members_of(cases, np.True_) & ~members_of(cases, fits)])

    def add(self, other: "Ledger") -> None:
        self.modes |= other.modes
        self.attempted |= other.attempted
        self.reviewed |= other.reviewed
        self.wanted |= other.wanted
        self.present |= other.present
        for key, members in other.lacking.items():
            self.lacking[key] += members
        for pair, members in other.case_sets.items():
            self.case_sets[pair] += members

    def gaps(self, scope: Scope, rulebooks: list[str], stated: Collection[str]) -> list[Gap]:
        """`scope` is the unit's, and `stated` are the failure modes that the project is for; all, with none."""

        def mode_of(owed: OwedLoadCase) -> str:
            return next((mode for mode in owed.modes if mode in stated), owed.modes[0])

        found: list[Gap] = []
        absent: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        statements = sorted(_statements(scope, rulebooks), key=lambda one: not one[2].label)
        told = {book: np.zeros(scope.dataset.rows[s.MEMBER].size, bool) for book in rulebooks}
        for key, file, owed in statements:
            gap = Gap(file.rulebook, owed.per, MISSING, "", mode_of(owed))
            if not owed.label:
                for note, rows in self._unlike(key):
                    if len(rows := rows[~told[file.rulebook][rows]]):
                        found.append(gap._replace(note=note, level=s.MEMBER, rows=rows))
            elif key in self.present:
                if len(rows := np.concatenate([np.zeros(0, np.intp), *self.lacking.get(key, ())])):
                    told[file.rulebook][rows] = True
                    found.append(gap._replace(note=f"needs a load case: {owed.label}", level=s.MEMBER, rows=rows))
            elif owed.asked_of == s.UNIT and owed.when and (unknown := holds(scope, file, owed.when)[1]).any():
                found += [gap._replace(note=note) for note, _ in doubts(scope, file, owed.when, unknown, owed.label)]
            elif key in self.wanted or (owed.asked_of == s.UNIT and holds(scope, file, owed.when)[0].any()):
                absent[file.rulebook, owed.per, mode_of(owed)].append(owed.label)
        for (rulebook, clause, mode), labels in absent.items():
            note = f"the project has no load case for: {' and for '.join(dict.fromkeys(labels))}"
            found.append(Gap(rulebook, clause, MISSING, note, mode))
        found += list(self._unit_gaps(scope, rulebooks, stated, {gap.mode for gap in found} | self.reviewed))
        attempted = self.attempted | {gap.mode for gap in found if gap.status != REVIEW}
        if stated and rulebooks and attempted.isdisjoint(stated):
            note = "all of the scope is left to review: widen it, or add a rulebook that computes it"
            found.append(_scope_gap(scope, rulebooks, OUT_OF_RANGE, note, next(iter(stated))))
        return found

    def _unlike(self, key: Key) -> Iterator[tuple[str, Index]]:
        """A member lacks a case if as many members have it, with all of this one's, as have just this one's.

        With a case of its own, it lacks those that most of all members have, if it has one of those.
        """
        groups = {names: np.concatenate(rows) for (at, names), rows in self.case_sets.items() if at == key}
        ordered = sorted(groups, key=lambda names: groups[names][0])
        peers = sorted(ordered, key=lambda names: -len(groups[names]))[:_PEERS]
        holders = Counter[str]()
        for names in peers:
            holders.update(dict.fromkeys(names, len(groups[names])))
        half = sum(map(len, groups.values())) / 2
        common = {name for name, count in holders.items() if count > half}
        for names in ordered:
            others = Counter[str]()
            for peer in (peer for peer in peers if names < peer):
                others.update(dict.fromkeys(peer - names, len(groups[peer])))
            wider = {name for name, count in others.items() if count >= len(groups[names])}
            if lacked := sorted(wider | (common - names if common & names else set())):
                listed = first_few(lacked)
                yield f"needs the load case{'s' * (len(lacked) > 1)} {listed}, which the others have", groups[names]

    def _unit_gaps(
        self, scope: Scope, rulebooks: list[str], stated: Collection[str], told: set[str | None]
    ) -> Iterator[Gap]:
        library, covered = scope.rules.library, set(self.modes)
        for file in (file for rulebook in rulebooks for file in library.owing(rulebook)):
            for owed in (owed for owed in file.owed_modes if owed.level == s.UNIT):
                for gap in unmet(scope, file, owed, np.array([(file.rulebook, owed.mode) not in covered])):
                    covered.add((gap.rulebook, gap.mode))
                    yield gap._replace(rows=None)
        for mode in (mode for mode in stated if rulebooks and mode not in told | {mode for _, mode in covered}):
            note = f"the scope has {mode}, but nothing in the project is checked for it"
            yield _scope_gap(scope, rulebooks, MISSING, note, mode)


def _scope_gap(scope: Scope, rulebooks: list[str], status: str, note: str, mode: str) -> Gap:
    return Gap(rulebooks[0], scope.rules.library[rulebooks[0]].per or rulebooks[0], status, note, mode)


def _statements(scope: Scope, rulebooks: list[str]) -> Iterator[tuple[Key, Clause, OwedLoadCase]]:
    for file in (file for rulebook in rulebooks for file in scope.rules.library.owing(rulebook)):
        yield from (((file.name, place), file, owed) for place, owed in enumerate(file.owed_cases))


def _case_sets(scope: Scope, counted: Mask) -> Iterator[tuple[frozenset[str], Index]]:
    """Each set of names among the counted load cases, and the members that have just it."""
    if not counted.any():
        return
    names, owners = scope.dataset.rows[s.CASE].ids, scope.dataset.owners(s.CASE, s.MEMBER)
    if not counted.all():
        names, owners = names.filter(counted), owners[counted]
    starts = np.flatnonzero(np.append(True, owners[1:] != owners[:-1]))
    # The sum of the names' hashes tells a set, so only one member of each need be spelled out.
    sums = np.add.reduceat(names.to_physical().hash().to_numpy(), starts)
    order, ends = np.argsort(sums, kind="stable"), np.append(starts[1:], len(owners))
    for alike in np.split(order, np.flatnonzero(np.diff(sums[order])) + 1):
        yield frozenset(names[int(starts[alike[0]]) : int(ends[alike[0]])]), owners[starts[alike]]
