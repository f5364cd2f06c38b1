"""One loading condition on a shell mesh, and its loads at an instant. The rules' formulas come in as callables."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ....errors import Problem, ScantleError
from ...structure.mesh import ShellMesh
from ..geometry import Panels
from ..hydrodynamics import PanelPressures
from ..loading import Tank
from ..panelling.plane_fit import linear_weights
from ..rigid import Array, finite
from ..sections import check_same_waterline
from ..still_water import Afloat
from .interpolation import Gauges, covered
from .load_set import LoadSet
from .mapping import Faces, MassMap, hull_faces, point_load, tank_faces

# (tank, centre of its liquid at rest, points (n, 3) of its boundary) -> pressures (n,)
TankPressure = Callable[[Tank, Array, Array], Array]
# (masses (n,), their places (n, 3)) -> forces (n, 3) on the structure
WeightForce = Callable[[Array, Array], Array]


class PointLoad(NamedTuple):
    """A resultant (6,) at a point, such as a mooring's, carried by the plating within `reach` of it."""

    point: ArrayLike
    load: ArrayLike
    reach: float


class MappedHull:
    """The elements that the sea and each liquid wet, and the nodes that carry each weight.

    An element lies on a panel when its centre is within `tolerance` of it.
    """

    def __init__(self, mesh: ShellMesh, afloat: Afloat, tolerance: float) -> None:
        self.mesh, self.afloat, self._tolerance = mesh, afloat, tolerance
        self.skin: Faces = hull_faces(mesh, afloat.hull, tolerance)
        #: Of each of `skin.points` below the still waterline; negative above it.
        self.depth: Array = -afloat.waterline.plane.height(self.skin.points)
        filled = [tank for tank in afloat.loading.tanks if tank.fill > 0]
        self._tanks = [(tank, tank_faces(mesh, tank.name, tank.boundary, tolerance)) for tank in filled]
        self._weights = MassMap(mesh, afloat.loading.blocks)

    @cached_property
    def masses(self) -> Array:
        """By node, liquids included: what inertia relief acts on."""
        return MassMap(self.mesh, self.afloat.loading.as_blocks(self.afloat.waterline.up)).masses

    @cached_property
    def wetness(self) -> Array:
        """Weights on `skin.points` that give each element just its area below the still waterline."""
        elements = Panels(self.mesh.points[self.skin.rows])
        exact = elements.surface.below(self.afloat.waterline.plane).shares(elements)[:, None]
        is_wet = (self.depth > 0).reshape(len(elements), -1)
        sampled = np.abs(self.skin.pressure(is_wet)[self.skin.rows, None])
        return np.where(sampled > 0, is_wet * exact / np.maximum(sampled, 1e-9), exact).ravel()

    def gauges(self, pressures: PanelPressures) -> Gauges:
        """To read a solver's pressures at `skin.points`."""
        check_same_waterline(self.afloat, pressures)
        return Gauges(pressures, self.skin.points, self.skin.normals)

    def sea_from(self, panels: Panels, pressures: ArrayLike) -> Array:
        """The whole pressure at `skin.points`, from that on a nonlinear run's panels at one instant.

        The hull above those panels is dry. Interpolation makes no suction that the run did not have.
        """
        given = finite(pressures, "the panels' pressures")
        if given.shape != (len(panels),):
            raise ScantleError(Problem(f"there are {given.size} pressures for {len(panels)} panels"))
        on_panels = covered(panels, self.skin.points, self._tolerance)
        if (bare := ~on_panels & (self.depth > self._tolerance)).any():
            place = ", ".join(f"{value:.4g}" for value in self.skin.points[bare.argmax()])
            hint = "Give the panels of both sides, in the hull's axes, up to the still waterline at least."
            raise ScantleError(Problem(f"no panel gives the pressure on the hull at ({place}) m", hint=hint))
        values = linear_weights(panels, self.skin.points, self.skin.normals) @ given
        return np.where(on_panels, np.maximum(values, min(given.min(), 0)), 0)

    def loads(
        self,
        sea: ArrayLike,
        tank_pressure: TankPressure,
        weight_force: WeightForce,
        point_loads: Iterable[PointLoad] = (),
    ) -> LoadSet:
        """Static and dynamic loads together, before relief. `sea` is the whole pressure at each of `skin.points`."""
        outside = finite(sea, "the sea pressure")
        if outside.shape != self.depth.shape:
            raise ScantleError(Problem(f"the sea pressure needs a value at each of {len(self.depth)} points"))
        pressure = self.skin.pressure(outside)
        for (tank, faces), at_rest in zip(self._tanks, self.afloat.liquids, strict=True):
            pressure += faces.pressure(tank_pressure(tank, at_rest.solid.centre, faces.points))
        forces = self._weights.forces(weight_force)
        for point, load, reach in point_loads:
            forces += point_load(self.mesh, finite(point, "a load's place"), finite(load, "a point load"), reach)
        return LoadSet(self.mesh, pressure, forces)
