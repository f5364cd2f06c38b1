"""The closed spaces of a mesh. Each shell has two faces: number 2n on the side of its normal, and 2n + 1 behind."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from .edges import Edges
from .grouping import Mask, components, dot, first_of, greatest, least, total
from .mesh import Floats, Integers, unit

OUTSIDE = -1
_ROUND_AN_EDGE = np.radians(200)


class Spaces:
    """`of` is the space that each face looks into, or OUTSIDE. Spaces are numbered from the largest.

    Faces `leading` and `trailing` look at each other across the edge of `sides`. `surface` numbers those so joined.
    """

    def __init__(self, edges: Edges) -> None:
        self.edges, self.mesh = edges, (mesh := edges.mesh)
        self._link_faces()
        count, self.surface = components(2 * len(mesh), self.leading, self.trailing)
        moments = dot(mesh.points.mean(axis=1) - mesh.centroids.mean(axis=0), mesh.vector_areas) / 3
        parts = np.column_stack([-moments, moments]).ravel()
        self._enclosed = total(self.surface, parts, count)
        is_closed = self._enclosed > 1e-9 * total(self.surface, np.abs(parts), count) + 1e-12
        self._closed = np.flatnonzero(is_closed)[np.argsort(-self._enclosed[is_closed].round(6), kind="stable")]
        self._low = least(self.surface, mesh.points.min(axis=1).repeat(2, axis=0), count)[self._closed]
        self._high = greatest(self.surface, mesh.points.max(axis=1).repeat(2, axis=0), count)[self._closed]
        self._order = np.argsort(self.surface, kind="stable")
        self._starts = np.searchsorted(self.surface[self._order], np.arange(count + 1))
        self.count, space = len(self._closed), np.full(count, OUTSIDE)
        space[self._closed] = np.arange(self.count)
        # A part that shares no edge with the rest lies in whichever space is round it.
        for surface in np.flatnonzero(~is_closed) if self.count else ():
            space[surface] = self.at(self._before(self._order[self._starts[surface]]))
        self.of = space[self.surface]
        self.volumes = total(space[space >= 0], self._enclosed[space >= 0], self.count)

    def _link_faces(self) -> None:
        """Round each edge, a face looks into the same space as the nearest face of the next shell."""
        edges, nodes = self.edges, self.mesh.nodes
        is_forward = edges.start < edges.end
        tangents = unit(nodes[edges.end] - nodes[edges.start]) * np.where(is_forward, 1, -1)[:, None]
        first = edges.inward[first_of(edges.edge, len(edges.counts))[edges.edge]]
        angles = np.arctan2(dot(np.cross(first, edges.inward), tangents), dot(first, edges.inward))
        self.sides = order = np.lexsort((angles, edges.edge))
        following, ends = np.arange(1, len(order) + 1), np.cumsum(edges.counts)
        following[ends - 1] = ends - edges.counts
        self._wedges = angles[order[following]] - angles[order]
        self._wedges[ends - 1] += 2 * np.pi
        self.leading = (2 * edges.element + ~is_forward)[order]
        self.trailing = (2 * edges.element + is_forward)[order[following]]

    def _faces(self, space: int) -> Integers:
        surface = self._closed[space]
        return self._order[self._starts[surface] : self._starts[surface + 1]]

    def _before(self, face: int, share: float = 0.02) -> Floats:
        """A point that the face looks at."""
        mesh, row = self.mesh, face // 2
        return mesh.centroids[row] + mesh.normals[row] * (1 - 2 * (face % 2)) * share * np.sqrt(mesh.areas[row])

    def at(self, point: Floats) -> int:
        """The smallest space whose faces go all round the point, by their solid angle."""
        for space in np.flatnonzero(((self._low < point) & (point < self._high)).all(axis=1))[::-1]:
            faces = self._faces(space)
            rays = unit(self.mesh.points[faces // 2] - point)
            a, b, c = rays[:, :1], rays[:, 1:3], rays[:, 2:]
            angles = 2 * np.arctan2(dot(a, np.cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a)).sum(axis=1)
            if angles @ (2 * (faces % 2) - 1) > 2 * np.pi:
                return int(space)
        return OUTSIDE

    def is_on_plating(self, point: Floats) -> bool:
        mesh = self.mesh
        rows = np.flatnonzero(np.abs(dot(mesh.centroids - point, mesh.normals)) < 1e-4)
        rays = mesh.points[rows] - point
        turns = dot(np.cross(rays, np.roll(rays, -1, axis=1)), mesh.normals[rows, None])
        return bool((turns >= -1e-9).all(axis=1).any())

    def point_in(self, space: int) -> Floats:
        """Near its middle if that is in it, and else before its largest face."""
        faces = self._faces(space)
        largest = int(faces[self.mesh.areas[faces // 2].argmax()])
        middle = self._low[space] + (self._high[space] - self._low[space]) * [0.47, 0.48, 0.49]
        tried = [middle.round(2), self._before(largest, 0.2).round(3)]
        found = (point for point in tried if self.at(point) == space and not self.is_on_plating(point))
        return next(found, self._before(largest))

    def tops(self, heights: Floats) -> Floats:
        """Of each space, given the height of each node."""
        inner = np.flatnonzero(self.of >= 0)
        return greatest(self.of[inner], heights[self.mesh.corners].max(axis=1)[inner // 2], self.count)

    def leak(self, point: Floats, other: Floats | None, is_framing: Mask) -> list[tuple[int, Floats]]:
        """Where the shortest way over the plating, from one point to the other or to the outside, turns round an edge.

        Each place comes with its shell, the likeliest first. The free edges of the shells `is_framing` are no leaks.
        """
        mesh, size, start = self.mesh, 2 * len(self.mesh), self._nearest_face(point)
        lengths = np.linalg.norm(mesh.centroids[self.leading // 2] - mesh.centroids[self.trailing // 2], axis=1)
        graph = coo_array((lengths + 1e-9, (self.leading, self.trailing)), shape=(size, size)).tocsr()
        distances, before = dijkstra(graph, directed=False, indices=start, return_predecessors=True)
        goals = self._outermost_faces() if other is None else np.array([self._nearest_face(other)])
        face, steps = int(goals[distances[goals].argmin()]), np.full(size, -1)
        for step in range(size):
            steps[face] = step
            if (face := before[face]) < 0:
                break
        a, b = steps[self.leading], steps[self.trailing]
        is_turn = (np.minimum(a, b) >= 0) & (np.abs(a - b) == 1) & (self._wedges > _ROUND_AN_EDGE)
        turns = np.flatnonzero(is_turn & ~is_framing[self.leading // 2] & ~is_framing[self.trailing // 2])
        is_free = self._wedges[turns] > 2 * np.pi - 1e-6
        turns = turns[is_free] if is_free.any() else turns
        sides = self.sides[turns[np.argsort(a[turns] if is_free.any() else -a[turns])]]
        middles = (mesh.nodes[self.edges.start[sides]] + mesh.nodes[self.edges.end[sides]]) / 2
        return list(zip(self.edges.element[sides].tolist(), middles, strict=True))

    def _nearest_face(self, point: Floats) -> int:
        """Of those that look towards the point, and into its space."""
        rays = point - self.mesh.centroids
        faces = 2 * np.arange(len(rays)) + (dot(rays, self.mesh.normals) < 0)
        return int(faces[np.where(self.of[faces] == self.at(point), dot(rays, rays), np.inf).argmin()])

    def _outermost_faces(self) -> Integers:
        mesh, faces = self.mesh, []
        for direction in (*np.eye(3), *-np.eye(3)):
            facing = mesh.normals @ direction
            if (is_square := np.abs(facing) > 0.5).any():
                row = np.where(is_square, mesh.centroids @ direction, -np.inf).argmax()
                faces.append(2 * row + (facing[row] < 0))
        return np.array(faces)
