"""Derives one row's values, step by step, from the same frames that gave the result."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...compiler.kinds import CHOICE, NUMBER, PLACE, TEXT, TRUTH, Type
from ...compiler.model import APPLIES, lineage
from ...compiler.runtime import Value
from ...compiler.units import dimensions as d
from ...compiler.units.parsing import Unit
from ...compiler.units.systems import in_system
from ...grammar import expressions as x
from ...grammar import statements as s
from ...grammar.printer import format_expression
from ..evaluate.dataset import Dataset, WorkedCell
from ..evaluate.frame_copies import FrameCopies
from ..evaluate.frames import PRINTED, Frame, Link, Scope
from ..evaluate.values import format_value, shown_unit
from ..evaluate.walker import Walker
from .steps import ASSUMPTION, INPUT, LACKING, Reason, Step
from .substitution import Substitution, is_blank, negation, on_row
from .wording import word_remark


class Deriver:
    """Keep one for many rows of the same frames: each part of a formula is worked out once, for all rows."""

    def __init__(self, system: str = "SI", solved: dict[str, d.Dimension] | None = None) -> None:
        self.system, self.solved = system, solved or {}
        self._walkers: dict[Frame, Walker[Frame]] = {}
        self._names: dict[str, x.Name] = {}  # kept, since walkers know nodes by their identity
        self._units: dict[tuple[Frame, int], tuple[Unit, Type]] = {}  # the type is kept, for its identity
        self._copied: dict[Dataset, FrameCopies] = {}
        self._made: dict[tuple[Any, ...], Step] = {}
        self.clauses: dict[str, None] = {}

    def start(self) -> None:
        """Begin a derivation that stands alone."""
        self._made, self.clauses = {}, {}

    def walker(self, frame: Frame) -> Walker[Frame]:
        if frame not in self._walkers:
            self._walkers[frame] = Walker(frame)
        return self._walkers[frame]

    def copied(self, scope: Scope) -> FrameCopies:
        if scope.dataset not in self._copied:
            self._copied[scope.dataset] = FrameCopies(Scope(scope.rules._replace(as_printed=True), scope.dataset))
        return self._copied[scope.dataset]

    def reason(self, gate: Link, row: int, path: list[str] | None = None) -> Reason:
        frame, steps = gate.frame, list[Step]()
        name, path = frame.clause.name, path or []
        formula = frame.formula(gate.name) if frame.clause.symbols[gate.name].is_hidden else None
        condition = Substitution(self, frame, row, steps).deciding(
            formula or self._names.setdefault(gate.name, x.Name(gate.name))
        )
        value = on_row(gate.value, row)
        onward = path[path.index(name) + 1 :][:1] if name in path and gate.name != APPLIES else []
        return Reason(
            name,
            format_expression(tree := negation(condition) if value == 0 else condition),
            None if np.isnan(value) else bool(value),
            "".join(onward),
            steps,
            tree,
        )

    def unit(self, frame: Frame, kind: Type) -> Unit:
        if (key := (frame, id(kind))) not in self._units:
            solved = self._solved(frame) if d.variables(kind.dimension or ()) else {}
            self._units[key] = in_system(shown_unit(kind, solved), self.system), kind
        return self._units[key][0]

    def _solved(self, frame: Frame) -> dict[str, d.Dimension]:
        solved: dict[str, d.Dimension] = {}
        for name, link in frame.links.items():
            if isinstance(link, Link) and (given := link.frame.clause.symbols[link.name].type).dimension is not None:
                dimension = self.unit(link.frame, given).dimension
                d.unify(frame.clause.symbols[name].type.dimension or (), dimension, solved)
        return self.solved | solved

    def step(self, frame: Frame, name: str, kind: Type, value: Value, meaning: str) -> Step:
        if is_blank(value):
            return Step(name, "no value", meaning=meaning)
        if kind.kind in (CHOICE, TRUTH, PLACE):
            word = place_name(frame.scope, value) if kind.kind == PLACE else kind.word(value)
            return Step(name, word, word, meaning=meaning)
        unit = self.unit(frame, kind)
        if isinstance(value, float):
            return Step(name, *shown(value, unit), unit.text, meaning)
        number = [float(f"{part:.12g}") for part in np.ravel(unit.from_si(value))]
        return Step(name, format_value(value, kind, unit), number if np.ndim(value) else number[0], unit.text, meaning)

    def _once(self, key: tuple[Any, ...]) -> Step | None:
        if key not in self._made:
            return None
        again = Step(**vars(self._made[key]))  # several times faster than replace
        again.steps, again.is_repeat, again.first = [], True, self._made[key]
        return again

    def symbol(self, link: Link, row: int, name: str = "") -> Step:
        """`name` stands for a symbol that has none."""
        frame, symbol = link.frame, link.frame.clause.symbols[link.name]
        formula = frame.formula(link.name)
        if symbol.is_hidden and isinstance(formula, x.FactName):
            return self.fact(frame, formula.name, row)
        if symbol.is_hidden and isinstance(formula, x.Cases):
            taken = Substitution(self, frame, row, []).arm(formula)
            if taken and isinstance(taken.value, x.Name):  # a modifier's choice between two of its symbols
                source = frame.links.get(taken.value.name)
                return self.symbol(source if isinstance(source, Link) else Link(frame, taken.value.name), row, name)
        if again := self._once((link, row)):
            return again
        label = name if symbol.is_hidden else link.name
        step = self._made[link, row] = self.step(frame, label, symbol.type, on_row(link.value, row), symbol.meaning)
        step.of = row_label(frame.scope, row)
        if isinstance(source := frame.links.get(link.name), Link):
            self._set_by(step, source, row)
        elif formula is None or symbol.is_assumed:
            step.kind, step.clause = (
                ASSUMPTION if formula else LACKING if step.value is None else INPUT,
                frame.clause.name,
            )
            step.where = "given" if step.kind == INPUT else ""
        else:
            self._work_out(step, frame, formula, row)
        if frame.clause.file_kind == "clause":
            self.clauses[frame.clause.name] = None
        if formula or symbol.is_input:
            self._remark(step, link, row)
        return step

    def _set_by(self, step: Step, source: Link, row: int) -> None:
        hidden = source.frame.clause.symbols[source.name].is_hidden
        self._work_out(step, source.frame, (hidden and source.frame.formula(source.name)) or x.Name(source.name), row)

    def _work_out(self, step: Step, frame: Frame, formula: x.Expr, row: int) -> None:
        work = Substitution(self, frame, row, step.steps)
        step.clause = frame.clause.name
        while isinstance(formula, x.Cases) and (arm := work.arm(formula)):
            step.branch = work.branch(formula, arm) or step.branch
            formula = arm.value
        step.formula, filled = formula, work.fill(formula)
        step.governs = work.governs
        is_one_value = isinstance(filled, x.Quantity | x.Word)
        step.filled = None if is_one_value or isinstance(step.value, str) or step.value is None else filled

    def _remark(self, step: Step, link: Link, row: int) -> None:
        frame, rules = link.frame, link.frame.scope.rules
        for remark in frame.clause.remarks:
            if link.name in remark.symbols and (not remark.when or on_row(frame[remark.when], row) != 0):
                because = f". {remark.because[:1].upper()}{remark.because[1:]}" if remark.because else ""
                step.remarks.append(word_remark(frame.clause, remark, rules.as_printed) + because)
        symbol = frame.clause.symbols[link.name]
        if not rules.as_printed and frame.formula(link.name) and any(form.startswith(PRINTED) for form in symbol.forms):
            value = on_row(self.copied(frame.scope).link(link).value, row)
            step.as_printed = self.step(frame, link.name, symbol.type, value, "").text

    def fact(self, frame: Frame, name: str, row: int) -> Step:
        scope, fact = frame.scope, frame.scope.vocabulary.facts[name]
        value = on_row(scope.fact(name), row)
        if link := scope.links.get(name):
            if not (step := self._once((link, name, row))):
                step = self._made[link, name, row] = self.step(frame, name, fact.type, value, fact.meaning)
                self._set_by(step, link, row)
            return step
        home = scope.home(name)
        is_below = home not in lineage(scope.level)
        index = -1 if is_below else int(scope.dataset.owners(scope.level, home)[row])
        return self._input(frame, name, value, on_row(scope.stated(name), row), home, index)

    def attribute(self, frame: Frame, place: Value, name: str) -> Step:
        scope = frame.scope
        value, stated = scope.attribute(place, name), scope.stated_attribute(place, name)
        return self._input(frame, name, value, stated, s.COMPARTMENT, -1 if np.isnan(place) else int(place))

    def _input(self, frame: Frame, name: str, value: Value, stated: Value, level: str, index: int) -> Step:
        if again := self._once((name, level, index, frame.scope.dataset)):
            return again
        scope, fact = frame.scope, frame.scope.vocabulary.facts[name]
        rows = scope.dataset.rows[level]
        step = self.step(frame, name, fact.type, value, fact.meaning)
        step.kind = INPUT if not np.isnan(stated) else LACKING if step.value is None else ASSUMPTION
        if index >= 0:
            step.of = place_name(scope, index) if level == s.COMPARTMENT else row_label(scope.at(level), index)
        if step.kind == INPUT:
            cell = rows.cell(name, index) if index < rows.size else None
            step.where, step.typed = cell or ("given" if index < rows.size else "a standard compartment", "")
            if isinstance(cell, WorkedCell):
                step.steps.append(working := self.symbol(cell.link, 0))
                for part in working.in_order():
                    part.of = f"{step.of} {part.of}".strip()
        self._made[name, level, index, scope.dataset] = step
        return step


@lru_cache(maxsize=8192)
def shown(value: float, unit: Unit) -> tuple[str, float]:
    return format_value(value, Type(NUMBER), unit), float(f"{unit.from_si(value):.12g}")


def place_name(scope: Scope, place: Value) -> str:
    rows = scope.dataset.rows[s.COMPARTMENT]
    if place >= rows.size:
        return list(scope.vocabulary.compartments)[int(place) - rows.size]
    return "" if rows.ids is None else str(rows.ids[int(place)])


def row_label(scope: Scope, row: int) -> str:
    """What tells a load from the others of its case. Other rows are labelled by the sums that run over them."""
    if scope.level != s.LOAD:
        return ""
    rows, words = scope.dataset.rows[s.LOAD], []
    for name, values in rows.facts.items():
        fact = scope.vocabulary.facts[name]
        if fact.is_key and not np.isnan(value := on_row(values, row)):
            cell = rows.cell(name, row) if fact.type.kind == TEXT else None
            words.append(cell.typed if cell else format_value(value, fact.type))
    return " ".join(words)
