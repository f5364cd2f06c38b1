"""One file of results, as membrane stresses on the project's mesh."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import partial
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
from ...fe.recognise import open_run, solver_axes
from ...fe.selection import direction
from ...fe.shelf import Shelf
from ...tables import Column, Options, Table
from ...tables.cells import Origin, shorten
from ..settings import Settings
from ..sheets import distinct, listed
from .tables import read_batches, refuse_blanks

STRESSES = ("sigma_x", "sigma_y", "tau_xy")
BEAM_STRESSES = {"beam_bending_stress": BENDING, "beam_shear_stress": SHEAR_STRESS}
_TENSOR = ("sigma_x", "sigma_y", "sigma_z", "tau_xy", "tau_yz", "tau_zx")
_TABLE_KEYS = ["file", "sheet", "columns", "ignore", *(option.name for option in fields(Options))]
KEYS = [*_TABLE_KEYS, "stress_unit", "positive", "shear_reversed", "axes"]
BATCH_ROWS, _MOST_LINES = 500_000, 2**40
_AXES = 'Write "element", "global", or the direction that x follows in each element, like [1, 0, 0].'


class ByCase:
    """Indexed like an array whose first index is one case. A large model has only one case in memory at a time."""

    def __init__(self, cases: Sequence[Callable[[], tuple[Floats, ...]]], part: int) -> None:
        self._cases, self._part = cases, part

    def __getitem__(self, key: int | tuple[Any, ...]) -> Floats:
        case, *rest = key if isinstance(key, tuple) else (key,)
        return self._cases[case]()[self._part][tuple(rest)]


class Stresses(NamedTuple):
    """In Pa, tension positive, in element axes; NaN where there is none."""

    cases: list[str]
    values: ByCase  # [case, element, 3]
    where: Callable[[int, int], str]  # Of a case and an element, each by its place: the shells, then the beams.
    beams: ByCase  # As in `FeResults`.
    bare: Sequence[str] = ()  # The cases that the solver wrote nothing for.


class _TableRows(NamedTuple):
    """Some rows of one solver case. `rows` are places in the mesh, and `values` are in element axes."""

    part: int  # Of a table that is several files.
    lines: Integers
    rows: Integers
    values: Floats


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
    entry: Settings, mesh: ShellMesh, length_unit: str, vocabulary: Vocabulary, warnings: list[Message], shelf: Shelf
) -> Stresses:
    if not (name := entry.get("file", str)):
        raise ScantleError(Problem("must be stated", entry.where("file"), "Name the solver's results, or a table."))
    if (axes := solver_axes(entry.path(name))) is None:
        return _table(entry, name, mesh, vocabulary, warnings, shelf)
    fixed = {"positive": "tension", "shear_reversed": False, "axes": axes}
    for key in entry.values.keys() & fixed:
        if entry.values[key] != fixed[key]:
            hint = f"It has tension positive, in {axes} axes. Leave this out."
            entry.refuse(key, f"is not how the solver writes {name}", hint)
    run = open_run(mesh, entry.path(name), length_unit, stated_unit(entry, "stress_unit", "MPa") or "")
    kept = {case.name: shelf.put((case.stresses, case.beams)) for case in run.each_case()}
    warnings += [Problem(text, name) for text in (*run.notes, *run.warnings)]
    if run.bare:  # As cases with no stresses, they cannot pass unless the project says that they are unused.
        kept |= dict.fromkeys(run.bare, shelf.put((np.full((len(mesh), 3), np.nan), no_beam_results(mesh))))
    cases, arrays = list(kept), list(kept.values())

    def where(case: int, row: int) -> str:
        return f"{name}, solver case {cases[case]}, {_element(mesh, row)}"

    return Stresses(cases, ByCase(arrays, 0), where, ByCase(arrays, 1), run.bare)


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


def _table(
    entry: Settings, name: str, mesh: ShellMesh, vocabulary: Vocabulary, warnings: list[Message], shelf: Shelf
) -> Stresses:
    """Its rows come in any order. They are read in batches and sorted by case, and each case is then put together."""
    normal, _ = _signs(entry)
    if (axes := entry.values.get("axes")) is None or (isinstance(axes, str) and axes not in ("element", "global")):
        raise ScantleError(Problem("must be stated", entry.where("axes"), _AXES))
    stated_unit(entry, "stress_unit", "MPa", False)
    item = {key: value for key, value in entry.values.items() if key in _TABLE_KEYS}
    needed = ["element", CASE_ID, *(_TENSOR if axes == "global" else STRESSES)]
    optional = [*(one for one in _TENSOR if one not in needed), *BEAM_STRESSES]
    # Only in its own axes is a beam's sigma_x its axial stress.
    ids = np.append(mesh.element_ids, mesh.beams.element_ids) if axes == "element" else mesh.element_ids
    pieces, unsorted = dict[str, list[Callable[[], _TableRows]]](), Shelf()
    parts: dict[tuple[Origin, int, str | None], int] = {}
    for table, columns in read_batches(entry, "file", item, vocabulary, warnings, needed, optional, BATCH_ROWS):
        problems: list[Message] = []
        values, elements = _values(entry, table, columns, problems), columns["element"]
        names, case, rows = _places(elements, columns[CASE_ID], ids, problems)
        if axes != "element":
            values = _in_element_axes(values[:, : len(needed) - 2], axes, mesh, rows, entry.where("axes"))
        part = parts.setdefault((table.origin, elements.position, elements.header), len(parts))
        chosen = np.split(np.argsort(case, kind="stable"), np.cumsum(np.bincount(case))[:-1])
        for one, at in zip(names, chosen, strict=True):
            pieces.setdefault(one, []).append(unsorted.put(_TableRows(part, table.rows[at], rows[at], values[at])))
    cases, origins = list(pieces), list(parts)

    def repeated(case: str, row: int, part: int, line: int) -> Problem:
        origin, position, header = origins[part]
        message = f"repeats element {ids[row]} in load case '{shorten(case)}'"
        hint = "Give one row: the membrane stress at the element's centre."
        return Problem(message, origin.cell(line, position, header), hint)

    arrays, lines = [], []
    for one, found in pieces.items():
        shells, beams, places = _gathered([fetch() for fetch in found], mesh, partial(repeated, one))
        arrays.append(shelf.put((shells, beams)))
        lines.append(shelf.put(places))
    changes = ", turned to element axes" * (axes != "element") + ", sign turned" * (normal < 0)

    def where(at: int, row: int) -> str:
        part, line = divmod(int(lines[at]()[row]), _MOST_LINES)
        place = origins[part][0].row(line) if part >= 0 else name
        return f"{place}, solver case {cases[at]}, {_element(mesh, row)}{changes}"

    return Stresses(cases, ByCase(arrays, 0), where, ByCase(arrays, 1))


def _values(entry: Settings, table: Table, columns: dict[str, Column], problems: list[Message]) -> Floats:
    """[row, stress]: those of a shell, and then if any is given those that only a beam has."""
    (normal, shear), unit = _signs(entry), entry.values.get("stress_unit")
    names: tuple[str, ...] = _TENSOR if entry.values["axes"] == "global" else STRESSES
    problems += [
        Problem("is out of the element's plane", columns[one].where(), "State axes = \"global\", or 'ignore' it.")
        for one in _TENSOR
        if one in columns and one not in names
    ]
    names += tuple(BEAM_STRESSES) if columns.keys() & BEAM_STRESSES else ()
    table.use_numbers(columns[one] for one in names if one in columns)
    found = np.full((len(table), len(names)), np.nan)
    for at, one in enumerate(names):
        if one in columns:
            values, faults = columns[one].values(parse_unit("Pa").dimension, unit)
            found[:, at] = np.abs(values) if one in BEAM_STRESSES else values * (shear if "tau" in one else normal)
            problems += faults
    return found


def _places(elements: Column, named: Column, ids: Integers, problems: list[Message]) -> tuple[list[str], Index, Index]:
    """The solver cases, and for each line of the table its case and its place in the mesh."""
    is_plain = elements.series.dtype.is_integer() and not elements.series.has_nulls()
    if not is_plain:
        refuse_blanks(elements, problems)
    refuse_blanks(named, problems)
    problems += named.dittos()
    numbers = elements.series if is_plain else elements.texts()
    rows = find(ids, numbers.cast(pl.Int64, strict=False).fill_null(-1).to_numpy())

    def unknown(line: int) -> Problem:
        message = f"the mesh has no shell element '{shorten(elements.typed(line))}'"
        hint = 'Give the mesh of this run, and only the rows of shells, or of beams too with axes = "element".'
        return Problem(message, elements.where(line), hint)

    listed(problems, np.flatnonzero((rows < 0) & numbers.is_not_null().to_numpy()), unknown)
    if problems:
        raise ScantleError(*problems)
    return *distinct(named.texts()), rows


def _gathered(
    pieces: list[_TableRows], mesh: ShellMesh, repeated: Callable[[int, int, int], Problem]
) -> tuple[Floats, Floats, Integers]:
    """One case's shells and beams, and the part and line of each as one number, or -1."""
    rows = np.concatenate([piece.rows for piece in pieces])
    places = np.concatenate([piece.lines.astype(np.int64) + piece.part * _MOST_LINES for piece in pieces])
    lines = np.full(len(mesh) + len(mesh.beams), -1)
    if np.bincount(rows).max() > 1:
        problems: list[Message] = []
        again = (~pl.Series(rows).is_first_distinct()).arg_true()
        listed(problems, again, lambda at: repeated(rows[at], *divmod(int(places[at]), _MOST_LINES)))
        raise ScantleError(*problems)
    lines[rows] = places
    values, beams = np.full((len(lines), 3 + len(BEAM_STRESSES)), np.nan), no_beam_results(mesh)
    for piece in pieces:
        values[piece.rows, : piece.values.shape[1]] = piece.values
    beams[:, [AXIAL, *BEAM_STRESSES.values()]] = np.delete(values[len(mesh) :], [1, 2], axis=1)
    beams[mesh.beams.is_rod, FLEXURE] = 0
    return values[: len(mesh), :3].copy(), beams, lines


def _in_element_axes(values: Floats, axes: Any, mesh: ShellMesh, rows: Integers, where: str) -> Floats:
    if axes == "global":
        return in_plane(values, mesh.axes[rows])
    cosine, sine = in_plane_parts(mesh, rows, np.array(direction(axes, where)))
    if (steep := np.hypot(cosine, sine) < LEAST_COSINE).any():
        message = f"does not lie along element {mesh.element_ids[rows[steep][0]]}"
        raise ScantleError(Problem(message, where, "Give these stresses in element or global axes."))
    return turned(values, -np.arctan2(sine, cosine))
