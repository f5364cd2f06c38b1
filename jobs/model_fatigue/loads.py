"""Writes a project's unit-wave loads."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from ...analysis.model_fatigue.basis import LoadBasis
from ...analysis.model_fatigue.reduction import Reduction
from ...analysis.model_fatigue.unit_waves import UnitWaves
from ...analysis.waves.findings import Findings
from ...errors import Problem, ScantleError, suggest
from ...files import is_among
from ...readers.project import Project
from ...reports.unit_wave_folder import NAMES, SOLVERS, write_unit_waves
from ..waves.inputs import within_range
from .seas import seas_of
from .section import ModelFatigue


class WrittenLoads(NamedTuple):
    folder: Path
    bases: list[LoadBasis]
    warnings: list[str]


@within_range()
def write_loads(project: Project, solver: str | None, progress: Callable[[int, int], None]) -> WrittenLoads:
    if solver is not None and solver not in SOLVERS:
        raise ScantleError(Problem(f"cannot be '{solver}'", "--solver", suggest(solver, SOLVERS)))
    fatigue = ModelFatigue(project, findings := Findings())
    # A sea that the waves cannot serve is better refused before the solver runs than after.
    seas_of(project, fatigue, findings)
    for path in (fatigue.folder / name for name in NAMES):
        if is_among(path, project.files):
            raise ScantleError(Problem("is an input of the project", str(path), "Name another folder in 'unit_waves'."))

    def reductions() -> Iterator[Reduction]:
        for done, floating in enumerate(fatigue.floating.values()):
            progress(done, len(fatigue.floating))
            yield Reduction(floating, UnitWaves(floating, fatigue.model), fatigue.tolerance, fatigue.prints(floating))

    bases = write_unit_waves(fatigue.folder, fatigue.model, reductions(), [solver] if solver else SOLVERS)
    for basis in bases:
        basis.warn_of_unbalance(findings)
    return WrittenLoads(fatigue.folder, bases, findings.warnings)
