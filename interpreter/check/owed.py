"""What the rulebooks say that each member must be checked for, and the gaps where it was not."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ...compiler import runtime
from ...compiler.model import Clause, OwedMode, lineage
from ...compiler.runtime import Index, Mask
from ...grammar import statements as s
from ..evaluate.frames import Link, Scope
from ..evaluate.masks import some, united
from ..trace import notes
from ..trace.provenance import MISSING, ProvenanceWalk
from .result import REVIEW


class Gap(NamedTuple):
    """A check that was not made: on some rows of a level, or on the whole unit."""

    rulebook: str
    clause: str
    status: str
    note: str
    mode: str | None = None
    level: str = s.UNIT
    rows: Index | None = None


def members_of(scope: Scope, rows: Mask) -> Mask:
    """The members that own some of these rows."""
    if s.MEMBER not in lineage(scope.level):
        return np.False_
    members = np.zeros(scope.dataset.rows[s.MEMBER].size, bool)
    owners = scope.dataset.owners(scope.level, s.MEMBER)
    if some(rows):
        members[owners if np.all(rows) else owners[rows]] = True
    return members


def holds(scope: Scope, file: Clause, condition: str | None) -> tuple[Mask, Mask]:
    """The rows on which a condition is true, and those on which it is unknown."""
    yes, no = runtime.truth(scope.frame(file.name)[condition]) if condition else (np.True_, np.False_)
    return np.full(scope.size, yes), np.full(scope.size, ~(yes | no))


def doubts(scope: Scope, file: Clause, condition: str, rows: Mask, subject: str) -> Iterator[tuple[str, Index]]:
    """Why it is unknown whether something is owed, with the rows of each reason."""
    index = np.flatnonzero(rows)
    reasons, which = notes.group(ProvenanceWalk().follow(Link(scope.frame(file.name), condition), rows).causes, index)
    for number, tags in enumerate(reasons):
        yield f"{notes.word(tags)}, to tell whether {subject} must be checked", index[which == number]


def unmet(scope: Scope, file: Clause, owed: OwedMode, lacking: Mask) -> Iterator[Gap]:
    """The gaps of one statement among the rows that have no result of its mode."""
    yes, unknown = holds(scope, file, owed.when)
    label = scope.vocabulary.modes[owed.mode]
    if (rows := yes & lacking).any():
        note = owed.text or f"{label}: left to the review of this clause"
        yield Gap(file.rulebook, owed.per, owed.status, note, owed.mode, scope.level, np.flatnonzero(rows))
    if owed.when and (rows := unknown & lacking).any():
        for note, index in doubts(scope, file, owed.when, rows, label):
            yield Gap(file.rulebook, owed.per, MISSING, note, owed.mode, scope.level, index)


def member_gaps(scope: Scope, rulebook: str, made: Collection[tuple[str | None, str, Index]]) -> Iterator[Gap]:
    """`made` lists the mode, level and rows of each check. A gap in a load case stands for its member's too."""
    dataset, covered = scope.dataset, dict[tuple[str | None, str], Mask]()

    def rows_of(mode: str | None, level: str) -> Mask:
        if (mode, level) not in covered:
            covered[mode, level] = np.zeros(dataset.rows[level].size, bool)
        return covered[mode, level]

    def cover(mode: str | None, level: str, rows: Index) -> None:
        rows_of(mode, level)[rows] = True
        if level == s.CASE:
            rows_of(mode, s.MEMBER)[dataset.owners(s.CASE, s.MEMBER)[rows]] = True

    statements = [(file, owed) for file in scope.rules.library.owing(rulebook) for owed in file.owed_modes]
    for one in made if statements else ():
        cover(*one)
    for level in (s.CASE, s.MEMBER):
        for file, owed in (pair for pair in statements if pair[1].level == level):
            if (lacking := ~rows_of(owed.mode, level)).any():
                for gap in unmet(scope.at(level), file, owed, lacking):
                    assert gap.rows is not None
                    cover(gap.mode, level, gap.rows)
                    if gap.status == REVIEW:
                        gap = gap._replace(level=s.MEMBER, rows=united(dataset.owners(level, s.MEMBER)[gap.rows]))
                    yield gap
