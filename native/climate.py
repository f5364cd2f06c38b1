"""Sea states and headings, as plain weights."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _kernels
from .arrays import Floats, floats, not_negative

ORDERS = (0, 2, 4)


class Spectra(NamedTuple):
    """The wave spectra of some sea states, folded into one weight for each RAO frequency.

    In sea state `s`, the moment of order `ORDERS[k]` is `scale[s] * weights[k, shape[s]] @ amplitude**2`.
    The fewer the shapes, the faster the kernels.
    """

    weights: Floats  # [order, shape, frequency]
    shape: NDArray[np.int64]  # [sea state]
    scale: Floats  # [sea state]

    def by_state(self) -> Floats:
        """The weights as [order, sea state, frequency]."""
        return self.weights[:, self.shape] * self.scale[:, None]


class WaveSystem(NamedTuple):
    """Wind sea or swell. `spreading[m, h]` is the part of its energy on RAO heading `h` at mean heading `m`."""

    spectra: Spectra
    spreading: ArrayLike


class Climate:
    """Wave systems whose moments add, with the probability of each sea state and of each mean heading.

    Row `m` of every system's spreading describes the same occasion, so systems may come from different directions.
    Probabilities are used as given: if they sum to less than one, the rest of the time is calm.
    """

    def __init__(self, systems: Sequence[WaveSystem], probability: ArrayLike, rosette: ArrayLike) -> None:
        probability, rosette = _probabilities("probability", probability), _probabilities("rosette", rosette)
        if not systems:
            raise ValueError("a climate needs a wave system")
        spectra = [_checked(system.spectra, len(probability)) for system in systems]
        spreading = [not_negative("spreading", system.spreading, 2) for system in systems]
        self.states, self.means = len(probability), len(rosette)
        self.headings, self.frequencies = spreading[0].shape[1], spectra[0].weights.shape[2]
        if any(each.shape != (self.means, self.headings) for each in spreading):
            raise ValueError("spreading needs a row for each mean heading and a column for each RAO heading")
        if any(each.weights.shape[2] != self.frequencies for each in spectra):
            raise ValueError("every wave system needs weights for the same frequencies")
        if len(spectra) == 1:
            weights, shape, scale = spectra[0].weights[:, :, None], spectra[0].shape, spectra[0].scale
        else:
            weights = np.stack([each.by_state() for each in spectra], axis=2)
            shape, scale = np.arange(self.states, dtype=np.int64), np.ones(self.states)
        padding = -self.means % _kernels.WIDEST
        self.padded_means = self.means + padding
        spread = np.pad(np.stack(spreading).transpose(0, 2, 1), ((0, 0), (0, 0), (0, padding)))
        arrays: list[NDArray[Any]] = [spread, weights, shape, scale, probability, np.pad(rosette, (0, padding))]
        # Copies, so that nothing changes after it has been checked.
        self.arrays = tuple(np.array(each, order="C") for each in arrays)

    def fitting(self, amplitude: ArrayLike) -> Floats:
        """RAO amplitudes as [response, heading, frequency]. The kernels check the values as they read them."""
        array = floats("amplitude", amplitude, 3)
        if array.shape[1:] != (self.headings, self.frequencies):
            raise ValueError(
                f"amplitude has {array.shape[1]} headings and {array.shape[2]} frequencies, "
                f"but the climate has {self.headings} and {self.frequencies}"
            )
        return array


def _probabilities(name: str, values: ArrayLike) -> Floats:
    array = not_negative(name, values, 1)
    if not 0 < array.sum() <= 1 + 1e-6:
        raise ValueError(f"{name} must sum to more than 0 and at most 1, not {array.sum():g}")
    return array


def _checked(spectra: Spectra, states: int) -> Spectra:
    weights, scale = not_negative("weights", spectra.weights, 3), not_negative("scale", spectra.scale, 1)
    shape = np.asarray(spectra.shape)
    if len(weights) != len(ORDERS):
        raise ValueError(f"weights must be given for the orders {ORDERS}")
    if shape.shape != (states,) or scale.shape != (states,):
        raise ValueError(f"spectra need a shape and a scale for each of the {states} sea states")
    if shape.dtype.kind not in "iu" or shape.min() < 0 or shape.max() >= weights.shape[1]:
        raise ValueError("shape must hold whole numbers that point into the weights")
    return Spectra(weights, shape.astype(np.int64), scale)
