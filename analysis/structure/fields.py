"""Plate fields: the shells between beams, junctions and knuckles, each unrolled flat and set in a rectangle."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from .edges import Edges
from .grouping import Mask, components, dot, first_of, greatest, least, ordered, total
from .mesh import Floats, Integers, unit

Points = NDArray[np.complex128]
_FILLS = 0.995  # The part of its rectangle that a rectangular field covers, given rounded coordinates.
_NEAR = 0.02  # A side within this part of the breadth from a border of the rectangle lies on it.
_FLAT = np.radians(1)
_STRAIGHT = 0.04  # A normal that swings a fifth as far along one axis as along the other is that of a cylinder.
_MOST_DIRECTIONS = 32


class Fields:
    """Each has two axes in its plating, and `extents` along them.

    `of` is each shell's field. `rim` are the sides at which a field ends or is interrupted, with `rim_field` and
    `border`: 0 and 1 for the two ends of the first axis, 2 and 3 for those of the second, and -1 for inside.
    A curved field has one of `radii`, and in `straight_axes` the axis along which it does not curve, or -1.
    """

    def __init__(self, edges: Edges, is_divided: Mask) -> None:
        self.edges, self.mesh = edges, (mesh := edges.mesh)
        is_joined = (edges.mate >= 0) & (edges.counts[edges.edge] == 2) & ~is_divided
        joined = np.flatnonzero(is_joined)
        self.count, self.of = components(len(mesh), edges.element[joined], edges.element[edges.mate[joined]])
        self.rim = np.flatnonzero(~is_joined)
        self.rim_field = self.of[edges.element[self.rim]]
        self.areas = total(self.of, mesh.areas, self.count)
        self.centres = self.mean(mesh.centroids)
        self.thickness = least(self.of, mesh.thickness, self.count)
        points, turns, self.senses = _unrolled(edges, joined, first_of(self.of, self.count))
        start, end = (points[edges.element[self.rim], (edges.corner[self.rim] + step) % 4] for step in (0, 1))
        self.rim_lengths = np.abs(end - start)
        axis = self._axes(points, start, end)
        points /= axis[self.of, None]
        low, self.extents = self._bounds(points)
        self._first_axis = axis[self.of] / turns  # In each shell's own axes, seen from the field's side.
        self.rim_runs = (end - start) / axis[self.rim_field]
        self.border = self._borders(start / axis[self.rim_field], end / axis[self.rim_field], low)
        self.is_rectangle = np.abs(self.areas / self.extents.prod(axis=1) - 1) <= 1 - _FILLS
        self._measure_curvature()
        self._measure_facets(points)

    def mean(self, values: Floats) -> Floats:
        """By area, of values by shell."""
        weights = self.mesh.areas / self.areas[self.of]
        return total(self.of, (values.T * weights).T, self.count)

    def directions(self, axes: Integers) -> Floats:
        """In each shell, the direction of the chosen axis of its field."""
        local = self._first_axis * np.where(axes[self.of], 1j, 1)
        x, y = self.mesh.axes[:, 0], self.mesh.axes[:, 1]
        return local.real[:, None] * x + (local.imag * self.senses)[:, None] * y

    def covered(self, chosen: Mask) -> Floats:
        """[field, border]: the part of its length that the chosen sides of the rim take up."""
        on = chosen & (self.border >= 0)
        lengths = total(self.rim_field[on] * 4 + self.border[on], self.rim_lengths[on], self.count * 4)
        return lengths.reshape(-1, 4) / self.extents[:, [1, 1, 0, 0]]

    def has_hole(self) -> Mask:
        """By Euler's formula, which also holds for plating that closes on itself."""
        edges, size = self.edges, len(self.mesh.nodes)
        suspects = np.flatnonzero(~self.is_rectangle | (total(self.rim_field, self.border < 0, self.count) > 0))
        sides = np.flatnonzero(np.isin(self.of, suspects)[edges.element])
        field = self.of[edges.element[sides]]
        corners = np.bincount(ordered(field * size + edges.start[sides]) // size, minlength=self.count)
        lines = ordered(field * len(edges.counts) + edges.edge[sides]) // len(edges.counts)
        return corners - np.bincount(lines, minlength=self.count) + np.bincount(self.of) < 1

    def _bounds(self, points: Points) -> tuple[Floats, Floats]:
        parts = (points.real, points.imag)
        low = np.column_stack([least(self.of, part.min(axis=1), self.count) for part in parts])
        return low, np.column_stack([greatest(self.of, part.max(axis=1), self.count) for part in parts]) - low

    def _axes(self, points: Points, start: Points, end: Points) -> Points:
        """The first axis of the smallest rectangle round each field that has a border along the rim."""
        # Four times the angle is the same for all sides of a rectangle.
        fourfold = np.exp(4j * np.angle(end - start)) * self.rim_lengths
        sums = [total(self.rim_field, part, self.count) for part in (fourfold.real, fourfold.imag)]
        axis = np.exp(1j * np.arctan2(sums[1], sums[0]) / 4)
        _, extents = self._bounds(points / axis[self.of, None])
        order = np.argsort(self.rim_field, kind="stable")
        starts = np.searchsorted(self.rim_field[order], np.arange(self.count + 1))
        for field in np.flatnonzero(self.areas < (1 - 1e-4) * extents.prod(axis=1)):
            if len(sides := order[starts[field] : starts[field + 1]]):
                longest = sides[np.argsort(-self.rim_lengths[sides])[:_MOST_DIRECTIONS]]
                tried = np.append((end[longest] - start[longest]) / self.rim_lengths[longest], axis[field])
                turned = start[sides] / tried[:, None]
                along, across = np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1)
                # Of rectangles with the same area, as round a triangle, the narrowest.
                axis[field] = tried[np.argmin(along * across * np.minimum(along, across) ** 0.01)]
        return axis

    def _borders(self, start: Points, end: Points, low: Floats) -> Integers:
        extents, border = self.extents[self.rim_field], np.full(len(self.rim), -1)
        near = _NEAR * extents.min(axis=1)
        for axis, (a, b) in enumerate(((start.real, end.real), (start.imag, end.imag))):
            for far in (0, 1):
                line = low[self.rim_field, axis] + far * extents[:, axis]
                is_along = np.abs(a - b) < self.rim_lengths / 2
                border[(np.abs(a - line) <= near) & (np.abs(b - line) <= near) & is_along] = 2 * axis + far
        return border

    def _measure_curvature(self) -> None:
        """On a cylinder, the normal changes by the distance round it over the radius."""
        normals = self.mesh.normals * self.senses[:, None]
        mean = self.mean(normals)
        self.normals = unit(mean)
        cosines = np.where(dot(mean, mean) > 1e-6, least(self.of, dot(normals, self.normals[self.of]), self.count), -1)
        self.turns = 2 * np.arccos(cosines.clip(-1, 1))
        changes, moves = normals - mean[self.of], self.mesh.centroids - self.centres[self.of]
        spread = np.where(self.turns > _FLAT, self.mean(dot(changes, changes)), np.nan)
        self.radii = np.abs(self.mean(dot(changes, moves))) / spread
        self.straight_axes = np.full(self.count, -1)
        if np.isnan(self.radii).all():
            return
        first, second = (self.mean(dot(changes, self.directions(np.full(self.count, at))) ** 2) for at in (0, 1))
        self.straight_axes = np.select([first < _STRAIGHT * second, second < _STRAIGHT * first], [0, 1], -1)
        self.straight_axes[np.isnan(self.radii)] = -1

    def _measure_facets(self, points: Points) -> None:
        """One shell from border to border is flat on any hull. Its curve shows in the kinks at its borders."""
        edges, on = self.edges, (self.border >= 0) & (self.edges.mate[self.rim] >= 0)
        field, lengths = self.rim_field[on], self.rim_lengths[on]
        kinks = np.arcsin(dot(edges.inward[edges.mate[self.rim[on]]], self.normals[field]).clip(-1, 1))
        kinks = total(field * 4 + self.border[on], kinks * lengths, self.count * 4).reshape(-1, 4)
        kinks = (kinks / self.extents[:, [1, 1, 0, 0]]).reshape(-1, 2, 2)
        is_bent = (kinks.prod(axis=2) > 0) & (np.abs(kinks).min(axis=2) > _FLAT / 2) & np.isnan(self.radii)[:, None]
        rows = np.flatnonzero(is_bent.any(axis=1)[self.of])
        sizes = np.column_stack([np.ptp(part, axis=1) for part in (points[rows].real, points[rows].imag)])
        is_bent &= greatest(self.of[rows], sizes, self.count) > 0.9 * self.extents
        radii = self.extents / np.where(is_bent, np.abs(kinks).mean(axis=2), np.nan)
        self.radii = np.fmin(self.radii, np.fmin(*radii.T))
        self.straight_axes = np.where(is_bent.sum(axis=1) == 1, is_bent.argmin(axis=1), self.straight_axes)


def _unrolled(edges: Edges, joined: Integers, roots: Integers) -> tuple[Points, Points, Floats]:
    """Each shell's corners in the plane of its field, how it is turned there, and -1 if it is seen from behind.

    A shell is laid beside its parent in a spanning tree. Each pass doubles how far up the tree its place is known.
    """
    mesh, size = edges.mesh, len(edges.mesh)
    own, beside = edges.element[joined], edges.element[edges.mate[joined]]
    rows, columns = np.append(own, np.full(len(roots), size)), np.append(beside, roots)
    graph = coo_array((np.ones(len(rows)), (rows, columns)), shape=(size + 1, size + 1)).tocsr()
    parents = breadth_first_order(graph, size)[1][:size].astype(np.int64)
    parents[roots] = roots
    side = joined[parents[own] == beside]
    mate, child = edges.mate[side], edges.element[side]
    is_flipped = edges.start[side] == edges.start[mate]
    senses, above = np.ones(size), parents
    senses[child[is_flipped]] = -1
    while (above[above] != above).any():
        senses, above = senses * senses[above], above[above]
    local = np.einsum("eck,eak->aec", mesh.points - mesh.points[:, :1], mesh.axes[:, :2])
    points = local[0] + 1j * senses[:, None] * local[1]
    a, b = (points[child, (edges.corner[side] + step) % 4] for step in (0, 1))
    c, d = (points[parents[child], (edges.corner[mate] + step) % 4] for step in (~is_flipped, is_flipped))
    turns, shifts, above = np.ones(size, complex), np.zeros(size, complex), parents
    turns[child] = np.exp(1j * np.angle((d - c) / (b - a)))
    shifts[child] = (c + d - turns[child] * (a + b)) / 2
    while (above[above] != above).any():
        turns, shifts, above = turns[above] * turns, turns[above] * shifts + shifts[above], above[above]
    return turns[:, None] * points + shifts[:, None], turns, senses
