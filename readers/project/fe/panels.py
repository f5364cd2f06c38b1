"""The elements of each panel or stiffener. Their stresses are combined by the clauses that provide for it."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ....analysis.structure.mesh import Floats, Integers
from ....analysis.structure.panels import LEAST_COSINE, facing, in_plane_parts, lie_in_panels
from ....compiler.runtime import NAN
from ....compiler.vocabulary import MEMBER_ID
from ....errors import Message, Problem, ScantleError
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Cell, Dataset, Rows, WorkedCell
from ....interpreter.evaluate.frames import Link, Rules, Scope
from ...fe.selection import Selector, direction
from ..layout.clauses import provider
from ..settings import Settings
from ..sheets import listed
from .cases import SolverCase
from .model_rows import format_fact
from .stresses import STRESSES
from .tables import read_columns

SIDE = "adjacent_panel"
_KEYS = (MEMBER_ID, "elements", "along")


class PanelMember(NamedTuple):
    """Elements of a member: all of them, or those on one side of a stiffener."""

    member: str
    rows: Integers
    along: list[float] | Floats  # One direction, or one for each element.
    side: float
    where: str
    senses: Floats | None = None  # Where it is known which elements are seen from behind.


def _panel_entries(fe: Settings, rules: Rules, warnings: list[Message]) -> Iterator[tuple[Any, Callable[[str], str]]]:
    """Each part's values, and their places: from the project file, or from the tables that it names."""
    for entry in fe.entries("panels", plain="file"):
        if "file" not in entry.values:
            entry.only([*_KEYS, SIDE])
            yield entry.values, entry.where
            continue
        _, columns = read_columns(entry, "file", entry.values, rules.library.vocabulary, warnings, _KEYS, [SIDE])
        for row, texts in enumerate(zip(*(column.texts() for column in columns.values()), strict=True)):
            yield dict(zip(columns, texts, strict=True)), lambda key, row=row, of=columns: of[key].where(row)  # type: ignore[misc]


def read_parts(fe: Settings, selector: Selector, rules: Rules, warnings: list[Message]) -> list[PanelMember]:
    parts, faults = [], list[Any]()
    for values, where in _panel_entries(fe, rules, warnings):
        try:
            if values.get(MEMBER_ID) is None:
                raise ScantleError(Problem("must name a member", where(MEMBER_ID)))
            rows = selector.rows(values.get("elements"), where("elements"))
            along, side = direction(values.get("along"), where("along")), float(NAN)
            if (word := values.get(SIDE)) is not None:
                kind = rules.library.vocabulary.facts[SIDE].type
                if (code := kind.code(str(word))) is None:
                    raise ScantleError(Problem("unknown choice", where(SIDE), f"Use one of: {', '.join(kind.words)}."))
                side = code
            parts.append(PanelMember(str(values[MEMBER_ID]).strip(), rows, along, side, where(MEMBER_ID)))
        except ScantleError as error:
            faults += error.problems
    listed(fe.problems, range(len(faults)), faults.__getitem__)
    return parts


class PanelElements:
    """The arrays have an entry for each element of each member, in the order of the members."""

    def __init__(self, parts: list[PanelMember], selector: Selector, rules: Rules, mesh_name: str) -> None:
        self.mesh, self.rules, self.mesh_name = selector.mesh, rules, mesh_name
        numbers = {name: at for at, name in enumerate(dict.fromkeys(part.member for part in parts))}
        self.members = list(numbers)
        self._parts = parts = sorted(parts, key=lambda part: numbers[part.member])
        self._part = np.repeat(np.arange(len(parts)), [len(part.rows) for part in parts])
        self.rows = np.concatenate([np.zeros(0, np.int64), *(part.rows for part in parts)])
        self.owners = np.array([numbers[part.member] for part in parts], np.int64)[self._part]
        self._starts = np.searchsorted(self.owners, np.arange(len(numbers) + 1))
        self._sides = np.array([part.side for part in parts])[self._part]
        self._is_split = ~np.isnan(self._sides[self._starts[:-1]])
        self.along = np.vstack([np.zeros((0, 3)), *(np.broadcast_to(one.along, (len(one.rows), 3)) for one in parts)])
        senses = [part.senses for part in parts if part.senses is not None]
        known = np.concatenate(senses) if senses else None
        self.lie = lie_in_panels(self.mesh, self.rows, self.owners, self.along, known)
        self._shown: dict[tuple[int, int], Scope] = {}  # so that a derivation meets each element once

    def where(self, member: int) -> str:
        return self._parts[self._part[self._starts[member]]].where

    def faults(self) -> list[Message]:
        _, side = np.unique(np.nan_to_num(self._sides), return_inverse=True)
        is_first = np.zeros(len(self.rows), bool)
        is_first[np.unique(self.owners * len(self.mesh) + self.rows, return_index=True)[1]] = True
        steep = np.hypot(*in_plane_parts(self.mesh, self.rows, self.along)) < LEAST_COSINE
        bent = np.abs(facing(self.mesh, self.rows, self.owners * len(self._parts) + side)) < LEAST_COSINE
        mixed = np.isnan(self._sides) == self._is_split[self.owners]
        problems: list[Message] = []
        for found, message, hint in (
            (~is_first, "has element {} twice", "List it once."),
            (steep, "has a direction that does not lie along element {}", "Give that of its stiffeners."),
            (bent, "is not one panel: element {} stands across the first", "Leave out webs and flanges."),
            (mixed, f"has {SIDE} for only some elements", "State it on each of the member's rows, or on none."),
        ):
            places = np.flatnonzero(found)
            places = places[np.unique(self.owners[places], return_index=True)[1]]

            def explain(at: int, message: str = message, hint: str = hint) -> Problem:
                part = self._parts[self._part[at]]
                return Problem(
                    f"{part.member} {message.format(self.mesh.element_ids[self.rows[at]])}", part.where, hint
                )

            listed(problems, places, explain)
        return problems

    def _scope(self, use: SolverCase, first: int, last: int) -> Scope:
        """Some of the members, each with one load case whose loads are its elements."""
        part = slice(self._starts[first], self._starts[last])
        rows, senses = self.rows[part], self.lie.senses[part]
        sigma_x, sigma_y, tau_xy = use.stresses.values[use.place, rows].T
        facts = {
            "element": self.mesh.element_ids[rows].astype(float),
            "element_area": self.mesh.areas[rows],
            "element_angle": self.lie.angles[part],
            SIDE: self._sides[part],
            **dict(zip(STRESSES, (sigma_x, sigma_y, senses * tau_xy), strict=True)),
        }

        def cell(fact: str, row: int) -> Cell:
            element, stated = self.mesh.element_ids[rows[row]], self._parts[self._part[part][row]].where
            if fact == "element":
                return Cell(stated, str(element))
            where = {SIDE: stated, "element_area": f"{self.mesh_name}, element {element}"}.get(fact)
            if fact in STRESSES:
                is_turned = fact == STRESSES[2] and senses[row] < 0
                where = use.stresses.where(use.place, rows[row]) + ", seen from the panel's side" * int(is_turned)
            where = where or f"{self.mesh_name}, element {element}, against {stated}"
            return Cell(where, format_fact(self.rules, fact, facts[fact][row]))

        levels = {s.UNIT: Rows(1), s.MEMBER: Rows(last - first), s.CASE: Rows(last - first)}
        loads = Rows(len(rows), dict(facts), self.owners[part] - first, cell=cell)
        return Scope(self.rules, Dataset({**levels, s.LOAD: loads}), s.CASE)

    def _link(self, scope: Scope, name: str, is_split: bool) -> Link:
        role = "stiffener stress" if is_split and name == STRESSES[0] else "panel stress"
        return Link(scope.frame(provider(self.rules, role, name).name), name)

    def stresses(self, use: SolverCase) -> Floats:
        """[member, 3]"""
        if not self.members:
            return np.zeros((0, 3))
        scope = self._scope(use, 0, len(self.members))
        found = ((self._link(scope, name, True).value, self._link(scope, name, False).value) for name in STRESSES)
        return np.column_stack([np.where(self._is_split, *both) for both in found])

    def cell(self, use: SolverCase, name: str, member: int) -> Cell:
        if (key := (id(use), member)) not in self._shown:
            self._shown[key] = self._scope(use, member, member + 1)
        link = self._link(self._shown[key], name, self._is_split[member])
        where = f"its elements, by {link.frame.clause.name}"
        return WorkedCell.of(where, link)
