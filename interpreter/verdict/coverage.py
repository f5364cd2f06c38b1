"""How each member stands for each failure mode and rulebook."""

import numpy as np
import polars as pl

from ...grammar.statements import INPUT
from ..check.extent import Extent
from ..check.result import PASS, REVIEW, WAIVED
from ..trace.provenance import FAIL, MISSING, OUT_OF_RANGE

OUTSIDE = "outside scope"
OTHER = "other"  # stands for the mode of a check that has none
# The worst of a member's rows is its state.
STATES = pl.Enum([OUTSIDE, PASS, REVIEW, WAIVED, MISSING, OUT_OF_RANGE, FAIL])
_KEYS = ["member", "rulebook", "mode"]


def coverage_of(rows: pl.DataFrame, extent: Extent) -> pl.DataFrame:
    """`rows` are results, with those outside the scope. A check of the input is no check of the member."""
    state = pl.when(extent.is_outside()).then(pl.lit(OUTSIDE)).otherwise("status").cast(STATES)
    return merged([rows.select(*_KEYS, status=state).filter(pl.col("mode").ne_missing(INPUT))])


def merged(parts: list[pl.DataFrame]) -> pl.DataFrame:
    """The worst state for each member, rulebook and mode, in the order in which they first come."""
    if not len(rows := pl.concat(parts)):
        return rows
    # To sort one number takes a third of the time, and of the memory, of grouping by three texts.
    members = rows["member"].rle().struct.unnest().with_row_index()
    firsts = members.select(pl.col("index").min().over("value")).to_series().to_numpy()
    key = np.repeat(firsts.astype(np.int64), members["len"].to_numpy())
    for texts in rows.select("rulebook", "mode"):
        words = texts.unique().drop_nulls()
        key *= len(words) + 1
        key += texts.cast(pl.Enum(words)).to_physical().cast(pl.UInt32).fill_null(len(words)).to_numpy()
    key = key[order := np.argsort(key, kind="stable")]
    starts = np.flatnonzero(np.append(True, key[1:] != key[:-1]))
    worst = np.maximum.reduceat(rows["status"].to_physical().to_numpy()[order], starts)
    place = np.argsort(first := order[starts], kind="stable")
    states = pl.Series(STATES.categories, dtype=STATES).gather(worst[place])
    return rows[first[place]].with_columns(status=states)


def matrix(coverage: pl.DataFrame, rulebooks: list[str], modes: list[str]) -> pl.DataFrame:
    """A row for each rulebook and mode, with the number of members in each state; then the unit's own rows."""
    counts = [(pl.col("status") == state).sum().alias(state) for state in reversed(STATES.categories.to_list())]
    places = [
        pl.col(key).replace_strict(names, range(len(names)), default=len(names))
        for key, names in (("rulebook", rulebooks), ("mode", modes))
    ]
    is_unit = pl.col("member").is_null()
    shown = coverage.filter(~is_unit | (pl.col("status") != OUTSIDE)).with_columns(is_unit.alias("is_unit"))
    table = shown.group_by("rulebook", "mode", "is_unit").agg(counts).sort(places[0], "is_unit", places[1])
    suffix = pl.when("is_unit").then(pl.lit(" (the unit)")).otherwise(pl.lit(""))
    return table.with_columns(pl.col("mode").fill_null(OTHER) + suffix).drop("is_unit")
