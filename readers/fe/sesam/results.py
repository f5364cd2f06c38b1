"""Static shell stresses and beam forces in a Sesam results file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ....analysis.structure.fe_results import from_forces, in_plane, no_beam_results
from ....analysis.structure.mesh import Floats, ShellMesh, find
from ....errors import Problem, ScantleError
from ..results import CaseResults, SolverRun, some
from ..shelf import Piles
from .mesh import element_numbers, mesh_of_records
from .records import Records, SesamRecord, by_number, names, read_records

# Kinds of calculation: static and quasi-static, with their combinations; vibration and buckling.
_STATIC, _MODES = (0, 6, 100, 106), (1, 9, 101, 109)
# Sesam's numbers for SIGXX, SIGYY and TAUXY, and for NXX, MXY, MXZ, NXZ, NXY and MXX.
_STRESSES, _FORCES = (1, 2, 4), (1, 11, 12, 3, 2, 10)
# From the two Gauss points of a curved beam to its ends.
_TO_ENDS = 0.5 + np.sqrt(0.75) * np.array([[1, -1], [-1, 1]])


def read_results(path: Path, deck: ShellMesh | None, metres: float, pascals: float) -> SolverRun:
    records, source = read_records(path, results := Piles[SesamRecord]()), str(path)
    if not records["RVSTRESS"]:
        raise ScantleError(Problem("has no shell stresses", source, "Give Sestra's results as a .SIU or .SIF file."))
    own = mesh_of_records(records, metres, source)
    mesh, warnings = deck or own, list[str]()
    _check_same_model(own, mesh)
    for record in records["UNITS"]:
        if (stated := record.real(3) / metres**2) > 0 and abs(stated / pascals - 1) > 1e-3:
            message = f"has a stress unit of {stated:g} Pa, and not the {pascals:g} Pa that is stated for it"
            raise ScantleError(Problem(message, record.where, "Correct stress_unit."))
    cases, outer = _cases(records, warnings), element_numbers(records)
    shell_rows, beam_rows = (
        {key: row for key, row in zip(outer, find(ids, list(outer.values())).tolist(), strict=True) if row >= 0}
        for ids in (mesh.element_ids, mesh.beams.element_ids)
    )
    axes = {key: _axes(one, mesh, shell_rows[key]) for key, one in _points(records).items() if key in shell_rows}
    titles = names(records, "TDRESREF")

    def of_shells(case: int) -> Floats:
        tensors = np.full((len(mesh), 3, 3), np.nan)
        for key, values, record in _values(records, "STRESS", _STRESSES, results[f"RVSTRESS {case}"], shell_rows):
            if key not in axes or len(axes[key]) not in (1, len(values)):
                raise ScantleError(Problem("has no RDPOINTS record with the axes of these stresses", record.where))
            # The points lie evenly about the centre and the mid-surface, so their mean is the membrane stress there.
            local = values[:, [[0, 2], [2, 1]]]
            tensors[shell_rows[key]] = (axes[key].transpose(0, 2, 1) @ local @ axes[key]).mean(axis=0)
        return in_plane(tensors[:, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]], mesh.axes) * pascals

    def of_beams(case: int) -> Floats:
        forces, found = no_beam_results(mesh), defaultdict(list)
        for key, values, _ in _values(records, "FORCES", _FORCES, results[f"RVFORCES {case}"], beam_rows):
            is_curved = mesh.beams.kinds[beam_rows[key]] == "BTSS" and len(values) == 2
            found[len(values)].append((beam_rows[key], _TO_ENDS @ values if is_curved else values))
        for pairs in found.values():
            rows, values = (np.array(column) for column in zip(*pairs, strict=True))
            forces[rows] = from_forces(mesh.beams, rows, values * pascals * metres ** np.array([2, 3, 3, 2, 2, 3]))
        return forces

    bare: list[str] = []

    def read() -> Iterator[CaseResults]:
        for case, name in cases.items():
            if np.isnan(stresses := of_shells(case)).all():
                bare.append(name)
            else:
                yield CaseResults(name, titles.get(case, ""), stresses, of_beams(case))
        if bare:
            warnings.append(f"Result case {some(bare)} has no stress stored.")

    return SolverRun(mesh, read(), source, warnings, bare)


def _cases(records: Records, warnings: list[str]) -> dict[int, str]:
    """The name of each result case, by its internal number. With several runs it is run.case."""
    references = by_number(records, "RDRESREF", 1)
    has_runs, cases = len({one.integer(2) for one in references.values()}) > 1, dict[int, str]()
    stored = {one.integer(1) for one in records["RVSTRESS"]}
    if strays := stored - references.keys():
        raise ScantleError(Problem(f"result case {min(strays)} has no RDRESREF", records["RVSTRESS"][0].where))
    for key, one in references.items():
        name = f"{one.integer(2)}." * has_runs + str(one.integer(3))
        if one.integer(4) in _MODES:
            warnings.append(f"Result case {name} is left out: it is a mode shape.")
        elif key in stored and (one.integer(5) or one.integer(4) not in _STATIC):
            hint = "Write the static cases, or combinations at a phase, to a file of their own."
            raise ScantleError(Problem(f"result case {name} is complex or not linear static", one.where, hint))
        elif name in cases.values():
            raise ScantleError(Problem(f"repeats result case {name}", one.where))
        else:
            cases[key] = name
    if not cases:
        raise ScantleError(Problem("has only the stresses of mode shapes", records["RVSTRESS"][0].where))
    return cases


def _points(records: Records) -> dict[int, SesamRecord]:
    """An element with several sets of result points is refused, as a repeat."""
    return by_number(records, "RDPOINTS", 2)


def _axes(points: SesamRecord, mesh: ShellMesh, row: int) -> Floats:
    """[point, (x, y), xyz]. The record ends with a matrix for each point, one for all, or none for global."""
    count = points.integer(7)
    axes = np.reshape(points.reals(points.integer(0) - 9 * count, 9 * count), (-1, 3, 3)) if count else np.eye(3)[None]
    if points.integer(8) or not len(axes) or (np.abs(axes[:, 2] @ mesh.normals[row]) < 0.8).any():
        message = f"the stresses of element {mesh.element_ids[row]} are in layers, or not in its plane"
        raise ScantleError(Problem(message, points.where))
    return axes[:, :2]


def _values(
    records: Records, kind: str, wanted: tuple[int, ...], results: Iterable[SesamRecord], elements: dict[int, int]
) -> Iterator[tuple[int, Floats, SesamRecord]]:
    """Each element of one case, with [point, wanted component]. A component that is not stored is NaN."""
    layouts = {key: one.integers(3, one.integer(2)) for key, one in by_number(records, f"RD{kind}", 1).items()}
    seen: dict[int, str] = {}
    for record in results:
        if (key := record.integer(2)) not in elements:
            continue
        layout, count = layouts.get(record.integer(4)), record.integer(0) - 5
        if not layout or count < 1 or count % len(layout):
            raise ScantleError(Problem(f"does not fit any RD{kind} record", record.where))
        if key in seen:
            raise ScantleError(Problem(f"repeats the results of {seen[key]}", record.where))
        seen[key], table = record.where, np.reshape(record.reals(5, count), (-1, len(layout)))
        columns = [table[:, layout.index(one)] if one in layout else table[:, 0] * np.nan for one in wanted]
        yield key, np.column_stack(columns), record


def _check_same_model(own: ShellMesh, mesh: ShellMesh) -> None:
    rows, hint = find(mesh.element_ids, own.element_ids), "Give the model of this run as the mesh."
    differs = (rows < 0) | (np.abs(own.points - mesh.points[rows]).max(axis=(1, 2)) > 1e-5 * np.abs(own.nodes).max())
    differs |= np.abs(own.thickness / mesh.thickness[rows] - 1) > 1e-3
    ids = own.element_ids[differs]
    rows = find(mesh.beams.element_ids, own.beams.element_ids)
    areas = np.append(mesh.beams.sizes("area"), np.nan)[rows]
    ids = np.append(ids, own.beams.element_ids[(rows < 0) | (np.abs(own.beams.sizes("area") / areas - 1) > 1e-3)])
    if len(ids):
        raise ScantleError(Problem(f"element {ids[0]} differs in place or size from {mesh.source}", own.source, hint))
