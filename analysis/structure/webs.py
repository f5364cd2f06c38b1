"""The fields that are the webs and flanges of stiffeners and girders modelled as shells."""

import numpy as np

from .beams import BeamSection, section_of_sizes
from .fields import Fields
from .frames import Legs
from .grouping import Mask, greatest, join, least, pairs_within, total
from .mesh import Floats, Integers

_WHOLE = 0.9  # The part of a border that decides what it is.
_WIDEST_TEE = 1.5  # A flange wider than this, over the depth of its web, is plating.
_FLAT_BAR = 45  # A bar or a flange that stands out by more thicknesses than this is plating with a free edge.


class Webs:
    """A web stands on plating along its root, and its top is free or has a flange.

    `depths` is by field, and NaN for what is no web. `root_sides` are places in the rim, each with its field in
    `root_webs`. `flanges` pairs each web with the fields of its flange, and `face_bars` with the beam pieces of it.
    """

    def __init__(self, fields: Fields, beam_edges: Integers, legs: Legs | None = None) -> None:
        self.fields, edges, rim = fields, fields.edges, fields.rim
        field, border, edge = fields.rim_field, fields.border, edges.edge[rim]
        count, has_beam = edges.counts[edge], edges.marked(beam_edges)[rim]
        self._depths = depths = fields.extents[:, [0, 0, 1, 1]]
        depth = np.where(border >= 0, depths[field, border], depths.min(axis=1)[field])
        ends_free, ends_here = self._facing((count == 1) & ~has_beam), (edges.mate[rim] < 0) & (count > 1)
        first, second = pairs_within(edge)
        own, other = np.append(first, second), np.append(second, first)
        is_outstand = (border >= 0) & ends_free[field, border] & ~(depth > _FLAT_BAR * fields.thickness[field])
        is_tee = (edges.mate[rim[other]] >= 0) & (depth[other] < _WIDEST_TEE / 2 * depth[own])
        is_flange = is_outstand[other] & np.where(count[own] == 2, depth[other] < depth[own], is_tee)
        is_flanged = ends_here & (count <= 3) & (total(own, is_flange, len(rim)) == count - 1)
        is_faced = (count == 1) & has_beam
        self.has_flange = is_flanged | is_faced
        self.is_stem = ends_here & ~is_flanged & (total(own, edges.mate[rim[other]] >= 0, len(rim)) > 0)
        is_bar = (depths <= _FLAT_BAR * fields.thickness[:, None]) & (depths <= depths[:, ::-1])
        has_top = (ends_free & is_bar) | self._facing(is_flanged) | self._facing(is_faced)
        root = self._roots(has_top, self.is_stem)
        # At the edge of plating a web meets it in a knuckle, just as a flange meets its web.
        is_wider = (root[field[other]] < 0) & (depth[other] > depth[own])
        is_corner = ends_here & (count == 2) & (total(own, is_wider, len(rim)) > 0)
        root = np.where(root < 0, self._roots(has_top, is_corner), root)
        self.depths = np.where(root >= 0, depths[np.arange(fields.count), root], np.nan)
        is_top = (root[field] >= 0) & (border == root[field] ^ 1)
        self.is_leg = np.zeros(fields.count, bool)
        if legs:
            self.is_leg[fields.of[legs.shells]], self.depths[fields.of[legs.shells]] = True, legs.depths
            root[self.is_leg], is_top = -1, np.where(self.is_leg[field], self.has_flange, is_top)
        held = (is_top & is_flanged)[own]
        self.flanges = np.unique(np.column_stack([field[own[held]], field[other[held]]]), axis=0)
        root[self.flanges[:, 1]], self.depths[self.flanges[:, 1]] = -1, np.nan
        breadths = total(own[held], depth[other[held]], len(rim))
        self._flange_breadths = least(field[own[held]], breadths[own[held]], fields.count)
        self._flange_sides = least(field[own[held]], count[own[held]] - 1.0, fields.count, 2)
        faced = np.flatnonzero(is_top & is_faced & ~np.isnan(self.depths[field]))
        at, pieces = join(edge[faced], beam_edges)
        self.face_bars = np.column_stack([field[faced[at]], pieces])
        self.root_sides = np.flatnonzero((border >= 0) & (border == root[field]) & (count > 1))
        self.root_webs = field[self.root_sides]
        if legs:
            self.root_sides = np.append(self.root_sides, np.searchsorted(rim, legs.roots))
            self.root_webs = np.append(self.root_webs, fields.of[legs.shells])
        self.flanges = self.flanges[np.isin(self.flanges[:, 0], self.root_webs)]

    def _facing(self, chosen: Mask) -> Mask:
        """[field, border]: whether the opposite border is made of the chosen sides."""
        return self.fields.covered(chosen)[:, [1, 0, 3, 2]] > _WHOLE

    def _roots(self, has_top: Mask, is_root: Mask) -> Integers:
        fields = self.fields
        fits = has_top & (fields.covered(is_root) > _WHOLE) & (fields.areas > 0.98 * fields.extents.prod(1))[:, None]
        return np.where(fits.any(axis=1), np.where(fits, self._depths, np.inf).argmin(axis=1), -1)

    def sections(self, plating: Floats, bars: list[BeamSection]) -> tuple[Integers, list[BeamSection]]:
        """For each of `root_sides`, given the thickness of its plating, and the section of each of `face_bars`.

        Shells are mid-surfaces, so half of the plating and of the flange comes off the web.
        """
        fields, count = self.fields, self.fields.count
        flange = least(self.flanges[:, 0], fields.thickness[self.flanges[:, 1]], count)
        sizes = [sorted((bar.height, bar.breadth)) if bar.outline == "rectangle" else [np.nan] * 2 for bar in bars]
        faces = least(self.face_bars[:, 0], np.array(sizes, float).reshape(-1, 2), count)
        flange, breadth = np.nan_to_num(np.minimum([flange, self._flange_breadths], faces.T), nan=-1, posinf=0)
        web = self.root_webs
        height = self.depths[web] + (flange[web] - greatest(web, plating, count)[web]) / 2
        rows = np.column_stack([height, breadth[web], fields.thickness[web], flange[web], self._flange_sides[web]])
        distinct, which = np.unique(np.nan_to_num(rows).round(4), axis=0, return_inverse=True)
        return which.ravel(), [_section(*row) for row in distinct.tolist()]


def _section(height: float, breadth: float, web: float, flange: float, sides: float) -> BeamSection:
    if flange < 0:  # A face bar of no known shape. The web alone gives a least stiffness.
        return BeamSection("", inertia=web * height**3 / 12)
    if not flange:
        return section_of_sizes("", "", "rectangle", height, web)
    return section_of_sizes("", "", "T" if sides == 2 else "L", height, breadth, web, flange)
