"""Finds the values that a user gave and that nothing read."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Self

import numpy as np

from ...compiler.model import APPLIES
from ...compiler.runtime import Index, Mask
from ...errors import Problem, first_few
from ...grammar import statements as s
from ..check.owed import members_of
from ..check.result import CODE, REVIEW
from ..check.routes import visits
from ..check.run import CheckRun
from ..evaluate.frames import Link, Scope
from ..evaluate.masks import and_
from ..trace.provenance import MISSING, READ, ProvenanceWalk

_MOST_NAMES = 3
_OF_MEMBERS = (s.MEMBER, s.CASE)


@dataclass
class Unread:
    """Those of different members add up.

    `members` has, by fact, those that state it in vain. `read` are the facts that anything read, and `read_for_all`
    those that a clause for the unit did.
    """

    members: dict[str, list[Index]] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)
    read_for_all: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, found: CheckRun) -> Self:
        """The check run's results have been worked out, which marks most facts as read. Only the rest are sought."""
        typed = _typed(found.scope) if s.MEMBER in found.levels else {}
        shared = [name for level in (s.UNIT, s.COMPARTMENT) for name in _suspects(found.scope, level)]

        def left() -> dict[str, Mask]:
            rest = {name: rows & ~_is_read(found, name) & ~_is_excused(found, name) for name, rows in typed.items()}
            return {name: rows for name, rows in rest.items() if rows.any()}

        for links in (_conditions, _sides):
            is_open = any(not np.any(_is_read(found, name)) for name in shared)
            if rest := [np.True_] if is_open else list(left().values()):
                _search(found, links(found), np.logical_or.reduce(rest))
        for name, rows in _awaiting_checks(found, left()):
            typed[name] = typed[name] & ~rows
        numbers = found.scope.dataset.member_numbers()
        for_all = {name for name, rows in found.read.items() if not np.ndim(rows)}
        return cls({name: [numbers[rows]] for name, rows in left().items()}, set(found.read), for_all)

    def add(self, other: "Unread") -> None:
        for name, rows in other.members.items():
            self.members.setdefault(name, []).extend(rows)
        self.read |= other.read
        self.read_for_all |= other.read_for_all

    def warnings(self, scope: Scope) -> Iterator[Problem]:
        """`scope` is the unit's. Facts that are unread on the same members share a warning."""
        hint, rows = "Check what it belongs to, or remove it. 'scantle govern' tells what applies.", scope.dataset.rows
        for level, owner in ((s.UNIT, "the unit"), (s.COMPARTMENT, "compartments")):
            if names := [name for name in _suspects(scope, level) if self.read.isdisjoint(_with_filled(scope, name))]:
                yield Problem(f"no check reads {', '.join(names)}, given for {owner}", hint=hint)
        alike: dict[bytes, list[str]] = {}
        for name in sorted(self.members.keys() - self.read_for_all):
            alike.setdefault(np.concatenate(self.members[name]).astype(np.intp).tobytes(), []).append(name)
        for key, names in alike.items():
            members = np.frombuffer(key, np.intp)
            ids = first_few(rows[s.MEMBER].ids.gather(members[:_MOST_NAMES]), len(members))
            yield Problem(f"no check reads {', '.join(names)}, given for {ids}", hint=hint)


def _suspects(scope: Scope, level: str) -> dict[str, Mask]:
    facts = scope.vocabulary.facts
    return {name: rows for name, rows in scope.dataset.typed(level).items() if not facts[name].is_descriptive}


def _typed(scope: Scope) -> dict[str, Mask]:
    """By fact, the members that state it. A load of zero is nothing to lose."""
    found = _suspects(scope, s.MEMBER)
    for level in (s.CASE, s.LOAD):
        for name, values in scope.dataset.rows[level].facts.items():
            fact = scope.vocabulary.facts[name]
            if not (fact.is_descriptive or name in scope.dataset.modelled):
                found[name] = found.get(name, np.False_) | members_of(scope.at(level), (values > 0) | (values < 0))
    return found


def _with_filled(scope: Scope, name: str) -> list[str]:
    return [name, *(filled for filled, filler in scope.vocabulary.parts.items() if filler == name)]


def _is_read(found: CheckRun, name: str) -> Mask:
    read: Mask = np.False_
    for one in _with_filled(found.scope, name):
        read = read | found.read.get(one, np.False_)
    return read


def _is_excused(found: CheckRun, name: str) -> Mask:
    """A descriptive fact may be spelled out in full. Its parts are in use if one is, or if a check is still owed."""
    vocabulary, dataset = found.scope.vocabulary, found.scope.dataset
    if (whole := vocabulary.derived_from.get(name)) is None or not vocabulary.facts[whole].is_descriptive:
        return np.False_
    owed = np.zeros(dataset.rows[s.MEMBER].size, bool)
    for gap in (gap for gap in found.gaps if gap.status == MISSING and gap.rows is not None):
        owed[dataset.owners(gap.level, s.MEMBER)[gap.rows]] = True
    return owed | _is_read(found, whole)


def _awaiting_checks(found: CheckRun, unread: Collection[str]) -> Iterator[tuple[str, Mask]]:
    """A member's facts for a mode that is left to review are there for the reviewer. Its loads are never excused.

    Those for a mode that lacks input will be read once it is given, unless a computed check has passed them over.
    """
    scope = found.scope
    words_of = cache(scope.rules.library.words_of_mode)
    for name in (name for name in unread if name in scope.dataset.typed(s.MEMBER)):
        words = _with_filled(scope, name)
        reviewed, lacking, computed = np.zeros((3, scope.dataset.rows[s.MEMBER].size), bool)
        for gap in found.gaps:
            if gap.mode and gap.level == s.MEMBER and not words_of(gap.rulebook, gap.mode).isdisjoint(words):
                (reviewed if gap.status == REVIEW else lacking)[gap.rows] = True
        for one in found.results:
            if one.mode and one.level in _OF_MEMBERS and not words_of(one.rulebook, one.mode).isdisjoint(words):
                is_missing, rows = one.status == CODE[MISSING], scope.at(one.level)
                lacking |= members_of(rows, one.visit.may_hold & is_missing)
                computed |= members_of(rows, one.visit.may_hold & ~is_missing)
        yield name, reviewed | lacking & ~computed


def _conditions(found: CheckRun) -> Iterator[tuple[Link, Mask]]:
    """Every condition that was tested, with its rows. A value that rules a check out has been used."""
    library = found.scope.rules.library
    for rulebook in found.covering:
        for name in library.names("clause", rulebook):
            if (entry := library.entries[name]).has_condition and entry.level in found.levels:
                yield Link(found.scope.at(entry.level).frame(name), APPLIES), np.True_
        for visit in visits(found.scope, rulebook, found.levels):
            clause = visit.frame.clause
            whens = [one.when for part in (clause.checks, clause.routes, clause.reviews) for one in part]
            whens += [remark.when for remark in clause.remarks if remark.is_warning]
            yield from ((Link(visit.frame, when), visit.may_hold) for when in whens if when)
        for file in library.owing(rulebook):
            tests = [(one.level, one.when) for part in (file.owed_modes, file.owed_cases) for one in part]
            for level, test in (*tests, *((s.CASE, one.where) for one in file.owed_cases)):
                if test and level in found.levels:
                    yield Link(found.scope.at(level).frame(file.name), test), np.True_


def _sides(found: CheckRun) -> Iterator[tuple[Link, Mask]]:
    """All that the checks read, or would if nothing were lacking."""
    for result in found.results:
        yield from ((side, result.visit.may_hold) for side in result.sides)


def _search(found: CheckRun, links: Iterator[tuple[Link, Mask]], members: Mask) -> None:
    searches: dict[str, ProvenanceWalk] = {}
    dataset = found.scope.dataset
    for link, rows in links:
        if (scope := link.frame.scope).size:
            wanted = dataset.spread(members, s.MEMBER, scope.level) if scope.level in _OF_MEMBERS else np.True_
            searches.setdefault(scope.level, ProvenanceWalk()).follow(link, and_(rows, wanted))
    for level, search in searches.items():
        for tag, rows in search.found.items():
            if tag.kind == READ:
                found.mark_read(tag.text, level, np.flatnonzero(np.broadcast_to(rows, dataset.rows[level].size)))
