"""A mesh of flat shell elements and its geometry, in metres."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...errors import Problem, ScantleError
from .beams import Beams

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class ShellMesh:
    """Triangles and quadrilaterals, and the beams on their nodes. Arrays by element follow `element_ids`."""

    node_ids: Integers
    nodes: Floats  # [node, xyz]
    element_ids: Integers
    corners: Integers  # [element, 4] rows of `nodes`; a triangle repeats its third corner.
    thickness: Floats  # NaN where it is not known.
    midsides: Integers | None = None  # [element, 4] rows of `nodes`, -1 for none; side i follows corner i.
    groups: Mapping[str, Integers] = field(default_factory=dict)  # Element ids by set name or property.
    source: str = ""
    notes: tuple[str, ...] = ()
    beams: Beams = field(default_factory=Beams)
    others: Mapping[str, Integers] = field(default_factory=dict)  # Ids of solids, springs and the like, by kind.
    sets: Mapping[str, Integers] = field(default_factory=dict)  # As `groups`, with the elements of every kind.
    materials: Mapping[str, Integers] = field(default_factory=dict)  # Ids of shells, by the name of their material.
    warnings: tuple[str, ...] = ()  # What the deck has that is repeated, unknown or not read.
    moduli: Mapping[str, float] = field(default_factory=dict)  # Young's, by material, in the deck's unit of stress.

    def __post_init__(self) -> None:
        if not len(self.element_ids):
            raise ScantleError(Problem("has no shell elements", self.source, " ".join(self.notes + self.warnings)))
        elements = np.concatenate([self.element_ids, self.beams.element_ids, *self.others.values()])
        for kind, ids in (("node", self.node_ids), ("element", elements)):
            known, counts = np.unique(ids, return_counts=True)
            if (counts > 1).any():
                raise ScantleError(Problem(f"{kind} {known[counts.argmax()]} is defined twice", self.source))
        if not (np.abs(self.nodes) < 1e12).all():
            raise ScantleError(Problem("has a node with no usable coordinates", self.source))
        for fault, found in (
            ("has no area", self.areas <= 1e-12 * np.nanmax(self.sides, axis=1) ** 2),
            ("has a side of no length", np.nanmin(self.sides, axis=1) == 0),
            ("has a thickness that is not positive", self.thickness <= 0),
        ):
            if found.any():
                raise ScantleError(Problem(f"element {self.element_ids[found.argmax()]} {fault}", self.source))

    def __len__(self) -> int:
        return len(self.element_ids)

    @cached_property
    def is_triangle(self) -> NDArray[np.bool_]:
        return self.corners[:, 2] == self.corners[:, 3]

    @cached_property
    def points(self) -> Floats:
        """[element, corner, xyz]"""
        return self.nodes[self.corners]

    @cached_property
    def vector_areas(self) -> Floats:
        p = self.points
        return np.cross(p[:, 2] - p[:, 0], p[:, 3] - p[:, 1]) / 2

    @cached_property
    def areas(self) -> Floats:
        return np.linalg.norm(self.vector_areas, axis=1)

    @cached_property
    def normals(self) -> Floats:
        """By the right-hand rule on the order of the corners."""
        return unit(self.vector_areas)

    @cached_property
    def centroids(self) -> Floats:
        """Centres of area."""
        a, b, c, d = self.points.transpose(1, 0, 2)
        first = (_dot(np.cross(b - a, c - a), self.normals) / (2 * self.areas))[:, None]
        return (first * (a + b + c) + (1 - first) * (a + c + d)) / 3

    @cached_property
    def axes(self) -> Floats:
        """[element, axis, xyz]: x, y and the normal.

        As in Nastran, x bisects a quadrilateral's diagonals, and runs along a triangle's first side.
        """
        a, b, c, d = self.points.transpose(1, 0, 2)
        x = unit(np.where(self.is_triangle[:, None], b - a, unit(c - a) - unit(d - b)))
        return np.stack([x, np.cross(self.normals, x), self.normals], axis=1)

    @cached_property
    def _edges(self) -> Floats:
        """Each side as a vector; a triangle's fourth is its third again."""
        edges = np.roll(self.points, -1, axis=1) - self.points
        edges[self.is_triangle, 2] = edges[self.is_triangle, 3]
        return edges

    @cached_property
    def sides(self) -> Floats:
        """[element, 4] lengths; a triangle's fourth is NaN."""
        return self._by_corner(np.linalg.norm(self._edges, axis=2))

    @cached_property
    def corner_angles(self) -> Floats:
        """[element, 4] inner angles in degrees, above 180 at a re-entrant corner; a triangle's fourth is NaN."""
        onward, back = self._edges, -np.roll(self._edges, 1, axis=1)
        turn = np.cross(onward, back)
        sine = np.copysign(np.linalg.norm(turn, axis=2), _dot(turn, self.normals[:, None]))
        return self._by_corner(np.degrees(np.arctan2(sine, _dot(onward, back))) % 360)

    def _by_corner(self, values: Floats) -> Floats:
        values[self.is_triangle, 3] = np.nan
        return values

    def forget_geometry(self) -> None:
        """Frees some 400 bytes for each element. What is asked for again is worked out again."""
        for name in list(vars(self)):
            if isinstance(getattr(type(self), name, None), cached_property):
                del vars(self)[name]

    def rows(self, element_ids: Any) -> Integers:
        """The places of these elements in the arrays."""
        found = find(self.element_ids, element_ids)
        if (found < 0).any():
            raise ScantleError(Problem(f"has no shell element {np.asarray(element_ids)[found < 0][0]}", self.source))
        return found

    def subset(self, rows: Any) -> Self:
        """Only the elements that `rows` (places or a mask) picks, on the same nodes."""
        ids = self.element_ids[rows]
        return replace(
            self,
            element_ids=ids,
            corners=self.corners[rows],
            thickness=self.thickness[rows],
            midsides=None if self.midsides is None else self.midsides[rows],
            groups={name: members[np.isin(members, ids)] for name, members in self.groups.items()},
        )


def find(known: Integers, wanted: Any) -> Integers:
    """The place of each wanted id among the known ones, or -1."""
    if not len(known):
        return np.full(np.shape(wanted), -1)
    order = np.argsort(known)
    places = order[np.searchsorted(known, wanted, sorter=order).clip(max=len(known) - 1)]
    return np.where(known[places] == wanted, places, -1)


def unit(vectors: Floats) -> Floats:
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(length > 0, length, 1)


def _dot(a: Floats, b: Floats) -> Floats:
    return (a * b).sum(axis=-1)
