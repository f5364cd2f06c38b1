"""The clauses left to a person, each with the state of its acceptance."""

from collections.abc import Iterator

import polars as pl

from .plain import columns, count, wrapped

LAPSED, OPEN, CLOSED = STATES = ("lapsed", "open", "closed")
COLUMNS = ("rulebook", "clause", "title", "state", "by", "date", "evidence", "note")


def acceptance_note(state: str, by: str, date: str, evidence: str) -> str:
    accepted = f"accepted by {by} on {date} ({evidence})"
    return {CLOSED: f"Closed: {accepted}. ", LAPSED: f"Lapsed: {accepted}, but the rule has changed. "}.get(state, "")


def with_acceptances(table: pl.DataFrame, reviews: pl.DataFrame) -> pl.DataFrame:
    """The result table, whose last rows are these clauses, with each acceptance at the head of its note."""
    if (reviews["state"] == OPEN).all():
        return table
    notes = [acceptance_note(*row[:-1]) + row[-1] for row in reviews.select(COLUMNS[3:]).iter_rows()]
    return table.with_columns(pl.concat([table["note"].head(len(table) - len(notes)), pl.Series("note", notes)]))


def state_counts(reviews: pl.DataFrame) -> dict[str, int]:
    return {state: int((reviews["state"] == state).sum()) for state in STATES}


def review_summary(reviews: pl.DataFrame) -> str:
    counts = ", ".join(f"{number:,} {state}" for state, number in state_counts(reviews).items() if number)
    return f"{count(len(reviews), 'clause')} to review by a person{counts and ': '}{counts}"


def review_lines(reviews: pl.DataFrame) -> Iterator[str]:
    for state in STATES:
        rows = reviews.filter(pl.col("state") == state).to_dicts()
        yield from [state.title()] * bool(rows)
        lines = columns([(f"{row['rulebook']}:{row['clause']}", row["title"]) for row in rows])
        for row, line in zip(rows, lines, strict=True):
            yield line
            yield from wrapped(f"{row['by']}, {row['date']}: {row['evidence']}", "      ") if row["by"] else ()
        yield from [""] * bool(rows)
