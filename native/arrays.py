"""Checks on the values that go into the kernels and come out of them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def floats(name: str, values: ArrayLike, dimensions: int | None = None) -> Floats:
    """Real numbers in the layout that the kernels read, copied only if they are not in it."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values")
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    if dimensions is not None and array.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimensions, not {array.ndim}")
    return np.require(array, np.float64, ["C", "A"])


def not_negative(name: str, values: ArrayLike, dimensions: int | None = None) -> Floats:
    array = floats(name, values, dimensions)
    if not (np.isfinite(array) & (array >= 0)).all():
        raise ValueError(f"{name} must be finite and not negative")
    return array


def positive(name: str, values: ArrayLike, dimensions: int | None = None) -> Floats:
    array = floats(name, values, dimensions)
    if not (np.isfinite(array) & (array > 0)).all():
        raise ValueError(f"{name} must be finite and above zero")
    return array


def one_each(name: str, values: ArrayLike, responses: int) -> Floats:
    """A positive number for each response, from one for all or one each."""
    array = positive(name, values)
    if array.shape not in ((), (responses,)):
        raise ValueError(f"{name} must be one number, or one for each of the {responses} responses")
    return np.full(responses, array)


def finite(name: str, result: Floats) -> Floats:
    if not np.isfinite(result).all():
        raise ValueError(f"the {name} is beyond the range of floating point; check the units of the input")
    return result
