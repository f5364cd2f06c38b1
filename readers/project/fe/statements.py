"""The facts that `set` and `groups` state of a model's elements, and of the members found in it."""

from typing import NamedTuple

import numpy as np

from ....analysis.structure.grouping import Mask
from ....compiler.runtime import Value
from ....errors import Problem, ScantleError, suggest
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Cell
from ....interpreter.evaluate.frames import Rules
from ...fe.selection import Selector
from ..inline_facts import read_inline_facts
from ..layout.roles import Roles
from ..settings import Settings
from ..sheets import Places


class Statement(NamedTuple):
    """`chosen` is by element of every kind. With `roles`, it is for the members found there and not the elements."""

    chosen: Mask
    roles: list[str]
    facts: dict[str, Value]
    cells: dict[str, Cell]


def read_statements(fe: Settings, everything: Selector, rules: Rules, places: Places) -> list[Statement]:
    """In order: what is stated later goes over what was stated before."""
    statements = []
    for entry in (fe, *fe.entries("groups")):
        roles = [] if entry is fe else entry.texts("found")
        chosen = np.full(len(everything), entry is fe or (bool(roles) and "elements" not in entry.values))
        try:
            if entry is not fe:
                entry.only(["elements", "found", "set"])
            if not chosen.all():
                chosen[everything.rows(entry.values.get("elements"), entry.where("elements"))] = True
            known = list(Roles(rules).shapes) if roles else []
            for role in (role for role in roles if role not in known):
                entry.refuse("found", f"'{role}' is no kind of member", suggest(role, known) or ", ".join(known))
            if roles and "panels" in fe.values:
                entry.refuse("found", "has no effect, since 'panels' lists the members", "Remove one of the two.")
            values, cells = read_inline_facts(entry.section("set"), rules.library.vocabulary, [s.MEMBER])
            facts = {fact: _code(value, cells[fact], places) for fact, value in values.items()}
            statements.append(Statement(chosen, roles, facts, cells))
        except ScantleError as error:
            fe.problems.extend(error.problems)
    return statements


def _code(value: Value, cell: Cell, places: Places) -> Value:
    try:
        return places(value) if isinstance(value, str) else value
    except ScantleError as error:
        raise ScantleError(*(p._replace(where=cell.where) for p in error.problems if isinstance(p, Problem))) from None
