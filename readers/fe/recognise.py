"""Telling an FE file's format from its content. No such file says its units, so the caller does."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ...analysis.model_fatigue.supports import Support
from ...analysis.structure.fe_results import FeResults
from ...analysis.structure.mesh import ShellMesh
from ...compiler.units.parsing import parse_unit
from ...errors import Problem, ScantleError
from ...gc import uncollected
from ..solver_text import as_text, each_line, read_limited, read_start
from .calculix import frd_blocks
from .calculix.frd import read_frd
from .calculix.inp import read_inp, read_requests
from .calculix.inp_blocks import included as inp_include
from .deck import deck_lines
from .nastran import op2_tables
from .nastran.bulk import read_bulk
from .nastran.cards import included as bulk_include
from .nastran.op2 import read_op2
from .results import SolverRun
from .sesam import records as sesam
from .sesam.mesh import mesh_of_records
from .sesam.results import read_results
from .supports import read_bulk_supports, read_inp_supports

_SUFFIXES = (".op2", ".frd", ".f06", ".inp", ".bdf", ".fem", ".siu", ".sif", ".sin", ".odb")
_START = 2**14
_CALCULIX = re.compile(r"^[ \t]*\*(NODE|ELEMENT|INCLUDE|PART)[ \t]*(,|$)", re.I | re.M)
_NASTRAN = re.compile(r"^[ \t]*(GRID|INCLUDE|BEGIN +BULK|CQUAD|CTRIA)", re.I | re.M)
_LISTING = re.compile(r"^1.{100,140}PAGE +\d+ *$", re.M)


@uncollected()
def read_mesh(path: str | Path, *, length_unit: str) -> ShellMesh:
    """The shells and beams of a Nastran, Abaqus, CalculiX or Sesam model, in metres."""
    path, metres = Path(path), _factor(length_unit, "m")
    if sesam.recognises(_start(path)):
        return mesh_of_records(sesam.read_records(path), metres, str(path))
    if read := _deck_reader(path):
        return read(path, metres)
    raise ScantleError(
        Problem("is neither Nastran bulk data, nor an Abaqus or CalculiX input deck, nor a Sesam file", str(path))
    )


def _deck_reader(path: Path) -> Callable[[Path, float], ShellMesh] | None:
    text = as_text(read_limited(path), str(path))
    if _CALCULIX.search(text):
        return read_inp
    return read_bulk if _NASTRAN.search(text) and not _LISTING.search(text) else None


def read_supports(path: Path, mesh: ShellMesh) -> tuple[list[Support], str]:
    """The supports in a deck of this mesh, and a content hash of them, its materials and its links."""
    if sesam.recognises(_start(path)):
        return [], ""
    rows = [mesh.corners, mesh.beams.nodes, *([] if mesh.midsides is None else [mesh.midsides])]
    structure = {node for one in rows for node in mesh.node_ids[one[one >= 0]].tolist()}
    return (
        read_inp_supports if path.suffix.lower() == ".inp" or _deck_reader(path) is read_inp else read_bulk_supports
    )(path, structure)


def read_fe_results(
    path: str | Path, *, length_unit: str, stress_unit: str, mesh: str | Path | None = None
) -> FeResults:
    """Stresses from a Nastran OP2, a CalculiX .frd or a Sesam .SIU file. `mesh` is the run's input deck."""
    deck = read_mesh(mesh, length_unit=length_unit) if mesh else None
    return stresses_on(deck, Path(path), length_unit, stress_unit)


def solver_axes(path: Path) -> str | None:
    """The axes in which a solver's file has its stresses; None for what may be a table."""
    start = _start(path)
    if op2_tables.recognises(start) or sesam.recognises(start):
        return "element"
    text = start.decode("latin-1")
    # Other files of a solver are not tables either: the reader of results says what they are.
    is_solver_file = path.suffix.lower() in _SUFFIXES or _LISTING.search(text) or re.match(r"\s+1C", text)
    return "global" if is_solver_file else None


def _start(path: Path) -> bytes:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_START)
    return b""


def deck_files(path: Path) -> list[Path]:
    """An input deck, and the files that it includes."""
    if sesam.recognises(_start(path)):
        return [path]
    is_calculix = _deck_reader(path) is read_inp
    places = (where for _, where in deck_lines(path, inp_include if is_calculix else bulk_include, lacking=[]))
    return [path, *map(Path, dict.fromkeys(where.rpartition(":")[0] for where in places))]


def stresses_on(
    mesh: ShellMesh | None, path: Path, length_unit: str, stress_unit: str, with_bending: bool = False
) -> FeResults:
    return open_run(mesh, path, length_unit, stress_unit, with_bending).whole()


def open_run(
    mesh: ShellMesh | None, path: Path, length_unit: str, stress_unit: str, with_bending: bool = False
) -> SolverRun:
    metres, pascals = _factor(length_unit, "m"), _factor(stress_unit, "Pa")
    start = _start(path) or read_limited(path)  # That says why there is none.
    if op2_tables.recognises(start):
        return read_op2(path, mesh, metres, pascals, with_bending)
    if sesam.recognises(start):
        return read_results(path, mesh, metres, pascals)
    if not frd_blocks.recognises(text := read_start(path)):
        raise ScantleError(Problem(_what_else(text), str(path), "Give the run's .op2, .frd or .SIU file, or a table."))
    frd = frd_blocks.parse(each_line(path), str(path))
    beside = [deck] if (deck := path.with_suffix(".inp")) != path and deck.is_file() else []
    for deck in dict.fromkeys([*beside, *([Path(mesh.source)] if mesh else [])]):
        steps, is_local = read_requests(deck)
        # One mesh may serve several runs, so only the run's own deck tells its steps.
        frd.steps |= set(map(str, range(1, steps + 1))) if deck in beside else set()
        if is_local:
            raise ScantleError(Problem("asks for stresses in local axes", str(deck), "Remove GLOBAL=NO from *EL FILE."))
    if mesh is None and beside:
        mesh = read_mesh(beside[0], length_unit=length_unit)
    return read_frd(frd, mesh, metres, pascals, str(path), with_bending)


def _what_else(text: str) -> str:
    if _LISTING.search(text):
        return "is Nastran's printed listing, which is not read"
    if _CALCULIX.search(text) or _NASTRAN.search(text):
        return "is an input deck, and holds no results"
    return "is neither a Nastran OP2 nor a CalculiX .frd file, nor Sesam's .SIU or .SIF"


def _factor(unit: str, like: str) -> float:
    return parse_unit(unit, parse_unit(like).dimension).factor
