"""One file of results, as membrane stresses on the project's mesh."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ....analysis.structure.fe_results import AXIAL, BENDING, FLEXURE, SHEAR_STRESS, in_plane, no_beam_results, turned
from ....analysis.structure.mesh import Floats, Integers, ShellMesh, find
from ....analysis.structure.panels import LEAST_COSINE, in_plane_parts
from ....compiler.runtime import Index
from ....compiler.units.parsing import parse_unit
from ....compiler.vocabulary import CASE_ID, Vocabulary
from ....errors import Message, Problem, ScantleError
from ...fe.recognise import solver_axes, stresses_on
from ...fe.selection import direction
from ...tables import Column, Options
from ...tables.cells import shorten
from ..settings import Settings
from ..sheets import distinct, listed
from .tables import read_columns, refuse_blanks

STRESSES = ("sigma_x", "sigma_y", "tau_xy")
BEAM_STRESSES = {"beam_bending_stress": BENDING, "beam_shear_stress": SHEAR_STRESS}
_TENSOR = ("sigma_x", "sigma_y", "sigma_z", "tau_xy", "tau_yz", "tau_zx")
_TABLE_KEYS = ["file", "sheet", "columns", "ignore", *(option.name for option in fields(Options))]
KEYS = [*_TABLE_KEYS, "stress_unit", "positive", "shear_reversed", "axes"]
_AXES = 'Write "element", "global", or the direction that x follows in each element, like [1, 0, 0].'


class Stresses(NamedTuple):
    """In Pa, tension positive, in element axes; NaN where there is none."""

    cases: list[str]
    values: Floats  # [case, element, 3]
    where: Callable[[int, int], str]  # Of a case and an element, each by its place: the shells, then the beams.
    beams: Floats  # As in `FeResults`.


def stated_unit(section: Settings, key: str, like: str, is_needed: bool = True) -> str | None:
    unit = section.get(key, str)
    if unit is None and (is_needed or key in section.values):
        raise ScantleError(Problem("must be stated", section.where(key), f'No unit is guessed: {key} = "{like}".'))
    try:
        if unit is not None:
            parse_unit(unit, parse_unit(like).dimension)
    except ScantleError as error:
        problems = (one._replace(where=section.where(key)) for one in error.problems if isinstance(one, Problem))
        raise ScantleError(*problems) from None
    return unit


def read_stresses(
    entry: Settings, mesh: ShellMesh, length_unit: str, vocabulary: Vocabulary, warnings: list[Message]
) -> Stresses:
    if not (name := entry.get("file", str)):
        raise ScantleError(Problem("must be stated", entry.where("file"), "Name the solver's results, or a table."))
    if (axes := solver_axes(entry.path(name))) is None:
        return _table(entry, name, mesh, vocabulary, warnings)
    fixed = {"positive": "tension", "shear_reversed": False, "axes": axes}
    for key in entry.values.keys() & fixed:
        if entry.values[key] != fixed[key]:
            hint = f"It has tension positive, in {axes} axes. Leave this out."
            entry.refuse(key, f"is not how the solver writes {name}", hint)
    results = stresses_on(mesh, entry.path(name), length_unit, stated_unit(entry, "stress_unit", "MPa") or "")
    values = np.full((len(results.cases), len(mesh), 3), np.nan)
    values[:, mesh.rows(results.mesh.element_ids)] = results.stresses
    # Elements with no stresses are not left out here, and have a warning of their own.
    told = (text for text in (*results.notes, *results.warnings) if "no stresses" not in text)
    warnings += [Problem(text, name) for text in told if text not in mesh.notes + mesh.warnings]

    def where(case: int, row: int) -> str:
        return f"{name}, solver case {results.cases[case]}, {_element(mesh, row)}"

    beams = no_beam_results(len(values), mesh) if results.beams is None else results.beams
    return Stresses(list(results.cases), values, where, beams)


def _element(mesh: ShellMesh, row: int) -> str:
    if row < len(mesh):
        return f"element {mesh.element_ids[row]}, membrane stress"
    return f"beam element {mesh.beams.element_ids[row - len(mesh)]}"


def _signs(entry: Settings) -> tuple[float, float]:
    """What turns the table's normal stresses, and its shear, to tension positive."""
    positive, reversed_ = entry.values.get("positive"), entry.get("shear_reversed", bool)
    if positive not in ("tension", "compression"):
        raise ScantleError(Problem("must be stated", entry.where("positive"), 'Write "tension" or "compression".'))
    if positive == "compression" and reversed_ is None:
        hint = "Add shear_reversed = true if every component has its sign turned, or false if only normal stresses do."
        raise ScantleError(Problem("leaves the sign of shear open", entry.where("positive"), hint))
    return -1.0 if positive == "compression" else 1.0, -1.0 if reversed_ else 1.0


def _table(entry: Settings, name: str, mesh: ShellMesh, vocabulary: Vocabulary, warnings: list[Message]) -> Stresses:
    normal, shear = _signs(entry)
    if (axes := entry.values.get("axes")) is None or (isinstance(axes, str) and axes not in ("element", "global")):
        raise ScantleError(Problem("must be stated", entry.where("axes"), _AXES))
    unit = stated_unit(entry, "stress_unit", "MPa", False)
    names: tuple[str, ...] = _TENSOR if axes == "global" else STRESSES
    item = {key: value for key, value in entry.values.items() if key in _TABLE_KEYS}
    others = [one for one in _TENSOR if one not in names]
    needed = ["element", CASE_ID, *names]
    table, columns = read_columns(entry, "file", item, vocabulary, warnings, needed, [*others, *BEAM_STRESSES])
    names += (of_beams := tuple(one for one in BEAM_STRESSES if one in columns))
    problems: list[Message] = [
        Problem("is out of the element's plane", columns[one].where(), "State axes = \"global\", or 'ignore' it.")
        for one in others
        if one in columns
    ]
    table.use_numbers(columns[one] for one in names)
    parts = []
    for one in names:
        values, faults = columns[one].values(parse_unit("Pa").dimension, unit)
        parts.append(np.abs(values) if one in of_beams else values * (shear if "tau" in one else normal))
        problems += faults
    # Only in its own axes is a beam's sigma_x its axial stress.
    ids = np.append(mesh.element_ids, mesh.beams.element_ids) if axes == "element" else mesh.element_ids
    cases, case, rows = _places(columns["element"], columns[CASE_ID], ids, problems)
    stresses, lines = np.full((len(cases), len(mesh), 3), np.nan), np.full((len(cases), len(ids)), -1)
    beams, is_beam = no_beam_results(len(cases), mesh), rows >= len(mesh)
    for result, values in [(AXIAL, parts[0]), *((BEAM_STRESSES[one], parts.pop()) for one in reversed(of_beams))]:
        beams[case[is_beam], rows[is_beam] - len(mesh), result] = values[is_beam]
    beams[:, mesh.beams.is_rod, FLEXURE] = 0
    shells, of_shells = rows[~is_beam], np.column_stack(parts)[~is_beam]
    stresses[case[~is_beam], shells] = _in_element_axes(of_shells, axes, mesh, shells, entry.where("axes"))
    lines[case, rows] = np.arange(len(rows))
    changes = ", turned to element axes" * (axes != "element") + ", sign turned" * (normal < 0)

    def where(at: int, row: int) -> str:
        place = table.where(lines[at, row]) if row < len(ids) and lines[at, row] >= 0 else name
        return f"{place}, solver case {cases[at]}, {_element(mesh, row)}{changes}"

    return Stresses(cases, stresses, where, beams)


def _places(elements: Column, named: Column, ids: Integers, problems: list[Message]) -> tuple[list[str], Index, Index]:
    """The solver cases, and for each line of the table its case and its place in the mesh."""
    refuse_blanks(elements, problems)
    refuse_blanks(named, problems)
    problems += named.dittos()
    rows = find(ids, elements.texts().cast(pl.Int64, strict=False).fill_null(-1).to_numpy())

    def unknown(line: int) -> Problem:
        message = f"the mesh has no shell element '{shorten(elements.typed(line))}'"
        hint = 'Give the mesh of this run, and only the rows of shells, or of beams too with axes = "element".'
        return Problem(message, elements.where(line), hint)

    listed(problems, np.flatnonzero((rows < 0) & elements.texts().is_not_null().to_numpy()), unknown)
    if problems:
        raise ScantleError(*problems)
    cases, case = distinct(named.texts())

    def repeated(line: int) -> Problem:
        message = f"repeats element {elements.typed(line)} in load case '{shorten(named.typed(line))}'"
        return Problem(message, elements.where(line), "Give one row: the membrane stress at the element's centre.")

    listed(problems, (~pl.Series(case * len(ids) + rows).is_first_distinct()).arg_true(), repeated)
    if problems:
        raise ScantleError(*problems)
    return cases, case, rows


def _in_element_axes(values: Floats, axes: Any, mesh: ShellMesh, rows: Integers, where: str) -> Floats:
    if axes == "element":
        return values
    if axes == "global":
        return in_plane(values, mesh.axes[rows])
    cosine, sine = in_plane_parts(mesh, rows, np.array(direction(axes, where)))
    if (steep := np.hypot(cosine, sine) < LEAST_COSINE).any():
        message = f"does not lie along element {mesh.element_ids[rows[steep][0]]}"
        raise ScantleError(Problem(message, where, "Give these stresses in element or global axes."))
    return turned(values, -np.arctan2(sine, cosine))
