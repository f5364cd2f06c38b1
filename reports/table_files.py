"""Tables as CSV, JSON and Parquet files."""

import io
from collections.abc import Callable
from pathlib import Path

import polars as pl

from ..files import replacing

# What a spreadsheet would run as a formula.
_FORMULA = r"^[=+\-@\t\r]"


def as_text(table: pl.DataFrame) -> pl.DataFrame:
    """With an apostrophe before each text that a spreadsheet would otherwise run."""
    texts = (pl.col(name) for name, kind in table.schema.items() if kind == pl.String)
    return table.with_columns(
        pl.when(t.str.contains(_FORMULA)).then(t.str.replace("^", "'")).otherwise(t) for t in texts
    )


WRITERS: dict[str, Callable[[pl.DataFrame, Path], None]] = {
    ".csv": lambda table, path: as_text(table).write_csv(path),
    ".json": lambda table, path: table.write_json(path),
    ".parquet": lambda table, path: table.write_parquet(path, compression="lz4"),
}


def write_table(table: pl.DataFrame, path: Path) -> None:
    with replacing(path) as scratch:
        try:
            WRITERS[path.suffix.lower()](table, scratch)
        except pl.exceptions.PolarsError as error:  # how polars reports a full disk
            raise OSError(str(error)) from None


def write_sheet(table: pl.DataFrame, path: Path) -> None:
    """A workbook of one plain sheet, in which text stays text."""
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        table.write_excel(book, dtype_formats={pl.Float64: "General"}, autofit=True)
    with replacing(path) as scratch:
        scratch.write_bytes(content.getvalue())
