"""Checks a large project a run of members at a time. A member's load rows are always together, wherever they stood."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from ..batching import on_threads
from ..compiler.runtime import Index
from ..errors import Problem, ScantleError
from ..grammar import statements as s
from ..interpreter.check.extent import Extent
from ..interpreter.check.run import CheckRun, OpenItem, run_checks
from ..interpreter.evaluate.dataset import Rows
from ..interpreter.evaluate.frames import Rules, Scope
from ..interpreter.evaluate.partitions import Partition, PartitionedDataset
from ..interpreter.verdict.accounts import Accounts, account_for
from ..readers.project import Project
from ..readers.project.batched.spill import Spill, SpillPartition
from .cluster import Cluster

# A load row may give ten results, so a partition is smaller where all of them are kept.
PARTITION_ROWS, ENVELOPE_ROWS, PARTITION_MEMBERS = 200_000, 500_000, 100_000
# Told how far a check has come. The command line sets it, to draw a bar.
progress: Callable[[int, int], None] | None = None


class CheckedPartition(NamedTuple):
    """What a partition comes to. If its tables contradict themselves, only `clashing` is set: some of those members."""

    size: int
    rows: pl.DataFrame
    accounts: Accounts
    reviews: dict[str, OpenItem]
    clashing: Index


class Task(NamedTuple):
    """All that is needed to check a partition. `whole` is the scope of a PartitionedDataset."""

    whole: Scope
    rulebooks: list[str]
    extent: Extent
    units: str
    envelope: bool

    def load(self, spilled: SpillPartition) -> tuple[Partition, Index]:
        """With some members whose rows clash."""
        found, members = spilled.gathered(self.whole.vocabulary), np.arange(spilled.members.start, spilled.members.stop)
        ids = self.whole.dataset.rows[s.MEMBER].ids.slice(spilled.members.start, len(members))
        own = {s.MEMBER: Rows(len(members), ids=ids), s.CASE: found.cases, s.LOAD: found.loads}
        assert found.cases.parent is not None
        clashing = np.unique(members[found.cases.parent[[clash.case for clash in found.clashes]]])
        return Partition(self.whole, {s.MEMBER: members}, own), clashing

    def run_checks(self, partition: Partition) -> CheckRun:
        found = run_checks(partition.scope, self.rulebooks, {s.MEMBER, s.CASE})
        return replace(found, gaps=[gap for gap in found.gaps if gap.rows is not None])

    def check(self, spilled: SpillPartition) -> CheckedPartition:
        partition, clashing = self.load(spilled)
        with partition:
            found = CheckRun(partition.scope, ()) if len(clashing) else self.run_checks(partition)
            rows, accounts = account_for(found, self.extent, self.units, self.envelope)
        return CheckedPartition(spilled.size + len(spilled.members), rows, accounts, found.reviews, clashing)

    def portable(self) -> "Task":
        """With nothing that names a file of this machine, or that cannot be pickled."""
        rules, rows = self.whole.rules, self.whole.dataset.rows
        dataset = PartitionedDataset(
            {level: replace(one, cell=Rows.cell) for level, one in rows.items()}, self.whole.dataset.modelled
        )
        return self._replace(whole=Scope(Rules(rules.library.portable(), *rules[1:]), dataset))


class Stream:
    """`run` is that of the unit and its compartments; `check` adds the members' clauses to review."""

    def __init__(self, project: Project, envelope: bool) -> None:
        assert project.batches
        self._project, self._batches = project, project.batches
        dataset = PartitionedDataset(project.dataset.rows, project.dataset.modelled)
        dataset.parts = lambda: (self._task.load(spilled)[0] for spilled in self._partitions())
        self._task: Task = Task(
            Scope(project.rules, dataset), project.rulebooks, project.extent, project.units, envelope
        )
        self._done, self._total = 0, 2 * self._batches.size + dataset.rows[s.MEMBER].size
        self.run = run_checks(self._task.whole, project.rulebooks, {s.UNIT, s.COMPARTMENT})

    def _advance(self, rows: int) -> None:
        self._done += rows
        if progress:
            progress(min(self._done, self._total - 1), self._total)

    @cached_property
    def _spill(self) -> Spill:
        return self._batches.spill(self._project.warnings, self._advance)

    def _partitions(self) -> Iterator[SpillPartition]:
        return self._spill.partitions(ENVELOPE_ROWS if self._task.envelope else PARTITION_ROWS, PARTITION_MEMBERS)

    def check(self, cluster: Cluster | None = None) -> Iterator[CheckedPartition]:
        """Each partition, in the order of the members."""
        partitions, reviews = self._partitions(), self.run.reviews
        run, task = (cluster.map, self._task.portable()) if cluster else (on_threads, self._task)
        for checked in run(task.check, partitions):
            if len(checked.clashing):
                self._batches.of_members(checked.clashing)  # names their rows
                raise ScantleError(Problem("the load tables changed while they were read", hint="Run it again."))
            for name, item in checked.reviews.items():
                reviews[name] = reviews[name].merged(item) if name in reviews else item
            self._advance(checked.size)
            yield checked
        del self._spill
        if progress:
            progress(self._total, self._total)

    def about(self, members: Iterable[str | None]) -> CheckRun:
        """The check run of some members, in which every value can be followed to its cell."""
        whole = self._task.whole
        chosen = whole.dataset.rows[s.MEMBER].ids.is_in(list(filter(None, members))).arg_true().to_numpy()
        if not len(chosen):
            return CheckRun(whole, ())
        return self._task.run_checks(self.partition(chosen))

    def partition(self, members: Index) -> Partition:
        return Partition(self._task.whole, {s.MEMBER: members}, self._batches.of_members(members))
