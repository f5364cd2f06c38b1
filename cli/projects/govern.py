from pathlib import Path
from typing import Annotated

import typer

from ...gc import uncollected
from ...jobs.projects.govern import govern
from ...jobs.projects.short_answer import short_answer
from ...reports.plain import wrapped
from ...reports.text.govern import govern_lines, needs_lines, short_lines
from .. import common


@uncollected(lasting=True)
def command(
    what: Annotated[list[str], typer.Argument(metavar="PROJECT.toml | FACT=VALUE...", help="Such as type=plate.")],
    member: Annotated[str | None, typer.Option(metavar="ID", help="A member of the project.")] = None,
    rulebook: Annotated[list[str] | None, typer.Option(metavar="ID", help="Only this rulebook.")] = None,
    why_not: Annotated[str | None, typer.Option(metavar="CLAUSE", help="Say what rules this clause out.")] = None,
    needs: Annotated[bool, typer.Option("--needs", help="List the inputs that are still wanted.")] = False,
    unit: Annotated[bool, typer.Option("--unit", help="Add the clauses for the unit and its compartments.")] = False,
    everything: Annotated[bool, typer.Option("--all", help="List every clause that governs or may.")] = False,
    as_json: common.JsonOption = False,
    rules: common.RulesOption = None,
    form: common.FormOption = None,
    as_printed: common.AsPrintedOption = False,
    units: common.UnitsOption = None,
) -> None:
    """Tell which clauses govern a member, and why."""
    project = what[0] if "=" not in what[0] or Path(what[0]).is_file() else None
    facts = common.settings(what[bool(project) :])
    found = govern(
        project, member, facts=facts, rulebook=rulebook, unit=unit,
        rules=rules, form=form, as_printed=as_printed, units=units,
    )  # fmt: skip
    common.warn(found.warnings)
    if as_json:
        common.print_json(found.why_not(why_not) if why_not else found.needs if needs else found)
    elif why_not:
        print("\n".join(line for reason in found.why_not(why_not) for line in wrapped(reason, "", "  ")))
    elif not (needs or everything or unit):
        print("\n".join(short_lines(short_answer(found))))
    else:
        lines = needs_lines(found.needs) if needs else govern_lines(found, found.needs, found.uncovered)
        print("\n".join(lines).lstrip("\n"))
