"""The settings, which are the same for writing the loads and for reading their stresses."""

from pathlib import Path

from ...analysis.dla.method import Method
from ...analysis.hull.rigid import Array
from ...analysis.model_fatigue.basis import fingerprints
from ...analysis.model_fatigue.supports import SOFT, Support, check_supports
from ...analysis.model_fatigue.unit_waves import Floating
from ...analysis.waves.findings import Findings
from ...errors import Problem, ScantleError, suggest
from ...readers.fe.recognise import read_supports
from ...readers.project import Project
from ...readers.project.dla.study import read_study
from ...readers.project.dla.values import need, quantity
from ...readers.project.settings import Settings
from ..waves.dla import load_method, unit_facts

_KEYS = ("unit_waves", "results", "share", "curve", "tolerance")
_TOLERANCE, _MOST_TOLERANCE = 0.01, 0.2
_ROUNDING = 1e-3  # of shares such as 0.3333


class ModelFatigue:
    """`shares` has the loading conditions that take some of the life, and `floating` has those afloat."""

    def __init__(self, project: Project, findings: Findings) -> None:
        if "fatigue" not in project.settings.values:
            hint = 'Add one with unit_waves = "FOLDER": see docs/how-to/model-fatigue.md.'
            raise ScantleError(Problem("has no [fatigue] section", project.settings.name, hint))
        self.section = section = project.settings.section("fatigue")
        section.only(_KEYS)
        need(section, "unit_waves", '"unit-waves", the folder for the loads')
        self.folder = section.path(section.get("unit_waves", str, ""))
        self.results = [section.path(name) for name in section.texts("results")]
        self.curve: str | None = section.get("curve", str)
        self.tolerance = quantity(section, "tolerance", "", positive=True) or _TOLERANCE
        if self.tolerance > _MOST_TOLERANCE:
            section.refuse("tolerance", f"cannot be over {_MOST_TOLERANCE:.0%}", 'Write it like "2%".')
        study = read_study(project.settings)
        if not study.model:
            hint = 'Add model = { mesh = "hull.inp", length_unit = "m", force_unit = "N", tolerance = "0.1 m" }.'
            raise ScantleError(Problem("has no FE model to put the loads on", project.settings.where("dla"), hint))
        self.model, self.names = study.model, [one.name for one in study.conditions]
        self.shares = _shares(section, self.names)
        if section.problems:
            raise ScantleError(*section.problems)
        has_own = set(Method.rulebooks(project.rules)) & set(project.rulebooks)
        method = load_method(project) if has_own else Method(project.rules, project.rulebooks[0], unit_facts(project))
        self.floating = {
            one.name: Floating(method, study, one, findings) for one in study.conditions if one.name in self.shares
        }
        findings.warn(*study.warnings)
        self.supports, self._stiffness = read_supports(Path(self.model.mesh.source), self.model.mesh)
        self.check_supports(self.supports)

    def prints(self, floating: Floating) -> Array:
        return fingerprints(floating, self.model, self._stiffness)

    def check_supports(self, supports: list[Support]) -> None:
        heave = min(
            one.afloat.density * one.pressures.gravity * one.afloat.waterplane.area for one in self.floating.values()
        )
        check_supports(supports, self.model.mesh, SOFT * heave * self.model.length / self.model.force)


def _shares(section: Settings, names: list[str]) -> dict[str, float]:
    if "share" not in section.values and len(names) == 1:
        return {names[0]: 1.0}
    example = f"{{ {', '.join(f'{name} = {1 / len(names):.4g}' for name in names)} }}"
    if not need(section, "share", example):
        return {}
    if not isinstance(section.values["share"], dict):
        section.refuse("share", "must name each loading condition", f"Write share = {example}.")
        return {}
    stated, count = section.section("share"), len(section.problems)
    for name in stated.values.keys() - names:
        stated.refuse(name, "is no loading condition under [dla]", suggest(name, names))
    if lacking := [name for name in names if name not in stated.values]:
        section.refuse("share", f"has none for {', '.join(lacking)}", "Give each condition its share, or 0.")
    shares = {name: quantity(stated, name, "") or 0.0 for name in names}
    if min(shares.values()) < 0:
        section.refuse("share", "cannot be negative")
    if len(section.problems) == count and abs((total := sum(shares.values())) - 1) > _ROUNDING:
        section.refuse("share", f"adds up to {total * 100:.4g}% of the life", "The shares must add up to 1, or 100%.")
    return {name: share for name, share in shares.items() if share}
