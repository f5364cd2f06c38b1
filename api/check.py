"""The main job: a project against its rulebooks."""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from ..errors import Problem, ScantleError
from ..interpreter.frames import Scope
from ..interpreter.survey import survey
from ..readers.project import Project
from ..reports.result_table import SCHEMA, result_table
from ..reports.reviews import with_acceptances
from ..reports.table_files import WRITERS, write_table
from .project import open_project
from .reviews import review_table
from .rules import Folders, folders


class Results:
    """`table` is the result table as a polars frame; `warnings` are what was noticed in reading the project.

    `reviews` is a frame of the clauses left to a person, each open, closed or lapsed.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self._survey = survey(Scope(project.rules, project.dataset), project.rulebooks)
        self.reviews: pl.DataFrame = review_table(project, self._survey)
        self._linked = with_acceptances(result_table(self._survey, project.units), self.reviews)
        self.table: pl.DataFrame = self._linked.select(SCHEMA.names())
        self.warnings = [str(warning) for warning in project.warnings]

    @cached_property
    def status(self) -> str:
        """The worst status of any check; "review" if there is none."""
        from ..reports.summary import verdict

        return verdict(self.table)[0]

    def write(self, path: str | os.PathLike[str], *, documents: str | os.PathLike[str] | None = None) -> None:
        """Write the results in the form that the file's suffix names. A report quotes from `documents`."""
        check_outputs([path := Path(path)], self._project.files)
        if path.suffix.lower() in WRITERS:
            write_table(self.table, path)
        elif path.suffix.lower() == ".vtu":
            from ..reports.utilisation_map import write_utilisation

            if (fe := self._project.fe) is None:
                raise ScantleError(Problem("needs a mesh", str(path), "Name one in the project's [fe] section."))
            write_utilisation(path, fe.mesh, fe.places, self.table)
        else:
            from .report import write_report

            write_report(self, path, documents)

    def record(self, path: str | os.PathLike[str]) -> None:
        """Write a record of this run, for `verify`."""
        from .record import write_record

        write_record(self._project, self.table, Path(path))

    def __repr__(self) -> str:
        return f"<Results of {self._project.name}: {self.status}, {len(self.table):,} rows>"


_SUFFIXES = (*WRITERS, ".xlsx", ".html", ".vtu")


def check_outputs(paths: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    taken = {path.resolve() for path in inputs}
    for path in paths:
        if path.suffix.lower() not in _SUFFIXES:
            raise ScantleError(
                Problem("is no kind of file that can be written", str(path), f"Use {', '.join(_SUFFIXES)}.")
            )
        if path.resolve() in taken:
            raise ScantleError(Problem("is an input of the project", str(path), "Write the results to another file."))


def check(
    project: Any,
    *,
    members: Any = None,
    compartments: Any = None,
    loads: Any = None,
    rules: Folders = None,
    form: str | None = None,
    as_printed: bool = False,
    units: str | None = None,
) -> Results:
    """Check a project: a TOML file, or the same settings as a dict.

    `members`, `compartments` and `loads` are pandas or polars frames, or lists of them, in place of its tables.
    `form` is the form of the formulas and `units` that of the results: SI, MKS or US.
    """
    frames = {"members": members, "compartments": compartments, "loads": loads}
    return Results(open_project(project, folders(rules), form, as_printed, units, frames))
