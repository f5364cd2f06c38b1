"""The verdict of a check in words, with what it covers and what it rests on. Every view of a run shows these."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ..errors import first_few
from ..grammar.statements import INPUT
from ..interpreter.check.extent import Extent
from ..interpreter.check.result import PASS, REVIEW, WAIVED
from ..interpreter.trace.provenance import FAIL, MISSING, OUT_OF_RANGE
from ..interpreter.verdict.coverage import OTHER, OUTSIDE, matrix
from ..interpreter.verdict.tally import SEVERITIES, Tally
from .plain import count

HEADLINES = {FAIL: "FAIL", OUT_OF_RANGE: "INCOMPLETE", MISSING: "INCOMPLETE", PASS: "PASS", REVIEW: "NOT CHECKED"}
_MOST_NAMES = 4


def counts_text(counts: Mapping[str, int]) -> str:
    found = {status: counts[status] for status in (*SEVERITIES, WAIVED) if counts.get(status)}
    made = ", ".join(f"{number:,} {status}" for status, number in found.items())
    return f"{count(sum(found.values()), 'check')}: {made}" if found else "no check was computed"


@dataclass
class Standing:
    """`coverage` has the status of each member by rulebook and mode. `modes` gives each mode's label."""

    tally: Tally
    coverage: pl.DataFrame
    extent: Extent
    modes: Mapping[str, str]
    rulebooks: list[str]
    overlays: list[str]
    what_if: Mapping[str, object]
    is_classed: bool = True  # whether any of the rulebooks is a shipped one
    has_loads: bool = False

    @property
    def headline(self) -> str:
        """A pass names only those modes of the scope in which something was computed."""
        status, modes = self.tally.status, self.extent.modes
        if status == PASS:
            modes = tuple(mode for mode in modes if mode in self.tally.passed)
        return HEADLINES[status] + (f" for {self._listed(modes)}" if modes and status != FAIL else "")

    @property
    def counts(self) -> str:
        return counts_text(self.tally.counts)

    @cached_property
    def matrix(self) -> pl.DataFrame:
        """The number of members in each state, by rulebook and mode. States that none is in are left out."""
        table = matrix(self.coverage, self.rulebooks, list(self.modes))
        states = [state for state in table.columns[2:] if table[state].sum()]
        return table.select("rulebook", "mode", *(pl.col(state).replace(0, None) for state in states))

    @cached_property
    def by_member(self) -> pl.DataFrame:
        """A row for each member, and a column for each rulebook and mode."""
        columns = [f"{book} {mode}" for book in self.rulebooks for mode in (*self.modes, OTHER)]
        named = self.coverage.with_columns(on=pl.col("rulebook") + " " + pl.col("mode").fill_null(OTHER))
        table = named.pivot("on", index="member", values="status")
        return table.select(pl.col("member").fill_null("(unit)"), *(name for name in columns if name in table))

    @property
    def waivers(self) -> list[str]:
        return self._waivers(in_full=False)

    @property
    def waivers_in_full(self) -> list[str]:
        return self._waivers(in_full=True)

    def _waivers(self, in_full: bool) -> list[str]:
        def line(mode: str, members: tuple[str, ...], for_unit: bool, rulebook: str | None, reason: str) -> str:
            names = ["the unit"] * for_unit + list(members)
            under = f" under {rulebook}" if rulebook else ""
            return f"{self.modes[mode]} of {', '.join(names) if in_full else first_few(names)}{under}: {reason}"

        return [line(*waiver[:-1]) for waiver in self.extent.waivers]

    @cached_property
    def remarks(self) -> list[str]:
        """What qualifies the verdict, a sentence each."""
        return list(self._remarks())

    @cached_property
    def limits(self) -> list[str]:
        """What the verdict does not cover. No report shows the verdict without these."""
        return [*self._limits(), *self._not_computed(WAIVED, "Waived")]

    @property
    def other_remarks(self) -> list[str]:
        return [remark for remark in self.remarks if remark not in self.limits]

    def _limits(self) -> Iterator[str]:
        if self.what_if:
            changes = ", ".join(
                f"{key} = {'blank' if value in (None, '') else value}" for key, value in self.what_if.items()
            )
            yield f"This is a what-if, and not the design in the files: {changes}."
            yield from ["The given loads and stresses do not follow it."] * self.has_loads
        if outside := self._modes_in(OUTSIDE):
            yield f"Outside the scope, and not checked: {self._listed(outside)}."
        if beyond := [mode for mode in self._modes_in(FAIL) if not self.extent.includes(mode)]:
            yield f"A failure counts even outside the scope: {self._listed(beyond)}."
        yield from self._not_computed(REVIEW, "Left to review")

    def _not_computed(self, state: str, words: str) -> Iterator[str]:
        if modes := [text for mode in self._modes_in(state) if (text := self._whose(mode, state))]:
            yield f"{words}, and not computed: {'; '.join(modes)}."

    def _remarks(self) -> Iterator[str]:
        yield from self._limits()
        if lacking := [mode for mode in self.modes if self.tally.lacking[mode]]:
            rest = [mode for mode in self._modes_in(PASS, FAIL) if mode not in lacking]
            listed = ", ".join(f'"{mode}"' for mode in rest)
            narrow = f"state scope = [{listed}] at the top of the project, or " * bool(rest)
            if not rest and len(lacking) > 1:
                narrow = f'start with scope = ["{lacking[0]}"] at the top of the project, or '
            yield f"Give what is lacking for {self._listed(lacking)}; or {narrow}add [[waivers]] with a reason."
        if self.assumptions:
            yield self.assumptions

    @property
    def assumptions(self) -> str:
        assumed = sorted(self.tally.assumed.items(), key=lambda pair: (-pair[1], pair[0]))
        listed = ", ".join(f"{name} {number:,}" for name, number in assumed)
        return listed and f"Passes that rest on a value that is not given, and so assumed: {listed}."

    def _whose(self, mode: str, state: str) -> str:
        """A mode, and the members in that state. What another rulebook computes for a member is left out."""
        is_computed = pl.col("status").is_in([PASS, FAIL]).any().over("member")
        rows = self.coverage.filter(mode=mode).filter(~is_computed, status=state)
        members = rows["member"].unique(maintain_order=True)
        ids = members.drop_nulls()
        whom = ["the unit"] * members.null_count() + (
            list(ids) if len(ids) < _MOST_NAMES else [count(len(ids), "member")]
        )
        return f"{self.modes[mode]} of {', '.join(whom)}" if whom else ""

    def _modes_in(self, *states: str) -> list[str]:
        found = set(self.coverage.filter(pl.col("status").is_in(states))["mode"].unique())
        return [mode for mode in self.modes if mode in found and mode != INPUT]

    def _listed(self, modes: Iterable[str]) -> str:
        *first, last = (self.modes[mode] for mode in modes)
        return f"{', '.join(first)} and {last}" if first else last
