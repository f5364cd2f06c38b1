"""Load tables that are too large to read whole."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ....batching import on_threads
from ....compiler.runtime import Index, Value
from ....compiler.units.parsing import Unit, parse_unit
from ....compiler.vocabulary import CASE_ID, MEMBER_ID, Vocabulary
from ....errors import Message, Problem, ScantleError
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Rows
from ...tables import Table
from ...tables.dittos import is_ditto
from ...tables.values import is_error
from ..columns import match_columns
from ..plausible import Peak, doubts
from ..rows import is_keyed, load_rows
from ..sheets import Sheet, Stack, distinct
from ..sources import TableSource
from .id_index import IdIndex
from .spill import Spill, SpilledBatch

if TYPE_CHECKING:  # a project with no model need not import scipy
    from ..fe.model_rows import ModelLoads

BATCH_ROWS = 500_000
_LEVELS, _IDS = (s.CASE, s.LOAD), (MEMBER_ID, CASE_ID)


class _Batch(NamedTuple):
    """`source` is the place of its table among the project's."""

    source: int
    size: int
    run: SpilledBatch | None
    problems: list[Message]
    warnings: list[Message]
    peaks: Sequence[Peak] = ()


class LoadBatches:
    """`made` are the rows of a model. `size` is about the number of all rows."""

    def __init__(
        self, sources: list[TableSource], made: "ModelLoads | None", members: Rows, vocabulary: Vocabulary, size: int
    ) -> None:
        self._sources, self._made, self._members, self._vocabulary, self.size = sources, made, members, vocabulary, size
        self._last_ids: tuple[pl.Series, NDArray[np.integer]] = pl.Series(dtype=pl.String), np.zeros(0, np.intp)
        self._index = IdIndex(members.ids)

    def _tables(self, stopped: Collection[int] = ()) -> Iterator[tuple[int, Table | Sheet | ScantleError]]:
        for index, source in enumerate(self._sources):
            try:
                for table in source.batches(self._vocabulary, BATCH_ROWS):
                    yield index, table
                    if index in stopped:
                        break
            except ScantleError as error:
                yield index, error
        yield from enumerate(self._made or (), len(self._sources))

    def _sheet(self, index: int, table: Table | Sheet) -> Sheet:
        if isinstance(table, Sheet):
            return table
        return Sheet(table, self._sources[index], self._vocabulary, _LEVELS, _IDS, is_batch=True)

    def _of_model(self, sheet: Sheet) -> NDArray[np.integer]:
        """The member of each row. A model's load cases share their ids, so the longest are looked up only once."""
        if (ids := sheet.ids(MEMBER_ID)) is (last := self._last_ids)[0]:
            return last[1]
        found = self._index.of_texts(ids)
        if len(ids) > len(last[0]):
            self._last_ids = ids, found
        return found

    def spill(self, warnings: list[Message], advance: Callable[[int], None]) -> Spill:
        """Read every row. The faults of a table are those of its first batch that has any."""
        spill, faulty, warned = Spill(self._members.size), dict[int, list[Message]](), dict[object, Message]()
        peaks = defaultdict[int, list[Peak]](list)
        for batch in on_threads(lambda job: self._write(spill, *job), self._tables(faulty)):
            if batch.problems:
                faulty.setdefault(batch.source, batch.problems)
            spill.runs += [batch.run] if batch.run else []
            for warning in batch.warnings:
                warned.setdefault((batch.source, getattr(warning, "message", warning)), warning)
            peaks[batch.source] += batch.peaks
            advance(batch.size)
        if faulty:
            raise ScantleError(*dict.fromkeys(problem for problems in faulty.values() for problem in problems))
        doubted = (doubt for of_table in peaks.values() for doubt in doubts(of_table, self._vocabulary))
        warnings += [warning for warning in (*warned.values(), *doubted) if warning not in warnings]
        return spill

    def _write(self, spill: Spill, index: int, table: Table | Sheet | ScantleError) -> _Batch:
        if isinstance(table, ScantleError):
            return _Batch(index, 0, None, list(table.problems), [])
        try:
            sheet = self._sheet(index, table)
            if isinstance(table, Sheet):
                member, texts = self._of_model(sheet), sheet.ids(CASE_ID)
            else:
                if sheet.problems or not sheet.has_ids(_IDS):
                    self._rows([sheet], self._members)
                member, texts = self._index.of_column(sheet.columns[MEMBER_ID]), sheet.columns[CASE_ID].texts()
            names, name = distinct(texts)
            words = pl.Series(names, dtype=pl.String)
            if (member < 0).any() or texts.has_nulls() or (is_error(words) | is_ditto(words)).any():
                self._rows([sheet], self._members)
        except ScantleError as error:
            return _Batch(index, len(table), None, list(error.problems), [])
        facts, units = _compact(sheet) if isinstance(table, Table) else (sheet.facts, {})
        run = spill.write(member, names, name, facts, units, is_keyed(sheet, self._vocabulary))
        if isinstance(table, Sheet):
            return _Batch(index, len(sheet), run, [], [])
        return _Batch(index, len(sheet), run, [], sheet.warnings, sheet.peaks)

    def _rows(self, sheets: list[Sheet], members: Rows) -> tuple[Rows, Rows]:
        """As if these were whole tables. So it also serves to refuse a faulty batch, in the same words."""
        references: list[Message] = []
        rows = load_rows(Stack(sheets), members, self._vocabulary, references)
        if problems := [*(one for sheet in sheets for one in getattr(sheet, "problems", ())), *references]:
            raise ScantleError(*dict.fromkeys(problems))
        return rows

    def of_members(self, chosen: Index) -> dict[str, Rows]:
        """Some members with their load cases and loads, each with its cells. The tables are read again."""
        is_chosen = np.zeros(self._members.size + 1, bool)
        is_chosen[chosen] = True

        def select(job: tuple[int, Table | Sheet | ScantleError]) -> Sheet | None:
            index, table = job
            if isinstance(table, ScantleError):
                raise table
            if isinstance(table, Sheet):
                assert self._made
                return self._made.some(
                    index - len(self._sources), table, np.flatnonzero(is_chosen[self._of_model(table)])
                )
            column = match_columns(table, self._sources[index], self._vocabulary, _LEVELS, _IDS, [], []).get(MEMBER_ID)
            if column is None:
                raise ScantleError(Problem(f"has no column '{MEMBER_ID}'", table.name, "Add it to the header."))
            table = table.filter(pl.Series(is_chosen[self._index.of_column(column)]))
            for kept in (kept for kept in table.columns if kept.series.dtype == pl.String):
                kept.series = pl.Series(kept.label, kept.series.to_list(), pl.String)  # lets go of the batch's text
            return self._sheet(index, table) if len(table) else None

        members = self._members.take(chosen)
        cases, loads = self._rows([sheet for sheet in on_threads(select, self._tables()) if sheet], members)
        return {s.MEMBER: members, s.CASE: cases, s.LOAD: loads}


def _compact(sheet: Sheet) -> tuple[dict[str, Value], dict[str, Unit]]:
    """Solvers write single precision. Such a column is kept as it came, with its unit, if that gives the same facts."""
    facts, units = dict(sheet.facts), {}
    for name, column in sheet.columns.items():
        if name in facts and column.series.dtype == pl.Float32 and column.unit:
            with suppress(ScantleError):
                unit = parse_unit(column.unit, sheet.vocabulary.facts[name].type.dimension)
                stored = column.series.to_numpy()
                if np.array_equal(unit.to_si(stored.astype(np.float64)).view(np.int64), facts[name].view(np.int64)):
                    facts[name], units[name] = stored, unit
    return facts, units
