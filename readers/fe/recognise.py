"""Telling an FE file's format from its content. No such file says its units, so the caller does."""

import re
from pathlib import Path

from ...analysis.fe_results import FeResults
from ...analysis.mesh import ShellMesh
from ...compiler.units import parse_unit
from ...errors import Problem, ScantleError
from ..solver_text import as_text, read_limited
from . import frd_blocks, op2_tables
from .calculix_frd import read_frd
from .calculix_inp import asks_for_local_stresses, read_inp
from .nastran_bulk import read_bulk
from .nastran_op2 import read_op2

_CALCULIX = re.compile(r"^[ \t]*\*(NODE|ELEMENT|INCLUDE)[ \t]*(,|$)", re.I | re.M)
_NASTRAN = re.compile(r"^[ \t]*(GRID|INCLUDE|BEGIN +BULK|CQUAD|CTRIA)", re.I | re.M)
_LISTING = re.compile(r"^1.{100,140}PAGE +\d+ *$", re.M)


def read_mesh(path: str | Path, *, length_unit: str) -> ShellMesh:
    """The shells of a Nastran or CalculiX input deck, in metres."""
    path, metres = Path(path), _factor(length_unit, "m")
    text = as_text(read_limited(path), str(path))
    if _CALCULIX.search(text):
        return read_inp(path, metres)
    if _NASTRAN.search(text) and not _LISTING.search(text):
        return read_bulk(path, metres)
    raise ScantleError(Problem("is neither Nastran bulk data nor a CalculiX input deck", str(path)))


def read_fe_results(
    path: str | Path, *, length_unit: str, stress_unit: str, mesh: str | Path | None = None
) -> FeResults:
    """Membrane stresses from a Nastran OP2 or CalculiX .frd file. `mesh` is the run's input deck."""
    path, metres, pascals = Path(path), _factor(length_unit, "m"), _factor(stress_unit, "Pa")
    data = read_limited(path)
    if op2_tables.recognises(data):
        return read_op2(path, data, read_mesh(mesh, length_unit=length_unit) if mesh else None, metres, pascals)
    text = as_text(data, str(path))
    if not frd_blocks.recognises(text):
        raise ScantleError(Problem(_what_else(text), str(path), "Give the run's .op2 or .frd file."))
    frd = frd_blocks.parse(text, str(path))
    deck = Path(mesh) if mesh else path.with_suffix(".inp")
    if not mesh and (deck == path or not deck.is_file()):
        return read_frd(frd, None, metres, pascals, str(path))
    if asks_for_local_stresses(deck):
        raise ScantleError(Problem("asks for stresses in local axes", str(deck), "Remove GLOBAL=NO from *EL FILE."))
    return read_frd(frd, read_mesh(deck, length_unit=length_unit), metres, pascals, str(path))


def _what_else(text: str) -> str:
    if _LISTING.search(text):
        return "is Nastran's printed listing, which is not read"
    if _CALCULIX.search(text) or _NASTRAN.search(text):
        return "is an input deck, and holds no results"
    return "is neither a Nastran OP2 nor a CalculiX .frd file"


def _factor(unit: str, like: str) -> float:
    return parse_unit(unit, parse_unit(like).dimension).factor
