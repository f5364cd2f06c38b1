"""Makes a recorded run again, and tells what differs."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import isclose
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

from ...arguments import Folders
from ...compiler.runtime import TOLERANCE
from ...errors import Problem, ScantleError
from ...interpreter.check.blocks import full_name
from ...interpreter.trace.provenance import FAIL
from ...readers.record import Record
from ...reports.html import notebook
from ...reports.plain import count, printable
from ...version import __version__
from ..changed_cells import changed_cells, read_cells
from ..projects.check import ProjectRun, check
from ..projects.outputs import write_results
from ..record import input_hashes, matching_hash, rule_hashes
from ..rules import folders

# The columns that tell one result from another.
_KEY = ("member", "load_case", "rulebook", "clause", "via", "check")
# Every record has these columns, and one that records its outputs has two more.
_FIRST_COLUMNS = {*_KEY, "status", "demand", "capacity", "unit", "utilisation", "note"}
_MOST_CELLS = 20
CHANGED, MISSING, ADDED = "changed", "missing", "added"


@dataclass
class Verification:
    """`inputs`, `rules` and `outputs` give "changed", "missing" or "added" for each name that differs.

    Each of `results` has the columns that name a result, its `change`, and the values `recorded` and `now`.
    `cells` tells what changed in each of those files. `problems` are why the check could not be made again.
    """

    recorded_version: str
    inputs: dict[str, str]
    rules: dict[str, str] = field(default_factory=dict)
    results: list[dict[str, Any]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    outputs: dict[str, str] = field(default_factory=dict)
    cells: dict[str, list[str]] = field(default_factory=dict)
    _compared: str = field(default="", repr=False)
    _has_outputs: bool = field(default=True, repr=False)

    @property
    def agrees(self) -> bool:
        return not (self.inputs or self.rules or self.results or self.problems or self.outputs)

    def __bool__(self) -> bool:
        return self.agrees

    def to_dict(self) -> dict[str, Any]:
        parts = {name: part for name, part in vars(self).items() if not name.startswith("_")}
        return {"agrees": self.agrees, "version": __version__} | parts

    def __str__(self) -> str:
        return "\n".join(map(printable, self._lines()))

    def _repr_html_(self) -> str:
        return notebook.text(str(self))

    def _files(self, changes: Mapping[str, str]) -> Iterator[str]:
        for name, change in changes.items():
            cells = self.cells.get(name, [])
            yield from (f"{name}: {change}", *(f"  {cell}" for cell in cells[:_MOST_CELLS]))
            yield from [f"  and {len(cells) - _MOST_CELLS:,} more"] * (len(cells) > _MOST_CELLS)

    def _lines(self) -> Iterator[str]:
        sections = {
            "New failures": [_result_line(one) for one in self.results if _is_new_failure(one)],
            "Inputs": list(self._files(self.inputs)),
            "Outputs": list(self._files(self.outputs)),
            "Rules": [f"{name}: {change}" for name, change in self.rules.items()],
            "Results": [_result_line(one) for one in self.results if not _is_new_failure(one)],
            "The check cannot be made again": [line for problem in self.problems for line in problem.split("\n")],
        }
        for title, lines in sections.items():
            yield from [title, *(f"  {line}" for line in lines), ""] if lines else ()
        if self.recorded_version != __version__:
            yield f"Recorded with Scantle {self.recorded_version}, and made again with {__version__}."
        if self.agrees:
            yield f"AGREES  {self._compared} are as recorded."
            if not self._has_outputs:
                yield "The record names no output, so no report or file of results was compared."
        elif self.problems:
            yield "DIFFERS  The rules and the results could not be compared."
        else:
            counts = [(len(self.inputs), "input"), (len(self.rules), "rule"), (len(self.results), "result")]
            yield f"DIFFERS  in {_listed(counts + [(len(self.outputs), 'output')] * bool(self.outputs))}."


def _is_new_failure(result: dict[str, Any]) -> bool:
    return result["now"].get("status") == FAIL


def _listed(counts: Iterable[tuple[int, str]]) -> str:
    *first, last = (count(number, noun) for number, noun in counts)
    return f"{', '.join(first)} and {last}"


def _result_line(result: dict[str, Any]) -> str:
    recorded, now = result["recorded"], result["now"]
    case = f", load case {result['load_case']}" if result["load_case"] else ""
    via = f" via {result['via']}" if result["via"] else ""
    title = f"{result['member'] or 'The unit'}{case}, {result['check']} to {full_name(result)}{via}"
    if result["change"] != CHANGED:
        return f"{title}: {result['change']} ({(recorded or now).get('status')})"
    changes = (f"{name} {_shown(recorded[name])} -> {_shown(now[name])}" for name in recorded)
    return f"{title}: {', '.join(changes)}"


def _shown(value: object) -> str:
    return "blank" if value is None else f"{value:.10g}" if isinstance(value, float) else f"'{value}'"


def _differences(recorded: Mapping[str, str], now: Mapping[str, str | None]) -> dict[str, str]:
    found = {name: CHANGED if now.get(name) else MISSING for name in recorded if now.get(name) != recorded[name]}
    return found | {name: ADDED for name in now if name not in recorded}


def _by_key(columns: list[str], rows: Iterable[Sequence[object]]) -> dict[tuple[object, ...], tuple[object, ...]]:
    """Rows that share a key are told apart by their order."""
    places, seen, keyed = [columns.index(name) for name in _KEY], Counter[tuple[object, ...]](), {}
    for row in rows:
        key = tuple(row[place] for place in places)
        keyed[*key, seen[key]] = tuple(row)
        seen[key] += 1
    return keyed


def _is_same(one: object, other: object) -> bool:
    """Processors differ in the last bits of a number."""
    return one == other or (type(one) is type(other) is float and isclose(one, other, rel_tol=TOLERANCE))


def _result_differences(record: Record, table: pl.DataFrame) -> Iterator[dict[str, Any]]:
    """Only the recorded columns count, so that a later release may add others."""
    columns = record.columns
    before, after = _by_key(columns, record.results), _by_key(columns, table.select(columns).iter_rows())
    for key in (key for key in before | after if before.get(key) != after.get(key)):
        recorded, now = (dict(zip(columns, rows.get(key, ()), strict=False)) for rows in (before, after))
        change = CHANGED if recorded and now else MISSING if recorded else ADDED
        differing = (name for name in columns if not _is_same(recorded.get(name), now.get(name)))
        if names := [name for name in differing if name not in _KEY]:
            yield dict(zip(_KEY, key, strict=False)) | {
                "change": change,
                "recorded": {name: recorded[name] for name in names if recorded},
                "now": {name: now[name] for name in names if now},
            }


def _output_cells(results: ProjectRun, path: Path) -> list[str]:
    """Against the same file, written afresh."""
    if (now := read_cells(path)) is None:
        return []
    with TemporaryDirectory() as folder:
        write_results(results, fresh := Path(folder, path.name))
        return list(changed_cells(read_cells(fresh) or now, now))


def verify(record: str | os.PathLike[str], *, rules: Folders = None) -> Verification:
    stored, folder = Record.read(Path(record)), Path(record).parent
    hashes = {name: matching_hash(folder / name, digest) for name, digest in stored.inputs.items()}
    written = stored.outputs or {}
    outputs = _differences(written, {name: matching_hash(folder / name, digest) for name, digest in written.items()})
    found = Verification(stored.version, _differences(stored.inputs, hashes), outputs=outputs)
    for name, before in (stored.cells or {}).items():
        if name in found.inputs and (now := read_cells(folder / name)):
            found.cells[name] = list(changed_cells(before, now))
    try:
        overlays = folders(rules) or [folder / name for name in stored.options["rules"]]
        options: dict[str, Any] = stored.options | {"rules": overlays}
        results = check(folder / stored.project, **options)
    except ScantleError as error:
        found.problems = [*map(str, error.problems)]
        return found
    columns = set(stored.columns)
    least = _FIRST_COLUMNS if stored.outputs is None else {*_FIRST_COLUMNS, "mode", "assumed"}
    if not least <= columns <= set(results.table.columns) or len(columns) < len(stored.columns):
        raise ScantleError(Problem("has no usable 'columns'", str(record), "Use an undamaged copy of it."))
    found.inputs = _differences(stored.inputs, input_hashes(results.project, folder) | hashes)
    found.rules = _differences(stored.rules, rule_hashes(results.project))
    found.results = sorted(_result_differences(stored, results.table), key=lambda one: not _is_new_failure(one))
    for name in outputs if not found.results else ():
        found.cells[name] = _output_cells(results, folder / name) if name.lower().endswith((".csv", ".xlsx")) else []
    counts = [(len(stored.inputs), "input"), (len(stored.rules), "rule file"), (len(stored.results), "result")]
    counts += [(len(written), "output")] * bool(written)
    return replace(found, _compared=_listed(counts), _has_outputs=bool(written))
