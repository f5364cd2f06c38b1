"""Checks rule files and runs their examples."""

from dataclasses import dataclass, field
from pathlib import Path

from ..compiler.files import SHIPPED, is_rulebook
from ..compiler.library import Library
from ..errors import Problem, ScantleError
from ..interpreter.examples import example_faults
from .rules import Folders, folders


@dataclass
class Lint:
    """Each fault and warning prints as a located message."""

    files: int = 0
    examples: int = 0
    faults: list[object] = field(default_factory=list)
    warnings: list[object] = field(default_factory=list)


def select(paths: Folders, rules: Folders) -> tuple[Library, list[str]]:
    """The library with these folders or files laid over it, and the names of the rules in them: all, with none."""
    chosen = [path.resolve() for path in folders(paths)]
    library = Library(dict.fromkeys([*folders(rules), *filter(None, map(_overlay, folders(paths)))]))
    wanted = [name for name, text in library.texts.items() if _within(text.source.path, chosen)]
    if not wanted and not library.faults:
        raise ScantleError(Problem("holds no rule files", str(chosen[0]), "Name a .rule file or a folder of them."))
    return library, wanted


def lint(paths: Folders = None, *, rules: Folders = None) -> Lint:
    """Check the rule files in some folders or files, laid over the shipped ones; with none, check every rule."""
    library, wanted = select(paths, rules)
    found = Lint(len(wanted), faults=list(library.faults))
    for clause in (library[name] for name in wanted if name in library.entries):
        found.examples += len(clause.examples)
        found.faults += example_faults(library, clause)
    return found


def _within(path: str, chosen: list[Path]) -> bool:
    return not chosen or any(Path(path).resolve().is_relative_to(folder) for folder in chosen)


def _overlay(path: Path) -> Path | None:
    """The overlay that a path is or lies in: the nearest rulebook's folder around it, or else the folder itself."""
    if not path.exists():
        raise ScantleError(Problem("does not exist", str(path), "Check the path."))
    if path.resolve().is_relative_to(SHIPPED.resolve()):
        return None
    around = (folder for folder in (path, *path.parents, *path.resolve().parents) if is_rulebook(folder))
    return next(around, path if path.is_dir() else path.parent)
