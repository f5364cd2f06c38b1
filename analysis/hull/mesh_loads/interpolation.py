"""Pressures at any points of the hull, from those on its panels."""

from typing import NamedTuple

import numpy as np

from ....errors import Problem, ScantleError
from ..geometry import Panels
from ..hydrodynamics import PanelPressures
from ..panelling.plane_fit import NEIGHBOURS, linear_weights
from ..rigid import Array


def covered(panels: Panels, points: Array, tolerance: float) -> Array:
    """Whether each point is within `tolerance` of the box around one of the panels nearest to it."""
    from scipy.spatial import KDTree

    _, near = KDTree(panels.centres).query(points, k=list(range(1, min(4 * NEIGHBOURS, len(panels)) + 1)))
    low, high = panels.corners.min(axis=1) - tolerance, panels.corners.max(axis=1) + tolerance
    return np.any([((low[each] <= points) & (points <= high[each])).all(axis=1) for each in near.T], axis=0)


class LinearSea(NamedTuple):
    """The linear sea at each point, as complex amplitudes per metre of wave amplitude."""

    pressure: Array  # With the hydrostatic change. Above the waterline, that at the waterline.
    elevation: Array  # Relative to the hull: at the waterline beside a wall, and a flat bottom's own pressure head.


class Gauges:
    """Points on the hull, with normals into the water, at which panel pressures are read."""

    def __init__(self, pressures: PanelPressures, points: Array, normals: Array) -> None:
        self._pressures = pressures
        #: Below the still waterline; negative above it.
        self.depth: Array = -pressures.waterline.plane.height(points)
        self._weights = linear_weights(pressures.panels, points, normals)
        self._hydrostatic = pressures.hydrostatic_change(points)
        rim, facing = _waterline_points(pressures)
        self._rim_weights = linear_weights(pressures.panels, rim, facing)
        self._rim_hydrostatic = pressures.hydrostatic_change(rim)
        self._near, self._blend = _between_sides(rim, facing, points + self.depth[:, None] * pressures.waterline.up)
        self._flatness = (normals @ pressures.waterline.up) ** 2

    def read(self, by_panel: Array) -> Array:
        """Any values on the panels, at the points."""
        return self._weights @ by_panel

    def sea(self, heading: int, frequency: int, motions: Array) -> LinearSea:
        """At one place in the pressures' headings and frequencies, for the six motions there."""
        given = self._pressures
        dynamic = given.wave[heading, frequency] + motions @ given.radiated[:, frequency]
        rim = self._rim_weights @ dynamic + self._rim_hydrostatic @ motions
        surface = (rim[self._near] * self._blend).sum(axis=1)
        pressure = np.where(self.depth > 0, self._weights @ dynamic + self._hydrostatic @ motions, surface)
        return LinearSea(pressure, (surface + self._flatness * (pressure - surface)) / (given.density * given.gravity))


def _waterline_points(pressures: PanelPressures) -> tuple[Array, Array]:
    """Points along the panel edges that lie in the waterline, and the normals there."""
    start = pressures.panels.corners
    end, height = np.roll(start, -1, axis=1), pressures.waterline.plane.height(start)
    awash = height > 1e-3 * height.min()
    panel, side = np.nonzero(awash & np.roll(awash, -1, axis=1) & (start != end).any(axis=2))
    if not len(panel):
        raise ScantleError(Problem("has no panel that reaches the waterline", pressures.source))
    steps = (np.arange(4)[:, None, None] + 0.5) / 4
    points = (1 - steps) * start[panel, side] + steps * end[panel, side]
    return points.reshape(-1, 3), np.tile(pressures.panels.normals[panel], (len(steps), 1))


def _between_sides(rim: Array, facing: Array, points: Array) -> tuple[Array, Array]:
    """The two nearest points of the waterline on each side, and weights that leave no step on the way across."""
    from scipy.spatial import KDTree

    near, weights = [], []
    for side in (1, -1):
        rows = np.flatnonzero(side * facing[:, 1] > -1e-6)
        distance, found = KDTree(rim[rows]).query(points, k=2)
        distance += 1e-9
        near.append(rows[found])
        weights.append(distance[:, ::-1] / distance.sum(axis=1, keepdims=True) / distance[:, :1] ** 2)
    blend = np.hstack(weights)
    return np.hstack(near), blend / blend.sum(axis=1, keepdims=True)
