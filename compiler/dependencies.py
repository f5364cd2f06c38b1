"""Which clauses take their results from which other clauses, terms and facts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..grammar import expressions as x
from .library import Library, document_order
from .model import Clause, Symbol


def word(name: str) -> str:
    """A fact or a term, as it is named among the clauses."""
    return f"/{name}"


def _reads(symbol: Symbol) -> Iterator[x.Node]:
    return (node for form in symbol.forms.values() for node in x.descendants(form))


def _source(node: x.Node) -> str | None:
    match node:
        case x.FactName(name) | x.Attribute(name=name) | x.Reference(name=name, is_term=True):
            return word(name)
        case x.Reference(clause):
            return clause
    return None


class Dependencies:
    """`needs` and `users` hold the direct links. A mere `see` is none."""

    def __init__(self, library: Library) -> None:
        self.needs: dict[str, set[str]] = defaultdict(set)
        self.users: dict[str, set[str]] = defaultdict(set)
        self.rebound: dict[str, set[str]] = defaultdict(set)  # the symbols of each clause that others set
        self._modifying = library.modifying
        for name in library.entries:
            self._add(library[name])
        for name, filler in library.vocabulary.filled_by.items():
            self._link(word(name), word(filler))

    def _link(self, user: str, needed: str | None) -> None:
        if needed and needed != user:
            self.needs[user].add(needed)
            self.users[needed].add(user)

    def _add(self, clause: Clause) -> None:
        is_terms = clause.file_kind == "vocabulary"
        for symbol in clause.symbols.values():
            for node in _reads(symbol):
                if not is_terms:
                    self._link(clause.name, _source(node))
                elif not symbol.is_hidden:
                    self._link(word(symbol.name), word(node.name) if isinstance(node, x.Name) else _source(node))
                if isinstance(node, x.Reference):
                    self.rebound[node.clause] |= {binding.name for binding in node.bindings}
                if isinstance(node, x.Routine):
                    self.rebound[clause.name].add(node.variable.name)
        self._link(clause.name, clause.like)
        for route in (route for route in clause.routes if route.computes):
            self._link(clause.name, route.target)
            self.rebound[route.target] |= {binding.name for binding in route.bindings}
        for modifier in clause.modifiers:
            self.rebound[clause.name].add(modifier.before)
            for target in modifier.targets:
                self._link(target, clause.name)

    def dependents(self, names: Iterable[str]) -> list[str]:
        """The clauses that depend on any of these, at any remove."""
        pending, found = list(names), set[str]()
        start = set(pending)
        while pending:
            new = self.users[pending.pop()] - found
            found |= new
            pending += new
        # A modifier takes in a changed demand, but does not pass the change on to its other targets.
        found |= {modifier for name in found | start for modifier in self._modifying.get(name, ())}
        return sorted((name for name in found - start if not name.startswith("/")), key=document_order)
