"""What the compiler makes of rule files."""

import marshal
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from ..grammar import expressions as x
from ..grammar import statements as s
from ..grammar.source import Fault, Span
from . import runtime
from .kinds import Type

# Each level of rows, and the one above it.
PARENT = {s.MEMBER: s.UNIT, s.COMPARTMENT: s.UNIT, s.CASE: s.MEMBER, s.LOAD: s.CASE}
# The symbol that holds a clause's `applies when`.
APPLIES = "applies"


def lineage(level: str) -> list[str]:
    """A level and those above it."""
    return [level, *lineage(PARENT[level])] if level in PARENT else [level]


class DerivedColumns(NamedTuple):
    """Where a fact's text fits a pattern, the numbers in it and `gives` fill other facts."""

    patterns: tuple[str, ...]
    gives: dict[str, float]


class Fact(NamedTuple):
    name: str
    level: str
    type: Type
    meaning: str
    valid: tuple[s.Bound, ...]
    usually: x.Quantity | x.Word | None
    spellings: tuple[str, ...]
    is_key: bool
    derived: tuple[DerivedColumns, ...]
    at: Span
    blank: str = ""
    is_descriptive: bool = False
    plausible: tuple[s.Bound, ...] = ()
    is_whole: bool = False
    is_named_in_full: bool = False
    names_member: bool = False  # its text is another member's id
    lends: tuple[str, ...] = ()  # the facts that fill their blanks from that member
    id: str = ""  # HOME:NAME, which is also its `name` where another rulebook's fact has taken that

    @property
    def home(self) -> str:
        return self.id.rpartition(":")[0]

    @property
    def word(self) -> str:
        """Its name in its own rulebook."""
        return self.id.rpartition(":")[2]


class GreatestRange(NamedTuple):
    """The plausible range of the greatest magnitude that some facts have in a whole table."""

    facts: tuple[str, ...]
    plausible: tuple[s.Bound, ...]


class Symbol(NamedTuple):
    """A value of a clause. `forms` holds its formula under "" and its variants, such as "US" or "printed".

    A name that starts with @ is the compiler's own, for an expression that had none.
    """

    name: str
    type: Type
    meaning: str
    forms: dict[str, x.Expr]
    valid: tuple[s.Bound, ...]
    is_input: bool
    is_assumed: bool
    level: str
    at: Span
    blank: str = ""
    is_whole: bool = False

    @property
    def is_hidden(self) -> bool:
        return self.name.startswith("@") or self.name == APPLIES


class Check(NamedTuple):
    """`demand <operator> capacity` must hold; with no capacity, `demand` is a condition. Fields name symbols."""

    name: str
    demand: str
    operator: str
    capacity: str | None
    when: str | None
    at: Span
    mode: str | None = None


class Route(NamedTuple):
    """An `apply`, or with `computes` false a `see`. `solved` settles the target's any-dimension symbols."""

    target: str
    bindings: tuple[x.Binding, ...]
    when: str | None
    computes: bool
    solved: dict[str, Any]
    at: Span


class Modifier(NamedTuple):
    """The demand of `check` in each target goes in as `before`, and `after` takes its place."""

    check: str
    targets: tuple[str, ...]
    before: str
    after: str


class ReviewRequest(NamedTuple):
    text: str
    when: str | None


class Remark(NamedTuple):
    """A note, misprint or doubt, on some symbols or on the whole clause."""

    kind: str
    symbols: tuple[str, ...]
    text: str
    when: str | None
    printed: str
    because: str
    at: Span
    is_warning: bool = False
    assumes: str = ""


class OwedMode(NamedTuple):
    """Where `when` holds and a row of `level` has no result of this mode, it gets one of `status`, with `text`."""

    level: str
    mode: str
    per: str
    when: str | None
    status: str
    text: str
    at: Span


class OwedLoadCase(NamedTuple):
    """A load case for which `where` holds. With no `label`, each such case that the other members have."""

    level: str
    label: str
    modes: tuple[str, ...]
    per: str
    where: str
    when: str | None
    at: Span
    asked_of: str  # the level that `when` varies by


class Expectation(NamedTuple):
    subject: str
    when: str | None
    trend: str
    variable: str | None
    at: Span


class Coverage(NamedTuple):
    """A rulebook's `expect checked`: some clause checks each member for which `when` holds."""

    when: str | None
    at: Span


class Caution(NamedTuple):
    """What compiles, but may not mean what its author does. Lint reports it."""

    fault: Fault
    is_grave: bool


class Needed(NamedTuple):
    """The parts of a shipped clause that other files, or procedures, ask for by name."""

    symbols: tuple[str, ...]
    checks: tuple[str, ...]
    roles: tuple[str, ...]


class Taken(NamedTuple):
    """What a user's copy lacks, and takes from the shipped clause.

    `unseen` pairs a file's path with a name that is no symbol there, so that each text keeps its meaning.
    """

    statements: tuple[x.Node, ...] = ()
    names: tuple[str, ...] = ()
    unseen: frozenset[tuple[str, str]] = frozenset()


class Weight(NamedTuple):
    """What it takes to work a clause out. `steps` are its own, and those of each clause whose values it shares."""

    depths: Mapping[str, int] = {}
    with_routine: frozenset[str] = frozenset()
    steps: Mapping[str, int] = {}
    deepest: int = 0
    routes: int = 0


@dataclass
class Clause:
    """A compiled rule file. `file_kind` is clause, rulebook or vocabulary."""

    name: str
    file_kind: str
    title: str
    at: Span
    level: str
    prose: Mapping[str, str]
    symbols: dict[str, Symbol]
    checks: list[Check] = field(default_factory=list)
    routes: list[Route] = field(default_factory=list)
    modifiers: list[Modifier] = field(default_factory=list)
    reviews: list[ReviewRequest] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    expectations: list[Expectation] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)
    owed_modes: list[OwedMode] = field(default_factory=list)
    owed_cases: list[OwedLoadCase] = field(default_factory=list)
    packed_examples: bytes = b""  # they are half of most files, and few commands need them
    roles: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)  # the symbols that no other formula of the clause uses
    uses: list[str] = field(default_factory=list)  # the clauses that it takes values or formulas from
    like: str | None = None
    taken: Taken = field(default_factory=Taken)
    per: str | None = None
    weight: Weight = field(default_factory=Weight)
    code: bytes = b""
    cautions: list[Caution] = field(default_factory=list)
    broken: frozenset[str] = frozenset()  # while a faulty folder is compiled: the symbols that have no meaning

    @property
    def rulebook(self) -> str:
        return self.name.partition(":")[0].partition("/")[0]

    @property
    def id(self) -> str:
        return self.name.partition(":")[2]

    @property
    def says(self) -> str:
        return self.prose.get("says", "")

    @property
    def kind(self) -> str:
        if self.checks or self.modifiers:
            return "check"
        if self.outputs:
            tables = (symbol.forms.get("") for symbol in self.symbols.values())
            return "table" if any(getattr(form, "style", "") == "table" for form in tables) else "formula"
        if self.routes and APPLIES in self.symbols and "defers to" not in self.prose:
            return "route"
        return "external" if "defers to" in self.prose else "review" if self.reviews else "informative"

    @property
    def computed(self) -> bool:
        return self.kind in ("check", "table", "formula", "route")

    @cached_property
    def examples(self) -> list[s.Example]:
        return pickle.loads(self.packed_examples) if self.packed_examples else []

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "functions"}

    @cached_property
    def functions(self) -> dict[tuple[str, str], Callable[[Any], Any]]:
        """By symbol and form. The code is the generator's own; of the rule text it holds only numbers and names."""
        return eval(marshal.loads(self.code), dict(runtime.NAMESPACE))


@lru_cache(maxsize=4096)
def unpacked(packed: bytes) -> Clause:
    """Shared by every library of the process, so it is never changed."""
    clause: Clause = pickle.loads(packed)
    return clause
