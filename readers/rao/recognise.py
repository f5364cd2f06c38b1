"""Telling an RAO file's format from its content."""

from pathlib import Path

from ...analysis.rao import RaoSet
from ...errors import Problem, ScantleError
from ..solver_text import read_lines
from . import wamit
from .options import Options, metres


def read_rao(
    source: str | Path,
    *,
    length_scale: float | str | None = None,
    first_column: str | None = None,
    depth: float | str | None = None,
    body: str | int | None = None,
) -> RaoSet:
    """The RAOs as the file gives them; `RaoSet.mirrored` fills in a half circle."""
    scale, water = metres("length scale", length_scale), metres("depth", depth, infinite=True)
    options = Options(scale, first_column, water, None if body is None else str(body))
    path = Path(source)
    lines = read_lines(path)
    wamit.refuse_other_files(path)
    if not wamit.recognises(lines[:50]):
        raise ScantleError(Problem("is not a known kind of RAO file", str(path)))
    return wamit.read(path, lines, options)
