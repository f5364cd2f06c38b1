"""The results as a workbook. Every cell is written by its type, so no text can become a formula or a link."""

import datetime
import re
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ...errors import Problem, ScantleError
from ...files import replacing
from ...interpreter.check.result_table import SCHEMA
from ..overview import DISCLAIMER, Overview
from ..reviews import review_summary
from .marked_tables import InputTable, marked

MOST_ROWS = 1_048_575
# The format wants a date. A fixed one lets equal results give equal files.
_CREATED = datetime.datetime(2000, 1, 1)
_RED, _AMBER, _GREEN, _BLUE = (
    ("#9C1C1C", "#FBE3E1"),
    ("#7A4E00", "#FDF0D0"),
    ("#1B5E3A", "#E0F1E6"),
    ("#24507A", "#E3EDF7"),
)
_COLOURS = {
    "status": {"fail": _RED, "out-of-range": _AMBER, "missing-input": _AMBER, "pass": _GREEN, "review": _BLUE},
    "state": {"lapsed": _RED, "open": _BLUE, "closed": _GREEN},
}
_WIDEST = 70


def write_workbook(overview: Overview, path: Path, tables: Iterable[InputTable], revision: str) -> None:
    if len(overview.table) > MOST_ROWS:
        message = f"cannot hold {len(overview.table):,} results, since a sheet has {MOST_ROWS:,} rows"
        raise ScantleError(Problem(message, str(path), "Write .parquet or .csv."))
    with replacing(path) as scratch, scratch.open("wb") as file, TemporaryDirectory(ignore_cleanup_errors=True) as rows:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": rows})
        book.set_properties({"title": overview.name, "created": _CREATED})
        writer = _Writer(book)
        writer.summary(overview)
        writer.table(writer.sheet("Results"), overview.table.select(SCHEMA.names()))
        writer.table(writer.sheet("Review"), overview.reviews.with_columns(revision=pl.lit(revision)))
        writer.table(writer.sheet("Coverage"), overview.standing.matrix)
        writer.table(writer.sheet("Coverage by member"), overview.standing.by_member, colours=_COLOURS["status"])
        for table in tables:
            writer.table(writer.sheet(writer.free_name(table.name)), marked(table, overview.governing))
        try:
            book.close()
        except FileCreateError as error:
            raise OSError(str(error)) from None


def put_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """XlsxWriter takes a text that looks like its own markup for rich text, and writes it unescaped."""
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
    sheet.write_string(row, column, text, style)


def write_texts(path: Path, name: str, rows: Iterable[Iterable[str]]) -> None:
    """A workbook of one plain sheet."""
    with replacing(path) as scratch, scratch.open("wb") as file, xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet(name)
        sheet.set_column(0, 20, 22)
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                put_text(sheet, row, column, text)


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.bold = book.add_format({"bold": True})
        self.heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3347"})
        self.ratio = book.add_format({"num_format": "0.000"})

    def sheet(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def free_name(self, wanted: str) -> str:
        """As near to it as a sheet's name may be."""
        taken = {sheet.name.casefold() for sheet in self.book.worksheets()} | {"history"}
        plain = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", wanted)[:26].strip() or "Members"
        names = (f"{plain} {number}" if number > 1 else plain for number in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def _coloured(self, colours: tuple[str, str], **more: Any) -> Any:
        return self.book.add_format({"font_color": colours[0], "bg_color": colours[1], **more})

    def summary(self, overview: Overview) -> None:
        sheet = self.sheet("Summary")
        sheet.hide_gridlines(2)
        status, headline, counts = overview.verdict
        put_text(sheet, 0, 0, overview.name, self.book.add_format({"bold": True, "font_size": 15}))
        put_text(sheet, 2, 0, headline, self._coloured(_COLOURS["status"][status], bold=True))
        put_text(sheet, 2, 1, counts, self.bold)
        sections: Mapping[str, Iterable[str]] = {
            "Scope": overview.standing.remarks,
            "Waived": overview.standing.waivers_in_full,
            "Overlays": overview.standing.overlays,
            "Review": [review_summary(overview.reviews)],
            "Not checked": (
                f"{row['status']}, {row['checks']:,} of the checks: {row['cause']}"
                for row in overview.unchecked.iter_rows(named=True)
            ),
            "Warnings": overview.warnings,
            "Rulebooks": list(overview.editions.values()),
            "Inputs": (f"{name}  SHA-256 {digest}" for name, digest in overview.inputs.items()),
            "Made with": [f"Scantle {overview.version}. {DISCLAIMER}"],
        }
        row = 3
        for title, lines in sections.items():
            for index, line in enumerate(lines):
                put_text(sheet, row, 0, "" if index else title, self.bold)
                put_text(sheet, row, 1, line)
                row += 1
        put_text(sheet, row + 1, 0, "Each member's worst result", self.bold)
        self.table(sheet, overview.governing.select(SCHEMA.names()), row + 2)

    def table(
        self, sheet: Any, table: pl.DataFrame, top: int = 0, colours: Mapping[str, tuple[str, str]] | None = None
    ) -> None:
        last = top + len(table)
        for column, series in enumerate(table):
            longest: Any = series.str.len_chars().max() if series.dtype == pl.String else 10
            sheet.set_column(column, column, min(max(longest or 0, len(series.name) + 3, 9) + 3, _WIDEST))
            put_text(sheet, top, column, series.name, self.heading)
        # Cells have colours of their own, and not rules, so that every viewer shows them.
        styles = [
            {
                word: self._coloured(pair)
                for word, pair in (colours if colours and at else _COLOURS.get(name, {})).items()
            }
            for at, name in enumerate(table.columns)
        ]
        numbers = [self.ratio if name == "utilisation" else None for name in table.columns]
        for row, values in enumerate(table.iter_rows(), top + 1):
            for column, value in enumerate(values):
                if type(value) is str:
                    put_text(sheet, row, column, value, styles[column].get(value))
                elif value is not None:
                    sheet.write_number(row, column, value, numbers[column])
        if "utilisation" in table.columns and len(table):
            column = table.columns.index("utilisation")
            bar = {"type": "data_bar", "bar_color": "#A9C3DB", "bar_solid": True, "min_type": "num", "max_type": "num"}
            sheet.conditional_format(top + 1, column, last, column, bar | {"min_value": 0, "max_value": 1})
        sheet.autofilter(top, 0, last, table.width - 1)
        if not top:
            sheet.freeze_panes(1, 1)
            sheet.repeat_rows(0)
