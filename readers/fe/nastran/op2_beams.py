"""The forces and stresses of bars, beams and rods in a Nastran OP2 file."""

from collections.abc import Iterator

import numpy as np

from ....analysis.structure.fe_results import (
    AXIAL,
    BENDING,
    FLEXURE,
    SHEAR_STRESS,
    from_forces,
    greatest_size,
    no_beam_results,
)
from ....analysis.structure.mesh import Floats, Integers, ShellMesh, find
from ....errors import Problem, ScantleError
from .op2_tables import Op2Block, Op2File

_RODS, _BEAM, _BAR, _BAR_STATIONS = (1, 3, 10), 2, 34, 100
# Words for an element, by Nastran's number for its type.
_FORCE_WIDTHS = {**dict.fromkeys(_RODS, 3), _BEAM: 100, _BAR: 9, _BAR_STATIONS: 8}
_STRESS_WIDTHS = {**dict.fromkeys(_RODS, 5), _BEAM: 111, _BAR: 16, _BAR_STATIONS: 10}
_FORCES, _STRESSES, _STRAIN = 4, 5, 8
_PRINTED = [AXIAL, BENDING, SHEAR_STRESS]


def beam_results(
    file: Op2File, blocks: list[Op2Block], mesh: ShellMesh, metres: float, pascals: float, source: str
) -> Floats:
    """From the static blocks of one subcase. Where both forces and stresses are written, the greater stress counts."""
    results = no_beam_results(mesh)
    printed = results[:, _PRINTED]
    for table, widths in ((_FORCES, _FORCE_WIDTHS), (_STRESSES, _STRESS_WIDTHS)):
        for kind, ids, words in _words(file, blocks, table, widths, source) if len(mesh.beams) else ():
            if ((rows := find(mesh.beams.element_ids, ids)) < 0).any():
                message = f"has results for element {ids[rows < 0][0]}, which is no beam in {mesh.source}"
                raise ScantleError(Problem(message, source, "Give the bulk data of this run as the mesh."))
            if table == _FORCES:
                forces = _forces(kind, words) * pascals * metres ** np.array([2, 3, 3, 2, 2, 3])
                _keep_greatest(results, rows, from_forces(mesh.beams, rows, forces))
            else:
                _keep_greatest(printed, rows, _stresses(kind, words, results[rows, AXIAL], pascals))
    results[:, _PRINTED] = greatest_size(np.stack([results[:, _PRINTED], printed]), axis=0)
    results[mesh.beams.is_rod, FLEXURE] = 0
    return results


def _words(
    file: Op2File, blocks: list[Op2Block], table: int, widths: dict[int, int], source: str
) -> Iterator[tuple[int, Integers, Floats]]:
    for block in blocks:
        _, found, kind, *_, width, code = block.header.integers[:11].tolist()
        if found != table or kind not in widths or (table == _STRESSES and code & _STRAIN):
            continue
        if width != widths[kind] or len((body := file.body(block)).integers) % width:
            raise ScantleError(Problem(f"element type {kind} has results in a layout that is not known", source))
        yield kind, body.integers[::width].astype(np.int64) // 10, body.reals.reshape(-1, width).astype(float)


def _keep_greatest(results: Floats, rows: Integers, values: Floats) -> None:
    """A bar with several stations has a row for each."""
    high, low = results.copy(), results.copy()
    np.fmax.at(high, rows, values)
    np.fmin.at(low, rows, values)
    results[:] = greatest_size(np.stack([high, low]), axis=0)


def _forces(kind: int, words: Floats) -> Floats:
    """As `from_forces` takes them: plane 1 is that of the height. A station that is not used has zeros."""
    if kind == _BEAM:
        return words[:, 1:].reshape(-1, 11, 9)[..., [6, 2, 3, 4, 5, 7]]
    if kind in _RODS:
        return words[:, [[1, 1, 1, 1, 1, 2]]] * [1, 0, 0, 0, 0, 1]
    return words[:, [[7, 1, 2, 5, 6, 8], [7, 3, 4, 5, 6, 8]] if kind == _BAR else [[6, 2, 3, 4, 5, 7]]]


def _stresses(kind: int, words: Floats, known_axial: Floats, pascals: float) -> Floats:
    """[beam, (axial, bending, shear)]. What a property has no recovery points for shows as zero, and is not known."""
    words, unknown = words * pascals, np.full(len(words), np.nan)
    if kind in _RODS:
        return np.column_stack([words[:, 1], words[:, 1] * 0, np.where(words[:, 3] == 0, np.nan, np.abs(words[:, 3]))])
    if kind == _BEAM:
        # Only the whole stress is printed. With no forces to part it, all of it is taken as axial.
        points = words[:, 1:].reshape(-1, 11, 10)[..., 2:6]
        extreme = greatest_size(points.reshape(len(words), -1), axis=1)
        axial = np.where(np.isnan(known_axial), extreme, known_axial)
        bending = np.where(np.ptp(points, axis=2).any(axis=1), (np.abs(extreme) - np.abs(axial)).clip(min=0), np.nan)
        return np.column_stack([axial, bending, unknown])
    at, fibres = (5, [1, 2, 3, 4, 9, 10, 11, 12]) if kind == _BAR else (6, [2, 3, 4, 5])
    bending = np.abs(words[:, fibres]).max(axis=1)
    return np.column_stack([words[:, at], np.where(bending > 0, bending, np.nan), unknown])
