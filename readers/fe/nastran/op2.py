"""Static shell stresses in a Nastran OP2 file: the centre values, taken from two fibres to the mid-surface."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....analysis.structure.fe_results import FeResults, turned
from ....analysis.structure.mesh import Floats, Integers, ShellMesh, find, unit
from ....errors import Problem, ScantleError
from ..results import on_mesh
from . import op2_mesh
from .bulk import mesh_of_cards, read_bulk
from .op2_beams import beam_results
from .op2_tables import HEADER_WORDS, Op2Record, read_records

_RESULT_TABLE = re.compile(r"OES[12](X1?|C)?|OESNL.*|OEF1X?")
_GEOMETRY_TABLE = re.compile(r"(GEOM[12]|EPT)S?")
# Words for an element, by Nastran's number for its type. Those with corner output have two more before the centre's.
_WIDTHS = {33: 17, 74: 17, 227: 17, 228: 17, 64: 87, 82: 87, 144: 87, 70: 70, 75: 70}
_QUAD8 = 64
_LAYERED = {95, 96, 97, 98, 232, 233}
_STATICS, _STRAIN, _MATERIAL_AXES = 1, 8, 16


class Op2Block(NamedTuple):
    case: str
    title: str
    kind: int
    ids: Integers
    stresses: Floats
    fibres: Floats


def read_op2(
    path: Path, data: bytes, mesh: ShellMesh | None, metres: float, pascals: float, with_bending: bool = False
) -> FeResults:
    source = str(path)
    records = read_records(path, data, lambda name: _RESULT_TABLE.fullmatch(name) or _GEOMETRY_TABLE.fullmatch(name))
    warnings: dict[str, None] = {}
    blocks = list(_blocks([record for record in records if record.table.startswith("OES")], source, warnings))
    if not blocks:
        hint = " ".join([*warnings, "Ask for STRESS(SORT1,REAL)=ALL in a linear static run."])
        raise ScantleError(Problem("has no static stresses of shell elements", source, hint))
    mesh = mesh or _mesh(path, [record for record in records if not record.table.startswith("OE")], metres)
    titles = {block.case: block.title for block in blocks}
    cases = list(titles)
    stresses = np.full((len(cases), len(mesh), 3), np.nan)
    bending = np.full_like(stresses, np.nan) if with_bending else None
    for block in blocks:
        rows, case = find(mesh.element_ids, block.ids), stresses[cases.index(block.case)]
        if (rows < 0).any():
            message = f"has stresses for element {block.ids[rows < 0][0]}, which is no shell in {mesh.source}"
            raise ScantleError(Problem(message, source, "Give the bulk data of this run as the mesh."))
        values = turned(block.stresses, _from_quad8_axes(mesh, rows)) if block.kind == _QUAD8 else block.stresses
        if (np.abs(case[rows] - values * pascals) > 0).any():
            raise ScantleError(Problem(f"gives an element two different stresses in subcase {block.case}", source))
        case[rows] = values * pascals
        if bending is not None:
            values = _bending(block.fibres, mesh.thickness[rows] / metres) * pascals
            angles = _from_quad8_axes(mesh, rows) if block.kind == _QUAD8 else np.zeros(len(rows))
            bending[cases.index(block.case), rows] = turned(values, angles)
    beams = beam_results([one for one in records if one.table.startswith("OE")], mesh, cases, metres, pascals, source)
    return on_mesh(mesh, cases, stresses, source, list(titles.values()), (), list(warnings), beams, bending)


def _mesh(path: Path, geometry: list[Op2Record], metres: float) -> ShellMesh:
    try:
        return mesh_of_cards(op2_mesh.cards(geometry, str(path)), metres, str(path), op2_mesh.unread_elements(geometry))
    except ScantleError as error:
        for suffix in (".bdf", ".dat", ".nas", ".BDF", ".DAT"):
            if path.with_suffix(suffix).is_file():
                return read_bulk(path.with_suffix(suffix), metres)
        hint = f"Put {path.with_suffix('.bdf').name} beside it, or name the bulk data as the mesh."
        causes = error.problems if geometry else ()
        raise ScantleError(*causes, Problem("holds no mesh that can be read", str(path), hint)) from None


def _blocks(records: list[Op2Record], source: str, warnings: dict[str, None]) -> Iterator[Op2Block]:
    for header, body in list(pairwise(records))[::2]:
        if len(header.integers) != HEADER_WORDS:
            raise ScantleError(Problem(f"its table {header.table} is in a layout that is not known", source))
        approach, table, kind, case, *_, width, code = header.integers[:11].tolist()
        if kind in _LAYERED:
            warnings["Ply stresses of layered (PCOMP) elements are not read."] = None
        elif approach // 10 != _STATICS or table != 5:
            warnings[f"Subcase {case} is left out: it is not linear static output in SORT1."] = None
        elif kind in _WIDTHS and not code & _STRAIN:
            where = f"{source}, subcase {case}"
            if code & _MATERIAL_AXES:
                raise ScantleError(Problem("its stresses are in material axes", where, "Write them in element axes."))
            if width != _WIDTHS[kind] or len(body.integers) % width:
                raise ScantleError(Problem(f"element type {kind} has stresses in a layout that is not known", where))
            ids = body.integers[::width].astype(np.int64) // 10
            fibres = body.reals.reshape(-1, width)[:, 1 if width == 17 else 3 :][:, :16]
            yield Op2Block(str(case), _title(header), kind, ids, _mid_surface(fibres, ids, where), fibres)


def _mid_surface(fibres: Floats, ids: Integers, where: str) -> Floats:
    """A fibre is its distance from the mid-surface, sx, sy, txy and four derived values."""
    if (bad := ~np.isfinite(fibres[:, [0, 1, 2, 3, 8, 9, 10, 11]]).all(axis=1)).any():
        raise ScantleError(Problem(f"element {ids[bad][0]} has a stress that is not a number", where))
    lower, upper = fibres[:, :4].astype(float), fibres[:, 8:12].astype(float)
    gap = upper[:, :1] - lower[:, :1]
    if (bad := (gap[:, 0] == 0) & (lower[:, 0] != 0)).any():
        message = f"element {ids[bad][0]} has stresses at one fibre only, so its membrane stress is unknown"
        raise ScantleError(Problem(message, where, "Leave Z1 and Z2 of its PSHELL blank."))
    share = np.divide(-lower[:, :1], gap, out=np.full_like(gap, 0.5), where=gap != 0)
    return lower[:, 1:] + share * (upper[:, 1:] - lower[:, 1:])


def _bending(fibres: Floats, thickness: Floats) -> Floats:
    """At the surface, wherever the two fibres lie. NaN where they are one."""
    rise = fibres[:, 8:12].astype(float) - fibres[:, :4]
    gap = np.where(rise[:, :1] == 0, np.nan, rise[:, :1])
    return rise[:, 1:] / gap * thickness[:, None] / 2


def _title(header: Op2Record) -> str:
    """The subcase's label, or else its subtitle."""
    label, subtitle = (
        b"".join(header.integers[at : at + 1].tobytes()[:4] for at in range(start, start + 16)) for start in (114, 82)
    )
    return (label.strip() or subtitle.strip()).decode("ascii", errors="replace")


def _from_quad8_axes(mesh: ShellMesh, rows: Integers) -> Floats:
    """A CQUAD8's axes straddle the lines that join its opposite sides, not its diagonals."""
    a, b, c, d = mesh.points[rows].transpose(1, 0, 2)
    xi, eta = unit(b + c - a - d), unit(c + d - a - b)
    x = unit(xi + eta) + unit(xi - eta)
    return -np.arctan2((x * mesh.axes[rows, 1]).sum(axis=1), (x * mesh.axes[rows, 0]).sum(axis=1))
