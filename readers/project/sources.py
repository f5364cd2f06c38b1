"""What a project says of one table: where it is, and how its own names and words map to ours."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from ...compiler.vocabulary import CASE_ID, ID, MEMBER_ID, Vocabulary
from ..tables import Options, Table, normalise, read_batches, read_table, sheet_names
from .settings import Settings

MEMBERS, COMPARTMENTS, LOADS, CATALOGUE = KINDS = ("members", "compartments", "loads", "catalogue")
_OPTIONS = [option.name for option in fields(Options)]


@dataclass
class Source:
    """`data` is a path or a data frame. The keys of `columns`, of `ignore` and of each of `words` are normalised."""

    data: Any
    name: str
    sheet: str | None = None
    options: Options = field(default_factory=Options)
    columns: dict[str, str] = field(default_factory=dict)
    words: dict[str, dict[str, str]] = field(default_factory=dict)
    ignore: set[str] = field(default_factory=set)
    constants: Settings | None = None

    def _reading(self, vocabulary: Vocabulary) -> dict[str, Any]:
        def knows(key: str) -> bool:
            return key in (ID, MEMBER_ID, CASE_ID) or key in self.columns or bool(vocabulary.find(key))

        return {"knows": knows, "sheet": self.sheet, "name": self.name, "options": self.options}

    def read(self, vocabulary: Vocabulary) -> Table:
        return read_table(self.data, **self._reading(vocabulary))

    def batches(self, vocabulary: Vocabulary, rows: int) -> Iterator[Table]:
        return read_batches(self.data, rows_per_batch=rows, **self._reading(vocabulary))


def find_sources(tables: Settings, vocabulary: Vocabulary, frames: dict[str, Any]) -> dict[str, list[Source]]:
    """The tables of each kind. `frames` take the place of those that the project names."""
    tables.only([*KINDS, "workbook"])
    tables = tables.section("tables", {**tables.values, **{k: v for k, v in frames.items() if v is not None}})
    sources = {kind: [table_source(tables, kind, item, vocabulary) for item in tables.items(kind)] for kind in KINDS}
    if workbook := tables.get("workbook", str):
        path, named = tables.path(workbook), [kind for kind in KINDS if sources[kind]]
        sheets = sheet_names(path)
        for sheet in sheets:
            kind = next((kind for kind in KINDS if normalise(sheet).startswith(kind.removesuffix("s"))), None)
            if kind not in named and (kind := kind or _kind_of(Source(path, workbook, sheet), vocabulary)):
                sources[kind] += [] if kind in named else [Source(path, workbook, sheet)]
        if not any(sources.values()):
            tables.refuse("workbook", "has no sheet of members, compartments or loads", "Name the sheets so.")
    return sources


def _kind_of(source: Source, vocabulary: Vocabulary) -> str | None:
    """A sheet with any other name holds loads if it has their columns."""
    try:
        return LOADS if {MEMBER_ID, CASE_ID} <= {column.key for column in source.read(vocabulary).columns} else None
    except ValueError:
        return None


def table_source(tables: Settings, kind: str, item: Any, vocabulary: Vocabulary) -> Source:
    entry = tables.section(kind, item if isinstance(item, dict) else {"file": item})
    entry.only(["file", "sheet", "columns", "values", "set", "ignore", *_OPTIONS])
    file = entry.values.get("file")
    if not isinstance(file, str | Path) and not hasattr(file, "columns"):
        tables.refuse(kind, "names no file", f'Write it like {kind} = "{kind}.csv".')
        return Source(None, kind)
    columns, values = entry.section("columns"), entry.section("values")
    words = {}
    for name in values.values:
        if fact := vocabulary.find(name):
            mapped = values.section(name)
            words[fact.name] = {normalise(str(theirs)): mapped.get(theirs, str, "") for theirs in mapped.values}
        else:
            values.refuse(name, "is not a fact", "Name our column, not the file's own.")
    return Source(
        tables.path(file) if isinstance(file, str | Path) else file,
        str(file) if isinstance(file, str | Path) else f"{kind} frame",
        entry.get("sheet", str),
        Options(**{option: entry.values.get(option) for option in _OPTIONS}),
        {normalise(str(theirs)): columns.get(theirs, str, "") for theirs in columns.values},
        words,
        set(map(normalise, entry.texts("ignore"))),
        entry.section("set"),
    )
