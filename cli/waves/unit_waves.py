from typing import Annotated

import typer

from ...jobs.model_fatigue.loads import write_loads
from ...jobs.waves.dla import open_study
from ...reports.text.model_fatigue import basis_lines
from ..common import AsPrintedOption, FormOption, ProjectArgument, RulesOption, progress_bar, warn


def command(
    project: ProjectArgument,
    solver: Annotated[
        str | None, typer.Option(metavar="calculix|nastran", help="Write the cards of this solver only.")
    ] = None,
    rules: RulesOption = None,
    form: FormOption = None,
    as_printed: AsPrintedOption = False,
) -> None:
    """Write the FE load cases that give the stresses of every wave, for the fatigue of a whole model."""
    opened = open_study(project, rules, form, as_printed)
    with progress_bar("Loading conditions") as progress:
        written = write_loads(opened, solver, progress)
    warn(written.warnings)
    print("\n".join(basis_lines(written.folder, written.bases, project)))
