"""Loads across a cut through the hull, in still water and in waves.

A section load is the resultant that the hull beyond the cut exerts on the part before it. Across x its six numbers
are tension, shear to port, shear upwards, torsion, hogging, and bending with tension to starboard.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError
from .geometry import Panels, Surface
from .hydrodynamics import Coefficients, PanelPressures
from .loading import Liquid, Loading
from .motions import Motions, known_origin
from .rigid import Array, resultant, rigid_modes, spreading, transfer
from .still_water import Afloat

Point = tuple[float, float, float]
# Places in a section load, for a cut across x.
AXIAL, HORIZONTAL_SHEAR, VERTICAL_SHEAR, TORSION, VERTICAL_BENDING, HORIZONTAL_BENDING = range(6)

_EVERYWHERE = np.full(3, -np.inf), np.full(3, np.inf)
_MOST_DRAFT_MISMATCH = 0.02
_BAYS, _MOST_STEPS = 32, 100


@dataclass(frozen=True)
class Cut:
    """A plane through `point`, square to the axis 0, 1 or 2. Moments are about `point`.

    The free body is all that lies before the plane and between `low` and `high`, which can single out one limb.
    """

    point: Point
    axis: int = 0
    low: Point = (-np.inf, -np.inf, -np.inf)
    high: Point = (np.inf, np.inf, np.inf)

    @property
    def box(self) -> tuple[Array, Array]:
        high = np.array(self.high, dtype=float)
        high[self.axis] = self.point[self.axis]
        return np.array(self.low, dtype=float), high


def stations(hull: Panels, loading: Loading) -> Array:
    """From end to end, and at each step in weight, where shear may peak."""
    tanks = [end[0] for tank in loading.tanks for end in tank.boundary.bounds]
    steps = np.unique(np.r_[tanks, loading.blocks.low[:, 0], loading.blocks.high[:, 0]])
    ends = np.r_[steps, [end[0] for end in hull.bounds]]
    even = np.linspace(ends.min(), ends.max(), _BAYS + 1)
    if len(steps) > _MOST_STEPS:
        steps = np.r_[tanks, np.linspace(ends.min(), ends.max(), 3 * _BAYS + 1)]
    return np.unique(np.round(np.r_[even, steps], 7))


def girder_loads(afloat: Afloat, gravity: float, stations: ArrayLike) -> tuple[Array, Array]:
    """Still-water shear and bending at each x from weight and buoyancy alone, as a loading manual has them."""
    up, plane = afloat.waterline.up, afloat.waterline.plane
    vertical = np.eye(3)[2]
    loads = []
    for x in np.atleast_1d(stations):
        cut = Cut((x, 0.0, afloat.centre_of_gravity[2]))
        masses, places = afloat.loading.blocks.within(*cut.box).points()
        solids = [(-afloat.density, afloat.wetted.within(*cut.box).solid(plane, vertical))]
        solids += [(each.density, each.wetted.within(*cut.box).solid(each.level, vertical)) for each in afloat.liquids]
        masses = np.r_[masses, [density * solid.volume for density, solid in solids]]
        places = np.r_[places, [solid.centre for _, solid in solids]]
        loads.append(resultant(places, gravity * masses[:, None] * up, cut.point))
    return np.array(loads)[:, VERTICAL_SHEAR], np.array(loads)[:, VERTICAL_BENDING]


def still_water_loads(afloat: Afloat, gravity: float, cuts: Sequence[Cut]) -> Array:
    """Section loads (cut, 6) as the steel carries them, so with the pressure on the hull's ends and on bulkheads."""
    loads = []
    for cut in cuts:
        masses, places = afloat.loading.blocks.within(*cut.box).points()
        load = resultant(places, masses[:, None] * afloat.waterline.up, cut.point)
        fluids = [(-afloat.density, afloat.waterline.plane, afloat.wetted)]
        for density, level, wetted in fluids + [(each.density, each.level, each.wetted) for each in afloat.liquids]:
            points, vectors = wetted.within(*cut.box).quadrature()
            load += resultant(points, density * level.height(points)[:, None] * vectors, cut.point)
        loads.append(gravity * load)
    return np.array(loads)


def with_body(coefficients: Coefficients, afloat: Afloat) -> Coefficients:
    """The coefficients with the mass and restoring matrices of this hull and loading."""
    if abs(coefficients.density / afloat.density - 1) > 1e-3:
        message = f"is for water of {coefficients.density:g} kg/m^3, but the hull floats in {afloat.density:g} kg/m^3"
        raise ScantleError(Problem(message, coefficients.source, "Use one density for both."))
    mass, restoring = _reactions(afloat, coefficients.gravity, known_origin(coefficients), _EVERYWHERE)
    return replace(coefficients, mass=mass, restoring=restoring)


def inertia_before(afloat: Afloat, origin: Array, cut: Cut) -> Array:
    """The mass matrix about `origin` of a cut's free body."""
    return _reactions(afloat, 0.0, origin, cut.box)[0]


def _reactions(afloat: Afloat, gravity: float, origin: Array, box: tuple[Array, Array]) -> tuple[Array, Array]:
    """The part in a box resists the whole hull's acceleration, and its displacement, with these two matrices."""
    up = afloat.waterline.up
    tilt = np.c_[np.zeros((3, 3)), gravity * np.cross(up, np.eye(3)).T]
    masses, places = afloat.loading.blocks.within(*box).points()
    modes = rigid_modes(places, origin)
    inertia = np.einsum("p,pij,pik->jk", masses, modes, modes)
    stiffness = np.einsum("p,pij->ji", masses, modes) @ tilt
    for liquid in afloat.liquids:
        push = _liquid_push(liquid, liquid.wetted.within(*box), origin)
        inertia += push @ rigid_modes(liquid.solid.centre[None], origin)[0]
        stiffness += push @ tilt
    points, pushes = _pushes(afloat.wetted.within(*box), origin)
    return inertia, stiffness - afloat.density * gravity * pushes.T @ (up @ rigid_modes(points, origin))


def _pushes(surface: Surface, origin: Array) -> tuple[Array, Array]:
    points, vectors = surface.quadrature()
    return points, np.einsum("pi,pij->pj", vectors, rigid_modes(points, origin))


def _liquid_push(liquid: Liquid, wetted: Surface, origin: Array) -> Array:
    """Resistance (6, 3) to a uniform acceleration. The level tilts about its centre, which keeps the volume."""
    centre = liquid.solid.centre
    above = centre - liquid.level.height(centre) * liquid.level.normal
    points, pushes = _pushes(wetted, origin)
    return liquid.density * pushes.T @ (points - (liquid.free_surface.centre if liquid.free_surface.area else above))


def check_same_waterline(afloat: Afloat, pressures: PanelPressures) -> None:
    """Refuse pressures that were computed for another loading condition, or in other axes."""
    corners = pressures.panels.corners
    shift = np.abs(afloat.waterline.plane.height(corners) - pressures.waterline.plane.height(corners)).max()
    volume = pressures.panels.surface.solid(pressures.waterline.plane)
    misfits = (
        shift / -pressures.waterline.plane.height(corners).min(),
        abs(pressures.density * volume.volume / afloat.displacement - 1),
        np.linalg.norm(volume.centre - afloat.buoyancy.centre) / np.ptp(corners, axis=(0, 1)).max(),
    )
    if max(misfits) > _MOST_DRAFT_MISMATCH:
        message = (
            f"is for another floating position: the waterlines are up to {shift:.2f} m apart, and it displaces "
            f"{pressures.density * volume.volume / 1000:.6g} t at x = {volume.centre[0]:.2f} m against "
            f"{afloat.displacement / 1000:.6g} t at x = {afloat.buoyancy.centre[0]:.2f} m"
        )
        raise ScantleError(Problem(message, pressures.source, "Run the diffraction solver for this loading."))


def _check_same_body(solved: Coefficients, wanted: Coefficients) -> None:
    """Motions of any other body leave the loads unbalanced, and the section loads wrong."""
    pairs = zip((solved.excitation, *solved.body()), (wanted.excitation, *wanted.body()), strict=True)
    if not all(a.shape == b.shape and np.abs(a - b).max() <= 1e-6 * np.abs(b).max() for a, b in pairs):
        hint = "Solve the motions from these pressures and this loading."
        raise ScantleError(Problem("section loads need the motions that these pressures cause", wanted.source, hint))


def wave_loads(
    afloat: Afloat, pressures: PanelPressures, motions: Motions, cuts: Sequence[Cut], mooring: ArrayLike | None = None
) -> Array:
    """Section load RAOs [cut, heading, frequency, 6].

    `motions` come from `with_body(pressures.coefficients, afloat)`. Their added damping acts over the wetted surface,
    and their added stiffness at the point `mooring`.
    """
    check_same_waterline(afloat, pressures)
    _check_same_body(motions.coefficients, with_body(pressures.coefficients, afloat))
    if motions.stiffness.any() and mooring is None:
        raise ScantleError(Problem("section loads need the point where the extra stiffness holds the hull"))
    panels, origin = pressures.panels, pressures.origin
    dynamic = pressures.dynamic(motions.values)
    drag = np.einsum(
        "pij,pik->pjk", rigid_modes(panels.centres, origin), spreading(panels.centres, panels.areas, origin)
    )
    loads = []
    for cut in cuts:
        low, high = cut.box
        part = panels.surface.within(low, high)
        inertia, stiffness = _reactions(afloat, pressures.gravity, origin, (low, high))
        if mooring is not None and ((low < np.asarray(mooring)) & (np.asarray(mooring) <= high)).all():
            stiffness += motions.stiffness
        damping = np.tensordot(part.shares(panels), drag, axes=1) @ motions.damping
        load = dynamic @ pressures.pushes(part)
        load += motions.accelerations @ inertia.T + motions.velocities @ damping.T + motions.values @ stiffness.T
        loads.append(load @ transfer(origin, cut.point).T)
    return np.array(loads)
