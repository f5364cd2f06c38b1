import typer

from ..api.lint import lint
from .common import FAILS, OK, RuleFilesArgument, RulesOption


def command(
    paths: RuleFilesArgument = None,
    rules: RulesOption = None,
) -> None:
    """Check rule files and run their examples."""
    found = lint(paths, rules=rules)
    for kind, messages in (("warning", found.warnings), ("error", found.faults)):
        for message in messages:
            print(f"{kind}: {message}\n")
    print(f"Rule files: {found.files}. Examples: {found.examples}. Faults: {len(found.faults)}.")
    raise typer.Exit(FAILS if found.faults else OK)
