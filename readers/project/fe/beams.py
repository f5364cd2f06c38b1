"""Each beam as a member, and what beams give to the stiffeners, girders and struts that they make up."""

from collections.abc import Callable
from functools import partial

import numpy as np
import polars as pl

from ....analysis.structure.edges import Edges
from ....analysis.structure.fe_results import AXIAL, BENDING, MOMENT_Y, MOMENT_Z, MOMENTS, SHEAR, SHEAR_STRESS
from ....analysis.structure.grouping import total
from ....analysis.structure.layout import CARRIER, FREE_RUN, RIB, Pairs
from ....analysis.structure.mesh import Floats, Integers
from ....analysis.structure.stiffeners import beam_pieces
from ....compiler.runtime import NAN
from ....compiler.vocabulary import CASE_ID, ID, MEMBER_ID
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Cell
from ....interpreter.evaluate.frames import Rules
from ...fe.results import some
from ..layout.clauses import named_facts, on_elements, provider
from ..layout.roles import NO_SHAPE
from ..layout.structure import Structure
from .cases import SolverCase
from .elements import element_facts, member_ids
from .found import FoundMembers
from .model_rows import ModelSheet, format_fact
from .statements import Statement
from .stresses import BEAM_STRESSES, STRESSES


class BeamMembers:
    """`checked` are the places among the mesh's beams of those that are members."""

    def __init__(
        self, structure: Structure, checked: Integers, found: FoundMembers | None, name: str, rules: Rules
    ) -> None:
        self._structure, self.checked, self._name, self._rules = structure, checked, name, rules
        self._beams = beams = structure.mesh.beams
        self.ids = member_ids(beams.element_ids[checked])
        self.is_free = np.zeros(len(checked), bool)
        if len(checked):
            pieces = beam_pieces(structure.layout.edges if found else Edges(structure.mesh), structure.lumping)
            self.is_free = np.isin(checked, pieces.beam[pieces.edge < 0])
        none = list[str](), Pairs(np.zeros(0, np.int64), np.zeros(0, np.int64))
        self._stiffeners, self._struts = (found.beams_of(shape) if found else none for shape in (RIB, FREE_RUN))
        self._found = found

    def members(self, statements: list[Statement], of_members: dict[str, Floats]) -> ModelSheet:
        """What a project states of the size and shape of its shells does not reach a beam."""
        clause, places = provider(self._rules, "beam of a mesh", "is_free"), len(self._structure.mesh) + self.checked
        facts = named_facts(self._rules, clause, {"is_free": self.is_free.astype(float)}, s.MEMBER)
        names, barred = list(facts), {*facts, *of_members, *element_facts(self._rules)}
        facts |= {name: values[places] for name, values in of_members.items()}
        stated = [one for one in statements if not one.roles]
        for one in stated:
            for fact in one.facts.keys() - barred:
                facts[fact] = np.where(one.chosen[places], one.facts[fact], facts.get(fact, NAN))

        def where(row: int) -> str:
            return f"{self._name}, element {self._beams.element_ids[self.checked[row]]}"

        def cell(fact: str, row: int) -> Cell | None:
            if fact in names:
                return Cell(f"{where(row)}, by {clause.name}", format_fact(self._rules, fact, facts[fact][row]))
            if fact in of_members:
                return Cell(f"{where(row)}, from what is found in the mesh", "")
            cells = (one.cells[fact] for one in reversed(stated) if one.chosen[places[row]] and fact in one.cells)
            return next(cells, None) if fact in facts else None

        return ModelSheet({ID: self.ids}, facts, where, cell)

    def load_sheets(self) -> list[Callable[[SolverCase], ModelSheet]]:
        has_webs = self._found and len(self._found.beam_webs.rows)
        return [self._own_loads, *([partial(self._web_loads, found=self._found)] if self._found and has_webs else [])]

    def _web_loads(self, use: SolverCase, found: FoundMembers) -> ModelSheet:
        """A clause turns the results of each beam of a girder into the stresses of its web."""
        (members, rows), is_whole = found.beam_webs, self._is_whole(use)
        results, clause = use.stresses.beams[use.place, rows], provider(self._rules, "web of a beam")
        inputs = {"sigma_a": results[:, AXIAL], "sigma_b": results[:, BENDING], "V": results[:, SHEAR]}
        inputs["tau_b"] = results[:, SHEAR_STRESS]
        inputs |= {"A_w": self._beams.sizes("web_area")[rows], "k": self._beams.sizes("edge_ratio")[rows]}
        frame = on_elements(self._rules, clause, inputs | {"is_whole": np.full(len(rows), float(is_whole))})
        own = {name: np.broadcast_to(frame[name], len(rows)) for name in STRESSES}
        if is_whole:
            own |= self._structure.roles.loads(np.full(len(rows), CARRIER), {"sigma_along": frame["sigma_along"]})
        facts = own | {name: np.broadcast_to(value, len(rows)) for name, value in use.facts.items()}

        def cell(fact: str, row: int) -> Cell | None:
            if fact in use.facts or fact not in own or np.isnan(own[fact][row]):
                return use.cells.get(fact)
            where = use.stresses.where(use.place, len(self._structure.mesh) + rows[row])
            return Cell(f"{where}, by {clause.name}", format_fact(self._rules, fact, own[fact][row]))

        cases = pl.Series([use.name]).new_from_index(0, len(rows))
        return ModelSheet({MEMBER_ID: found.ids.gather(members), CASE_ID: cases}, facts, lambda _: use.where, cell)

    def _own_loads(self, use: SolverCase) -> ModelSheet:
        """The beams, and then the struts. A strut takes the worst of its beams, and compression before tension."""
        results, (names, (owners, rows)) = use.stresses.beams[use.place], self._struts
        high, low = (np.full((len(names), results.shape[1]), start) for start in (-np.inf, np.inf))
        with np.errstate(invalid="ignore"):
            np.maximum.at(high, owners, self._as_profiles(results)[rows])
            np.minimum.at(low, owners, results[rows])
        high[:, AXIAL] = np.where(low[:, AXIAL] < 0, low[:, AXIAL], high[:, AXIAL])
        values = np.vstack([results[self.checked], high])
        is_strut, nothing = np.arange(len(values)) >= len(self.checked), values[:, AXIAL] * 0
        own = dict(zip(STRESSES, (values[:, AXIAL], nothing, nothing), strict=True))
        own |= {name: values[:, result] for name, result in BEAM_STRESSES.items()}
        if names and self._is_whole(use):
            moments = {"M_y": values[:, MOMENT_Y], "M_z": values[:, MOMENT_Z]}
            own |= self._structure.roles.loads(np.where(is_strut, FREE_RUN, NO_SHAPE), moments)
        facts = own | {name: np.broadcast_to(value, len(values)) for name, value in use.facts.items()}

        def cell(fact: str, row: int) -> Cell | None:
            if fact in use.facts or fact not in own or np.isnan(own[fact][row]):
                return use.cells.get(fact)
            if not is_strut[row]:
                where = use.stresses.where(use.place, len(self._structure.mesh) + self.checked[row])
            else:
                where = f"the worst of {self._described(use, rows[owners == row - len(self.checked)])}"
            return Cell(where, format_fact(self._rules, fact, own[fact][row]))

        ids = pl.concat([self.ids, pl.Series(names, dtype=pl.String)])
        cases = pl.Series([use.name]).new_from_index(0, len(ids))
        return ModelSheet({MEMBER_ID: ids, CASE_ID: cases}, facts, lambda _: use.where, cell)

    def _as_profiles(self, results: Floats) -> Floats:
        """With the moments of one real member, and those of a flat bar about the axes that its profile has."""
        beams, results = self._beams, results.copy()
        is_turned = np.array([one.outline == "rectangle" and one.breadth > one.height for one in beams.sections], bool)
        moments = results[:, MOMENTS] / self._structure.lumping.counts.clip(min=1)[:, None]
        results[:, MOMENTS] = np.where(is_turned[beams.section_rows, None], moments[:, ::-1], moments)
        return results

    def along_stiffeners(self, use: SolverCase, members: list[str], plating: Floats) -> dict[int, tuple[float, Cell]]:
        """By place in `members`, the mean axial stress of a stiffener's own beams, where it is worse than `plating`.

        Loads that are still to be added up keep the plating's: the worse of each need not give the worse sum.
        """
        names, (owners, rows) = self._stiffeners
        if not names or not self._is_whole(use):
            return {}
        ends = self._structure.mesh.nodes[self._beams.nodes[rows, :2]]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        forces = use.stresses.beams[use.place, rows, AXIAL] * lengths
        own = total(owners, forces, len(names)) / total(owners, lengths, len(names))
        places, starts = {name: at for at, name in enumerate(members)}, np.searchsorted(owners, range(len(names) + 1))
        found = {}
        for at, (name, stress) in enumerate(zip(names, own.tolist(), strict=True)):
            # Tension never replaces compression, which buckling needs. The beams have checks of their own for yield.
            if name in places and abs(stress) > abs(other := plating[places[name]]) and (stress < 0 or other >= 0):
                where = f"the mean of {self._described(use, rows[starts[at] : starts[at + 1]])}, above its plating's"
                found[places[name]] = stress, Cell(where, format_fact(self._rules, STRESSES[0], stress))
        return found

    def _is_whole(self, use: SolverCase) -> bool:
        return not any(self._rules.library.vocabulary.known[name].is_key for name in use.facts)

    def _described(self, use: SolverCase, rows: Integers) -> str:
        return f"beam element {some(self._beams.element_ids[rows])}, solver case {use.stresses.cases[use.place]}"
