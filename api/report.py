"""Gathers what the report and the workbook show."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from .. import __version__
from ..reports.overview import Overview
from .record import input_hashes

if TYPE_CHECKING:
    from .check import Results


def overview(results: "Results") -> Overview:
    project = results._project
    inputs = input_hashes(project, project.settings.folder)
    return Overview(
        project.name, project.editions, __version__, results._linked, results.reviews, inputs, results.warnings
    )


def write_report(results: "Results", path: Path, documents: str | os.PathLike[str] | None) -> None:
    from ..reports.workbook import write_workbook

    write_workbook(overview(results), path)
