"""Frames hold the values of one clause over the rows of one level. Each is worked out when first asked for."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...compiler import runtime
from ...compiler.kinds import CHOICE, TRUTH
from ...compiler.library.library import Library
from ...compiler.model import Clause, Fact, Symbol
from ...compiler.passes.codegen import links
from ...compiler.runtime import NAN, Mask, Value
from ...errors import Problem, ScantleError, suggest
from ...grammar import expressions as x
from ...grammar import statements as s
from . import aggregates
from .dataset import Dataset
from .masks import or_, some, uniform
from .tags import Provenance
from .walker import Walker

Links = tuple[tuple[str, str, bool], ...]
# Searches a frame's rows that belong to the wanted rows of a level above, and gives the provenance of those.
Look = Callable[["Frame", str, Mask], Provenance]
BASE_FORM, PRINTED = "SI", "printed"


class Total(NamedTuple):
    """An aggregate. `operand` and `where` name symbols."""

    function: str
    operand: str
    where: str | None = None


class Rules(NamedTuple):
    """The rule files, and which form of each formula is taken."""

    library: Library
    form: str = ""
    as_printed: bool = False

    @classmethod
    def choose(cls, library: Library, form: str | None = None, as_printed: bool = False, where: str = "") -> "Rules":
        wanted = (form or BASE_FORM).upper()
        if wanted != BASE_FORM and wanted not in library.forms:
            raise ScantleError(
                Problem(f"no rule has a '{form}' form", where, suggest(wanted, [BASE_FORM, *library.forms]))
            )
        return cls(library, "" if wanted == BASE_FORM else wanted, as_printed)

    @property
    def preference(self) -> list[str]:
        forms = [self.form, ""] if self.form else [""]
        return [one for form in forms for one in (f"{PRINTED} {form}".strip(), form)[not self.as_printed :]]


class Link(NamedTuple):
    """A symbol of a frame."""

    frame: "Frame"
    name: str

    @property
    def value(self) -> Value:
        return self.frame[self.name]

    def given(self) -> Value:
        return self.frame.given(self.name, False) if self.frame.clause.symbols[self.name].is_input else np.float64(1)

    def at(self, level: str) -> "Link":
        return Link(self.frame.at(level), self.name)


class Fixed(NamedTuple):
    """A value for each row of a level, that takes the place of a symbol's formula."""

    values: Value
    level: str

    def at(self, _level: str) -> "Fixed":
        return self


def _is_given(value: Value) -> Value:
    return (~blank).astype(np.float64) if some(blank := np.isnan(value)) else np.float64(1)


def out_of_range(value: Value, valid: tuple[s.Bound, ...]) -> Mask:
    outside: Mask = np.False_
    for bound in valid:
        limit = bound.limit.value
        # One pass over the values settles the usual case, in which all of them are well inside.
        if _is_inside(value, ">" in bound.operator, limit):
            continue
        outside = or_(outside, runtime.compare(value, bound.operator, limit)[1])
    return outside


def _is_inside(value: Value, is_above: bool, limit: float) -> bool:
    if not isinstance(value, float):
        if not np.size(value):
            return False
        value = np.min(value) if is_above else np.max(value)
    return bool(value > limit if is_above else value < limit)


def invalid(value: Value, slot: Fact | Symbol) -> Mask:
    """Where it is outside its valid range, or is not the whole number that it must be."""
    outside = out_of_range(value, slot.valid)
    return outside | runtime.compare(value, "==", np.round(value))[1] if slot.is_whole else outside


def _in_range(value: Value, slot: Fact | Symbol) -> Value:
    is_bounded = slot.valid or slot.is_whole
    return np.where(outside, NAN, value)[()] if is_bounded and some(outside := invalid(value, slot)) else value


class Scope:
    """The facts as they stand on the rows of one level. `links` are those that a clause has set for another.

    With `traced`, formulas are worked out from their syntax trees, and not by their compiled code.
    """

    def __init__(
        self,
        rules: Rules,
        dataset: Dataset,
        level: str = s.UNIT,
        traced: bool = False,
        links: Mapping[str, Link] | None = None,
    ) -> None:
        self.rules, self.dataset, self.level, self.traced = rules, dataset, level, traced
        self.links = links or {}
        self.size = dataset.rows[level].size
        self.vocabulary = rules.library.vocabulary
        self.preference = rules.preference
        self._facts: dict[str, Value] = {}
        self._frames: dict[str, Frame] = {}
        self._levels = {level: self}
        self._columns: dict[str, Value] = {}
        self._given: dict[str, Value] = {}
        dataset.track(self)

    def at(self, level: str) -> "Scope":
        if level not in self._levels:
            links = {name: link.at(level) for name, link in self.links.items()}
            self._levels[level] = Scope(self.rules, self.dataset, level, self.traced, links)
            self._levels[level]._levels = self._levels
        return self._levels[level]

    def frame(self, name: str) -> "Frame":
        if name not in self._frames:
            self._frames[name] = Frame(self.rules.library[name], self)
        return self._frames[name]

    def home(self, name: str) -> str:
        """The level whose rows hold a fact. Read for a load case, a fact of a load is the case's own value."""
        level = self.vocabulary.facts[name].level
        return s.CASE if level == s.LOAD and self.level != s.LOAD else level

    def stated(self, name: str) -> Value:
        """A fact with no usual value put in."""
        if name in self.links:
            return self.links[name].value
        return self.dataset.stated(name, self.home(name), self.level)

    def given(self, name: str) -> Value:
        if name in self.links:
            return self.links[name].given()
        if name not in self._given:
            is_open = self.vocabulary.facts[name].level in (s.CASE, s.LOAD) and self.dataset.rows[s.CASE].imagined
            self._given[name] = 1 + 0 * self.stated(name) if is_open else _is_given(self.stated(name))
        return self._given[name]

    def fact(self, name: str) -> Value:
        if name not in self._facts:
            self._facts[name] = self._complete(name, self.stated(name), lambda: self.given(name))
        return self._facts[name]

    def _complete(self, name: str, value: Value, given: Callable[[], Value]) -> Value:
        fact = self.vocabulary.facts[name]
        value = _in_range(value, fact)
        return np.where(given() == 0, fact.usually.value, value)[()] if fact.usually else value

    def stated_attribute(self, place: Value, name: str) -> Value:
        """A compartment is known by its row; the standard compartments come after the last."""
        if name not in self._columns:
            rows = self.dataset.rows[s.COMPARTMENT]
            standard = [facts.get(name, NAN) for facts in self.vocabulary.compartments.values()]
            own = np.broadcast_to(rows.facts.get(name, NAN), rows.size)
            self._columns[name] = np.concatenate([own, standard, [NAN]])
        return self._columns[name].take(np.fmax(place, -1).astype(np.intp))

    def given_attribute(self, place: Value, name: str) -> Value:
        return _is_given(self.stated_attribute(place, name)) + 0 * place

    def attribute(self, place: Value, name: str) -> Value:
        return self._complete(name, self.stated_attribute(place, name), lambda: self.given_attribute(place, name))


class Frame:
    """What compiled code knows as F. `links` are the symbols that are given, and so not worked out."""

    def __init__(self, clause: Clause, scope: Scope, links: Mapping[str, Link | Fixed] | None = None) -> None:
        self.clause, self.scope, self.links = clause, scope, links or {}
        self.truths: dict[int, runtime.Truth] = {}
        self._values: dict[str, Value] = {}
        self._opened: dict[tuple[str, Links], Frame] = {}
        self._levels = {scope.level: self}
        self._varies: dict[str, bool] = {}
        self.totals: dict[Any, Any] = {}  # what parts of the dataset have asked of all its rows
        self.causes: dict[str, Provenance] = {}  # why symbols are blank, kept since such searches nest
        scope.dataset.track(self)

    def __getitem__(self, name: str) -> Value:
        if name not in self._values:
            dataset = self.scope.dataset
            if dataset.shares_members and self.scope.level == s.CASE and not self.varies(name):
                self._values[name] = dataset.spread(self.at(s.MEMBER)[name], s.MEMBER, s.CASE)
            else:
                value = _in_range(self.unbounded(name), symbol := self.clause.symbols[name])
                self._values[name] = uniform(value) if symbol.type.kind in (TRUTH, CHOICE) else value
        return self._values[name]

    def fact(self, name: str) -> Value:
        return self.scope.fact(name)

    def attribute(self, place: Value, name: str) -> Value:
        return self.scope.attribute(place, name)

    def given_attribute(self, place: Value, name: str) -> Value:
        return self.scope.given_attribute(place, name)

    def varies(self, name: str) -> bool:
        """Whether a symbol may differ between the load cases of one member."""
        if name not in self._varies:
            if link := self.links.get(name):
                self._varies[name] = isinstance(link, Fixed) or link.frame.varies(link.name)
            else:
                self._varies[name] = (formula := self.formula(name)) is not None and self._part_varies(formula)
        return self._varies[name]

    def _part_varies(self, node: x.Node) -> bool:
        match node:
            case x.Name(name):
                return self.varies(name)
            case x.FactName(name):
                link = self.scope.links.get(name)
                return link.frame.varies(link.name) if link else self.scope.home(name) == s.CASE
            case x.Reference(clause, bindings, name):
                return self.open(clause, links(bindings)).varies(name)
            case x.Aggregate() | x.Routine():
                return isinstance(node, x.Routine) or node.level == s.LOAD or bool(self.links or self.scope.links)
        return any(map(self._part_varies, x.children(node)))

    def is_known(self, name: str) -> bool:
        """Whether a symbol has been asked for so far."""
        return name in self._values

    def forget(self) -> None:
        """Free the values now. Frames refer to each other, so the collector would come to them late."""
        self._values.clear()
        self.truths.clear()

    def form(self, name: str) -> str | None:
        """The form in which a symbol is worked out; None if it is given or has no formula."""
        forms = () if name in self.links else self.clause.symbols[name].forms
        for form in self.scope.preference:
            if form in forms:
                return form
        return None

    def formula(self, name: str) -> x.Expr | None:
        form = self.form(name)
        return None if form is None else self.clause.symbols[name].forms[form]

    def unbounded(self, name: str) -> Value:
        """A symbol's value, whether or not it lies in its valid range."""
        if (form := self.form(name)) is None:
            link = self.links.get(name)
            if isinstance(link, Fixed):
                return self.scope.dataset.spread(link.values, link.level, self.scope.level)
            return link.value if link else NAN
        if not self.scope.traced:
            try:
                with np.errstate(divide="raise", over="raise", invalid="ignore", under="ignore"):
                    return self.clause.functions[name, form](self)
            except FloatingPointError:
                pass  # The walker stops each infinity where it arises, before max or min can hide it.
        return Walker(self).value(self.clause.symbols[name].forms[form])

    def given(self, name: str, is_fact: bool) -> Value:
        if is_fact:
            return self.scope.given(name)
        if link := self.links.get(name):
            return link.given() if isinstance(link, Link) else _is_given(self.unbounded(name))
        match self.formula(name):
            case x.FactName(fact):
                return self.scope.given(fact)
            case x.Attribute(owner, fact):
                return self.given_attribute(Walker(self).value(owner), fact)
        return np.float64(0) if self.clause.symbols[name].is_assumed else _is_given(self.unbounded(name))

    def open(self, name: str, links: Links) -> "Frame":
        """Another clause on the same rows, with some of its symbols or facts set from this one."""
        if not links:
            return self.scope.frame(name)
        if (name, links) not in self._opened:
            scope = self.scope
            if facts := {there: Link(self, here) for there, here, is_fact in links if is_fact}:
                scope = Scope(scope.rules, scope.dataset, scope.level, scope.traced, {**scope.links, **facts})
            symbols = {there: Link(self, here) for there, here, is_fact in links if not is_fact}
            self._opened[name, links] = Frame(scope.rules.library[name], scope, symbols)
        return self._opened[name, links]

    def at(self, level: str) -> "Frame":
        """The same clause on the rows of another level."""
        if not self.links and self.scope._frames.get(self.clause.name) is self:
            return self.scope.at(level).frame(self.clause.name)
        if level not in self._levels:
            links = {name: link.at(level) for name, link in self.links.items()}
            self._levels[level] = Frame(self.clause, self.scope.at(level), links)
            self._levels[level]._levels = self._levels
        return self._levels[level]

    def setting(self, name: str, value: Value) -> "Frame":
        """The same clause with one more symbol given."""
        return Frame(self.clause, self.scope, {**self.links, name: Fixed(value, self.scope.level)})

    def aggregate(self, function: str, level: str, operand: str, where: str | None = None) -> Value:
        dataset, group = self.scope.dataset, aggregates.group_level(self.scope.level, level)
        total = self.at(level).total(group, Total(function, operand, where))
        return dataset.spread(total, group, self.scope.level)

    def total(self, group: str, total: Total) -> Value:
        """An aggregate of these rows, for each row of `group`."""
        dataset = self.scope.dataset
        if isinstance(dataset, PartialDataset) and dataset.lacks(self.scope.level, group):
            return dataset.total(self, group, total)
        return self.total_here(group, total)

    def total_here(self, group: str, total: Total) -> Value:
        dataset, where = self.scope.dataset, self[total.where] if total.where else 1.0
        owners = dataset.owners(self.scope.level, group)
        return aggregates.combine(total.function, self[total.operand], where, owners, dataset.rows[group].size)

    def search(self, group: str, look: Look, wanted: Mask) -> Provenance:
        dataset = self.scope.dataset
        if isinstance(dataset, PartialDataset) and dataset.lacks(self.scope.level, group):
            return dataset.search(self, group, look, wanted)
        return look(self, group, wanted)

    def routine(self, function: str, operand: str, variable: str, low: Value, high: Value) -> Value:
        return aggregates.ROUTINES[function](lambda value: self.setting(variable, value)[operand], low, high)


class PartialDataset(Dataset, ABC):
    """Some of a project's rows. An aggregate over rows that are not here is worked out where they are."""

    @abstractmethod
    def lacks(self, level: str, group: str) -> bool:
        """Whether a row of `group` may own rows of `level` that are not here."""

    @abstractmethod
    def total(self, inner: Frame, group: str, total: Total) -> Value: ...

    @abstractmethod
    def search(self, inner: Frame, group: str, look: Look, wanted: Mask) -> Provenance: ...
