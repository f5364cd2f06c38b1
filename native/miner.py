"""S-N curves as arrays, and Miner sums of Weibull, counted and rainflow ranges."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _kernels
from .arrays import Floats, finite, floats, not_negative, positive
from .dispatch import by_rows, chosen_set, in_threads

_PART = 1 << 19  # samples counted at a time; fixed, so that no sum depends on the number of threads


class Curve:
    """Lines `N = intercept * S**-slope` on stress range, in any order.

    Each holds from its `start` (included) up to the next higher start. Ranges below every start do no damage,
    so the lowest start is 0 unless the curve has a cut-off.
    """

    def __init__(self, slopes: ArrayLike, intercepts: ArrayLike, starts: ArrayLike) -> None:
        slopes, intercepts = positive("slopes", slopes, 1), positive("intercepts", intercepts, 1)
        starts = not_negative("starts", starts, 1)
        if not len(slopes) == len(intercepts) == len(starts) > 0:
            raise ValueError("a curve needs a slope, an intercept and a start for each of one or more lines")
        if len(set(starts)) < len(starts):
            raise ValueError("two lines of the curve start at the same range")
        self.table: Floats = np.ascontiguousarray(np.stack([slopes, np.log(intercepts), starts])[:, np.argsort(starts)])


class Cycles(NamedTuple):
    """Closed cycles, which count 1, then the ranges of the residue, which count 0.5."""

    ranges: Floats
    counts: Floats


def weibull_damage(scale: ArrayLike, shape: ArrayLike, cycles: ArrayLike, curve: Curve) -> Floats:
    """The Miner sum of ranges that exceed S with probability `exp(-(S / scale)**shape)`. The arrays broadcast."""
    scale, shape, cycles = np.broadcast_arrays(
        not_negative("scale", scale), positive("shape", shape), not_negative("cycles", cycles)
    )
    scales, shapes, out = scale.flatten(), shape.flatten(), np.empty(scale.size)
    by_rows(lambda rows: _kernels.weibull_damage(curve.table, scales[rows], shapes[rows], out[rows]), len(out))
    return finite("damage", out.reshape(scale.shape) * cycles)


def histogram_damage(ranges: ArrayLike, cycles: ArrayLike, curve: Curve) -> Floats:
    """The Miner sum along the last axis. The arrays broadcast."""
    ranges, cycles = np.broadcast_arrays(np.atleast_1d(not_negative("ranges", ranges)), not_negative("cycles", cycles))
    out, kernels = np.empty(ranges.shape[:-1]), chosen_set()
    sums = out.reshape(-1)
    levels, counts = (np.ascontiguousarray(each.reshape(out.size, each.shape[-1])) for each in (ranges, cycles))
    by_rows(lambda rows: _kernels.miner(kernels, curve.table, levels[rows], counts[rows], sums[rows]), out.size)
    return finite("damage", out)


def rainflow(signal: ArrayLike) -> Cycles:
    """The rainflow count of ASTM E1049, unbinned."""
    closed, _, halves = _count(signal, None)
    return Cycles(np.concatenate([closed, halves]), np.repeat([1.0, 0.5], [len(closed), len(halves)]))


def rainflow_damage(signal: ArrayLike, curve: Curve, *, factor: float = 1.0) -> float:
    """The Miner sum of the rainflow count, without storing the cycles. `factor` multiplies the stresses."""
    slopes, log_intercepts, starts = curve.table
    factor = float(positive("factor", factor, 0))
    # Moving the curve spares a pass over the signal.
    moved = Curve(slopes, np.exp(log_intercepts - slopes * np.log(factor)), starts / factor)
    _, damage, halves = _count(signal, moved)
    return float(finite("damage", damage + histogram_damage(halves, 0.5, moved)))


def _count(signal: ArrayLike, curve: Curve | None) -> tuple[Floats, float, Floats]:
    """The closed ranges (without a curve) or their damage (with one), and the ranges of the residue."""
    samples, kernels = floats("signal", signal, 1), chosen_set()
    table = curve.table if curve else None

    def close_cycles(part: Floats) -> tuple[Floats, float, Floats]:
        residue, ranges = np.empty(len(part)), np.empty(0 if curve else len(part) // 2)
        left, closed, damage = _kernels.rainflow(kernels, part, table, residue, None if curve else ranges)
        return ranges[:closed], damage, residue[:left].copy()

    parts = in_threads(close_cycles, [samples[i : i + _PART] for i in range(0, max(len(samples), 1), _PART)])
    if len(parts) > 1:
        parts.append(close_cycles(np.concatenate([residue for _, _, residue in parts])))
    ranges, damages, residues = zip(*parts, strict=True)
    return np.concatenate(ranges), sum(damages), np.abs(np.diff(residues[-1]))
