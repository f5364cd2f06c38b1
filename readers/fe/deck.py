"""What the readers of input decks share: included files, and turning ids into a mesh."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...analysis.structure.beams import Beams, BeamSection
from ...analysis.structure.mesh import Floats, Integers, ShellMesh, find, unit
from ...errors import Problem, ScantleError
from ..solver_text import each_line
from .results import some

_DEEPEST_INCLUDE, _MOST_REPEATS = 20, 1000
Vector = Sequence[float]
Nodes = Mapping[int, Vector]
NO_VECTOR = (math.nan,) * 3


class Shell(NamedTuple):
    """In the file's own ids and units. A missing midside node is 0."""

    id: int
    corners: Sequence[int]
    midsides: Sequence[int]
    thickness: float
    where: str
    material: str = ""


class Beam(NamedTuple):
    """In the file's own ids and units, but for its section. `nodes` are its ends, and then any middle node."""

    id: int
    kind: str
    nodes: Sequence[int]
    section: BeamSection
    where: str
    is_rod: bool = False
    orientation: Vector = NO_VECTOR
    offsets: Sequence[Vector] = ((0.0, 0.0, 0.0),) * 2


def deck_lines(
    path: Path,
    included: Callable[[str, Iterator[str]], str | None],
    repeats: bool = False,
    lacking: list[Problem] | None = None,
) -> Iterator[tuple[str, str]]:
    """Each line with its place, and after it those of a file that it includes.

    `included` gives that file, and may take further lines. Without `repeats`, a file is read only the first time.
    A file that is not there is added to `lacking`, or else refused.
    """
    seen = Counter[Path]()

    def walk(file: Path, chain: tuple[Path, ...]) -> Iterator[tuple[str, str]]:
        numbered = enumerate(each_line(file), 1)
        rest, name_of_file = (line for _, line in numbered), str(file)
        for n, line in numbered:
            yield line, (where := f"{name_of_file}:{n}")
            if (name := included(line, rest)) is None:
                continue
            if (target := _locate(name, [path.parent, file.parent])) is None:
                problem = Problem(f"the included file '{name[:200]}' is not there", where, "Put it beside the deck.")
                if lacking is None:
                    raise ScantleError(problem)
                lacking.append(problem)
                continue
            if target in chain or len(chain) > _DEEPEST_INCLUDE or (repeats and seen[target] > _MOST_REPEATS):
                raise ScantleError(Problem(f"includes '{name}' in a circle, too deeply or too often", where))
            seen[target] += 1
            if repeats or seen[target] == 1:
                yield from walk(target, (*chain, target))

    return walk(path, (path.resolve(),))


def _locate(name: str, folders: list[Path]) -> Path | None:
    for folder in folders:
        with suppress(OSError, ValueError):
            if (target := folder / name.replace("\\", "/")).is_file():
                return target.resolve()
    return None


def assemble(
    nodes: Nodes,
    shells: Iterable[Shell],
    beams: Sequence[Beam],
    metres: float,
    groups: Mapping[str, Sequence[int]],
    others: Mapping[str, Sequence[int]],
    source: str,
    warnings: Sequence[str] = (),
    aside: Mapping[str, int] | None = None,
    moduli: Mapping[str, float] | None = None,
) -> ShellMesh:
    """`others` carry load, and are owed a check. `aside` counts the masses and rigid links, which are not.

    `groups` are read after `shells`, which may add to them.
    """
    node_ids = np.array(list(nodes), dtype=np.int64)
    numbers, sizes, places = array("q"), array("d"), list[str]()
    materials: dict[str, array[int]] = defaultdict(lambda: array("q"))
    for shell in shells:
        numbers.extend([shell.id, *[*shell.corners, shell.corners[-1]][:4], *[*shell.midsides, 0, 0, 0, 0][:4]])
        sizes.append(shell.thickness)
        places.append(shell.where)
        materials[shell.material].append(shell.id)
    table = np.asarray(numbers, np.int64).reshape(-1, 9)
    ids, width = table[:, 0].copy(), 8 if table[:, 5:].any() else 4
    rows = _node_rows(node_ids, table[:, 1 : width + 1], 4, ids, places)
    del numbers, table, places
    points = np.array(list(nodes.values()), dtype=float).reshape(-1, 3) * metres
    sets = {name: np.unique(np.array(group, dtype=np.int64)) for name, group in groups.items() if len(group)}
    members = {name: group[np.isin(group, ids)] for name, group in sets.items()}
    counts = Counter(beam.kind for beam in beams) + Counter({kind: len(found) for kind, found in others.items()})
    thickness, told = np.array(sizes, dtype=float) * metres, list(warnings)
    if np.isnan(thickness).any():
        told.append(f"Shells have no thickness, for want of a property that is read: {some(ids[np.isnan(thickness)])}.")
    if bare := [beam.id for beam in beams if math.isnan(beam.section.area)]:
        told.append(f"Beams have no section, or one that is not read: {some(bare)}.")
    if aside:
        listed_aside = ", ".join(f"{count} {kind}" for kind, count in sorted(aside.items()))
        told.append(f"Masses, dampers and rigid links are not checked: {listed_aside}.")
    return ShellMesh(
        node_ids,
        points,
        ids,
        rows[:, :4],
        thickness,
        rows[:, 4:] if width > 4 else None,
        {name: group for name, group in members.items() if len(group)},
        source,
        left_out(counts),
        _beams(beams, node_ids, points, metres),
        {kind: np.array(found, dtype=np.int64) for kind, found in sorted(others.items()) if len(found)},
        sets,
        {name: np.array(found, dtype=np.int64) for name, found in materials.items() if name},
        tuple(told),
        {name: modulus for name, modulus in (moduli or {}).items() if modulus > 0},
    )


def _node_rows(node_ids: Integers, named: Integers, needed: int, ids: Integers, places: list[str]) -> Integers:
    rows = np.where((named != 0) | (np.arange(named.shape[1]) < needed), find(node_ids, named), -2)
    if (rows == -1).any():
        element, corner = np.argwhere(rows == -1)[0]
        message = f"element {ids[element]} uses node {named[element, corner]}, which is not defined"
        raise ScantleError(Problem(message, places[element], "Is the file cut short, or an include missing?"))
    return rows.clip(min=-1)


def _beams(beams: Sequence[Beam], node_ids: Integers, points: Floats, metres: float) -> Beams:
    if not beams:
        return Beams()
    ids, named = (np.array(one, np.int64) for one in ([b.id for b in beams], [(*b.nodes, 0)[:3] for b in beams]))
    rows = _node_rows(node_ids, named, 2, ids, [beam.where for beam in beams])
    tangents = unit(points[rows[:, 1]] - points[rows[:, 0]])
    stated = unit(np.array([beam.orientation for beam in beams], dtype=float))
    square = stated - tangents * (stated * tangents).sum(axis=1, keepdims=True)
    sections: dict[BeamSection, int] = {}
    section_rows = [sections.setdefault(beam.section, len(sections)) for beam in beams]
    return Beams(
        ids,
        rows,
        np.where(np.linalg.norm(square, axis=1, keepdims=True) > 1e-6, unit(square), np.nan),
        np.array([beam.offsets for beam in beams], dtype=float) * metres,
        np.array([beam.is_rod for beam in beams]),
        np.array(section_rows, dtype=np.int64),
        tuple(sections),
        np.array([beam.kind for beam in beams]),
    )


def left_out(others: Counter[str]) -> tuple[str, ...]:
    listed = ", ".join(f"{count} {kind}" for kind, count in sorted(others.items()) if count)
    return (f"Elements that are not shells are left out: {listed}.",) if listed else ()
