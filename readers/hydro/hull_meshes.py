"""Hull meshes as diffraction solvers and CAD programs write them: GDF, Nemoh, HydroStar and STL; and FE meshes."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...analysis.hull.geometry import Panels, Waterline
from ...analysis.hull.rigid import Array
from ...compiler.units.parsing import Unit
from ...errors import Problem, ScantleError
from ..fe import read_mesh
from ..solver_text import as_text, numbers, read_limited

_FE_SUFFIXES = (".inp", ".bdf", ".nas", ".blk", ".fem")
SUFFIXES = (".gdf", ".stl", ".dat", ".mar", ".hst", *_FE_SUFFIXES)
TURNED = "Its panels face inwards, and are turned."
_BULK_DATA = re.compile(rb"^[ \t]*(GRID|INCLUDE|BEGIN +BULK)\b", re.I | re.M)
_CUT_SHORT = "Is it cut short?"
_X, _Y = 0, 1
_GRAVITY = 9.7, 9.9


class _Part(NamedTuple):
    """Corners [panel, 4, xyz], and the axes in whose zero plane they are to be mirrored."""

    corners: Array
    mirrors: tuple[int, ...] = ()
    gravity: float | None = None


def read_hull_mesh(path: Path, length: Unit) -> tuple[Panels, list[str]]:
    """The whole hull in metres, and notes on what was done to it. `length` is the file's unit."""
    suffix = path.suffix.lower()
    if suffix in _FE_SUFFIXES or (suffix == ".dat" and _BULK_DATA.search(read_limited(path))):
        from ...analysis.hull.panelling.outer_shell import outer_shell

        corners, notes = outer_shell(mesh := read_mesh(path, length_unit=length.text))
        return Panels(corners), [*notes, *mesh.warnings]
    part, unit = _read(path), length.factor
    if part.gravity and not _GRAVITY[0] < part.gravity * unit < _GRAVITY[1]:
        message = f"has a gravity of {part.gravity:g}, which does not fit the length unit that is stated"
        raise ScantleError(Problem(message, str(path), "Check the length unit."))
    corners, notes = part.corners * unit, []
    if not np.isfinite(corners).all():
        raise ScantleError(Problem("has a corner that is not a number", str(path)))
    diagonals = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1)
    if (flat := diagonals <= 1e-12 * diagonals.max(initial=0)).any():
        corners = corners[~flat]
        notes.append(f"{flat.sum():,} panels with no area are left out.")
    for axis in part.mirrors:
        if corners[..., axis].min() * corners[..., axis].max() < -1e-6 * np.ptp(corners[..., axis]) ** 2:
            message = f"is marked symmetric about {'xy'[axis]} = 0, but lies on both sides of it"
            raise ScantleError(Problem(message, str(path), "Give one side, or clear the mark."))
        corners = np.concatenate([corners, mirrored(corners, axis)])
        notes.append(f"It is mirrored in {'xy'[axis]} = 0, as the file says.")
    if Panels(corners).surface.solid(Waterline(corners[..., 2].max(initial=-np.inf)).plane).volume < 0:
        corners = corners[:, ::-1]
        notes.append(TURNED)
    return Panels(corners), notes


def mirrored(corners: Array, axis: int) -> Array:
    return corners[:, ::-1] * np.where(np.arange(3) == axis, -1, 1)


def _read(path: Path) -> _Part:
    data = read_limited(path)
    # A binary STL file may start with "solid" too, so its size tells it.
    if len(data) >= 84 and len(data) == 84 + 50 * int.from_bytes(data[80:84], "little"):
        facets = np.frombuffer(data, np.dtype([("vectors", "<f4", (4, 3)), ("spare", "<u2")]), offset=84)
        return _Part(facets["vectors"][:, [1, 2, 3, 3]].astype(float))
    text = as_text(data, str(path))
    lines = [(f"{path}:{at}", line.strip()) for at, line in enumerate(text.split("\n"), 1)]
    if re.search(r"^\s*COORDINATES\b", text, re.M | re.I):
        return _hydrostar(lines, str(path))
    if re.search(r"^\s*vertex\s", text, re.M | re.I):
        points = [numbers(line[6:], where) for where, line in lines if line.lower().startswith("vertex")]
        if len(points) % 3 or any(len(point) != 3 for point in points) or "endsolid" not in text.lower():
            raise ScantleError(Problem("has a facet that is not whole", str(path), _CUT_SHORT))
        return _Part(np.reshape(points, (-1, 3, 3))[:, [0, 1, 2, 2]])
    if path.suffix.lower() == ".gdf":
        return _gdf(lines, str(path))
    if path.suffix.lower() in (".dat", ".mar"):
        return _nemoh([(where, numbers(line, where)) for where, line in lines if line], str(path))
    hint = f"Hull meshes are read from {', '.join(SUFFIXES)} and from a table of panels."
    raise ScantleError(Problem("is no hull mesh, or is cut short", str(path), hint))


def _gdf(lines: list[tuple[str, str]], name: str) -> _Part:
    """WAMIT's low-order form. Its length scale only makes results dimensionless."""
    head = [
        numbers(" ".join(re.findall(r"(?<!\S)[-+.\d]\S*", line.replace(",", " "))), where) for where, line in lines[1:4]
    ]
    if len(head) < 3 or min(len(head[0]), len(head[1])) < 2 or not head[2] or not {*head[1][:2]} <= {0, 1}:
        hint = "After its title come ULEN and GRAV, then ISX and ISY as 0 or 1, then the number of panels."
        raise ScantleError(Problem("has no usable header", name, hint))
    values = [value for where, line in lines[4:] for value in numbers(line.replace(",", " "), where)]
    if len(values) != 12 * head[2][0] or not values:
        message = f"has {len(values):,} numbers, not 12 for each of {head[2][0]:g} panels"
        raise ScantleError(Problem(message, name, f"{_CUT_SHORT} Higher-order patches are not read."))
    return _Part(np.reshape(values, (-1, 4, 3)), tuple(axis for axis in (_X, _Y) if head[1][axis]), head[0][1])


def _nemoh(rows: list[tuple[str, list[float]]], name: str) -> _Part:
    """The solver's form: nodes and then panels, each list ended by a row of zeros."""
    ends = [at for at, (_, row) in enumerate(rows) if at and not row[0]]
    if not ends or len(rows[0][1]) != 2 or rows[0][1][1] not in (0, 1) or len(ends) < 2:
        raise ScantleError(Problem("is no whole Nemoh mesh", name, f"{_CUT_SHORT} Its first line is '2 0' or '2 1'."))
    return _Part(_corners(rows[1 : ends[0]], rows[ends[0] + 1 : ends[1]], name), (_Y,) * int(rows[0][1][1]))


def _hydrostar(lines: list[tuple[str, str]], name: str) -> _Part:
    lists: dict[str, list[tuple[str, list[float]]]] = {"COORDINATES": [], "PANEL": []}
    block, symmetry, is_numbered = "", 0, False
    for where, line in ((where, line) for where, line in lines if line and line[0] not in "#!"):
        word, *rest = line.upper().split()
        if word in lists:
            block, is_numbered = word, word == "PANEL" and rest[-1:] == ["1"]
        elif word.startswith("END"):
            block = ""
        elif block:
            lists[block].append((where, numbers(line, where)[is_numbered:]))
        elif word.startswith("SYMMETRY"):
            symmetry = int(numbers(" ".join(rest[-1:]) or "0", where)[0])
        elif word in ("NUMTANK", "NUMCSF", "NUMFSCOR") or (word == "NBBODY" and rest != ["1"]):
            raise ScantleError(Problem("holds more than one hull's panels", where, "Write the hull alone."))
    if block or symmetry not in (0, 1, 2):
        raise ScantleError(Problem("is no whole HydroStar mesh with a symmetry of 0, 1 or 2", name, _CUT_SHORT))
    return _Part(_corners(lists["COORDINATES"], lists["PANEL"], name), (_Y, _X)[:symmetry])


def _corners(nodes: list[tuple[str, list[float]]], panels: list[tuple[str, list[float]]], name: str) -> Array:
    points: dict[float, list[float]] = {}
    for where, row in nodes:
        if len(row) != 4 or points.setdefault(row[0], row[1:]) != row[1:]:
            raise ScantleError(Problem("is not a new node's number with its x, y and z", where))
    for where, row in panels:
        if len(row) not in (3, 4) or not points.keys() >= set(row):
            raise ScantleError(Problem("does not name three or four nodes of the mesh", where))
    if not panels:
        raise ScantleError(Problem("has no panels", name, _CUT_SHORT))
    return np.array([[points[node] for node in [*row, row[-1]][:4]] for _, row in panels])
