"""Values between the centres of panels, from a plane through those of nearby panels that face the same way."""

from typing import TYPE_CHECKING

import numpy as np

from ..geometry import Panels
from ..rigid import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_array

NEIGHBOURS = 12
_SAME_FACE = 0.5  # The least cosine between normals that are not across a corner.


def linear_weights(panels: Panels, points: Array, normals: Array) -> "csr_array":
    """The matrix (point, panel) that gives the values at points."""
    near, values, _ = _fit(panels, points, normals)
    return _sparse(values, near, len(panels))


def slope_weights(panels: Panels) -> list["csr_array"]:
    """The matrices (panel, panel) that give the slope across each panel, along x, y and z."""
    near, _, slopes = _fit(panels, panels.centres, panels.normals)
    return [_sparse(slopes[..., axis], near, len(panels)) for axis in range(3)]


def _fit(panels: Panels, points: Array, normals: Array) -> tuple[Array, Array, Array]:
    """The panels near each point, and their weights in its value and in its slope."""
    from scipy.spatial import KDTree

    size = np.sqrt(np.median(panels.areas))
    # Normals count as extra coordinates, so the far side of a corner or of a thin body is far away.
    tree = KDTree(np.c_[panels.centres / size, 3 * panels.normals])
    distance, near = tree.query(
        np.c_[points / size, 3 * normals], k=list(range(1, min(NEIGHBOURS + 1, len(panels)) + 1))
    )
    facing = panels.normals[near[:, 0]]
    weights = (np.einsum("pki,pi->pk", panels.normals[near], facing) > _SAME_FACE) / (distance**2 + 1e-4) ** 2
    if len(panels) > NEIGHBOURS:
        # Panels that tie for the last place are all left out, so that a symmetric hull stays so.
        weights[:, 1:] *= distance[:, 1:] < distance[:, -1:] * (1 - 1e-6)
    weights /= weights.sum(axis=1, keepdims=True)
    offsets = (panels.centres[near] - points[:, None]) / size
    offsets -= np.einsum("pki,pi->pk", offsets, facing)[..., None] * facing[:, None]
    middle = np.einsum("pk,pki->pi", weights, offsets)
    offsets -= middle[:, None]
    # Where the neighbours lie in a row, no slope is taken across it.
    spread = np.linalg.pinv(np.einsum("pk,pki,pkj->pij", weights, offsets, offsets), rcond=1e-3, hermitian=True)
    slopes = weights[..., None] * np.einsum("pij,pkj->pki", spread, offsets)
    return near, weights - np.einsum("pi,pki->pk", middle, slopes), slopes / size


def _sparse(weights: Array, near: Array, count: int) -> "csr_array":
    from scipy.sparse import csr_array

    starts = np.arange(len(near) + 1) * near.shape[1]
    return csr_array((weights.ravel(), near.ravel(), starts), shape=(len(near), count))
