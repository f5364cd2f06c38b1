"""A scatter diagram, its spectra, spreading and headings, brought onto the grid of some RAOs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ... import native
from ...errors import Problem, ScantleError, suggest
from ...interpreter.check.formulas import Formulas
from ...interpreter.evaluate.frames import Rules
from ..quadrature import Floats
from ..rao import RaoSet, wrap
from ..scatter import Rosette, Scatter
from .directions import Compass
from .findings import Findings, NumericalStep, Steps, Worked, format_amount
from .spectra import SWELL, WIND_SEA, SeaSystem

_MOST_EXPONENTS = 32
_LISTED = 5  # sea states


@dataclass(frozen=True)
class SeaOptions:
    """Whatever is None is left to the rules. `parameters` are symbols of the spectrum's or the spreading's clause,
    for both systems, or for the swell alone as `swell.NAME`. A spreading of 0 is long-crested.
    """

    spectrum: str | None = None
    gamma: float | None = None
    spreading: float | None = None
    swell_spectrum: str | None = None
    swell_spreading: float | None = None
    parameters: Mapping[str, object] = field(default_factory=dict)
    rosette: Rosette | None = None


class Sea:
    """`means` are the mean headings [deg], with probability `rosette`; one NaN where each sea state has its own."""

    def __init__(self, rules: Rules, raos: RaoSet, scatter: Scatter, options: SeaOptions, findings: Findings) -> None:
        self.rules, self.raos, self.scatter, self.options, self.findings = rules, raos, scatter, options, findings
        sources: list[RaoSet | Scatter | Rosette | None] = [raos, scatter, options.rosette]
        for source in filter(None, sources):
            findings.note(*source.notes)
            findings.warn(*source.warnings)
        if len(raos.frequencies) < 2:
            raise ScantleError(Problem("has only one frequency", raos.source, "Give RAOs across the waves' range."))
        self.compass = Compass(raos)
        self.means, self.rosette = self._mean_headings()
        self.with_swell = bool(np.any(scatter.columns.get("swell_hs", 0)))
        self._spreading = Formulas.of(rules, "wave spreading")
        self._used: set[str] = set()
        self._spreadings: dict[str, tuple[Formulas, Floats]] = {}
        self.systems = [self._system(name) for name in (WIND_SEA, SWELL)[: 1 + self.with_swell]]
        self.parts = {system.name: self._parts(system) for system in self.systems}
        self._refuse_unused()
        self.climate = self.climate_of(*self.parts)

    def climate_of(self, *systems: str) -> native.Climate:
        parts = [part for name in systems for part in self.parts[name]]
        return native.Climate(parts, self.scatter.probability, self.rosette)

    def _mean_headings(self) -> tuple[Floats, Floats]:
        rosette, headings = self.options.rosette, self.raos.headings
        if "direction" in self.scatter.columns:
            if rosette:
                hint = "Leave out either its direction column, or the rosette."
                raise ScantleError(Problem("gives each sea state its own direction", self.scatter.source, hint))
            return np.full(1, np.nan), np.ones(1)
        if rosette:
            occurs = rosette.probability > 0
            return wrap(rosette.headings[occurs]), rosette.probability[occurs]
        if len(headings) == 1:
            self.findings.warn(f"The RAOs have one heading, so all waves are taken to travel at {headings[0]:g} deg.")
        return headings, self.compass.equal_rosette()

    def _system(self, name: str) -> SeaSystem:
        options, spectrum = self.options, Formulas.of(self.rules, "wave spectrum")
        keys = {key: key for key in options.parameters if "." not in key}
        if name == SWELL:
            keys |= {key.removeprefix("swell."): key for key in options.parameters if key.startswith("swell.")}
        of_spectrum = {symbol: options.parameters[key] for symbol, key in keys.items() if symbol in spectrum}
        of_spreading = {symbol: options.parameters[keys[symbol]] for symbol in keys.keys() & {"theta_max"}}
        chosen = {"spectrum": (options.swell_spectrum if name == SWELL else None) or options.spectrum}
        chosen |= {"gamma": options.gamma} if name == WIND_SEA else {}  # type: ignore[dict-item]
        of_spectrum |= {symbol: value for symbol, value in chosen.items() if value is not None}
        system = SeaSystem(self.rules, name, self.scatter, of_spectrum, self.raos.frequencies)
        self._used |= {key for symbol, key in keys.items() if symbol in (*system.reached, *of_spreading)}
        self._used |= {"gamma"} & system.reached.keys() if name == WIND_SEA else set()
        if "gamma" in system.states and "gamma" not in system.reached:
            self.findings.warn(f"The {name}'s spectrum does not use the gamma column of {self.scatter.source}.")
        self.findings.rely_on(system.formulas.given(omega=self.raos.frequencies[:, None]), "S_eta")
        self._spreadings[name] = (spreading := self._spreading.given(of_spreading)), self._exponents(system, spreading)
        return system

    def _exponents(self, system: SeaSystem, spreading: Formulas) -> Floats:
        stated = self.options.swell_spreading if system.name == SWELL else self.options.spreading
        if (column := system.column("spreading")) is not None:
            if stated is not None:
                self.findings.warn(f"The {system.name}'s spreading comes from {self.scatter.source}, not the option.")
            return column
        if stated is None:
            symbol = "n_swell" if system.name == SWELL else "n"
            stated = spreading[symbol]
            self.findings.rely_on(spreading, symbol)
        if not 0 <= stated < np.inf:
            raise ScantleError(Problem(f"the spreading cannot be {stated:g}", hint="Give 0 for long-crested, or more."))
        return np.full(len(self.scatter), float(stated))

    def _refuse_unused(self) -> None:
        options = self.options
        stated = [*options.parameters, *(["gamma"] if options.gamma is not None else [])]
        for key in (key for key in stated if key not in self._used):
            symbols = self.systems[0].formulas.clause.symbols
            known = [name for system in self.systems for name in system.reached if symbols[name].is_input]
            hint = "Leave it out, or choose another." if key in symbols else suggest(key, [*known, "theta_max"])
            if key in symbols or key.startswith("swell."):
                hint += " Swell needs columns of its own in the scatter list." * (not self.with_swell)
            raise ScantleError(
                Problem(f"is not used by the {self.systems[0].formulas.word('kind')} spectrum", key, hint)
            )
        if not self.with_swell and (options.swell_spectrum or options.swell_spreading is not None):
            hint = "Add the columns 'swell Hs [m]' and 'swell Tp [s]', or leave out the options for swell."
            raise ScantleError(Problem("has no swell", self.scatter.source, hint))

    def directions(self, system: SeaSystem) -> Floats | None:
        """Each sea state's own direction, or None where the system follows the mean heading."""
        own = system.column("direction")
        return self.scatter.columns.get("direction") if own is None else own

    def _parts(self, system: SeaSystem) -> list[native.WaveSystem]:
        """The kernels spread all sea states of a system alike, so those that differ become systems of their own."""
        (spreading, exponents), directions = self._spreadings[system.name], self.directions(system)
        if len(distinct := np.unique(exponents)) > _MOST_EXPONENTS:
            message = f"has more than {_MOST_EXPONENTS} different spreadings"
            raise ScantleError(Problem(message, self.scatter.source, "Round them to whole numbers."))
        for exponent in distinct[distinct > 0]:
            self.findings.rely_on(spreading.given(n=exponent, alpha=np.radians(np.arange(360)), theta=0.0), "G")

        def part(share: float | Floats, matrix: Floats) -> native.WaveSystem:
            spectra = system.spectra._replace(scale=system.spectra.scale * share)
            return native.WaveSystem(spectra, np.broadcast_to(matrix, (len(self.means), len(self.raos.headings))))

        if directions is None:
            return [part(exponents == n, self.compass.spread(spreading, self.means, n)) for n in distinct]
        by_state = np.zeros((len(exponents), len(self.raos.headings)))
        for n in distinct:
            if (states := (exponents == n) & (system.hs > 0)).any():
                means, which = np.unique(wrap(directions[states]), return_inverse=True)
                by_state[states] = self.compass.spread(spreading, means, n)[which]
        rows, which = np.unique(by_state, axis=0, return_inverse=True)
        if len(rows) <= len(self.raos.headings):
            return [part(which.ravel() == index, row) for index, row in enumerate(rows)]
        return [part(share, row) for share, row in zip(by_state.T, np.eye(len(by_state.T)), strict=True)]

    @cached_property
    def exposure(self) -> Floats:
        """The long-term mean wave energy on each RAO heading."""
        parts = (part for parts in self.parts.values() for part in parts)
        probability = self.scatter.probability
        return np.sum(
            [probability @ one.spectra.scale * (self.rosette @ np.asarray(one.spreading)) for one in parts], 0
        )

    def describe(self, state: int) -> str:
        texts = []
        for system in self.systems[: 1 + bool(self.systems[-1].hs[state])]:
            own = self.directions(system)
            texts.append(system.describe(state) + ("" if own is None else f" at {own[state]:g} deg"))
        return " with swell of ".join(texts)

    def summary(self) -> str:
        """Such as: 197 sea states of north-atlantic; bretschneider spectrum, spreading 2; ..."""
        parts = [f"{len(self.scatter):,} sea state{'s' * (len(self.scatter) > 1)} of {self.scatter.source}"]
        for system in self.systems:
            exponents = np.unique(self._spreadings[system.name][1])
            spread = " to ".join(dict.fromkeys(f"{n:g}" for n in exponents[[0, -1]]))
            label = f"{system.name}: " if self.with_swell else ""
            crests = f"spreading {spread}" if exponents.any() else "long-crested"
            parts.append(f"{label}{system.formulas.word('kind')} spectrum, {crests}")
        rosette = self.options.rosette
        if len(self.means) == 1 and not np.isnan(self.means[0]):
            return "; ".join([*parts, f"mean heading {self.means[0]:g} deg"])
        own = "each sea state's own direction" if np.isnan(self.means).any() else ""
        return "; ".join(
            [*parts, own or (f"headings of {rosette.source}" if rosette else "all headings equally likely")]
        )

    def steps(self, state: int, mean: int, omega: float) -> Steps:
        """The spectrum at one frequency and the spreading, in one sea state at one mean heading."""
        largest = [
            ("sea state", self.describe(state)),
            ("its probability, p_m", format_amount(self.scatter.probability[state])),
        ]
        if not np.isnan(self.means[mean]):
            largest += [
                ("mean heading", format_amount(self.means[mean], "deg")),
                ("its probability, p_k", format_amount(self.rosette[mean])),
            ]
        method = (
            "One sea state and heading is worked out in full; the others go alike. Its moments integrate the spread "
            "spectrum times the squared RAO, which is linear between its frequencies and zero beyond them."
        )
        steps: Steps = [NumericalStep("The largest term", method, largest)]
        for system in self.systems:
            at = system.in_state(state).given(omega=omega)
            steps.append(Worked(f"Spectrum of the {system.name}, at the RAO's peak frequency", at, ("S_eta",)))
            (spreading, exponents), own = self._spreadings[system.name], self.directions(system)
            if not system.hs[state]:
                continue
            heading = float(wrap(self.means[mean] if own is None else own[state]))
            if exponents[state]:
                along = spreading.given(n=exponents[state], alpha=np.radians(heading), theta=np.radians(heading))
                steps.append(Worked(f"Spreading of the {system.name}, along its main direction", along, ("G",)))
            weights = self.compass.spread(spreading, np.array([heading]), exponents[state])[0]
            rows = [
                (format_amount(self.raos.headings[h], "deg"), format_amount(weights[h]))
                for h in np.flatnonzero(weights)
            ]
            method = (
                "The spreading function times the arc that each RAO heading stands for, scaled to add up to 1."
                if exponents[state]
                else "Long-crested. Between two headings the squared RAO is linear."
            )
            steps.append(NumericalStep(f"Share of the {system.name}'s energy on each heading", method, rows))
        return steps

    def leading(self, shares: Floats, of: str) -> NumericalStep:
        states = [state for state in np.argsort(-shares, kind="stable")[:_LISTED] if shares[state]]
        rows = [(self.describe(state), f"{shares[state]:.1%}") for state in states]
        return NumericalStep("Sea states that add most", f"Each one's share of the {of}.", rows)
