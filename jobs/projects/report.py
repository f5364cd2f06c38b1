"""Gathers what the report, the package and the workbook show."""

import os
from pathlib import Path

from ...compiler.vocabulary import ID
from ...files import write_text
from ...gc import uncollected
from ...interpreter.check.blocks import full_name
from ...interpreter.check.result_table import FULL_NAME
from ...reports.html.report import CheckReport, chosen_rows, report_page
from ...reports.overview import Overview
from ...reports.package import Package
from ...version import __version__
from ..citations import Citations
from ..record import input_hashes, relative
from .check import ProjectRun
from .package import Derivations, gather_package


def write_report(results: ProjectRun, path: Path, documents: str | os.PathLike[str] | None) -> None:
    project = results.project
    inputs = input_hashes(project, project.settings.folder)
    head = project.name, results.editions, __version__
    run = Overview(*head, results.linked, results.reviews, inputs, results.warnings, results.standing)
    if path.suffix.lower() == ".xlsx":
        from ...reports.tables.marked_tables import InputTable
        from ...reports.tables.workbook import write_workbook

        tables = [
            InputTable(
                sheet.source.sheet or Path(sheet.source.name).stem,
                sheet.ids(ID),
                {column.header: column.texts() for column in sheet.table.columns},
            )
            for sheet in project.member_sheets
        ]
        write_workbook(run, path, tables, results.reviewing.revision)
        return
    citations = Citations(project.rules.library, documents)
    with uncollected():
        derived = Derivations(results)
        package = gather_package(results, run, derived)
        if path.suffix.lower() == ".pdf":
            _write_pdf(results, package, citations, path)
        else:
            write_text(path, report_page(_report(results, package, derived, citations)))


def _write_pdf(results: ProjectRun, package: Package, citations: Citations, path: Path) -> None:
    from ...reports.pdf.package import write_package

    named = {full_name(row) for one in package.results for row in one.rows}
    named |= {step.clause for one in package.derivations for step in one.steps}
    cited = [citations.pictured(name) for name in citations.library.names() if name in named]
    _add_notes(results, citations)
    texts, shipped = citations.library.texts, citations.library.shipped
    replaced = {name for name in texts if name in shipped and texts[name] is not shipped[name]}
    quoted = [one | {"is_replaced": one["clause"] in replaced} for one in cited if one["quote"]]
    results.warnings += [one for one in write_package(path, package, quoted) if one not in results.warnings]


def _add_notes(results: ProjectRun, citations: Citations) -> None:
    results.warnings += [note for note in map(str, citations.documents.notes) if note not in results.warnings]


def _report(results: ProjectRun, package: Package, derived: Derivations, citations: Citations) -> CheckReport:
    project, library = results.project, citations.library
    rows, places = chosen_rows(package.run.checks)
    full = dict(zip(places, derived.of(rows[places]), strict=True))
    shown = [*full.values(), *(one.worst for one in package.derivations)]
    named = {*rows.select(FULL_NAME.unique()).to_series(), *(name for one in shown for name in one.clauses)}
    cited = {name: citations.pictured(name) for name in library.names() if name in named}
    own = {name for name, text in library.texts.items() if text is not library.shipped.get(name)}
    for name in own & cited.keys():  # so that the page does not depend on where it was made
        cited[name]["rule_file"] = relative(Path(cited[name]["rule_file"]), project.settings.folder)
    reviewed = {name: citations.pictured(name) for name in results.checks.reviews if name not in cited}
    _add_notes(results, citations)
    quotes = {name: one["quote"] for name, one in (cited | reviewed).items() if one["quote"]}
    return CheckReport(package, project.rulebooks, rows, full, cited, quotes, set(project.workings))
