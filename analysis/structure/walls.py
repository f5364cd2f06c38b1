"""How well a sheet of plating holds up what it stands on: as a bulkhead does, or as little as a bracket."""

from itertools import combinations_with_replacement

import numpy as np

from .fields import Fields
from .grouping import among, components, dot, total
from .mesh import Floats, Integers, unit
from .webs import Webs

_FULL = 0.95  # The part of its rectangle that a bulkhead fills, and a bracket does not.
_TALLEST_BRACKET = 4.0  # In metres.


def wall_sizes(fields: Fields, webs: Webs, sides: Integers) -> tuple[Floats, Floats]:
    """The inertia of the sheet that rises from each side, and 1 if it keeps its height to its ends.

    A sheet is the fields that run on into each other. Its sizes are those of the rectangle with its spread of area.
    """
    edges, mesh = fields.edges, fields.mesh
    mates, field = edges.mate[fields.rim], fields.of[edges.element[sides]]
    count, sheets = components(fields.count, fields.rim_field[mates >= 0], fields.of[edges.element[mates[mates >= 0]]])
    areas = total(sheets, fields.areas, count)
    centres = total(sheets, fields.centres * fields.areas[:, None], count) / areas[:, None]
    spreads = _spreads(fields, sheets, centres)[sheets[field]] / areas[sheets[field], None, None]
    ways = edges.inward[sides], unit(mesh.nodes[edges.end[sides]] - mesh.nodes[edges.start[sides]])
    height, length = (np.sqrt(12 * np.einsum("si,sij,sj->s", way, spreads, way).clip(min=0)) for way in ways)
    is_framing = ~np.isnan(webs.depths[field]) | among(field, webs.flanges.ravel(), fields.count)
    is_sure = is_framing | (height > _TALLEST_BRACKET)
    is_full = is_sure | (areas[sheets[field]] > _FULL * height * length)
    # With plating all round it, a sheet is far stiffer than by itself.
    is_open = total(sheets[fields.rim_field], edges.counts[edges.edge[fields.rim]] == 1, count)[sheets[field]] > 0
    is_sure |= (is_full & ~is_open) | np.isnan(fields.thickness[field])
    return np.where(is_sure, np.inf, fields.thickness[field] * height**3 / 12), is_full.astype(float)


def _spreads(fields: Fields, sheets: Integers, centres: Floats) -> Floats:
    """[sheet, xyz, xyz]: the second moments of its area about its centre."""
    mesh, of = fields.mesh, sheets[fields.of]
    corners, moved = mesh.points - mesh.centroids[:, None], mesh.centroids - centres[of]
    corners[mesh.is_triangle, 3] = 0
    spreads = np.zeros((len(centres), 3, 3))
    for i, j in combinations_with_replacement(range(3), 2):
        own = dot(corners[..., i], corners[..., j]) / 12 + moved[:, i] * moved[:, j]
        spreads[:, i, j] = spreads[:, j, i] = total(of, mesh.areas * own, len(centres))
    return spreads
