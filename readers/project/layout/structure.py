"""The structure in a project's mesh, found as the project says."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import polars as pl

from ....analysis.structure.grouping import Mask
from ....analysis.structure.layout import Layout
from ....analysis.structure.mesh import Floats, Integers, ShellMesh, unit
from ....compiler.units.parsing import parse_unit
from ....errors import Message, Problem, ScantleError
from ....grammar import statements as s
from ....interpreter.evaluate.frames import Rules
from ...fe.results import some
from ...fe.selection import Selector, direction
from ..amendments.what_if import revised_unit
from ..inline_facts import read_inline_facts
from ..settings import Settings
from .compartments import Compartments
from .lumping import read_lumping
from .roles import Roles

KEYS = ["beams", "spaces", "baseline", "up", "free_edges", "corrections"]
SIDES = ("side_a", "side_b")
_DRAFT = "max_draft"
_ON_BASELINE = 0.1  # In metres.


class Structure:
    """`heights` are those of the nodes above the baseline, or above the mesh's origin if not `has_baseline`."""

    def __init__(
        self, settings: Settings, mesh: ShellMesh, rules: Rules, warnings: list[Message], what_if: Mapping[str, object]
    ) -> None:
        self._fe = fe = settings.section("fe")
        self.mesh, self.everything, vocabulary = mesh, Selector(mesh, of_every_kind=True), rules.library.vocabulary
        self._rules = rules
        self.lumping = read_lumping(fe, self.everything, rules, warnings)
        if fe.values.get("free_edges", "free") not in ("free", "supported"):
            fe.refuse("free_edges", 'must be "free" or "supported"')
        self.has_baseline = "baseline" in fe.values
        self.heights = mesh.nodes @ unit(np.array(direction(fe.values.get("up", "z"), fe.where("up"))))
        if self.has_baseline:
            self.heights -= _height(fe, "baseline", rules)
            self._warn_of_baseline(warnings)
        self.has_spaces = "spaces" in fe.values
        draft = float(revised_unit(what_if, vocabulary, settings).get(_DRAFT, np.nan))
        self._draft = draft if self.has_baseline and not np.isnan(draft) else None
        if self.has_spaces:
            if self._draft is None:
                hint = f"State baseline under [fe], as the mesh's height of it, and {_DRAFT} under [unit]."
                fe.refuse("spaces", "need a baseline and a draft, for their heads and to tell sea from air", hint)
            self.compartments.read(fe, vocabulary, warnings)
            self._warn_of_open_plating(warnings)

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.mesh, self.lumping, self._fe.values.get("free_edges") == "supported")

    @cached_property
    def roles(self) -> Roles:
        return Roles(self._rules)

    @cached_property
    def compartments(self) -> Compartments:
        return Compartments(self.layout, self.heights, parse_unit(self._fe.values["length_unit"]).factor, self._draft)

    def _warn_of_baseline(self, warnings: list[Message]) -> None:
        """Every head hangs on it, and nothing else would show that it is wrong."""
        heights = self.heights[self.mesh.corners]
        if abs(heights.min()) > _ON_BASELINE:
            message = f"puts the plating from {heights.min():.4g} to {heights.max():.4g} m above the baseline"
            hint = "Unless the model is a part that lies there, check 'baseline' and 'up'."
            warnings.append(Problem(message, self._fe.where("baseline"), hint))

    def _warn_of_open_plating(self, warnings: list[Message]) -> None:
        is_open = (self.compartments.spaces.of.reshape(-1, 2) < 0).all(axis=1) & ~self.layout.is_framing
        if is_open.any():
            message = f"{is_open.sum():,} shells have the outside on both sides: {some(self.mesh.element_ids[is_open])}"
            hint = "If they bound a space, it is not closed. Name it by a point, to see where it leaks."
            warnings.append(Problem(message, self._fe.where("spaces"), hint))

    def shell_sides(self) -> tuple[list[str], Integers]:
        """Some names, and [shell, 2] which of them lies on each side."""
        lowest = self.heights[self.mesh.corners].min(axis=1)
        names, sides = self.compartments.beside(np.arange(2 * len(self.mesh)).reshape(-1, 2), lowest[:, None])
        return names, np.sort(sides, axis=1)

    def member_sides(self) -> tuple[list[str], Integers]:
        """As `shell_sides`, with -1 for none. A stiffener stands in the first: inside, unless the mesh shows it."""
        faces, is_placed = self.layout.faces()
        names, sides = self.compartments.beside(faces, self.layout.lowest(self.heights)[:, None])
        return names, np.where(faces < 0, -1, np.where(is_placed[:, None], sides, np.sort(sides, axis=1)))

    def lies_in_one_space(self) -> Mask:
        """By member: whether the same closed space is on both sides of its plating, which then holds nothing back."""
        if not self.has_spaces:
            return np.zeros(len(self.layout), bool)
        faces, _ = self.layout.faces()
        first, second = self.compartments.spaces.of[faces].T
        return (faces[:, 0] >= 0) & (first >= 0) & (first == second)

    def table(self) -> pl.DataFrame:
        """What is found, in metres."""
        names, sides = self.member_sides()
        first, second = (pl.Series([*names, None], dtype=pl.String).gather(side) for side in sides.T)
        return self.roles.named(self.layout.described()).with_columns(
            z=self.load_heights(), sides=first + " | " + second
        )

    def load_heights(self) -> Floats:
        return self.layout.load_heights(self.heights)


def _height(fe: Settings, key: str, rules: Rules) -> float:
    facts, _ = read_inline_facts(
        section := Settings({"z": fe.values[key]}, fe.name, fe.folder, []), rules.library.vocabulary, [s.MEMBER]
    )
    if section.problems:
        raise ScantleError(Problem("must be a height with its unit", fe.where(key), f'Write {key} = "0 m".'))
    return float(facts["z"])
