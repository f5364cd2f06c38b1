"""Long-term extremes of a set of RAOs, with their short-term check and their design waves."""

from typing import Any

import numpy as np

from ... import native
from ...compiler.units.parsing import Unit, parse_unit
from ...errors import Problem, ScantleError
from ...interpreter.check.formulas import Formulas, Input
from ..quadrature import Floats
from .cautions import check_grid, check_responses
from .design_waves import DesignWaves
from .findings import NumericalStep, Steps, Worked, format_amount
from .long_term import Peaks, long_term
from .sea import Sea
from .short_term import short_term


class ExtremeValues:
    """`value` is each response's amplitude in SI, and `units` are those of the RAOs.

    `period` is a return period, in seconds or as text; `probability` a level in its place. With neither, the rule's
    own period holds. `storms` are the sea states of the short-term check, in place of the scatter diagram's.
    """

    def __init__(
        self,
        sea: Sea,
        period: Any = None,
        probability: float | None = None,
        wide_band: bool | None = None,
        storms: Sea | None = None,
    ) -> None:
        if period is not None and probability is not None:
            raise ScantleError(Problem("both a return period and a probability are given", hint="Leave one out."))
        if probability is not None and not 0 < probability < 1:
            raise ScantleError(Problem(f"the probability cannot be {probability:g}", hint="Give one such as 1e-8."))
        self.sea, self.raos, self.findings = sea, sea.raos, sea.findings
        self.units = [parse_unit(unit) for unit in self.raos.units]
        self.amplitudes = self.raos.amplitudes * np.array([unit.factor for unit in self.units])[:, None, None]
        self.rule = Formulas.of(sea.rules, "long-term extreme").given(
            T=None if period is None else Input(period, "the return period"),
            Q=probability,
            with_swell=Input(sea.with_swell, sea.scatter.source),
            wide_band=wide_band,
        )
        self.value, self.rate, shares = long_term(self.rule, sea, self.amplitudes)
        assert shares
        self.shares = shares
        levels = self.rule.given(n_mean=np.where(self.rate > 0, self.rate, 1))
        self.probability = np.where(self.rate > 0, levels["Q"], np.nan)
        if (self.probability >= 1).any():
            hint = "Give a longer one, with its unit, such as 100yr."
            raise ScantleError(Problem("the return period holds no more than one peak", hint=hint))
        self.short = short_term(self.rule, storms or sea, self.amplitudes, self._storms(storms))
        self.waves = DesignWaves(sea, self.amplitudes, self.value)
        self._look_over(levels)

    def _storms(self, stated: Sea | None) -> np.ndarray:
        """The sea states that last for at least one short term in the return period."""
        if stated:
            return np.arange(len(stated.scatter))
        moving, probability = self.rate > 0, self.sea.scatter.probability
        period = np.max(1 / (self.probability * self.rate)[moving], initial=0)
        return np.flatnonzero((probability * period >= self.rule["T_short"]) | (probability == probability.max()))

    def _look_over(self, levels: Formulas) -> None:
        self.findings.rely_on(levels, "Q")
        self.findings.rely_on(self.rule.given(m_0=1.0, m_2=1.0, m_4=2.0, x=np.linspace(0, 10, 101)), "p_x", "x_short")
        check_grid(self.sea)
        check_responses(self.sea, self.raos.names, self.amplitudes, self.shares.by_state)
        higher = np.flatnonzero(self.rule.given(x_long=self.value, x_short=self.short.value)["confirmed"] == 0)
        self.findings.warn_of(
            "the short-term extreme is above the long-term one",
            f"{self.rule.clause.name} then asks for further study of the long-term value.",
            {
                self.raos.names[row]: f"{self._text(row, self.short.value, 4)} against {self._text(row, self.value, 4)}"
                for row in higher.tolist()
            },
        )

    def _text(self, row: int, values: Floats, digits: int = 6) -> str:
        return format_amount(self.units[row].from_si(values[row]), self.units[row].text, digits)

    def peaks(self, row: int) -> Peaks:
        return Peaks(self.rule, self.sea, self.amplitudes[row])

    def summary(self) -> str:
        peaks = f"{'wide-band' if self.rule['wide_band'] else 'Rayleigh'} peaks"
        if "Q" in self.rule.values:
            return f"Probability {self.rule.text('Q')}, {peaks}"
        period, units = self.rule["T"], [parse_unit(name) for name in ("yr", "days", "h")]
        unit = next((unit for unit in units if period >= unit.factor), units[-1])
        return f"Return period {format_amount(unit.from_si(period), unit.text)}, {peaks}"

    def steps(self, row: int) -> Steps:
        """The working of one response, shown in the sea state and heading that add most to its extreme."""
        sea, unit, peaks, level = self.sea, self.units[row], self.peaks(row), self.value[row]
        inputs = NumericalStep("Inputs", f"RAOs of {self.raos.source}; {sea.summary()}.")
        if not peaks.rate:
            return [
                inputs,
                NumericalStep("Long-term extreme", "The RAO is zero wherever there are waves, so the extreme is 0."),
            ]
        parts = peaks.exceedances(level)
        state, mean = map(int, np.unravel_index(parts.argmax(), parts.shape))
        x = Input(level, "the long-term extreme", unit)
        cell = self._cell(sea, row, state, mean).given(x=x)
        sums = [
            ("x", self._text(row, self.value)),
            ("sum of n_bar p_m p_k", format_amount(peaks.rate, "1/s")),
            ("sum of n_bar p_m p_k p_x", format_amount(parts.sum() * peaks.rate, "1/s")),
            ("their ratio, which equals Q", format_amount(parts.sum())),
            ("the term worked out above", format_amount(parts[state, mean] * peaks.rate, "1/s")),
        ]
        rate = Input(peaks.rate, "sum of n_bar p_m p_k over all sea states and headings")
        return [
            inputs,
            *sea.steps(state, mean, self.waves.frequency[row]),
            Worked("Rate of peaks, and the chance that one exceeds the extreme", cell, ("n_bar", "p_x")),
            Worked("Probability level", self.rule.given(n_mean=rate), ("Q",)),
            NumericalStep(
                "Long-term extreme", "The level x is solved for. Sums run over all sea states and headings.", sums
            ),
            sea.leading(self.shares.by_state[row], "exceedances"),
            *self._short_term_steps(row, x),
            *self.waves.steps(row, unit),
        ]

    def _short_term_steps(self, row: int, long: Input) -> Steps:
        sea, state, mean = self.short.sea, int(self.short.state[row]), int(self.short.mean[row])
        if not self.short.value[row]:
            return []
        heading = "" if np.isnan(sea.means[mean]) else f", at {sea.means[mean]:g} deg"
        cell = self._cell(sea, row, state, mean).given(x_long=long)
        return [Worked(f"Short-term check in the worst storm: {sea.describe(state)}{heading}", cell, ("confirmed",))]

    def _cell(self, sea: Sea, row: int, state: int, mean: int) -> Formulas:
        def moments(*systems: str) -> Floats:
            return native.moments(self.amplitudes[row : row + 1], sea.climate_of(*systems))[:, 0, state, mean]

        unit, where = self.units[row], "integral of the response spectrum"
        values = {
            f"m_{order}": Input(moment, where, moment_unit(unit, order))
            for order, moment in zip(native.ORDERS, moments(*sea.parts), strict=True)
        }
        if sea.with_swell:
            deviations = (Input(np.sqrt(moments(name)[0]), where, unit) for name in sea.parts)
            values |= dict(zip(("sigma_wave", "sigma_swell"), deviations, strict=True))
            del values["m_0"]
        return self.rule.given(values)


def moment_unit(unit: Unit, order: int) -> Unit:
    base = unit.text if unit.text.isalpha() else f"({unit.text})"
    return parse_unit((f"{base}^2" if unit.text else "1") + (f"/s^{order}" if order else ""))
