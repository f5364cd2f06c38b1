"""One loading condition from still water to its load cases."""

from dataclasses import dataclass, field

import numpy as np

from ...errors import Problem, ScantleError, suggest
from ...interpreter.check.formulas import Formulas, Input
from ...interpreter.check.result import REVIEW
from ...interpreter.trace.provenance import FAIL, MISSING
from ..hull.mesh_loads.load_set import section_loads
from ..hull.rigid import Array
from ..hull.sections import Cut
from ..hull.time_domain import RunError
from ..rao import RaoSet
from ..waves.findings import Findings, NumericalStep, Steps, Worked, format_amount
from .hydrostatics import StillWater
from .inertia import Instant
from .loads import Applied, LoadedModel, SeaPressure, moorings_of
from .method import PARAMETERS, Method
from .nonlinear import DesignRuns
from .parameters import find_parameters
from .responses import Responses
from .runs import RunInstant, RunResult
from .study import AXES, Condition, Mooring, Parameter, Study
from .waves import DesignWave, Extreme, MakeSea, find_extremes

_MOST_UNCLOSED, _MOST_MISFIT = 1e-3, 0.05
_CHECK_THE_MESH = "Check that the mesh fits the panels, and that it is fine enough at the section."


@dataclass
class Case:
    """What the data does not give is None. `accompanying` holds each response at the design instant, in SI."""

    number: int
    condition: "Analysed"
    wave: DesignWave
    sense: str
    accompanying: dict[str, float] = field(default_factory=dict)
    sections: Array | None = None  # [station, 6], of the waves alone
    written: Array | None = None  # The same, of the loads on the model.
    instant: Instant | None = None
    applied: Applied | None = None
    run: RunResult | None = None
    steps: Steps = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"LC{self.number:02d}"

    @property
    def amplitude(self) -> float:
        return self.wave.extreme.amplitude * (self.run.scale if self.run else 1)

    @property
    def title(self) -> str:
        return f"{self.condition.name}, {self.wave.extreme.parameter.name}, {self.sense}"


class Analysed:
    """`closure` is the greatest wave load left at the hull's forward end, over the greatest along it."""

    def __init__(
        self,
        method: Method,
        study: Study,
        condition: Condition,
        given: RaoSet | None,
        make_sea: MakeSea,
        findings: Findings,
    ) -> None:
        self._method, self._study, self._condition, self.findings = method, study, condition, findings
        self.name = condition.name
        aft_end, length = _ends(method, study)
        self.still = self._still_water(aft_end, length)
        afloat = self.still.afloat if self.still else None
        self.parameters = find_parameters(method, condition, study.parameters, self.still, aft_end, length)
        self._choose()
        self.responses = responses = Responses(method, condition, afloat, given, self.parameters, findings)
        for name, cause in responses.left_out.items():
            method.leave(method[PARAMETERS], name, MISSING, cause, self.name)
        if not responses.parameters:
            causes = (Problem(f"{name}: {cause}", condition.where) for name, cause in responses.left_out.items())
            raise ScantleError(Problem("gives no load case", condition.where), *causes)
        self.steps: Steps = [*(self.still.steps if self.still else ()), *responses.steps]
        self.raos = responses.dominant()
        period = method["design return period"]
        method.check(period)
        period = period.given(exposure=condition.exposure)
        self.extremes = find_extremes(method, self.raos, responses.parameters, make_sea, period)
        for extreme in self.extremes:
            extreme.steps[:0] = self._place_steps(extreme.parameter)
        self._sections, self.closure = self._along_the_hull()
        self.model = LoadedModel(method, study.model, afloat, condition.pressures) if study.model and afloat else None
        self._check_grids()
        self._runs = None
        if study.is_nonlinear:
            assert afloat and condition.pressures and responses.solved
            self._runs = DesignRuns(method, afloat, condition.pressures, responses.solved)

    def _choose(self) -> None:
        only, names = self._study.only, [one.name for one in self.parameters]
        for name in only.keys() - set(names):
            raise ScantleError(Problem(f"there is no parameter '{name}'", only[name], suggest(name, names)))
        if only and (others := [name for name in names if name not in only]):
            note = f"whether the parameters left out are less critical: {', '.join(others)}"
            self._method.leave(self._method[PARAMETERS], REVIEW, REVIEW, note, self.name)
            self.parameters = [one for one in self.parameters if one.name in only]

    def _still_water(self, aft_end: float, length: float) -> StillWater | None:
        condition, study = self._condition, self._study
        if not (study.hull and condition.loading):
            return None
        solver = condition.pressures or condition.coefficients
        if not (density := study.density or (solver and solver.density)):
            hint = 'Add it under [dla], such as water_density = "1025 kg/m^3".'
            raise ScantleError(Problem("needs the density of the water", condition.where, hint))
        return StillWater(self._method, condition, study.hull, density, aft_end, length)

    def _place_steps(self, parameter: Parameter) -> Steps:
        if not parameter.rule:
            point = parameter.cut.point if parameter.cut else parameter.point
            rows = [(axis, format_amount(value, "m")) for axis, value in zip(AXES, point or (), strict=False)]
            return [NumericalStep("The parameter", f"As stated in {parameter.where}.", rows)]
        places = AXES if parameter.cut or parameter.point else ()
        if places:
            self.findings.rely_on(parameter.rule, *places)
        return [Worked("The parameter", parameter.rule, ("quantity", "axis", *places))]

    def _along_the_hull(self) -> tuple[Array | None, float]:
        if not (self.still and self.responses.has_sections):
            return None, np.nan
        loads = self.responses.sections(self._cuts)
        closure = max(float(part[-1].max() / (part.max() or 1)) for part in np.split(np.abs(loads), 2, axis=-1))
        if closure > _MOST_UNCLOSED:
            self.findings.warn(f"Wave loads do not close at the hull's end: {closure:.1%} of their peak is left.")
        return loads, closure

    @property
    def _cuts(self) -> list[Cut]:
        assert self.still
        return [Cut((x, 0.0, self.still.afloat.centre_of_gravity[2])) for x in self.still.stations]

    def _check_grids(self) -> None:
        method, raos, pressures = self._method, self.raos, self._condition.pressures
        if method.has_own("RAO grid"):
            # Headings that no wave reaches need no RAO, and a gap among the others has been refused.
            gaps = np.sort(np.diff(raos.headings, append=raos.headings[0] + 360))
            widest = gaps[-2] if len(gaps) > 1 and gaps[-1] > 90 else gaps[-1]
            method.check(method.bare("RAO grid").given(d_beta=Input(np.radians(widest), raos.source)), self.name)
        if method.has_own("frequency count"):
            method.check(method.bare("frequency count").given(n=Input(len(raos.frequencies), raos.source)), self.name)
        if self.model and pressures and method.has_own("mesh compatibility"):
            counts = {"N_structural": self.model.wetted_elements, "N_hydrodynamic": len(pressures.panels)}
            method.check(method.bare("mesh compatibility").given(counts), self.name)

    def cases(self, first: int) -> list[Case]:
        """Both signs of each parameter, numbered from `first`."""
        cases: list[Case] = []
        for extreme in self.extremes:
            if not extreme.amplitude:
                note = "no wave of this sea excites it"
                self._method.leave(self._method[PARAMETERS], extreme.parameter.name, MISSING, note, self.name)
                continue
            for sign, sense in zip((1, -1), extreme.parameter.senses, strict=True):
                cases.append(self._case(first + len(cases), extreme, sign, sense))
        if loaded := [(case, case.applied.of_wave) for case in cases if case.applied]:
            written = section_loads([loads for _, loads in loaded], self._cuts)
            for (case, _), loads in zip(loaded, written, strict=True):
                case.written, case.sections = loads, loads if case.run else case.sections
        needs = {"panel pressures": self._condition.pressures, "the hull and its weights": self.still}
        lacking = [text for text, found in (needs | {"an FE model": self._study.model}).items() if not found]
        if lacking and (unloaded := len(cases) - len(loaded)):
            note = f"needs {', '.join(lacking)}; {unloaded} cases have no load cards"
            self._method.leave(self._method.bare("unbalance limit"), "unbalance", MISSING, note, self.name)
        return cases

    def _case(self, number: int, extreme: Extreme, sign: int, sense: str) -> Case:
        responses, afloat = self.responses, self.still.afloat if self.still else None
        centre = (
            np.zeros(3) if afloat is None or responses.origin is None else afloat.centre_of_gravity - responses.origin
        )
        wave = DesignWave(self._method, extreme, sign, centre)
        case = Case(number, self, wave, sense, steps=list(wave.steps))
        name = extreme.parameter.name
        moorings = moorings_of(self._study.moorings, self._condition, name, sense)
        runs = [run for run in self._condition.runs if run.parameter == name and run.sense in (None, sense)]
        if len(runs) > 1:
            raise ScantleError(Problem(f"is a second run for {case.title}", runs[1].where, "Leave one out."))
        if runs:
            if not (self.model and afloat and responses.origin is not None):
                hint = "Give the hull, its weights and an FE model, and the condition's origin."
                raise ScantleError(Problem("has no model to put its loads on", runs[0].where, hint))
            names = self.name, case.name
            outside = RunInstant(self._method, names, runs[0], wave, self.model.mapped, self.findings)
            case.run, case.instant = outside.result, Instant(self._method, afloat, responses.origin, *outside.state)
            case.applied = self.model.apply(names, wave, case.instant, outside.sea, moorings)
        elif self._runs:
            self._run(self._runs, case, centre, moorings)
        elif wave.has_phase:
            self._accompany(case)
            if self.model and case.instant and self._condition.pressures:
                assert responses.motions is not None
                sea = self.model.linear_sea(wave, responses.motions)
                case.applied = self.model.apply((self.name, case.name), wave, case.instant, sea, moorings)
                self._compare(case.name, case.applied, sea, sign * extreme.value)
        else:
            self.findings.warn("The RAOs have no phases, so crests and accompanying loads are left out.")
        self._judge(case)
        case.steps += case.applied.steps if case.applied else case.instant.steps() if case.instant else []
        return case

    def _run(self, runs: DesignRuns, case: Case, centre: Array, moorings: list[Mooring]) -> None:
        assert self.still
        afloat, extreme, sign, names = self.still.afloat, case.wave.extreme, case.wave.sign, (self.name, case.name)
        try:
            peak = runs.peak(extreme, sign, self._study.scales_waves)
        except RunError as error:
            self._method.leave(runs.rule, "steady_state", FAIL, f"{error.cause}, so the case has no loads", *names)
            return
        run, state = peak.run, peak.state
        drift = run.drift_force(peak.settled) / (afloat.displacement * self.still.gravity)
        case.run = RunResult(state.time, peak.instant.value, peak.scale, drift)
        case.wave = DesignWave(self._method, extreme, sign, centre, state.time)
        case.steps = [*runs.judge(peak, extreme, names, self.findings), *case.wave.steps]
        case.accompanying = {one.name: runs.response(run, [state], one).item() for one in self.responses.parameters}
        moved = run.displacement(state), state.acceleration, state.rates
        case.instant = Instant(self._method, afloat, afloat.centre_of_gravity, *moved)
        if not self.model:
            return
        case.applied = self.model.apply(names, case.wave, case.instant, self.model.nonlinear_sea(run, state), moorings)
        if abs(misfit := sign * case.applied.on_model / extreme.value - peak.share) > _MOST_MISFIT:
            fault = "the written loads differ from the run's by this share of the extreme"
            self.findings.warn_of(fault, _CHECK_THE_MESH, {case.name: f"{misfit:+.0%}"})
        if drift > case.applied.limit:
            fault = "the mean drift force is this share of the weight, which is above the limit on unbalance"
            advice = (
                "The hull's inertia balances it, as on a soft mooring. The run has only a part of the second-order "
                "pressure, so this force is rough: judge the horizontal accelerations of these cases."
            )
            self.findings.warn_of(fault, advice, {case.name: f"{drift:.1%}"})

    def _accompany(self, case: Case) -> None:
        responses, wave, at = self.responses, case.wave, case.wave.extreme.at
        now = wave.now(np.array([values[at] for values in responses.values.values()]))
        case.accompanying = dict(zip(responses.values, now.tolist(), strict=True))
        others = [one.name for one in responses.parameters if one is not wave.extreme.parameter]
        for name in others[:1]:
            rule = wave.rule("simultaneous load", "RAO_i", responses.values[name][at], responses.units[name])
            case.steps.append(Worked(f"{name} at that instant; all other responses go alike", rule, ("M_i",)))
        if self._sections is not None:
            case.sections = wave.now(self._sections[:, at[0], at[1]])
        motions, accelerations = responses.motions, responses.accelerations
        if self.still and motions is not None and accelerations is not None and responses.origin is not None:
            state = wave.now(motions[at]), wave.now(accelerations[at])
            case.instant = Instant(self._method, self.still.afloat, responses.origin, *state)

    def _compare(self, name: str, applied: Applied, sea: SeaPressure, extreme: float) -> None:
        if sea.leaves_side:
            fault = "the wave against the hull reaches below the keel or above the deck"
            self.findings.warn_of(fault, "Linear theory does not hold there.", {name: f"{sea.leaves_side:.3g} m"})
        if abs((ratio := applied.linear / extreme) - 1) > _MOST_MISFIT:
            fault = "the linear loads on the model do not give back the extreme"
            self.findings.warn_of(fault, _CHECK_THE_MESH, {name: f"{ratio:.0%}"})

    def _judge(self, case: Case) -> None:
        """The wave, and what the written loads give against the extreme."""
        extreme = case.wave.extreme
        rule = Formulas.of(self._method.rules, "design response").given(
            {"lambda": Input(extreme.length, "the design wave")}, a_w=Input(case.amplitude, "the design wave")
        )
        if rule["is_steep"]:
            fault = f"the design wave is steeper than 1/{1 / rule['steepness_max']:.3g}"
            self.findings.warn_of(fault, "Such a wave would break.", {case.name: f"1/{1 / rule['steepness']:.2g}"})
        source, value = "the written loads", case.applied.on_model if case.applied else np.nan
        if case.run and np.isnan(value):
            source, value = "the run's loads", case.run.value
        if np.isnan(value):
            return
        rule = rule.given(
            x_extreme=Input(case.wave.sign * extreme.value, "the long-term extreme", extreme.unit),
            x_loads=Input(value, source, extreme.unit),
        )
        self._method.check(rule, self.name, case.name)
        if rule["is_short"]:
            fault = f"{source} give less than {rule['share_min']:.0%} of the extreme"
            may_scale = self._runs and not self._study.scales_waves
            advice = f"Judge whether that is enough{', or set scale_waves = true' if may_scale else ''}."
            self.findings.warn_of(fault, advice, {case.name: f"{rule['share']:.0%}"})


def _ends(method: Method, study: Study) -> tuple[float, float]:
    """The aft end of the unit's length, and that length."""
    low, high = (float(end[0]) for end in study.hull.bounds) if study.hull else (0.0, np.nan)
    aft_end = low if study.aft_end is None else study.aft_end
    stated = float(method[PARAMETERS].lenient("L"))
    return aft_end, high - aft_end if np.isnan(stated) else stated
