"""Which clauses govern a member, and why."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...arguments import Folders, ProjectLike, Tables
from ...compiler.units.systems import check_system, in_system
from ...errors import Message, Problem, ScantleError
from ...gc import uncollected
from ...grammar import statements as s
from ...interpreter.check.formulas import Formulas
from ...interpreter.check.governing import ClauseStanding, Governing, needed
from ...interpreter.check.owed import Gap
from ...interpreter.check.result import STATUSES, CheckResult
from ...interpreter.check.run import coverage
from ...interpreter.evaluate.frames import Rules, Scope
from ...interpreter.evaluate.given import Given
from ...interpreter.evaluate.partitions import Partition
from ...interpreter.trace import notes
from ...interpreter.trace.provenance import MISSING
from ...interpreter.trace.steps import Reason
from ...reports.text.derivation import reason_text
from ..rulebooks.clauses import describe_fact
from ..rules import load_library

GOVERNS, MAY_GOVERN = "governs", "may-govern"
COVERAGE = "coverage"


class GoverningClauses(list[dict[str, Any]]):
    """A list with a dict for each clause that governs or may, as `govern --json` prints it."""

    def __init__(self, governing: Governing, system: str = "SI", warnings: Sequence[object] = ()) -> None:
        self.governing, self._system = governing, system
        measures = Formulas.of(governing.scopes[0].rules, "scantling measures").clause.symbols.values()
        self._measures = {symbol.type.dimension for symbol in measures if not symbol.is_hidden}
        super().__init__(map(self._entry, governing.in_order()))
        gaps = (coverage(governing.scopes[0], rulebook) for rulebook in governing.rulebooks)
        self.uncovered = [gap.rulebook for gap in gaps if gap and gap.status != MISSING]
        self.warnings = list(map(str, warnings))
        self._mark_scantlings()

    def _entry(self, standing: ClauseStanding) -> dict[str, Any]:
        clause, visit = standing.clause, standing.visit
        reasons = [reason_text(one) for one in self.governing.reasons(visit) if standing.governs or one.holds is None]
        return {
            "clause": clause.name,
            "verdict": GOVERNS if standing.governs else MAY_GOVERN,
            "title": clause.title,
            "kind": clause.kind,
            "level": visit.frame.scope.level,
            "via": [*visit.via, *filter(None, [standing.used_by])],
            "why": [f"{standing.used_by} takes a value from it"] if standing.used_by else reasons,
            "decided_by": standing.deciding,
            "checks": list(self._checks(standing.results)),
            "sets_scantling": False,
        }

    def _checks(self, results: list[CheckResult]) -> Iterator[dict[str, Any]]:
        """The worst row of each check."""
        worst: dict[str, tuple[Any, ...]] = {}
        for result in (result for result in results if result.visit.holds.any()):
            columns = np.broadcast_arrays(*map(np.atleast_1d, (result.visit.holds, result.status, *result.amounts())))
            for row, (holds, status, demand, capacity, ratio) in enumerate(zip(*columns, strict=True)):
                key = (status, *np.nan_to_num([ratio, demand], nan=-np.inf))
                name = result.check.name if result.check else ""
                if holds and (name not in worst or key > worst[name][0]):
                    worst[name] = key, result, row, demand, capacity, ratio
        for name, (key, result, row, *amounts) in worst.items():
            unit = in_system(result.unit, self._system)
            numbers = (
                None if np.isnan(n) else float(f"{n:.12g}") for n in (*map(unit.from_si, amounts[:2]), amounts[2])
            )
            yield {
                "check": name,
                "mode": self.governing.library.mode_of(result.visit.frame.clause, result.check)
                if result.check
                else None,
                "status": STATUSES[key[0]],
                **dict(zip(("demand", "capacity", "utilisation"), numbers, strict=True)),
                "unit": unit.text,
                "is_scantling": unit.dimension in self._measures,
                "note": notes.word(notes.group(result.noted, np.array([row]))[0][0]),
            }

    def withhold(self, gap: Gap) -> None:
        """Adds the row that `check` has for a pass that is not earned."""
        blanks = dict.fromkeys(("demand", "capacity", "utilisation")) | {"unit": "", "is_scantling": False}
        for entry in (entry for entry in self if entry["clause"] == gap.clause):
            entry["checks"].append(
                {"check": COVERAGE, "mode": gap.mode, "status": gap.status, **blanks, "note": gap.note}
            )

    def _mark_scantlings(self) -> None:
        """In each rulebook, the size that is used most fully; or, with none offered, the greatest demand for each."""
        for rulebook in self.governing.rulebooks:
            own = (entry for entry in self if entry["clause"].startswith(f"{rulebook}:") and entry["level"] != s.UNIT)
            sizes = [(entry, check) for entry in own for check in entry["checks"] if check["is_scantling"]]
            if rated := [pair for pair in sizes if pair[1]["utilisation"] is not None or pair[1]["status"] == "fail"]:
                groups, key = [rated], "utilisation"
            else:
                sizes = [pair for pair in sizes if pair[1]["demand"] is not None]
                names = {check["check"] for _, check in sizes}
                groups, key = [[pair for pair in sizes if pair[1]["check"] == name] for name in names], "demand"
            for group in groups:
                entry, _ = max(group, key=lambda pair: np.inf if pair[1][key] is None else pair[1][key])
                entry["sets_scantling"] = True

    @cached_property
    def needs(self) -> list[dict[str, Any]]:
        """The inputs still wanted: first for checks that govern, then by how many clauses each would help to decide."""
        standings = self.governing.standings.values()
        wanted: dict[str, list[str]] = {}
        for standing in standings:
            for need in dict.fromkeys(
                need for result in standing.results if standing.governs for need in needed(result.tags)
            ):
                wanted.setdefault(need, []).append(standing.clause.name)
        decides = Counter(need for standing in standings for need in standing.deciding)
        facts = self.governing.library.vocabulary.facts
        return [
            {
                **(describe_fact(facts[need.split()[0]]) if need.split()[0] in facts else {}),
                "input": need,
                "needed_by": wanted.get(need, []),
                "decides": decides[need],
            }
            for need in dict.fromkeys([*wanted, *(need for need, _ in decides.most_common())])
        ]

    def why_not(self, clause: str) -> list[str]:
        """The conditions that rule a clause out; or, if none does, how it stands."""
        found = self.governing.library.find(clause)
        if entry := next((entry for entry in self if entry["clause"] == found.name), None):
            return [f"{found.name} {'governs' if entry['verdict'] == GOVERNS else 'may govern'}", *entry["why"]]
        if "informative" in found.prose:
            return [f"{found.name} is informative, and governs nothing"]
        if found.rulebook not in self.governing.rulebooks:
            return [f"{found.rulebook} is not among the rulebooks that were asked"]
        reasons = list(self.governing.why_not(found))
        closed = dict.fromkeys(_with_values(reason) for reason in reasons if reason.holds is False)
        if found.level not in self.governing.levels and (not reasons or reasons[0].holds is not False):
            return [f"{found.name} is for each {found.level}, not for a member; --unit lists such clauses"]
        return list(closed) or [f"no clause that governs or may govern leads to {found.name}, or takes a value from it"]


def _with_values(reason: Reason) -> str:
    steps = (step for top in reason.steps for step in top.in_order() if step.kind != "formula" or step is top)
    values = ", ".join(dict.fromkeys(f"{step.name}{f' of {step.of}' * bool(step.of)} = {step.text}" for step in steps))
    return reason_text(reason) + (f" ({values})" if values else "")


@uncollected()
def govern(
    project: ProjectLike | None = None,
    member: str | None = None,
    *,
    facts: Mapping[str, object] | None = None,
    rulebook: str | Sequence[str] | None = None,
    unit: bool = False,
    rules: Folders = None,
    form: str | None = None,
    as_printed: bool = False,
    units: str | None = None,
    members: Tables | None = None,
    compartments: Tables | None = None,
    loads: Tables | None = None,
) -> GoverningClauses:
    if facts is None and isinstance(project, Mapping) and "rulebooks" not in project:
        project, facts = None, project
    asked = [rulebook] if isinstance(rulebook, str) else list(rulebook or ())
    if project is None:
        if any(table is not None for table in (members, compartments, loads)):
            raise ScantleError(Problem("tables belong to a project", hint="Give a project, or only facts."))
        library = load_library(rules)
        library = library.within([library.rulebook(name).name for name in asked] or library.governing)
        given = Given(library.vocabulary, facts or {})
        given.refuse_invalid()
        if given.shape or member is not None:
            raise ScantleError(
                Problem("facts describe one member", hint="Give single values, or a project and a member.")
            )
        chosen, dataset, books = Rules.choose(library, form, as_printed), given.dataset()[0], library.governing
        has_member = any(library.vocabulary.facts[name].level != s.UNIT for name in [*given.facts, *given.places])
        levels, system, warnings = {s.MEMBER, s.CASE}, check_system(units), list[Message]()
    else:
        from .project import find_member, open_project

        if facts:
            raise ScantleError(Problem("facts cannot be added to a project's member", hint="Give one or the other."))
        read = open_project(project, rules, form, as_printed, units, members, compartments, loads, also=asked)
        chosen, books, has_member, system, warnings = (
            read.rules,
            read.rulebooks,
            member is not None,
            read.units,
            read.warnings,
        )
        dataset = read.dataset if member is None else read.dataset.copies(find_member(read, member))
        levels = {s.MEMBER, s.CASE} if has_member else set()
    books = [chosen.library.rulebook(name).name for name in asked or books]
    levels |= {s.UNIT, s.COMPARTMENT} if unit or not has_member else set()
    found = GoverningClauses(Governing(chosen, dataset, books, levels), system, warnings)
    if project is not None and member is not None:
        from ...interpreter.design.plating import ThinnerPlates  # typed facts need no polars

        thinner = ThinnerPlates(whole := Scope(chosen, read.dataset), [member])
        found.warnings += thinner.warnings()
        for gap in thinner.gaps(books, partial(Partition.of, whole, s.MEMBER)):
            found.withhold(gap)
    return found
