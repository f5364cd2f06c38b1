"""Each design wave of a loading condition, run in time."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from ...interpreter.check.formulas import Formulas, Input
from ..hull.histories import DesignInstant, design_instant
from ..hull.hydrodynamics import PanelPressures
from ..hull.motions import Motions
from ..hull.nonlinear.run import HullInWave, State
from ..hull.nonlinear.wetted import RegularWave, WettedHull
from ..hull.rigid import Array
from ..hull.still_water import Afloat
from ..hull.time_domain import RunError
from ..waves.findings import Findings, NumericalStep, Steps, Worked, format_amount
from .inertia import RATES
from .method import Method
from .responses import ACCELERATIONS, ARMS, LOCAL
from .study import Parameter
from .waves import Extreme

_MOST_TRIALS, _OVERSHOOT = 4, 0.02  # In scaling a wave.


@dataclass
class RunPeak:
    """The design instant of one sense. `share` is its response over the linear extreme."""

    run: HullInWave
    settled: list[State]
    state: State
    instant: DesignInstant
    scale: float
    share: float


class DesignRuns:
    def __init__(self, method: Method, afloat: Afloat, pressures: PanelPressures, motions: Motions) -> None:
        self._method, self._afloat, self._pressures, self._motions = method, afloat, pressures, motions
        self._hull = WettedHull(afloat, pressures)
        self._length = method.bare("nonlinear run")
        least = Input(self._length["n_min"], self._length.clause.name)
        self.rule = Formulas.of(method.rules, "design run").given(n_min=least)
        self._unscaled: dict[str, dict[int, RunPeak]] = {}

    def peak(self, extreme: Extreme, sign: int, may_scale: bool) -> RunPeak:
        """Of the rulebook's wave; or if that falls short and `may_scale`, of the least that reaches the extreme."""
        if (name := extreme.parameter.name) not in self._unscaled:
            self._unscaled = {name: self._run(extreme, 1.0)}
        trials = [self._unscaled[name][sign]]
        if not may_scale or trials[0].share >= 1:
            return trials[0]
        greatest, before = float(self._bounded(extreme)["scale_max"]), (0.0, 0.0)
        for _ in range(_MOST_TRIALS):
            last = trials[-1]
            slope = (last.share - before[1]) / (last.scale - before[0])
            wanted = last.scale + (1 + _OVERSHOOT / 2 - last.share) / slope if slope > 0 else greatest
            scale, before = min(max(wanted, 1), greatest), (last.scale, last.share)
            if 1 <= last.share <= 1 + _OVERSHOOT or any(scale == one.scale for one in trials):
                break
            try:
                trials.append(self._run(extreme, scale)[sign])
            except RunError:
                break  # The hull does not survive that wave, so the shortfall stands and is reported.
        usable = [one for one in trials if self._is_steady(one)] or trials[:1]
        return max(usable, key=lambda one: (min(one.share, 1), -one.scale))

    def _bounded(self, extreme: Extreme) -> Formulas:
        return self.rule.given(steepness=Input(2 * extreme.amplitude / extreme.length, "the design wave"))

    def _is_steady(self, peak: RunPeak) -> bool:
        return bool(peak.instant.drift <= self.rule["variation_max"] and peak.instant.cycles > self._length["n_min"])

    def _run(self, extreme: Extreme, scale: float) -> dict[int, RunPeak]:
        wave = RegularWave(self._afloat, self._pressures, extreme.at, scale * extreme.amplitude, extreme.length)
        run = HullInWave(self._afloat, self._hull, self._pressures, self._motions, wave)
        transient = float(self._length.given(duration=1.0)["t_transient"])
        cycles = ceil(round(float(self.rule["n_first"]), 9))
        while True:
            ramp = cycles * transient * float(self.rule["ramp_share"])
            states = run.states(cycles, ramp, float(self.rule["softness"]))
            first, response = int(transient * (len(states) - 1)), np.zeros(len(states))
            response[first:] = self.response(run, states[first:], extreme.parameter)
            peaks = {}
            for sign in (1, -1):
                found = design_instant([one.time for one in states], response, sign, transient)
                share = sign * found.value / extreme.value
                peaks[sign] = RunPeak(run, states[first:], states[found.row], found, scale, share)
            cycles *= 2
            if all(map(self._is_steady, peaks.values())) or cycles > self.rule["n_max"]:
                return peaks

    def response(self, run: HullInWave, states: list[State], parameter: Parameter) -> Array:
        if parameter.cut:
            return run.section(states, parameter.cut)[:, parameter.component]
        if not parameter.point:
            return np.array([run.displacement(one)[parameter.component] for one in states])
        rule, arms = self._method["local acceleration"], parameter.point - self._afloat.centre_of_gravity
        moving = np.transpose([np.r_[one.acceleration, one.rates] for one in states])
        values = zip((*ACCELERATIONS, *RATES, *ARMS), (*moving, *arms), strict=True)
        return np.asarray(rule.given({name: part for name, part in values if name in rule})[LOCAL[parameter.axis]])

    def judge(self, peak: RunPeak, extreme: Extreme, names: tuple[str, str], findings: Findings) -> Steps:
        """Makes the checks of the run. `names` are those of the condition and the load case."""
        found, unit, source = peak.instant, extreme.unit, "the run"
        length = self._length.given(duration=Input(peak.settled[-1].time, source), n=Input(found.cycles, source))
        steady = self._bounded(extreme).given(variation=Input(found.drift, source))
        for rule in (length, steady):
            self._method.check(rule, *names)
        if head := peak.run.green_water(peak.settled):
            advice = "Its head is among the loads, but its impact is not."
            findings.warn_of("green water stands on the deck", advice, {names[1]: f"{head:.2g} m"})
        how = (
            "Hydrostatic and Froude-Krylov pressure act wherever the hull is wet. The linear pressure of radiation and "
            "diffraction is added below the still waterline. The sum is never a suction: where a wall is bared, the "
            "wall below takes its share. Soft springs take up the drift, and the hull's inertia balances the "
            "mean drift force."
        )
        rows = [
            ("factor on the wave's amplitude", format_amount(peak.scale, digits=4)),
            ("time of the extreme, after the transient", format_amount(found.time, "s", 4)),
            (extreme.parameter.name, format_amount(unit.from_si(found.value), unit.text, 4)),
            ("share of the linear extreme", f"{peak.share:.0%}"),
            ("mean drift force", format_amount(peak.run.drift_force(peak.settled) / 1e6, "MN", 3)),
        ]
        settings = ("softness", "variation", "variation_max", *["scale_max"] * (peak.scale != 1))
        return [
            NumericalStep("Nonlinear run", how, rows),
            Worked("Length of the run", length, ("t_transient", "n", "n_min")),
            Worked("Its springs and steady state", steady, settings),
        ]
