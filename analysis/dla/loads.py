"""A load case on the finite element model: sea pressure, the balance of all loads, and inertia relief."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...interpreter.check.formulas import Input
from ..hull.hydrodynamics import PanelPressures
from ..hull.mesh_loads.load_set import LoadSet, Relief, inertia_relief
from ..hull.mesh_loads.mapped_hull import MappedHull
from ..hull.nonlinear.run import HullInWave, State
from ..hull.rigid import Array, rigid_modes
from ..hull.still_water import Afloat
from ..waves.findings import NumericalStep, Steps, Worked, format_amount
from .inertia import Instant
from .method import Method
from .responses import LOCAL
from .study import Condition, Model, Mooring, Parameter
from .waves import DesignWave

_SMALL = 1e-3  # Of a design wave: small enough for its loads to be linear.


class SeaPressure(NamedTuple):
    """At the skin's points. `linear` is the wave's part by linear theory, with no adjustment."""

    whole: Array
    linear: Array | None
    steps: Steps
    leaves_side: float = 0.0  # The wave's height against the hull, if that is more than the draft or the freeboard.


@dataclass
class Applied:
    """`on_model` is the parameter that the balanced loads give, less still water; `linear` is that of a linear sea."""

    relief: Relief
    of_wave: LoadSet  # The balanced loads, less those of still water.
    sea: Array  # The mean pressure of the sea on each element of the skin.
    unbalance: float
    limit: float
    on_model: float
    linear: float
    linear_unbalance: float
    steps: Steps


class LoadedModel:
    def __init__(self, method: Method, model: Model, afloat: Afloat, pressures: PanelPressures | None) -> None:
        self._method, self._afloat, self._pressures = method, afloat, pressures
        self.mapped = MappedHull(model.mesh, afloat, model.tolerance)
        self._gauges = self.mapped.gauges(pressures) if pressures else None
        self._sea = method["sea pressure"].given(rho=Input(afloat.density, "the sea"))
        self._hydrostatic = np.asarray(self._sea.given(d=self.mapped.depth, zeta=0, p_d=0)["p"])
        self.still_sea = self._by_element(self._hydrostatic)
        self._at_rest = Instant(method, afloat, np.zeros(3), np.zeros(6), np.zeros(6))
        self._static: dict[tuple[str, ...], Relief] = {}
        self._linear: dict[str, tuple[int, Relief]] = {}

    @property
    def wetted_elements(self) -> int:
        return int((self.still_sea > 0).sum())

    def _by_element(self, at_points: Array) -> Array:
        skin = self.mapped.skin
        return skin.pressure(at_points)[skin.rows] * skin.sign

    def linear_sea(self, wave: DesignWave, motions: Array) -> SeaPressure:
        """In the design wave, for the motions [heading, frequency, 6] that the pressures cause."""
        assert self._gauges
        depth, sea = self.mapped.depth, self._gauges.sea(*wave.extreme.at, motions[wave.extreme.at])
        dynamic = np.asarray(wave.rule("simultaneous pressure", "A", sea.pressure)["P"])
        surface = wave.now(sea.elevation)
        whole = np.asarray(self._sea.given(d=depth, zeta=surface, p_d=dynamic)["p"])
        at = int(np.abs(whole - self._hydrostatic).argmax())
        place = ", ".join(format_amount(part, digits=4) for part in self.mapped.skin.points[at])
        adjusted = self._sea.given(
            d=Input(depth[at], "its place"),
            zeta=Input(surface[at], "the pressure head at the waterline, or on a flat bottom its own"),
            p_d=Input(dynamic[at], "P, above"),
        )
        steps: Steps = [
            Worked(
                f"Wave pressure where it is greatest, at ({place}) m",
                wave.rule("simultaneous pressure", "A", sea.pressure[at]),
                ("P",),
            ),
            Worked("Sea pressure there, after adjustment", adjusted, ("p",)),
        ]
        height = float(np.abs(surface).max())
        beyond = height * bool(height > min(depth.max(), -depth.min()))
        return SeaPressure(whole, dynamic * self.mapped.wetness, steps, beyond)

    def nonlinear_sea(self, run: HullInWave, state: State) -> SeaPressure:
        assert self._gauges
        scattered = self._gauges.read(run.scattered(state)) * self.mapped.wetness
        whole = np.maximum(run.incident(state, self.mapped.skin.points) + scattered, 0)
        change = self._gauges.read(run.wall_factors(state) - 1) * self.mapped.wetness
        return SeaPressure(whole * np.maximum(1 + change, 0), None, [])

    def _loads(self, instant: Instant, sea: Array, moorings: list[Mooring]) -> LoadSet:
        return self.mapped.loads(sea, instant.tank_pressure, instant.weight_force, [one.load for one in moorings])

    def static(self, moorings: list[Mooring]) -> Relief:
        if (key := tuple(one.where for one in moorings)) not in self._static:
            loads = self._loads(self._at_rest, self._hydrostatic, moorings)
            self._static[key] = inertia_relief(loads, self.mapped.masses)
        return self._static[key]

    def apply(
        self, names: tuple[str, str], wave: DesignWave, instant: Instant, sea: SeaPressure, moorings: list[Mooring]
    ) -> Applied:
        """`names` are those of the condition and the load case."""
        loads, parameter = self._loads(instant, sea.whole, moorings), wave.extreme.parameter
        relief, static = inertia_relief(loads, self.mapped.masses), self.static(moorings)
        rule = self._method.bare("unbalance limit").given(
            F=Input(np.linalg.norm(relief.unbalance[:3]), "the resultant of all loads on the model"),
            Delta=Input(self._afloat.displacement, "still water"),
            beta=Input(wave.extreme.heading, "the design wave"),
        )
        self._method.check(rule, *names)
        linear = unbalance = np.nan
        if sea.linear is not None:
            plain = self._linear_loads(wave, instant, sea.linear)
            linear = self._measure(parameter, instant, plain)
            unbalance = float(rule.given(F=np.linalg.norm((plain.unbalance + static.unbalance)[:3]))["u"])
        steps: Steps = [*sea.steps, *instant.steps(), *_mooring_steps(moorings)]
        steps += [Worked("Unbalance, before relief", rule, ("u", "limit")), _relief_step(relief)]
        of_wave = _less(relief, static)
        found = float(rule["u"]), float(rule["limit"]), self._measure(parameter, instant, of_wave)
        return Applied(relief, of_wave.balanced, self._by_element(sea.whole), *found, linear, unbalance, steps)

    def _linear_loads(self, wave: DesignWave, instant: Instant, sea: Array) -> Relief:
        """Of the wave alone. Even a tank's pressure is not linear, so a small wave's loads are scaled up."""
        if (name := wave.extreme.parameter.name) not in self._linear:
            centre, state = self._afloat.centre_of_gravity, np.array([instant.displacement, instant.acceleration])
            crest, trough = (
                self._loads(Instant(self._method, self._afloat, centre, *(size * state)), size * sea, [])
                for size in (_SMALL, -_SMALL)
            )
            self._linear[name] = wave.sign, inertia_relief((crest - trough) * (0.5 / _SMALL), self.mapped.masses)
        sign, (loads, centre, unbalance, added) = self._linear[name]
        sign *= wave.sign
        return Relief(loads * sign, centre, sign * unbalance, sign * added)

    def _measure(self, parameter: Parameter, instant: Instant, relief: Relief) -> float:
        """`relief` is of the wave alone."""
        if parameter.cut:
            return float(relief.balanced.section(parameter.cut)[parameter.component])
        if not parameter.point:
            return float(instant.displacement[parameter.component]) if parameter.component > 2 else np.nan
        point = np.array(parameter.point)
        added = rigid_modes(point[None], relief.centre)[0] @ relief.acceleration
        return float(instant.at("local acceleration", point)[LOCAL[parameter.axis]] + added[parameter.axis])


def _less(relief: Relief, static: Relief) -> Relief:
    rest = relief.unbalance - static.unbalance, relief.acceleration - static.acceleration
    return Relief(relief.balanced - static.balanced, relief.centre, *rest)


def moorings_of(moorings: list[Mooring], condition: Condition, parameter: str, sense: str) -> list[Mooring]:
    return [
        one
        for one in moorings
        if one.condition in (None, condition.name, condition.loading_name)
        and one.parameter in (None, parameter)
        and one.sense in (None, sense)
    ]


def _mooring_steps(moorings: list[Mooring]) -> Steps:
    rows = [(one.where, _three(np.asarray(one.load.load)[:3] / 1e3, "kN")) for one in moorings]
    return [NumericalStep("Mooring loads", "As given, on the plating around each point.", rows)] if rows else []


def _relief_step(relief: Relief) -> NumericalStep:
    rows = [
        ("unbalanced force", _three(relief.unbalance[:3] / 1e6, "MN")),
        ("unbalanced moment, about the centre of mass", _three(relief.unbalance[3:] / 1e6, "MN*m")),
        ("acceleration added", _three(relief.acceleration[:3], "m/s^2")),
        ("angular acceleration added", _three(np.degrees(relief.acceleration[3:]), "deg/s^2")),
    ]
    return NumericalStep(
        "Inertia relief", "The masses take one more rigid-body acceleration, which cancels the resultant.", rows
    )


def _three(vector: Array, unit: str) -> str:
    return f"({', '.join(format_amount(part, digits=4) for part in vector)}) {unit}"
