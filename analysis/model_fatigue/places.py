"""Stresses between elements, and the plating where linear pressure is least true."""

from typing import NamedTuple

import numpy as np

from ...errors import Problem, ScantleError
from ..hull.geometry import Waterline
from ..hull.rigid import Array
from ..structure.fe_results import turned
from ..structure.mesh import ShellMesh
from ..waves.sea import Sea

_IN_ONE_PLANE = 0.9  # The least cosine between normals.
_RARE = 0.01  # Of the time.


class ReadOut(NamedTuple):
    """A weighted sum of the stresses of elements, in the axes of the first: an extrapolation to a weld's toe."""

    rows: tuple[int, ...]
    weights: tuple[float, ...]

    def stresses(self, mesh: ShellMesh, stresses: Array) -> Array:
        """[surface, 3, case], from the same by element."""
        x, _, normal = mesh.axes[self.rows[0]]
        total = np.zeros(stresses.shape[1:])
        for row, weight in zip(self.rows, self.weights, strict=True):
            if abs(facing := mesh.normals[row] @ normal) < _IN_ONE_PLANE:
                ids = mesh.element_ids[[self.rows[0], row]]
                raise ScantleError(Problem(f"elements {ids[0]} and {ids[1]} are not in one plane"))
            cosine, sine = mesh.axes[row, :2] @ x
            own = turned(stresses[row].swapaxes(1, 2), np.arctan2(sine, cosine))
            total += weight * (own if facing > 0 else own[::-1] * [1, 1, -1]).swapaxes(1, 2)
        return total


def splash_height(sea: Sea) -> float:
    """The significant wave amplitude that the site exceeds 1% of the time."""
    heights = np.sqrt(sum(system.hs**2 for system in sea.systems))
    order = np.argsort(-heights)
    return float(heights[order[np.searchsorted(sea.scatter.probability[order].cumsum(), _RARE) % len(order)]] / 2)


def in_splash_zone(mesh: ShellMesh, skin: Array, waterline: Waterline, height: float) -> Array:
    """The rows of the outer plating that has some part within `height` of the still waterline."""
    above = waterline.plane.height(mesh.points[skin])
    return skin[(above.min(axis=1) < height) & (above.max(axis=1) > -height)]
