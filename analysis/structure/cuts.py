"""The edges at which a model is cut out of a larger structure, as against the free edges within it."""

import numpy as np

from .fields import Fields
from .grouping import Mask, dot, ordered
from .mesh import Floats, unit

_CLOSE = 0.002  # Of the model's size.
_OUTWARD = 0.5  # The least cosine between a cut's normal and the way in which the plating runs out.
_SAMPLE, _MOST_PRODUCTS = 500, 4_000_000


def cut_sides(fields: Fields) -> Mask:
    """By side of the rim: whether plating ends at it, in a plane with no shell beyond it.

    The plane is square to the plating, or to an axis of the mesh. The edge of a hatch or a flange lies in none.
    """
    edges, mesh = fields.edges, fields.mesh
    # A side has no mate where its plating ends, whether free or under a web.
    places = np.flatnonzero(edges.mate[fields.rim] < 0)
    sides, nodes = fields.rim[places], mesh.nodes[ordered(mesh.corners)]
    ends = mesh.nodes[np.column_stack([edges.start[sides], edges.end[sides]])]
    close, outward = _CLOSE * np.linalg.norm(np.ptp(nodes, axis=0)), -edges.inward[sides]
    is_cut = np.zeros(len(fields.rim), bool)
    for axis in (*np.eye(3), *-np.eye(3)):
        is_cut[places] |= (outward @ axis > _OUTWARD) & ((ends @ axis).min(axis=1) >= (nodes @ axis).max() - close)
    directions, which = np.unique(outward.round(4) + 0.0, axis=0, return_inverse=True)
    directions, which = unit(directions), which.ravel()
    reach = dot(ends, directions[which, None]).min(axis=1) + close
    # A few nodes rule out most directions, so that few need them all.
    farthest = _farthest(nodes[:: len(nodes) // _SAMPLE + 1], directions)
    left = ordered(which[(reach >= farthest[which]) & ~is_cut[places]])
    farthest[left] = _farthest(nodes, directions[left])
    is_cut[places] |= reach >= farthest[which]
    return is_cut


def _farthest(points: Floats, directions: Floats) -> Floats:
    parts = np.array_split(directions, len(points) * len(directions) // _MOST_PRODUCTS + 1)
    return np.concatenate([(part @ points.T).max(axis=1) for part in parts])
