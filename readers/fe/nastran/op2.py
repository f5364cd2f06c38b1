"""Static shell stresses in a Nastran OP2 file: the centre values, taken from two fibres to the mid-surface."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ....analysis.structure.fe_results import turned
from ....analysis.structure.mesh import Floats, Integers, ShellMesh, find, unit
from ....errors import Problem, ScantleError
from ..results import CaseResults, SolverRun, some
from . import op2_mesh
from .bulk import DeckCards, mesh_of_cards, read_bulk
from .op2_beams import beam_results
from .op2_tables import HEADER_WORDS, Op2Block, Op2File, Op2Record

_RESULT_TABLE = re.compile(r"OES[12](X1?|C)?|OESNL.*|OEF1X?")
_NODAL_TABLE = re.compile(r"B?O(UG|QG|PG)V?1")  # Displacements, reactions and loads.
_GEOMETRY_TABLE = re.compile(r"(GEOM[12]|EPT)S?")
# Words for an element, by Nastran's number for its type. Those with corner output have two more before the centre's.
_WIDTHS = {33: 17, 74: 17, 227: 17, 228: 17, 64: 87, 82: 87, 144: 87, 70: 70, 75: 70}
_QUAD8 = 64
_LAYERED = {95, 96, 97, 98, 232, 233}
_STATICS, _STRAIN, _MATERIAL_AXES = 1, 8, 16


def read_op2(
    path: Path, mesh: ShellMesh | None, metres: float, pascals: float, with_bending: bool = False
) -> SolverRun:
    source, file = str(path), Op2File(path)
    blocks = file.blocks(_RESULT_TABLE.fullmatch)
    for block in (block for block in blocks if len(block.header.integers) != HEADER_WORDS):
        raise ScantleError(Problem(f"its table {block.header.table} is in a layout that is not known", source))
    told: dict[str, None] = {}
    of_shells, of_any = defaultdict[str, list[Op2Block]](list), defaultdict[str, list[Op2Block]](list)
    for block in _of_shells([block for block in blocks if block.header.table.startswith("OES")], source, told):
        of_shells[block.case].append(block)
    if not of_shells:
        hint = " ".join([*told, "Ask for STRESS(SORT1,REAL)=ALL in a linear static run."])
        raise ScantleError(Problem("has no static stresses of shell elements", source, hint))
    for block in (*blocks, *file.blocks(_NODAL_TABLE.fullmatch)):
        if len(block.header.integers) == HEADER_WORDS and block.header.integers[0] // 10 == _STATICS:
            of_any[block.case].append(block)
    if bare := [case for case in of_any if case not in of_shells]:
        told[f"Subcase {some(bare)} wrote no stress of shells. Did it ask for STRESS?"] = None
    model = mesh or _mesh(path, file.records(_GEOMETRY_TABLE.fullmatch), metres)

    def read(case: str) -> CaseResults:
        stresses = np.full((len(model), 3), np.nan)
        bending = stresses.copy() if with_bending else None
        for block in of_shells[case]:
            ids, fibres = _fibres(block, file.body(block), where := f"{source}, subcase {case}")
            rows = np.arange(len(ids)) if np.array_equal(ids, model.element_ids) else find(model.element_ids, ids)
            if (rows < 0).any():
                message = f"has stresses for element {ids[rows < 0][0]}, which is no shell in {model.source}"
                raise ScantleError(Problem(message, source, "Give the bulk data of this run as the mesh."))
            angles = _from_quad8_axes(model, rows) if block.header.integers[2] == _QUAD8 else None
            values = _mid_surface(fibres, ids, where)
            values = (values if angles is None else turned(values, angles)) * pascals
            if block is not of_shells[case][0] and (np.abs(stresses[rows] - values) > 0).any():
                raise ScantleError(Problem(f"gives an element two different stresses in subcase {case}", source))
            stresses[rows] = values
            if bending is not None:
                values = _bending(fibres, model.thickness[rows] / metres) * pascals
                bending[rows] = values if angles is None else turned(values, angles)
        beams = beam_results(file, of_any[case], model, metres, pascals, source)
        return CaseResults(case, _title(of_shells[case][-1].header), stresses, beams, bending)

    return SolverRun(model, map(read, of_shells), source, list(told), bare)


def _mesh(path: Path, geometry: list[Op2Record], metres: float) -> ShellMesh:
    try:
        cards = DeckCards(op2_mesh.cards(geometry, str(path)))
        return mesh_of_cards(cards, metres, str(path), op2_mesh.unread_elements(geometry))
    except ScantleError as error:
        for suffix in (".bdf", ".dat", ".nas", ".BDF", ".DAT"):
            if path.with_suffix(suffix).is_file():
                return read_bulk(path.with_suffix(suffix), metres)
        hint = f"Put {path.with_suffix('.bdf').name} beside it, or name the bulk data as the mesh."
        causes = error.problems if geometry else ()
        raise ScantleError(*causes, Problem("holds no mesh that can be read", str(path), hint)) from None


def _of_shells(blocks: list[Op2Block], source: str, warnings: dict[str, None]) -> Iterator[Op2Block]:
    for block in blocks:
        approach, table, kind, case, *_, code = block.header.integers[:11].tolist()
        if kind in _LAYERED:
            warnings["Ply stresses of layered (PCOMP) elements are not read."] = None
        elif approach // 10 != _STATICS or table != 5:
            warnings[f"Subcase {case} is left out: it is not linear static output in SORT1."] = None
        elif kind in _WIDTHS and not code & _STRAIN:
            if code & _MATERIAL_AXES:
                where = f"{source}, subcase {case}"
                raise ScantleError(Problem("its stresses are in material axes", where, "Write them in element axes."))
            yield block


def _fibres(block: Op2Block, body: Op2Record, where: str) -> tuple[Integers, Floats]:
    """Each element's number, and its two fibres at the centre."""
    kind, width = block.header.integers[[2, 9]].tolist()
    if width != _WIDTHS[kind] or len(body.integers) % width:
        raise ScantleError(Problem(f"element type {kind} has stresses in a layout that is not known", where))
    ids = body.integers[::width].astype(np.int64) // 10
    return ids, body.reals.reshape(-1, width)[:, 1 if width == 17 else 3 :][:, :16]


def _mid_surface(fibres: Floats, ids: Integers, where: str) -> Floats:
    """A fibre is its distance from the mid-surface, sx, sy, txy and four derived values."""
    with np.errstate(invalid="ignore"):
        lower, upper = (fibres[:, at : at + 4].T.astype(float, order="C") for at in (0, 8))
    if not (is_number := np.isfinite(lower) & np.isfinite(upper)).all():
        raise ScantleError(
            Problem(f"element {ids[~is_number.all(axis=0)][0]} has a stress that is not a number", where)
        )
    gap = upper[0] - lower[0]
    if (bad := (gap == 0) & (lower[0] != 0)).any():
        message = f"element {ids[bad][0]} has stresses at one fibre only, so its membrane stress is unknown"
        raise ScantleError(Problem(message, where, "Leave Z1 and Z2 of its PSHELL blank."))
    share = np.divide(-lower[0], gap, out=np.full_like(gap, 0.5), where=gap != 0)
    return (lower[1:] + share * (upper[1:] - lower[1:])).T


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
