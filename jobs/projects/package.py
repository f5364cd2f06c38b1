"""Gathers what the calculation package holds."""

from collections.abc import Iterator
from hashlib import sha256

import numpy as np
import polars as pl

from ...compiler.model import Clause, Remark
from ...errors import first_few
from ...grammar import expressions as x
from ...grammar import statements as s
from ...grammar.printer import format_expression
from ...interpreter.check.blocks import CHECK_KEY
from ...interpreter.check.explanation import ResultDeriver
from ...interpreter.check.result import PASS, REVIEW, WAIVED
from ...interpreter.check.result_table import IS_SOUND_INPUT, SCHEMA
from ...interpreter.evaluate.frames import Scope
from ...interpreter.trace.provenance import FAIL, MISSING, OUT_OF_RANGE
from ...interpreter.trace.steps import Derivation
from ...interpreter.trace.wording import word_remark
from ...interpreter.verdict.coverage import OTHER
from ...reports.assumptions import taken_as
from ...reports.overview import Overview
from ...reports.package import MemberResults, Package
from ...reports.plain import count
from ...reports.shared_derivations import Rows, shared_derivations, without_blank_columns
from ...reports.sketches import Sketch, model_picture, section_sketch
from ...reports.standing import Standing
from ..record import rule_hashes
from .check import ProjectRun
from .explain import derivations
from .package_inputs import input_listings

# A whole hull would fill thousands of pages. The package says so wherever one of these leaves something out.
MOST_MEMBERS, MOST_ELEMENTS = 500, 60
_FAILS = pl.col("status") == FAIL
_HAS_RATIO = pl.col("utilisation").is_not_null() | _FAILS
_SUBJECT = pl.coalesce("member", "check")  # each check of the unit stands alone
_Remarks = list[tuple[Clause, Remark]]


class Derivations:
    """Derives rows of `Overview.checks`, each once."""

    def __init__(self, run: ProjectRun) -> None:
        self._run, self._deriver, self._made = run, ResultDeriver(run.project.units), dict[int, Derivation]()

    def of(self, rows: pl.DataFrame) -> list[Derivation]:
        if len(new := rows.filter(~pl.col("rank").is_in(list(self._made)))):
            self._made.update(zip(new["rank"], derivations(self._run, new, self._deriver), strict=True))
        return [self._made[rank] for rank in rows["rank"]]


def gather_package(run: ProjectRun, overview: Overview, derived: Derivations) -> Package:
    project, library, left_out = run.project, run.project.rules.library, list[str]()
    checks = overview.checks.filter(~IS_SOUND_INPUT)
    members = _members(run, checks, left_out)
    rated = checks.filter(_HAS_RATIO).drop_nulls(CHECK_KEY)
    is_failure = _FAILS & pl.struct("member", CHECK_KEY).is_first_distinct()
    is_worst = _SUBJECT.is_first_distinct() | pl.struct("rulebook", "mode").is_first_distinct()
    wanted = _in_order(members, rated.filter(is_worst | is_failure))
    if underived := (~members.is_in(wanted["member"].drop_nulls().to_list())).sum():
        left_out.append(f"No utilisation was computed, and so none is derived, for {count(int(underived), 'member')}.")
    if project.workings:
        left_out.append(
            f"Of {first_few(project.workings)}, inputs such as the fatigue damage are computed by the project. Their "
            "working is left out: 'scantle explain --member ID' gives it."
        )
    hashes = rule_hashes(project)
    remarks = _remarks(run, [library[name] for name in hashes if name in library.entries])
    inputs, loads = input_listings(project, members, overview.table["load_case"], left_out)
    results = sha256(overview.table.select(SCHEMA.names()).write_csv().encode()).hexdigest()
    digests = overview.inputs | {"the rule files": sha256(str(hashes).encode()).hexdigest()}
    return Package(
        overview,
        project.title_block,
        {edition: library[book].title for book, edition in overview.editions.items()},
        _scope(overview.standing),
        _assumptions(run, remarks),
        _readings(run, remarks),
        inputs,
        loads,
        list(_results(run, checks, members)),
        shared_derivations(derived.of(wanted), lambda name: library[name].title, _Sketches(run)),
        _picture(run, rated),
        [["what", "SHA-256"], *map(list, digests.items()), ["the result table", results]],
        left_out,
    )


def _scope(standing: Standing) -> str:
    modes = ", ".join(standing.modes[mode] for mode in standing.extent.modes)
    stated = f"The stated scope is: {modes}." if modes else "No scope is stated, so no failure mode is excused."
    return " ".join([stated, *standing.limits])


def _members(run: ProjectRun, checks: pl.DataFrame, left_out: list[str]) -> pl.Series:
    """The worst, in the order of the tables. A mesh's single elements come last, and few of those that pass."""
    rows, fe = run.project.dataset.rows, run.project.fe
    unrated = run.coverage.filter(pl.col("status").is_in([REVIEW, WAIVED]))
    every = pl.concat(one.select("member", "status") for one in (checks, unrated)).drop_nulls("member")
    every = every.filter(pl.col("member").is_first_distinct())
    is_element = pl.col("member").is_in(fe.member_ids.implode()) if fe else pl.col("member").is_null()
    is_spared = is_element & (pl.col("status") == PASS) & (is_element.cum_sum() > MOST_ELEMENTS)
    worst = every.filter(~is_spared).head(MOST_MEMBERS)
    if len(worst) < len(every):
        elements = [len(one.filter(is_element)) for one in (worst, every)]
        parts = [
            (len(worst) - elements[0], len(every) - elements[1], "members"),
            (elements[0], elements[1], "single elements"),
        ]
        told = " and ".join(
            f"the worst {listed:,} of {total:,} {noun}" if listed < total else f"all {total:,} {noun}"
            for listed, total, noun in parts
            if total > 1
        )
        failing = len(every.filter(_FAILS)) - len(worst.filter(_FAILS))
        is_unmade = pl.col("status").is_in([MISSING, OUT_OF_RANGE])
        unmade = len(every.filter(is_unmade)) - len(worst.filter(is_unmade))
        rest = f"{f'{failing:,}' if failing else 'none'} fail" + f", and {unmade:,} lack a check" * bool(unmade)
        left_out.append(
            f"Results and derivations are given for {told}. Of the rest, {rest}. "
            "'scantle check --out results.xlsx' lists them all, and 'scantle explain --member ID' derives any one."
        )
    ids = pl.concat([rows[level].ids.cast(pl.String) for level in (s.COMPARTMENT, s.MEMBER)])
    ids = ids.unique(maintain_order=True).to_frame("member").join(worst, "member", "semi", maintain_order="left")
    return ids.sort(is_element, maintain_order=True)["member"]


def _in_order(members: pl.Series, rows: pl.DataFrame) -> pl.DataFrame:
    """Those of the unit, and then those of the members."""
    order = pl.concat([pl.Series("member", [None], pl.String), members]).to_frame()
    return order.join(rows, "member", nulls_equal=True, maintain_order="left_right")


def _results(run: ProjectRun, checks: pl.DataFrame, members: pl.Series) -> Iterator[MemberResults]:
    """With each mode's worst result go its other failures."""
    is_worst = pl.struct(_SUBJECT, "rulebook", "mode").is_first_distinct()
    fails = _FAILS & pl.struct("member", "rulebook", "clause", "check").is_first_distinct()
    books, modes = run.project.rulebooks, run.standing.modes
    places = [
        pl.col(key).replace_strict(names, range(len(names)), default=len(names), return_dtype=pl.Int64)
        for key, names in (("mode", list(modes)), ("rulebook", books))
    ]
    found = {name: MemberResults(name, [], []) for name in (None, *members)}
    shown = _in_order(members, checks.filter(is_worst | fails)).sort(places, maintain_order=True)
    for row in shown.select(SCHEMA.names()).to_dicts():
        found[row["member"]].rows.append(row)
    for state, words in ((REVIEW, "Left to review"), (WAIVED, "Waived")):
        open_modes = _in_order(members, run.coverage.filter(status=state)).sort(places, maintain_order=True)
        named = pl.concat_str(*["rulebook"] * (len(books) > 1), pl.col("mode").fill_null(OTHER), separator=" ")
        for name, texts in open_modes.group_by("member").agg(text=named).iter_rows():
            found[name].unsettled.append(f"{words}: {', '.join(texts).replace('_', ' ')}")
    return (one for one in found.values() if one.rows or one.unsettled)


def _remarks(run: ProjectRun, clauses: list[Clause]) -> _Remarks:
    """Those that stand in the note of some result."""
    notes = "\n".join(run.table.filter(pl.col("status") != REVIEW)["note"].drop_nulls().unique())
    return [
        (clause, remark)
        for clause in clauses
        for remark in clause.remarks
        if (remark.assumes or remark.kind != "note")
        and word_remark(clause, remark, run.project.rules.as_printed).rstrip(".") in notes
    ]


def _assumptions(run: ProjectRun, remarks: _Remarks) -> Rows:
    library, rows = run.project.rules.library, [["fact", "meaning", "taken as", "passes"]]
    facts = library.vocabulary.facts
    passes = run.table.filter(status=PASS).select("assumed", "rulebook", "clause", "via").drop_nulls("assumed").unique()
    passes = passes.with_columns(pl.col("assumed").str.split(", ")).explode("assumed")
    for name, number in sorted(run.tally.assumed.items(), key=lambda pair: (-pair[1], pair[0])):
        fact = facts.get(name)
        taken = [remark.text for _, remark in remarks if remark.assumes == name]
        if fact and (usual := fact.usually):
            taken.insert(0, usual.text if isinstance(usual, x.Word) else format_expression(usual))
        taken = taken or taken_as(name, library, passes.filter(assumed=name).to_dicts())
        rows.append([name, fact.meaning if fact else "", "; ".join(dict.fromkeys(taken)), f"{number:,}"])
    return rows


def _readings(run: ProjectRun, remarks: _Remarks) -> Rows:
    rows = [["clause", "reading", "why"]]
    for clause, remark in (pair for pair in remarks if pair[1].kind != "note"):
        reading = word_remark(clause, remark, run.project.rules.as_printed)
        reading = reading.replace(f" in {clause.id}:", ":", 1).replace(f" of {clause.id}:", ":", 1)
        rows += [[clause.name, reading, remark.because]] * ([clause.name, reading, remark.because] not in rows)
    return without_blank_columns(rows)


class _Sketches:
    def __init__(self, run: ProjectRun) -> None:
        self._dataset, rules = run.project.dataset, run.project.rules
        scope = Scope(rules, self._dataset, s.MEMBER)
        self._frames = [scope.frame(clause.name) for clause in rules.library.providers("section outline")]

    def __call__(self, member: str | None) -> Sketch | None:
        if not (self._frames and member) or (row := self._dataset.rows[s.MEMBER].ids.index_of(member)) is None:
            return None
        frame = self._frames[-1]
        return section_sketch(
            {name: float(np.broadcast_to(frame[name], frame.scope.size)[row]) for name in frame.clause.symbols}
        )


def _picture(run: ProjectRun, rated: pl.DataFrame) -> bytes | None:
    if (fe := run.project.fe) is None or not len(fe.mesh):
        return None
    ratio = pl.col("utilisation").fill_null(np.inf).clip(0, 1e6)
    # Only a failure is red, and every failure is.
    ratio = pl.when(_FAILS).then(ratio.clip(1.001)).otherwise(ratio.clip(0, 1))
    governing = rated.filter(pl.col("member").is_first_distinct())
    highest = fe.places.join(governing, "member").group_by("row").agg(ratio.max())
    ratios = np.full(len(fe.mesh), np.nan)
    ratios[highest["row"].to_numpy()] = highest["utilisation"].to_numpy()
    return model_picture(fe.mesh.nodes[fe.mesh.corners], ratios)
