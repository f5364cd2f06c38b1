from pathlib import Path
from typing import Annotated

import typer

from ...jobs.rulebooks.site import write_site
from ...reports.plain import count, printable
from ..common import RulesOption, warn


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the pages.")],
    rulebook: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this rulebook, and those that it draws on.")
    ] = None,
    documents: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Quote each clause from your copies of the documents there.")
    ] = None,
    rules: RulesOption = None,
) -> None:
    """Write the rulebooks as searchable pages with typeset formulas. They need no server."""
    pages, warnings = write_site(folder, rules, rulebook or (), documents)
    warn(warnings)
    print(printable(f"Wrote {count(pages, 'page')}. Open {folder / 'index.html'}"))
