"""Loads along slender members, and the motion of the water around them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError
from .geometry import Plane
from .rigid import Array, finite, resultant

_ORDER = 4


@dataclass(frozen=True, eq=False)
class Stations:
    """Points along straight members at which to work out a load per length."""

    points: Array  # [station, xyz]
    axes: Array  # [station, xyz], unit vectors along the member
    lengths: Array  # [station], the length that each stands for
    member: Array  # [station], the member's place in the list

    def across(self, vectors: ArrayLike) -> Array:
        """The part of a velocity or acceleration (station, 3) that is square to each member."""
        vectors = np.asarray(vectors)
        return vectors - (vectors * self.axes).sum(axis=-1, keepdims=True) * self.axes

    def resultant(self, per_length: Array, about: ArrayLike) -> Array:
        """Force and moment (6,) of a load per length (station, 3)."""
        return resultant(self.points, finite(per_length, "the load per length") * self.lengths[:, None], about)


def stations(starts: ArrayLike, ends: ArrayLike, step: float, below: Plane | None = None) -> Stations:
    """Gauss points on pieces no longer than `step`, for the parts of members that lie `below` a plane.

    For wind, give the water's plane with its normal and offset negated.
    """
    start, end = (finite(points, "the members' ends").reshape(-1, 3) for points in (starts, ends))
    length = np.linalg.norm(end - start, axis=1)
    if not (step > 0 and length.all()):
        raise ScantleError(Problem("each member, and the step along it, needs a length above zero"))
    first, last = (np.zeros(len(start)), np.ones(len(start))) if below is None else _span(below, start, end)
    pieces = np.ceil((last - first) * length / step).astype(int)
    member = np.repeat(np.arange(len(start)), pieces)
    piece = np.arange(len(member)) - np.repeat(pieces.cumsum() - pieces, pieces)
    places, weights = np.polynomial.legendre.leggauss(_ORDER)
    width = ((last - first)[member] / pieces[member])[:, None]
    along = (first[member, None] + width * (piece[:, None] + (places + 1) / 2)).reshape(-1, 1)
    member = np.repeat(member, _ORDER)
    vector = (end - start)[member]
    lengths = (width * weights / 2).ravel() * length[member]
    return Stations(start[member] + along * vector, vector / length[member, None], lengths, member)


def _span(plane: Plane, start: Array, end: Array) -> tuple[Array, Array]:
    """From which fraction of each member's length, to which, it is below the plane."""
    a, b = plane.height(start), plane.height(end)
    crossing = np.clip(a / np.where(a == b, 1, a - b), 0, 1)
    first = np.where(a < 0, 0, crossing)
    return first, np.where(b < 0, 1, np.where(a < 0, crossing, first))


def wave_velocity(points: Array, omega: float, wavenumber: float, heading: float, depth: float = np.inf) -> Array:
    """Complex velocity (point, 3) under a linear wave of unit amplitude; times i omega, it is the acceleration.

    Points are from the still surface under the crest, in level axes, and the heading is in degrees.
    """
    z = points[:, 2]
    if not ((z <= 1e-9) & (z >= -depth - 1e-9)).all():
        raise ScantleError(Problem("linear waves give a velocity only between the sea bed and the still surface"))
    direction = np.array([np.cos(np.radians(heading)), np.sin(np.radians(heading)), 0])
    direct, reflected = np.exp(wavenumber * z), np.exp(-wavenumber * (z + 2 * depth))
    orbit = (direct + reflected)[:, None] * direction + 1j * (direct - reflected)[:, None] * np.eye(3)[2]
    phase = np.exp(-1j * wavenumber * points @ direction)[:, None]
    return omega * orbit * phase / -np.expm1(-2 * wavenumber * depth)
