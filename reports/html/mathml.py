"""Expressions as MathML, which browsers typeset with no script or network. All text in the markup is escaped."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from html import escape

from ...grammar import expressions as x
from ...grammar.printer import ATOM, FALLBACK, NOT, OR, POWER, PRODUCT, SUM, format_expression, precedence
from ..plain import unit_text

_GREEK = {
    spelling: letter
    for small in "αβγδεζηθικλμνξπρστυφχψω"
    for name in [unicodedata.name(small).split()[-1].lower().replace("lamda", "lambda")]
    for spelling, letter in ((name, small), (name.title(), small.upper()))
}
_SIGNS = {"<": "&lt;", ">": "&gt;", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "+": "+", "-": "−"}
_FENCES = {"abs": "||", "norm": "‖‖", "floor": "⌊⌋", "ceil": "⌈⌉"}
_FUNCTIONS = {"gamma_function": "Γ", "normal_cdf": "Φ", "vector": ""}
# Marks where a line may break. Browsers do not break a formula, so each piece becomes an element of its own.
_BREAK = "\0"
_COMMA = f'<mo form="infix">,</mo>{_BREAK}'
_MINUS = '<mo form="prefix">−</mo>'
# A tall bracket cannot span two pieces, so it is given up round more characters than this.
_LONGEST_UNBROKEN = 44
# Nor can a fraction or a root, so one with a longer part is written on the line.
_LONGEST_PART = 72


def mathml(node: x.Expr, rulebook: str = "") -> str:
    """One or more <math> elements that flow as text. Clauses of `rulebook` are named without it."""
    has_symbols = any(isinstance(part, x.Name | x.FactName | x.Reference) for part in x.descendants(node))
    pieces = _Setter("⋅" if has_symbols else "×", rulebook).set(node).split(_BREAK)
    return "<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces if piece)


def _upright(text: str) -> str:
    return f'<mi mathvariant="normal">{escape(text)}</mi>' if len(text) == 1 else f"<mi>{escape(text)}</mi>"


def _words(text: str) -> str:
    return f"<mtext>{escape(text).replace(' ', chr(0xA0)).replace(_BREAK, '')}</mtext>"


def _row(markup: str) -> str:
    return f"<mrow>{markup.replace(_BREAK, '')}</mrow>"


def _operator(sign: str) -> str:
    return f'<mo form="infix">{sign}</mo>{_BREAK}'


def _fenced(markup: str, fences: str = "()") -> str:
    is_tall = "<mfrac>" in markup and len(re.sub("<[^>]*>", "", markup)) <= _LONGEST_UNBROKEN
    if is_tall or fences != "()":
        return _row(f"<mo>{fences[0]}</mo>{markup}<mo>{fences[1]}</mo>")
    return f'<mo stretchy="false">(</mo>{markup}<mo stretchy="false">)</mo>'


@lru_cache(maxsize=4096)
def _name(name: str) -> str:
    """gamma_L is a letter with a subscript. A name of whole words, such as yield_strength, stays as it is typed."""
    base, *below = name.split("_")
    if not (base in _GREEK or len(base) == 1 or base.isupper()) or not all(below):
        return _upright(name)
    letter = f"<mi>{escape(_GREEK.get(base, base))}</mi>"
    return f"<msub>{letter}{_upright(','.join(_GREEK.get(part, part) for part in below))}</msub>" if below else letter


def _quantity(number: str, unit: str) -> str:
    digits, _, exponent = number.lower().removeprefix("-").partition("e")
    markup = _MINUS * number.startswith("-") + (_name(digits) if digits in _GREEK else f"<mn>{escape(digits)}</mn>")
    if exponent:
        markup += f"<mo>×</mo><msup><mn>10</mn><mn>{str(int(exponent)).replace('-', '−')}</mn></msup>"
    unit = unit_text(unit)
    return markup + (_words(unit if unit in ("°", "%") else f" {unit}") if unit else "")


def _is_long(*parts: x.Expr) -> bool:
    return any(len(format_expression(part)) > _LONGEST_PART for part in parts)


def _binding(node: x.Expr) -> int:
    """How tightly the typeset form holds together, where that differs from the typed one."""
    match node:
        case x.InUnit(operand):
            return _binding(operand)
        case x.Empirical():
            return OR
        case x.Binary("/", above, below) if _is_long(above, below):
            return PRODUCT
        case x.Binary("/") | x.Call("sqrt") | x.Reference(is_term=False):
            return POWER
        case x.Quantity(number) if "e" in number.lower():
            return min(precedence(node), POWER)
        case x.Routine("integral"):
            return SUM
    return precedence(node)


class _Setter:
    def __init__(self, times: str, rulebook: str) -> None:
        self.times, self.rulebook = times, rulebook

    def set(self, node: x.Expr, least: int = OR) -> str:
        markup = self._set(node)
        return _fenced(markup) if _binding(node) < least else markup

    def _after_sign(self, node: x.Expr, least: int) -> str:
        """Two signs never meet."""
        markup = self.set(node, least)
        return _fenced(markup) if markup.startswith(_MINUS) else markup

    def _listed(self, nodes: Iterable[x.Expr]) -> str:
        return _COMMA.join(map(self.set, nodes))

    def _set(self, node: x.Expr) -> str:
        match node:
            case x.Quantity(number, unit):
                return _quantity(number, unit)
            case x.Word(text):
                return _words(text if text in ("yes", "no") else f"“{text}”")
            case x.Name(name) | x.FactName(name) | x.Reference(name=name, is_term=True):
                return _name(name)
            case x.Attribute():
                return _upright(format_expression(node))
            case x.Reference(clause, bindings, name):
                pairs = (dict.fromkeys([_name(one.name), self.set(one.value)]) for one in bindings)
                given = map('<mo form="infix">=</mo>'.join, pairs)
                source = _words(f" [{clause.removeprefix(f'{self.rulebook}:')}]")
                return _name(name) + source + (_fenced(_COMMA.join(given)) if bindings else "")
            case x.Minus(operand):
                return _MINUS + self.set(operand, POWER)
            case x.Binary("^", base, exponent):
                return f"<msup>{_row(self.set(base, ATOM))}{_row(self.set(exponent))}</msup>"
            case x.Binary("/", above, below) if _is_long(above, below):
                return self.set(above, PRODUCT) + _operator("/") + self.set(below, ATOM)
            case x.Binary("/", above, below):
                return f"<mfrac>{_row(self.set(above))}{_row(self.set(below))}</mfrac>"
            case x.Binary("*", left, right):
                return self.set(left, PRODUCT) + _operator(self.times) + self._after_sign(right, PRODUCT + 1)
            case x.Binary(sign, left, right):
                return self.set(left, SUM) + _operator(_SIGNS[sign]) + self._after_sign(right, SUM + 1)
            case x.Call("sqrt", [operand]) if _is_long(operand):
                return _words("√") + _fenced(self.set(operand))
            case x.Call("sqrt", [operand]):
                return f"<msqrt>{_row(self.set(operand))}</msqrt>"
            case x.Call(function, [operand]) if function in _FENCES:
                return _fenced(self.set(operand), _FENCES[function])
            case x.Call(function, arguments):
                name = _FUNCTIONS.get(function, function)
                return (name and _upright(name)) + _fenced(self._listed(arguments))
            case x.InUnit(operand):
                return self._set(operand)
            case x.Empirical(operand, measures):
                units = (_name(one.name) + _words(f" in {unit_text(one.unit or '1')}") for one in measures)
                return self.set(operand) + _BREAK + _words("   with ") + _COMMA.join(units)
            case x.Aggregate(function, operand, level, where):
                rows = _words(f" over {level}s") + (_BREAK + _words(" where ") + self.set(where) if where else "")
                return _upright("Σ" if function == "sum" else function) + _fenced(self.set(operand) + _BREAK + rows)
            case x.Routine("integral", operand, variable, low, high):
                sign = f"<msubsup><mo>∫</mo>{_row(self.set(low))}{_row(self.set(high))}</msubsup>"
                return sign + self.set(operand, PRODUCT) + _words(" d") + _name(variable.name)
            case x.Routine(function, operand, variable, low, high):
                limits = _words(" from ") + self.set(low) + _words(" to ") + self.set(high)
                return _upright(function) + _fenced(self.set(operand) + _words(" over ") + self.set(variable) + limits)
        return self._condition(node)

    def _condition(self, node: x.Expr) -> str:
        match node:
            case x.Compare(signs, [first, *rest]):
                links = (_operator(_SIGNS[sign]) if sign in _SIGNS else _words(f" {sign} ") for sign in signs)
                chain = (link + self.set(operand, FALLBACK) for link, operand in zip(links, rest, strict=True))
                return self.set(first, FALLBACK) + "".join(chain)
            case x.Is(operand, words, negated):
                verb = f" is {'not ' * negated}{'one of ' * (len(words) > 1)}"
                choices = _fenced(self._listed(words)) if len(words) > 1 else self._listed(words)
                return self.set(operand, FALLBACK) + _words(verb) + choices
            case x.Logic(word, operands):
                return (_words(f" {word} ") + _BREAK).join(self.set(operand, NOT) for operand in operands)
            case x.Not(operand):
                return _words("not ") + self.set(operand, FALLBACK)
            case x.Refusal():
                return _BREAK.join(_words(f"{word} ") for word in format_expression(node).split())
            case x.Cases([first, second], "else"):
                return self.set(first.value, SUM) + _words(" else ") + _BREAK + self.set(second.value, FALLBACK)
            case x.Cases(arms):
                return _row(f"<mo>{{</mo><mtable>{''.join(map(self._arm, arms))}</mtable>")
        raise TypeError(node)

    def _arm(self, arm: x.Arm) -> str:
        when = _words(" otherwise" * arm.otherwise + " if " * bool(arm.condition))
        cells = (self.set(arm.value), when + (self.set(arm.condition) if arm.condition else ""))
        aligned = '<mtd style="text-align:left;text-align:-webkit-left">{}</mtd>'
        return f"<mtr>{''.join(aligned.format(_row(cell)) for cell in cells)}</mtr>"
