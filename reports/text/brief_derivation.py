"""A member's checks as a table, and the main steps of the one that governs each failure mode."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ...grammar import expressions as x
from ...grammar.printer import format_expression
from ...grammar.statements import INPUT
from ...interpreter.check.blocks import full_name
from ...interpreter.check.result import PASS
from ...interpreter.trace.steps import FORMULA, Derivation, Step
from ..plain import WIDTH, columns, printable, wrapped
from .derivation import amounts_text, label, ratio, result_text, result_title, source

MOST_LINES, _MOST_CHECKS, _MOST_NOTE_LINES = 140, 30, 3
_Name = x.Name | x.FactName | x.Reference | x.Attribute


def brief_lines(derivations: Sequence[Derivation]) -> Iterator[str]:
    """`derivations` come worst first."""
    governing: dict[str | None, Derivation] = {}
    for one in sorted(
        derivations, key=lambda one: one.result["utilisation"] is None and one.result["status"] != "fail"
    ):
        if one.sides and (one.result["mode"], one.result["status"]) != (INPUT, PASS):
            governing.setdefault(one.result["mode"], one)
    yield from (table := list(_table(derivations)))
    for one in governing.values():
        yield ""
        yield from _derivation(one, (MOST_LINES - len(table)) // len(governing))
    yield ""
    yield "These are the main steps. For every step and clause, name a --check or --clause, or give --all."


def _table(derivations: Sequence[Derivation]) -> Iterator[str]:
    results = [one.result for one in derivations[:_MOST_CHECKS]]
    modes = list(dict.fromkeys(result["mode"] for result in results))
    rows = [["mode", "clause", "check", "case", "demand / capacity", "util.", "status"]]
    for one in sorted(results, key=lambda result: modes.index(result["mode"])):
        cause = "" if one["utilisation"] is not None or one["status"] == PASS else (one["note"] or "").split("; ")[0]
        named = one["mode"] or "", full_name(one), one["check"], one["load_case"] or ""
        rows.append([*named, amounts_text(one), ratio(one), one["status"] + f": {cause}" * bool(cause)])
    yield from columns(rows, "")
    if len(derivations) > _MOST_CHECKS:
        yield f"and {len(derivations) - _MOST_CHECKS} more checks, none of them worse"


def _derivation(derivation: Derivation, most_lines: int) -> Iterator[str]:
    result = derivation.result
    head = [title := result_title(result), "-" * len(title)]
    if result["via"]:
        head.append(f"  Route: {result['via']} > {result['clause']}")
    tail = [f"  Requires {derivation.requirement}. Result: {result_text(result)}"]
    if note := wrapped(f"Note: {result['note']}", hanging="  ") if result["note"] else []:
        tail += note[:_MOST_NOTE_LINES]
        tail[-1] += " ..." * (len(note) > _MOST_NOTE_LINES)
    home = full_name(result)
    steps = main_steps(derivation, lambda step: len(_step_lines(step, home)), most_lines - len(head) - len(tail) - 1)
    yield from head
    yield from columns([(label(step), step.text, source(step)) for step in steps if step.kind != FORMULA])
    yield from (line for step in steps if step.kind == FORMULA for line in _step_lines(step, home))
    yield from tail


def _key(step: Step) -> int:
    return id(step.first or step)


def main_steps(derivation: Derivation, lines: Callable[[Step], int], most_lines: int) -> list[Step]:
    """Those nearest to the result that fit, each after the steps that it needs. A formula takes so many `lines`."""

    def named(step: Step) -> Step:
        """A step that only hands a value on gives its name to the step that works the value out."""
        step = step.first or step
        if isinstance(step.formula, _Name) and (inner := _operands(step)) and inner[-1].text == step.text:
            found = named(inner[-1])
            return (
                found
                if found.kind != FORMULA
                else replace(found, name=step.name, meaning=step.meaning or found.meaning, first=found.first or found)
            )
        return step

    kept: dict[int, list[Step]] = {}
    tops = [named(side) for side in derivation.sides]
    pending = deque(tops)
    while pending:
        step = pending.popleft()
        cost = lines(step) if step.kind == FORMULA else 1
        if _key(step) not in kept and (cost <= most_lines or step in tops):
            most_lines -= cost
            kept[_key(step)] = [named(one) for one in _operands(step)]
            pending += kept[_key(step)]

    def ordered(step: Step) -> Iterator[Step]:
        if (below := kept.pop(_key(step), None)) is not None:
            yield from (found for one in below for found in ordered(one))
            yield step

    return [step for top in tops for step in ordered(top)]


def _operands(step: Step) -> list[Step]:
    """Without those that only choose its branch, and those of a max or min that is not taken."""
    if step.formula is None:
        return []
    names = {part.name for part in x.descendants(step.formula) if isinstance(part, _Name)}
    if isinstance(step.formula, x.Call) and step.formula.function in ("max", "min") and step.governs:
        names &= set(re.findall(r"\w+", step.governs[0]))
    return [one for one in step.steps if one.name in names]


def _step_lines(step: Step, home: str) -> list[str]:
    formulas = [format_expression(part) for part in (step.formula, step.filled) if part]
    texts = list(dict.fromkeys([*(() if isinstance(step.formula, x.Quantity | x.Word) else formulas), step.text]))
    clause = "" if step.clause == home else step.clause.removeprefix(f"{home.partition(':')[0]}:")
    about = f"   ({text})" if (text := ", ".join(filter(None, [step.meaning, clause]))) else ""
    lines = [f"  {label(step)}"]
    for index, text in enumerate([*texts[:-1], texts[-1] + about]):
        if index and len(lines[-1]) + len(text) > WIDTH:
            lines.append(" " * (len(label(step)) + 2))
        lines[-1] += f" = {text}"
    return list(map(printable, lines))
