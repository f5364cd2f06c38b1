"""Which members take their damage from the model, and from which of its elements."""

import re
from functools import cache, partial

import numpy as np
import polars as pl

from ...analysis.hull.rigid import Array
from ...analysis.model_fatigue.damage import Spots
from ...analysis.model_fatigue.places import ReadOut
from ...analysis.structure.mesh import ShellMesh
from ...analysis.waves.curves import SNCurve
from ...errors import Problem, ScantleError
from ...interpreter.evaluate.dataset import Cell
from ...readers.project.fe import FeModel
from ..waves.inputs import about
from ..waves.project_fatigue import FatigueMembers

_TERM = re.compile(r"\s*([-+]?)\s*(\d+\.?\d*|\.\d+)?\s*\*?\s*E(\d{1,15})\s*(?=[-+]|$)")
_FORMS = 'Name an element, like E101, or a sum whose weights add up to 1, like "1.5 E101 - 0.5 E102".'


class ModelMembers:
    """Each of `rows` is a member, paired with one of `points`: an element's row, or past those, one of `read_outs`."""

    def __init__(self, members: FatigueMembers, fe: FeModel) -> None:
        self._members, self._mesh, facts = members, fe.mesh, members.facts
        self.read_outs: dict[ReadOut, str] = {}  # With the place of each in the project.
        numbered = pl.DataFrame({"member": members.rows.ids}).with_row_index()
        places = fe.places.join(numbered, on="member", maintain_order="left")
        beams, elements = (
            numbered["member"].is_in(ids.implode()).to_numpy() for ids in (fe.beam_places["member"], fe.member_ids)
        )
        self.is_element: Array = elements
        has_spot, has_curve = (~np.isnan(members.column(fact)) for fact in (facts.response, facts.curve))
        is_stated = ~(np.isnan(members.column(facts.damage)) & np.isnan(members.column(facts.life)))
        in_mesh = np.isin(np.arange(len(beams)), places["index"].to_numpy())
        # Of a field or a stiffener, the elements are checked already, so it is checked only if it names a curve.
        is_whole = in_mesh & ~beams & ~has_spot & (elements | has_curve)
        own = places.filter(is_whole[places["index"].to_numpy()])
        named = np.flatnonzero(has_spot)
        points = self._named_points(named)
        rows = np.r_[own["index"].to_numpy(), named].astype(int)
        self.rows, self.points = (
            rows[~is_stated[rows]],
            np.r_[own["row"].to_numpy(), points].astype(int)[~is_stated[rows]],
        )
        replaced = self.names(np.unique(rows[is_stated[rows]]))
        members.warn(
            "these members state their own damage or life", replaced, "That is used; empty the cell to replace it."
        )
        members.mark_read(named, facts.response)
        #: Beams, and elements of other kinds. A solver's greatest stress along a beam cannot be summed over cases.
        self.unread = np.flatnonzero(
            numbered["member"].is_in(fe.other_ids.implode()).to_numpy() & ~has_spot & ~is_stated
        )

    def names(self, rows: Array) -> list[str]:
        return [self._members.ids[row] for row in rows]

    def _named_points(self, rows: Array) -> list[int]:
        points, problems, places = [], [], dict[ReadOut, int]()
        for row in rows:
            where, text = self._members.cell(self._members.facts.response, row) or Cell("", "")
            try:
                read_out = _read_out(text, self._mesh)
            except ScantleError as error:
                problems += [one._replace(where=where) for one in error.problems if isinstance(one, Problem)]
                continue
            self.read_outs.setdefault(read_out, where)
            points.append(len(self._mesh) + places.setdefault(read_out, len(places)))
        if problems:
            raise ScantleError(*problems[:20])
        return points

    @property
    def elements(self) -> Array:
        """By point: the row of the element whose place and axes it has."""
        return np.r_[np.arange(len(self._mesh)), [one.rows[0] for one in self.read_outs]].astype(int)

    def spots(self, has_stress: Array, usual: Cell) -> tuple[Array, Spots, dict[str, Array]]:
        """The member of each spot, the spots, and the members that have none, by the cause.

        `has_stress` is by point, and `usual` is the curve of members that name none.
        """
        members, facts, named = self._members, self._members.facts, cache(partial(SNCurve, self._members.project.rules))
        cells = {row: members.cell(facts.curve, row) or usual for row in np.unique(self.rows).tolist()}
        curves = {}
        for where, name in dict.fromkeys([usual, *cells.values()]):
            with about(where):
                curves[name] = named(name) if name else None
        stated = members.column(facts.thickness)[self.rows]
        thickness = np.where(np.isnan(stated), self._mesh.thickness[self.elements[self.points]], stated)
        faults = {
            "the results have no stress for them in some solver case": ~has_stress[self.points],
            "they have no S-N curve": np.array([not cells[row].typed for row in self.rows.tolist()], bool),
            "they have no thickness": np.isnan(thickness),
        }
        lacking = {cause: np.unique(self.rows[found]) for cause, found in faults.items()}
        kept = ~np.isin(self.rows, np.concatenate(list(lacking.values())))
        rows = self.rows[kept]
        chosen = [curve for row in rows.tolist() if (curve := curves[cells[row].typed])]
        spots = Spots(self.points[kept], self.names(rows), chosen, members.column(facts.scf)[rows], thickness[kept])
        return rows, spots, lacking | {"they are not shells": self.unread}


def _read_out(text: str, mesh: ShellMesh) -> ReadOut:
    terms = list(_TERM.finditer(text))
    if not terms or "".join(term[0] for term in terms) != text:
        raise ScantleError(Problem(f"'{text}' names no stress of the model", hint=_FORMS))
    weights = tuple(float(term[1] + (term[2] or "1")) for term in terms)
    if abs(sum(weights) - 1) > 1e-2:
        raise ScantleError(Problem(f"the weights of '{text}' add up to {sum(weights):g}", hint=_FORMS))
    return ReadOut(tuple(mesh.rows([int(term[3]) for term in terms]).tolist()), weights)
