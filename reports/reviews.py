"""The clauses left to a person, each with the state of its acceptance."""

from collections.abc import Iterator

import polars as pl

from ..interpreter.check.blocks import full_name
from ..interpreter.verdict.acceptances import OPEN, STATES
from .plain import columns, count, printable, wrapped


def state_counts(reviews: pl.DataFrame) -> dict[str, int]:
    return {state: int((reviews["state"] == state).sum()) for state in STATES}


def review_summary(reviews: pl.DataFrame) -> str:
    counts = ", ".join(f"{number:,} {state}" for state, number in state_counts(reviews).items() if number)
    return f"{count(len(reviews), 'clause')} to review by a person{counts and ': '}{counts}"


def by_subject(reviews: pl.DataFrame) -> list[tuple[str, dict[str, list[dict[str, str]]]]]:
    """By what they concern, and then by subject."""
    groups: dict[str, dict[str, list[dict[str, str]]]] = {}
    for row in reviews.to_dicts():
        groups.setdefault(row["concerns"], {}).setdefault(row["subject"], []).append(row)
    return list(groups.items())


def review_lines(reviews: pl.DataFrame) -> Iterator[str]:
    """Those that are open are grouped by what they concern, and then by subject."""
    for state in STATES:
        rows = reviews.filter(pl.col("state") == state)
        if state != OPEN and len(rows):
            yield from (state.title(), *_entries(rows.to_dicts()), "")
        for concerns, subjects in by_subject(rows) if state == OPEN else ():
            yield printable(f"Open, for {concerns}")
            for subject, part in subjects.items():
                yield from (printable(f"  {subject}"), *(f"  {line}" for line in _entries(part)))
            yield ""


def _entries(rows: list[dict[str, str]]) -> Iterator[str]:
    for row, line in zip(rows, columns([(full_name(row), row["title"]) for row in rows]), strict=True):
        yield line
        yield from wrapped(f"{row['by']}, {row['date']}: {row['evidence']}", "      ") if row["by"] else ()
        yield from wrapped(row["remark"].capitalize()[0] + row["remark"][1:], "      ") if row["remark"] else ()
