"""The working of one extreme or one fatigue damage: numerical steps, and derivations from the clauses between them."""

from collections.abc import Callable, Iterator
from typing import Any

from ..analysis.waves.findings import NumericalStep, Steps, Worked
from ..interpreter.check.explanation import derive_symbols
from ..interpreter.trace import steps as tree
from .plain import columns, printable, wrapped
from .text.derivation import explanation_lines, step_lines


class Working:
    """`str` gives the text that --explain prints, and `to_dict` the tree that it prints with --json."""

    def __init__(
        self, result: dict[str, Any], steps: Steps, remarks: dict[str, list[str]], cite: Callable[[str], dict[str, Any]]
    ) -> None:
        self._result, self._remarks = result, remarks
        self._parts = [(step, _derived(step) if isinstance(step, Worked) else []) for step in steps]
        used = (one.clause for _, tops in self._parts for one in _in_order(tops))
        self._citations = [cite(clause) for clause in dict.fromkeys(used) if ":" in clause]

    def to_dict(self) -> dict[str, Any]:
        parts = [
            {"title": step.title, "method": step.method, "table": [list(row) for row in step.rows]}
            if isinstance(step, NumericalStep)
            else {"title": step.title, "clause": step.formulas.clause.name, "steps": [top.to_dict() for top in tops]}
            for step, tops in self._parts
        ]
        return {"result": self._result, "working": parts, **self._remarks, "clauses": self._citations}

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        yield from (title := printable(self._result["response"]), "-" * len(title))
        for number, (step, tops) in enumerate(self._parts, 1):
            yield printable(f"{number}. {step.title}")
            if isinstance(step, NumericalStep):
                yield from (*wrapped(step.method), *columns(step.rows, "    "))
            yield from (*step_lines(_in_order(tops)), "")
        shown = ((name, value) for name, value in self._result.items() if value is not None and name != "response")
        yield "Result"
        yield from columns(
            [(name, f"{value:.6g}" if isinstance(value, float) else str(value)) for name, value in shown]
        )
        yield from (line for note in self._remarks["notes"] for line in wrapped(f"Note: {note}", hanging="  "))
        yield from ("", *explanation_lines([], [], self._citations))


def _derived(step: Worked) -> list[tree.Step]:
    return derive_symbols(step.formulas.evaluation, list(step.symbols))


def _in_order(tops: list[tree.Step]) -> list[tree.Step]:
    return [step for top in tops for step in top.in_order()]
