"""What the rules do without a fact that has no usual value, as read from their formulas."""

from collections.abc import Iterable, Iterator, Mapping

from ..compiler.kinds import TRUTH
from ..compiler.library.library import Library, document_order
from ..compiler.model import Clause
from ..grammar import expressions as x
from ..grammar.printer import format_expression
from ..interpreter.check.blocks import full_name

_MOST_EFFECTS = 3
_PLAIN = x.Quantity | x.Word | x.Name | x.FactName


def taken_as(name: str, library: Library, results: Iterable[Mapping[str, str]]) -> list[str]:
    """`results` are the rows that rest on the blank. Only the clauses that they compute with are read."""
    fact, clauses = library.vocabulary.facts.get(name), _clauses(library, results)
    if fact is None:  # an input of one clause
        usual = (one.symbols[name].forms[""] for one in clauses if name in one.symbols and one.symbols[name].is_assumed)
        return [_text(one) for one in usual] or ["not given"]
    blanks = [_ClauseWithout(name, clause) for clause in clauses]
    if fact.type.kind == TRUTH and {same for one in blanks for same in one.reads_as_no()} == {True}:
        return ["no"]
    homes: dict[str, str] = {}
    for _, text, clause in sorted(effect for one in blanks for effect in one.effects()):
        homes.setdefault(text, clause)
    told = [f"{text} ({clause})" for text, clause in homes.items()]
    more = [f"and {len(told) - _MOST_EFFECTS} more"] * (len(told) > _MOST_EFFECTS)
    return [f"none, so {told[0]}", *told[1:_MOST_EFFECTS], *more] if told else ["none"]


def _clauses(library: Library, results: Iterable[Mapping[str, str]]) -> list[Clause]:
    found, pending = set[str](), set[str]()
    for row in results:
        pending |= {
            full_name({**row, "clause": one}) for one in (row["clause"], *(row["via"] or "").split(" > ")) if one
        }
    while pending:
        if (name := pending.pop()) in library.entries:
            found.add(name)
            pending |= set(library[name].uses) - found
    return [library[name] for name in sorted(found, key=document_order)]


def _text(value: x.Expr) -> str:
    return value.text if isinstance(value, x.Word) else format_expression(value)


class _ClauseWithout:
    """One clause, with one fact not given."""

    def __init__(self, fact: str, clause: Clause) -> None:
        self._fact, self._clause = fact, clause
        self._formulas = {name: one.forms[""] for name, one in clause.symbols.items() if one.forms.get("")}
        self._nodes = [node for formula in self._formulas.values() for node in x.descendants(formula)]

    def _is_fact(self, node: x.Node) -> bool:
        node = self._formulas.get(node.name, node) if isinstance(node, x.Name) else node
        return isinstance(node, x.FactName | x.Attribute) and node.name == self._fact

    def _asks(self, node: x.Node | None) -> bool:
        return isinstance(node, x.Call) and node.function == "given" and self._is_fact(node.arguments[0])

    def reads_as_no(self) -> Iterator[bool]:
        """For each time that it asks for a yes/no fact: whether it does so as `given(fact) and fact`."""
        ands = [node.operands for node in self._nodes if isinstance(node, x.Logic) and node.operator == "and"]
        guards = {id(one) for operands in ands if any(map(self._is_fact, operands)) for one in operands}
        return (id(node) in guards for node in self._nodes if self._asks(node))

    def _truth(self, node: x.Expr) -> bool | None:
        """None where the blank alone does not settle it."""
        match node:
            case x.Not(operand):
                return None if (inner := self._truth(operand)) is None else not inner
            case x.Logic(operator, operands):
                truths, settles = set(map(self._truth, operands)), operator == "or"
                return settles if settles in truths else None if None in truths else not settles
            case x.Name(name) if name in self._formulas and not self._is_fact(node):
                return self._truth(self._formulas[name])
        return False if self._asks(node) else None

    def _left(self, node: x.Expr) -> list[x.Expr]:
        """The values of the branches that can still be taken, if the blank rules any out or picks one."""
        left, is_narrowed = [], False
        for arm in node.arms if isinstance(node, x.Cases) else ():
            truth = self._truth(arm.condition) if arm.condition else None
            is_narrowed |= truth is not None
            left += [arm.value] * (truth is not False)
            if truth:
                break
        return [value for value in left if is_narrowed and not isinstance(value, x.Refusal)]

    def effects(self) -> Iterator[tuple[int, str, str]]:
        """Each with its precedence, its words and its clause."""
        where = self._clause.name
        for node in self._nodes:
            if isinstance(node, x.Cases) and node.style == "else" and self._is_fact(node.arms[0].value):
                yield 0, f"{_text(node.arms[1].value)} is used", where
        for name, formula in self._formulas.items():
            if self._clause.symbols[name].is_hidden or getattr(formula, "style", "") == "else":
                continue
            left = self._left(formula)
            texts = list(dict.fromkeys(map(_text, left)))
            if 0 < len(texts) < _MOST_EFFECTS and name not in texts and all(isinstance(one, _PLAIN) for one in left):
                yield 1, f"{name} = {' or '.join(texts)}", where
            elif (truth := self._truth(formula)) is not None:
                yield 3, f"{name} = {'yes' if truth else 'no'}", where
        for check in self._clause.checks:
            if check.when and self._truth(x.Name(check.when)) is False:
                yield 2, f"{check.name} is not checked", where
