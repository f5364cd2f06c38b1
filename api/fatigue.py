"""Fatigue damage from stress RAOs, a Weibull distribution, a histogram or a time series."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from .. import native
from ..analysis.waves.curves import SNCurve
from ..analysis.waves.fatigue import Damages, HotSpot
from ..analysis.waves.findings import Findings, Steps
from ..analysis.waves.loadings import CountedLoading, Loading, SpectralLoading, WeibullLoading
from ..compiler.units import parse_unit
from ..errors import Problem, ScantleError, suggest
from ..interpreter.formulas import Formulas, Input
from ..interpreter.frames import Rules
from ..readers.stress_records import read_histograms, read_series
from .rules import Folders, load_library
from .waves import WaveInputs, WaveResults, files_among, quantity, several, share_table, tidy

# What each kind of loading takes, beside its own source.
_TAKES = {
    "rao": {"scatter", *WaveInputs.names()},
    "weibull_range": {"weibull_shape", "weibull_probability", "cycles"},
    "histogram": {"duration", "response", "sheet", "decimal", "encoding"},
    "series": {"duration", "response", "sheet", "decimal", "encoding"},
}
_FOR_EACH_CONDITION = ["scatter", "duration", *sorted(_TAKES["weibull_range"])]
LOADING_OPTIONS = [*_TAKES, *_FOR_EACH_CONDITION, "share", *WaveInputs.names()]


class Conditions:
    """The loading conditions that some options describe. With `share`, each source is one condition."""

    def __init__(self, rule: Formulas, options: Mapping[str, Any], findings: Findings, wanted: Sequence[str] = ()):
        self.rule, self.findings = rule, findings
        stated = {name: value for name, value in options.items() if several(value) and not _is_empty_mapping(value)}
        kind = self._kind(stated)
        self.inputs = WaveInputs.of({name: stated[name] for name in stated.keys() & WaveInputs.names()})
        self.wanted = list(wanted or several(self.inputs.response))
        self.files = files_among(*(stated.get(name) for name in ("rao", "scatter", "rosette", "histogram", "series")))
        self.shares = [quantity("share", share) for share in several(stated.get("share"))]
        sources = several(stated[kind])
        if not self.shares:
            if kind == "rao":
                sources = [sources if len(sources) > 1 else sources[0]]  # several files may hold one set of responses
            self.shares = [1.0]
        varying = {name: several(stated[name]) for name in _FOR_EACH_CONDITION if name in stated} | {kind: sources}
        for name, values in varying.items():
            if len(values) not in (1, len(self.shares)):
                message = f"is given {len(values)} times, for {len(self.shares)} shares of the life"
                raise ScantleError(Problem(message, name, "Give each loading condition its share, such as 0.6."))
        build = {"rao": self._spectral, "weibull_range": self._weibull}.get(kind, self._counted)
        self.loadings: list[Loading] = [
            build({name: values[index % len(values)] for name, values in varying.items()})
            for index in range(len(self.shares))
        ]

    @staticmethod
    def _kind(stated: Mapping[str, Any]) -> str:
        for name in stated.keys() - LOADING_OPTIONS:
            raise ScantleError(Problem("is not an option", name, suggest(name, LOADING_OPTIONS)))
        if len(kinds := [kind for kind in _TAKES if kind in stated]) != 1:
            message = f"{' and '.join(kinds)} are both given" if kinds else "no stresses are given"
            raise ScantleError(Problem(message, hint="Give one of --rao, --weibull-range, --histogram and --series."))
        for name in sorted(stated.keys() - {kinds[0], "share", *_TAKES[kinds[0]]}):
            raise ScantleError(Problem(f"does not apply to {kinds[0]}", name, "Leave it out."))
        return kinds[0]

    def _spectral(self, condition: Mapping[str, Any]) -> Loading:
        if "scatter" not in condition:
            raise ScantleError(Problem("RAOs need a scatter diagram", hint="Give a file, or north-atlantic."))
        raos = self.inputs.raos(condition["rao"], self.wanted)
        return SpectralLoading(self.inputs.sea(self.rule.rules, raos, condition["scatter"], self.findings))

    def _weibull(self, condition: Mapping[str, Any]) -> Loading:
        if not {"weibull_shape", "cycles"} <= condition.keys():
            hint = "Give --weibull-shape, and --cycles for the whole life."
            raise ScantleError(Problem("a Weibull distribution needs its shape and its cycles", hint=hint))
        symbols = {"S_0": "weibull_range", "h": "weibull_shape", "n": "cycles", "P": "weibull_probability"}
        values = {one: quantity(name, condition.get(name), "MPa" * (one == "S_0")) for one, name in symbols.items()}
        return WeibullLoading(self.rule.given(values))

    def _counted(self, condition: Mapping[str, Any]) -> Loading:
        duration, inputs = quantity("duration", condition.get("duration"), "s"), self.inputs
        if duration == 0:
            raise ScantleError(Problem("cannot be zero", "duration", "Give the time that the record covers."))
        if "histogram" in condition:
            bins, source, notes = read_histograms(condition["histogram"], inputs.sheet, inputs.table_options)
            cycles = {name: native.Cycles(*one) for name, one in bins.items()}
        else:
            signals, span, source, notes = read_series(condition["series"], inputs.sheet, inputs.table_options)
            cycles, duration = {name: native.rainflow(one) for name, one in signals.items()}, duration or span
            if duration is None and "T" in self.rule.values:
                hint = "Add a column 'time [s]', or give the duration that it covers."
                raise ScantleError(Problem("has no times, so it cannot be scaled to a life", source, hint))
            if duration is None:
                self.findings.warn(f"{source} has no times and no duration, so the damage is that of the record alone.")
            source = f"Rainflow count of {source}"
        self.findings.note(*notes)
        return CountedLoading(cycles, duration, source, is_whole_life="histogram" in condition)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(self.wanted or (name for loading in self.loadings for name in loading.names)))


def _is_empty_mapping(value: Any) -> bool:
    return isinstance(value, Mapping) and not value


class Fatigue(WaveResults):
    def __init__(self, damages: Damages, inputs: Sequence[Path] = ()) -> None:
        self._damages, self._inputs = damages, list(inputs)
        self._rules, self._findings = damages.rule.rules, damages.findings
        spots, year = damages.spots, parse_unit("yr")
        blank = 0 if damages.spans_life else np.nan
        self.table = tidy(
            {
                "response": [spot.name for spot in spots],
                "damage": damages.value,
                "life [yr]": np.full(len(spots), year.from_si(damages.life) + blank),
                "fatigue_life [yr]": year.from_si(damages.fatigue_life) + blank,
                "curve": [spot.curve.name for spot in spots],
                "scf": damages.scf,
                "thickness [mm]": [spot.thickness.value * 1000 if spot.thickness else np.nan for spot in spots],
                "factor": damages.factors,
                "note": [self._findings.on(spot.name) for spot in spots],
            }
        )

    def shares(self, response: str, condition: int = 1) -> pl.DataFrame:
        """Each sea state's share of the damage of one loading condition, the greatest first."""
        loading = self._damages.loadings[condition - 1]
        if not isinstance(loading, SpectralLoading):
            raise ScantleError(Problem("only damage from RAOs has sea states"))
        return share_table(loading.sea, loading.shares[self._damages.rows[condition - 1][self._row(response)]])

    def _steps(self, row: int) -> Steps:
        return self._damages.steps(row)

    def _figure(self, rows: Sequence[int] | None) -> Any:
        from ..reports.wave_plots import fatigue_figure

        return fatigue_figure(self._damages, rows or np.argsort(-self._damages.value, kind="stable").tolist())


def fatigue(
    rao: Any = None,
    scatter: Any = None,
    *,
    curve: Any,
    thickness: Any = None,
    scf: Any = None,
    life: Any = None,
    rules: Folders = None,
    form: str | None = None,
    as_printed: bool = False,
    **options: Any,
) -> Fatigue:
    """The Miner sum of each response over a `life` such as "20 yr", on a `curve` such as "abs/air/D".

    Stresses come from `rao` with `scatter`; `weibull_range` with `weibull_shape` and `cycles`; `histogram`; or
    `series`. With `share=[0.6, 0.4]`, each of those may be a list, one for each loading condition. `curve`, `thickness`
    and `scf` may be mappings by response. Other `options` are those of the command, such as `spreading=2`.
    """
    chosen, findings = Rules.choose(load_library(rules), form, as_printed), Findings()
    rule = Formulas.of(chosen, "fatigue damage").given(T=quantity("life", life, "yr"))
    conditions = Conditions(rule, {"rao": rao, "scatter": scatter, **options}, findings)
    names, curves = conditions.names, cache(lambda name: SNCurve(chosen, name))

    def each(option: str, value: Any, read: Any) -> list[Any]:
        if not isinstance(value, Mapping):
            return [None if value is None else read(value)] * len(names)
        for name in (name for name in names if value.get(name) is None):
            raise ScantleError(Problem(f"has nothing for '{name}'", option, "Give a value for every response."))
        return [read(value[name]) for name in names]

    details = (
        each("curve", curve or "", curves),
        each("scf", scf, lambda value: Input(quantity("scf", value))),
        each("thickness", thickness, lambda value: Input(quantity("thickness", value, "mm"))),
    )
    spots = [HotSpot(name, name, *detail) for name, *detail in zip(names, *details, strict=True)]
    return Fatigue(Damages(rule, conditions.loadings, conditions.shares, spots, findings), conditions.files)
