"""A condition in plain words, for readers who do not know the rule language."""

from . import expressions as x
from .printer import format_expression


def condition_words(node: x.Expr) -> str:
    """Facts keep their names, which are the user's column headings. Arithmetic stays as it is written."""
    match node:
        case x.Logic(operator, operands):
            return f"{',' * (len(operands) > 2)} {operator} ".join(map(_operand, operands))
        case x.Is(operand, words, negated):
            *first, last = (word.text for word in words)
            if not first:
                return f"{_subject(operand)} is {'not ' * negated}{last}"
            either, last = ("neither", f"nor {last}") if negated else ("either", f"or {last}")
            return f"{_subject(operand)} is {either} {', '.join(first)} {last}"
        case x.Not(operand):
            return _truth(operand, False) or f"not ({condition_words(operand)})"
    return _truth(node, True) or format_expression(node)


def _operand(node: x.Expr) -> str:
    return f"({condition_words(node)})" if isinstance(node, x.Logic) else condition_words(node)


def _subject(node: x.Expr) -> str:
    return (
        f"{node.name} of {format_expression(node.owner)}" if isinstance(node, x.Attribute) else format_expression(node)
    )


def _truth(node: x.Expr, holds: bool) -> str:
    match node:
        case x.Call("given", [fact]):
            return f"{_subject(fact)} is {'given' if holds else 'blank'}"
        case x.Name() | x.FactName() | x.Attribute():
            return f"{_subject(node)} is {'yes' if holds else 'no'}"
    return ""
