"""Rigid-body motions in regular waves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError
from ..rao import MOTION_UNITS, MOTIONS, RaoSet
from .hydrodynamics import Coefficients
from .rigid import Array, finite

_SWAY, _ROLL = 1, 3
_LEAST_DAMPING, _NOISE = 1e-3, 0.02
# (omega, mass, added mass, damping, stiffness) -> the complex load [frequency, 6, 6] for a unit of each motion
Impedance = Callable[[Array, Array, Array, Array, Array], Array]


@dataclass(frozen=True, eq=False)
class Motions:
    """Motions of the coefficients' origin, and the damping and stiffness (6, 6) that were added to find them."""

    coefficients: Coefficients
    values: Array  # [heading, frequency, 6], in metres and radians per metre of wave amplitude
    damping: Array
    stiffness: Array

    @property
    def velocities(self) -> Array:
        return 1j * self.coefficients.frequencies[:, None] * self.values

    @property
    def accelerations(self) -> Array:
        return -(self.coefficients.frequencies[:, None] ** 2) * self.values

    def rao_set(self) -> RaoSet:
        """As an RAO set, with rotations in degrees."""
        given = self.coefficients
        values = (self.values * np.repeat([1, np.degrees(1)], 3)).transpose(2, 0, 1)
        origin = None if given.origin is None else tuple(given.origin.tolist())
        grid = given.frequencies, given.headings
        return RaoSet(
            MOTIONS, MOTION_UNITS, *grid, values, given.depth, 0.0, origin, source=given.source, notes=given.notes
        )


def known_origin(coefficients: Coefficients) -> Array:
    if coefficients.origin is None:
        message = "does not say which point its rotations are about"
        raise ScantleError(Problem(message, coefficients.source, "State the origin, in hull axes."))
    return coefficients.origin


def natural_roll_frequency(coefficients: Coefficients, stiffness: ArrayLike = 0.0) -> float:
    """With the hull free to sway, so that the origin does not matter. Beyond its range the added mass is held."""
    from scipy.optimize import brentq

    mass, restoring = coefficients.body()
    righting = (restoring + stiffness)[_ROLL, _ROLL]
    total = mass + coefficients.added_mass
    inertia = total[:, _ROLL, _ROLL] - total[:, _ROLL, _SWAY] * total[:, _SWAY, _ROLL] / total[:, _SWAY, _SWAY]
    if not (righting > 0 and inertia.max() > 0):
        message = "has no positive stiffness and inertia in roll, so no critical damping"
        raise ScantleError(Problem(message, coefficients.source, "Check the height of the centre of gravity."))

    def excess(omega: float) -> float:
        return omega**2 * float(np.interp(omega, coefficients.frequencies, inertia)) - righting

    trials = np.r_[0, coefficients.frequencies, coefficients.frequencies[-1] + np.sqrt(righting / abs(inertia[-1]))]
    first = next((n for n, omega in enumerate(trials) if excess(omega) > 0), None)
    if first is None:
        raise ScantleError(Problem("has no natural frequency of roll", coefficients.source, "Check the added mass."))
    return float(brentq(excess, trials[first - 1], trials[first]))


def added_terms(coefficients: Coefficients, roll_damping: float, stiffness: ArrayLike | None) -> tuple[Array, Array]:
    """Damping and stiffness beyond the water's: the source's own, plus roll damping as a fraction of critical."""
    if not 0 <= roll_damping <= 1:
        raise ScantleError(Problem(f"roll damping is {roll_damping:g} of critical", hint="Give it from 0 to 100%."))
    springs = np.zeros((6, 6)) if stiffness is None else finite(stiffness, "the extra stiffness")
    if springs.shape not in ((6,), (6, 6)):
        raise ScantleError(Problem("the extra stiffness must be six numbers, or six by six"))
    springs = coefficients.extra_stiffness + (np.diag(springs) if springs.ndim == 1 else springs)
    damping = coefficients.extra_damping.astype(float)
    if roll_damping:
        righting = (coefficients.body()[1] + springs)[_ROLL, _ROLL]
        damping[_ROLL, _ROLL] += roll_damping * 2 * righting / natural_roll_frequency(coefficients, springs)
    return damping, springs


def check_damping(coefficients: Coefficients) -> list[str]:
    """Radiated waves take energy away. Refuses damping that is plainly negative, and gives a warning for a dip."""
    omega, warnings = coefficients.frequencies, []
    damping = np.einsum("fii->if", coefficients.damping)
    inertia = omega * np.abs(np.einsum("fii->if", coefficients.body()[0] + coefficients.added_mass))
    for name, values, scale in zip(MOTIONS, damping, inertia, strict=True):
        # Anything less is the solver's noise.
        is_negative = (values < -_LEAST_DAMPING * scale) & (values < -_NOISE * values.max())
        if is_negative.any():
            at = omega[np.where(is_negative, values, 0).argmin()]
            message = f"has negative radiation damping in {name}, most of all at {at:.3g} rad/s"
            if -values[is_negative].min() > values.max() / 2:
                hint = "Check that phases are leads and not lags, and remove irregular frequencies."
                raise ScantleError(Problem(message, coefficients.source, hint))
            warnings.append(f"{coefficients.source} {message}. Motions near that frequency are not to be trusted.")
    return warnings


def missed_roll_peak(motions: Motions) -> tuple[float, float]:
    """The natural frequency of roll, and the roll there over the greatest at the frequencies that were solved."""
    given, greatest = motions.coefficients, np.abs(motions.values[..., _ROLL]).max()
    try:
        omega = natural_roll_frequency(given, motions.stiffness)
    except ScantleError:
        return np.nan, np.nan
    if not (greatest and given.frequencies[0] < omega < given.frequencies[-1]):
        return omega, np.nan
    weights = [np.interp(omega, given.frequencies, one) for one in np.eye(len(given.frequencies))]
    terms = given.added_mass, given.damping, given.excitation.swapaxes(0, 1)
    (added, damping, excitation), (mass, restoring) = (np.tensordot(weights, one, 1) for one in terms), given.body()
    impedance = _oscillator(np.array(omega), mass, added, damping + motions.damping, restoring + motions.stiffness)
    return omega, float(np.abs(excitation @ np.linalg.pinv(impedance)[_ROLL]).max() / greatest)


def _oscillator(omega: Array, mass: Array, added_mass: Array, damping: Array, stiffness: Array) -> Array:
    return stiffness - omega**2 * (mass + added_mass) + 1j * omega * damping


def solve_motions(
    coefficients: Coefficients,
    roll_damping: float,
    stiffness: ArrayLike | None = None,
    equation: Impedance = _oscillator,
) -> Motions:
    """Solve the linear motion equation at every heading and frequency. `stiffness` is about the origin."""
    mass, restoring = coefficients.body()
    damping, springs = added_terms(coefficients, roll_damping, stiffness)
    omega = coefficients.frequencies[:, None, None]
    impedance = equation(omega, mass, coefficients.added_mass, coefficients.damping + damping, restoring + springs)
    try:
        values = np.linalg.solve(impedance, coefficients.excitation[..., None])[..., 0]
    except np.linalg.LinAlgError:
        message = "gives a motion equation with no solution"
        raise ScantleError(Problem(message, coefficients.source, "Each motion needs a mass or an inertia.")) from None
    return Motions(coefficients, values, damping, springs)
