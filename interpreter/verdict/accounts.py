"""A check run's result rows within the project's scope, and all that is counted from them."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ..check.extent import Extent
from ..check.owed import Gap
from ..check.result_table import computed_rows
from ..check.run import CheckRun
from ..evaluate.frames import Scope
from .case_labels import CaseLabels
from .coverage import coverage_of
from .ledger import Ledger
from .tally import Tally
from .unread import Unread


@dataclass
class Accounts:
    """Those of different members add up."""

    tally: Tally
    coverage: list[pl.DataFrame]
    ledger: Ledger
    unread: Unread
    labels: CaseLabels

    def add(self, other: "Accounts") -> None:
        self.tally += other.tally
        self.coverage += other.coverage
        self.ledger.add(other.ledger)
        self.unread.add(other.unread)
        self.labels.parts += other.labels.parts

    def close(self, scope: Scope, rulebooks: list[str], extent: Extent, more: Iterable[Gap]) -> pl.DataFrame:
        """Once every member is in: the rows for what the project as a whole lacks, and for `more` gaps."""
        gaps = [*self.ledger.gaps(scope, rulebooks, extent.modes), *more]
        rows, accounts = account_for(CheckRun(scope, frozenset(), gaps=gaps), extent)
        self.add(accounts)
        return rows


def account_for(
    found: CheckRun, extent: Extent, units: str = "SI", envelope: bool = False
) -> tuple[pl.DataFrame, Accounts]:
    every = extent.waive(computed_rows(found, units, envelope))
    rows = extent.within(every)
    tally = Tally.of(rows)
    return rows, Accounts(tally, [coverage_of(every, extent)], Ledger.of(found), Unread.of(found), CaseLabels.of(found))
