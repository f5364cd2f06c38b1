"""A digest of what a rule means and says, which comments, layout, examples and expectations do not change."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import fields
from functools import cache as remember
from pathlib import Path

from ... import cache
from ...grammar import expressions as x
from ...grammar import statements as s
from ...grammar.source import Source
from .library import Library

_STORE, _DIGITS = "fingerprints", 16
# Stored fingerprints hold the names of the nodes' classes, so a class that is renamed keeps its first name here.
_STORED_NAMES = {"ClauseLink": "Link", "TableCell": "Cell", "TableStatement": "Table"}
# A rule file, and one of its terms if it is a vocabulary.
Part = tuple[str, str]


def fingerprints(library: Library, names: Iterable[str]) -> dict[str, str]:
    """Each covers the clause and the clauses and terms that it computes with.

    Users keep these in their projects, so the same rule must give the same fingerprint in every release.
    """
    keys = {name: f"{name} {library.entries[name].key}" for name in names}
    known = (cache.load(_STORE) or {}) if keys else {}
    if fresh := {key: _fingerprint(library, name) for name, key in keys.items() if key not in known}:
        cache.store(_STORE, known := known | fresh)
    return {name: known[key] for name, key in keys.items()}


def stands_for(stored: str, current: str) -> bool:
    """A shipped rule may have been rewritten with no change to what a reviewer is asked. Such pairs are listed."""
    return stored == current or f"\t{stored}\t{current}\n" in _rewritten()


@remember
def _rewritten() -> str:
    return Path(__file__).with_name("rewritten.tsv").read_text(encoding="utf-8")


def _fingerprint(library: Library, name: str) -> str:
    parts, pending = set[Part](), [(name, "")]
    while pending:
        if (part := pending.pop()) not in parts:
            parts.add(part)
            pending += _needs(library, *part)
    # A term is known by its own name, so that it may move to another file.
    trees = {term or file: _plain(_statements(library, file, term)) for file, term in parts}
    return cache.digest(json.dumps(trees, sort_keys=True))[:_DIGITS]


def _needs(library: Library, file: str, term: str) -> Iterator[Part]:
    clause = library[file]
    # What an older copy takes from the shipped clause is for other files, and is no part of what was accepted.
    taken = {node.at for statement in clause.taken.statements for node in x.descendants(statement)}
    for symbol in [clause.symbols[term]] if term else clause.symbols.values():
        for node in (node for form in symbol.forms.values() for node in x.descendants(form)):
            if isinstance(node, x.Reference) and node.at not in taken:
                yield node.clause, node.name if node.is_term else ""
            elif term and isinstance(node, x.Name):
                yield file, node.name
    yield from ((route.target, "") for route in clause.routes if route.computes)
    if clause.like:
        yield clause.like, ""


@remember
def _parse(source: Source) -> s.RuleFile:
    from ..trees import tree_of

    return tree_of(source)


def _statements(library: Library, name: str, term: str) -> tuple[object, ...]:
    file = _parse(library.texts[name].source)
    if term:
        return tuple(one for block in file.all(s.Block) for one in block.definitions if one.name == term)
    return (file.title, *(one for one in file.statements if not isinstance(one, s.Example | s.Expect | s.Classing)))


def _plain(value: object) -> object:
    """Fields at their defaults are left out, so that the language can grow."""
    if isinstance(value, x.Node):
        kind = type(value).__name__
        parts = ((field, getattr(value, field.name)) for field in fields(value) if field.compare)
        return {
            _STORED_NAMES.get(kind, kind): {field.name: _plain(part) for field, part in parts if part != field.default}
        }
    return list(map(_plain, value)) if isinstance(value, tuple) else value
