"""The syntax tree of a rule file, above its expressions."""

from dataclasses import dataclass
from typing import TypeVar

from .expressions import Binding, Expr, Measure, Name, Node, Quantity, Word

UNIT, MEMBER, COMPARTMENT, CASE, LOAD = "unit", "member", "compartment", "load case", "load"

N = TypeVar("N", bound=Node)


@dataclass(frozen=True)
class Link(Node):
    """A clause named in braces."""

    clause: str


@dataclass(frozen=True)
class Prose(Node):
    """says, edition, provides, defers to, not computed, informative; or `for`, whose text is a level."""

    keyword: str
    text: str


@dataclass(frozen=True)
class Applies(Node):
    """With `per`, the units that a rulebook covers and the clause that says so."""

    condition: Expr
    per: Link | None = None


@dataclass(frozen=True)
class Like(Node):
    base: Link


@dataclass(frozen=True)
class Bound(Node):
    operator: str
    limit: Quantity


@dataclass(frozen=True)
class Option(Node):
    """A choice, then its other spellings."""

    words: tuple[Word, ...]


@dataclass(frozen=True)
class Definition(Node):
    name: str
    form: str = ""
    unit: str | None = None
    meaning: str = ""
    options: tuple[Option, ...] = ()
    value: Expr | None = None
    valid: tuple[Bound, ...] = ()
    usually: Quantity | Word | None = None
    is_sourced: bool = False  # written with `from`


@dataclass(frozen=True)
class Block(Node):
    keyword: str
    definitions: tuple[Definition, ...]


@dataclass(frozen=True)
class Cell(Node):
    value: Expr | None


@dataclass(frozen=True)
class Row(Node):
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Table(Node):
    """`mode` is interpolated, stepped up or stepped down along `axis`, or empty."""

    form: str
    keys: tuple[Name, ...]
    mode: str
    axis: Name | None
    heading: tuple[Measure, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Require(Node):
    name: str | None
    condition: Expr
    when: Expr | None


@dataclass(frozen=True)
class Apply(Node):
    target: Link
    bindings: tuple[Binding, ...]
    when: Expr | None


@dataclass(frozen=True)
class See(Node):
    targets: tuple[Link, ...]
    when: Expr | None


@dataclass(frozen=True)
class Modifies(Node):
    check: Name
    targets: tuple[Link, ...]
    before: Name
    after: Name


@dataclass(frozen=True)
class Review(Node):
    text: str
    when: Expr | None


@dataclass(frozen=True)
class Note(Node):
    """A note, misprint or doubt. For the last two, `text` is the reading taken."""

    kind: str
    symbols: tuple[Name, ...]
    text: str
    when: Expr | None
    printed: str = ""
    because: str = ""


@dataclass(frozen=True)
class Expect(Node):
    """A condition that always holds; or, with a trend, that `subject` grows, falls or steps with `variable`."""

    subject: Expr
    when: Expr | None
    trend: str = ""
    variable: Name | None = None


@dataclass(frozen=True)
class Setting(Node):
    name: str
    value: Quantity | Word


@dataclass(frozen=True)
class Load(Node):
    settings: tuple[Setting, ...]


@dataclass(frozen=True)
class Example(Node):
    form: str
    given: tuple[Setting, ...]
    loads: tuple[Load, ...]
    gives: tuple[Setting, ...]


@dataclass(frozen=True)
class Reads(Node):
    patterns: tuple[str, ...]
    gives: tuple[Setting, ...]


@dataclass(frozen=True)
class FactDeclaration(Node):
    definition: Definition
    spellings: tuple[str, ...]
    is_key: bool
    reads: tuple[Reads, ...]


@dataclass(frozen=True)
class Facts(Node):
    level: str
    facts: tuple[FactDeclaration, ...]


@dataclass(frozen=True)
class MoreChoices(Node):
    fact: Name
    options: tuple[Option, ...]


@dataclass(frozen=True)
class StandardCompartment(Node):
    name: str
    gives: tuple[Setting, ...]


@dataclass(frozen=True)
class RuleFile(Node):
    """`kind` is clause, rulebook or vocabulary; `at` is the first line."""

    kind: str
    id: str
    title: str
    statements: tuple[Node, ...]

    def all(self, kind: type[N]) -> list[N]:
        return [statement for statement in self.statements if isinstance(statement, kind)]
