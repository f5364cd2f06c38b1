"""The tables of the [fe] section, whose columns are fixed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ....compiler.vocabulary import Vocabulary
from ....errors import Message, Problem, ScantleError
from ...tables import Column, Table
from ..columns import match_columns
from ..settings import Settings
from ..sheets import listed
from ..sources import table_source


def read_columns(
    section: Settings,
    key: str,
    item: str | Mapping[str, Any],
    vocabulary: Vocabulary,
    warnings: list[Message],
    needed: Sequence[str],
    optional: Sequence[str] = (),
) -> tuple[Table, dict[str, Column]]:
    """`item` names the table as under [tables]."""
    (found,) = read_batches(section, key, item, vocabulary, warnings, needed, optional, None)
    return found


def read_batches(
    section: Settings,
    key: str,
    item: str | Mapping[str, Any],
    vocabulary: Vocabulary,
    warnings: list[Message],
    needed: Sequence[str],
    optional: Sequence[str],
    rows: int | None,
) -> Iterator[tuple[Table, dict[str, Column]]]:
    source, is_empty = table_source(section, key, item, vocabulary), True
    if source.data is None:
        raise ScantleError
    for table in source.batches(vocabulary, rows) if rows else [source.read(vocabulary)]:
        problems, told = list[Message](), list[Message](table.notes)
        columns = match_columns(table, source, vocabulary, (), [*needed, *optional], problems, told)
        warnings += [one for one in told if one not in warnings]
        hint = "Add it to the header, or map your own column to it under 'columns' in the project."
        problems += [Problem(f"has no column '{name}'", table.name, hint) for name in needed if name not in columns]
        if problems:
            raise ScantleError(*problems)
        if len(table):
            is_empty = False
            yield table, columns
    if is_empty:
        raise ScantleError(Problem("has no rows", table.name))


def refuse_blanks(column: Column, problems: list[Message]) -> None:
    blanks = column.texts().is_null().arg_true()
    listed(problems, blanks, lambda row: Problem("is blank", column.where(row), "Fill it, or remove the row."))
