"""Two revisions of a design: which results moved, and which inputs moved them."""

from dataclasses import replace
from typing import Any

import polars as pl

from ...arguments import Folders, ProjectLike
from ...compiler.kinds import TEXT
from ...grammar import statements as s
from ...interpreter.check.blocks import CHECK_KEY
from ...interpreter.check.result_table import worst_first
from ...interpreter.trace.provenance import MISSING, OUT_OF_RANGE
from ...interpreter.trace.steps import FORMULA, Derivation, Step
from ..projects.check import ProjectRun, check
from ..projects.explain import derivations
from ..projects.moves import KEYS, moved_members

_Key = tuple[str | None, ...]
_Inputs = dict[tuple[str, str], Step]


def compare(
    old: ProjectLike, new: ProjectLike, rules: Folders = None, units: str | None = None
) -> tuple[list[dict[str, Any]], list[str]]:
    """The members whose results move, each with the `inputs` that moved them; and the new revision's warnings."""
    after = check(new, rules=rules, units=units)
    before = check(old, rules=rules, units=after.project.units)
    members = moved_members(before.table, after.table)
    moved = [{"member": one["member"], **row} for one in members for row in one["checks"]]
    keys = pl.DataFrame([[row[key] for key in KEYS] for row in moved], dict.fromkeys(KEYS, pl.String), orient="row")
    earlier, later = _inputs(before, keys), _inputs(after, keys)
    lacking = after.table.filter(pl.col("status").is_in([MISSING, OUT_OF_RANGE])).join(
        keys, KEYS, "semi", nulls_equal=True
    )
    notes = {tuple(key): (note or "").partition("; ")[0] for *key, note in lacking.select(*KEYS, "note").iter_rows()}
    for one in members:
        for row in one["checks"]:
            row["note"] = notes.get((one["member"], *(row[name] for name in KEYS[1:])))
        changes = (
            change
            for key in (tuple((row | {"member": one["member"]})[name] for name in KEYS) for row in one["checks"])
            for change in _changes(earlier, later, key)
        )
        one["inputs"] = list({(change["input"], change["of"]): change for change in changes}.values())
    return members, after.warnings


def _inputs(run: ProjectRun, keys: pl.DataFrame) -> dict[_Key, _Inputs]:
    """What each of these results read. What is not of a load case also stands under the member alone."""
    rows = worst_first(run.linked.join(keys, KEYS, "semi", nulls_equal=True).drop_nulls(CHECK_KEY))
    found: dict[_Key, _Inputs] = {}
    for derivation in derivations(run, rows) if len(rows) else ():
        found[key := tuple(derivation.result[name] for name in KEYS)] = _read_by(run, derivation)
        of_member = found.setdefault(key[:1], {})
        of_member |= {name: step for name, step in found[key].items() if not _is_of_case(run, step)}
    return found


def _is_of_case(run: ProjectRun, step: Step) -> bool:
    fact = run.project.rules.library.vocabulary.facts.get(step.name)
    return fact is None or fact.level in (s.CASE, s.LOAD)


def _read_by(run: ProjectRun, derivation: Derivation) -> _Inputs:
    """A size that is read out of a member's cell, as of a profile's name, goes by that cell."""
    vocabulary, members = run.project.rules.library.vocabulary, run.project.dataset.rows[s.MEMBER]
    row = members.ids.index_of(member) if (member := derivation.result["member"]) else None

    def as_typed(step: Step) -> Step:
        source = vocabulary.derived_from.get(step.name, "")
        if row is None or not source or step.of or vocabulary.facts[source].type.kind != TEXT:
            return step
        if (cell := members.cell(source, row)) and cell.where == step.where:
            return replace(step, name=source, text=cell.typed)
        is_blank = not (cell or step.typed) and step.name in vocabulary.parts
        return replace(step, name=source) if is_blank else step

    steps = (as_typed(step) for step in derivation.in_order() if step.kind != FORMULA)
    return {(step.name, step.of): step for step in steps}


def _changes(earlier: dict[_Key, _Inputs], later: dict[_Key, _Inputs], key: _Key) -> list[dict[str, Any]]:
    """A check that is in one revision only is set against what the member's other checks read in the other."""
    old, new = (side.get(key, side.get(key[:1], {})) for side in (earlier, later))
    pairs = [(old[name], step) for name, step in new.items() if name in old and old[name].text != step.text]
    return [
        {"input": now.name, "of": now.of, "before": was.text, "after": now.text, "where": now.where or was.where}
        for was, now in pairs
    ]
