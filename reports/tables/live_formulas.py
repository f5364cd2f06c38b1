"""One row's derivation as spreadsheet formulas, from the syntax trees that gave the result.

Numbers are live. Choices stay as they are, and so do the branches that follow from them alone. #N/A is "no value".
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...compiler.kinds import NUMBER, PLACE, TRUTH, Type
from ...compiler.model import Fact
from ...compiler.passes.codegen import links
from ...compiler.runtime import TOLERANCE, Value
from ...compiler.units.parsing import Unit
from ...grammar import expressions as x
from ...grammar import statements as s
from ...grammar.printer import format_expression
from ...interpreter.evaluate.aggregates import group_level
from ...interpreter.evaluate.frames import Frame, Link, out_of_range
from ...interpreter.trace.derivation import Deriver, place_name, row_label
from ...interpreter.trace.steps import Step
from ...interpreter.trace.substitution import on_row
from ..text.derivation import label, source

NO_VALUE, TRUE, FALSE = "NA()", "TRUE", "FALSE"
# The cell that tells whether every input is as it was. Other cells are written as their numbers between braces.
UNCHANGED = "{unchanged}"
_MOST_ROWS = 60  # of a sum or an envelope
_FUNCTIONS = {name: f"{name.upper()}(%s)" for name in ("sqrt", "abs", "min", "max", "exp", "ln", "log10", "tanh")}
_FUNCTIONS |= {name: f"{name.upper()}(%s)" for name in ("sin", "cos", "tan", "asin", "acos", "atan")}
_FUNCTIONS |= {"gamma_function": "EXP(GAMMALN(%s))", "normal_cdf": "NORMSDIST(%s)"}
_FUNCTIONS |= {"floor": "INT(ROUND(%s,9))", "ceil": "(-INT(ROUND(-(%s),9)))"}
_TOTALS = {"sum": ("SUM", "0"), "max": ("MAX", "-1E+300"), "min": ("MIN", "1E+300"), "any": ("OR", FALSE)}
_TOTALS |= {"all": ("AND", TRUE), "count": ("SUM", "0")}
_TRUTH, _NUMBER = Type(TRUTH), Type(NUMBER)


class SheetTerm(NamedTuple):
    text: str
    is_live: bool = False


@dataclass
class SheetRow:
    """An input has no `formula`. `value` is in SI, or a word. `valid` must hold of the value, written as {self}.

    `usable` is what a project would have to meet to give such an input.
    """

    name: str
    value: float | str | bool
    unit: Unit | None
    meaning: str
    about: str
    formula: str = ""
    valid: str = ""
    usable: str = TRUE


def comparison(left: str, operator: str, right: str) -> str:
    """With the engine's tolerance."""
    slack = f"{TOLERANCE:.0E}*ABS({right})"
    if operator in ("==", "!="):
        return f"(ABS({left}-{right}){'<=' if operator == '==' else '>'}{slack})"
    return f"({left}{operator}{right}{'+' if operator in ('<=', '>') else '-'}{slack})"


def _number(value: float) -> str:
    return f"({value:.15G})" if value < 0 else f"{value:.15G}"


class LiveFormulas:
    """Adds to `rows` as it is asked for symbols."""

    def __init__(self, deriver: Deriver) -> None:
        self.rows: list[SheetRow] = []
        self._deriver = deriver
        self._terms: dict[Hashable, SheetTerm] = {}
        self._words: dict[float, str] = {}

    def symbol(self, link: Link, row: int) -> SheetTerm:
        if (link, row) not in self._terms:
            self._terms[link, row] = self._symbol(link, row)
        return self._terms[link, row]

    def _symbol(self, link: Link, row: int) -> SheetTerm:
        frame, symbol = link.frame, link.frame.clause.symbols[link.name]
        value, formula, bound = on_row(link.value, row), frame.formula(link.name), frame.links.get(link.name)
        if isinstance(bound, Link):
            term = self.symbol(bound, row)
        elif formula is None or np.ndim(value):
            return self._fixed(frame, value, symbol.type)
        else:
            term = self._term(frame, row, formula)
        if not term.is_live and (symbol.type.kind != NUMBER or np.isnan(value)):
            return self._fixed(frame, value, symbol.type)
        is_handed_on = term.text[:1] == "{" and term.text[1:-1].isdigit()
        if (is_handed_on or (symbol.is_hidden and not term.is_live)) and not symbol.valid:
            return term
        about = f"{frame.clause.name}: {format_expression(formula)}" if formula else f"set for {frame.clause.name}"
        if UNCHANGED in term.text:
            about = f"No formula can give this, so it has a value only while no input is changed. {about}"
        name = f"{'(step)' if symbol.is_hidden else link.name} {row_label(frame.scope, row)}".strip()
        shown = self._shown(frame, value, symbol.type)
        return self._add(SheetRow(name, *shown, symbol.meaning, about, term.text, _valid(symbol.valid)))

    def _add(self, row: SheetRow) -> SheetTerm:
        self.rows.append(row)
        return SheetTerm(f"{{{len(self.rows) - 1}}}", True)

    def _shown(self, frame: Frame, value: Value, kind: Type) -> tuple[float | str | bool, Unit | None]:
        if np.isnan(value):
            return "#N/A", self._deriver.unit(frame, kind) if kind.kind == NUMBER else None
        if kind.kind == NUMBER:
            return float(value), self._deriver.unit(frame, kind)
        if kind.kind == TRUTH:
            return bool(value), None
        word = place_name(frame.scope, value) if kind.kind == PLACE else self._words.setdefault(value, kind.word(value))
        return word, None

    def _fixed(self, frame: Frame, value: Value, kind: Type) -> SheetTerm:
        if np.ndim(value) or np.isnan(value):
            return SheetTerm(NO_VALUE)
        shown = float(value) if kind.kind == NUMBER else self._shown(frame, value, kind)[0]
        if isinstance(shown, str):
            return SheetTerm(_quoted(shown))
        return SheetTerm((TRUE if shown else FALSE) if isinstance(shown, bool) else _number(shown))

    def _input(self, frame: Frame, name: str, value: Value, step: Step) -> SheetTerm:
        fact = frame.scope.vocabulary.facts[name]
        if np.isnan(value) or fact.type.kind != NUMBER:
            return self._fixed(frame, value, fact.type)
        if (key := (name, step.of, step.where)) not in self._terms:
            shown = self._shown(frame, value, fact.type)
            self._terms[key] = self._add(
                SheetRow(label(step), *shown, fact.meaning, source(step), "", _valid(fact.valid), _usable(fact, value))
            )
        return self._terms[key]

    def _term(self, frame: Frame, row: int, node: x.Expr) -> SheetTerm:
        def value(part: x.Expr = node) -> Value:
            return on_row(self._deriver.walker(frame).value(part), row)

        def joined(form: str, *parts: x.Expr, kind: Type = _NUMBER) -> SheetTerm:
            terms = [self._term(frame, row, part) for part in parts]
            if kind is _TRUTH and not any(term.is_live for term in terms):
                return self._fixed(frame, value(), kind)
            return SheetTerm(form.format(*(term.text for term in terms)), any(term.is_live for term in terms))

        if np.ndim(value()) or any(np.ndim(value(one)) for one in getattr(node, "arguments", ())):
            return self._frozen(frame, value())
        match node:
            case x.Quantity():
                return SheetTerm(_number(node.value))
            case x.Word(text, code):
                return SheetTerm(
                    (FALSE, TRUE)[int(code)] if code in (0, 1) else _quoted(self._words.setdefault(code, text))
                )
            case x.Name(name):
                return self.symbol(Link(frame, name), row)
            case x.Reference(clause, bindings, name):
                return self.symbol(Link(frame.open(clause, links(bindings)), name), row)
            case x.FactName(name) if (bound := frame.scope.links.get(name)) and not np.isnan(on_row(bound.value, row)):
                return self.symbol(bound, row)
            case x.FactName(name):
                return self._input(frame, name, value(), self._deriver.fact(frame, name, row))
            case x.Attribute(owner, name):
                found = self._input(frame, name, value(), self._deriver.attribute(frame, value(owner), name))
                return self._while_same(frame, row, owner, found)
            case x.Call("given", [subject]):
                if isinstance(subject, x.Name) and (inner := self._term(frame, row, subject)).is_live:
                    is_input = frame.clause.symbols[subject.name].is_input or subject.name in frame.links
                    return (
                        self._fixed(frame, value(), _TRUTH)
                        if is_input
                        else SheetTerm(f"NOT(ISERROR({inner.text}))", True)
                    )
                found = self._fixed(frame, value(), _TRUTH)
                return self._while_same(frame, row, subject.owner, found) if isinstance(subject, x.Attribute) else found
            case x.Call("atan2", [rise, run]):
                return joined("ATAN2({1},{0})", rise, run)
            case x.Call(function, arguments) if function in _FUNCTIONS:
                return joined(_FUNCTIONS[function] % ",".join(["{}"] * len(arguments)), *arguments)
            case x.Minus(operand):
                return joined("(-{})", operand)
            case x.Binary(operator, left, right):
                return joined(f"({{}}{operator}{{}})", left, right)
            case x.InUnit(operand, _, factor):
                return joined(f"({{}}/{_number(factor)})", operand)
            case x.Empirical(operand, _, _, factor):
                return joined(f"({{}}*{_number(factor)})", operand)
            case x.Refusal():
                return SheetTerm(NO_VALUE)
            case x.Compare(["is"], operands):
                return joined("EXACT({},{})", *operands, kind=_TRUTH)
            case x.Compare([operator], operands):
                return joined(comparison("{0}", operator, "{1}"), *operands, kind=_TRUTH)
            case x.Is(operand, words, negated):
                among = f"OR({','.join(f'{{0}}={{{at}}}' for at in range(1, len(words) + 1))})"
                return joined(f"NOT({among})" if negated else among, operand, *words, kind=_TRUTH)
            case x.Not(operand):
                return joined("NOT({})", operand, kind=_TRUTH)
            case x.Logic(operator, operands):
                return _logic(operator == "and", (self._term(frame, row, one) for one in operands))
            case x.Cases():
                return self._cases(frame, row, node.arms)
            case x.Aggregate():
                return self._aggregate(frame, row, node) or self._frozen(frame, value())
        return self._frozen(frame, value())

    def _frozen(self, frame: Frame, value: Value) -> SheetTerm:
        return SheetTerm(f"IF({UNCHANGED},{self._fixed(frame, value, _NUMBER).text},{NO_VALUE})", True)

    def _while_same(self, frame: Frame, row: int, owner: x.Expr, term: SheetTerm) -> SheetTerm:
        """A compartment that is chosen by a comparison may become another, whose facts are not on the sheet."""
        if not (place := self._term(frame, row, owner)).is_live:
            return term
        now = self._fixed(frame, on_row(self._deriver.walker(frame).value(owner), row), Type(PLACE))
        return SheetTerm(f"IF(EXACT({place.text},{now.text}),{term.text},{NO_VALUE})", True)

    def _cases(self, frame: Frame, row: int, arms: tuple[x.Arm, ...]) -> SheetTerm:
        if not arms:
            return SheetTerm(NO_VALUE)
        test = self._term(frame, row, arms[0].condition) if arms[0].condition else SheetTerm(TRUE)
        if test.is_live:
            taken, rest = self._term(frame, row, arms[0].value), self._cases(frame, row, arms[1:])
            return SheetTerm(f"IF({test.text},{taken.text},{rest.text})", True)
        if test.text == TRUE:
            return self._term(frame, row, arms[0].value)
        return self._cases(frame, row, tuple(arm for arm in arms[1:] if test.text == FALSE or not arm.otherwise))

    def _aggregate(self, frame: Frame, row: int, node: x.Aggregate) -> SheetTerm | None:
        dataset, level, inner = frame.scope.dataset, frame.scope.level, frame.at(node.level)
        group, (function, neutral) = group_level(level, node.level), _TOTALS[node.function]
        rows = np.flatnonzero(dataset.owners(node.level, group) == dataset.owners(level, group)[row])
        if len(rows) > _MOST_ROWS:
            return None
        terms, is_live = [], False
        for one in rows.tolist():
            where = self.symbol(Link(inner, node.symbols[1]), one) if node.where else SheetTerm(TRUE)
            if where.text != FALSE:
                term = self.symbol(Link(inner, node.symbols[0]), one)
                text = f"IF({term.text},1,0)" if node.function == "count" else term.text
                terms.append(text if where.text == TRUE else f"IF({where.text},{text},{neutral})")
                is_live |= where.is_live or term.is_live
        if not is_live:
            kind = _TRUTH if neutral in (TRUE, FALSE) else _NUMBER
            return self._fixed(frame, on_row(self._deriver.walker(frame).value(node), row), kind)
        return SheetTerm(terms[0] if len(terms) == 1 else f"{function}({','.join(terms)})", True)


def _logic(is_and: bool, operands: Iterable[SheetTerm]) -> SheetTerm:
    """As nested IFs, since AND and OR give an error if any operand is one."""
    settles, leaves = (FALSE, TRUE) if is_and else (TRUE, FALSE)
    live, text = [], leaves
    for term in operands:
        if term.text == settles:
            return term
        live += [term.text] * term.is_live
        text = NO_VALUE if term.text == NO_VALUE else text
    for test in reversed(live):
        text = test if text == leaves else f"IF({test},{text},FALSE)" if is_and else f"IF({test},TRUE,{text})"
    return SheetTerm(text, bool(live))


def _quoted(word: str) -> str:
    return '"' + word[:200].replace('"', '""').replace("{", "(") + '"'


def _usable(fact: Fact, value: Value) -> str:
    """A value that the project works out may lie outside the ranges, and then they are not asked for."""
    valid, plausible = (
        TRUE if out_of_range(value, bounds) else _valid(bounds) or TRUE for bounds in (fact.valid, fact.plausible)
    )
    if value == 0:
        plausible = _valid(fact.plausible) or TRUE
    return f"AND({valid},OR({{self}}=0,{plausible}))"


def _valid(bounds: tuple[s.Bound, ...]) -> str:
    tests = [comparison("{self}", bound.operator, _number(bound.limit.value)) for bound in bounds]
    return f"AND({','.join(tests)})" if tests else ""
