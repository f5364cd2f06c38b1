"""A survey as the result table."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl

from ..compiler.files import rulebook_of
from ..compiler.library import document_order
from ..compiler.systems import in_system
from ..grammar import statements as s
from ..interpreter import notes
from ..interpreter.checks import REVIEW, STATUSES
from ..interpreter.survey import Finding, Gap, OpenItem, Survey

SCHEMA = pl.Schema(
    {
        **dict.fromkeys(("member", "load_case", "rulebook", "clause", "via", "check", "status"), pl.String()),
        "demand": pl.Float64(),
        "capacity": pl.Float64(),
        "unit": pl.String(),
        "utilisation": pl.Float64(),
        "note": pl.String(),
    }
)
# Columns that lead from a result back to the survey: its finding, and its row in the finding's level.
FINDING, ROW = "_finding", "_row"
_ORDER = "_order"
_WITH_LINKS = pl.Schema({**SCHEMA, FINDING: pl.Int32(), ROW: pl.Int64(), _ORDER: pl.Int64()})
# Enough for any check, and few enough to hide the last bits that a change of unit leaves.
_DIGITS = 12


def short_name(clause: str, rulebook: str) -> str:
    return clause.removeprefix(f"{rulebook}:") if rulebook_of(clause) == rulebook else clause


def _route(via: Iterable[str], rulebook: str) -> str | None:
    return " > ".join(short_name(clause, rulebook) for clause in via) or None


def _frame(size: int, **columns: Any) -> pl.DataFrame:
    def series(name: str, kind: pl.DataType) -> pl.Series:
        value = columns.get(name)
        if isinstance(value, pl.Series | np.ndarray):
            return pl.Series(name, value, nan_to_null=True).cast(kind)
        return pl.Series(name, [value], kind).new_from_index(0, size)

    return pl.DataFrame([series(name, kind) for name, kind in _WITH_LINKS.items()])


def _pick(texts: list[str], which: Any) -> pl.Series:
    return pl.Series([text or None for text in texts], dtype=pl.String).gather(which)


def _finding(index: int, finding: Finding, system: str) -> pl.DataFrame:
    verdict, rows, level = finding.verdict, finding.rows, finding.level
    visit, unit = verdict.visit, in_system(verdict.unit, system)
    dataset = visit.frame.scope.dataset
    named = s.MEMBER if level == s.CASE else level
    owners = dataset.owners(level, named)[rows]
    status, demand, capacity, utilisation = (
        np.broadcast_to(value, visit.frame.scope.size)[rows] for value in (verdict.status, *verdict.amounts())
    )
    groups, which = notes.group(verdict.grounds, rows)
    # The unit comes first, then compartments, then members.
    order = {s.UNIT: 0, s.COMPARTMENT: 1, s.MEMBER: 1 + dataset.rows[s.COMPARTMENT].size}[named] + owners
    return _frame(
        len(rows),
        member=None if level == s.UNIT else dataset.rows[named].ids.gather(owners),
        load_case=dataset.rows[s.CASE].ids.gather(rows) if level == s.CASE else None,
        rulebook=finding.rulebook,
        clause=short_name(visit.frame.clause.name, finding.rulebook),
        via=_route(visit.via, finding.rulebook),
        check=verdict.check and verdict.check.name,
        status=_pick(list(STATUSES), status),
        demand=unit.from_si(demand),
        capacity=unit.from_si(capacity),
        unit=unit.text or None,
        utilisation=utilisation,
        note=_pick([notes.word(grounds) for grounds in groups], which),
        **{FINDING: index, ROW: rows, _ORDER: order},
    )


def _gap(gap: Gap, found: Survey) -> pl.DataFrame:
    rows = found.scope.dataset.rows
    where: dict[str, Any] = {_ORDER: 0}
    if gap.members is not None:
        where = {"member": rows[s.MEMBER].ids.gather(gap.members), _ORDER: 1 + rows[s.COMPARTMENT].size + gap.members}
    size = 1 if gap.members is None else len(gap.members)
    clause = short_name(gap.clause, gap.rulebook)
    return _frame(
        size, rulebook=gap.rulebook, clause=clause, check="coverage", status=gap.status, note=gap.note, **where
    )


def _reviews(items: Iterable[OpenItem]) -> pl.DataFrame:
    rows = [
        {
            "rulebook": item.rulebook,
            "clause": short_name(item.clause.name, item.rulebook),
            "via": _route(item.via, item.rulebook),
            "check": REVIEW,
            "status": REVIEW,
            "note": item.note,
        }
        for item in sorted(items, key=lambda item: document_order(item.clause.name))
    ]
    return pl.DataFrame(rows, _WITH_LINKS)


def result_table(found: Survey, system: str = "SI") -> pl.DataFrame:
    """The columns of SCHEMA, then FINDING and ROW. Members keep their order, and clauses to review come last."""
    parts = [_frame(0), *(_gap(gap, found) for gap in found.gaps)]
    parts += [_finding(index, finding, system) for index, finding in enumerate(found.findings)]
    table = pl.concat(parts, rechunk=True)
    table = table[np.argsort(table[_ORDER].to_numpy(), kind="stable")]
    table = table.with_columns(pl.col(pl.Float64).round_sig_figs(_DIGITS))
    return pl.concat([table, _reviews(found.reviews.values())]).drop(_ORDER)


def worst_first(table: pl.DataFrame) -> pl.DataFrame:
    """Without the clauses to review: by status, and within it by utilisation. A failure with no ratio is the worst."""
    rank = pl.col("status").cast(pl.Enum(STATUSES)).to_physical()
    ratio = pl.col("utilisation").fill_null(
        pl.when(pl.col("status") == "pass").then(float("-inf")).otherwise(float("inf"))
    )
    return table.filter(pl.col("status") != REVIEW).sort(rank, ratio, descending=True, maintain_order=True)
