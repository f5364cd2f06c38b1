"""The linear loads of waves of unit amplitude on a shell mesh, in one loading condition."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...errors import Problem, ScantleError
from ..dla.inertia import Instant
from ..dla.method import Method
from ..dla.responses import Responses
from ..dla.study import Condition, Model, Study
from ..hull.loading import Tank
from ..hull.mesh_loads.load_set import LoadSet, inertia_relief
from ..hull.mesh_loads.mapped_hull import MappedHull
from ..hull.mesh_loads.mapping import sample
from ..hull.rigid import Array, spreading
from ..hull.still_water import equilibrium
from ..rao import MOTIONS
from ..waves.findings import Findings

_SMALL = 1e-5  # Of a motion: small enough for a tank's pressure to be linear in it.
_TILTS = (3, 4)
_ROOF = 0.5  # The least cosine between up and the normal of a tank's roof.


class Floating:
    """A loading condition afloat, and its motions in every wave of its panel pressures."""

    def __init__(self, method: Method, study: Study, condition: Condition, findings: Findings) -> None:
        if not (condition.pressures and condition.loading and study.hull):
            hint = "Give the hull and its weights, and pressures = \"FILE.npz\", which 'scantle diffract' writes."
            raise ScantleError(Problem("has no panel pressures to make unit-wave loads from", condition.where, hint))
        self.method, self.condition, self.pressures = method, condition, condition.pressures
        self.afloat = equilibrium(study.hull, condition.loading, study.density or self.pressures.density)
        solved = Responses(method, condition, self.afloat, None, [], findings).solved
        assert solved
        self.motions = solved


class UnitWaves:
    """A wave's load is its sea pressure, plus the `motion_loads` by their `motion_factors` [load, wave].

    The sea pressure on the elements `wet` is `to_elements @ sources[:, wave]`. Waves run by heading, then frequency.
    """

    def __init__(self, floating: Floating, model: Model) -> None:
        from scipy import sparse

        self._floating, self.mesh = floating, model.mesh
        self._mapped = mapped = MappedHull(model.mesh, floating.afloat, model.tolerance)
        skin, pressures, motions = mapped.skin, floating.pressures, floating.motions
        shares = sample(self.mesh.points[skin.rows], skin.order).areas
        shares *= mapped.wetness.reshape(shares.shape) / shares.sum(axis=1, keepdims=True)
        starts = np.arange(len(shares) + 1) * shares.shape[1]
        is_wet = shares.any(axis=1)
        mean = sparse.csr_array((shares.ravel(), np.arange(shares.size), starts))[is_wet]
        panels = mapped.gauges(pressures).read(sparse.eye_array(len(pressures.panels), format="csr"))
        rise = sparse.csr_array(mean @ pressures.hydrostatic_change(skin.points))
        self.wet, self._sign = skin.rows[is_wet], skin.sign[is_wet]
        self.to_elements: Any = sparse.hstack([mean @ panels, rise], format="csr")
        sources = np.concatenate([pressures.dynamic(motions.values), motions.values], axis=2)
        self.sources: Array = sources.reshape(-1, sources.shape[2]).T
        self.skin: Array = skin.rows
        self.motion_names, self.motion_loads, factors = zip(*self._of_motions(), strict=True)
        self.motion_factors: Array = np.reshape(factors, (len(factors), -1))

    def _of_motions(self) -> list[tuple[str, LoadSet, Array]]:
        motions, nothing, unit = self._floating.motions, np.zeros(6), np.eye(6)
        found = [
            (f"{name} acceleration", self._rate(nothing, unit[at]), motions.accelerations[..., at])
            for at, name in enumerate(MOTIONS)
        ]
        found += [
            (f"gravity in {MOTIONS[at]}", self._rate(unit[at], nothing), motions.values[..., at]) for at in _TILTS
        ]
        # Damping beyond the waves' own acts over the wetted hull, as it does in the section loads.
        areas = np.bincount(self.mesh.corners[self.wet].ravel(), np.repeat(self.mesh.areas[self.wet], 4))
        areas = np.pad(areas, (0, len(self.mesh.nodes) - len(areas)))
        spread = spreading(self.mesh.nodes, areas, self._floating.pressures.origin)
        drag = -motions.velocities @ motions.damping.T
        found += [
            (f"{name} damping", LoadSet(self.mesh, np.zeros(len(self.mesh)), spread[..., at]), drag[..., at])
            for at, name in enumerate(MOTIONS)
        ]
        peaks = [float(np.abs(factors).max()) for _, _, factors in found]
        return [
            (name, loads * peak, factors / peak)
            for (name, loads, factors), peak in zip(found, peaks, strict=True)
            if peak
        ]

    def _rate(self, displacement: Array, acceleration: Array) -> LoadSet:
        """What a unit of a motion adds to the loads of the weights and liquids."""
        floating, sides = self._floating, []
        for size in (_SMALL, -_SMALL):
            state = size * displacement, size * acceleration
            instant = Instant(floating.method, floating.afloat, floating.pressures.origin, *state)
            dry = np.zeros_like(self._mapped.depth)
            sides.append(self._mapped.loads(dry, _from_the_roof(instant), instant.weight_force))
        return (sides[0] - sides[1]) * (0.5 / _SMALL)

    def unbalanced(self, sources: Array, factors: Array) -> LoadSet:
        """For one real column of `sources` and of `motion_factors`."""
        pressure, forces = np.zeros(len(self.mesh)), np.zeros_like(self.mesh.nodes)
        pressure[self.wet] = self._sign * (self.to_elements @ sources)
        for factor, loads in zip(factors, self.motion_loads, strict=True):
            if factor:
                pressure += factor * loads.pressure
                forces += factor * loads.forces
        return LoadSet(self.mesh, pressure, forces)

    def loads(self, sources: Array, factors: Array) -> LoadSet:
        """The same after inertia relief, which is linear, so that a sum of balanced loads is the balanced sum."""
        return inertia_relief(self.unbalanced(sources, factors), self._mapped.masses).balanced

    def unbalance(self) -> float:
        """The greatest force that relief removes in any wave, over the greatest force of the sea."""
        pushes = (self._sign[:, None] * self.mesh.vector_areas[self.wet]).T @ self.to_elements
        of_sea = pushes @ self.sources
        of_motions = np.array([one.resultant(np.zeros(3))[:3] for one in self.motion_loads]).T @ self.motion_factors
        return float(np.linalg.norm(of_sea + of_motions, axis=0).max() / np.linalg.norm(of_sea, axis=0).max())


def _from_the_roof(instant: Instant) -> Callable[[Tank, Array, Array], Array]:
    """A full tank's head runs from its highest corner, which changes ends in each cycle. The middle is their mean."""

    def pressure(tank: Tank, centre: Array, points: Array) -> Array:
        found = instant.tank_pressure(tank, centre, points)
        if tank.fill < 1:
            return found
        panels = tank.boundary
        heights = np.where(panels.normals[:, 2] > _ROOF, panels.centres[:, 2], -np.inf)
        roof = heights >= heights.max() - 0.05 * np.ptp(panels.corners[..., 2])
        middle = np.average(panels.centres[roof], axis=0, weights=panels.areas[roof])
        return found - instant.tank_pressure(tank, centre, middle[None])

    return pressure
