"""Telling an FE file's format from its content. No such file says its units, so the caller does."""

import re
from pathlib import Path

from ...analysis.mesh import ShellMesh
from ...compiler.units import parse_unit
from ..solver_text import as_text, read_limited
from .calculix_inp import read_inp
from .nastran_bulk import read_bulk

_KEYWORD = re.compile(r"^[ \t]*\*(NODE|ELEMENT|INCLUDE)[ \t]*(,|$)", re.I | re.M)


def read_mesh(path: str | Path, *, length_unit: str) -> ShellMesh:
    """The shells of a Nastran or CalculiX input deck, in metres."""
    path = Path(path)
    read = read_inp if _KEYWORD.search(as_text(read_limited(path), str(path))) else read_bulk
    return read(path, _factor(length_unit, "m"))


def _factor(unit: str, like: str) -> float:
    return parse_unit(unit, parse_unit(like).dimension).factor
