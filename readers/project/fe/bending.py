"""Bending in the plane of a field or a web, which its mean stress does not show."""

import numpy as np

from ....analysis.structure.fe_results import turned
from ....analysis.structure.grouping import dot, first_of, greatest, total
from ....analysis.structure.mesh import Floats, unit
from .cases import SolverCase
from .panels import PanelElements

# The spread of the elements' centres, over that of an even mesh. Two rows of elements give 0.75, and one gives none.
_LEAST_SPREAD = 0.5


class BendingFit:
    """A straight line through the stresses of a member's elements, by least squares, read at the farther edge."""

    def __init__(self, panels: PanelElements) -> None:
        self._panels, self._count = panels, len(panels.members)
        mesh, rows, owners = panels.mesh, panels.rows, panels.owners
        first = first_of(owners, self._count)[owners]
        along = unit(panels.along[first])
        self._weights = [self._lever(way) for way in (unit(np.cross(mesh.normals[rows[first]], along)), along)]

    def _lever(self, directions: Floats) -> Floats:
        mesh, rows, owners, count = self._panels.mesh, self._panels.rows, self._panels.owners, self._count
        shares = mesh.areas[rows] / total(owners, mesh.areas[rows], count)[owners]
        middle = total(owners, shares * dot(mesh.centroids[rows], directions), count)[owners]
        arms = dot(mesh.centroids[rows], directions) - middle
        corners = np.abs(dot(mesh.points[rows], directions[:, None]) - middle[:, None]).max(axis=1)
        edge, spread = greatest(owners, corners, count), total(owners, shares * arms**2, count)
        return shares * arms * (edge / np.where(spread > _LEAST_SPREAD * edge**2 / 3, spread, np.nan))[owners]

    def stresses(self, use: SolverCase) -> dict[str, Floats]:
        """By member: what the stress along it, and that across it, differ from their means by at an edge.

        NaN if the mesh is too coarse to tell.
        """
        panels = self._panels
        values = use.stresses.values[use.place, panels.rows]
        values[:, 2] *= panels.lie.senses
        own = turned(values, -panels.lie.angles)
        return {
            name: np.abs(total(panels.owners, own[:, at] * self._weights[at], self._count))
            for at, name in enumerate(("sigma_along", "sigma_across"))
        }
