"""The basis that was kept beside unit-wave loads, and the stresses that a solver gave for them."""

from collections.abc import Sequence
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from ..analysis.hull.rigid import Array
from ..analysis.model_fatigue.basis import FORMAT, LoadBasis
from ..analysis.structure.mesh import ShellMesh
from ..analysis.waves.findings import Findings
from ..errors import Problem, ScantleError
from .fe.recognise import open_run

WRITE_AGAIN = "Run 'scantle unit-waves' on the project, and solve its loads."


def read_bases(path: Path) -> list[LoadBasis]:
    if not path.is_file():
        raise ScantleError(Problem("does not exist, so there are no unit-wave loads yet", str(path), WRITE_AGAIN))
    try:
        with np.load(path, allow_pickle=False) as kept:
            if kept["format"] != FORMAT:
                raise ValueError
            parts = [[kept[f"{at}.{name}"] for name in LoadBasis._fields] for at in range(int(kept["count"]))]
        return [LoadBasis(*(part if part.ndim else part.item() for part in one)) for one in parts]
    except (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile):
        raise ScantleError(Problem("is damaged, or is no basis of unit-wave loads", str(path), WRITE_AGAIN)) from None


def read_surface_stresses(
    paths: Sequence[Path], mesh: ShellMesh, units: tuple[str, float], size: tuple[int, int], findings: Findings
) -> Array:
    """[element, surface, (sx, sy, txy), case] in MPa, NaN where there is none. The files' cases follow one another.

    `units` are that of length, and that of stress in pascals. `size` is the rows to make room for, and the cases.
    """
    cases, scale = size[1], units[1] / 1e6
    stresses, done = np.full((size[0], 2, 3, cases), np.nan, np.float32), 0
    for path in paths:
        if not path.exists():
            raise ScantleError(Problem("does not exist", str(path), "Solve the unit-wave loads, or mend 'results'."))
        run = open_run(mesh, path, units[0], "Pa", with_bending=True)
        for case in run.each_case():
            if case.bending is None:
                hint = "Give an .op2 file, or an .frd file that is written without OUTPUT=2D."
                raise ScantleError(Problem("has no stresses on the surfaces of the shells", str(path), hint))
            if done < cases:
                surfaces = case.stresses + case.bending, case.stresses - case.bending
                stresses[: len(mesh), :, :, done] = np.stack(surfaces, axis=1) * scale
            done += 1
        findings.note(*run.notes)
        findings.warn(*run.warnings)
    if done != cases:
        message = f"has {done} solver cases with stresses, but the unit-wave loads have {cases}"
        hint = "Solve every case that 'scantle unit-waves' last wrote, and no other. Did the run finish?"
        raise ScantleError(Problem(message, ", ".join(map(str, paths)), hint))
    return stresses
