"""The plating of an FE mesh that keeps the sea out."""

from heapq import heapify, heappop, heappush

import numpy as np

from ....errors import Problem, ScantleError
from ...structure.edges import Edges
from ...structure.grouping import components, first_of, greatest, least
from ...structure.mesh import ShellMesh
from ...structure.spaces import OUTSIDE, Spaces
from ..geometry import LEAK, TOUCHING
from ..rigid import Array


class _Flooding(Spaces):
    """The sea rises round the mesh. Faces are numbered as in `Spaces`."""

    def sea(self) -> Array:
        """Whether each face looks at the sea. One in a deep hold that is open only at its top does not."""
        heights = self.mesh.points[..., 2].repeat(2, axis=0)
        levels = self._levels()
        in_well = np.isfinite(levels) & (levels > heights.max(axis=1) - TOUCHING)
        linked = in_well[self.leading] & in_well[self.trailing]
        count, well = components(len(levels), self.leading[linked], self.trailing[linked])
        floor, brim = least(well, heights.min(axis=1), count), greatest(well, levels, count)
        is_deep = floor < (heights.min() + brim) / 2 - TOUCHING
        return np.isfinite(levels) & ~(in_well & is_deep[well])

    def _levels(self) -> Array:
        """How high the sea must stand to reach each face over the edges of the plating."""
        mesh, edges, is_outside = self.mesh, self.edges, self.of == OUTSIDE
        sills = np.minimum(mesh.nodes[edges.start, 2], mesh.nodes[edges.end, 2])[self.sides]
        ways: list[list[tuple[float, int]]] = [[] for _ in is_outside]
        for a, b, sill in zip(
            *(one[is_outside[self.leading]].tolist() for one in (self.leading, self.trailing, sills)), strict=True
        ):
            ways[a].append((sill, b))
            ways[b].append((sill, a))
        # Each separate part is first wet on the underside of its lowest shell.
        rising = np.outer(mesh.normals[:, 2], [1, -1]).ravel()
        lowest = np.lexsort((mesh.centroids[:, 2].repeat(2), rising > -0.01))
        lowest = lowest[is_outside[lowest]]
        firsts = first_of(self.surface[lowest], int(self.surface.max()) + 1)
        front = [(-np.inf, face) for face in lowest[firsts[firsts < len(lowest)]].tolist()]
        heapify(front)
        levels, keel = np.full(len(ways), np.inf), float(mesh.points[..., 2].min())
        while front:
            level, face = heappop(front)
            if levels[face] == np.inf:
                levels[face] = level = max(level, keel - 1)
                for sill, other in ways[face]:
                    heappush(front, (max(level, sill), other))
        return levels


def outer_shell(mesh: ShellMesh) -> tuple[Array, list[str]]:
    """The corners of the shells that have the sea on just one side, turned to face it; and notes on the rest."""
    in_front, behind = _Flooding(Edges(mesh)).sea().reshape(-1, 2).T
    if not (is_skin := in_front != behind).any():
        hint = "Give the whole hull, with both its ends, and merge the nodes along its seams."
        raise ScantleError(Problem("has no plating that keeps the sea out", mesh.source, hint))
    notes = [f"The hull is the outer shell of the FE mesh: {is_skin.sum():,} of its {len(mesh):,} shells."]
    if len(rows := np.flatnonzero(in_front & behind)):
        row = rows[mesh.centroids[rows, 2].argmin()]
        notes.append(
            f"{len(rows):,} shells of {mesh.areas[rows].sum():.4g} m² have the sea on both sides, and are left out. "
            f"The lowest is element {mesh.element_ids[row]}, at z = {mesh.centroids[row, 2]:.4g} m. {LEAK}"
        )
    return np.where(in_front[:, None, None], mesh.points, mesh.points[:, ::-1])[is_skin], notes
