"""Runs rulebooks over a dataset: every check that applies, and every clause that is left to a person."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..compiler.model import APPLIES, Clause, lineage
from ..grammar import statements as s
from . import notes
from .checks import Verdict
from .frames import Link, Scope
from .grounds import MISSING, OUT_OF_RANGE, Causes, Ground, Mask, overlays_on_route
from .routes import Visit, visits


class Finding(NamedTuple):
    """One check, reached by one route, on the rows where it holds or may hold."""

    rulebook: str
    verdict: Verdict
    rows: Any

    @property
    def level(self) -> str:
        return self.verdict.visit.frame.scope.level


class Gap(NamedTuple):
    """Where nothing was checked: on the whole unit, or on some members."""

    rulebook: str
    clause: str
    status: str
    note: str
    members: Any = None


@dataclass
class OpenItem:
    """A clause to review. `members` marks those that it concerns; `doubts` is why it may not apply at all."""

    rulebook: str
    clause: Clause
    via: tuple[str, ...]
    members: Mask = np.False_
    is_sure: bool = False
    texts: dict[str, None] = field(default_factory=dict)
    doubts: dict[Ground, None] = field(default_factory=dict)
    overlays: dict[Ground, Mask] = field(default_factory=dict)

    @property
    def note(self) -> str:
        prose = self.clause.prose
        parts = [*filter(None, self.texts)] if all(self.texts) else [self.clause.says, *filter(None, self.texts)]
        parts += [f"Defers to {prose['defers to']}"] if "defers to" in prose else []
        parts += [] if self.is_sure else [f"May not apply: {notes.word(self.doubts)}"]
        parts += [notes.word(self.overlays)] if self.overlays else []
        return " ".join(f"{part[0].upper()}{part[1:].rstrip('.')}." for part in parts)


@dataclass
class Survey:
    scope: Scope
    findings: list[Finding] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    reviews: dict[str, OpenItem] = field(default_factory=dict)


def coverage(scope: Scope, rulebook: str) -> Gap | None:
    """None if the rulebook covers the unit."""
    book = scope.at(s.UNIT).frame(rulebook)
    if APPLIES not in book.clause.symbols or np.all(book[APPLIES] == 1):
        return None
    clause = book.clause.per or rulebook
    if np.all(book[APPLIES] == 0):
        note = f"{rulebook} does not cover this unit, so nothing is checked to it"
        overlays = notes.word(overlays_on_route(book, (), [Link(book, APPLIES)], np.True_))
        return Gap(rulebook, clause, OUT_OF_RANGE, "; ".join(filter(None, [note, overlays])))
    needs = notes.word(Causes().follow(Link(book, APPLIES), np.True_).found)
    return Gap(rulebook, clause, MISSING, f"{needs}, to tell whether {rulebook} covers this unit")


def members_of(scope: Scope, rows: Mask) -> Mask:
    """The members that own some of these rows."""
    if s.MEMBER not in lineage(scope.level):
        return np.False_
    members = np.zeros(scope.dataset.rows[s.MEMBER].size, bool)
    members[scope.dataset.owners(scope.level, s.MEMBER)[np.broadcast_to(rows, scope.size)]] = True
    return members


def survey(scope: Scope, rulebooks: Iterable[str], levels: Collection[str] | None = None) -> Survey:
    found = Survey(scope)
    covering = []
    for rulebook in rulebooks:
        if gap := coverage(scope, rulebook):
            found.gaps.append(gap)
            continue
        covering.append(rulebook)
        for visit in visits(scope, rulebook, levels):
            _note_reviews(found, rulebook, visit)
            for check in visit.frame.clause.checks if visit.computes else ():
                if (verdict := Verdict.of(visit, check)).visit.is_possible:
                    rows = np.flatnonzero(np.broadcast_to(verdict.visit.may_hold, visit.frame.scope.size))
                    found.findings.append(Finding(rulebook, verdict, rows))
    unchecked = np.ones(scope.dataset.rows[s.MEMBER].size, bool)
    for visit in (finding.verdict.visit for finding in found.findings):
        unchecked &= ~members_of(visit.frame.scope, visit.may_hold)
    note = "no computed check applies to this member; 'scantle govern' tells what would bring one in"
    if covering and unchecked.any():
        clause = scope.rules.library[covering[0]].per or covering[0]
        found.gaps.append(Gap(covering[0], clause, OUT_OF_RANGE, note, np.flatnonzero(unchecked)))
    return found


def _note_reviews(found: Survey, rulebook: str, reached: Visit) -> None:
    clause = reached.frame.clause
    for review in clause.reviews:
        if (visit := reached.when(review.when)).is_possible:
            item = found.reviews.setdefault(clause.name, OpenItem(rulebook, clause, visit.via))
            item.texts[review.text] = None
            item.overlays |= overlays_on_route(visit.frame, visit.via, visit.gates, visit.may_hold)
            item.members = item.members | members_of(visit.frame.scope, visit.may_hold)
            item.is_sure = item.is_sure or bool(visit.holds.any())
            for gate in () if item.is_sure else visit.gates:
                item.doubts |= dict.fromkeys(Causes().follow(gate, visit.may_hold).found)
