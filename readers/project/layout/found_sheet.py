"""A table that `scantle panels` wrote, used as a table of members. It is checked no more kindly than its mesh."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import polars as pl

from ....analysis.structure.layout import LISTED
from ....compiler.runtime import NAN, Mask
from ....compiler.vocabulary import ID, Vocabulary
from ....errors import Problem
from ....interpreter.evaluate.dataset import Cell
from ....interpreter.evaluate.frames import Rules
from ...fe.results import some
from ...tables import Column, Table
from ..sheets import Places, Sheet
from ..sources import TableSource
from .corrections import AS_FOUND, AXIS, FIELD_TYPE, FIELDS, GONE, LAPSED, LEAST, LINE_TYPE, OWN_COLUMNS, RADIUS, SIZES
from .roles import NO_SHAPE, Roles


class FoundSheet(Sheet):
    def __init__(
        self,
        table: Table,
        source: TableSource,
        vocabulary: Vocabulary,
        levels: Collection[str],
        ids: Collection[str],
        places: Places | None,
        rules: Rules,
    ) -> None:
        self._own = own = {one.key: one for one in table.columns if one.key not in {*source.ignore, *source.columns}}
        facts = {ID, "type", "profile", *SIZES, *source.columns, *{RADIUS, AXIS} & vocabulary.known.keys()}
        others = set(OWN_COLUMNS) - facts if AS_FOUND in own else {LEAST} & own.keys()
        super().__init__(table, replace(source, ignore=source.ignore | others), vocabulary, levels, ids, places)
        self._is_thinner = self._is_by_role = np.zeros(len(table), bool)
        if LEAST in own and "thickness" in self.facts:
            table.use_numbers([own[LEAST]])
            least = self._read(vocabulary.facts["thickness"], own[LEAST])
            self._is_thinner = least < self.facts["thickness"]
            self.facts["thickness"] = np.where(self._is_thinner, least, self.facts["thickness"])
        if AS_FOUND in own:
            self._take_roles(Roles(rules))
            self._withhold_sizes()

    def _says(self, key: str, word: str) -> Mask:
        if key not in self._own:
            return np.zeros(len(self), bool)
        return self._own[key].texts().str.to_lowercase().eq_missing(word).to_numpy()

    def _take_roles(self, roles: Roles) -> None:
        """The table's `type` tells only plates from stiffeners, so the role goes over it where it is unchanged."""
        shapes = np.full(len(self), NO_SHAPE)
        for name, shape in roles.shapes.items():
            shapes[self._says("role", name)] = shape
        facts, has_role = roles.facts(shapes), shapes != NO_SHAPE
        if (types := facts.pop("type", None)) is not None and "type" in self.facts:
            is_as_written = np.where(
                np.isin(shapes, FIELDS), *(self._says("type", one) for one in (FIELD_TYPE, LINE_TYPE))
            )
            self._is_by_role = has_role & is_as_written & (types != self.facts["type"])
            self.facts["type"] = np.where(self._is_by_role, types, self.facts["type"])
        for name, values in facts.items():
            if not np.isnan(values).all():
                self._fill_blanks(name, np.where(has_role, values, NAN))

    def _withhold_sizes(self) -> None:
        """A listed member has no spacing or span until the user sets one, or accepts it."""
        is_listed, found = self._says("status", LISTED), self._own[AS_FOUND].texts().str.split("|")
        has_lapsed = (
            is_listed & self._own[AS_FOUND].texts().str.contains(LAPSED, literal=True).fill_null(False).to_numpy()
        )
        sides = [key for key in ("spacing", "span") if key in self.facts]
        for key in sides:
            was = found.list.get(list(SIZES).index(key), null_on_oob=True).cast(pl.Float64, strict=False).to_numpy()
            is_listed = is_listed & ~(np.abs(self.facts[key] - was) > 1e-4)
        if (is_unsized := is_listed | has_lapsed | self._says("status", GONE)).any():
            self.facts |= {key: np.where(is_unsized, NAN, self.facts[key]) for key in sides}
            self.typed |= {key: self.typed[key] & ~is_unsized for key in sides}
            lines = some(pl.Series(self.table.rows).filter(is_unsized).to_list())
            message = f"{is_unsized.sum():,} members are {LISTED} or {GONE}, so their sizes are not used: row {lines}"
            self.warnings.append(Problem(message, self.table.name, "Correct or accept each, as its note tells."))

    def columns_over(self, name: str) -> list[Column]:
        return [self._own[LEAST]] if name == "thickness" and LEAST in self._own else []

    def cell(self, name: str, row: int) -> Cell | None:
        if name == "thickness" and self._is_thinner[row]:
            return Cell(self._own[LEAST].where(row), self._own[LEAST].typed(row))
        if name == "type" and self._is_by_role[row]:
            return Cell(self._own["role"].where(row), self._own["role"].typed(row))
        return super().cell(name, row)
