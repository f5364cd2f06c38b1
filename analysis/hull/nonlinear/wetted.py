"""The pressure of a regular wave on a hull that has moved in it."""

from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....errors import Problem, ScantleError
from ..geometry import Panels, Plane, Surface
from ..hydrodynamics import PanelPressures
from ..mesh_loads.mapping import sample
from ..panelling.joining import joined
from ..rigid import Array, rigid_modes
from ..sections import Cut, inertia_before
from ..still_water import Afloat

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_TOPSIDE_POINTS, _DECK_SLOPE = 1000, 0.9
_WALL_SLOPE, _IN_A_STRIP = 0.7, 48
_BANDS = 0.1, 0.25, 0.5  # Heights above the water, over the draft.


class Pose(NamedTuple):
    """How far the centre of gravity has moved, and the hull's rotation matrix, in the axes of the hull at rest."""

    shift: Array
    rotation: Array


class RegularWave:
    """The undisturbed wave. Its crest passes the pressures' origin at time zero."""

    def __init__(
        self, afloat: Afloat, pressures: PanelPressures, at: tuple[int, int], amplitude: float, length: float
    ) -> None:
        self.at, self.amplitude, self.frequency = at, amplitude, float(pressures.frequencies[at[1]])
        self._number, self._depth = 2 * np.pi / length, pressures.depth
        self.weight = afloat.density * pressures.gravity
        self._up, heading = afloat.waterline.up, np.radians(pressures.headings[at[0]])
        forward = np.eye(3)[0] - self._up[0] * self._up
        forward /= np.linalg.norm(forward)
        self._travel = np.cos(heading) * forward + np.sin(heading) * np.cross(self._up, forward)
        centre = afloat.centre_of_gravity
        self._ahead, self._height = (centre - pressures.origin) @ self._travel, afloat.waterline.plane.height(centre)

    def _decay(self, height: Array) -> Array:
        decay = np.exp(self._number * height)
        if np.isinf(self._depth):
            return decay
        floor = np.exp(-2 * self._number * self._depth)
        return (decay + floor / decay) / (1 + floor)

    def linear(self, arms: Array) -> Array:
        """The complex pressure by linear theory, at `arms` (3, n) from the centre of gravity."""
        phase = self._number * (self._ahead + self._travel @ arms)
        return self.weight * self.amplitude * self._decay(self._height + self._up @ arms) * np.exp(-1j * phase)

    def head(self, arms: Array, pose: Pose, time: float) -> Array:
        """Hydrostatic and Froude-Krylov head, stretched to be zero at the surface. Above that it is negative."""
        height = self._height + self._up @ pose.shift + (self._up @ pose.rotation) @ arms
        ahead = self._ahead + self._travel @ pose.shift + (self._travel @ pose.rotation) @ arms
        surface = self.amplitude * np.cos(self.frequency * time - self._number * ahead)
        return surface * self._decay(np.minimum(height - surface, 0)) - height


class WettedHull:
    """Points over the whole hull: four on each of the solver's panels, then those of the topsides and deck."""

    def __init__(self, afloat: Afloat, pressures: PanelPressures) -> None:
        hull, up, panels = afloat.hull.surface, afloat.waterline.up, pressures.panels
        if abs(hull.vectors.sum(axis=0) @ up) > 0.01 * afloat.waterplane.area:
            hint = "Give the hull's panels up to the deck, and the deck."
            raise ScantleError(Problem("a nonlinear run needs a hull that is closed above the water", hint=hint))
        # The outer shell of an FE mesh has far more panels than a run needs.
        hull = Panels(
            joined(afloat.hull.corners, _TOPSIDE_POINTS, np.ptp(afloat.hull.bounds, axis=0).max() / 16)
        ).surface
        below, above = sample(panels.corners, 2), _divided(_in_bands(hull, afloat.waterline.plane))
        self._panels, self._above, self._centre = panels, above, afloat.centre_of_gravity
        self._afloat = afloat
        self._free_bodies: dict[Cut, tuple[Array, Array]] = {}
        self._shares = below.areas / below.areas.sum(axis=1, keepdims=True)
        points = np.concatenate([below.points.reshape(-1, 3), above.triangles.mean(axis=1)])
        vectors = np.concatenate([below.vectors.reshape(-1, 3), above.vectors])
        #: From the centre of gravity (3, n).
        self.arms: Array = np.ascontiguousarray((points - self._centre).T)
        #: The resultant (6, n) about that centre of a unit pressure outwards.
        self.pushes: Array = np.einsum("pi,pij->jp", vectors, rigid_modes(points, self._centre), order="C")
        self.below = slice(self._shares.size)
        self.is_deck: Array = vectors @ up > _DECK_SLOPE * np.linalg.norm(vectors, axis=1)
        self.is_deck[self.below] = False
        #: From values on the solver's panels to those at the points `below`.
        self.within = pressures.within_panels(points[self.below], np.repeat(np.arange(len(panels)), 4))
        self._strips = _strips(panels, up)
        self._from_strips = self._strips.T.tocsr()

    def by_panel(self, values: Array) -> Array:
        """The mean on each of the solver's panels, of values at the points `below`."""
        return (values.reshape(self._shares.shape) * self._shares).sum(axis=1)

    def wall_factors(self, pressure: Array, wanted: Array) -> Array:
        """By panel, what gives its strip of a wall the force of `wanted`. Both pressures are at the points `below`."""
        areas = self._panels.areas
        lacking, borne = self.by_panel(wanted - pressure) * areas, self._strips @ (self.by_panel(pressure) * areas)
        return 1 + np.clip(self._from_strips @ (lacking / (borne + 1)), -1, 1)

    def free_body(self, cut: Cut) -> tuple[Array, Array]:
        """The `pushes` and the mass matrix of the part before a cut."""
        if cut not in self._free_bodies:
            self._free_bodies[cut] = self._pushes_before(cut), inertia_before(self._afloat, self._centre, cut)
        return self._free_bodies[cut]

    def _pushes_before(self, cut: Cut) -> Array:
        part, whole = self._panels.surface.within(*cut.box), self._panels.surface
        shares = part.shares(self._panels)[:, None]
        # A panel that is cut pushes where its part lies.
        offset = part.pushes(len(shares), self._centre) - shares * whole.pushes(len(shares), self._centre)
        below = self.pushes[:, self.below] * np.repeat(shares, 4)
        below += np.repeat(offset, 4, axis=0).T * self._shares.ravel()
        return np.hstack([below, self._above.within(*cut.box).pushes(len(self._above.panel), self._centre).T])


def _strips(panels: Panels, up: Array) -> "csr_array":
    """Weights (panel, panel) that join each panel of a wall to those above and below it."""
    from scipy.sparse import csr_array
    from scipy.spatial import KDTree

    walls = np.flatnonzero(np.abs(panels.normals @ up) < _WALL_SLOPE)
    if not len(walls):
        return csr_array((len(panels), len(panels)))
    size = np.median(np.ptp(panels.corners[walls], axis=1).max(axis=1))
    level = np.eye(3) - np.outer(up, up)
    places = np.c_[panels.centres[walls] @ level / size, 3 * panels.normals[walls] @ level]
    distance, near = KDTree(places).query(places, k=list(range(1, min(_IN_A_STRIP, len(walls)) + 1)))
    kept = distance < 1.5
    rows = np.broadcast_to(walls[:, None], near.shape)
    return csr_array((np.exp(-2 * distance[kept] ** 2), (rows[kept], walls[near[kept]])), shape=(len(panels),) * 2)


def _in_bands(hull: Surface, waterline: Plane) -> Surface:
    """The hull above the water, cut finely near it. Else a crest would be missed where a trough is felt."""
    up, level = waterline
    draft = -waterline.height(hull.triangles).min()
    heights = level + draft * np.array([0, *_BANDS, np.inf])
    bands = [hull.below(Plane(-up, -low)).below(Plane(up, high)).triangles for low, high in pairwise(heights)]
    return Surface(np.concatenate(bands), np.arange(sum(map(len, bands))))


def _divided(surface: Surface) -> Surface:
    """Halves the longest side of each large triangle. Each that is left is a panel of its own."""
    limit = 2 * np.linalg.norm(surface.vectors, axis=1).sum() / _TOPSIDE_POINTS
    triangles = surface.triangles
    while True:
        sides = ((np.roll(triangles, -1, axis=1) - triangles) ** 2).sum(axis=2)
        if not (large := sides.max(axis=1) > 4 * limit).any():
            return Surface(triangles, np.arange(len(triangles)))
        a, b, c = (triangles[large, (sides[large].argmax(axis=1) + n) % 3] for n in range(3))
        halves = np.stack([a, (a + b) / 2, c], axis=1), np.stack([(a + b) / 2, b, c], axis=1)
        triangles = np.concatenate([triangles[~large], *halves])
