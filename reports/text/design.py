"""What sizing a whole project has changed, what it has left, and whether the result passes."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from ...errors import first_few
from ...interpreter.check.blocks import full_name
from ...interpreter.evaluate.values import format_number
from ..plain import columns, count, wrapped
from ..standing import Standing

GIVEN_STRESSES = (
    "The given stresses, loads and fatigue damages do not follow the new sizes: a lighter member carries a higher "
    "stress than was checked. Run the structural analysis again with these sizes, and check again. "
    "What is left to review, or lies outside the scope, has set no size."
)
_MOST_CHANGES, _MOST_FAILURES, _MOST_NAMES = 10, 6, 3


def _weights(table: pl.DataFrame) -> tuple[float, float]:
    return float(table["weight_before"].sum()), float(table["weight_after"].sum())


def as_dict(table: pl.DataFrame, unit: str, status: str, files: Sequence[Path]) -> dict[str, Any]:
    before, after = _weights(table)
    head = {"status": status, "weight_before": before, "weight_after": after, "unit": unit}
    return head | {"project": str(files[0]) if files else None, "note": GIVEN_STRESSES, "members": table.to_dicts()}


def lines(table: pl.DataFrame, unit: str, offer: str, files: Sequence[Path], standing: Standing) -> Iterator[str]:
    """With no files, every change is listed, after the rest."""
    before, after = _weights(table)
    gain = pl.col("weight_after") - pl.col("weight_before")
    changed = table.filter(pl.col("before") != pl.col("after")).with_columns(gain=gain)
    is_whole = table["weight_before"].null_count() == table["weight_after"].null_count()
    share = f" ({after / before - 1:+.1%})" if before and is_whole else ""
    yield f"Steel weight: {format_number(before, 5)} {unit} before, {format_number(after, 5)} {unit} after{share}."
    heavier, weighed = (changed["gain"] > 0).sum(), table["weight_after"].count()
    counted = count(weighed, "row") if is_whole else f"{table['weight_before'].count():,} before and {weighed:,} after"
    gaining = f", and {heavier:,} of those get heavier" if heavier else ""
    yield from wrapped(
        f"{len(changed):,} of {count(len(table), 'member')} change{gaining}. The weight is of one panel or span for "
        f"each row, or of as many as it states: {counted} weighed. {offer}.",
        "",
    )
    yield ""
    yield from wrapped(f"With the new sizes: {standing.headline}  {standing.counts}.", "")
    yield from _failures(standing)
    for remark in standing.remarks:
        yield from wrapped(remark)
    yield from ("", *wrapped(GIVEN_STRESSES, "")) if len(changed) else ()

    notes = table.drop_nulls("note").group_by("note", maintain_order=True).agg("member")
    yield from ("", "Not made lighter") if len(notes) else ()
    for note, ids in notes.iter_rows():
        yield from wrapped(f"{first_few(ids, most=_MOST_NAMES)}: {note}", hanging="  ")

    shown = changed
    if files and len(changed) > _MOST_CHANGES:
        shown = changed.sort(pl.col("gain") > 0, pl.col("gain").abs(), descending=True, nulls_last=True)
        shown = shown.head(_MOST_CHANGES)
    rows = [
        (member, was, now, "" if gain is None else f"{gain:+.3f}")
        for member, was, now, gain in shown.select("member", "before", "after", "gain").iter_rows()
    ]
    yield from ("", *columns([("member", "before", "after", f"weight [{unit}]"), *rows], "")) if rows else ()
    yield from [f"and {len(changed) - len(shown):,} more"] * (len(changed) > len(shown))
    yield ""
    yield f"Wrote {files[0]}; {files[1]} lists every size." if files else "Nothing is written: add --out DIR."


def _failures(standing: Standing) -> Iterator[str]:
    failing = standing.tally.failing
    shown = standing.tally.worst.head(min(failing, _MOST_FAILURES))
    for row in shown.iter_rows(named=True):
        ratio = "" if row["utilisation"] is None else f" at {row['utilisation']:.3f}"
        yield from wrapped(f"{row['member'] or 'The unit'} fails {row['check']} of {full_name(row)}{ratio}")
    yield from [f"  and {failing - len(shown):,} more fail"] * (failing > len(shown))
