"""Integrates wave spectra against an interpolated RAO, once for all responses.

The squared RAO is linear between its frequencies and zero outside them, so a response moment is a weighted sum of its
values at those frequencies. The weights come from adaptive Clenshaw-Curtis quadrature, which needs no knowledge of
where a spectrum has its peak or a kink.
"""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike, NDArray

from ..errors import Problem, ScantleError
from ..native import ORDERS, Spectra

Floats = NDArray[np.float64]
Spectrum = Callable[[Floats, dict[str, Floats]], ArrayLike]

_NODES = chebyshev.chebpts2(17)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_RULE = np.array([0 if k % 2 else 2 / (1 - k * k) for k in range(len(_NODES))]) @ _TO_SERIES
# The first panels, in rad/s: fine enough that some node meets the narrowest swell.
_GRID = np.concatenate([np.arange(0, 0.5, 0.02), 0.5 * 1.04 ** np.arange(300)])
_NEAR_ZERO = 1e-9  # stands for a frequency of zero, where the usual formulas are 0/0
_TOLERANCE = 1e-11
_NEGLIGIBLE = 1e-60  # of a sea state's energy
_NOTHING = 1e-200  # below this a spectrum has lost digits to underflow
_MOST_HALVINGS = 45
_MOST_PANELS = 500_000
_STATES_AT_ONCE = 64


def fold(spectrum: Spectrum, states: Mapping[str, ArrayLike], frequencies: ArrayLike) -> Spectra:
    """One weight for each RAO frequency [rad/s], moment and sea state.

    `states` holds each parameter of the spectrum, as one value for each sea state or one for all.
    `spectrum(omega, states)` is called with `omega` as [n, k] and each parameter as [n, 1], and returns the spectral
    density as [n, k]. Sea states whose spectra differ only by a factor are found, and share their weights.
    """
    omega = np.asarray(frequencies, dtype=float)
    if omega.ndim != 1 or len(omega) < 2 or not (np.isfinite(omega).all() and omega[0] >= 0 < np.diff(omega).min()):
        raise ScantleError(Problem("an RAO needs two or more frequencies, in rising order and none below zero"))
    table = dict(zip(states, np.broadcast_arrays(*(np.atleast_1d(each) for each in states.values())), strict=True))
    count = max(map(len, table.values()), default=1)
    if not count:
        raise ScantleError(Problem("there are no sea states"))
    parts = [
        _integrate(spectrum, table, np.arange(start, min(start + _STATES_AT_ONCE, count)), omega)
        for start in range(0, count, _STATES_AT_ONCE)
    ]
    return _share_shapes(np.concatenate(parts, axis=1))


def _integrate(spectrum: Spectrum, table: dict[str, Floats], states: NDArray[np.int64], omega: Floats) -> Floats:
    """The weights as [order, sea state, frequency]. All panels that are still too coarse are halved together."""
    edges = np.union1d(omega, _GRID[(omega[0] < _GRID) & (omega[-1] > _GRID)])
    low, high = np.tile(edges[:-1], len(states)), np.tile(edges[1:], len(states))
    row = np.repeat(np.arange(len(states)), len(edges) - 1)
    weights = np.zeros((len(ORDERS), len(states), len(omega)))
    settled = np.zeros(weights[0].size)  # the energy of finished panels, by sea state and RAO interval
    for _ in range(_MOST_HALVINGS):
        half, interval = (high - low) / 2, np.searchsorted(omega, low, side="right") - 1
        nodes = low[:, None] + half[:, None] * (1 + _NODES)
        density = _sample(spectrum, table, states[row], nodes) * half[:, None]
        slot, energy = row * len(omega) + interval, density @ _RULE
        # Each interval is held to its own energy, because an RAO may have all its response in a spectrum's tail.
        estimate = settled + np.bincount(slot, energy, len(settled))
        floor = _NEGLIGIBLE * estimate.reshape(len(states), -1).sum(axis=1) + _NOTHING
        done = np.abs(density @ _TO_SERIES[-3:].T).sum(axis=1) <= _TOLERANCE * estimate[slot] + floor[row]
        settled += np.bincount(slot[done], energy[done], len(settled))
        _add_panels(weights, slot[done], nodes[done], density[done], omega[interval[done]], omega[interval[done] + 1])
        if done.all():
            return weights
        low, high, row, middle = low[~done], high[~done], row[~done], (low + half)[~done]
        low, high, row = np.concatenate([low, middle]), np.concatenate([middle, high]), np.tile(row, 2)
        if len(row) > _MOST_PANELS or (high <= low).any():
            break
    raise ScantleError(
        Problem(
            f"the wave spectrum cannot be integrated near {low[0]:.4g} rad/s",
            _describe(table, states[row[0]]),
            "Check that its formula is bounded and smooth there.",
        )
    )


def _add_panels(
    weights: Floats, slot: NDArray[np.int64], nodes: Floats, density: Floats, below: Floats, above: Floats
) -> None:
    """Divide each panel's moments between the RAO frequencies below and above it."""
    upper = np.clip((nodes - below[:, None]) / (above - below)[:, None], 0, 1)
    for order, out in zip(ORDERS, weights.reshape(len(ORDERS), -1), strict=True):
        moment = density * np.square(nodes) ** (order // 2)
        out += np.bincount(slot, (moment * (1 - upper)) @ _RULE, len(out))
        out += np.bincount(slot + 1, (moment * upper) @ _RULE, len(out))


def _sample(spectrum: Spectrum, table: dict[str, Floats], state: NDArray[np.int64], nodes: Floats) -> Floats:
    with np.errstate(all="ignore"):
        values = spectrum(np.maximum(nodes, _NEAR_ZERO), {name: each[state, None] for name, each in table.items()})
    density = np.broadcast_to(np.asarray(values, dtype=float), nodes.shape)
    usable = np.isfinite(density) & (density >= 0)
    if not usable.all():
        panel, node = np.argwhere(~usable)[0]
        raise ScantleError(
            Problem(
                f"the wave spectrum is {density[panel, node]:.4g} at {nodes[panel, node]:.4g} rad/s",
                _describe(table, state[panel]),
                "It must be finite and not negative: check its formula and parameters.",
            )
        )
    return density


def _describe(table: dict[str, Floats], state: int) -> str:
    return ", ".join([f"sea state {state + 1}", *(f"{name} = {each[state]}" for name, each in table.items())])


def _share_shapes(weights: Floats) -> Spectra:
    """Scale each sea state to unit energy, and keep one copy of those that then agree."""
    energy = weights[0].sum(axis=1)
    energy[energy < _NOTHING] = 0
    unit = np.divide(weights, energy[:, None], out=np.zeros_like(weights), where=energy[:, None] > 0)
    unit[unit < _NOTHING] = 0  # subnormal numbers are slow
    shape = np.empty(len(energy), dtype=np.int64)
    kept: list[int] = []
    for state in np.argsort(unit[-1].sum(axis=1), kind="stable"):  # brings equal shapes together
        here = unit[:, state]
        if not kept or (np.abs(here - unit[:, kept[-1]]) > _TOLERANCE * here + _NEGLIGIBLE).any():
            kept.append(state)
        shape[state] = len(kept) - 1
    return Spectra(unit[:, kept], shape, energy)
