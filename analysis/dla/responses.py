"""The RAOs of one loading condition, as far as its data gives them. All are in SI, as [heading, frequency]."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...compiler.units.parsing import Unit, describe, parse_unit
from ...errors import Problem, ScantleError
from ...interpreter.check.formulas import Formulas
from ..hull.hydrodynamics import Coefficients
from ..hull.motions import Motions, check_damping, missed_roll_peak, solve_motions
from ..hull.rigid import Array
from ..hull.sections import Cut, wave_loads, with_body
from ..hull.still_water import Afloat
from ..rao import MOTION_UNITS, MOTIONS, ODD_ABOUT_CENTRE_PLANE, RaoSet
from ..waves.findings import Findings, NumericalStep, Steps, Worked, format_amount
from .method import Method
from .study import ACCELERATION, AXES, FORCE, ROTATION, UNITS, Condition, Parameter

_ROLL = MOTIONS.index("roll")
_MOST_MISSED = 1.1
# The symbols of the local acceleration's clause.
ACCELERATIONS = ("a_x", "a_y", "a_z", "Theta_x", "Theta_y", "Theta_z")
ARMS, LOCAL = ("R_x", "R_y", "R_z"), ("a_L", "a_T", "a_V")


class Responses:
    """`raos` holds the motions of `origin`, and whatever else was given. `left_out` says why a parameter has no RAO."""

    def __init__(
        self,
        method: Method,
        condition: Condition,
        afloat: Afloat | None,
        given: RaoSet | None,
        parameters: list[Parameter],
        findings: Findings,
    ) -> None:
        self._method, self._afloat, self._pressures = method, afloat, condition.pressures
        self.origin = condition.pressures.origin if condition.pressures else condition.origin
        self.steps: Steps = []
        self.solved: Motions | None = None
        if given:
            odd = [*ODD_ABOUT_CENTRE_PLANE, *(one.name for one in parameters if _is_odd(one))]
            self.raos = given.mirrored((condition.raos or {}).get("mirror"), odd)
        else:
            coefficients = condition.pressures.coefficients if condition.pressures else condition.coefficients
            assert coefficients
            self.solved = self._solve(with_body(coefficients, afloat) if afloat else coefficients, findings)
            self.raos = self.solved.rao_set() if self._pressures else self.solved.rao_set().mirrored()
        self.units: dict[str, Unit] = dict(zip(self.raos.names, map(parse_unit, self.raos.units), strict=True))
        self.values: dict[str, Array] = {name: self.raos[name] * unit.factor for name, unit in self.units.items()}
        self.left_out: dict[str, str] = {}
        self.parameters = [one for one in parameters if self._add(one)]

    def _solve(self, coefficients: Coefficients, findings: Findings) -> Motions:
        findings.warn(*check_damping(coefficients))
        rule = self._method["roll damping"]
        if coefficients.extra_damping[_ROLL, _ROLL] and not self._method.states("roll_damping"):
            findings.note(f"{coefficients.source} has its own extra roll damping, so none is added.")
            damping = 0.0
        else:
            damping = float(rule["zeta"])
            findings.note(*(f"Roll damping: {one.text}." for one in rule.tags("zeta")))
            self.steps.append(Worked("Roll damping", rule, ("zeta",)))
        equation = self._method.bare("motion equation")
        motions = solve_motions(coefficients, damping, equation=partial(_impedance, equation))
        omega, ratio = missed_roll_peak(motions)
        if ratio > _MOST_MISSED:
            findings.warn_of(
                "its resonance lies between two of the frequencies, and peaks this far above them",
                "So its design wave is too high, and its extreme may be low: use a smaller step of frequency.",
                {"roll": f"{ratio - 1:.0%} at {omega:.3f} rad/s"},
            )
        how = (
            f"The equation of {equation.clause.name} is solved for six motions at each heading and frequency, with the "
            f"coefficients of {coefficients.source} and the masses of {'the loading' if self._afloat else 'that file'}."
        )
        added = [
            ("damping in roll, beyond the waves'", format_amount(motions.damping[_ROLL, _ROLL] / 1e6, "MN*m*s/rad"))
        ]
        self.steps.append(NumericalStep("Motions", how, added))
        return motions

    def _add(self, parameter: Parameter) -> bool:
        name, unit = parameter.name, parse_unit(UNITS[parameter.quantity])
        if name in self.units and self.units[name].dimension != unit.dimension:
            message = f"gives {name} as {describe(self.units[name].dimension)}, not {describe(unit.dimension)}"
            raise ScantleError(Problem(message, self.raos.source, f"Give its RAO in a unit such as {unit.text}/m."))
        if name not in self.values:
            if isinstance(found := self._derive(parameter), str):
                self.left_out[name] = found
                return False
            self.values[name], self.units[name] = found, unit
        if not self.values[name].any():
            self.left_out[name] = "its RAO is zero"
        return name not in self.left_out

    def _derive(self, parameter: Parameter) -> Array | str:
        """The RAO, or what it lacks."""
        given = f"or an RAO named '{parameter.name}'"
        if parameter.quantity == ROTATION:
            return self.values.get(MOTIONS[parameter.component], f"needs the motions, {given}")
        if parameter.quantity != ACCELERATION and not self.has_sections:
            return f"needs panel pressures with the hull and its weights, {given}"
        if parameter.lacks:
            return parameter.lacks
        if parameter.cut:
            self._refuse_outside(parameter.name, parameter.cut)
            return self.sections([parameter.cut])[0, ..., parameter.component]
        if (accelerations := self.accelerations) is None:
            return f"needs the six motions with their phases, {given}"
        if self.origin is None:
            return "needs the condition's 'origin': the point of the hull that the motions are of"
        rule = self._method["local acceleration"].given(dict(zip(ARMS, parameter.point - self.origin, strict=True)))
        real, imaginary = (
            rule.given(dict(zip(ACCELERATIONS, np.moveaxis(part, -1, 0), strict=True)))[LOCAL[parameter.axis]]
            for part in (accelerations.real, accelerations.imag)
        )
        return np.asarray(real + 1j * imaginary)

    def _refuse_outside(self, name: str, cut: Cut) -> None:
        assert self._afloat
        low, high = (end[cut.axis] for end in self._afloat.hull.bounds)
        if not low < cut.point[cut.axis] < high:
            place = f"{AXES[cut.axis]} = {cut.point[cut.axis]:g} m"
            message = f"the section of {name} is at {place}, but the hull runs from {low:g} to {high:g} m"
            raise ScantleError(Problem(message, hint="Check the unit's length, and the places under [dla]."))

    @property
    def has_sections(self) -> bool:
        return bool(self._afloat and self._pressures)

    def sections(self, cuts: list[Cut]) -> Array:
        """[cut, heading, frequency, 6]"""
        assert self._afloat and self._pressures and self.solved
        return wave_loads(self._afloat, self._pressures, self.solved, cuts)

    @property
    def motions(self) -> Array | None:
        """[heading, frequency, 6]"""
        wanted = zip(MOTIONS, map(parse_unit, MOTION_UNITS), strict=True)
        is_whole = all(name in self.units and self.units[name].dimension == unit.dimension for name, unit in wanted)
        return np.stack([self.values[name] for name in MOTIONS], axis=-1) if is_whole and self.raos.has_phase else None

    @property
    def accelerations(self) -> Array | None:
        return None if (motions := self.motions) is None else -(self.raos.frequencies[:, None] ** 2) * motions

    def dominant(self) -> RaoSet:
        """The parameters alone, each in its own unit."""
        names = tuple(one.name for one in self.parameters)
        values = np.array([self.values[name] / self.units[name].factor for name in names])
        return replace(self.raos, names=names, units=tuple(self.units[name].text for name in names), values=values)


def _is_odd(parameter: Parameter) -> bool:
    """Whether it changes sign in the mirror image of the sea."""
    is_odd = (parameter.axis == 1) == (parameter.quantity in (FORCE, ACCELERATION))
    return is_odd != bool(parameter.cut and parameter.cut.axis == 1)


def _impedance(rule: Formulas, omega: Array, mass: Array, added: Array, damping: Array, stiffness: Array) -> Array:
    terms = rule.given(omega=omega, M=mass, A=added, B=damping, C=stiffness)
    # The clause has motion as exp(-iwt), and phases here are leads.
    return np.asarray(terms["Z_re"] - 1j * terms["Z_im"])
