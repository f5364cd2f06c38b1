"""What a run's result rows come to: its status, its worst members, and what it rests on."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from ...errors import first_few
from ..check.blocks import WARNINGS, worst_rows
from ..check.result import CODE, PASS, REVIEW, STATUSES, WAIVED
from ..check.result_table import IS_SOUND_INPUT, worst_first
from ..trace.provenance import FAIL, MISSING, OUT_OF_RANGE, WARNING

MOST_ROWS, _MOST_NAMES = 30, 4
SEVERITIES = (FAIL, OUT_OF_RANGE, MISSING, PASS)
_SUBJECT = pl.coalesce("member", "check")
_NEEDS, _FACT = "needs ", r"\w+( of \w+)?( \(or [\w ]+\))?"
# By status and cause: the number of members, and the first of them.
CauseCounts = dict[tuple[str, str], tuple[int, list[str]]]


def worst_status(counts: Mapping[str, int]) -> str:
    """`review` where no check was computed."""
    return next((status for status in SEVERITIES if counts.get(status)), REVIEW)


@dataclass
class Tally:
    """Those of different members add up.

    `worst` are the first of the members' worst rows, and `failing` counts the members that fail. `causes` also
    holds the rules' warnings. `assumed` counts the passes that rest on each default, and `lacking` the checks of
    each mode that could not be made. `passed` are the modes with a pass, and `cited` the other
    rulebooks whose clauses gave rows.
    """

    counts: Counter[str]
    worst: pl.DataFrame
    failing: int
    causes: CauseCounts
    assumed: Counter[str]
    lacking: Counter[str | None]
    passed: frozenset[str | None]
    cited: frozenset[str]

    @classmethod
    def of(cls, table: pl.DataFrame) -> "Tally":
        status, ratio = table["status"].cast(pl.Enum(STATUSES)).to_physical().to_numpy(), table["utilisation"]
        counts = Counter(dict(zip(STATUSES, np.bincount(status).tolist(), strict=False)))
        is_ranked = table.select(pl.col("utilisation").is_not_null() & ~IS_SOUND_INPUT).to_series().to_numpy()
        computed = np.flatnonzero((status == CODE[FAIL]) | is_ranked)
        subjects = table.select(_SUBJECT.gather(computed)).to_series()
        each = worst_rows(subjects.rle_id().to_numpy(), status[computed], ratio.to_numpy()[computed])
        fails = status[computed[each]] == CODE[FAIL]
        worst = table.select("status", "utilisation", "mode").with_row_index()[computed[each]]
        worst = _foremost(table[worst_first(worst)["index"].head(10 * MOST_ROWS)])
        is_blank = (status != CODE[PASS]) & (status != CODE[REVIEW]) & ratio.is_null().to_numpy()
        blank = table.select("member", "status", "mode", "note")[np.flatnonzero(is_blank)]
        assumed = Counter[str]()
        for names, number in table["assumed"].filter(status == CODE[PASS]).drop_nulls().value_counts().iter_rows():
            assumed.update(dict.fromkeys(names.split(", "), number))
        lacking = blank.filter(pl.col("status").is_in([MISSING, OUT_OF_RANGE]))["mode"].value_counts().iter_rows()
        causes = _causes(blank) | _warnings(table)
        failing, passed = subjects.gather(each[fails]).n_unique(), table["mode"].filter(status == CODE[PASS]).unique()
        cited = frozenset(name.partition(":")[0] for name in table["clause"].unique() if name and ":" in name)
        return cls(+counts, worst, failing, causes, assumed, Counter(dict(lacking)), frozenset(passed), cited)

    def __add__(self, other: "Tally") -> "Tally":
        causes = dict(self.causes)
        for cause, (number, names) in other.causes.items():
            before = causes.get(cause, (0, []))
            causes[cause] = before[0] + number, [*before[1], *names][:_MOST_NAMES]
        worst = _foremost(worst_first(pl.concat([self.worst, other.worst])))
        counted = self.assumed + other.assumed, self.lacking + other.lacking, self.passed | other.passed
        failing, cited = self.failing + other.failing, self.cited | other.cited
        return Tally(self.counts + other.counts, worst, failing, causes, *counted, cited)

    @property
    def status(self) -> str:
        return worst_status(self.counts)

    def lines(self, kind: str) -> list[tuple[str, str]]:
        """The causes of one status, or the warnings: whom each concerns, and its text."""
        lines: dict[tuple[str, str], list[str]] = {}
        for (status, cause), (number, names) in self.causes.items():
            if status == kind:
                whom = first_few(names, number, _MOST_NAMES) or "the unit"
                is_fact = re.fullmatch(_NEEDS + _FACT, cause)
                lines.setdefault((whom, _NEEDS if is_fact else cause), []).extend(
                    [cause[len(_NEEDS) :]] * bool(is_fact)
                )
        return [(whom, text + ", ".join(facts)) for (whom, text), facts in lines.items()]


def _foremost(worst: pl.DataFrame) -> pl.DataFrame:
    return worst.filter(_SUBJECT.is_first_distinct()).head(MOST_ROWS)


def _by_cause(rows: pl.DataFrame, kind: pl.Expr, cause: pl.Expr) -> CauseCounts:
    members = pl.col("member").drop_nulls().unique(maintain_order=True)
    groups = rows.with_columns(kind=kind, cause=cause).group_by("kind", "cause", maintain_order=True)
    found = groups.agg(members.len().alias("number"), members.head(_MOST_NAMES))
    return {(status, text): (number, names) for status, text, number, names in found.iter_rows()}


def _causes(rows: pl.DataFrame) -> CauseCounts:
    status, note = pl.col("status"), pl.col("note")
    rows = rows.filter(note.is_not_null(), note.str.contains("comply") | (status != FAIL))
    # A waiver's reason may hold semicolons of its own, so its rows are told apart by mode.
    first = note.str.split_exact("; ", 0).struct[0]
    cause = pl.when(status == WAIVED).then(pl.col("mode").fill_null("")).otherwise(first)
    # Each fact that is lacking is a cause of its own, so that it is named once.
    rows = rows.select("member", "status", cause=cause).unique(maintain_order=True)
    cause = pl.col("cause")
    facts = cause.str.strip_prefix(_NEEDS).str.split(", ").list.eval(_NEEDS + pl.element())
    each = pl.when(cause.str.contains(f"^{_NEEDS}{_FACT}(, {_FACT})+$")).then(facts).otherwise(pl.concat_list(cause))
    return _by_cause(rows.with_columns(cause=each).explode("cause"), status, cause)


def _warnings(table: pl.DataFrame) -> CauseCounts:
    rows = table.select("member", WARNINGS).drop_nulls(WARNINGS)
    rows = rows.with_columns(pl.col(WARNINGS).str.split("\n")).explode(WARNINGS)
    return _by_cause(rows, pl.lit(WARNING), pl.col(WARNINGS))
