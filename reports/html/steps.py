"""The pieces of a derivation as they are typeset in a page."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import fields
from functools import cache, lru_cache
from itertools import groupby
from operator import attrgetter
from typing import Any

from markupsafe import Markup

from ...grammar import expressions as x
from ...interpreter.trace.steps import FORMULA, Derivation, Step
from ..shared_derivations import value_text
from ..text.derivation import outcome, ratio, reason_words, says_nothing, source
from .mathml import mathml

# A step's value is set from its text.
_SHOWN = attrgetter(
    *(one.name for one in fields(Step) if one.name not in ("value", "governs", "remarks", "steps", "first"))
)


@lru_cache(maxsize=4096)
def _maths(node: x.Expr, rulebook: str = "") -> Markup:
    return Markup(mathml(node, rulebook))


class Typesetter:
    """Sets derivations with the macros of parts.html. Members share most of their steps, and each is set once."""

    def __init__(self, macros: Any) -> None:
        self.macros, self.link = macros, cache(macros.clause_link)
        self._set: dict[tuple[Hashable, ...], Markup] = {}

    def derivation(self, one: Derivation) -> Markup:
        steps = one.in_order()
        inputs = self._steps((step for step in steps if step.kind != FORMULA), one)
        worked = (step for step in steps if step.kind == FORMULA and not says_nothing(step))
        return self.macros.derivation(one.result, one, inputs, self.runs(worked, one), self.link)

    def runs(self, steps: Iterable[Step], one: Derivation) -> list[tuple[str, Markup]]:
        """Those that follow each other in one clause go together."""
        return [(clause, self._steps(run, one)) for clause, run in groupby(steps, lambda step: step.clause)]

    def _steps(self, steps: Iterable[Step], one: Derivation) -> Markup:
        parts, sides = [], [id(_shown(side)) for side in one.sides]
        for step in steps:
            setting = one.result["rulebook"], id(step) in sides
            key = setting, _SHOWN(step), tuple(step.governs), tuple(step.remarks)
            parts.append(self._set.get(key) or self._set.setdefault(key, self.macros.step(step, *setting)))
        return Markup("".join(parts))


def _shown(step: Step) -> Step:
    """The step that stands for one that only hands a value on."""
    return _shown(step.steps[-1]) if says_nothing(step) and step.steps else step


def symbol_of(step: Step) -> Markup:
    return _maths(x.Name(step.name))


def symbol(step: Step) -> Markup:
    name = symbol_of(step)
    return name + Markup(' <span class="of">{}</span>').format(step.of) if step.of else name


def working(step: Step, rulebook: str) -> tuple[Markup | None, Markup | None]:
    """The formula as written and with values put in, each only if it says more than the value does."""
    written, filled = step.formula, step.filled
    if (
        written is None
        or isinstance(written, x.Word)
        or (isinstance(written, x.Quantity) and written.unit == step.unit)
    ):
        return None, None
    if isinstance(written, x.Name | x.FactName) and written.name == step.name:
        return None, None
    return _maths(written, rulebook), None if filled is None or filled == written else _maths(filled, rulebook)


def reasons(step: Step) -> list[str]:
    """The branch, and the part of each max and min, that was taken."""
    return [text for text in (step.branch, *step.governs) if text]


def requirement(derivation: Derivation) -> Markup | str:
    parts = re.split(r" ([<>=!]=?) ", derivation.requirement)
    return _maths(x.Compare(tuple(parts[1::2]), tuple(map(x.Name, parts[::2]))))


FILTERS = {"value": value_text} | {
    function.__name__: function
    for function in (symbol, working, reasons, requirement, ratio, outcome, reason_words, source)
}
