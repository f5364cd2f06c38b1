"""The test that a model is held only against rigid-body motion, so that its supports take none of a balanced load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import Problem, ScantleError
from ..hull.rigid import rigid_modes
from ..structure.mesh import ShellMesh, find

# A hull bends by centimetres in a wave of a metre, so springs of this share of its waterplane's stiffness take little.
SOFT = 0.1


class Support(NamedTuple):
    """`axis` runs from 1 to 6. `stiffness` is in the deck's units, and is infinite where the node is held outright."""

    node: int
    axis: int
    stiffness: float
    where: str
    is_turned: bool = False  # Its axis is a local one.


def check_supports(supports: Sequence[Support], mesh: ShellMesh, soft: float) -> None:
    """The softest springs are of no account, while their stiffnesses add up to no more than `soft`."""
    ranked = sorted(supports, key=lambda one: one.stiffness)
    totals = np.cumsum([one.stiffness for one in ranked])
    stiff = [one for one, total in zip(ranked, totals, strict=True) if total > soft]
    # A rotation that is held alone is a shell's drilling freedom, or a loose one.
    pinned = {one.node for one in stiff if one.axis <= 3}
    held = list({one[:2]: one for one in stiff if one.node in pinned}.values())
    needed = 6
    rows = find(mesh.node_ids, np.array([one.node for one in held], np.int64))
    if held and rows.min() >= 0 and not any(one.is_turned for one in held):
        centre, size = mesh.centroids.mean(axis=0), np.ptp(mesh.centroids, axis=0).max() or 1
        moves = rigid_modes((mesh.nodes[rows] - centre) / size, np.zeros(3))
        stopped = [
            at[one.axis - 1] if one.axis <= 3 else np.eye(6)[one.axis - 1] for one, at in zip(held, moves, strict=True)
        ]
        needed = int(np.linalg.matrix_rank(np.array(stopped), 1e-6))
    if len(held) > needed:
        message = (
            f"the supports hold {len(held)} freedoms of {len(pinned)} nodes, but only {needed} rigid-body motions, "
            "so they would carry some of the wave's load"
        )
        hint = f"Hold just six, or use springs whose stiffnesses add up to less than {soft:.3g} in the deck's units."
        raise ScantleError(Problem(message, held[-1].where, hint))
