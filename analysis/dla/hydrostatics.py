"""A loading condition in still water, beside its loading manual."""

import numpy as np

from ...errors import Problem, ScantleError
from ...interpreter.check.formulas import Input
from ...interpreter.check.result import REVIEW
from ..hull.geometry import Panels
from ..hull.rigid import Array
from ..hull.sections import Cut, girder_loads, stations
from ..hull.still_water import equilibrium
from ..waves.findings import NumericalStep, Steps, Worked, format_amount
from .method import Method
from .study import Condition


class StillWater:
    """`values` are by the symbols of the still-water tolerances, which the manual's values take with _0."""

    def __init__(
        self, method: Method, condition: Condition, hull: Panels, density: float, aft_end: float, length: float
    ) -> None:
        assert condition.loading
        try:
            self.afloat = afloat = equilibrium(hull, condition.loading, density)
        except ScantleError as error:
            placed = (one._replace(where=condition.where) for one in error.problems if isinstance(one, Problem))
            raise ScantleError(*placed) from None
        self.gravity = float(method["static weight"]["g"])
        self.stations = stations(hull, condition.loading)
        self.shear, self.bending = girder_loads(afloat, self.gravity, self.stations)
        self.x_shear = float(self.stations[np.abs(self.shear).argmax()])
        aft, mean, forward = (afloat.waterline.draft_at(aft_end + share * length) for share in (0, 0.5, 1))
        self.values = {
            "Delta": afloat.displacement,
            "trim": afloat.waterline.trim,
            "T_F": forward,
            "T_M": mean,
            "T_A": aft,
            "LCB": float(afloat.buoyancy.centre[0]),
            "GM_T": afloat.gm_transverse(),
            "GM_L": afloat.gm_longitudinal(),
            "SWBM": float(self.bending[np.abs(self.bending).argmax()]),
        }
        self.steps = self._compare(method, condition, length)

    def weight_and_buoyancy(self) -> tuple[Array, Array]:
        """The mean mass, and displaced mass, of a metre of length between each two stations."""
        afloat, lengths = self.afloat, np.diff(self.stations)
        parts = (afloat.wetted.within(*Cut((x, 0.0, 0.0)).box) for x in self.stations)
        displaced = afloat.density * np.diff([part.solid(afloat.waterline.plane, (0, 0, 1)).volume for part in parts])
        excess = np.diff(self.shear) / (self.gravity * afloat.waterline.up[2])
        return (displaced + excess) / lengths, displaced / lengths

    def _compare(self, method: Method, condition: Condition, length: float) -> Steps:
        rows = [
            (
                f"{word} bending",
                format_amount(round(self.bending[at] / 1e6, 3) + 0.0, "MN*m"),
                f"at x = {format_amount(self.stations[at], 'm')}",
            )
            for word, at in (("greatest", self.bending.argmax()), ("least", self.bending.argmin()))
        ]
        how = "Draft, trim and heel are solved so that buoyancy on the hull's panels carries the weights and liquids."
        steps: Steps = [NumericalStep("Still water", how, rows)]
        found = {name: Input(value, "the balanced hull") for name, value in self.values.items()}
        rule = method.bare("still-water tolerances").given(found, L=Input(length, "the unit"), **condition.manual)
        if method.check(rule, condition.name):
            deviations = tuple(f"e_{name}" for name in self.values if f"{name}_0" in condition.manual)
            steps.append(Worked("Deviations from the loading manual", rule, deviations))
        if unstated := len(self.values) - len(condition.manual):
            note = f"{unstated} of the loading manual's {len(self.values)} values are not given, so are not compared"
            method.leave(rule, REVIEW, REVIEW, note, condition.name)
        return steps
