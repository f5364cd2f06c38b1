"""Panelled surfaces, and exact integrals over the part of one that lies below a plane."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError
from .rigid import Array, finite, rigid_modes

# Metres within which a point counts as lying in a plane.
TOUCHING = 1e-6
LEAK = "If that is hull plating, the mesh leaks and buoyancy is lost."


class Plane(NamedTuple):
    normal: Array
    offset: float

    def height(self, points: Array) -> Array:
        return points @ self.normal - self.offset


class Waterline(NamedTuple):
    """The still surface: its height at x = y = 0, trim (bow down) and heel (starboard down) in radians."""

    draft: float
    trim: float = 0.0
    heel: float = 0.0

    @property
    def up(self) -> Array:
        """The true vertical, in hull axes."""
        level = np.cos(self.trim)
        return np.array([-np.sin(self.trim), level * np.sin(self.heel), level * np.cos(self.heel)])

    @property
    def plane(self) -> Plane:
        return Plane(self.up, float(self.up[2] * self.draft))

    def draft_at(self, x: float) -> float:
        return float(self.draft - x * self.up[0] / self.up[2])


class Solid(NamedTuple):
    volume: float
    centre: Array


class Opening(NamedTuple):
    """The flat face that would close a surface: its area, centre and second moments (3, 3) about that centre."""

    area: float
    centre: Array
    moments: Array


@dataclass(frozen=True, eq=False)
class Surface:
    """Triangles (n, 3, 3), and the panel that each came from."""

    triangles: Array
    panel: Array

    @cached_property
    def vectors(self) -> Array:
        """Area times outward normal."""
        a, b, c = self.triangles.transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    def quadrature(self) -> tuple[Array, Array]:
        """Points and their area vectors, three a triangle; exact for quadratic integrands."""
        points = (self.triangles + np.roll(self.triangles, 1, axis=1)) / 2
        return points.reshape(-1, 3), np.repeat(self.vectors / 3, 3, axis=0)

    def below(self, plane: Plane) -> "Surface":
        """The part below a plane. A face in the plane goes with the solid that it bounds."""
        height = plane.height(self.triangles)
        height[np.abs(height) < TOUCHING] = 0
        inside = height < 0
        inside[(height == 0).all(axis=1) & (self.vectors @ plane.normal > 0)] = True
        count = inside.sum(axis=1)
        tip, _, _, tip_b, tip_c = _split(self.triangles[count == 1], height[count == 1], inside[count == 1])
        _, b, c, to_b, to_c = _split(self.triangles[count == 2], height[count == 2], ~inside[count == 2])
        pieces = [np.stack(corners, axis=1) for corners in ((tip, tip_b, tip_c), (to_b, b, c), (to_b, c, to_c))]
        panels = [self.panel[count == n] for n in (3, 1, 2, 2)]
        return Surface(np.concatenate([self.triangles[count == 3], *pieces]), np.concatenate(panels))

    def within(self, low: Array, high: Array) -> "Surface":
        """The part inside a box, whose limits may be infinite."""
        part = self
        for normal, offset in zip(np.r_[np.eye(3), -np.eye(3)], np.r_[high, -low], strict=True):
            part = part.below(Plane(normal, offset)) if np.isfinite(offset) else part
        return part

    def by_panel(self, values: Array, count: int) -> Array:
        """Values by triangle, summed for each of `count` panels."""
        sums = np.zeros((count, *values.shape[1:]))
        np.add.at(sums, self.panel, values)
        return sums

    def pushes(self, count: int, about: ArrayLike) -> Array:
        """The resultant (panel, 6) of a unit pressure acting along the normal of each of `count` panels."""
        modes = rigid_modes(self.triangles.mean(axis=1), about)
        return self.by_panel(np.einsum("ti,tij->tj", self.vectors, modes), count)

    def shares(self, whole: "Panels") -> Array:
        """The fraction of each panel's area that this part of their surface holds."""
        return self.by_panel((self.vectors * whole.normals[self.panel]).sum(axis=1), len(whole)) / whole.areas

    def solid(self, top: Plane, along: ArrayLike | None = None) -> Solid:
        """The solid between this surface and the plane `top`, summed in columns that run `along` (its normal).

        Faces parallel to the columns add nothing, so the surface may be open there too.
        """
        direction = top.normal if along is None else np.asarray(along, dtype=float)
        points, vectors = self.quadrature()
        length = top.height(points) / (direction @ top.normal)
        columns = length * (vectors @ direction)
        volume = float(columns.sum())
        moment = columns @ (points - length[:, None] * direction / 2)
        return Solid(volume, moment / volume if volume else np.zeros(3))

    def opening(self, top: Plane) -> Opening:
        """The face in the plane `top` that closes this surface."""
        points, vectors = self.quadrature()
        points = points - top.height(points)[:, None] * top.normal
        areas = -vectors @ top.normal
        if areas.sum() <= 1e-9 * np.abs(areas).sum():
            return Opening(0.0, top.normal * top.offset, np.zeros((3, 3)))
        centre = areas @ points / areas.sum()
        return Opening(float(areas.sum()), centre, (points - centre).T * areas @ (points - centre))

    def leak(self, top: Plane) -> float:
        """How far the surface is from being closed below `top`, as a fraction: 0 when it is watertight."""
        points, vectors = self.quadrature()
        level = np.eye(3) - np.outer(top.normal, top.normal)
        volume = self.solid(top).volume
        sideways = level @ (points - points.mean(axis=0)).T @ vectors @ level
        gap = np.linalg.norm(level @ vectors.sum(axis=0)) / np.linalg.norm(vectors, axis=1).sum()
        return float(max(gap, np.abs(sideways / volume - level).max())) if volume > 0 else 1.0


def _split(triangles: Array, height: Array, alone: Array) -> tuple[Array, Array, Array, Array, Array]:
    """The corner that is alone on its side of a plane, the other two, and where the edges to them cross it."""
    rows, first = np.arange(len(triangles)), alone.argmax(axis=1)
    a, b, c = (triangles[rows, (first + n) % 3] for n in range(3))
    ha, hb, hc = (height[rows, (first + n) % 3, None] for n in range(3))
    return a, b, c, a + (b - a) * ha / (ha - hb), a + (c - a) * ha / (ha - hc)


@dataclass(frozen=True, eq=False)
class Panels:
    """Corners (n, 4, 3), anticlockwise as seen from outside. A triangle repeats its last corner."""

    corners: Array

    def __post_init__(self) -> None:
        object.__setattr__(self, "corners", finite(self.corners, "the panels' corners"))
        if self.corners.shape[1:] != (4, 3) or not len(self.corners):
            raise ScantleError(Problem("a surface needs at least one panel, each with four corners in x, y and z"))
        if (flat := np.flatnonzero(self.areas == 0)).size:
            raise ScantleError(Problem(f"panel {flat[0] + 1} has no area", hint="Remove it, or check its corners."))

    def __len__(self) -> int:
        return len(self.corners)

    @classmethod
    def box(cls, low: ArrayLike, high: ArrayLike) -> "Panels":
        ends = np.array([low, high], dtype=float)
        faces = []
        for axis in range(3):
            for side, turn in ((0, -1), (1, 1)):
                picks = np.roll([(side, 0, 0), (side, 1, 0), (side, 1, 1), (side, 0, 1)], axis, axis=1)
                faces.append(ends[picks[::turn], np.arange(3)])
        return cls(np.array(faces))

    def with_mirror(self) -> "Panels":
        """These panels, then their images in y = 0."""
        return Panels(np.concatenate([self.corners, self.corners[:, ::-1] * [1, -1, 1]]))

    @cached_property
    def surface(self) -> Surface:
        # Four triangles about the middle, so that a warped panel and its mirror image agree.
        middle = np.broadcast_to(self.corners.mean(axis=1, keepdims=True), self.corners.shape)
        triangles = np.stack([self.corners, np.roll(self.corners, -1, axis=1), middle], axis=2)
        return Surface(triangles.reshape(-1, 3, 3), np.repeat(np.arange(len(self)), 4))

    @cached_property
    def vectors(self) -> Array:
        """Area times outward normal."""
        return self.surface.vectors.reshape(-1, 4, 3).sum(axis=1)

    @cached_property
    def areas(self) -> Array:
        return np.linalg.norm(self.vectors, axis=1)

    @cached_property
    def normals(self) -> Array:
        return self.vectors / self.areas[:, None]

    @cached_property
    def centres(self) -> Array:
        shares = np.einsum("pti,pi->pt", self.surface.vectors.reshape(-1, 4, 3), self.normals) / self.areas[:, None]
        return np.einsum("pt,pti->pi", shares, self.surface.triangles.mean(axis=1).reshape(-1, 4, 3))

    @property
    def bounds(self) -> tuple[Array, Array]:
        return self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))
