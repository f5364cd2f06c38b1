"""The syntax tree of expressions. Nodes compare by meaning: their places in the file do not count.

The compiler returns the same tree with names resolved. It fills the fields marked "resolved" and brings in the
nodes under that heading.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .source import NOWHERE, Span


@dataclass(frozen=True)
class Node:
    at: Span = field(default=NOWHERE, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Expr(Node):
    pass


@dataclass(frozen=True)
class Quantity(Expr):
    number: str
    unit: str = ""
    value: float = 0.0  # resolved: in SI


@dataclass(frozen=True)
class Word(Expr):
    """A choice, or yes or no."""

    text: str
    value: float = 0.0  # resolved: its code


@dataclass(frozen=True)
class Name(Expr):
    """Once resolved, always a symbol of the same clause."""

    name: str


@dataclass(frozen=True)
class Attribute(Expr):
    """A fact about a compartment, such as side_a.top."""

    owner: Expr
    name: str


@dataclass(frozen=True)
class Binding(Node):
    name: str
    value: Expr
    symbol: str = ""  # resolved: the caller's symbol that holds the value
    is_fact: bool = False  # resolved: whether a fact is replaced, and not a symbol


@dataclass(frozen=True)
class Reference(Expr):
    """A symbol of another clause. Once resolved, `clause` is a full name, and a term is one of these too."""

    clause: str
    bindings: tuple[Binding, ...]
    name: str
    is_term: bool = False


@dataclass(frozen=True)
class Minus(Expr):
    operand: Expr


@dataclass(frozen=True)
class Binary(Expr):
    operator: str
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Call(Expr):
    function: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True)
class Compare(Expr):
    """A chain such as 1 <= x < 2. Once resolved it has one operator."""

    operators: tuple[str, ...]
    operands: tuple[Expr, ...]


@dataclass(frozen=True)
class Is(Expr):
    operand: Expr
    words: tuple[Word, ...]
    negated: bool = False


@dataclass(frozen=True)
class Logic(Expr):
    operator: str
    operands: tuple[Expr, ...]


@dataclass(frozen=True)
class Not(Expr):
    operand: Expr


@dataclass(frozen=True)
class Refusal(Expr):
    """A branch with no value. `status` is fail, out-of-range or missing-input."""

    status: str
    reason: str


@dataclass(frozen=True)
class Arm(Node):
    """An arm marked `otherwise` is taken only where every earlier condition is false."""

    value: Expr
    condition: Expr | None = None
    otherwise: bool = False


@dataclass(frozen=True)
class Cases(Expr):
    """Branches. `style` tells how they were written: "if", "else" for `a else b`, or "table"."""

    arms: tuple[Arm, ...]
    style: str = "if"


@dataclass(frozen=True)
class Measure(Node):
    name: str
    unit: str | None


@dataclass(frozen=True)
class Empirical(Expr):
    """A formula over plain numbers, each read in a stated unit."""

    operand: Expr
    measures: tuple[Measure, ...]
    unit: str = ""  # resolved: the unit of the result
    factor: float = 1.0


@dataclass(frozen=True)
class Aggregate(Expr):
    function: str
    operand: Expr
    level: str
    where: Expr | None
    symbols: tuple[str, ...] = ()  # resolved: those that hold the operand and the condition


@dataclass(frozen=True)
class Routine(Expr):
    function: str
    operand: Expr
    variable: Name
    low: Expr
    high: Expr
    symbol: str = ""  # resolved: the one that holds the operand


# Resolved nodes


@dataclass(frozen=True)
class FactName(Expr):
    name: str


@dataclass(frozen=True)
class InUnit(Expr):
    """The plain number that a value has in a unit, inside an empirical formula."""

    operand: Expr
    unit: str
    factor: float


def children(node: Node) -> Iterator[Node]:
    for value in vars(node).values():
        if isinstance(value, Node):
            yield value
        elif type(value) is tuple:
            yield from (item for item in value if isinstance(item, Node))


def descendants(node: Node) -> Iterator[Node]:
    """The node and all below it."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        pending.extend(reversed(list(children(current))))
