"""A project's solver results, once they are shown to be those of its present model and loads."""

from collections.abc import Mapping

import numpy as np

from ...analysis.hull.rigid import Array
from ...analysis.model_fatigue.basis import FILE, LoadBasis, mesh_fingerprint
from ...analysis.model_fatigue.damage import SolvedCondition
from ...analysis.model_fatigue.places import ReadOut
from ...analysis.model_fatigue.solved import check_solved
from ...analysis.waves.findings import Findings
from ...errors import Problem, ScantleError
from ...readers.fe.recognise import read_supports
from ...readers.project import Project
from ...readers.unit_waves import WRITE_AGAIN, read_bases, read_surface_stresses
from ..waves.inputs import about
from .seas import seas_of
from .section import ModelFatigue


def solved_conditions(
    project: Project, fatigue: ModelFatigue, read_outs: Mapping[ReadOut, str], findings: Findings
) -> tuple[list[SolvedCondition], Array]:
    """The points are the elements and then the `read_outs`. With the conditions comes whether each has stresses."""
    assert project.fe
    model, fe, section = fatigue.model, project.settings.section("fe"), fatigue.section
    if mesh_fingerprint(project.fe.mesh) != mesh_fingerprint(model.mesh):
        hint = "Name the same mesh in both, with the same unit."
        raise ScantleError(Problem("is not the model that [dla] puts the loads on", fe.where("mesh"), hint))
    bases, seas = _current_bases(fatigue), seas_of(project, fatigue, findings)
    if not fatigue.results:
        hint = 'Solve the unit-wave loads, and add results = "FILE.frd", or the .op2 file.'
        raise ScantleError(Problem("names no results", section.where("unit_waves"), hint))
    project.other_files += [fatigue.folder / FILE, *fatigue.results]
    size = len(model.mesh) + len(read_outs), sum(one.cases for one in bases)
    # The loads were written in the model's units, so its stresses are in those units too.
    units = fe.values["length_unit"], model.force / model.length**2
    stresses = read_surface_stresses(fatigue.results, model.mesh, units, size, findings)
    _check_solved_decks(fatigue, findings)
    # An element with no stress at all is not joined to the rest.
    is_known = np.array([np.isfinite(one).all() and one.any() for one in stresses])
    for row, (read_out, where) in enumerate(read_outs.items(), len(model.mesh)):
        with about(where):
            stresses[row], is_known[row] = read_out.stresses(model.mesh, stresses), is_known[list(read_out.rows)].all()
    stresses[~is_known] = 0
    conditions, source = [], ", ".join(section.texts("results"))
    for basis, own in zip(
        bases, np.split(stresses, np.cumsum([one.cases for one in bases[:-1]], dtype=int), axis=-1), strict=True
    ):
        if (name := basis.condition) in fatigue.shares:
            error = check_solved(basis, own, source, findings)
            basis.warn_of_unbalance(findings)
            conditions.append(
                SolvedCondition(basis, own[..., : len(basis.factors)], seas[name], fatigue.shares[name], error)
            )
    return conditions, is_known


def _check_solved_decks(fatigue: ModelFatigue, findings: Findings) -> None:
    """The deck that was solved may have supports that the mesh's has not. It has the name of its results."""
    for path in fatigue.results:
        suffixes = (".inp",) if path.suffix.lower() == ".frd" else (".bdf", ".dat", ".nas")
        decks = [deck for suffix in suffixes if (deck := path.with_suffix(suffix)).is_file()]
        supports = read_supports(decks[0], fatigue.model.mesh)[0] if decks else []
        fatigue.check_supports(supports)
        if not decks:
            seen = "only the supports in the mesh's deck are checked" if fatigue.supports else "no supports are seen"
            findings.warn(
                f"{path.name} has no deck of the same name beside it, so {seen}. "
                "Any beyond those against rigid-body motion carry load, and can make the damage far too low."
            )


def _current_bases(fatigue: ModelFatigue) -> list[LoadBasis]:
    bases = read_bases(path := fatigue.folder / FILE)
    by_name, faults = {one.condition: one for one in bases}, []
    for name, floating in fatigue.floating.items():
        if not (basis := by_name.get(name)):
            faults.append(f"has no loads for '{name}'")
        elif changed := basis.changed(floating, fatigue.prints(floating)):
            faults.append(f"is out of date: {' and '.join(changed)} changed since the loads of '{name}' were written")
        elif basis.error > fatigue.tolerance * (1 + 1e-9):
            faults.append(f"has an error of {basis.error:.2%} in '{name}', which is above the tolerance")
    if faults:
        raise ScantleError(*(Problem(fault, str(path), WRITE_AGAIN) for fault in faults))
    return bases
