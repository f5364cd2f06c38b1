from pathlib import Path
from typing import Annotated

import typer

from ...errors import Problem, ScantleError
from ...jobs.projects.check import check
from ...readers.project.reviews import append_acceptances
from ...reports.plain import count, printable
from ...reports.reviews import review_lines, review_summary
from .. import common


def command(
    project: common.ProjectArgument,
    clause: Annotated[
        str | None, typer.Argument(metavar="[CLAUSE]", help="The clause to accept; * stands for any text.")
    ] = None,
    by: Annotated[str, typer.Option(metavar="NAME", help="Who accepts it.")] = "",
    evidence: Annotated[str, typer.Option(metavar="TEXT", help="On what: a drawing, a report, a letter.")] = "",
    date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="When; by default, today.")] = None,
    not_applicable: Annotated[
        bool, typer.Option("--not-applicable", help="The clause does not apply; the evidence is the reason.")
    ] = False,
    sheet: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="Accept what is filled in on a Review sheet.")
    ] = None,
    append: Annotated[bool, typer.Option("--append", help="Add the entry to the project file.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the Reviews sheet for a project that is a workbook.")
    ] = None,
    as_json: common.JsonOption = False,
    rules: common.RulesOption = None,
) -> None:
    """List the clauses that a person must judge, or make the entries that accept them."""
    if sheet and (clause or by or evidence or date or not_applicable):
        raise ScantleError(Problem("--from takes all from the sheet", hint="Leave out the clause and its options."))
    if clause is None and not sheet and (by or evidence or date or append or out or not_applicable):
        raise ScantleError(Problem("no clause is named", hint="Put the clause to accept after the project file."))
    if out and (append or out.suffix.lower() != ".xlsx"):
        raise ScantleError(Problem("--out writes a new .xlsx file, in place of --append", hint="Give one of the two."))
    results = check(project, rules=rules)
    common.warn(results.warnings)
    if clause is None and not sheet:
        if as_json:
            common.print_json(results.reviews.to_dicts())
        else:
            print(*review_lines(results.reviews), f"{review_summary(results.reviews)}.", sep="\n")
        return
    if sheet:
        made = list(results.reviewing.accept_sheet(sheet, results.reviews))
    else:
        made = results.reviewing.accept(clause or "", by, evidence, date, not not_applicable)
    if append and made:
        append_acceptances(results.project.files[0], made)
    if out:
        results.reviewing.write_sheet(out, made, sheet)
    if as_json:
        common.print_json(made[0]._asdict() if clause and "*" not in clause else [one._asdict() for one in made])
    elif out:
        added = count(len(made), "new acceptance")
        print(printable(f"Wrote {out}, with {added}. Copy its sheet into the project's workbook, as Reviews."))
    elif append or not made:
        added = f"the acceptance of {made[0].clause}" if len(made) == 1 else count(len(made), "acceptance")
        print(printable(f"Added {added} to {results.project.files[0]}."))
    else:
        print("\n".join(one.entry() for one in made))
