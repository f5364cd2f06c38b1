from pathlib import Path
from typing import Annotated

import typer

from ..api.check import check, check_outputs
from ..reports.summary import print_summary
from .common import AsPrintedOption, FormOption, ProjectArgument, RulesOption, UnitsOption, exit_status, warn


def command(
    project: ProjectArgument,
    out: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Write .csv, .json or .parquet.")] = None,
    rules: RulesOption = None,
    form: FormOption = None,
    as_printed: AsPrintedOption = False,
    units: UnitsOption = None,
) -> None:
    """Check a project's members against its rulebooks."""
    check_outputs(out or ())
    results = check(project, rules=rules, form=form, as_printed=as_printed, units=units)
    warn(results.warnings)
    check_outputs(out or (), results._project.files)
    for path in out or ():
        results.write(path)
    print_summary(results._project.name, results._project.editions, results.table)
    raise typer.Exit(exit_status([results.status]))
