"""Second-order loads in long-crested waves, from a given quadratic transfer function."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError
from .rigid import Array, finite

_TIMES_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class QuadraticTransfer:
    """One load's transfer function for every ordered pair of frequencies, both triangles filled.

    With the waves Re(a_i), a_i = A_i exp(i (w_i t + q_i)), the load is the real part of the sum over i and j of
    values[i, j] a_i a_j for the kind 'sum', and of values[i, j] a_i conj(a_j) for the kind 'difference'.
    """

    kind: Literal["sum", "difference"]
    frequencies: Array
    values: Array

    def __post_init__(self) -> None:
        values, count = finite(self.values, "the transfer function"), len(self.frequencies)
        if self.kind not in ("sum", "difference"):
            raise ScantleError(Problem(f"a transfer function is of the kind sum or difference, not '{self.kind}'"))
        if not count or values.shape != (count, count) or not (np.diff(self.frequencies) > 0).all():
            raise ScantleError(Problem("a transfer function needs ascending frequencies, and a value for each pair"))
        # Half a table would give half the load, with no other sign of it.
        if np.abs(values - (values.T if self.kind == "sum" else values.T.conj())).max() > 0.05 * np.abs(values).max():
            hint = "Fill both triangles: with equal values for a sum, with conjugates for a difference."
            raise ScantleError(Problem("the transfer function's two triangles disagree", hint=hint))

    def weights(self, omega: Array) -> Array:
        """[wave, frequency of the table], to interpolate it linearly."""
        return np.array([np.interp(omega, self.frequencies, row) for row in np.eye(len(self.frequencies))]).T

    def series(self, frequencies: ArrayLike, amplitudes: ArrayLike, phases: ArrayLike, time: ArrayLike) -> Array:
        """The load at each time, for wave components with phases in radians. The table is interpolated linearly."""
        omega, times = finite(frequencies, "the wave frequencies"), finite(time, "the times")
        low, high = self.frequencies[[0, -1]]
        if omega.min() < low * (1 - 1e-9) or omega.max() > high * (1 + 1e-9):
            message = f"the transfer function covers {low:g} to {high:g} rad/s"
            raise ScantleError(Problem(f"{message}, but the waves {omega.min():g} to {omega.max():g} rad/s"))
        weights = self.weights(omega)
        waves = finite(amplitudes, "the wave amplitudes") * np.exp(1j * finite(phases, "the wave phases"))
        loads = []
        for part in np.array_split(times, len(times) // _TIMES_AT_ONCE + 1):
            # Gathering the waves onto the table's frequencies first makes the double sum small.
            gathered = (np.exp(1j * np.outer(part, omega)) * waves) @ weights
            loads.append(((gathered @ self.values) * (gathered if self.kind == "sum" else gathered.conj())).sum(axis=1))
        return np.concatenate(loads).real
