"""Putting stresses by case onto a mesh, and saying what has none."""

from collections.abc import Sequence

import numpy as np

from ...analysis.structure.fe_results import FeResults
from ...analysis.structure.mesh import Floats, ShellMesh
from ...errors import Problem, ScantleError


def on_mesh(
    mesh: ShellMesh,
    cases: Sequence[str],
    stresses: Floats,
    source: str,
    titles: Sequence[str] = (),
    notes: Sequence[str] = (),
    warnings: Sequence[str] = (),
    beams: Floats | None = None,
    bending: Floats | None = None,
) -> FeResults:
    """`stresses` is [case, element, 3], with NaN where there is none."""
    given = ~np.isnan(stresses.sum(axis=2))
    kept = given.sum(axis=0) > 0
    if not kept.any():
        raise ScantleError(Problem("has no stresses for any shell element", source, " ".join(warnings)))
    warnings = list(warnings)
    if not kept.all():
        warnings.append(f"Shell elements with no stresses are left out: {some(mesh.element_ids[~kept])}.")
    if (partial := given.sum(axis=1) < kept.sum()).any():
        warnings.append(f"Some elements have no stresses in load case {some(np.array(cases)[partial])}.")
    notes = (*mesh.notes, *notes)
    warnings += mesh.warnings
    told = (tuple(titles), source, notes, tuple(warnings))
    bending = None if bending is None else bending[:, kept]
    return FeResults(mesh.subset(kept), tuple(cases), stresses[:, kept], *told, beams, bending)


def some(things: Sequence[object] | np.ndarray) -> str:
    return ", ".join(map(str, things[:8])) + (f" and {len(things) - 8} more" if len(things) > 8 else "")
