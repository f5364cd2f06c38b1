"""Shell stresses in a CalculiX .frd file, where each shell is a thin solid with stresses at its nodes."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ....analysis.structure.fe_results import in_plane
from ....analysis.structure.mesh import Floats, Integers, ShellMesh, find
from ....errors import Problem, ScantleError
from ..deck import left_out
from ..results import CaseResults, SolverRun, some
from .frd_beams import beam_reader
from .frd_blocks import AtNodes, Element, Frd


class Shape(NamedTuple):
    lower: list[int]  # The corners of one face; a triangle repeats its third.
    upper: list[int]
    weights: list[float]  # Each node's share in the mean over the element.


_QUAD, _TRIANGLE = [0, 1, 2, 3], [0, 1, 2, 2]
_SHAPES = {
    1: Shape(_QUAD, [4, 5, 6, 7], [1 / 8] * 8),
    2: Shape(_TRIANGLE, [3, 4, 5, 5], [1 / 6] * 6),
    4: Shape(_QUAD, [4, 5, 6, 7], [-1 / 24] * 8 + [1 / 6] * 4 + [0] * 4 + [1 / 6] * 4),
    5: Shape(_TRIANGLE, [3, 4, 5, 5], [0] * 6 + [1 / 6] * 3 + [0] * 3 + [1 / 6] * 3),
    7: Shape(_TRIANGLE, _TRIANGLE, [1 / 3] * 3),
    8: Shape(_TRIANGLE, _TRIANGLE, [0] * 3 + [1 / 3] * 3),
    9: Shape(_QUAD, _QUAD, [1 / 4] * 4),
    10: Shape(_QUAD, _QUAD, [-1 / 12] * 4 + [1 / 3] * 4),
}
_FACING = {
    1: [4, 5, 6, 7, 0, 1, 2, 3],
    2: [3, 4, 5, 0, 1, 2],
    4: [4, 5, 6, 7, 0, 1, 2, 3, 16, 17, 18, 19, 12, 13, 14, 15, 8, 9, 10, 11],
    5: [3, 4, 5, 0, 1, 2, 12, 13, 14, 9, 10, 11, 6, 7, 8],
}
_PRINTED = 1e-5  # Coordinates have six digits.
_SMOOTHED = "CalculiX averages stresses at shared nodes, which smooths peaks between neighbouring elements."
_NO_DECK = (
    "With no input deck, every thin solid is taken for a shell, though it may be a beam, "
    "and thickness is only as exact as the printed coordinates."
)
_FLAT = "With OUTPUT=2D, stresses are averaged across plates that meet at a node. Ask for OUTPUT=3D."


def read_frd(
    frd: Frd, deck: ShellMesh | None, metres: float, pascals: float, source: str, with_bending: bool = False
) -> SolverRun:
    if frd.nodes is None or not frd.stresses:
        cause = "only the stresses of mode shapes" if frd.modal_steps else "no stresses"
        raise ScantleError(Problem(f"has {cause}", source, "Ask for S under *EL FILE in a static step."))
    if repeated := [id for id, count in Counter(element.id for element in frd.elements).items() if count > 1]:
        raise ScantleError(Problem(f"has element {repeated[0]} twice", source))
    shells = [element for element in frd.elements if element.kind in _SHAPES]
    notes = [_SMOOTHED]
    if deck:
        wanted = set(deck.element_ids.tolist())
        known = wanted | set(deck.beams.element_ids.tolist())
        if strays := [element.id for element in frd.elements if element.id not in known]:
            notes.append(f"Elements that are no shells of the deck are left out: {some(strays)}.")
        shells = [element for element in shells if element.id in wanted]
    if not shells:
        raise ScantleError(Problem("has no shell elements" + (f" of {deck.source}" if deck else ""), source))
    nodes, weights, faces = _arrays(shells, frd.nodes)
    points = frd.nodes.values * metres
    ids = np.array([element.id for element in shells])
    lower, upper = points[faces[:, :4]], points[faces[:, 4:]]
    middle, thickness = (lower + upper) / 2, np.linalg.norm(upper - lower, axis=2).mean(axis=1)
    if deck:
        mesh, rows = deck, deck.rows(ids)
        _check_same_model(deck, rows, middle, thickness, source)
    else:
        others = Counter({"solid or beam": len(frd.elements) - len(shells)})
        mesh, rows = (
            _mid_surface(ids, frd.nodes.ids[faces[:, :4]], middle, thickness, others, source),
            np.arange(len(ids)),
        )
    halves = None
    if with_bending and thickness.all():
        # Half the difference of the two faces. Which face a node is on is told by where it lies.
        heights = np.einsum("eni,ei->en", points[find(frd.nodes.ids, nodes)], mesh.normals[rows])
        halves = -weights * np.sign(np.take_along_axis(heights, _across(shells, nodes.shape[1]), axis=1) - heights)
    warnings = [*([] if deck else [_NO_DECK]), *([] if thickness.any() else [_FLAT])]
    if frd.modal_steps:
        warnings.append(f"Mode shapes are left out: step {some(sorted(frd.modal_steps))}.")
    if frd.peaks:
        warnings.append(f"Stresses fall or turn within a step, so these increments are cases too: {some(frd.peaks)}.")
    if bare := sorted(frd.steps - frd.modal_steps - {case.partition(".")[0] for case in frd.stresses}):
        warnings.append(f"Step {some(bare)} wrote no stress. Did it run, with *EL FILE?")
    if loose := [case for case, movement in frd.movements.items() if movement * metres > np.ptp(points, axis=0).max()]:
        warnings.append(f"In step {some(loose)} the model moves by more than its own size: is it supported?")
    of_beams = beam_reader(frd, frd.nodes, mesh, metres, pascals, source)

    def on_shells(at_nodes: AtNodes, shares: Floats) -> Floats:
        stresses = np.full((len(mesh), 3), np.nan)
        stresses[rows] = in_plane(_means(at_nodes, nodes, shares), mesh.axes[rows]) * pascals
        return stresses

    def read(case: str) -> CaseResults:
        at_nodes = frd.stresses[case]()
        bending = None if halves is None else on_shells(at_nodes, halves)
        return CaseResults(case, None, on_shells(at_nodes, weights), of_beams(at_nodes), bending)

    return SolverRun(mesh, map(read, frd.stresses), source, warnings, bare, notes)


def _arrays(shells: list[Element], known: AtNodes) -> tuple[Integers, Floats, Integers]:
    """Each element's node ids and their weights, padded alike, and the rows of its lower and upper corners."""
    most = max(len(_SHAPES[element.kind].weights) for element in shells)
    nodes, weights, faces = [], [], []
    for element in shells:
        shape = _SHAPES[element.kind]
        if len(element.nodes) != len(shape.weights):
            raise ScantleError(Problem(f"element {element.id} does not have {len(shape.weights)} nodes", element.where))
        nodes.append(element.nodes + element.nodes[:1] * (most - len(shape.weights)))
        weights.append(shape.weights + [0] * (most - len(shape.weights)))
        faces.append([element.nodes[at] for at in shape.lower + shape.upper])
    rows = find(known.ids, np.array(faces))
    if (unknown := (rows < 0).any(axis=1)).any():
        element = shells[unknown.argmax()]
        raise ScantleError(Problem(f"element {element.id} uses a node that is not listed", element.where))
    return np.array(nodes), np.array(weights), rows


def _across(shells: list[Element], width: int) -> Integers:
    """For each node of each element, the place of the node that faces it through the thickness."""
    places = {kind: [*facing, *range(len(facing), width)] for kind, facing in _FACING.items()}
    return np.array([places[element.kind] for element in shells])


def _means(at_nodes: AtNodes, nodes: Integers, weights: Floats) -> Floats:
    """NaN for an element with a node that has no value."""
    values = np.vstack([at_nodes.values, np.full(6, np.nan)])
    return np.einsum("en,enc->ec", weights, values[find(at_nodes.ids, nodes)])


def _mid_surface(
    ids: Integers, corner_ids: Integers, middle: Floats, thickness: Floats, others: Counter[str], source: str
) -> ShellMesh:
    node_ids, first, corners = np.unique(corner_ids, return_index=True, return_inverse=True)
    known = np.where(thickness > 0, thickness, np.nan)
    points = middle.reshape(-1, 3)[first]
    mesh = ShellMesh(node_ids, points, ids, corners.reshape(-1, 4), known, source=source, notes=left_out(others))
    if (stout := thickness > 0.5 * np.nanmin(mesh.sides, axis=1)).any():
        message = f"element {ids[stout][0]} is too stout to be told from a solid or a beam"
        raise ScantleError(Problem(message, source, "Put the run's .inp file beside it, or name that as the mesh."))
    return mesh


def _check_same_model(deck: ShellMesh, rows: Integers, middle: Floats, thickness: Floats, source: str) -> None:
    rounding = 2 * _PRINTED * np.abs(middle).max()
    stated = deck.thickness[rows]
    # A section may be offset from its nodes.
    allowed = rounding + 2 * np.fmax(thickness, stated)
    moved = np.linalg.norm(middle - deck.points[rows], axis=2).max(axis=1) > allowed
    resized = (thickness > 0) & (np.abs(thickness - stated) > rounding + 0.02 * stated)
    if (differs := moved | resized).any():
        message = f"element {deck.element_ids[rows][differs][0]} differs in place or thickness from {deck.source}"
        raise ScantleError(Problem(message, source, "Run the deck again. Layered sections are not read."))
