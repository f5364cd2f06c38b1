"""Finds where a value jumps as one branch gives way to the next."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...compiler.kinds import NUMBER
from ...compiler.model import Symbol
from ...compiler.runtime import NAN
from ...grammar import expressions as x
from .bench import JUMP, NOTED, SAMPLED, Bench, Proof, spell_result, where
from .samples import Sample, crossings
from .terms import COMPARISONS, Term, below

# Printed constants are rounded, so branches that are meant to meet miss each other by up to this share.
ROUNDING = 0.005


def joints(bench: Bench) -> Iterator[Proof]:
    acknowledged = {one.subject for one in bench.clause.expectations if one.trend == "steps"}
    for symbol in bench.clause.symbols.values():
        cases = symbol.forms.get("")
        if not (isinstance(cases, x.Cases) and cases.style == "if" and symbol.type.kind == NUMBER):
            continue
        if not symbol.is_hidden and bench.is_own(cases) and (proof := _joint(bench, symbol, cases)):
            yield proof._replace(outcome=NOTED) if proof.outcome == JUMP and symbol.name in acknowledged else proof


def _joint(bench: Bench, symbol: Symbol, cases: x.Cases) -> Proof | None:
    tests = below(*(bench.term(arm.condition) for arm in cases.arms if arm.condition))
    variables = {variable for test in tests if test.op in COMPARISONS for variable in test.variables}
    if not variables or sum(not isinstance(arm.value, x.Refusal) for arm in cases.arms) < 2:
        return None

    def branch(rows: Sample) -> Any:
        found: Any = NAN
        for index, (arm, is_taken) in enumerate(bench.walker(rows).arms(cases)):
            found = found if isinstance(arm.value, x.Refusal) else np.where(is_taken, index, found)
        return rows.rows(found)

    def value(rows: Sample) -> Any:
        return rows.rows(bench.walker(rows).value(cases))

    sample, worst = bench.sample([bench.term(cases)]), None
    for variable, before, after in crossings(sample, variables, branch):
        low, high, point = value(before), value(after), after.columns[variable]
        # Where both sides are near zero, a jump is measured against the values a little way off.
        off = [np.abs(value(after.setting(variable, point + side * (np.abs(point) * 0.01 + 1e-6)))) for side in (1, -1)]
        with np.errstate(all="ignore"):
            share = np.nan_to_num(np.abs(high - low) / np.fmax.reduce([np.abs(low), np.abs(high), *off]))
        row = after.simplest(share >= 0.5 * share.max())
        if worst is None or share.max() > worst[0] * 1.01:
            worst = share.max(), _describe(symbol, variable, after, row, low[row], high[row])
        if worst[0] > ROUNDING:
            break
    if worst is None:
        return None
    claim = f"the branches of {symbol.name} meet"
    if worst[0] <= ROUNDING:
        return Proof(SAMPLED, cases.at, claim, f"within rounding, {worst[1][0]}" if worst[0] > 1e-5 else "")
    return Proof(JUMP, cases.at, claim, *worst[1])


def _describe(symbol: Symbol, variable: Term, sample: Sample, row: int, low: float, high: float) -> tuple[str, str]:
    name, point = variable.data.name, sample.columns[variable][row]
    passes = f"{name} passes {spell_result(point if abs(point) > 1e-12 else 0.0, variable.data.type)}"
    others = where(sample.spell(row, without=variable))
    ends = f"from {spell_result(low, symbol.type)} to {spell_result(high, symbol.type)}"
    hint = f"If the step is meant, add: expect {symbol.name} steps with {name.removeprefix('fact.').partition('.')[0]}"
    return f"{symbol.name} jumps {ends} as {passes}{others and ','}{others}", hint
