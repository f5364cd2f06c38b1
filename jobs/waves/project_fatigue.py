"""A project's [fatigue] section: damage that is computed, or read from the output of `scantle fatigue`.

It fills in a fact of the members, so the checks need not know where a damage came from.
"""

from collections.abc import Iterable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from ...analysis.waves.curves import SNCurve
from ...analysis.waves.fatigue import Damages, HotSpot
from ...analysis.waves.findings import Findings, format_amount
from ...compiler.roles import fact_of
from ...compiler.units.parsing import parse_unit
from ...errors import Message, Problem, ScantleError, first_few, suggest
from ...grammar import statements as s
from ...interpreter.check.formulas import Formulas, Input
from ...interpreter.evaluate.dataset import Cell
from ...interpreter.evaluate.frames import Rules
from ...readers.project import Project
from ...readers.project.settings import Settings
from ...readers.scatter import BUILT_IN
from ...readers.stress_records import read_damages
from .conditions import FILE_OPTIONS, LOADING_OPTIONS, Conditions
from .fatigue import FatigueRun
from .inputs import WaveInputs, about, several, within_range


def add_damage(project: Project) -> None:
    section = project.settings.section("fatigue")
    reads = "damage" in section.values
    section.only(["damage", "sheet", "decimal", "encoding"] if reads else ["damage", "curve", *LOADING_OPTIONS])
    options = {key: _located(section, key, value) for key, value in section.values.items()}
    if section.problems:
        raise ScantleError(*section.problems)
    (_read if reads else _compute)(FatigueMembers(project), options)


def _located(section: Settings, key: str, value: object) -> object:
    if key not in (*FILE_OPTIONS, "damage"):
        return value
    if isinstance(value, list):
        return [_located(section, key, one) for one in value]
    if isinstance(value, int | float) or (isinstance(value, dict) and section.text):
        section.refuse(key, "must name a file, in quotes")
    is_built_in = key == "scatter" and isinstance(value, str) and value in BUILT_IN
    return section.path(value) if isinstance(value, str) and not is_built_in else value


class _Facts(NamedTuple):
    """The names of the facts that this section reads or writes."""

    design_life: str
    response: str
    curve: str
    scf: str
    thickness: str
    damage: str
    life: str

    @classmethod
    def of(cls, rules: Rules) -> "_Facts":
        clause = Formulas.of(rules, "fatigue of a member").clause
        names = [fact_of(clause, symbol) or "" for symbol in ("T", "response", "curve", "SCF", "t", "D", "T_f")]
        if not all(names):
            raise ScantleError(Problem("lacks a fact that its role needs", clause.name, "'scantle lint' names it."))
        return cls(*names)


class FatigueMembers:
    def __init__(self, project: Project) -> None:
        self.facts = _Facts.of(project.rules)
        self.project, self.rows, self.unit = project, project.dataset.rows[s.MEMBER], project.dataset.rows[s.UNIT]
        self.ids: list[str] = self.rows.ids.to_list()
        self.where = project.settings.where("fatigue")

    def column(self, fact: str) -> np.ndarray:
        return np.broadcast_to(self.rows.facts.get(fact, np.nan), self.rows.size)

    def cell(self, fact: str, row: int) -> Cell | None:
        return None if np.isnan(self.column(fact)[row]) else self.rows.cell(fact, row) or Cell("given", "")

    def input(self, fact: str, row: int) -> Input | None:
        cell = self.cell(fact, row)
        return cell and Input(float(self.column(fact)[row]), cell.where)

    def design_life(self) -> Input:
        if np.isnan(life := self.unit.facts.get(self.facts.design_life, np.nan)):
            hint = f'Add it under [unit], such as {self.facts.design_life} = "20 yr".'
            raise ScantleError(Problem(f"needs the unit's {self.facts.design_life}", self.where, hint))
        cell = self.unit.cell(self.facts.design_life, 0)
        return Input(float(life), cell.where if cell else "given")

    def warn(self, message: str, names: list[str], hint: str) -> None:
        if names:
            self.project.warnings.append(Problem(f"{message}: {first_few(names)}", self.where, hint))

    def match(self, responses: list[str]) -> dict[int, str]:
        """Each member's response: that which its hot spot names, or else that of its own id."""
        known, found, problems = set(responses), dict(enumerate(self.ids)), list[Problem]()
        for row in np.flatnonzero(~np.isnan(self.column(self.facts.response))).tolist():
            where, found[row] = self.cell(self.facts.response, row) or ("", "")
            if found[row] not in known and len(problems) < 20:
                problems.append(Problem(f"there is no response '{found[row]}'", where, suggest(found[row], responses)))
        if problems:
            raise ScantleError(*problems)
        found = {row: name for row, name in found.items() if name in known}
        taken = set(found.values())
        unused = [name for name in responses if name not in taken]
        self.warn(
            "no member is checked for these responses", unused, f"Name each in a member's id or {self.facts.response}."
        )
        stated = ~(np.isnan(self.column(self.facts.damage)) & np.isnan(self.column(self.facts.life)))
        own = [self.ids[row] for row in found if stated[row]]
        self.warn("these members state their own damage or life", own, "That is used; empty the cell to replace it.")
        self.mark_read(found, self.facts.response)
        return {row: name for row, name in found.items() if not stated[row]}

    def mark_read(self, rows: Iterable[int], *facts: str) -> None:
        """So that they are not reported as given in vain."""
        for fact in self.rows.typed.keys() & set(facts):
            self.rows.typed[fact][list(rows)] = False

    def require_damage(self, rows: np.ndarray, why: str) -> None:
        """Makes them fatigue details, so that with no damage they cannot pass."""
        values, stated = self.column(self.facts.response).copy(), self.rows.cell
        blank = set(rows[np.isnan(values[rows])].tolist())
        values[list(blank)] = 0
        self.rows.facts[self.facts.response] = values
        self.rows.cell = lambda fact, row: (
            Cell(why, self.ids[row]) if fact == self.facts.response and row in blank else stated(fact, row)
        )

    def fill(self, damages: Mapping[int, tuple[float, Cell, str | None]], *used: str) -> None:
        """Each with its origin, and with the warnings that the checks on it are to repeat. `used` went into them."""
        self.mark_read(damages, *used)
        values, stated, notes = (
            self.column(self.facts.damage).copy(),
            self.rows.cell,
            self.rows.notes.setdefault(self.facts.damage, {}),
        )
        for row, (value, _, warnings) in damages.items():
            values[row] = value
            for text in warnings.split("; ") if warnings else ():
                notes.setdefault(text, np.zeros(self.rows.size, bool))[row] = True
        self.rows.facts[self.facts.damage] = values
        self.rows.cell = lambda fact, row: (
            damages[row][1] if fact == self.facts.damage and row in damages else stated(fact, row)
        )


def _read(members: FatigueMembers, options: dict[str, Any]) -> None:
    facts = members.facts
    sources, inputs = several(options.pop("damage")), WaveInputs.of(options)
    table = read_damages(sources, inputs.sheet, inputs.table_options)
    members.project.other_files += [one for one in sources if hasattr(one, "resolve")]
    damages, thickness, stale = {}, members.column(facts.thickness), []
    for row, name in members.match(list(table)).items():
        entry = table[name]
        scale = members.design_life().value / entry.life if entry.life else 1.0
        scaled = f", times {format_amount(scale)} for the design life" if abs(scale - 1) > 1e-9 else ""
        damages[row] = entry.damage * scale, Cell(entry.cell.where + scaled, entry.cell.typed), entry.note
        if abs(entry.thickness - thickness[row]) > 1e-3 * thickness[row]:
            stale.append(members.ids[row])
    members.warn("the damage is for another thickness than these members have", stale, "Work it out again.")
    members.fill(damages, facts.thickness)


@within_range()
def _compute(members: FatigueMembers, options: dict[str, Any]) -> None:
    facts, project, findings, life = members.facts, members.project, Findings(), members.design_life()
    rule, usual = Formulas.of(project.rules, "fatigue damage").given(T=life), options.pop("curve", None)
    try:
        conditions = Conditions(rule, options, findings)
    except ScantleError as error:
        raise ScantleError(*(_placed(one, project.settings.section("fatigue")) for one in error.problems)) from None
    project.other_files += conditions.files
    named = cache(partial(SNCurve, project.rules))
    spots, lacking = {}, {facts.curve: list[str](), facts.thickness: list[str]()}
    for row, response in members.match(conditions.names).items():
        where, name = members.cell(facts.curve, row) or (project.settings.section("fatigue").where("curve"), usual)
        if name and (thickness := members.input(facts.thickness, row)):
            with about(where):
                spots[row] = HotSpot(
                    members.ids[row], response, named(str(name)), members.input(facts.scf, row), thickness
                )
        else:
            lacking[facts.thickness if name else facts.curve].append(members.ids[row])
    for fact, ids in lacking.items():
        members.warn(f"no damage is computed for members with no {fact}", ids, "Fill it in.")
    if not spots:
        return
    damages = Damages(rule, conditions.loadings, conditions.shares, list(spots.values()), findings)
    if not damages.spans_life:
        raise ScantleError(Problem("a time series needs its times or its duration", members.where))
    project.warnings += findings.warnings
    results, years = FatigueRun(damages), format_amount(parse_unit("yr").from_si(life.value), "yr")
    project.workings |= {spot.name: partial(results.explain, spot.name) for spot in spots.values()}
    sources = " and ".join(dict.fromkeys(loading.summary().partition(";")[0] for loading in conditions.loadings))
    found = {}
    for (row, spot), value, factor in zip(spots.items(), damages.value, damages.factors, strict=True):
        origin = (
            f"computed for {years} on {spot.curve.name}, from {spot.response} times {format_amount(factor)} ({sources})"
        )
        found[row] = value, Cell(origin, ""), findings.on(spot.name)
    members.fill(found, facts.thickness, facts.scf, facts.curve)


def _placed(problem: Message, section: Settings) -> Message:
    """A fault in an option gets its line in the project file."""
    if isinstance(problem, Problem) and (not problem.where or problem.where in section.values):
        return problem._replace(where=section.where(problem.where or "fatigue"))
    return problem
