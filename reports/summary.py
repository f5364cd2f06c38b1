"""The terminal summary of a check: the verdict, the worst members, and what could not be checked."""

from collections.abc import Iterator, Sequence

import polars as pl
from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from ..interpreter.checks import PASS, REVIEW
from ..interpreter.grounds import FAIL, MISSING, OUT_OF_RANGE
from ..interpreter.values import spell_number
from .plain import count, printable
from .result_table import worst_first
from .reviews import review_summary

STYLES = {FAIL: "bold red", OUT_OF_RANGE: "yellow", MISSING: "yellow", PASS: "green", REVIEW: "cyan"}
HEADLINES = {FAIL: "FAIL", OUT_OF_RANGE: "INCOMPLETE", MISSING: "INCOMPLETE", PASS: "PASS", REVIEW: "NOT CHECKED"}
_LEAST_ROWS, _MOST_ROWS, _MOST_CAUSES, _MOST_NAMES = 10, 30, 12, 4


def verdict(table: pl.DataFrame) -> tuple[str, str]:
    """The worst status, and the counts in words."""
    counts = dict(table["status"].value_counts().iter_rows())
    made = [f"{counts[status]:,} {status}" for status in (FAIL, OUT_OF_RANGE, MISSING, PASS) if status in counts]
    worst = next((status for status in (FAIL, OUT_OF_RANGE, MISSING, PASS) if status in counts), REVIEW)
    checks = len(table) - counts.get(REVIEW, 0)
    return worst, f"{count(checks, 'check')}: {', '.join(made)}" if made else "no check was computed"


def print_summary(
    name: str, rulebooks: Sequence[str], table: pl.DataFrame, reviews: pl.DataFrame, console: Console | None = None
) -> None:
    console = console or Console(highlight=False)
    console.print(Text(printable(name), "bold"))
    for rulebook in rulebooks:
        console.print(Text(rulebook, "dim"), soft_wrap=True)
    for line in _worst(table):
        console.print(line, soft_wrap=True)
    for status, title in ((FAIL, "Nothing can comply"), (MISSING, "Missing input"), (OUT_OF_RANGE, "Out of range")):
        rows = table.filter(pl.col("status") == status, pl.col("utilisation").is_null(), pl.col("note").is_not_null())
        if len(rows := rows.filter(pl.col("note").str.contains("comply") | (status != FAIL))):
            console.print(Text(f"\n{title}", STYLES[status]))
            for cause in _causes(rows):
                console.print(Padding(Text(cause), (0, 0, 0, 2), expand=False))
    worst, counts = verdict(table)
    console.print(Text.assemble("\n", (HEADLINES[worst], STYLES[worst]), f"  {counts}."), soft_wrap=True)
    if len(reviews):
        console.print(f"{review_summary(reviews)}; 'scantle review' lists them.", soft_wrap=True)
    console.print(Text("These results are not class approval.", "dim"))


def _worst(table: pl.DataFrame) -> Iterator[Text]:
    """Each member's worst result. All that fail are shown, up to a limit."""
    computed = table.filter((pl.col("status") == FAIL) | pl.col("utilisation").is_not_null())
    subject = pl.coalesce("member", "check")
    worst = worst_first(computed.select("member", "check", "status", "utilisation").with_row_index())
    worst = worst.filter(subject.is_first_distinct())
    failing = int((worst["status"] == FAIL).sum())
    shown = computed[worst["index"].head(min(max(failing + 3, _LEAST_ROWS), _MOST_ROWS))]
    rows: list[tuple[str, ...]] = [("member", "case", "clause", "check", "demand", "capacity", "", "util.", "status")]
    for row in shown.iter_rows(named=True):
        numbers = ["" if row[name] is None else spell_number(row[name], 5) for name in ("demand", "capacity")]
        ratio = "" if row["utilisation"] is None else f"{row['utilisation']:.3f}"
        names = [printable(row[name] or blank)[:40] for name, blank in (("member", "(unit)"), ("load_case", ""))]
        clause = f"{row['rulebook']}:{row['clause']}"
        rows.append((*names, clause, row["check"], *numbers, row["unit"] or "", ratio, row["status"]))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for index, cells in enumerate(rows if len(shown) else ()):
        padded = [
            cell.rjust(widths[at]) if at in (4, 5, 7) else cell.ljust(widths[at]) for at, cell in enumerate(cells[:-1])
        ]
        line = Text.assemble("  ".join(padded), "  ", (cells[-1], STYLES.get(cells[-1], "")))
        yield line if index else Text(f"\n{line}", "bold")
    if failing > len(shown):
        yield Text(f"and {failing - len(shown):,} more that fail")


def _causes(rows: pl.DataFrame) -> Iterator[str]:
    cause = pl.col("note").str.split("; ").list.first()
    groups = rows.group_by(cause, maintain_order=True).agg(pl.col("member").drop_nulls().unique(maintain_order=True))
    for note, members in groups.head(_MOST_CAUSES).iter_rows():
        more = f" and {len(members) - _MOST_NAMES:,} more" if len(members) > _MOST_NAMES else ""
        yield printable(f"{', '.join(members[:_MOST_NAMES]) or 'the unit'}{more}: {note}")
    if len(groups) > _MOST_CAUSES:
        yield f"and {count(len(groups) - _MOST_CAUSES, 'other cause')}; --out lists them"
