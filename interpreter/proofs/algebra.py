"""Proofs that need sympy. Its expressions are built from terms: no text reaches its parser."""

import operator
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from math import comb, pi, prod
from typing import Any

import sympy

from ...compiler.symbolic import exact
from .intervals import ANY, INF, Interval
from .reasoning import LimitError, State
from .terms import Term

MAX_SIZE, MAX_PRODUCTS, MAX_SECONDS = 300, 400, 10.0
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"sqrt": sympy.sqrt, "exp": sympy.exp, "ln": sympy.log, "log10": lambda a: sympy.log(a) / sympy.log(10)},
    **{"sin": sympy.sin, "cos": sympy.cos, "tanh": sympy.tanh},
    "normal_cdf": lambda a: (1 + sympy.erf(a / sympy.sqrt(2))) / 2,
}


class _TimeUp(BaseException):
    """Not an Exception, since sympy catches those."""


@contextmanager
def limited() -> Iterator[None]:
    """The size limits decide what is tried. This guard counts only the processor's time, and ends in no proof."""
    calls, deadline, before = count(), time.thread_time() + MAX_SECONDS, sys.gettrace()

    def watch(*_: object) -> None:
        if next(calls) % 1000 == 0 and time.thread_time() > deadline:
            raise _TimeUp

    sys.settrace(watch)
    try:
        yield
    except (_TimeUp, ArithmeticError, TypeError, ValueError, NotImplementedError, sympy.BasePolynomialError):
        raise LimitError from None
    finally:
        sys.settrace(before)


class Algebra:
    """Whatever is not plain arithmetic stands as an unknown. `style` says how an unknown carries its range.

    By "sign" it has only that. By "shift" it is its lower end plus a positive number. By "stretch" it also nears
    its upper end without reaching it, which is enough for a claim that is not strict.
    """

    def __init__(self, state: State, style: str = "sign") -> None:
        self.state, self.style = state, style
        self.unknowns: dict[Term, Any] = {}
        self._size = 0

    def expression(self, term: Term) -> Any:
        self._size += 1
        if self._size > MAX_SIZE:
            raise LimitError
        if term.op == "number":
            return sympy.pi if term.data == pi else exact(term.data)
        if term.op == "bounded" and (self.style == "sign" or not term.variables):
            return self.expression(term.args[0])
        if term.op in _OPERATIONS and (term.variables or term.op != "exp"):
            return _OPERATIONS[term.op](*map(self.expression, term.args))
        if term.op == "^":
            base, exponent = map(self.expression, term.args)
            if exponent.is_Rational and max(abs(exponent.p), exponent.q) <= 12 and not base.has(*_huge(base)):
                return base**exponent
        if term not in self.unknowns:
            self.unknowns[term] = self._unknown(f"v{len(self.unknowns)}", self.state.range(term) or ANY)
        return self.unknowns[term]

    def _unknown(self, name: str, span: Interval) -> Any:
        if span.low == span.high:
            return exact(span.low)
        if (span.low == -INF and span.high == INF) or (self.style == "sign" and span.low < 0 < span.high):
            return sympy.Symbol(name, real=True)
        is_upward = span.low >= 0 if self.style == "sign" else span.low > -INF
        end, is_open = (0.0, bool(span.sign)) if self.style == "sign" else span.ends[not is_upward]
        step = sympy.Symbol(name, positive=True) if is_open else sympy.Symbol(name, nonnegative=True)
        if self.style == "stretch" and span.high - span.low < INF:
            return (exact(span.low) + exact(span.high) * step) / (1 + step)
        return exact(end) + (step if is_upward else -step)


def _huge(expression: Any) -> list[Any]:
    """Powers of powers would outgrow any time limit within one step."""
    numbers = expression.atoms(sympy.Rational)
    exponents = [power.exp for power in expression.atoms(sympy.Pow) if power.exp.is_Rational and abs(power.exp) > 12]
    return [number for number in numbers if max(abs(number.p), number.q) > 10**60] + exponents


def _products(expression: Any) -> int:
    """How many terms multiplying out would give, at most."""
    parts = [_products(arg) for arg in expression.args]
    if expression.is_Pow and expression.exp.is_Rational:
        found = comb(parts[0] + (n := max(1, int(abs(expression.exp)))) - 1, n)
    else:
        found = sum(parts) if expression.is_Add else prod(parts)
    if found > MAX_PRODUCTS:
        raise LimitError
    return found


def _expanded(expression: Any) -> Any:
    _products(expression)
    return sympy.expand(expression)


def _is_square_sum(polynomial: Any) -> bool:
    """Whether it is a quadratic that is never negative, such as x^2 - x y + y^2."""
    unknowns = sorted(polynomial.free_symbols, key=str)
    if not unknowns or len(unknowns) > 8 or not polynomial.is_polynomial(*unknowns):
        return False
    poly = sympy.Poly(polynomial, *unknowns)
    if poly.total_degree() != 2:
        return False
    whole = poly.homogenize(sympy.Dummy())
    return bool(sympy.hessian(whole.as_expr(), whole.gens).is_positive_semidefinite)


def _sign(expression: Any, is_strict: bool) -> int:
    """1 if it is never negative, -1 if it is never positive, 0 if that is not known."""
    for attempt in range(2):
        if expression.is_positive if is_strict else expression.is_nonnegative:
            return 1
        if expression.is_negative if is_strict else expression.is_nonpositive:
            return -1
        if expression.is_Mul and (sign := prod(_sign(factor, is_strict) for factor in expression.args)):
            return sign
        expression = expression if attempt else _expanded(expression)
    return int(not is_strict and _is_square_sum(expression))


def _fraction_sign(expression: Any, is_strict: bool) -> int:
    above, below = sympy.together(expression).as_numer_denom()
    return (sign := _sign(above, is_strict)) and sign * _sign(below, False)


def _is_zero(expression: Any) -> bool:
    return expression == 0 or _expanded(sympy.together(expression).as_numer_denom()[0]) == 0


def are_equal(state: State, left: Term, right: Term) -> bool:
    algebra = Algebra(state)
    a, b = algebra.expression(left), algebra.expression(right)
    if _is_zero(a - b):
        return True
    ranges = state.range(left) or ANY, state.range(right) or ANY
    return min(ranges).low >= 0 and _is_zero(a**2 - b**2)


def is_positive(state: State, term: Term, is_strict: bool) -> bool:
    """By itself, or as a positive multiple of something that is assumed to be."""
    for style in ("sign", "shift", "stretch")[: 3 - is_strict]:
        if _fraction_sign(Algebra(state, style).expression(term), is_strict) > 0:
            return True
    for other, span in state.ranges.items():
        if (
            other.op == "-"
            and other.variables & term.variables
            and (span.sign > 0 or (span.low >= 0 and not is_strict))
        ):
            algebra = Algebra(state)
            above, below = sympy.together(algebra.expression(term) / algebra.expression(other)).as_numer_denom()
            ratio = sympy.cancel(_expanded(above) / _expanded(below))
            if _fraction_sign(ratio, is_strict) > 0 and (span.sign or sympy.denom(ratio).is_zero is False):
                return True
    return False


def slope_sign(state: State, term: Term, variable: Term) -> int:
    """The sign of the derivative. Each unknown rises with the symbol that stands for it, unless it has no lower end."""
    for style in ("sign", "shift", "stretch"):
        algebra = Algebra(state, style)
        expression, along = algebra.expression(term), algebra.expression(variable)
        if not along.free_symbols or any(variable in one.variables for one in algebra.unknowns if one is not variable):
            return 0
        [symbol] = along.free_symbols
        if sign := _fraction_sign(expression.diff(symbol), False):
            return sign * _fraction_sign(along.diff(symbol), False)
    return 0


def are_proportional(state: State, left: Term, right: Term) -> bool:
    algebra = Algebra(state)
    return not sympy.factor_terms(algebra.expression(left) / algebra.expression(right)).free_symbols
