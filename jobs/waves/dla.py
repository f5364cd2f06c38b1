"""Load cases and loads for a finite element model."""

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from pathlib import Path

import polars as pl

from ...analysis.dla.chain import Chain
from ...analysis.dla.method import Method
from ...analysis.dla.study import Condition
from ...analysis.rao import RaoSet
from ...analysis.waves.findings import Findings
from ...analysis.waves.sea import Sea
from ...arguments import Folders, ProjectLike
from ...errors import Problem, ScantleError, suggest
from ...interpreter.check.formulas import Input
from ...interpreter.check.run import coverage
from ...interpreter.evaluate.frames import Scope
from ...interpreter.verdict.tally import worst_status
from ...readers.project import Project, read_project
from ...readers.project.dla.study import read_study
from ...readers.tables.header import split_header
from ...reports import dla_folder
from ...reports.tables import dla as dla_tables
from ...reports.wave_working import Working
from ...version import __version__
from ..citations import Citations
from ..rules import folders
from .inputs import WaveInputs, about, within_range


class LoadsRun:
    def __init__(self, project: Project, progress: Callable[[int, int], None] = lambda *_: None) -> None:
        study = read_study(project.settings)
        with within_range():
            self.project, self._chain = project, Chain(load_method(project), study, _raos, sea_maker(project), progress)
        self.tables: dict[str, pl.DataFrame] = dla_tables.tables(self._chain, project.units)
        self.table, self.checks = self.tables["load_cases"], self.tables["checks"]
        self.status: str = worst_status(Counter(self.checks["status"]))
        self.warnings, self.notes = self._chain.warnings, self._chain.notes

    def explain(self, load_case: str, documents: str | os.PathLike[str] | None = None) -> Working:
        """The working of one load case, such as "LC01": print it, or take `to_dict()`."""
        names = self.table["load_case"].to_list()
        if load_case not in names:
            raise ScantleError(Problem(f"there is no load case '{load_case}'", hint=suggest(load_case, names)))
        case = self._chain.cases[row := names.index(load_case)]
        result = {"response": f"{case.name}: {case.title}", **self.table.row(row, named=True)}
        steps = [*case.condition.steps, *case.wave.extreme.steps, *case.steps]
        remarks = {"warnings": self.warnings, "notes": self.notes}
        return Working(result, steps, remarks, Citations(self.project.rules.library, documents).cite)

    def write(self, folder: str | os.PathLike[str], *, documents: str | os.PathLike[str] | None = None) -> None:
        """Write the tables, the load cards and the report, in place of those of an earlier run."""
        from ...reports.html.dla import Basis, report_page
        from ..record import input_hashes

        project = self.project
        dla_folder.check_folder(folder := Path(folder), project.files)
        basis = Basis(
            project.name,
            project.editions[project.rulebooks.index(self._chain.method.rulebook)],
            __version__,
            input_hashes(project, project.settings.folder),
            Citations(project.rules.library, documents).pictured,
        )
        report = dla_folder.REPORT, report_page(self._chain, self.tables, self.status, basis)
        dla_folder.write_folder(folder, self.tables, chain([report], dla_folder.cards(self._chain)))


def load_method(project: Project) -> Method:
    """By the first of the project's rulebooks that covers the unit and says which loads to maximize."""
    able, scope = Method.rulebooks(project.rules), Scope(project.rules, project.dataset)
    gaps = {book: coverage(scope, book) for book in project.rulebooks if book in able}
    where = project.settings.where("rulebooks")
    if not gaps:
        raise ScantleError(Problem("names no rulebook that has load cases", where, f"Add one of: {', '.join(able)}."))
    if all(gaps.values()):
        raise ScantleError(*(Problem(gap.note, where, "Check the [unit].") for gap in gaps.values() if gap))
    return Method(project.rules, next(book for book, gap in gaps.items() if not gap), unit_facts(project))


def unit_facts(project: Project) -> dict[str, Input]:
    unit = project.settings.section("unit")
    stated = {}
    for key, value in unit.values.items():
        label, written_in = split_header(str(key), lambda _: True)
        if fact := project.rules.library.vocabulary.find(label):
            stated[fact.name] = Input(f"{value} {written_in}" if written_in else value, unit.where(key))
    return stated


def _raos(condition: Condition) -> RaoSet | None:
    if not condition.raos:
        return None
    options = dict(condition.raos)
    with about(condition.where):
        source, inputs = options.pop("file"), WaveInputs.of(options)
        # Mirroring waits until it is known which parameters change sign.
        return replace(inputs, mirror=False).raos(source)


def sea_maker(project: Project) -> Callable[[Condition, Findings, RaoSet, float | None], Sea]:
    def make(condition: Condition, findings: Findings, raos: RaoSet, heading: float | None) -> Sea:
        options = {**condition.sea, **({} if heading is None else {"heading": heading, "rosette": None})}
        with about(condition.where):
            scatter = options.pop("scatter")
            return WaveInputs.of(options).sea(project.rules, raos, scatter, findings)

    return make


def open_study(project: ProjectLike, rules: Folders, form: str | None, as_printed: bool) -> Project:
    """Members and FE results are not read: they come after the loads."""
    return read_project(project, folders(rules), form, as_printed, unit_only=True)


def dla(project: ProjectLike, *, rules: Folders = None, form: str | None = None, as_printed: bool = False) -> LoadsRun:
    return LoadsRun(open_study(project, rules, form, as_printed))
