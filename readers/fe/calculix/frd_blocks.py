"""The nodes, elements and nodal stresses of a CalculiX .frd file, as it prints them."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ....analysis.structure.mesh import Floats, Integers
from ....errors import Problem, ScantleError
from ...solver_text import number, whole_number
from ..shelf import Shelf

# Fields run together, and some builds print three digits of exponent.
_VALUE = re.compile(r" *([-+]?\d\.\d+E[-+]\d\d\d??)(?=[-+ ]|\d\.|$)| *(\S+)")
_TIME_STEP, _MODES = "1", ("2", "4")
_COMPLEX = ("STRESSI", "DISPI", "PSTRESS", "PDISP")
_NOISE = 1e-3


class AtNodes(NamedTuple):
    ids: Integers
    values: Floats


class Element(NamedTuple):
    id: int
    kind: int
    nodes: list[int]
    where: str


@dataclass
class Frd:
    nodes: AtNodes | None = None
    elements: list[Element] = field(default_factory=list)
    # By step, what fetches xx, yy, zz, xy, yz and zx in global axes.
    stresses: dict[str, Callable[[], AtNodes]] = field(default_factory=dict)
    movements: dict[str, float] = field(default_factory=dict)  # The largest displacement in each step.
    steps: set[str] = field(default_factory=set)  # All that are known to have been asked for.
    peaks: list[str] = field(default_factory=list)  # Earlier increments of static steps that are load cases too.
    modal_steps: set[str] = field(default_factory=set)


def recognises(text: str) -> bool:
    return re.match(r"\s*1C", text) is not None


def parse(lines: Iterable[str], source: str) -> Frd:
    frd, shelf = Frd(), Shelf()
    step = increment = ""
    increments: dict[str, dict[str, Callable[[], AtNodes]]] = {}
    timed: set[str] = set()
    for at, head, body in _blocks(lines, source):
        where = f"{source}:{at}"
        if head.startswith("    1PSTEP"):
            increment, step = ["", "", *head.split()][-2:]
        if body is None:
            continue
        width = 5 if head.rstrip().endswith(" 0") else 10
        rows = [(n, line) for n, line in enumerate(body, at + 1) if line[:3] in (" -1", " -2")]
        if head.startswith("    2C"):
            if frd.nodes is not None:
                raise ScantleError(Problem("has a second block of nodes", where, "Give each run its own file."))
            frd.nodes = _once(_at_nodes(rows, width, 3, source), where)
            continue
        if head.startswith("    3C"):
            frd.elements += _elements(rows, width, source)
            continue
        name, case, analysis = "".join(body[:1])[5:13].strip(), step or head[58:63].strip(), head[56:58].strip()
        if not case:
            raise ScantleError(Problem("these results have no step number", where))
        frd.steps.add(case)
        if analysis in _MODES:
            frd.modal_steps.add(case)
        elif name in _COMPLEX:
            hint = "Its real part alone is no amplitude. Solve each phase that matters as a static step."
            raise ScantleError(Problem(f"step {case} is a steady-state response, which is not read", where, hint))
        elif name == "DISP":
            movement = np.abs(_at_nodes(rows, width, 3, source).values).max(initial=0)
            frd.movements[case] = max(movement, frd.movements.get(case, 0))
        elif name == "STRESS":
            found = increments.setdefault(case, {})
            # Some procedures give every instant the same increment.
            label = increment if increment and increment not in found else str(len(found) + 1)
            if label in found:
                raise ScantleError(Problem(f"repeats increment {increment} of step {case}", where))
            found[label] = shelf.put(_once(_at_nodes(rows, width, 6, source), where))
            timed |= {case} if analysis == _TIME_STEP and step else set()
    for case, found in increments.items():
        *earlier, last = found
        kept = list(found) if case in timed else [one for one in earlier if _stands_out(found[one](), found[last]())]
        frd.stresses |= {f"{case}.{one}": found[one] for one in kept} | ({} if case in timed else {case: found[last]})
        frd.peaks += [] if case in timed else [f"{case}.{one}" for one in kept]
    return frd


def _stands_out(earlier: AtNodes, last: AtNodes) -> bool:
    """Whether some stress of a static step's increment does not lie between zero and its final value."""
    if not np.array_equal(earlier.ids, last.ids):
        return True
    beyond = np.abs(earlier.values - earlier.values.clip(last.values.clip(max=0), last.values.clip(min=0)))
    return bool(beyond.max(initial=0) > _NOISE * np.abs(last.values).max(initial=0))


def _once(found: AtNodes, where: str) -> AtNodes:
    ids, counts = np.unique(found.ids, return_counts=True)
    if (counts > 1).any():
        raise ScantleError(Problem(f"this block has node {ids[counts.argmax()]} twice", where))
    return found


def _blocks(lines: Iterable[str], source: str) -> Iterator[tuple[int, str, list[str] | None]]:
    """The number of each block's first line, that line, and the rest. A lone line has no rest."""
    rest, at = iter(lines), 0
    for head in rest:
        at, body = at + 1, None
        if head.strip() == "9999":
            return
        if head.startswith(("    2C", "    3C", "  100C")):
            if head.rstrip().endswith((" 2", " 3")) and len(head.rstrip()) > 72:
                hint = "Ask for text with *NODE FILE and *EL FILE, in place of *NODE OUTPUT and *ELEMENT OUTPUT."
                raise ScantleError(Problem("binary results are not read", f"{source}:{at}", hint))
            body = []
            for line in rest:
                if line.startswith(" -3"):
                    break
                body.append(line)
            else:
                at += len(body)
                break
        yield at, head, body
        at += 0 if body is None else len(body) + 1
    raise ScantleError(Problem("ends before its closing 9999 line", f"{source}:{at}", "Did the run finish?"))


def _at_nodes(rows: list[tuple[int, str]], width: int, count: int, source: str) -> AtNodes:
    if found := _fixed_columns([line for _, line in rows], width, count):
        return found
    ids, values = [], []
    for n, line in rows:
        where = f"{source}:{n}"
        ids.append(whole_number(line[3 : 3 + width], where))
        values.append([number(good or bad, where) for good, bad in _VALUE.findall(line[3 + width : 200])])
        if len(values[-1]) != count:
            raise ScantleError(Problem(f"has {len(values[-1])} values, not {count}", where))
    return AtNodes(np.array(ids, dtype=np.int64), np.array(values, dtype=float).reshape(-1, count))


def _fixed_columns(lines: list[str], width: int, count: int) -> AtNodes | None:
    """The quick way, for the usual file. Anything odd goes line by line, which can say where."""
    layout = np.dtype([("key", "S3"), ("id", f"S{width}"), ("values", "S12", count)])
    if set(map(len, lines)) != {layout.itemsize}:
        return None
    try:
        table = np.frombuffer("".join(lines).encode("ascii"), layout)
        found = AtNodes(table["id"].astype(np.int64), table["values"].astype(float))
    except ValueError:
        return None
    return found if (np.abs(found.values) < 1e100).all() else None


def _elements(rows: list[tuple[int, str]], width: int, source: str) -> list[Element]:
    elements: list[Element] = []
    for n, line in rows:
        where = f"{source}:{n}"
        if line.startswith(" -1") or not elements:
            id, kind = line[3 : 3 + width], line[3 + width : 8 + width]
            elements.append(Element(whole_number(id, where), whole_number(kind, where), [], where))
        else:
            starts = range(3, len(line.rstrip()), width)
            elements[-1].nodes.extend(whole_number(line[at : at + width], where) for at in starts)
    return elements
