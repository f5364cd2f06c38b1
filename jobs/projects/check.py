"""Checks a project against its rulebooks."""

from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from pathlib import Path

import polars as pl

from ...arguments import Folders, ProjectLike, Tables
from ...batch.cluster import Cluster, connect
from ...batch.spool import Spool
from ...batch.stream import Stream
from ...batching import reuse_memory
from ...errors import Message, Problem, ScantleError
from ...grammar import statements as s
from ...interpreter.check.blocks import CHECK_KEY, ROW
from ...interpreter.check.result import CheckResult
from ...interpreter.check.result_table import SCHEMA, computed_rows, review_rows, worst_first
from ...interpreter.check.run import CheckRun, run_checks
from ...interpreter.design.plating import ThinnerPlates
from ...interpreter.evaluate.frames import Scope
from ...interpreter.evaluate.partitions import Partition
from ...interpreter.trace.provenance import WARNING
from ...interpreter.verdict.acceptances import with_acceptances
from ...interpreter.verdict.accounts import account_for
from ...interpreter.verdict.coverage import merged
from ...readers.project import Project
from ...reports.standing import Standing
from .overlays import Overlays, compare_with_shipped
from .project import open_project
from .reviews import Reviews

MOST_ROWS = 20_000_000


class ProjectRun:
    """A project, checked. `rows` are the pieces of its result table, each row linked to its check."""

    def __init__(
        self,
        project: Project,
        envelope: bool = False,
        cluster: Cluster | None = None,
        only: Iterable[str | None] | None = None,
    ) -> None:
        """`only` lists the members that matter. The others of a large project are then not checked."""
        self.project, self.envelope, self.rows = project, envelope, Spool()
        self.stream = Stream(project, envelope) if project.batches else None
        scope = Scope(project.rules, project.dataset)
        self.checks = self.stream.run if self.stream else run_checks(scope, project.rulebooks)
        rows, accounts = account_for(self.checks, project.extent, project.units, envelope)
        self.rows.append(rows, hold=True)
        only = list(only) if self.stream and only is not None else None
        self._accounts, noticed, thinner = accounts, list[Message](), ThinnerPlates(scope, only)
        if self.stream and only is not None:
            withheld = list(thinner.gaps(self.checks.covering, self.stream.partition))
            for run in (self.stream.about(only), CheckRun(self.checks.scope, frozenset(), gaps=withheld)):
                self.rows.append(account_for(run, project.extent, project.units, envelope)[0], True)
        else:
            for checked in self.stream.check(cluster) if self.stream else ():
                self.rows.append(checked.rows)
                accounts.add(checked.accounts)
            partition = self.stream.partition if self.stream else partial(Partition.of, scope, s.MEMBER)
            gaps = thinner.gaps(self.checks.covering, partition)
            self.rows.append(accounts.close(self.checks.scope, self.checks.covering, project.extent, gaps), hold=True)
            noticed += accounts.unread.warnings(self.checks.scope) if self.checks.covering else ()
            noticed += accounts.labels.warnings(self.checks.scope)
        noticed += thinner.warnings()
        self.tally = accounts.tally
        noticed += [f"{members}: {text}" for members, text in self.tally.lines(WARNING)]
        self.reviewing, self.written = Reviews(project, self.checks), list[Path]()
        self.reviews: pl.DataFrame = self.reviewing.table()
        self.rows.append(with_acceptances(review_rows(self.checks.reviews.values()), self.reviews), hold=True)
        self.warnings = [str(warning) for warning in (*project.warnings, *noticed)]

    @cached_property
    def linked(self) -> pl.DataFrame:
        if self.rows.size > MOST_ROWS:
            message = f"{self.rows.size:,} result rows are more than the {MOST_ROWS:,} that are held in memory"
            raise ScantleError(Problem(message, hint="Write them to .parquet or .csv, or keep only the envelope."))
        return pl.concat(self.rows)

    @cached_property
    def table(self) -> pl.DataFrame:
        return self.linked.select(SCHEMA.names())

    @property
    def status(self) -> str:
        """The worst status of any check; "review" if there is none."""
        return self.tally.status

    @property
    def editions(self) -> dict[str, str]:
        """By rulebook: the project's own, and then the documents whose checks those apply."""
        project, library = self.project, self.project.rules.library
        editions = dict(zip(project.rulebooks, project.editions, strict=True))
        for book in sorted(self.tally.cited - editions.keys()):
            if edition := library[book].prose.get("edition"):
                editions[book] = f"{book}, {edition}, where it is cited"
        return editions

    @cached_property
    def coverage(self) -> pl.DataFrame:
        """The worst `status` of each member for each rulebook and failure mode, or "outside scope"."""
        return merged(self._accounts.coverage).with_columns(pl.col("status").cast(pl.String))

    @cached_property
    def overlays(self) -> Overlays:
        return compare_with_shipped(self.project)

    @cached_property
    def standing(self) -> Standing:
        project = self.project
        modes = project.rules.library.vocabulary.modes
        is_classed = bool(project.rules.library.shipped.keys() & project.rulebooks)
        return Standing(
            self.tally,
            self.coverage,
            project.extent,
            modes,
            project.rulebooks,
            self.overlays.lines,
            project.what_if,
            is_classed=is_classed,
            has_loads=bool(project.batches or project.dataset.rows[s.CASE].size),
        )

    def worst(self, most: int) -> pl.DataFrame:
        """The worst rows, found a piece at a time."""
        return worst_first(pl.concat(worst_first(rows.select(SCHEMA.names())).head(most) for rows in self.rows)).head(
            most
        )

    def traced(self, rows: pl.DataFrame) -> tuple[dict[int, CheckResult], pl.DataFrame]:
        """The verdicts that some linked rows lead to, by key; and those rows, each with its place in its verdict."""
        results = self.checks.results
        if self.stream:
            about, keys = self.stream.about(rows["member"].unique()), [CHECK_KEY, "member", "load_case"]
            places = computed_rows(about).select(*keys, ROW).drop_nulls(CHECK_KEY)
            found = rows.select(keys).join(places, keys, "left", nulls_equal=True, maintain_order="left")
            results, rows = [*results, *about.results], rows.with_columns(found[ROW].fill_null(rows[ROW]))
        return {result.key: result for result in results}, rows


def check(
    project: ProjectLike,
    *,
    members: Tables | None = None,
    compartments: Tables | None = None,
    loads: Tables | None = None,
    rules: Folders = None,
    form: str | None = None,
    as_printed: bool = False,
    units: str | None = None,
    envelope: bool = False,
    scheduler: str | None = None,
    what_if: Mapping[str, object] | None = None,
) -> ProjectRun:
    reuse_memory()
    with connect(scheduler) as cluster:
        in_batches = True if cluster else None
        read = open_project(
            project, rules, form, as_printed, units, members, compartments, loads, in_batches, what_if=what_if
        )
        return ProjectRun(read, envelope, cluster)
