"""A rectangle of cells, and where each one is in its file."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl

from ...errors import Problem

# Besides white space: the zero-width characters that pasting from a web page leaves behind.
PADDING = " \t\n\r\v\f\xa0\u2002\u2003\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u2060\ufeff"

LONG_COLUMN = 4000  # cells, from which a short cut is worth a look

Record = tuple[int, list[str]]


def letters(position: int) -> str:
    """A spreadsheet's name for a column; position 0 is A."""
    more, last = divmod(position, 26)
    return (letters(more - 1) if more else "") + chr(ord("A") + last)


def shorten(text: str) -> str:
    """A user's text, fit to quote on one line of a terminal."""
    text = "".join(letter if letter.isprintable() else " " for letter in text[:61])
    return text if len(text) <= 60 else f"{text[:57]}..."


def trimmed(text: pl.Expr) -> pl.Expr:
    text = text.str.strip_chars(PADDING)
    return pl.when(text != "").then(text)


def cycle(texts: pl.Series) -> pl.Series:
    """The first cells, if the rest only repeat them, as load cases do down a long table. Or else all the cells."""
    if len(texts) > LONG_COLUMN and texts[0] is not None:
        for period in (texts.slice(1, LONG_COLUMN) == texts[0]).arg_true().head(1) + 1:
            if (whole := texts.rechunk()).slice(period).eq_missing(whole.head(-period)).all():
                return texts.head(period)
    return texts


class Origin(NamedTuple):
    name: str
    sheet: str | None = None

    def __str__(self) -> str:
        return self.name if self.sheet is None else f"{self.name}, sheet '{self.sheet}'"

    def row(self, row: int) -> str:
        return f"{self}, row {row}"

    def cell(self, row: int | None, position: int, header: str | None = None) -> str:
        column = f"column {position + 1}" if header is None else f"column '{shorten(header)}'"
        if row is None:
            return f"{self}, {column}"
        if self.sheet is None:
            return f"{self.row(row)}, {column}"
        return f"{self}, cell {letters(position)}{row}" + ("" if header is None else f", {column}")


@dataclass
class Cells:
    """Columns by their position in the file.

    `stored` marks the true numbers in a column that mixes them with text. `merged` has the position, top row and
    bottom row of each merged cell.
    """

    rows: np.ndarray
    columns: dict[int, pl.Series]
    stored: dict[int, np.ndarray] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.rows)

    def part(self, start: int, stop: int | None = None) -> "Cells":
        columns = {at: column[start:stop] for at, column in self.columns.items()}
        stored = {at: marks[start:stop] for at, marks in self.stored.items()}
        return Cells(self.rows[start:stop], columns, stored, self.notes, self.merged)

    def without_blank_rows(self) -> "Cells":
        keep = np.zeros(len(self), bool)
        for column in self.columns.values():
            if not column.null_count():
                return self
            keep |= column.is_not_null().to_numpy()
        mask = pl.Series(keep)
        columns = {at: column.filter(mask) for at, column in self.columns.items()}
        return Cells(self.rows[keep], columns, {at: marks[keep] for at, marks in self.stored.items()}, self.notes)

    def fill_merged(self) -> None:
        """A cell that is merged down several rows holds for each of them."""
        sources: dict[int, np.ndarray] = {}
        for at, top, bottom in self.merged:
            first, stop = self.rows.searchsorted([top, bottom + 1])
            if at in self.columns and first < stop and self.rows[first] == top:
                if at not in sources:
                    sources[at] = np.arange(len(self))
                sources[at][first:stop] = first
        for at, source in sources.items():
            self.columns[at], self.stored[at] = self.columns[at].gather(source), self.stored[at][source]

    def records(self, count: int) -> list[Record]:
        """The first rows as text."""
        width = max(self.columns, default=-1) + 1
        records = [(int(row), [""] * width) for row in self.rows[:count]]
        for at, column in self.columns.items():
            for (_, fields), text in zip(records, column.head(count).cast(pl.String), strict=True):
                fields[at] = text or ""
        return records


def stack(parts: list[Cells]) -> Cells:
    """Consecutive parts of one text or Parquet file."""
    if len(parts) == 1:
        return parts[0]
    columns = {
        at: pl.concat([part.columns[at].to_frame("cells") for part in parts], how="vertical_relaxed").to_series()
        for at in parts[0].columns
    }
    return Cells(np.concatenate([part.rows for part in parts]), columns, notes=parts[-1].notes)
