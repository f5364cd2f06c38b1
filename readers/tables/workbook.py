"""Workbooks."""

from pathlib import Path

from ...errors import Problem, ScantleError
from .cells import Cells, Origin
from .header import Knows


class Workbook:
    names: list[str]

    def __init__(self, path: Path, name: str) -> None:
        raise ScantleError(Problem("is a workbook, which cannot be read yet", name, "Save it as CSV."))

    def read(self, sheet: str | None, knows: Knows | None = None) -> tuple[Origin, Cells]:
        raise NotImplementedError
