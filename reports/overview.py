"""What the report and the workbook both say of a whole run."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ..interpreter.check.result import REVIEW
from ..interpreter.check.result_table import FULL_NAME, worst_first
from ..interpreter.trace.provenance import MISSING, OUT_OF_RANGE
from ..interpreter.verdict.tally import SEVERITIES
from .standing import Standing

DISCLAIMER = "These results are not class approval."


@dataclass
class Overview:
    """`table` is the linked result table, and `inputs` the digest of each file that was read."""

    name: str
    editions: dict[str, str]  # by rulebook
    version: str
    table: pl.DataFrame
    reviews: pl.DataFrame
    inputs: dict[str, str]
    warnings: list[str]
    standing: Standing

    @cached_property
    def checks(self) -> pl.DataFrame:
        """Worst first, each with its `rank`."""
        return worst_first(self.table).with_row_index("rank")

    @cached_property
    def governing(self) -> pl.DataFrame:
        """Each member's worst result, and that of the unit."""
        return self.checks.filter(pl.col("member").is_first_distinct())

    @cached_property
    def verdict(self) -> tuple[str, str, str]:
        """The worst status, its headline, and the counts in words."""
        return self.standing.tally.status, self.standing.headline, self.standing.counts

    @cached_property
    def counts(self) -> dict[str, int]:
        return {status: self.standing.tally.counts[status] for status in SEVERITIES} | {REVIEW: len(self.reviews)}

    @cached_property
    def unchecked(self) -> pl.DataFrame:
        """The checks that could not be made, by status and cause, with their members and clauses."""
        rows = self.table.filter(pl.col("status").is_in([MISSING, OUT_OF_RANGE]))
        return rows.group_by("status", cause=pl.col("note").str.split("; ").list.first(), maintain_order=True).agg(
            checks=pl.len(),
            members=pl.col("member").drop_nulls().unique(maintain_order=True),
            clauses=FULL_NAME.unique(maintain_order=True),
        )
