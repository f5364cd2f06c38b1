"""The damage of every element and hot spot of a project, given to its members for the checks."""

import os
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import polars as pl

from ...analysis.hull.rigid import Array
from ...analysis.model_fatigue.damage import ModelDamage
from ...analysis.model_fatigue.places import in_splash_zone, splash_height
from ...analysis.model_fatigue.planes import CLOSER_LOOK, SURFACES
from ...analysis.waves.fatigue import HotSpot
from ...analysis.waves.findings import Findings, NumericalStep, Steps, format_amount
from ...compiler.units.parsing import parse_unit
from ...errors import Problem, ScantleError
from ...interpreter.check.formulas import Formulas, Input
from ...interpreter.evaluate.dataset import Cell
from ...readers.project import Project
from ...reports.tables.vtu import write_vtu
from ..waves.inputs import within_range
from ..waves.project_fatigue import FatigueMembers
from ..waves.results import TABLES, WaveRun, check_outputs, tidy
from .members import ModelMembers
from .section import ModelFatigue
from .stresses import solved_conditions

OUTPUTS = (*TABLES, ".vtu")
_SPLASH = "in the splash zone, linear pressure leaves out the waves that wet and leave the plating"
_SPLASH_ADVICE = "Local stress is too low above the waterline, and too high just below it. Assess those details apart."
_ADVICE = "They cannot pass. Mend that, state their fatigue_damage, or list them under 'leave_out' in [fe]."


class ModelFatigueRun(WaveRun):
    """`table` has a row for each member: first those with a damage, and then those that could have none."""

    @within_range()
    def __init__(self, project: Project) -> None:
        self._findings, self._rules = Findings(), project.rules
        findings, members = self._findings, FatigueMembers(project)
        self._fatigue = fatigue = ModelFatigue(project, findings)
        if not project.fe:
            hint = "Add [fe], with the mesh and length_unit of the model under [dla]. Its elements are the members."
            raise ScantleError(Problem("needs an [fe] section", members.where, hint))
        rule = Formulas.of(project.rules, "fatigue damage").given(T=members.design_life())
        self._members, self._mesh, self._found = members, project.fe.mesh, ModelMembers(members, project.fe)
        conditions, has_stress = solved_conditions(project, fatigue, self._found.read_outs, findings)
        rows, spots, self._lacking = self._found.spots(
            has_stress, Cell(fatigue.section.where("curve"), fatigue.curve or "")
        )
        self._damage = damage = ModelDamage(rule, conditions, spots, findings)
        order = np.lexsort((-damage.value, rows))
        # Each member that has a damage, its worst spot, and that spot's element.
        self._rows, first = np.unique(rows[order], return_index=True)
        self._spots = order[first]
        self._elements = self._found.elements[spots.points[self._spots]]
        self._is_splashed = self._splash_zone()
        self._warn(rows)
        self._fill()
        self.inputs = project.files

    def _splash_zone(self) -> Array:
        found = np.zeros(len(self._mesh), bool)
        for one in self._damage.conditions:
            waterline = self._fatigue.floating[one.basis.condition].afloat.waterline
            found[in_splash_zone(self._mesh, one.basis.skin, waterline, splash_height(one.sea))] = True
        return found

    def _warn(self, rows: Array) -> None:
        findings, damage, names = self._findings, self._damage, self._found.names
        worst = np.argsort(-damage.value[self._spots], kind="stable")[:CLOSER_LOOK]
        if len(worst):
            damage.in_full([self._hot_spot(at) for at in worst], self._spots[worst], findings)
        splashed = names(np.unique(rows[self._is_splashed[self._found.elements[damage.spots.points]]]))
        findings.warn_of(_SPLASH, _SPLASH_ADVICE, dict.fromkeys(splashed, ""))
        bare = np.isnan(damage.spots.scf)
        fault = f"no {self._members.facts.scf} is given, so the element's own stress goes on the S-N curve"
        advice = "That suits a class of nominal stress, or a fine mesh."
        findings.warn_of(fault, advice, dict.fromkeys(names(rows[bare]), ""))
        fault, lowered = f"the {self._members.facts.scf} is below 1", names(rows[damage.spots.scf < 1])
        findings.warn_of(fault, "That lowers the element's own stress.", dict.fromkeys(lowered, ""))
        in_model = self._mesh.thickness[self._found.elements[damage.spots.points]]
        is_resized = self._found.is_element[rows] & (np.abs(damage.spots.thickness / in_model - 1) > 1e-3)
        fault = "the thickness is not the model's, yet the stresses are"
        findings.warn_of(fault, "Change the model, and solve it again.", dict.fromkeys(names(rows[is_resized]), ""))
        # Some rulebooks leave fatigue to review, and would not fail these.
        if spent := names(self._rows[worst[damage.value[self._spots[worst]] > 1]]):
            findings.warn(f"The fatigue life is below the design life, most of all in {', '.join(spent[:4])}.")
        for cause, lacking in self._lacking.items():
            findings.warn_of(f"no damage is worked out, since {cause}", _ADVICE, dict.fromkeys(names(lacking), ""))

    def _fill(self) -> None:
        members, facts, project = self._members, self._members.facts, self._members.project
        columns = (
            "response",
            "damage",
            "element",
            "surface",
            "direction [deg]",
            "condition",
            "curve",
            "factor",
            "note",
        )
        found, years = {}, self._damage.rule.text("T")
        for row, (name, value, element, surface, angle, condition, curve, factor, note) in zip(
            self._rows.tolist(), self.table.select(columns).iter_rows(), strict=False
        ):
            origin = (
                f"computed for {years} on {curve}, from the {surface} surface of element {element} at {angle:.4g} deg, "
                f"times {factor:.6g}, mostly in '{condition}'"
            )
            found[row] = value, Cell(origin, ""), note
            project.workings[name] = partial(self.explain, name)
        members.fill(found, facts.thickness, facts.scf, facts.curve)
        members.require_damage(np.concatenate(list(self._lacking.values())), "the fatigue of the whole model")
        project.warnings += self.warnings

    @cached_property
    def table(self) -> pl.DataFrame:  # type: ignore[override]
        damage, at, mesh, year = self._damage, self._spots, self._mesh, parse_unit("yr")
        names, conditions = self._found.names(self._rows), [one.basis.condition for one in damage.conditions]
        lacking = self._found.names(np.unique(np.concatenate(list(self._lacking.values()))))
        columns = {
            "response": pl.Series(names, dtype=pl.String),
            "damage": damage.value[at],
            "life [yr]": np.full(len(at), year.from_si(damage.life)),
            "fatigue_life [yr]": year.from_si(damage.rule.given(D=damage.value[at]).lenient("T_f"))
            if len(at)
            else np.zeros(0),
            "element": mesh.element_ids[self._elements],
            **{
                f"{axis} [m]": part for axis, part in zip("xyz", mesh.centroids[self._elements].T.round(6), strict=True)
            },
            "surface": np.array(SURFACES)[damage.surface[at]],
            "direction [deg]": np.degrees(damage.angle[at]),
            "condition": np.array(conditions)[damage.parts[:, at].argmax(axis=0)],
            **{f"damage in {name}": part for name, part in zip(conditions, damage.parts[:, at], strict=True)},
            "curve": pl.Series([damage.spots.curves[one].name for one in at], dtype=pl.String),
            "scf": damage.scf[at],
            "thickness [mm]": damage.spots.thickness[at] * 1000,
            "factor": damage.factors[at],
        }
        table = pl.concat([tidy(columns), pl.DataFrame({"response": lacking}, {"response": pl.String})], how="diagonal")
        return table.with_columns(note=pl.Series(map(self._findings.on, [*names, *lacking]), dtype=pl.String))

    @property
    def summary(self) -> list[str]:
        return [
            f"{one.share * 100:.4g}% {one.basis.condition}: {one.sea.summary()}. "
            f"The basis is within {one.error:.1%} of its test waves."
            for one in self._damage.conditions
        ]

    @property
    def title(self) -> str:
        return f"{self._members.project.name}. Damage in {self._damage.rule.text('T')}"

    def _hot_spot(self, at: int) -> HotSpot:
        members, row, spots, spot = self._members, int(self._rows[at]), self._damage.spots, self._spots[at]
        thickness = members.input(members.facts.thickness, row) or Input(spots.thickness[spot], "its element")
        name = members.ids[row]
        return HotSpot(name, name, spots.curves[spot], members.input(members.facts.scf, row), thickness)

    def _steps(self, row: int) -> Steps:
        if row >= len(self._rows):
            raise ScantleError(Problem(self.table["note"][row], self.table["response"][row], _ADVICE))
        element, spot = self._elements[row], self._spots[row]
        read_out = self._members.cell(self._members.facts.response, int(self._rows[row]))
        vectors = {
            "centre [m]": self._mesh.centroids[element],
            "x axis": self._mesh.axes[element, 0],
            "normal": self._mesh.normals[element],
            "direction of the stress": self._directions([row])[0],
        }
        rows = [(name, ", ".join(format_amount(round(part, 3) + 0.0) for part in one)) for name, one in vectors.items()]
        how = f"The stresses at the centre of the element, in {', '.join(self._fatigue.section.texts('results'))}."
        how += f" They are summed as {read_out.typed}." if read_out else ""
        own = NumericalStep(f"Element {self._mesh.element_ids[element]}", how, rows)
        return [own, *self._damage.steps(self._hot_spot(row), spot)]

    def _directions(self, rows: list[int] | Array) -> Array:
        angles, axes = self._damage.angle[self._spots[rows], None], self._mesh.axes[self._elements[rows]]
        return np.cos(angles) * axes[:, 0] + np.sin(angles) * axes[:, 1]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the table; or as .vtu the mesh, on which each element shows the worst member that it governs."""
        check_outputs([path := Path(path)], OUTPUTS, self.inputs)
        if path.suffix.lower() != ".vtu":
            return super().write(path)
        order = np.argsort(-self._damage.value[self._spots], kind="stable")
        elements, first = np.unique(self._elements[order], return_index=True)
        rows, cells = order[first], {}
        names = [name for name in self.table.columns if name.startswith(("damage", "fatigue_life"))]
        values = {name: self.table[name].to_numpy()[rows] for name in names}
        values |= {"direction": self._directions(rows), "surface": self._damage.surface[self._spots[rows]]}
        for name, known in values.items():
            cells[name] = np.full((len(self._mesh), *known.shape[1:]), np.nan)
            cells[name][elements] = known
        legend = {f"surface: {name}": code for code, name in enumerate(SURFACES)}
        return write_vtu(path, self._mesh, cells | {"splash_zone": self._is_splashed}, legend)
