"""Unit-wave loads, and the fatigue of a whole model, in a terminal."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from ...analysis.model_fatigue.basis import LoadBasis
from ...analysis.waves.findings import format_amount
from ..plain import columns, count, printable, wrapped

_WORST = 10


def basis_lines(folder: Path, bases: Sequence[LoadBasis], project: Path) -> Iterator[str]:
    yield printable(f"Wrote {count(sum(one.cases for one in bases), 'load case')} to {folder}")
    rows = [("condition", "waves", "load cases", "error in sea pressure", "unbalance removed")]
    for one in bases:
        shares = f"{one.error:.2%}", f"{one.unbalance:.2%}"
        rows.append((one.condition, f"{one.factors[0].size:,}", str(one.cases), *shares))
    yield from ("", *columns(rows, ""), "")
    yield "The error is that of the worst wave, as a share of its own r.m.s. pressure."
    yield printable(f"Next: solve all the cases, in order and with no other load. Then: scantle fatigue {project}")


def damage_lines(title: str, summary: Sequence[str], table: pl.DataFrame, project: Path) -> Iterator[str]:
    yield printable(title)
    yield from (line for text in summary for line in wrapped(text, "  ", "  "))
    known = table.drop_nulls("damage").sort("damage", descending=True, maintain_order=True)
    rows = [("member", "damage", "fatigue life", "at x, y, z [m]", "surface", "direction", "mostly in", "curve", "SCF")]
    for row in known.head(_WORST).iter_rows(named=True):
        life = "" if (years := row["fatigue_life [yr]"]) is None else format_amount(years, "yr", 3)
        place = ", ".join(f"{row[f'{axis} [m]']:z.1f}" for axis in "xyz")
        plane = row["surface"], f"{round(row['direction [deg]']) % 180} deg", row["condition"]
        detail = row["curve"], format_amount(row["scf"])
        rows.append((row["response"], format_amount(row["damage"], digits=3), life, place, *plane, *detail))
    yield from ("", *columns(rows, ""), "") if len(known) else ("",)
    lacking = f"; {len(table) - len(known):,} more have no damage worked out" * (len(known) < len(table))
    yield f"Of {count(len(known), 'member')}, {(known['damage'] > 1).sum():,} have a damage above 1{lacking}."
    yield "--out writes them all, as a table or .vtu. --explain MEMBER shows the working."
    yield printable(f"The damage has no safety factor in it. For the verdict: scantle check {project}")
