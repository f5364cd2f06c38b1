"""The one walk from a value down through its formulas, on some rows: why it is lacking, and what it rests on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Self

import numpy as np

from ...compiler.declarations import format_valid
from ...compiler.kinds import TEXT
from ...compiler.library.library import Library
from ...compiler.library.overlays import reviews_meaning, routes_meaning
from ...compiler.model import Check, Fact
from ...compiler.passes.codegen import links
from ...compiler.runtime import Mask, Value, truth
from ...grammar import expressions as x
from ...grammar.printer import format_expression
from ...grammar.statements import COMPARTMENT, SAFE, UNIT, WORKED_OUT
from ..evaluate.aggregates import group_level
from ..evaluate.frames import Frame, Link, invalid
from ..evaluate.masks import and_, or_, some
from ..evaluate.tags import Provenance, Tag
from ..evaluate.walker import Walker, lacks
from .wording import cite, side_name, word_assumption, word_remark

FAIL, OUT_OF_RANGE, MISSING = "fail", "out-of-range", "missing-input"
NEEDS, ASSUMED, OVERLAID, ADDED = "needs", "assumed", "overlaid", "added"
# Tags that are counted, and stand in no note: a fact that was read, a default that may lower a demand, a warning.
READ, DEFAULT, WARNING = COUNTED = "read", "default", "warning"
CAUSES = (FAIL, OUT_OF_RANGE, MISSING, NEEDS)
# What is wanted if a check turns out to apply.
MAY_NEED = "may need"
REVIEWS = "reviews"
_ARITHMETIC = x.Binary, x.Minus, x.InUnit, x.Empirical, x.Compare, x.Is, x.Not
_CONSTANTS = x.Quantity, x.Word


class ProvenanceWalk:
    """`found` has each tag's rows. `provenance` keeps the order in which each row met them, whatever the other rows.

    Branches not taken do not count. Where a condition is unknown, every branch that it leaves open is searched for
    the inputs that it lacks and reads. What is lacking is named by the inputs of `asked`, or else by the facts.
    """

    def __init__(self, asked: Frame | None = None) -> None:
        self.asked = asked
        self.found: dict[Tag, Mask] = {}
        self.provenance: Provenance = []
        self._seen: dict[Link, Mask] = {}
        self._clauses_below: list[str] = []
        self._open: ProvenanceWalk | None = None  # the walk of the branches that may be taken

    @property
    def causes(self) -> Provenance:
        """Why rows have no value."""
        return [pair for pair in self.provenance if pair[0].kind in CAUSES]

    @property
    def clauses(self) -> list[str]:
        """Those that the walk has passed through."""
        return list(dict.fromkeys([*(frame.clause.name for frame, _ in self._seen), *self._clauses_below]))

    @property
    def possible_clauses(self) -> list[str]:
        return list(dict.fromkeys([*self.clauses, *(self._open.clauses if self._open else ())]))

    def add(self, kind: str, text: str, rows: Mask) -> None:
        if rows is np.False_:
            return
        if (before := self.found.get(tag := Tag(kind, text))) is not None:
            rows = np.False_ if rows is before else and_(rows, ~before)
        if some(rows):
            self.found[tag] = rows if before is None else or_(before, rows)
            self.provenance.append((tag, rows))

    def follow(self, link: Link, rows: Mask, lacking: Mask = np.True_) -> Self:
        """`lacking` are the rows that may have no value. With none, nothing below is tested for it."""
        if (seen := self._seen.get(link)) is not None:
            rows = np.False_ if rows is seen else and_(rows, ~seen)
        if some(rows):
            self._seen[link] = rows if seen is None else or_(seen, rows)
            self._symbol(*link, rows, and_(rows, lacks(link.value)) if some(lacking) else lacking)
        return self

    def remarks(self, frame: Frame, rows: Mask, name: str = "") -> Self:
        """Those on the whole clause and on one of its symbols."""
        clause, rules = frame.clause, frame.scope.rules
        for remark in clause.remarks:
            if remark.symbols and name not in remark.symbols:
                continue
            yes, no = truth(frame[remark.when]) if remark.when else (np.True_, np.False_)
            # A value that is lacking rests on no remark that only may hold.
            where = and_(rows, yes | (~no & ~lacks(frame[name])) if remark.when and remark.symbols else ~no)
            self.add(remark.kind, word_remark(clause, remark, rules.as_printed), where)
            if remark.assumes:
                self.add(DEFAULT, remark.assumes, where)
            if remark.is_warning:
                self.add(WARNING, remark.text, and_(rows, yes))
        return self

    def _symbol(self, frame: Frame, name: str, rows: Mask, lacking: Mask) -> None:
        symbol, formula = frame.clause.symbols[name], frame.formula(name)
        is_replaced = name in frame.links and not isinstance(symbol.forms.get(""), x.FactName | x.Attribute | None)
        self.remarks(frame, rows, "" if is_replaced else name)
        self._overlays(frame, name, rows)
        if (symbol.valid or symbol.is_whole) and some(lacking):
            outside = and_(lacking, invalid(frame.unbounded(name), symbol))
            self.add(OUT_OF_RANGE, cite(frame.clause, f"{name} must be {format_valid(symbol)}"), outside)
            lacking = and_(lacking, ~outside)
        if isinstance(link := frame.links.get(name), Link):
            self.follow(link, rows, lacking)
        elif formula is None:
            self.add(NEEDS, name, lacking)
        elif symbol.is_assumed:
            self.add(ASSUMED, word_assumption(name, formula), rows)
            self._default(name, symbol.blank, rows)
        elif frame is self.asked and symbol.is_input and not symbol.is_hidden and some(lacking):
            (beneath := ProvenanceWalk())._node(Walker(frame), formula, rows, lacking)
            for tag, mask in beneath.provenance:
                self.add(*(Tag(NEEDS, name) if tag.kind in (NEEDS, MISSING) else tag), mask)
        else:
            self._node(Walker(frame), formula, rows, lacking)

    def _overlays(self, frame: Frame, name: str, rows: Mask) -> None:
        """The user's files that change a symbol on these rows."""
        library = frame.scope.rules.library
        if not library.changes or not (files := library.changes.files(frame.clause.name)):
            return
        formula = frame.formula(name)
        changed = library.changes.branches(frame.clause, name, frame.form(name), frame.scope.preference)
        if any(changed) and not all(changed) and isinstance(formula, x.Cases):
            for (_, taken), is_changed in zip(Walker(frame).arms(formula), changed, strict=False):
                rows = rows if is_changed else rows & ~taken
        for file in files if any(changed) else ():
            self.add(*_overlay_tag(library, file), rows)

    def _part(self, walker: Walker[Frame], node: x.Expr, rows: Mask, lacking: Mask) -> Mask:
        """Follows a part of a formula. Gives those of the lacking rows that it does not account for."""
        if not some(rows):
            return lacking
        own = and_(and_(lacking, rows), lacks(walker.value(node))) if some(lacking) else np.False_
        self._node(walker, node, rows, own)
        return and_(lacking, ~own) if some(own) else lacking

    def _possibly(self, walker: Walker[Frame], node: x.Expr, rows: Mask) -> None:
        """A part that may come to count. Only the inputs that it lacks and reads are taken from it."""
        if not some(rows):
            return
        if self._open is None:
            self._open = ProvenanceWalk(self.asked)
            self._open._open = self._open
        known = len(self._open.provenance)
        self._open._part(walker, node, rows, rows)
        for tag, mask in self._open.provenance[known:] if self._open is not self else ():
            if tag.kind in (NEEDS, READ):
                self.add(*tag, mask)

    def _node(self, walker: Walker[Frame], node: x.Expr, rows: Mask, lacking: Mask) -> None:
        """`lacking` are those of the rows on which `node` has no value."""
        frame, scope = walker.frame, walker.frame.scope
        match node:
            case x.Name():
                self.follow(Link(frame, node.name), rows, lacking)
            case _ if _is_arithmetic(node):
                self._arithmetic(walker, node, rows, lacking)
            case x.Reference(clause, bindings, name):
                self.follow(Link(frame.open(clause, links(bindings)), name), rows, lacking)
            case x.FactName(name):
                self._fact(frame, scope.vocabulary.facts[name], rows, lacking)
            case x.Attribute(owner, name):
                self._attribute(walker, owner, scope.vocabulary.facts[name], rows, lacking)
            case x.Call("given", [subject]):
                self._given(walker, subject, rows, and_(rows, walker.truth(node)[1]), lacking)
            case x.Refusal(status, reason):
                self.add(status, cite(frame.clause, reason), lacking)
            case x.Logic():
                for operand, deciding in walker.deciding(node):
                    self._part(walker, operand, and_(rows, deciding), lacking)
                    self._possibly(walker, operand, and_(lacking, ~deciding))
            case x.Cases():
                self._cases(walker, node, rows, lacking)
            case x.Aggregate():
                self.add(NEEDS, f"a {node.level}", self._below(frame, node, rows, lacking))
            case x.Routine(function, _, variable, low, high, symbol):
                rest = self._part(walker, low, rows, lacking) & self._part(walker, high, rows, lacking)
                middle = Link(frame.setting(variable.name, (walker.value(low) + walker.value(high)) / 2), symbol)
                within = ProvenanceWalk().follow(middle, rows, rest)
                rest = self._take(within.provenance, rest)
                self._clauses_below += within.clauses
                self.add(OUT_OF_RANGE, cite(frame.clause, f"no {function} is found between its limits"), rest)

    def _take(self, provenance: Provenance, lacking: Mask) -> Mask:
        """Takes over what another walk found. Gives those of the lacking rows that it found no cause for."""
        rest = lacking
        for tag, mask in provenance:
            self.add(*tag, mask & lacking if tag.kind in CAUSES else mask)
            rest = rest & ~mask if tag.kind in CAUSES else rest
        return rest

    def _cases(self, walker: Walker[Frame], cases: x.Cases, rows: Mask, lacking: Mask) -> None:
        by_order: Mask = np.False_  # rows that take a later branch only because the earlier conditions are false
        undecided = lacking
        for arm, taken in reversed(list(walker.arms(cases))):
            self._part(walker, arm.value, here := and_(rows, taken), lacking)
            if arm.condition:
                self._part(walker, arm.condition, or_(here, by_order), np.False_)
            by_order = or_(by_order, here) if arm.otherwise else by_order
            undecided = and_(undecided, ~taken) if some(undecided) else undecided
        if some(undecided):
            rest = undecided
            for condition in (arm.condition for arm in cases.arms if arm.condition):
                rest = rest & self._part(walker, condition, and_(undecided, lacks(walker.value(condition))), undecided)
            self.add(OUT_OF_RANGE, cite(walker.frame.clause, "no branch holds"), rest)
            for arm, may_be_taken in _open_arms(walker, cases):
                for part in filter(None, (arm.value, arm.condition)):
                    self._possibly(walker, part, and_(undecided, may_be_taken))

    def _arithmetic(self, walker: Walker[Frame], node: x.Expr, rows: Mask, lacking: Mask) -> None:
        rest = lacking
        for operand in _operands(node, []):
            rest = and_(rest, self._part(walker, operand, rows, lacking))
        for part in _parts(node) if some(rest) else ():
            here, clause = rest & lacks(walker.value(part)), walker.frame.clause
            if isinstance(part, x.Call) and part.function == "sqrt":
                self.add(
                    FAIL, cite(clause, f"nothing can comply: {format_expression(part.arguments[0])} is negative"), here
                )
            else:
                self.add(OUT_OF_RANGE, cite(clause, f"{format_expression(part)} has no finite value"), here)
            rest = rest & ~here

    def _below(self, frame: Frame, node: x.Aggregate, rows: Mask, lacking: Mask) -> Mask:
        """Search the rows that an aggregate combines, and credit what is found to the rows that they belong to."""
        dataset, level = frame.scope.dataset, frame.scope.level
        group, look = group_level(level, node.level), _Look(node.symbols, some(lacking))
        found = frame.at(node.level).search(group, look, _gathered(frame, rows, group))
        self._clauses_below += look.clauses
        return self._take([(tag, rows & dataset.spread(mask, group, level)) for tag, mask in found], lacking)

    def _fact(self, frame: Frame, fact: Fact, rows: Mask, lacking: Mask) -> None:
        scope, name = frame.scope, fact.name
        if link := scope.links.get(name):
            self.follow(link, rows, lacking)
            lacking = and_(lacking, ~lacks(link.value))
        filler = scope.vocabulary.parts.get(name)
        self._input(frame, fact, rows, is_read=not link)
        if some(lacking):
            self._lacks(fact, name, f" (or {filler})" if filler else "", scope.stated(name), lacking)
        if fact.usually:
            self._usual(fact, name, and_(rows, scope.given(name) == 0))
        for text, mask in scope.dataset.notes(name, home := scope.home(name)).items():
            self.add("note", text, rows & (scope.dataset.spread(mask, home, scope.level) == 1))

    def _attribute(self, walker: Walker[Frame], owner: x.Expr, fact: Fact, rows: Mask, lacking: Mask) -> None:
        frame, scope = walker.frame, walker.frame.scope
        lacking = self._part(walker, owner, rows, lacking)
        self._input(frame, fact, rows)
        for text, spaces in scope.dataset.notes(fact.name, COMPARTMENT).items():
            self.add("note", text, rows & np.isin(walker.value(owner), np.flatnonzero(spaces)))
        if some(lacking) or fact.usually:
            label, place = f"{fact.name} of {side_name(frame, owner)}", walker.value(owner)
            self._lacks(fact, label, "", scope.stated_attribute(place, fact.name), lacking)
            self._usual(fact, label, rows & (scope.given_attribute(place, fact.name) == 0))

    def _input(self, frame: Frame, fact: Fact, rows: Mask, is_read: bool = True) -> None:
        if (changes := frame.scope.rules.library.changes) and fact.name in changes.facts:
            self.add(OVERLAID if fact.name in changes.shipped.vocabulary.facts else ADDED, fact.name, rows)
        elif changes and (codes := changes.choices.get(fact.name)) and fact.level != COMPARTMENT:
            self.add(OVERLAID, fact.name, rows & np.isin(frame.scope.stated(fact.name), codes))
        if is_read and not fact.is_descriptive:
            self.add(READ, fact.name, rows)

    def _lacks(self, fact: Fact, label: str, instead: str, stated: Value, lacking: Mask) -> None:
        self.add(NEEDS, label + instead, and_(lacking, lacks(stated)))
        self.add(OUT_OF_RANGE, f"{label} must be {format_valid(fact)}", and_(lacking, ~lacks(stated)))

    def _usual(self, fact: Fact, label: str, blank: Mask) -> None:
        if fact.usually:
            self.add(ASSUMED, word_assumption(label, fact.usually), blank)
            self._default(fact.name, fact.blank, blank)

    def _default(self, name: str, blank: str, rows: Mask) -> None:
        """A blank is taken to lower the demand unless its declaration says that it cannot."""
        if blank not in (SAFE, WORKED_OUT):
            self.add(DEFAULT, name, rows)

    def _given(self, walker: Walker[Frame], subject: x.Expr, rows: Mask, blank: Mask, lacking: Mask) -> None:
        """Asking whether a value is given does not read it, unless it is a text, of which no more can be asked."""
        if isinstance(subject, x.FactName | x.Attribute):
            fact = walker.frame.scope.vocabulary.facts[subject.name]
            self._input(walker.frame, fact, rows, is_read=fact.type.kind == TEXT and not fact.derived)
        if some(lacking):
            self._node(walker, subject, lacking, lacking)
        self._blank(walker, subject, blank)

    def _blank(self, walker: Walker[Frame], subject: x.Expr, rows: Mask) -> None:
        """`given` is false on these rows. Finds the facts whose blanks made it so."""
        frame, facts = walker.frame, walker.frame.scope.vocabulary.facts
        if not some(rows):
            return
        match subject:
            case x.FactName(name) if link := frame.scope.links.get(name):
                self._blank(Walker(link.frame), x.Name(link.name), rows)
            case x.FactName(name) | x.Attribute(name=name):
                self._default(name, facts[name].blank, rows)
            case x.Name(name) if isinstance(bound := frame.links.get(name), Link):
                self._blank(Walker(bound.frame), x.Name(bound.name), rows)
            case x.Name(name) if isinstance(formula := frame.formula(name), x.FactName | x.Attribute):
                self._blank(walker, formula, rows)
            case x.Name(name) if frame.formula(name):
                if name not in frame.causes:
                    frame.causes[name] = ProvenanceWalk().follow(Link(frame, name), np.True_).causes
                for tag, lacking in frame.causes[name]:
                    if tag.kind == NEEDS and (fact := facts.get(tag.text.partition(" ")[0])):
                        self._default(fact.name, fact.blank, lacking & rows)


def _gathered(frame: Frame, rows: Mask, group: str) -> Mask:
    """The rows of a level above that own some of these."""
    dataset = frame.scope.dataset
    owners, found = dataset.owners(frame.scope.level, group), np.zeros(dataset.rows[group].size, bool)
    found[owners if rows is np.True_ else owners[np.broadcast_to(rows, owners.shape)]] = True
    return found


@dataclass(frozen=True)
class _Look:
    symbols: tuple[str, ...]
    is_lacking: bool
    clauses: list[str] = field(default_factory=list, compare=False)

    def __call__(self, inner: Frame, group: str, wanted: Mask) -> Provenance:
        wanted = inner.scope.dataset.spread(wanted, group, inner.scope.level) & np.ones(inner.scope.size, bool)
        search, lacking = ProvenanceWalk(), np.bool_(self.is_lacking)
        for where in self.symbols[1:]:
            search.follow(Link(inner, where), wanted, lacking)
            wanted = wanted & (inner[where] != 0)
        search.follow(Link(inner, self.symbols[0]), wanted, lacking)
        self.clauses.extend(search.possible_clauses)
        provenance = sorted(search.provenance, key=lambda pair: pair[0]) if group == UNIT else search.provenance
        return [(tag, _gathered(inner, mask, group)) for tag, mask in provenance]


def _is_arithmetic(node: x.Expr) -> bool:
    return isinstance(node, _ARITHMETIC) or (isinstance(node, x.Call) and node.function != "given")


def _operands(node: x.Expr, found: list[x.Expr]) -> list[x.Expr]:
    """Adds those of `_parts` that are no arithmetic themselves."""
    for child in x.children(node):
        if isinstance(child, x.Expr) and not isinstance(child, _CONSTANTS):
            _operands(child, found) if _is_arithmetic(child) else found.append(child)
    return found


def _parts(node: x.Expr) -> Iterator[x.Expr]:
    """The steps of a piece of arithmetic, each after its operands."""
    if _is_arithmetic(node):
        for child in x.children(node):
            if isinstance(child, x.Expr) and not isinstance(child, _CONSTANTS):
                yield from _parts(child)
    yield node


def _open_arms(walker: Walker[Frame], cases: x.Cases) -> Iterator[tuple[x.Arm, Mask]]:
    rest: Mask = np.True_
    for arm in cases.arms:
        yes, no = walker.truth(test) if (test := arm.condition) else (np.True_, np.False_)
        if isinstance(test, x.Is) and not test.negated and not _may_be(walker, test.operand, test.words):
            no = np.True_
        yield arm, and_(rest, ~no)
        rest = and_(rest, ~yes)


def _may_be(walker: Walker[Frame], node: x.Expr, words: tuple[x.Word, ...]) -> bool:
    """An unknown choice is not any choice: only one that an open branch gives."""
    if isinstance(node, x.Name) and (formula := walker.frame.formula(node.name)):
        return _may_be(walker, formula, words)
    if isinstance(node, x.Cases):
        return any(some(rows) and _may_be(walker, arm.value, words) for arm, rows in _open_arms(walker, node))
    if isinstance(node, x.Word):
        return node.value in [word.value for word in words]
    return not isinstance(node, x.Refusal)


def _overlay_tag(library: Library, name: str) -> Tag:
    return Tag(OVERLAID if name in library.shipped else ADDED, name)


def overlays_on_route(
    frame: Frame, via: Iterable[str], gates: Iterable[Link], rows: Mask, part: Check | str = ""
) -> Provenance:
    """The user's files that bring a clause into play on these rows, or may; or change a check, or its REVIEWS."""
    library = frame.scope.rules.library
    if not library.changes:
        return []
    walk = ProvenanceWalk()
    for gate in gates:
        walk.follow(gate, rows, np.False_)
    changes, route = library.changes, (*via, frame.clause.name)
    files = [file for clause in route for file in changes.around(clause)]
    for clause, target in pairwise(route):
        files += changes.of_part(clause, partial(routes_meaning, target=target))
    if isinstance(part, Check):
        files += changes.of_check(frame.clause, part)
    elif part == REVIEWS:
        files += changes.of_part(frame.clause.name, reviews_meaning)
    for name in files:
        walk.add(*_overlay_tag(library, name), rows)
    return [(tag, where) for tag, where in walk.provenance if tag.kind in (OVERLAID, ADDED)]
