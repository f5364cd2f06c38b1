"""The table of members found in a mesh, as the user sees and corrects it.

Each row keeps what was found in `as_found`, so a cell that differs from that is the user's.
"""

import zlib
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ....analysis.structure.layout import EQUIVALENT, EXACT, FIELD, LISTED, WEB
from ....compiler.units.parsing import parse_unit
from ....compiler.vocabulary import ID
from ....errors import Message, Problem, ScantleError
from ...fe.results import some
from ...tables import Column, Table, normalise, read_table
from ..sheets import listed
from .roles import Roles

ACCEPTED, GONE, AS_FOUND = "accepted", "gone", "as_found"
LEAST, RADIUS, AXIS = "least_thickness", "mesh_radius", "cylinder_axis"
SIZES = {"spacing": "m", "span": "m", "thickness": "mm", "z": "m"}
_NUMBERS = {**SIZES, LEAST: "mm"}
_WORDS = {"role": (), "status": (EXACT, EQUIVALENT, LISTED, ACCEPTED, GONE), "profile": ()}
_OPEN = [*_NUMBERS, *_WORDS]
_UNITS = {**_NUMBERS, RADIUS: "m", "centre_x": "m", "centre_y": "m", "centre_z": "m"}
_ORDER = [ID, "type", "role", "status", "spacing", "span", "thickness", LEAST, "profile", "z", "note", "corrected"]
_ORDER += ["sides", "material", RADIUS, AXIS, "lumped", *(f"{v}_{x}" for v in ("centre", "along") for x in "xyz")]
OWN_COLUMNS = [*_ORDER, "neighbours", "elements", AS_FOUND]
_ALIKE = 1e-6
# The columns that one might take for correctable, and how each is changed instead.
_FIXED = {
    "elements": "To change a member's elements, change the mesh or mark a beam as a dummy.",
    "sides": "To change them, add columns side_a and side_b, or change 'spaces'.",
    "lumped": "State the number under 'beams', or correct the spacing.",
    "type": "Correct the role, or state the type in a group with 'found'.",
}
LAPSED = "!"  # In `as_found`: a corrected size does not accept this member.
# The `type` of the table, which tells only fields from lines.
FIELDS, FIELD_TYPE, LINE_TYPE = [FIELD, WEB], "plate", "stiffener"


class Correction(NamedTuple):
    """A size is in metres. None is a cell that was emptied."""

    value: float | str | None
    was: float | str | None
    where: str


def _in_unit(name: str) -> pl.Expr:
    return (pl.col(name) / parse_unit(_UNITS[name]).factor).round(4 if _UNITS[name] == "m" else 3).replace(0.0, 0.0)


def _digest(text: str | None) -> str:
    return f"{zlib.crc32(' '.join((text or '').split()).encode()):08x}"


def _digests(key: str, cells: pl.Series) -> pl.Series:
    if key == "lumped":  # A spreadsheet writes 2.0 as 2, or as 2,0.
        cells = cells.cast(pl.String).str.replace(",", ".").cast(pl.Float64, strict=False).round(3)
    return pl.Series([_digest(text) for text in cells.cast(pl.String)], dtype=pl.String)


class Corrections:
    """`changes` has the corrected cells by member and column. `added` are the user's own columns."""

    def __init__(self, path: Path, name: str, roles: Roles) -> None:
        self._words, self._shapes = _WORDS | {"role": tuple(roles.shapes)}, roles.shapes
        self.table: Table = read_table(path, knows=OWN_COLUMNS.__contains__, name=name)
        self._columns = columns = {column.key: column for column in self.table.columns}
        if lacking := [key for key in (ID, AS_FOUND, *_OPEN) if key not in columns]:
            hint = "Corrections are read from a table that 'scantle panels' wrote, with all its columns."
            raise ScantleError(Problem(f"has no column '{lacking[0]}'", name, hint))
        self.ids = columns[ID].texts()
        self.added = [column for column in self.table.columns if column.key not in OWN_COLUMNS]
        self.changes: dict[str, dict[str, Correction]] = {}
        found = columns[AS_FOUND].texts().str.split("|")
        problems: list[Message] = []
        for faulty, message in (
            (self.ids.is_null() | ~self.ids.is_first_distinct(), "needs an id of its own"),
            (
                found.list.len().ne_missing(len(_OPEN) + 2),
                "is no row that was found; list such a member under [tables]",
            ),
        ):
            listed(problems, faulty.arg_true(), lambda row, message=message: Problem(message, self.table.where(row)))  # type: ignore[misc]
        if problems:
            raise ScantleError(*problems)
        self._reasons = dict(zip(self.ids, found.list.get(len(_OPEN)), strict=True))
        self.table.use_numbers(columns[key] for key in _NUMBERS)
        for at, key in enumerate(_OPEN):
            self._compare(key, columns[key], found.list.get(at).replace("", None), problems)
        for at, key in enumerate(_FIXED):
            if key in columns:
                self._refuse_edits(key, found.list.last().str.split(" ").list.get(at, null_on_oob=True), problems)
        if problems:
            raise ScantleError(*problems)

    def _refuse_edits(self, key: str, found: pl.Series, problems: list[Message]) -> None:
        column, hint = self._columns[key], f"Restore the cell. {_FIXED[key]}"
        edited = _digests(key, column.texts()) != found
        listed(problems, edited.arg_true(), lambda row: Problem("cannot be corrected", column.where(row), hint))

    def _compare(self, key: str, column: Column, found: pl.Series, problems: list[Message]) -> None:
        if key in _NUMBERS:
            numbers, faults = column.values(parse_unit("m").dimension)
            problems += faults
            now, was = pl.Series(numbers, nan_to_null=True), found.cast(pl.Float64, strict=False)
            was *= parse_unit(_NUMBERS[key]).factor
            differs = ((now - was).abs() > _ALIKE).fill_null(now.is_null() != was.is_null())
        else:
            now, was = column.texts().str.to_lowercase() if self._words[key] else column.texts(), found
            differs = now.ne_missing(was)
        for row in differs.arg_true():
            if (words := self._words.get(key)) and now[row] not in words:
                problems.append(Problem("unknown choice", column.where(row), f"Use one of: {', '.join(words)}."))
            elif key == "role" and (self._shapes[now[row]] in FIELDS) != (self._shapes.get(was[row]) in FIELDS):
                problems.append(Problem("cannot turn a plate field into a stiffener, or back", column.where(row)))
            elif key in _NUMBERS and key != "z" and now[row] is not None and now[row] <= 0:
                problems.append(Problem("must be positive", column.where(row)))
            elif now[row] != GONE:
                self.changes.setdefault(self.ids[row], {})[key] = Correction(now[row], was[row], column.where(row))

    def gone(self, found: pl.DataFrame) -> list[int]:
        """The rows that hold something of the user's, for a member that the mesh no longer has."""
        is_own = self.ids.is_in(list(self.changes))
        for column in self.added:
            is_own |= column.texts().is_not_null()
        return (is_own & ~self.ids.is_in(found[ID].implode())).arg_true().to_list()

    def applied(self, found: pl.DataFrame, warnings: list[Message]) -> pl.DataFrame:
        """With `corrected`. A listed member whose spacing or span the user has set counts as accepted.

        That holds for the reasons which the user saw. With a new one it `has_lapsed`, until it is accepted in words.
        """
        found = found.with_columns(corrected=pl.lit(None, pl.String), has_lapsed=False)
        rows = {name: row for row, name in enumerate(found[ID]) if name in self.changes}
        columns = {key: found[key].to_list() for key in (*_OPEN, "corrected", "has_lapsed")}
        stale = []
        for name, row in rows.items():
            changes, seen = self.changes[name], self._reasons[name]
            is_new = seen.removesuffix(LAPSED) != _digest(found["note"][row])
            is_asked = changes.keys() & {"spacing", "span", "status"}
            if (
                columns["status"][row] == LISTED
                and is_asked
                and (is_new or (LAPSED in seen and "status" not in changes))
            ):
                columns["has_lapsed"][row] = True
                changes = {key: change for key, change in changes.items() if key != "status"}
            for key, (value, was, _) in changes.items():
                now = columns[key][row]
                if not (abs(now - was) < 1e-4 if isinstance(was, float) and now is not None else now == was):
                    stale.append(f"{key} of {name}")
                columns[key][row] = value
            is_sized = "status" not in changes and changes.keys() & {"spacing", "span"}
            if columns["status"][row] == LISTED and is_sized and not columns["has_lapsed"][row]:
                columns["status"][row] = ACCEPTED
            columns["corrected"][row] = " ".join(changes)
        if stale:
            message = f"the mesh has changed under these corrections, which still hold: {some(stale)}"
            warnings.append(Problem(message, self.table.name, "Check that they should."))
        found = found.with_columns(pl.Series(key, values, found.schema[key]) for key, values in columns.items())
        if lapsed := found.filter("has_lapsed")[ID].to_list():
            message = f"these are listed for a reason that is newer than their correction: {some(lapsed)}"
            hint = f"Run 'scantle panels' again, read each note, and set the status to {ACCEPTED} if the sizes hold."
            warnings.append(Problem(message, self.table.name, hint))
        thinner = found.filter(pl.col(LEAST) < pl.col("thickness"))[ID]
        if idle := [
            name for name in thinner if self.changes.get(name, {}).keys() & {"thickness", LEAST} == {"thickness"}
        ]:
            message = f"the corrected thickness of {some(idle)} is not used, since {LEAST} is less"
            warnings.append(Problem(message, self.table.name, "Correct that too, or empty it."))
        return found

    def kept(self, table: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
        """The table for the user, with their own columns, and with their rows for members that are gone."""
        if gone := self.gone(found):
            old = {}
            for header in table.columns:
                if column := self._columns.get(key := normalise(header.partition("[")[0])):
                    values = column.texts()
                    if key in _NUMBERS:
                        metres = pl.Series(column.values(parse_unit("m").dimension)[0], nan_to_null=True)
                        values = (metres / parse_unit(_NUMBERS[key]).factor).round(6)
                    old[header] = values.gather(gone).cast(table.schema[header], strict=False)
            table = pl.concat([table, pl.DataFrame(old).with_columns(status=pl.lit(GONE))], how="diagonal")
        own = pl.DataFrame({ID: self.ids} | {column.header: _as_typed(column.texts()) for column in self.added})
        return table.join(own, on=ID, how="left", maintain_order="left")


def _as_typed(texts: pl.Series) -> pl.Series:
    """As text, a signed number would be written with an apostrophe, like a formula."""
    numbers = texts.cast(pl.Float64, strict=False)
    return numbers if texts.str.contains("^[-+]").any() and numbers.null_count() == texts.null_count() else texts


def for_the_user(found: pl.DataFrame, corrected: pl.DataFrame) -> pl.DataFrame:
    """With units in the headers. Both tables are in metres, with the same rows."""
    cells = ((_in_unit(key) if key in _NUMBERS else pl.col(key)).cast(pl.String).fill_null("") for key in _OPEN)
    types = pl.when(pl.col("shape").is_in(FIELDS)).then(pl.lit(FIELD_TYPE)).otherwise(pl.lit(LINE_TYPE))
    corrected = corrected.with_columns(type=types)
    digests = pl.concat_str(*(_digests(key, corrected[key]) for key in _FIXED), separator=" ")
    marks = corrected["has_lapsed"] if "has_lapsed" in corrected else [False] * len(found)
    reasons = pl.Series(
        [_digest(note) + LAPSED * mark for note, mark in zip(found["note"], marks, strict=True)], dtype=pl.String
    )
    table = corrected.with_columns(
        *map(_in_unit, _UNITS),
        pl.col("^along_.$").round(4).replace(0.0, 0.0),
        found.select(pl.concat_str(*cells, reasons, digests, separator="|").alias(AS_FOUND)).to_series(),
    )
    present = [key for key in OWN_COLUMNS if key in table.columns]
    return table.select(present).rename({key: f"{key} [{unit}]" for key, unit in _UNITS.items()})
