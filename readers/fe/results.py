"""What the readers of results share: a run, read one load case at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...analysis.structure.fe_results import FeResults
from ...analysis.structure.mesh import Floats, ShellMesh
from ...errors import Problem, ScantleError, first_few


class CaseResults(NamedTuple):
    """One load case of `FeResults`, for every element of the mesh, with NaN where there is none."""

    name: str
    title: str | None
    stresses: Floats
    beams: Floats
    bending: Floats | None = None


class SolverRun(NamedTuple):
    """Each of `cases` is read when it is asked for, and may add to `warnings` and `bare`.

    `bare` are the solver's cases that wrote no stress.
    """

    mesh: ShellMesh
    cases: Iterator[CaseResults]
    source: str
    warnings: list[str]
    bare: Sequence[str]
    notes: Sequence[str] = ()

    def each_case(self) -> Iterator[CaseResults]:
        is_bare = True
        for case in self.cases:
            is_bare = is_bare and bool(np.isnan(case.stresses.sum(axis=1)).all())
            yield case
        if is_bare:
            raise ScantleError(Problem("has no stresses for any shell element", self.source, " ".join(self.warnings)))

    def whole(self) -> FeResults:
        mesh, cases = self.mesh, list(self.each_case())
        names, stresses = tuple(case.name for case in cases), np.array([case.stresses for case in cases])
        given = ~np.isnan(stresses.sum(axis=2))
        kept, warnings = given.any(axis=0), list(self.warnings)
        if not kept.all():
            warnings.append(f"Shell elements with no stresses are left out: {some(mesh.element_ids[~kept])}.")
        if (partial := given.sum(axis=1) < kept.sum()).any():
            warnings.append(f"Some elements have no stresses in load case {some(np.array(names)[partial])}.")
        titles = tuple(case.title for case in cases if case.title is not None)
        told = (titles, self.source, (*mesh.notes, *self.notes), (*warnings, *mesh.warnings))
        beams, bending = np.array([case.beams for case in cases]), [c.bending for c in cases if c.bending is not None]
        return FeResults(
            mesh.subset(kept), names, stresses[:, kept], *told, beams, np.array(bending)[:, kept] if bending else None
        )


def some(things: Sequence[object] | np.ndarray) -> str:
    return first_few(things, len(things), most=8)
