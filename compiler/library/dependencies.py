"""Which clauses take their results from which other clauses, terms and facts."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from ...grammar import expressions as x
from ..model import unpacked
from .library import Library, document_order


def word(name: str) -> str:
    """A fact or a term, as it is named among the clauses."""
    return f"/{name}"


def _source(node: x.Node) -> str | None:
    match node:
        case x.FactName(name) | x.Attribute(name=name) | x.Reference(name=name, is_term=True):
            return word(name)
        case x.Reference(clause):
            return clause
    return None


class _Ties(NamedTuple):
    """Pairs of a user and what it needs; and pairs of a clause and a symbol of it that is set from outside."""

    links: set[tuple[str, str | None]]
    rebound: set[tuple[str, str]]


@lru_cache(maxsize=4096)
def _ties(packed: bytes) -> _Ties:
    """Kept, since two editions share nearly all their files."""
    clause = unpacked(packed)
    links, rebound = found = _Ties({(clause.name, clause.like)}, set())
    for symbol in clause.symbols.values():
        for node in (node for form in symbol.forms.values() for node in x.descendants(form)):
            if clause.file_kind != "vocabulary":
                links.add((clause.name, _source(node)))
            elif not symbol.is_hidden:
                links.add((word(symbol.name), word(node.name) if isinstance(node, x.Name) else _source(node)))
            if isinstance(node, x.Reference):
                rebound |= {(node.clause, binding.name) for binding in node.bindings}
            if isinstance(node, x.Routine):
                rebound.add((clause.name, node.variable.name))
    for route in (route for route in clause.routes if route.computes):
        links.add((clause.name, route.target))
        rebound |= {(route.target, binding.name) for binding in route.bindings}
    for modifier in clause.modifiers:
        links |= {(target, clause.name) for target in modifier.targets}
        rebound.add((clause.name, modifier.before))
    return found


class Dependencies:
    """`needs` and `users` hold the direct links. A mere `see` is none."""

    def __init__(self, library: Library) -> None:
        self.needs: dict[str, set[str]] = defaultdict(set)
        self.users: dict[str, set[str]] = defaultdict(set)
        self.rebound: dict[str, set[str]] = defaultdict(set)  # the symbols of each clause that others set
        self._modifying = library.modifying
        self._library = library
        ties = [_ties(entry.packed) for entry in library.entries.values()]
        links = [
            (self.word_of(file, user)[0], part)
            for file, one in zip(library.entries, ties, strict=True)
            for user, needed in one.links
            for part in self.word_of(file, needed or "")
        ]
        derived = [(word(name), word(source)) for name, source in library.vocabulary.derived_from.items()]
        for user, needed in chain(derived, links):
            if needed and needed != user:
                self.needs[user].add(needed)
                self.users[needed].add(user)
        for clause, symbol in chain(*(one.rebound for one in ties)):
            self.rebound[clause].add(symbol)

    def word_of(self, file: str, name: str) -> list[str]:
        """What a `word` of some file is called here, where another rulebook may have its name. A reference is two."""
        lexicon, names = self._library.lexicon, self._library.vocabulary.names
        if not name.startswith("/") or file not in self._library.texts:
            return [name]
        facts = lexicon.of(lexicon.home_of(self._library.texts[file])).facts
        parts = [name[1:]] if name[1:] in facts else name[1:].split(".", 1)
        return [word(names[facts[part].id] if part in facts else part) for part in parts]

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
