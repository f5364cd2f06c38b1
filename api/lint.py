"""Checks rule files: their examples, their proofs, and what an overlay does to the shipped ones."""

from dataclasses import dataclass, field
from pathlib import Path

from ..compiler.files import SHIPPED, is_rulebook
from ..compiler.library import Library
from ..compiler.stamps import stale_copies
from ..errors import Problem, ScantleError
from ..interpreter.linting import Reports, dependants, reconditioned
from ..interpreter.proofs.bench import JUMP, REFUTED, Proof
from ..interpreter.proofs.usage import Usage
from .rules import Folders, folders


@dataclass
class Lint:
    """Each fault, warning and proof prints as a located message."""

    files: int = 0
    examples: int = 0
    faults: list[object] = field(default_factory=list)
    warnings: list[object] = field(default_factory=list)
    proofs: list[Proof] = field(default_factory=list)


def select(paths: Folders, rules: Folders) -> tuple[Library, list[str]]:
    """The library with these folders or files laid over it, and the names of the rules in them: all, with none."""
    chosen = [path.resolve() for path in folders(paths)]
    library = Library(dict.fromkeys([*folders(rules), *filter(None, map(_overlay, folders(paths)))]))
    wanted = [name for name, text in library.texts.items() if _within(text.source.path, chosen)]
    if not wanted and not library.faults:
        raise ScantleError(Problem("holds no rule files", str(chosen[0]), "Name a .rule file or a folder of them."))
    return library, wanted


def lint(paths: Folders = None, *, rules: Folders = None, proofs: bool = False) -> Lint:
    """Check the rule files in some folders or files, laid over the shipped ones; with none, check every rule."""
    library, wanted = select(paths, rules)
    found, reports, usage = Lint(len(wanted), faults=list(library.faults)), Reports(library), Usage(library)
    names = [name for name in wanted if name in library.entries]
    overlaid = [name for name in names if library.texts[name] is not library.shipped.get(name)]
    moved = dependants(library, overlaid) if overlaid else []
    for name in (name for name in names if name not in moved):
        report = reports.of(name, proofs)
        found.examples += report.examples
        found.faults += report.faults
        found.warnings += report.warnings
        found.proofs += report.proofs
        # A file that does not compile may be the one that uses something.
        found.faults += usage.faults(name, report.idle) if proofs and not library.faults else ()
    for book in reconditioned(library, overlaid) if overlaid and not library.faults else ():
        found.proofs += reports.of(book).proofs if book not in names else []
    found.faults += dict.fromkeys(proof.fault for proof in found.proofs if proof.outcome == REFUTED)
    found.warnings += [proof.fault for proof in found.proofs if proof.outcome == JUMP]
    found.warnings += _broken_examples({name: reports.of(name, with_proofs=False).faults for name in moved})
    found.warnings += stale_copies((library.texts[name] for name in wanted), library.shipped)
    reports.save()
    return found


def _broken_examples(faults: dict[str, list[object]]) -> list[object]:
    """A change is meant to reach the clauses that build on it, so their old examples are no fault of the editor's."""
    if not (broken := [name for name in faults if faults[name]]):
        return []
    message = f"the overlay changes the results of shipped clauses, whose examples no longer hold: {', '.join(broken)}"
    hint = "If that is not meant, mend the overlay. If it is, copy them into it and mend their examples."
    return [f"{message}\n  {hint} The first is:\n{faults[broken[0]][0]}"]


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
