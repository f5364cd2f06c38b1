"""Rigid-body statics. A resultant is six numbers: three forces, then three moments about a stated point."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...errors import Problem, ScantleError

Array = NDArray[Any]


def finite(values: ArrayLike, what: str) -> Array:
    """The values as floats, refused if any is missing or infinite."""
    array = np.asarray(values, dtype=complex if np.iscomplexobj(values) else float)
    if not np.isfinite(array).all():
        raise ScantleError(Problem(f"a value is missing or infinite in {what}"))
    return array


def rigid_modes(points: Array, origin: ArrayLike) -> Array:
    """How each point moves for a unit of each of the six small motions about `origin`: (point, 3, 6)."""
    modes = np.zeros((len(points), 3, 6))
    modes[:, :, :3] = np.eye(3)
    for axis in range(3):
        modes[:, :, 3 + axis] = np.cross(np.eye(3)[axis], points - np.asarray(origin))
    return modes


def resultant(points: Array, forces: Array, about: ArrayLike) -> Array:
    """The resultant (6,) of forces (point, 3)."""
    return np.concatenate([forces.sum(axis=0), np.cross(points - np.asarray(about), forces).sum(axis=0)])


def transfer(source: ArrayLike, target: ArrayLike) -> Array:
    """The matrix that takes a resultant about `source` to the same load about `target`."""
    matrix = np.eye(6)
    matrix[:, :3] = rigid_modes(np.asarray(source, dtype=float)[None], target)[0].T
    return matrix


def spreading(points: Array, weights: Array, about: ArrayLike) -> Array:
    """Forces (point, 3, 6) that add up to a unit of each component of a resultant.

    They are the inertia forces of a rigid body whose masses are `weights`.
    """
    centre = np.average(points, axis=0, weights=weights)
    modes = rigid_modes(points, centre)
    weighted = modes * (weights / weights.sum())[:, None, None]
    inertia = np.einsum("pij,pik->jk", modes, weighted)
    moments = np.linalg.eigvalsh(inertia[3:, 3:])
    if moments[0] <= 1e-12 * moments[-1]:
        raise ScantleError(Problem("the points that carry a load lie on one line, so they cannot take its moment"))
    return weighted @ np.linalg.solve(inertia, transfer(about, centre))
