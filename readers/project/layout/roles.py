"""What the rules make of each shape that is found in a mesh: the name of its role, and its facts."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from ....analysis.structure.layout import SHAPES, Shapes
from ....analysis.structure.mesh import Floats
from ....compiler.runtime import NAN, Value
from ....grammar import statements as s
from ....interpreter.evaluate.frames import Rules
from .clauses import named_facts, on_elements, provider

NO_SHAPE = len(SHAPES)  # That of a solid or a spring.


class Roles:
    """`names` has the role of each shape, and `shapes` the first shape of each role."""

    def __init__(self, rules: Rules) -> None:
        self._rules, self._clause = rules, provider(rules, "member of a mesh", "role")
        frame = on_elements(rules, self._clause, _flags(np.arange(len(SHAPES))))
        kind = self._clause.symbols["role"].type
        self.names = [kind.word(code) for code in np.broadcast_to(frame["role"], len(SHAPES))]
        self.shapes = {name: self.names.index(name) for name in self.names}

    def named(self, table: pl.DataFrame) -> pl.DataFrame:
        return table.with_columns(role=pl.Series(self.names).gather(table["shape"]))

    def corrected_shapes(self, table: pl.DataFrame) -> Shapes:
        """A member whose role the user has changed counts as the shape that has that role."""
        is_changed = table["role"] != self.named(table)["role"]
        return np.where(is_changed, table["role"].replace_strict(self.shapes), table["shape"])

    def facts(self, shapes: Shapes, in_one_space: Value = 0.0) -> dict[str, Floats]:
        inputs = _flags(shapes) | {"in_one_space": np.broadcast_to(in_one_space, len(shapes)).astype(float)}
        return named_facts(self._rules, self._clause, inputs, s.MEMBER)

    def loads(self, shapes: Shapes, measured: Mapping[str, Floats]) -> dict[str, Floats]:
        """The facts of a load case that come of what is measured on these members, less those that none has."""
        clause = provider(self._rules, "loads on a member of a mesh")
        blanks = {name: np.full(len(shapes), NAN) for name in ("sigma_along", "sigma_across", "M_y", "M_z")}
        facts = named_facts(self._rules, clause, {**_flags(shapes), **blanks, **measured}, s.CASE)
        return {name: values for name, values in facts.items() if not np.isnan(values).all()}


def _flags(shapes: Shapes) -> dict[str, Value]:
    return {f"is_{name}": (shapes == at).astype(float) for at, name in enumerate(SHAPES)}
