"""The `scantle` command. Only the module of the command that is asked for is imported."""

import os
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

from ..errors import ScantleError, escaped
from ..gc import collect_seldom, uncollected
from ..version import __version__
from . import common

# Each command, and the module that holds its `command` function or its `app` of sub-commands.
COMMANDS = {
    "init": "projects.init",
    "check": "projects.check",
    "govern": "projects.govern",
    "explain": "projects.explain",
    "review": "projects.review",
    "verify": "projects.verify",
    "size": "projects.size",
    "compare": "projects.compare",
    "panels": "projects.panels",
    "serve": "projects.serve",
    "extremes": "waves.extremes",
    "fatigue": "waves.fatigue",
    "hull": "waves.hull",
    "diffract": "waves.diffract",
    "dla": "waves.dla",
    "unit-waves": "waves.unit_waves",
    "clauses": "reading.clauses",
    "show": "reading.show",
    "facts": "reading.facts",
    "eval": "reading.evaluate",
    "documents": "reading.documents",
    "rules": "editing.rules",
    "lint": "editing.lint",
    "fmt": "editing.fmt",
    "diff": "editing.diff",
    "impact": "editing.impact",
    "site": "reading.site",
    "lsp": "editing.lsp",
    "mutate": "editing.mutate",
}


def _version(asked: bool) -> None:
    if asked:
        print(f"scantle {__version__}")
        raise typer.Exit


def _about(_: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False) -> None:
    """Check offshore structures against classification rules. Results are not class approval.

    Exit status: 0 nothing fails; 1 a check or a lint fails; 2 unusable input, or a crash;
    3 some check could not be made.
    """


def build(wanted: str = "") -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(context_settings={"max_content_width": 120})(_about)
    for name in [wanted] if wanted in COMMANDS else COMMANDS:
        module = import_module(f".{COMMANDS[name]}", __package__)
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def _run(app: typer.Typer) -> None:
    """typer ends with status 1 on a closed pipe or an early end of file, and 1 means that a check fails."""
    try:
        app(prog_name="scantle")
    except SystemExit as stop:
        cause = stop.__context__
        cause = cause.__cause__ if isinstance(cause, typer.Abort) else cause
        if isinstance(cause, EOFError | BrokenPipeError | KeyboardInterrupt):
            raise cause from None
        raise


def _tell_crash(error: BaseException) -> None:
    if os.environ.get("SCANTLE_TRACEBACK"):
        import traceback

        print(escaped("".join(traceback.format_exception(error))), end="", file=sys.stderr)
    what = ": ".join(filter(None, [type(error).__name__, str(error).partition("\n")[0][:200]]))
    hint = "There is no verdict. Set SCANTLE_TRACEBACK=1 to see where, and report it."
    print(f"error: Scantle crashed ({escaped(what)}). {hint}", file=sys.stderr)


def main() -> None:
    collect_seldom()
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that scratch files are removed
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with uncollected(lasting=True):
            app = build("".join(sys.argv[1:2]))
        with common.compile_bar():
            _run(app)
    except ScantleError as error:
        for problem in error.problems:
            print(f"error: {escaped(problem)}", file=sys.stderr)
        sys.exit(common.UNUSABLE)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except SystemExit:
        raise
    except BaseException as error:  # a panic in polars is no Exception
        _tell_crash(error)
        sys.exit(common.UNUSABLE)
