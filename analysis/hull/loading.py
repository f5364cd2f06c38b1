"""What a hull carries in one loading condition: solid weights, and liquids in tanks."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Problem, ScantleError
from .geometry import TOUCHING, Opening, Panels, Plane, Solid, Surface
from .rigid import Array, finite

_GAUSS = np.array(list(product((-1, 1), repeat=3))) / np.sqrt(12)


@dataclass(frozen=True, eq=False)
class Blocks:
    """Masses (n,), each spread evenly over a box from `low` to `high` (n, 3). A box may be flat, or a point."""

    mass: Array
    low: Array
    high: Array

    def __post_init__(self) -> None:
        object.__setattr__(self, "mass", finite(self.mass, "the weight blocks' masses").reshape(-1))
        for name in ("low", "high"):
            object.__setattr__(self, name, finite(getattr(self, name), "the weight blocks' limits").reshape(-1, 3))
        if (bad := np.flatnonzero((self.mass < 0) | (self.high < self.low).any(axis=1))).size:
            raise ScantleError(Problem(f"weight block {bad[0] + 1} has a negative mass, or limits in the wrong order"))

    def __add__(self, other: "Blocks") -> "Blocks":
        return Blocks(np.r_[self.mass, other.mass], np.r_[self.low, other.low], np.r_[self.high, other.high])

    def points(self) -> tuple[Array, Array]:
        """Eight point masses a block, with its mass, centre and inertia: masses (8 n,) and places (8 n, 3)."""
        places = (self.low + self.high)[:, None] / 2 + (self.high - self.low)[:, None] * _GAUSS
        return np.repeat(self.mass / 8, 8), places.reshape(-1, 3)

    def within(self, low: Array, high: Array) -> "Blocks":
        """The parts inside a box. A point on its upper face is inside; one on its lower face is not."""
        start, end, size = np.clip(self.low, low, high), np.clip(self.high, low, high), self.high - self.low
        inside = (self.low > low + TOUCHING) & (self.low <= high + TOUCHING)
        share = np.divide(end - start, size, out=inside.astype(float), where=size > 0)
        return Blocks(self.mass * share.prod(axis=1), start, end)


@dataclass(frozen=True, eq=False)
class Liquid:
    """A tank's contents at rest under one direction of gravity."""

    density: float
    level: Plane
    wetted: Surface
    solid: Solid
    free_surface: Opening

    @property
    def mass(self) -> float:
        return self.density * self.solid.volume

    def heads(self, points: Array) -> Array:
        """The depth of each point below the level, along that direction; zero above it."""
        return np.maximum(-self.level.height(points), 0)


@dataclass(frozen=True, eq=False)
class Tank:
    """A closed boundary, with normals out of the tank, and a liquid that takes the fraction `fill` of its volume."""

    name: str
    boundary: Panels
    density: float
    fill: float
    overpressure: float | None = None  # Of vapour, or a relief valve's setting.

    def __post_init__(self) -> None:
        if not (0 <= self.fill <= 1 and 0 < self.density < np.inf):
            raise ScantleError(Problem(f"tank '{self.name}' needs a positive density and a filling from 0 to 100%"))
        surface, top = self.boundary.surface, self._top(np.eye(3)[2])
        if surface.leak(top) > 1e-3 or surface.opening(top).area > 1e-3 * self.boundary.areas.sum():
            hint = "Give every face, with its corners anticlockwise as seen from outside the tank."
            raise ScantleError(Problem(f"the boundary of tank '{self.name}' is not closed", hint=hint))

    def _top(self, up: Array) -> Plane:
        return Plane(up, float((self.boundary.corners @ up).max()))

    @cached_property
    def capacity(self) -> float:
        return self.boundary.surface.solid(self._top(np.eye(3)[2])).volume

    @property
    def mass(self) -> float:
        return self.density * self.fill * self.capacity

    def liquid(self, up: ArrayLike) -> Liquid:
        """The contents when gravity and acceleration together point along `up`, a vector of any length.

        A full tank's level passes through its highest point. A slack tank's keeps the volume.
        """
        direction = finite(up, f"the acceleration of tank '{self.name}'")
        if not direction.any():
            raise ScantleError(Problem(f"tank '{self.name}' is in free fall, so its liquid has no level"))
        level = self._top(direction / np.linalg.norm(direction))
        wetted = self.boundary.surface
        if self.fill < 1:
            level = self._slack_level(level)
            wetted = wetted.below(level)
        return Liquid(self.density, level, wetted, wetted.solid(level), wetted.opening(level))

    def _slack_level(self, top: Plane) -> Plane:
        """Newton's method on the volume, kept within a bracket."""
        low, high = float((self.boundary.corners @ top.normal).min()), top.offset
        level = Plane(top.normal, low + self.fill * (high - low))
        for _ in range(100):
            wetted = self.boundary.surface.below(level)
            excess = wetted.solid(level).volume - self.fill * self.capacity
            if abs(excess) <= 1e-12 * self.capacity or high - low < TOUCHING**2:
                break
            low, high = (low, level.offset) if excess > 0 else (level.offset, high)
            area = wetted.opening(level).area
            step = level.offset - excess / area if area else low
            level = Plane(top.normal, step if low < step < high else (low + high) / 2)
        return level


@dataclass(frozen=True, eq=False)
class Loading:
    """One loading condition."""

    blocks: Blocks
    tanks: tuple[Tank, ...] = ()
    names: tuple[str, ...] = ()  # Of the blocks.

    @property
    def mass(self) -> float:
        return float(self.blocks.mass.sum() + sum(tank.mass for tank in self.tanks))

    def liquids(self, up: ArrayLike) -> list[Liquid]:
        """The contents of the tanks that hold any."""
        return [tank.liquid(up) for tank in self.tanks if tank.fill > 0]

    def centre(self, up: ArrayLike) -> Array:
        """The centre of gravity, with the liquids level under `up`."""
        masses, places = self.blocks.points()
        return (masses @ places + sum(liquid.mass * liquid.solid.centre for liquid in self.liquids(up))) / self.mass

    def as_blocks(self, up: ArrayLike) -> Blocks:
        """The weights, and each liquid as the box around it: a mass distribution for inertia relief."""
        blocks = self.blocks
        for liquid in self.liquids(up):
            corners = liquid.wetted.triangles
            blocks += Blocks(np.array([liquid.mass]), corners.min(axis=(0, 1)), corners.max(axis=(0, 1)))
        return blocks
