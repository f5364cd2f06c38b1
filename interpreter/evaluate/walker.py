"""The tracing evaluator: works a formula out from its syntax tree, and keeps the value of every part."""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Generic, Protocol, TypeVar

import numpy as np

from ...compiler import runtime
from ...compiler.passes.codegen import links
from ...compiler.runtime import NAN, Mask, Truth, Value
from ...grammar import expressions as x
from .masks import and_, or_, some

_ARITHMETIC: dict[str, Callable[[Value, Value], Value]] = {
    "+": runtime.add,
    "-": runtime.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": runtime.power,
}


class Environment(Protocol):
    """What a formula may ask for. A frame is one."""

    truths: dict[int, Truth]

    def fact(self, name: str) -> Value: ...
    def attribute(self, place: Value, name: str) -> Value: ...
    def given_attribute(self, place: Value, name: str) -> Value: ...
    def __getitem__(self, name: str) -> Value: ...
    def given(self, name: str, is_fact: bool) -> Value: ...
    def open(self, name: str, links: tuple[tuple[str, str, bool], ...]) -> "Environment": ...
    def aggregate(self, function: str, level: str, operand: str, where: str | None = None) -> Value: ...
    def routine(self, function: str, operand: str, variable: str, low: Value, high: Value) -> Value: ...


_Frame = TypeVar("_Frame", bound=Environment)


class Walker(Generic[_Frame]):
    """Ask only for nodes of the frame's own clause: values are kept by each node's identity."""

    def __init__(self, frame: _Frame) -> None:
        self.frame = frame
        self._values: dict[int, Value] = {}

    def value(self, node: x.Expr) -> Value:
        if isinstance(node, x.Name):
            return self._value(node)  # the frame keeps it
        if id(node) not in self._values:
            with np.errstate(all="ignore"):
                self._values[id(node)] = self._value(node)
        return self._values[id(node)]

    def _value(self, node: x.Expr) -> Value:
        frame = self.frame
        match node:
            case x.Name():
                return frame[node.name]
            case x.Quantity(value=value) | x.Word(value=value):
                return np.float64(value)
            case x.Binary(operator, left, right):
                return runtime.finite(_ARITHMETIC[operator](self.value(left), self.value(right)))
            case x.FactName(name):
                return frame.fact(name)
            case x.Attribute(owner, name):
                return frame.attribute(self.value(owner), name)
            case x.Reference(clause, bindings, name):
                return frame.open(clause, links(bindings))[name]
            case x.Minus(operand):
                return -self.value(operand)
            case x.Call("given", [x.Attribute(owner, name)]):
                return frame.given_attribute(self.value(owner), name)
            case x.Call("given", [x.Name(name) | x.FactName(name) as subject]):
                return frame.given(name, isinstance(subject, x.FactName))
            case x.Call(function, arguments):
                return runtime.finite(runtime.FUNCTIONS[function](*map(self.value, arguments)))
            case x.InUnit(operand, _, factor):
                return runtime.finite(self.value(operand) / factor)
            case x.Empirical(operand, _, _, factor):
                return runtime.finite(self.value(operand) * factor)
            case x.Refusal():
                return NAN
            case x.Cases():
                result: Value = NAN
                for arm, taken in self.arms(node):
                    result = runtime.where(taken, self.value(arm.value), result) if some(taken) else result
                return result
            case x.Aggregate(function, _, level, _, symbols):
                return frame.aggregate(function, level, *symbols)
            case x.Routine(function, _, variable, low, high, symbol):
                return frame.routine(function, symbol, variable.name, self.value(low), self.value(high))
        return runtime.number(self.truth(node))

    def arms(self, cases: x.Cases) -> Iterator[tuple[x.Arm, Mask]]:
        """Each branch, with the rows that take it."""
        rest: Mask = np.True_
        for arm in cases.arms:
            yes, no = self.truth(arm.condition) if arm.condition else (np.True_, np.False_)
            yield arm, and_(rest, yes) if arm.otherwise else yes
            rest = and_(rest, no)

    def deciding(self, logic: x.Logic) -> Iterator[tuple[x.Expr, Mask]]:
        """Each operand, with the rows that it decides: it is the first to settle them, or leaves them unknown."""
        settles = 1 if logic.operator == "and" else 0
        whole, rest = self.truth(logic), np.True_
        for operand in logic.operands:
            own = self.truth(operand)
            leaves_unknown = ~or_(whole[settles], own[1 - settles])
            yield operand, or_(or_(whole[1 - settles], and_(rest, own[settles])), leaves_unknown)
            rest = and_(rest, ~own[settles])

    def truth(self, node: x.Expr) -> Truth:
        truths = self.frame.truths
        if id(node) not in truths:
            with np.errstate(all="ignore"):
                truths[id(node)] = self._truth(node)
        return truths[id(node)]

    def _truth(self, node: x.Expr) -> Truth:
        match node:
            case x.Compare(["is"], [left, right]):
                return runtime.same(self.value(left), self.value(right))
            case x.Compare([operator], [left, right]):
                return runtime.compare(self.value(left), operator, self.value(right))
            case x.Is(operand, words, negated):
                yes, no = runtime.among(self.value(operand), *(word.value for word in words))
                return (no, yes) if negated else (yes, no)
            case x.Not(operand):
                return self.truth(operand)[::-1]
            case x.Logic(operator, operands):
                yeses, noes = zip(*map(self.truth, operands), strict=True)
                if operator == "and":
                    return reduce(and_, yeses), reduce(or_, noes)
                return reduce(or_, yeses), reduce(and_, noes)
        return runtime.truth(self.value(node))


def lacks(value: Value) -> Mask:
    """The rows that have no value. A vector has none if any component has none."""
    if isinstance(value, float):
        return np.True_ if value != value else np.False_
    return np.isnan(value).any(axis=0) if np.ndim(value) == 2 else np.isnan(value)
