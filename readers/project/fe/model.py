"""The mesh, the results and the panels of a project, and the rows that they add to its members and loads."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import polars as pl

from ....analysis.structure.fe_results import AXIAL, BENDING
from ....analysis.structure.grouping import Mask
from ....analysis.structure.mesh import Floats, Integers
from ....compiler.runtime import NAN
from ....compiler.vocabulary import CASE_ID, ID, MEMBER_ID
from ....errors import Message, Problem, ScantleError, suggest
from ....interpreter.evaluate.dataset import Cell, Rows
from ....interpreter.evaluate.frames import Rules
from ...fe.recognise import deck_files, read_mesh, solver_axes
from ...fe.results import some
from ...fe.selection import Selector
from ...fe.shelf import Shelf
from ..layout import structure
from ..layout.clauses import on_elements, provider
from ..layout.corrections import LEAST
from ..layout.structure import Structure
from ..plausible import Peak, doubts, implausible, peak_of
from ..settings import Settings, has_unit_waves
from ..sheets import Places, Sheet, listed
from . import cases, stresses
from .beams import BeamMembers
from .bending import BendingFit
from .cases import SolverCase
from .elements import element_members, member_ids, unread_members
from .found import FoundMembers, side_facts
from .model_rows import ModelLoads, ModelSheet, format_fact
from .moduli import compare_moduli
from .panels import PanelElements, read_parts
from .statements import read_statements
from .stresses import STRESSES

_KEYS = ["mesh", "length_unit", "results", "set", "groups", "leave_out", "panels", *structure.KEYS]
_DUMMY_STRESS = 2  # One that only follows its plating has about the same stress, and a soft one less.


def read_model(settings: Settings, rules: Rules, warnings: list[Message], what_if: Mapping[str, object]) -> "FeModel":
    try:
        return FeModel(settings, rules, warnings, what_if)
    except ScantleError as error:
        raise ScantleError(*dict.fromkeys([*settings.problems, *error.problems])) from None


def read_structure(
    settings: Settings, rules: Rules, warnings: list[Message], what_if: Mapping[str, object]
) -> Structure:
    fe = settings.section("fe")
    fe.only(_KEYS)
    if not (name := fe.get("mesh", str)):
        raise ScantleError(Problem("must be stated", fe.where("mesh"), "Name the solver's input deck."))
    mesh = read_mesh(fe.path(name), length_unit=stresses.stated_unit(fe, "length_unit", "mm") or "")
    warnings += [Problem(text, name) for text in mesh.warnings]
    known = mesh.thickness[~np.isnan(mesh.thickness)]
    if len(known) and implausible(rules.library.vocabulary.facts["thickness"], usual := np.median(known)):
        fe.refuse("length_unit", f"makes the shells about {usual:g} m thick", "Give the unit of the mesh.")
    return Structure(settings, mesh, rules, warnings, what_if)


class FeModel:
    """`checked` are the places in the mesh of the shells that are members. Faults go to the settings' problems."""

    def __init__(
        self, settings: Settings, rules: Rules, warnings: list[Message], what_if: Mapping[str, object]
    ) -> None:
        self._fe, self._rules, self._warnings = (fe := settings.section("fe")), rules, warnings
        self._structure = read_structure(settings, rules, warnings, what_if)
        self.mesh, name = self._structure.mesh, fe.values["mesh"]
        is_left_out, selector = self._left_out(), Selector(self.mesh)
        self._found = None if "panels" in fe.values else FoundMembers(fe, self._structure, is_left_out, rules, warnings)
        for key in fe.values.keys() & {"corrections", "free_edges"} if not self._found else ():
            fe.refuse(key, "has no effect, since 'panels' lists the members", "Remove one of the two.")
        # With spaces, a mesh alone serves for scantlings. Its members then stand for their elements.
        self._needs_results = "results" in fe.values or not (self._found and self._structure.has_spaces)
        if has_unit_waves(settings):
            self._needs_results = "results" in fe.values
        elif self._found and not self._needs_results:
            is_left_out |= self._found.is_in_member
        self.checked = np.flatnonzero(~is_left_out[: len(self.mesh)])
        self.member_ids = member_ids(self.mesh.element_ids[self.checked])
        beams = np.flatnonzero(~is_left_out[len(self.mesh) :][: len(self.mesh.beams)])
        self._beams = BeamMembers(self._structure, beams, self._found, name, rules)
        if not self._found and len(free := self.mesh.beams.element_ids[beams[self._beams.is_free]]):
            message = f"beams along no plating are checked for yield, but not for buckling: {some(free)}"
            warnings.append(Problem(message, name, "List the pillars and braces that they form as members."))
        self._unread = self._unread_ids(is_left_out)
        parts = self._found.parts() if self._found else read_parts(fe, selector, rules, warnings)
        self.panels = PanelElements(parts, selector, rules, name)
        fe.problems.extend(() if self._found else self.panels.faults())
        self._uses = self._read_results()

    def _left_out(self) -> Mask:
        """By element of every kind. A dummy is no part of the structure."""
        fe, everything = self._fe, self._structure.everything
        is_left_out = np.zeros(len(everything), bool)
        if fe.items("leave_out"):
            is_left_out[left := everything.rows(fe.items("leave_out"), fe.where("leave_out"))] = True
            message = f"{len(left):,} of {len(everything):,} elements are not checked one by one"
            self._warnings.append(Problem(f"{message}: {some(everything.ids[left])}", fe.where("leave_out")))
        if len(dummies := len(self.mesh) + np.flatnonzero(self._structure.lumping.counts == 0)):
            is_left_out[dummies] = True
            message = f"{len(dummies):,} beams are dummies, and are not checked: {some(everything.ids[dummies])}"
            self._warnings.append(Problem(message, fe.where("beams")))
        return is_left_out

    def _unread_ids(self, is_left_out: Mask) -> pl.Series:
        """A member for each kind of element that is neither shell nor beam."""
        beams, others = self.mesh.beams, self.mesh.others
        starts = np.cumsum([len(self.mesh), len(beams), *map(len, others.values())])
        _, _, *of_others, _ = np.split(~is_left_out, starts)
        kinds = {kind: int(kept.sum()) for kind, kept in zip(others, of_others, strict=True) if kept.any()}
        if told := ", ".join(f"{count:,} {kind}" for kind, count in kinds.items()):
            hint = "They cannot pass. If they are checked elsewhere, list them under 'leave_out'."
            message = f"the stresses of elements that are not shells or beams are not read: {told}"
            self._warnings.append(Problem(message, self._fe.values["mesh"], hint))
        return pl.Series(list(kinds), dtype=pl.String)

    @cached_property
    def files(self) -> list[Path]:
        named = (entry for key in ("results", "panels", "corrections") for entry in self._fe.entries(key, plain="file"))
        others = [self._fe.path(entry.values["file"]) for entry in named if "file" in entry.values]
        return [*deck_files(self._fe.path(self._fe.values["mesh"])), *others]

    @property
    def places(self) -> pl.DataFrame:
        """Each `member` with the `row` in the mesh of each of its elements."""
        panels = pl.Series(self.panels.members, dtype=pl.String).gather(self.panels.owners)
        rows = np.concatenate([self.checked, self.panels.rows])
        stressed = pl.DataFrame({"member": pl.concat([self.member_ids, panels]), "row": rows})
        return pl.concat([stressed, self._found.places]) if self._found else stressed

    @property
    def beam_places(self) -> pl.DataFrame:
        """As `places`, with the `row` among the mesh's beams."""
        own = pl.DataFrame({"member": member_ids(self.mesh.beams.element_ids), "row": np.arange(len(self.mesh.beams))})
        return pl.concat([own, self._found.beam_places], how="vertical_relaxed") if self._found else own

    @property
    def other_ids(self) -> pl.Series:
        """The members that are elements, but not shells."""
        return pl.concat([member_ids(self.mesh.beams.element_ids[self._beams.checked]), self._unread])

    def selection(self, member: str) -> tuple[str, list[int]] | None:
        """The `found` and the `elements` of a group that chooses a member. An element needs no `found`."""
        if (at := self.member_ids.index_of(member)) is not None:
            return "", [int(self.mesh.element_ids[self.checked[at]])]
        return self._found.selection(member) if self._found else None

    def _read_results(self) -> list[SolverCase]:
        fe, vocabulary = self._fe, self._rules.library.vocabulary
        uses: dict[object, SolverCase] = {}
        count, shelf = len(fe.problems), Shelf()
        for entry in fe.entries("results", plain="file"):
            entry.only([*stresses.KEYS, *cases.KEYS])
            try:
                unit = fe.values["length_unit"]
                found = stresses.read_stresses(entry, self.mesh, unit, vocabulary, self._warnings, shelf)
            except ScantleError as error:
                fe.problems.extend(error.problems)
                continue
            if solver_axes(entry.path(entry.values["file"])):
                compare_moduli(entry, self._moduli(), self._rules, self._warnings)
            read = cases.read_uses(entry, found, vocabulary)
            self._warn_of(read, entry)
            for use in read:
                keys = frozenset(item for item in use.facts.items() if vocabulary.facts[item[0]].is_key)
                if (other := uses.setdefault((use.name, keys), use)) is not use:
                    hint = "Solver cases are not added up. Give each its own load case or category."
                    fe.problems.append(Problem(f"load case '{use.name}' repeats {other.where}", use.where, hint))
        if not uses and len(fe.problems) == count and self._needs_results:
            alone = " Or name its 'spaces', to check the mesh alone for scantlings." if self._found else ""
            fe.refuse("results", "gives no load case", f"Add [[fe.results]] with a file and its cases.{alone}")
        return list(uses.values())

    def _moduli(self) -> dict[str, float]:
        mesh, shells = self.mesh, self.mesh.element_ids[np.union1d(self.checked, self.panels.rows)]
        used = {name for name, ids in mesh.materials.items() if np.isin(ids, shells).any()}
        used |= {mesh.beams.sections[row].material for row in np.unique(mesh.beams.section_rows[self._beams.checked])}
        return {name: modulus for name, modulus in mesh.moduli.items() if name in used}

    def _warn_of(self, uses: list[SolverCase], entry: Settings) -> None:
        if not uses:
            return
        found, used, name = uses[0].stresses, sorted({use.place for use in uses}), entry.values["file"]
        rows, checked = np.union1d(self.checked, self.panels.rows), self._beams.checked
        blank, blank_beams, lacking = np.zeros(len(rows), bool), np.zeros(len(checked), bool), list[str]()
        peaks: list[Peak] = []
        dummies = np.flatnonzero(self._structure.lumping.counts == 0)
        of_dummies = np.zeros(len(dummies))
        for place in used:
            values, axial = found.values[place], found.beams[place, :, AXIAL]
            if (is_blank := np.isnan(values.sum(axis=1))[rows]).any():
                blank |= is_blank
                lacking.append(found.cases[place])
            blank_beams |= np.isnan(axial[checked])
            peaks += [Peak(peak_of(values[:, at]), fact, "", name) for at, fact in enumerate(STRESSES)]
            peaks.append(Peak(peak_of(axial), STRESSES[0], "", name))
            normal = np.nansum(np.abs(found.beams[place][:, [AXIAL, BENDING]]), axis=1)
            of_structure = np.fmax(peak_of(values), peak_of(np.delete(normal, dummies)))
            of_dummies = np.fmax(of_dummies, normal[dummies] * (normal[dummies] > _DUMMY_STRESS * of_structure))
        if lacking:
            message = f"has no stresses for element {some(self.mesh.element_ids[rows[blank]])} in solver case "
            self._warnings.append(Problem(message + some(lacking), name, "They and their panels cannot pass."))
        if blank_beams.any():
            message = f"has no results for beam {some(self.mesh.beams.element_ids[checked[blank_beams]])}"
            hint = "They cannot pass. Ask the solver for them, or list them under 'leave_out'."
            self._warnings.append(Problem(message, name, hint))
        if of_dummies.any():
            ids = some(self.mesh.beams.element_ids[dummies[of_dummies > 0]])
            message = f"dummies have far more stress than the structure, up to {of_dummies.max() / 1e6:,.0f} MPa: {ids}"
            self._warnings.append(Problem(message, self._fe.where("beams"), "Check that they are no part of it."))
        self._warnings += doubts(peaks, self._rules.library.vocabulary)

    def on_plates(self, members: pl.Series) -> Integers | None:
        return self._found.on_plates(members) if self._found else None

    def members(self, places: Places) -> list[Sheet]:
        structure, rules, name = self._structure, self._rules, self._fe.values["mesh"]
        statements = read_statements(self._fe, structure.everything, rules, places)
        sides = side_facts(*structure.shell_sides(), places) if structure.has_spaces else {}
        of_members = self._found.facts_of_elements() if self._found else {}
        sides |= {fact: values[: len(self.mesh)] for fact, values in of_members.items()}
        sheets = [
            element_members(self.mesh, name, self.checked, statements, sides, rules),
            *([self._found.sheet(statements, places)] if self._found else []),
            self._beams.members(statements, of_members),
            unread_members(self._unread, name, rules),
        ]
        self.mesh.forget_geometry()
        return [sheet for sheet in sheets if len(sheet)]

    def compartments(self) -> list[Sheet]:
        if not self._structure.has_spaces or not (rows := self._structure.compartments.listed):
            return []
        facts = {name: np.array([row.facts.get(name, NAN) for row in rows]) for one in rows for name in one.facts}
        ids = pl.Series([row.id for row in rows])
        return [ModelSheet({ID: ids}, facts, lambda at: rows[at].where, lambda fact, at: rows[at].cells.get(fact))]

    def loads(self, members: Rows) -> ModelLoads:
        """A sheet for each use of a solver case: the shells' stresses and the panels'. Another has the beams'."""
        panels, named = self.panels, members.ids.is_in(self.panels.members).arg_true()
        known = dict(zip(members.ids.gather(named).to_list(), named.to_list(), strict=True))
        if unknown := [at for at, name in enumerate(panels.members) if name not in known]:

            def explain(at: int) -> Problem:
                hint = suggest(panels.members[at], members.ids.head(5000).drop_nulls()) or "Add it to the members."
                return Problem(f"there is no member '{panels.members[at]}'", panels.where(at), hint)

            listed(self._fe.problems, unknown, explain)
            return ModelLoads()
        self._compare_thickness(members, [known[name] for name in panels.members])
        ids = pl.concat([self.member_ids, pl.Series(panels.members, dtype=pl.String)])
        makers: list[Callable[[SolverCase], Sheet]] = [partial(self._sheet, ids=ids), *self._beams.load_sheets()]
        return ModelLoads(
            [((kind, *use.facts), partial(make, use)) for use in self._uses for kind, make in enumerate(makers)]
        )

    def _compare_thickness(self, members: Rows, rows: list[int]) -> None:
        panels = self.panels
        stated = np.broadcast_to(members.facts.get("thickness", np.nan), members.size)[rows][panels.owners]
        if self._found:
            changes = self._found.corrections.changes if self._found.corrections else {}
            is_stated = [
                bool(changes.get(one.partition("/")[0], {}).keys() & {"thickness", LEAST}) for one in panels.members
            ]
            stated = np.where(np.array(is_stated, bool)[panels.owners], stated, NAN)
        clause = provider(self._rules, "thickness of a model", "t_model", "t", "differs")
        frame = on_elements(self._rules, clause, {"t_model": self.mesh.thickness[panels.rows], "t": stated})
        if len(odd := np.unique(panels.owners[np.broadcast_to(frame["differs"] == 1, len(stated))])):
            message = f"the elements of {some([panels.members[at] for at in odd])} differ from the member in thickness"
            self._warnings.append(Problem(message, panels.where(odd[0]), "The model's stresses are used as they are."))

    @cached_property
    def _fit(self) -> BendingFit:
        return BendingFit(self.panels)

    def _bending(self, use: SolverCase) -> dict[str, Floats]:
        """It is a fact of a whole load case, so one load of several gives none. What the project states is kept."""
        known = self._rules.library.vocabulary.known
        if not self._found or not self.panels.members or any(known[name].is_key for name in use.facts):
            return {}
        facts = self._structure.roles.loads(self._found.shapes_of(self.panels.members), self._fit.stresses(use))
        blanks = np.full(len(self.checked), NAN)
        return {name: np.append(blanks, values) for name, values in facts.items() if name not in use.facts}

    def _sheet(self, use: SolverCase, ids: pl.Series) -> Sheet:
        values = np.concatenate([use.stresses.values[use.place, self.checked], self.panels.stresses(use)])
        of_panels = values[len(self.checked) :, 0]
        of_beams = self._beams.along_stiffeners(use, self.panels.members, of_panels)
        of_panels[list(of_beams)] = [stress for stress, _ in of_beams.values()]
        facts = {name: np.broadcast_to(value, len(ids)) for name, value in use.facts.items()}
        facts |= dict(zip(STRESSES, values.T, strict=True))
        facts |= (bending := self._bending(use))

        def cell(fact: str, row: int) -> Cell | None:
            if fact in bending and not np.isnan(bending[fact][row]):
                rows = self.panels.rows[self.panels.owners == row - len(self.checked)]
                where = f"a straight line through the stresses of element {some(self.mesh.element_ids[rows])}"
                case = f"solver case {use.stresses.cases[use.place]}"
                return Cell(f"{where}, {case}", format_fact(self._rules, fact, bending[fact][row]))
            if fact not in STRESSES:
                return use.cells.get(fact)
            if fact == STRESSES[0] and row - len(self.checked) in of_beams:
                return of_beams[row - len(self.checked)][1]
            if row >= len(self.checked):
                return self.panels.cell(use, fact, row - len(self.checked))
            return Cell(
                use.stresses.where(use.place, self.checked[row]), format_fact(self._rules, fact, facts[fact][row])
            )

        names = pl.Series([use.name]).new_from_index(0, len(ids))
        return ModelSheet({MEMBER_ID: ids, CASE_ID: names}, facts, lambda _: use.where, cell)
