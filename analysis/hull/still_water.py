"""How a hull floats in still water."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import Problem, ScantleError
from .geometry import Opening, Panels, Solid, Surface, Waterline
from .loading import Liquid, Loading
from .rigid import Array

_MOST_LEAK, _MOST_RAISED = 5e-3, 0.02
_CLOSE_THE_HULL = "Give both sides of the hull up to the deck, with corners anticlockwise as seen from the water."


@dataclass(frozen=True, eq=False)
class Afloat:
    """A loaded hull at a waterline, in water of a density. `equilibrium` finds the waterline."""

    hull: Panels
    loading: Loading
    waterline: Waterline
    density: float

    @cached_property
    def wetted(self) -> Surface:
        return self.hull.surface.below(self.waterline.plane)

    @cached_property
    def buoyancy(self) -> Solid:
        """The displaced volume and its centre, whose x is the LCB."""
        return self.wetted.solid(self.waterline.plane)

    @cached_property
    def waterplane(self) -> Opening:
        return self.wetted.opening(self.waterline.plane)

    @cached_property
    def liquids(self) -> list[Liquid]:
        return self.loading.liquids(self.waterline.up)

    @cached_property
    def centre_of_gravity(self) -> Array:
        return self.loading.centre(self.waterline.up)

    @property
    def displacement(self) -> float:
        return self.density * self.buoyancy.volume

    def gm_transverse(self, free_surface: bool = True) -> float:
        return self._metacentric_height(1, free_surface)

    def gm_longitudinal(self, free_surface: bool = True) -> float:
        return self._metacentric_height(0, free_surface)

    def _metacentric_height(self, axis: int, free_surface: bool) -> float:
        up = self.waterline.up
        across = np.eye(3)[axis] - up[axis] * up
        moments = self.density * self.waterplane.moments
        if free_surface:
            moments = moments - sum(liquid.density * liquid.free_surface.moments for liquid in self.liquids)
        radius = across @ moments @ across / (across @ across) / self.displacement
        return float(radius + (self.buoyancy.centre - self.centre_of_gravity) @ up)


def equilibrium(hull: Panels, loading: Loading, density: float) -> Afloat:
    """The stable draft, trim and heel at which buoyancy carries the weight. Slack liquids find their level."""
    from scipy.optimize import root

    low, high = hull.bounds
    middle, length = (low[0] + high[0]) / 2, high[0] - low[0]

    def afloat(state: Array) -> Afloat:
        draft, trim, heel = map(float, state - 1)
        return Afloat(
            hull, loading, Waterline(float(draft - middle * np.tan(trim) / np.cos(heel)), trim, heel), density
        )

    def unbalance(state: Array) -> Array:
        trial = afloat(state)
        lever = np.cross(trial.buoyancy.centre - trial.centre_of_gravity, trial.waterline.up)
        return np.array([trial.displacement / loading.mass - 1, *lever[:2] / length])

    # The unknowns are offset by one because the solver scales its steps by their size.
    state = root(unbalance, np.array([_level_draft(hull, loading, density), 0, 0]) + 1, tol=1e-12).x
    found = _with_rim_raised(afloat(state))
    if found.wetted.leak(found.waterline.plane) > _MOST_LEAK:
        message = "the hull's panels are not closed below the waterline"
        if (deepest := max(map(found.waterline.draft_at, (low[0], high[0])))) > high[2]:
            message += f", which reaches z = {deepest:.2f} m while they end at {high[2] + 0.0:.2f} m"
        raise ScantleError(Problem(message, hint=_CLOSE_THE_HULL))
    if not np.abs(unbalance(state)).max() < 1e-7:
        hint = "Check that the weights and the hull use the same axes."
        raise ScantleError(Problem("no draft, trim and heel balance this loading", hint=hint))
    if (least := min(found.gm_transverse(), found.gm_longitudinal())) <= 0:
        hint = "Check the heights of the weights, and the slack tanks."
        raise ScantleError(Problem(f"the hull is unstable: its metacentric height is {least:.3g} m", hint=hint))
    return found


def _with_rim_raised(afloat: Afloat) -> Afloat:
    """A mesh of the wetted hull alone may float a little deeper than its open rim, which then goes up to the water."""
    hull, surface = afloat.hull, afloat.waterline.plane
    heights = hull.corners[..., 2]
    depths = np.maximum(-surface.height(hull.corners), 0) * (heights > heights.max() - 1e-4 * np.ptp(heights))
    is_open = abs(hull.vectors[:, 2].sum()) > 1e-3 * hull.areas.sum()
    if not (is_open and 0 < depths.max() < _MOST_RAISED * np.ptp(heights)):
        return afloat
    return replace(afloat, hull=Panels(hull.corners + depths[..., None] * surface.normal))


def _level_draft(hull: Panels, loading: Loading, density: float) -> float:
    from scipy.optimize import brentq

    def spare(draft: float) -> float:
        return Afloat(hull, loading, Waterline(draft), density).displacement - loading.mass

    if not (loading.mass > 0 and 0 < density < np.inf):
        raise ScantleError(Problem("the loading's mass and the water's density must be above zero"))
    keel, deck = (float(limit[2]) for limit in hull.bounds)
    if (reserve := spare(deck)) < -_MOST_LEAK * loading.mass:
        most = (loading.mass + reserve) / 1000
        message = f"the loading weighs {loading.mass / 1000:.6g} t but the hull's panels displace at most {most:.6g} t"
        raise ScantleError(Problem(message, hint=_CLOSE_THE_HULL))
    return float(brentq(spare, keel, deck)) if reserve > 0 else deck
