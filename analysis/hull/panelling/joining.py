"""Fewer and larger panels from a fine mesh, with the same shape."""

import numpy as np

from ..geometry import Panels
from ..rigid import Array

_MOST_BEND = 0.01  # How far a corner that is dropped may lie from the new side, over the length of that side.
_FLAT = float(np.cos(np.radians(10)))


def joined(corners: Array, most: int, longest: float) -> Array:
    """Joins neighbours in pairs, the smallest first, until `most` are left or a side would be over `longest`."""
    if len(corners) <= most:
        return corners
    _, first, nodes = np.unique(corners.reshape(-1, 3).round(4) + 0.0, axis=0, return_index=True, return_inverse=True)
    points, quads = corners.reshape(-1, 3)[first], nodes.reshape(-1, 4)
    quads = quads[Panels(corners).areas > 1e-6]
    side = float(np.sqrt(np.median(Panels(corners).areas)))
    while len(quads) > most:
        side, before = min(1.2 * side, longest), len(quads)
        quads = _join_triangles(points, quads)
        for axis in range(3):
            quads = _join_quads(points, quads, side, axis) if len(quads) > most else quads
        if side == longest and len(quads) == before:
            break
    return points[quads]


def _neighbours(points: Array, quads: Array, wanted: Array) -> tuple[Array, Array, Array]:
    """Pairs (n, 2) of wanted panels in one plane, and the corners of each, starting with the side that they share."""
    following = np.roll(quads, -1, axis=1)
    rows, places = np.nonzero((quads != following) & wanted[:, None])
    start, end = quads[rows, places], following[rows, places]
    _, one, other = np.intersect1d(start * len(points) + end, end * len(points) + start, return_indices=True)
    normals = Panels(points[quads]).normals
    kept = (rows[one] < rows[other]) & ((normals[rows[one]] * normals[rows[other]]).sum(axis=1) > _FLAT)
    a, b = (quads[rows[at[kept], None], (places[at[kept], None] + np.arange(4)) % 4] for at in (one, other))
    return np.c_[rows[one], rows[other]][kept], a, b


def _is_triangle(quads: Array) -> Array:
    return (quads == np.roll(quads, -1, axis=1)).any(axis=1)


def _join_triangles(points: Array, quads: Array) -> Array:
    pairs, a, b = _neighbours(points, quads, _is_triangle(quads))
    tips = [np.where(one[:, 2] == one[:, 1], one[:, 3], one[:, 2]) for one in (a, b)]
    made = np.c_[a[:, 1], tips[0], a[:, 0], tips[1]]
    sides = np.roll(points[made], -1, axis=1) - points[made]
    sides /= np.maximum(np.linalg.norm(sides, axis=2, keepdims=True), 1e-300)
    turns = np.cross(sides, np.roll(sides, -1, axis=1))
    squareness = (turns * turns[:, :1]).sum(axis=2).min(axis=1)
    order = np.argsort(-squareness.round(3), kind="stable")
    order = order[squareness[order] > 0.2]
    return _replaced(quads, pairs[order], made[order])


def _join_quads(points: Array, quads: Array, side: float, axis: int) -> Array:
    """Along one axis and in order of place, so that the pairs of one row lie beside those of the next."""
    pairs, a, b = _neighbours(points, quads, ~_is_triangle(quads))
    made = np.c_[a[:, 2:], b[:, 2:]]
    starts, dropped = points[made[:, [1, 3]]], points[a[:, :2]]
    sides = points[made[:, [2, 0]]] - starts
    lengths = np.linalg.norm(sides, axis=2)
    is_straight = np.linalg.norm(np.cross(dropped - starts, sides), axis=2) < _MOST_BEND * lengths**2
    is_along = np.abs(sides[:, 0] - sides[:, 1]).round(4).argmax(axis=1) == axis
    order = np.argsort(dropped.mean(axis=1)[:, axis], kind="stable")
    order = order[(is_along & (is_straight & (lengths <= side)).all(axis=1))[order]]
    return _replaced(quads, pairs[order], made[order])


def _replaced(quads: Array, pairs: Array, made: Array) -> Array:
    is_free, taken = np.ones(len(quads), bool), []
    for at, (one, other) in enumerate(pairs.tolist()):
        if is_free[one] and is_free[other]:
            is_free[one] = is_free[other] = False
            taken.append(at)
    return np.concatenate([quads[is_free], made[taken]])
