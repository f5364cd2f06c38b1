"""Stiffeners and girders: runs of beams, or of webs made of shells, from one support to the next."""

from typing import NamedTuple, Self

import numpy as np

from .beams import Beams, BeamSection
from .edges import RUNS_ON, Edges
from .fields import Fields
from .grouping import (
    Mask,
    among,
    components,
    dot,
    first_of,
    greatest,
    join,
    least,
    mutual_best,
    ordered,
    pairs_within,
    total,
)
from .mesh import Floats, Integers, unit
from .walls import wall_sizes
from .webs import Webs

# What crosses a stiffener ends its span if it is as stiff, and holds it rigidly if it is twice as stiff.
_AS_STIFF, _RIGID = 0.99, 2.0
_ALIKE = 0.98
_OFF_PLANE, _IN_PLANE, _UPRIGHT = 0.1, 0.7, 0.9  # Cosines to the normal of the plating.
_DEEPEST_STIFFENER = 0.8  # In metres. A deeper web is a girder's, and a plate field in its own right.


class Lumping(NamedTuple):
    """What the user says of each beam: how many stiffeners it stands for (0 for a dummy), and their true profile."""

    counts: Floats
    profiles: list[str]

    @classmethod
    def none(cls, beams: Beams) -> Self:
        return cls(np.ones(len(beams)), [""] * len(beams))


class BeamPieces(NamedTuple):
    """The beams that are no dummies. One whose middle node is a corner of shells comes in two pieces."""

    beam: Integers
    ends: Integers
    edge: Integers  # -1 where it lies along no shell.


def beam_pieces(edges: Edges, lumping: Lumping) -> BeamPieces:
    rows = np.flatnonzero(lumping.counts > 0)
    a, b, middle = edges.mesh.beams.nodes[rows].T
    is_split = (middle >= 0) & (edges.between(a, b) < 0)
    a, b = np.append(a, middle[is_split]), np.append(np.where(is_split, middle, b), b[is_split])
    return BeamPieces(np.append(rows, rows[is_split]), np.column_stack([a, b]), edges.between(a, b))


class Supports(NamedTuple):
    """Each end of a line that may support a piece. A wall is a line where plating meets plating."""

    nodes: Integers
    directions: Floats
    stiffness: Floats
    is_perched: Mask
    is_wall: Mask
    is_full: Mask  # A wall that keeps its height to its ends.


class Stiffeners:
    """A piece is one beam, or one side at the root of a web. `of` is the stiffener of each piece.

    By piece: `beam` and `web` (a field), each -1 if it is the other, and `plating`, its two places in the fields' rim.
    """

    def __init__(self, fields: Fields, webs: Webs, beams: BeamPieces, lumping: Lumping) -> None:
        self.fields, self.webs, self.mesh = fields, webs, fields.mesh
        edges, roots = fields.edges, fields.rim[webs.root_sides]
        kept = np.delete(np.arange(len(beams.beam)), webs.face_bars[:, 1])
        rows = beams.beam[kept]
        self.beam = np.append(rows, np.full(len(roots), -1))
        self.web = np.append(np.full(len(rows), -1), webs.root_webs)
        self.edge = np.append(beams.edge[kept], edges.edge[roots])
        self.ends = np.vstack([beams.ends[kept], np.column_stack([edges.start[roots], edges.end[roots]])])
        runs = self.mesh.nodes[self.ends[:, 1]] - self.mesh.nodes[self.ends[:, 0]]
        self.lengths, self.tangents = np.linalg.norm(runs, axis=1), unit(runs)
        self.plating = self._plating(np.append(np.full(len(rows), -1), webs.root_sides))
        self.is_attached = self.plating[:, 0] >= 0
        self.shells = np.append(edges.element[fields.rim], 0)[self.plating]
        self.normals = self.mesh.normals[self.shells[:, 0]] * self.is_attached[:, None]
        counts = np.append(edges.counts, 0)[self.edge]
        self.is_on_edge = counts == np.where(self.web >= 0, 2, 1)  # Its plating ends at it.
        self.lumped = np.append(lumping.counts[rows], np.ones(len(roots)))
        self.standing = np.vstack([self.mesh.beams.offsets[rows].mean(axis=1), edges.inward[roots]])
        self._read_sections(rows, beams, lumping)
        self._chain(beams.edge[webs.face_bars[:, 1]])

    def _plating(self, own_sides: Integers) -> Integers:
        """The two sides in which plating runs on past the piece; failing those, any one and -1."""
        edges, rim = self.fields.edges, self.fields.rim
        piece, side = join(self.edge, edges.edge[rim])
        piece, side = piece[side != own_sides[piece]], side[side != own_sides[piece]]
        is_web = ~np.isnan(self.webs.depths[self.fields.rim_field[side]])
        order = np.lexsort((-self.fields.areas[self.fields.rim_field[side]], is_web, edges.mate[rim[side]] < 0))
        first = np.append(side[order], -1)[first_of(piece[order], len(self.edge))]
        mate = np.append(edges.mate[rim], -1)[first]
        return np.column_stack([first, np.where(mate >= 0, np.searchsorted(rim, mate), -1)])

    def _read_sections(self, rows: Integers, pieces: BeamPieces, lumping: Lumping) -> None:
        """`stiffness` is for bending out of the plating. Unknown ones count as equal, and as less than any known."""
        beams = self.mesh.beams
        bars = [beams.sections[row] for row in beams.section_rows[pieces.beam[self.webs.face_bars[:, 1]]]]
        which, of_webs = self.webs.sections(self.mesh.thickness[self.shells[len(rows) :, 0]], bars)
        sections = [*beams.sections, *of_webs]
        self.section = np.append(beams.section_rows[rows], which + len(beams.sections))
        upright = np.append(np.abs(dot(beams.orientations[rows], self.normals[: len(rows)])), np.ones(len(which)))
        sizes = np.array([(one.inertia, one.lateral_inertia) for one in sections]).reshape(-1, 2)
        inertia, lateral = sizes[self.section].T
        turned = inertia * upright**2 + np.nan_to_num(lateral) * (1 - upright**2)
        self.stiffness = np.fmax(np.where(np.isnan(upright), np.fmax(inertia, lateral), turned), 1e-20)
        # More is stronger in each: a deeper section may still have less area, or a more slender web.
        merits = np.array([(one.area, one.modulus, one.web / one.height) for one in sections]).reshape(-1, 3)
        self._merits = merits[self.section] / self.lumped[:, None] ** [1, 1, 0]
        lies = np.select([~self.is_attached, upright > _UPRIGHT, upright**2 < 1 - _UPRIGHT**2], [0, 1, 2], 3)
        names = np.array([[_profile(one, lie) for lie in range(4)] for one in sections], object).reshape(-1, 4)
        stated = np.array([*lumping.profiles, ""], object)[self.beam]
        self.profiles = np.where(stated != "", stated, np.where(self.lumped == 1, names[self.section, lies], ""))

    def _supports(self, face_edges: Integers) -> Supports:
        edges, fields = self.fields.edges, self.fields
        edge, mate = edges.edge[fields.rim], edges.mate[fields.rim]
        # A bracket or a stiffener that stops inside a field carries nothing to a support.
        stops_short = edges.marked(edge[(mate >= 0) & (fields.of[edges.element[mate]] == fields.rim_field)])
        is_corner = (edges.counts[edge] > 2) | ((edges.counts[edge] == 2) & (mate < 0))
        is_wall = (is_corner & ~edges.marked(self.edge[self.web >= 0])[fields.rim]) | np.isin(edge, face_edges)
        walls = fields.rim[is_wall & ~stops_short[fields.rim]]
        inertia, is_full = (
            least(edges.edge[walls], one, len(edges.counts)) for one in wall_sizes(fields, self.webs, walls)
        )
        walls = walls[np.unique(edges.edge[walls], return_index=True)[1]]
        pieces = np.flatnonzero(~np.isin(self.edge, edges.edge[stops_short]))
        ends = np.vstack([np.column_stack([edges.start[walls], edges.end[walls]]), self.ends[pieces]])
        directions = unit(self.mesh.nodes[ends[:, 1]] - self.mesh.nodes[ends[:, 0]])
        # A pillar, which has no plating, is marked by its sign.
        stiffness = np.append(inertia[edges.edge[walls]], np.where(self.is_attached, self.stiffness, -1)[pieces])
        flags = (
            np.isin(edges.edge[walls], self._perched_edges()),
            np.ones(len(walls), bool),
            is_full[edges.edge[walls]] > 0,
        )
        padded = (np.append(flag, np.zeros(len(pieces), bool)) for flag in flags)
        return Supports(ends.ravel(), *(one.repeat(2, axis=0) for one in (directions, stiffness, *padded)))

    def _perched_edges(self) -> Integers:
        """The feet of shells that stand on one plane of plating and reach none of its supports, as a small box does."""
        fields, edges, mesh = self.fields, self.fields.edges, self.mesh
        is_plating = np.isnan(self.webs.depths[fields.rim_field]) & ~np.isin(fields.rim_field, self.webs.flanges)
        sides, field = fields.rim[is_plating], fields.rim_field[is_plating]
        stops, (a, b) = edges.mate[sides] < 0, pairs_within(edges.edge[sides])
        is_linked = (edges.mate[sides[a]] == sides[b]) | (stops[a] & stops[b])
        count, sheets = components(fields.count, field[a[is_linked]], field[b[is_linked]])
        own, other = (np.append(x[~is_linked], y[~is_linked]) for x, y in ((a, b), (b, a)))
        sheet, under = sheets[field[own]], edges.element[sides[other]]
        first = under[first_of(sheet, count)[sheet]]
        is_level = np.abs(dot(mesh.normals[under], mesh.normals[first])) > _UPRIGHT
        is_level &= np.abs(dot(unit(mesh.centroids[under] - mesh.centroids[first]), mesh.normals[first])) < _OFF_PLANE
        nodes, owners = np.append(edges.start[sides[stops]], edges.end[sides[stops]]), np.tile(sheets[field[stops]], 2)
        is_shared = owners != owners[first_of(nodes, len(mesh.nodes))[nodes]]
        is_shared = np.isin(nodes, nodes[is_shared])
        is_held = total(sheet, ~(is_level & stops[own]), count) + total(owners, is_shared, count) > 0
        return edges.edge[sides[own[~is_held[sheet]]]]

    def _chain(self, face_edges: Integers) -> None:
        """Arrays of twice the length have an entry for each end of each piece."""
        node, piece = self.ends.ravel(), np.arange(len(self.ends)).repeat(2)
        outward = self.tangents[piece] * np.tile([-1.0, 1.0], len(self.ends))[:, None]
        at, directions, stiffness, is_perched, is_wall, is_full = self._supports(face_edges)
        end, support = join(node, at)
        is_steep = np.abs(dot(directions[support], self.normals[piece[end]])) > _IN_PLANE
        crosses = (np.abs(dot(directions[support], outward[end])) < RUNS_ON) & (is_steep == (stiffness[support] < 0))
        end, support = end[crosses], support[crosses]
        ratio = np.where(stiffness[support] < 0, np.inf, stiffness[support] / self.stiffness[piece[end]])
        is_rigid = is_wall[support] & (ratio >= _RIGID)
        # A bracket carries nothing at its toe, or where it ends on a girder.
        is_rigid &= is_full[support] | (total(end, is_rigid, len(node)) >= 2 - self.is_on_edge[piece])[end]
        ratio[is_rigid] = np.inf
        held = greatest(end, ratio, len(node), 0)
        # A member that ends on this one is carried by it, however stiff, unless the model ends there too.
        is_supported = np.isinf(held) | (total(end, ratio >= _AS_STIFF, len(node)) >= 2 - self.is_on_edge[piece])
        is_post = (stiffness[support] < 0) & ~self._leads_away(node[end], self.normals[piece[end]])
        is_post |= is_perched[support]
        is_on_post = (total(end, is_post, len(node)) > 0) & (total(end, ~is_post & (ratio >= _RIGID), len(node)) == 0)
        is_joint = np.isin(node, self.mesh.corners) | (np.bincount(node, minlength=1)[node] > 2)
        is_supported = np.where(self.is_attached[piece], is_supported, is_joint)
        a, b = pairs_within(node)
        straightness = -dot(outward[a], outward[b])
        is_alike = np.abs(dot(self.normals[piece[a]], self.normals[piece[b]])) > _IN_PLANE
        runs_on = (straightness > RUNS_ON) & (is_alike | ~(self.is_attached[piece[a]] | self.is_attached[piece[b]]))
        scores = straightness + 0.01 * (self.section[piece[a]] == self.section[piece[b]])
        onward = mutual_best(len(node), a[runs_on], b[runs_on], scores[runs_on])
        is_linked = (onward >= 0) & ~is_supported & ~is_supported[onward]
        self.count, self.of = components(len(self.ends), piece[is_linked], piece[onward[is_linked]])
        tips = np.flatnonzero(~is_linked)
        is_cut = np.isin(node, self._outer_nodes()) & (held < _RIGID)
        self.is_closed = total(self.of[piece[tips]], ~is_linked[tips], self.count) == 0
        self.at_free_edges = piece[tips[is_cut[tips]]], node[tips[is_cut[tips]]]
        self.stops_short = self.any(piece[tips], ((held < _AS_STIFF) & ~is_cut)[tips])
        self.is_on_post = self.any(piece[tips], is_on_post[tips])
        self.is_grillage = self.any(piece[tips], ((held < _RIGID) & ~is_cut)[tips])
        self._tell_girders(node[tips], self.of[piece[tips]], np.flatnonzero(is_linked), piece, held[tips])

    def _leads_away(self, starts: Integers, normals: Floats) -> Mask:
        """Whether beams with no plating lead from each node to shells off its plane, as a post or a rail does not."""
        nodes, struts = self.mesh.nodes, self.ends[~self.is_attached]
        count, truss = components(len(nodes), *struts.T)
        feet, reach = ordered(struts[among(struts, self.mesh.corners, len(nodes))]), np.zeros(len(starts))
        # The outermost feet of a truss stand for them all.
        for direction in (*np.eye(3), *-np.eye(3)) if len(feet) else ():
            order = feet[np.argsort(nodes[feet] @ direction)]
            foot = np.append(order, -1)[first_of(truss[order], count)[truss[starts]]]
            rays = unit(nodes[np.where(foot < 0, starts, foot)] - nodes[starts])
            reach = np.fmax(reach, np.abs(dot(rays, normals)))
        return reach > _OFF_PLANE

    def _outer_nodes(self) -> Integers:
        """Those where plating ends. The free edges of webs, flanges and openings are no such ends."""
        fields, edges = self.fields, self.fields.edges
        is_plating = np.isnan(self.webs.depths[fields.rim_field]) & ~np.isin(fields.rim_field, self.webs.flanges)
        free = fields.rim[(edges.counts[edges.edge[fields.rim]] == 1) & is_plating & (fields.border >= 0)]
        return np.concatenate([edges.start[free], edges.end[free], self.ends[self.is_on_edge].ravel()])

    def _tell_girders(self, tips: Integers, owners: Integers, inner: Integers, piece: Integers, held: Floats) -> None:
        """A girder carries another member within its span, or has a web of shells that is deep or part of a frame."""
        end, tip = join(self.ends.ravel()[inner], tips)
        carrier, carried = piece[inner[end]], first_of(self.of, self.count)[owners[tip]]
        carries = np.isfinite(held[tip]) & self.is_attached[carried]
        carries &= np.abs(dot(self.normals[carrier], self.normals[carried])) > _IN_PLANE
        # Carlings between stiffeners do not make girders of them: they are shorter than the gaps between them.
        lengths = total(self.of, self.lengths, self.count)
        loads = total(self.of[carrier], carries, self.count)
        carries &= lengths[owners[tip]] > (lengths / (loads / 4 + 1))[self.of[carrier]]
        is_deep = (self.web >= 0) & (self.webs.is_leg[self.web] | ~(self.webs.depths[self.web] <= _DEEPEST_STIFFENER))
        self.is_girder = self.any(carrier, carries) | self.any(np.arange(len(self.of)), is_deep)

    def any(self, pieces: Integers, chosen: Mask) -> Mask:
        """By stiffener, whether any of these pieces of it is chosen."""
        return total(self.of[pieces], chosen, self.count) > 0

    def weakest(self) -> Integers:
        """The piece that gives each stiffener its profile: one with none, or else the least stiff."""
        order = np.lexsort((self.stiffness / self.lumped, self.profiles != ""))
        return order[first_of(self.of[order], self.count)]

    def has_no_weakest(self) -> Mask:
        """By stiffener, whether another piece is in some way weaker than the one that gives its profile."""
        weakest = self.weakest()[self.of]
        is_weaker = (self._merits < _ALIKE * self._merits[weakest]).any(axis=1)
        return self.any(np.arange(len(self.of)), is_weaker & (self.profiles != self.profiles[weakest]))

    def breadths(self) -> Floats:
        """By stiffener, the greatest breadth of plating that one real stiffener carries: half of each field."""
        fields, runs = self.fields, self.fields.rim_runs
        across = fields.extents[fields.rim_field, (np.abs(runs.real) > np.abs(runs.imag)).astype(int)]
        return greatest(self.of, np.append(across, 0)[self.plating].sum(axis=1) / 2 / self.lumped, self.count)

    def plating_thickness(self) -> Floats:
        thickness = np.append(self.fields.thickness[self.fields.rim_field], np.inf)[self.plating].min(axis=1)
        return least(self.of, thickness, self.count)


def _profile(section: BeamSection, lie: int) -> str:
    """`lie` is 0 with no plating, 1 with the height square to the plating, 2 with it in the plating, and else 3."""
    h, b, web, flange = (
        round(size * 1000, 1) for size in (section.height, section.breadth, section.web, section.flange)
    )
    if section.outline == "rectangle" and lie < 3:
        return f"FB {b:g}x{h:g}" if lie == 2 or (lie == 0 and b > h) else f"FB {h:g}x{b:g}"
    if section.outline == "tube" and lie == 0:
        return f"CHS {h:g}x{web:g}"
    if section.outline in ("T", "L") and lie < 2:
        return f"{section.outline} {round(h - flange, 1):g}x{web:g}+{b:g}x{flange:g}"
    letter = {"I": "I", "channel": "C", "box": "box"}.get(section.outline)
    return f"{letter} {h:g}x{b:g}x{web:g}x{flange:g}" if letter and lie < 2 else ""
