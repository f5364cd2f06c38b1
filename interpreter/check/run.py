"""Runs rulebooks over a dataset: every check that applies, and every clause that is left to a person."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from ...compiler.model import APPLIES, Clause
from ...compiler.runtime import Index, Mask
from ...grammar import expressions as x
from ...grammar import statements as s
from ...grammar.wording import condition_words
from ..evaluate.frames import Link, Scope
from ..evaluate.masks import united
from ..evaluate.tags import Tag
from ..evaluate.walker import Walker
from ..trace import notes
from ..trace.provenance import MISSING, OUT_OF_RANGE, REVIEWS, ProvenanceWalk, overlays_on_route
from .owed import Gap, member_gaps, members_of
from .result import REVIEW, CheckResult
from .routes import Visit, visits

LEVELS = frozenset({s.UNIT, s.COMPARTMENT, s.MEMBER, s.CASE})


@dataclass
class OpenItem:
    """A clause to review. `doubts` is why it may not apply at all. `place` is that of the first visit to it."""

    rulebook: str
    clause: Clause
    via: tuple[str, ...]
    place: tuple[int, ...]
    is_sure: bool = False
    texts: set[str] = field(default_factory=set)
    doubts: set[Tag] = field(default_factory=set)
    overlays: set[Tag] = field(default_factory=set)
    unasked: set[str] = field(default_factory=set)  # the blank facts that would have brought a check in
    concerned: list[tuple[str, Index]] = field(default_factory=list)  # members or compartments, by level

    def rows(self, level: str) -> Index:
        found = [rows for own, rows in self.concerned if own == level]
        return found[0] if len(found) == 1 else united(*found)

    def merged(self, other: "OpenItem") -> "OpenItem":
        """With what other rows have shown."""
        first = min(self, other, key=lambda item: item.place)
        texts, doubts, overlays = self.texts | other.texts, self.doubts | other.doubts, self.overlays | other.overlays
        is_sure, concerned = self.is_sure or other.is_sure, self.concerned + other.concerned
        first = replace(first, unasked=self.unasked | other.unasked)
        return replace(first, is_sure=is_sure, texts=texts, doubts=doubts, overlays=overlays, concerned=concerned)

    @property
    def note(self) -> str:
        prose = self.clause.prose
        texts = dict.fromkeys(review.text for review in self.clause.reviews if review.text in self.texts)
        parts = [*texts] if all(texts) else [self.clause.says, *filter(None, texts)]
        parts += [f"Defers to {prose['defers to']}"] if "defers to" in prose else []
        parts += [f"Not computed where not given: {', '.join(sorted(self.unasked))}"] if self.unasked else []
        parts += [] if self.is_sure else [f"May not apply: {notes.word(sorted(self.doubts))}"]
        parts += [notes.word(sorted(self.overlays))] if self.overlays else []
        return " ".join(f"{part[0].upper()}{part[1:].rstrip('.')}." for part in parts)


@dataclass
class CheckRun:
    """`covering` are the rulebooks that cover the unit. `read` has, by fact, the members whose checks read it."""

    scope: Scope
    levels: Collection[str]
    covering: list[str] = field(default_factory=list)
    results: list[CheckResult] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    reviews: dict[str, OpenItem] = field(default_factory=dict)
    read: dict[str, Mask] = field(default_factory=dict)

    def mark_read(self, fact: str, level: str, rows: Index) -> None:
        """What a clause for the unit or a compartment reads is read for every member."""
        dataset = self.scope.dataset
        if level not in (s.MEMBER, s.CASE):
            self.read[fact] = np.True_
        elif np.ndim(members := self.read.setdefault(fact, np.zeros(dataset.rows[s.MEMBER].size, bool))):
            members[dataset.owners(level, s.MEMBER)[rows]] = True


def coverage(scope: Scope, rulebook: str) -> Gap | None:
    """None if the rulebook covers the unit."""
    book = scope.at(s.UNIT).frame(rulebook)
    if APPLIES not in book.clause.symbols or np.all(book[APPLIES] == 1):
        return None
    clause = book.clause.per or rulebook
    if np.all(book[APPLIES] == 0):
        note = f"{rulebook} does not cover this unit, so nothing is checked to it"
        note += f". It covers one where {condition_words(covers)}" if (covers := book.formula(APPLIES)) else ""
        overlays = notes.word(dict(overlays_on_route(book, (), [Link(book, APPLIES)], np.True_)))
        return Gap(rulebook, clause, OUT_OF_RANGE, "; ".join(filter(None, [note, overlays])))
    needs = notes.word(dict(ProvenanceWalk().follow(Link(book, APPLIES), np.True_).causes))
    return Gap(rulebook, clause, MISSING, f"{needs}, to tell whether {rulebook} covers this unit")


def run_checks(scope: Scope, rulebooks: Iterable[str], levels: Collection[str] = LEVELS) -> CheckRun:
    found, library = CheckRun(scope, levels), scope.rules.library
    for order, rulebook in enumerate(rulebooks):
        if gap := coverage(scope, rulebook):
            found.gaps.append(gap)
            continue
        found.covering.append(rulebook)
        for visit in visits(scope, rulebook, levels):
            _note_reviews(found, rulebook, visit, (order, *visit.place))
            for index, check in enumerate(visit.frame.clause.checks if visit.computes else ()):
                if (result := CheckResult.of(visit, check)).visit.is_possible:
                    key, mode = hash((order, visit.place, index)), library.mode_of(visit.frame.clause, check)
                    found.results.append(replace(result, rulebook=rulebook, mode=mode, key=key))
    if found.covering and s.MEMBER in levels:
        found.gaps += _member_gaps(found)
    return found


def _member_gaps(found: CheckRun) -> list[Gap]:
    """What each rulebook still owes; and the members that no check reaches, which never pass."""
    scope, first = found.scope, found.covering[0]
    made = [one for one in found.results if one.level in (s.MEMBER, s.CASE) and one.mode != s.INPUT]
    gaps = [
        gap
        for book in found.covering
        for gap in member_gaps(scope, book, [(one.mode, one.level, one.rows) for one in made if one.rulebook == book])
    ]
    unchecked = np.ones(scope.dataset.rows[s.MEMBER].size, bool)
    reached = [(one.level, one.rows) for one in made] + [(gap.level, gap.rows) for gap in gaps if gap.status != REVIEW]
    for level, rows in reached:
        unchecked[scope.dataset.owners(level, s.MEMBER)[rows]] = False
    if unchecked.any():
        note = "no computed check applies to this member; 'scantle govern' tells what would bring one in"
        clause = scope.rules.library[first].per or first
        gaps.append(Gap(first, clause, OUT_OF_RANGE, note, None, s.MEMBER, np.flatnonzero(unchecked)))
    return gaps


def _unasked(visit: Visit) -> Iterator[str]:
    """The facts for whose lack alone a check of the clause is not made on some row."""
    frame, walker = visit.frame, Walker(visit.frame)
    for condition in (frame.formula(check.when) for check in frame.clause.checks if check.when):
        terms = condition.operands if isinstance(condition, x.Logic) and condition.operator == "and" else [condition]
        for term in (term for term in terms if isinstance(term, x.Call) and term.function == "given"):
            subject = term.arguments[0]
            fact = frame.formula(subject.name) if isinstance(subject, x.Name) else subject
            others = (~walker.truth(other)[1] for other in terms if other is not None and other is not term)
            if (
                isinstance(fact, x.FactName)
                and reduce(np.logical_and, others, visit.holds & walker.truth(term)[1]).any()
            ):
                yield fact.name


def _note_reviews(found: CheckRun, rulebook: str, reached: Visit, place: tuple[int, ...]) -> None:
    clause = reached.frame.clause
    for review in clause.reviews:
        if (visit := reached.when(review.when)).is_possible:
            item = found.reviews.setdefault(clause.name, OpenItem(rulebook, clause, visit.via, place))
            item.texts.add(review.text)
            item.unasked.update(_unasked(reached) if reached.computes else ())
            if (scope := visit.frame.scope).level == s.COMPARTMENT:
                item.concerned.append((s.COMPARTMENT, np.flatnonzero(np.broadcast_to(visit.may_hold, scope.size))))
            elif scope.level != s.UNIT:
                item.concerned.append((s.MEMBER, scope.dataset.member_numbers()[members_of(scope, visit.may_hold)]))
            item.overlays.update(dict(overlays_on_route(visit.frame, visit.via, visit.gates, visit.may_hold, REVIEWS)))
            item.is_sure = item.is_sure or bool(visit.holds.any())
            for gate in () if item.is_sure else visit.gates:
                item.doubts.update(dict(ProvenanceWalk().follow(gate, visit.may_hold).causes))
