"""Each element as a member: its size and shape from the mesh, and the rest from the project."""

import numpy as np
import polars as pl

from ....analysis.structure.mesh import Integers, ShellMesh
from ....compiler.runtime import NAN, Value
from ....compiler.vocabulary import ID
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Cell
from ....interpreter.evaluate.frames import Rules
from ..layout.clauses import on_elements, provider
from ..layout.roles import NO_SHAPE, Roles
from .model_rows import ModelSheet, format_fact
from .statements import Statement

_MEASURES = ("t", "n", "l_min", "l_max", "theta_min", "theta_max")


def member_ids(element_ids: Integers) -> pl.Series:
    return "E" + pl.Series(element_ids).cast(pl.String)


def element_members(
    mesh: ShellMesh, name: str, rows: Integers, statements: list[Statement], sides: dict[str, Value], rules: Rules
) -> ModelSheet:
    """`rows` are the shells that are checked. `sides` are facts by shell that the model's spaces and members give."""
    clause, facts = _measured(mesh, rules)
    stated = [one for one in statements if not one.roles]
    for one in stated:
        for fact, value in one.facts.items():
            facts[fact] = np.where(one.chosen[: len(mesh)], value, facts.get(fact, NAN))
    facts |= sides

    def where(row: int) -> str:
        return f"{name}, element {mesh.element_ids[rows[row]]}"

    def cell(fact: str, row: int) -> Cell | None:
        if fact not in facts:
            return None
        if fact in sides:
            return Cell(f"{where(row)}, from what is found in the mesh", "")
        found = (one.cells[fact] for one in reversed(stated) if one.chosen[rows[row]] and fact in one.cells)
        return next(found, None) or Cell(f"{where(row)}, by {clause}", format_fact(rules, fact, facts[fact][rows[row]]))

    kept = {fact: values[rows] for fact, values in facts.items()}
    return ModelSheet({ID: member_ids(mesh.element_ids[rows])}, kept, where, cell)


def unread_members(ids: pl.Series, name: str, rules: Rules) -> ModelSheet:
    """Solids and springs have no stresses here. As members, they are owed checks like any other."""
    return ModelSheet(
        {ID: ids},
        Roles(rules).facts(np.full(len(ids), NO_SHAPE)),
        lambda _: name,
        lambda _fact, _row: None,
    )


def _measured(mesh: ShellMesh, rules: Rules) -> tuple[str, dict[str, Value]]:
    """A clause turns an element's measures into facts: each of its symbols that has the name of a member's fact."""
    clause = provider(rules, "element of a mesh", *_MEASURES)
    angles = np.radians(mesh.corner_angles)
    extremes = [pick(values, axis=1) for values in (mesh.sides, angles) for pick in (np.nanmin, np.nanmax)]
    measures = [mesh.thickness, np.where(mesh.is_triangle, 3.0, 4.0), *extremes]
    links = dict(zip(_MEASURES, measures, strict=True))
    frame = on_elements(rules, clause, links)
    return clause.name, {name: np.broadcast_to(frame[name], len(mesh)) for name in element_facts(rules)}


def element_facts(rules: Rules) -> list[str]:
    """The facts that a shell takes from its own shape."""
    known, symbols = rules.library.vocabulary.facts, provider(rules, "element of a mesh", *_MEASURES).symbols
    return [name for name in symbols if name in known and known[name].level == s.MEMBER and name not in _MEASURES]
