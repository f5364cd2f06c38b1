"""The damage of shell elements on their worst surface and in their worst direction, from the stresses of a basis."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import native
from ..hull.rigid import Array

SURFACES = ("top", "bottom")  # The top is on the side of the element's normal.
_FINE = np.radians(np.arange(0, 180, 0.5))
_AT_ONCE, _IN_CACHE = 256, 64  # spots
_FEW, _MANY = 5, 19  # Directions that are summed in full.
CLOSER_LOOK = 1000  # spots
# A limit on damage is 1 over a factor on life. These cover factors from 1 to 20, with room for the search's error.
_NEAR_A_LIMIT = 0.04, 1.0


class Exposure(NamedTuple):
    """A loading condition. `stresses` [spot, surface, (sx, sy, txy), case] are in MPa, in single precision."""

    stresses: Array
    factors: Array  # [case, heading, frequency], complex
    climate: native.Climate
    duration: float


class WorstPlanes(NamedTuple):
    """By spot. A crack keeps its plane, so the surface and the direction are the same in all conditions."""

    parts: Array  # [condition, spot]: the damage
    surface: Array
    angle: Array  # Of the stress, from the element's x axis towards its y axis.


def normal_stress(angle: Array) -> Array:
    """What sx, sy and txy each add to the stress along a direction, on a last axis."""
    return np.stack([np.cos(angle) ** 2, np.sin(angle) ** 2, np.sin(2 * angle)], axis=-1)


def worst_planes(exposures: Sequence[Exposure], rows: Array, curve: native.Curve, factors: Array) -> WorstPlanes:
    """For the spots at `rows`, whose stresses are multiplied by `factors`.

    The first search may be a few percent low, so the worst spots, and all that may be near a limit, get a closer one.
    """
    found = _search(exposures, rows, curve, factors, _FEW)
    damage, (least, most) = found.parts.sum(axis=0), _NEAR_A_LIMIT
    is_near = (least <= damage) & (damage <= most)
    worst = np.union1d(np.argsort(-damage, kind="stable")[:CLOSER_LOOK], np.flatnonzero(is_near))
    for whole, closer in zip(found, _search(exposures, rows[worst], curve, factors[worst], _MANY), strict=True):
        whole[..., worst] = closer
    return found


def _search(exposures: Sequence[Exposure], rows: Array, curve: native.Curve, factors: Array, count: int) -> WorstPlanes:
    """Sums at `count` directions on each surface, and once more at the peak of the curve through them."""
    samples, at_once = np.arange(count) * np.pi / count, _AT_ONCE * _FEW // count
    found = WorstPlanes(np.zeros((len(exposures), len(rows))), np.zeros(len(rows), int), np.zeros(len(rows)))
    sums = [_Sums(one, curve, samples, min(len(rows), at_once)) for one in exposures]
    # A variance is a sum of five harmonics of the direction, and the damage to this power is nearly a variance.
    power, between = 2 / curve.table[0].max(), np.linalg.solve(_harmonics(samples, count), _harmonics(_FINE, count))
    for start in range(0, len(rows), at_once):
        part = slice(start, start + at_once)
        sampled = np.array([one.sampled(rows[part], factors[part]) for one in sums])
        fine = (sampled.sum(axis=0).reshape(-1, count) ** power @ between).reshape(sampled.shape[1], -1)
        surface, at = np.divmod(fine.argmax(axis=1), len(_FINE))
        parts = np.array([one.along(rows[part], factors[part], surface, _FINE[at]) for one in sums])
        best = sampled.sum(axis=0).argmax(axis=1)
        of_best = sampled[:, np.arange(len(best)), best]
        is_peak = parts.sum(axis=0) >= of_best.sum(axis=0)
        found.parts[:, part] = np.where(is_peak, parts, of_best)
        found.surface[part] = np.where(is_peak, surface, best // count)
        found.angle[part] = np.where(is_peak, _FINE[at], samples[best % count])
    return found


def _harmonics(angles: Array, count: int) -> Array:
    return np.array(
        [np.ones_like(angles), *(wave(n * angles) for n in range(2, count, 2) for wave in (np.cos, np.sin))]
    )


class _Sums:
    """Miner sums in one condition. The RAOs of a few spots at a time are all that is ever held."""

    def __init__(self, exposure: Exposure, curve: native.Curve, samples: Array, most: int) -> None:
        self._exposure, self._curve, self._samples = exposure, curve, samples
        cases = len(exposure.factors)
        self._factors = np.ascontiguousarray(exposure.factors, np.complex64).reshape(cases, -1).view(np.float32)
        self._amplitudes = np.empty((most, len(SURFACES) * len(samples), self._factors.shape[1] // 2))

    def sampled(self, rows: Array, factors: Array) -> Array:
        """[spot, surface and sample]"""
        amplitudes, turn = self._amplitudes[: len(rows)], normal_stress(self._samples).astype(np.float32)
        for start in range(0, len(rows), _IN_CACHE):
            stresses = self._exposure.stresses[rows[start : start + _IN_CACHE]]
            raos = stresses.reshape(-1, stresses.shape[-1]) @ self._factors
            turned = (turn @ raos.reshape(-1, 3, raos.shape[1])).view(np.complex64)
            amplitudes[start : start + _IN_CACHE] = np.abs(turned).reshape(len(stresses), *amplitudes.shape[1:])
        return self._damage(amplitudes, np.repeat(factors, amplitudes.shape[1])).reshape(len(rows), -1)

    def along(self, rows: Array, factors: Array, surface: Array, angle: Array) -> Array:
        stresses = normal_stress(angle).astype(np.float32)[:, None] @ self._exposure.stresses[rows, surface]
        return self._damage(np.abs((stresses[:, 0] @ self._factors).view(np.complex64)), factors)

    def _damage(self, amplitudes: Array, factors: Array) -> Array:
        _, grid, climate, duration = self._exposure
        amplitudes = amplitudes.reshape(-1, *grid.shape[1:])
        return native.spectral_damage(amplitudes, climate, self._curve, duration=duration, factor=factors).value
