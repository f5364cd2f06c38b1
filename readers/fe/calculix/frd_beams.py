"""The stresses of beams in a CalculiX .frd file, where each is a brick whose first direction is its length."""

from collections.abc import Callable

import numpy as np

from ....analysis.structure.fe_results import AXIAL, BENDING, from_forces, greatest_size, no_beam_results
from ....analysis.structure.mesh import Floats, ShellMesh, find, unit
from ....errors import Problem, ScantleError
from .frd_blocks import AtNodes, Frd

_BRICKS = (1, 4)
_ENDS = [[0, 3, 4, 7], [1, 2, 5, 6]]


def beam_reader(
    frd: Frd, nodes: AtNodes, mesh: ShellMesh, metres: float, pascals: float, source: str
) -> Callable[[AtNodes], Floats]:
    """A plane through the stresses at the four corners of each end gives its forces and its moments."""
    beams = mesh.beams
    wanted = set(beams.element_ids.tolist())
    bricks = [one for one in frd.elements if one.id in wanted and one.kind in _BRICKS and len(one.nodes) >= 8]
    if not bricks:
        return lambda _: no_beam_results(mesh)
    rows, corners = find(beams.element_ids, [one.id for one in bricks]), np.array([one.nodes[:8] for one in bricks])
    points = np.vstack([nodes.values * metres, np.full(3, np.nan)])[find(nodes.ids, corners[:, _ENDS])]
    centres, ends = points.mean(axis=2), mesh.nodes[beams.nodes[rows, :2]] + beams.offsets[rows]
    arms, along = points - centres[:, :, None], unit(ends[:, 1] - ends[:, 0])
    allowed = np.linalg.norm(arms, axis=3).max(axis=2) + 2e-5 * np.abs(ends).max()
    if (moved := ~(np.linalg.norm(centres - ends, axis=2) <= allowed).all(axis=1)).any():
        message = f"element {bricks[moved.argmax()].id} differs in place from {mesh.source}"
        raise ScantleError(Problem(message, source, "Run the deck again."))
    up = beams.orientations[rows]
    axes = np.stack([up, np.cross(along, up)], axis=1)
    levers, areas = np.einsum("beck,bak->beca", arms, axes), beams.sizes("area")[rows, None, None]
    inertias = np.column_stack([beams.sizes(name)[rows] for name in ("inertia", "lateral_inertia")])

    def read(at_nodes: AtNodes) -> Floats:
        case = no_beam_results(mesh)
        values = np.vstack([at_nodes.values, np.full(6, np.nan)])[find(at_nodes.ids, corners[:, _ENDS])]
        tractions = np.einsum("becjk,bk->becj", values[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]], along) * pascals
        normal, shear = np.einsum("beck,bk->bec", tractions, along), np.einsum("beck,bak->beca", tractions, axes)
        slopes = (normal[..., None] * levers).sum(axis=2) / np.maximum((levers**2).sum(axis=2), 1e-30)
        axial = normal.mean(axis=2)
        forces = [axial[..., None] * areas, slopes * inertias[:, None], shear.mean(axis=2) * areas]
        case[rows] = from_forces(beams, rows, np.dstack([*forces, np.full_like(axial, np.nan)]))  # Torque is not read.
        case[rows, AXIAL] = np.where(np.isnan(axial).any(axis=1), np.nan, greatest_size(axial, axis=1))
        case[beams.kinds == "B31R", BENDING:] = np.nan  # One integration point shows no bending.
        return case

    return read
