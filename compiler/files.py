"""Finds the rule files: the shipped ones, and those of overlays."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import Problem, ScantleError
from ..files import decode, read_bytes
from ..grammar.source import Fault, Source, Span

SHIPPED = Path(__file__).parent.parent / "rulebooks"
RULEBOOK_FILE = "rulebook.rule"
_HEADER = re.compile(r"^[ \t]*(clause|rulebook|vocabulary)\s+([^\"\n#]*)", re.MULTILINE)
_MAX_BYTES = 1_000_000


class RuleText(NamedTuple):
    """`name` is RULEBOOK:ID for a clause, RULEBOOK for a rulebook, and RULEBOOK/ID for a vocabulary."""

    name: str
    kind: str
    source: Source
    root: Path

    @property
    def rulebook(self) -> str:
        return rulebook_of(self.name)


def rulebook_of(name: str) -> str:
    return name.partition(":")[0].partition("/")[0]


def name_text(rulebook: str, source: Source, root: Path) -> RuleText:
    """The first line names a file. Where it cannot be made out, the parser will say what is wrong."""
    header = _HEADER.search(source.text)
    kind, identifier = (header[1], " ".join(header[2].split())) if header else ("clause", Path(source.path).name)
    name = {"clause": f"{rulebook}:{identifier}", "vocabulary": f"{rulebook}/{identifier}"}.get(kind, rulebook)
    return RuleText(name, kind, source, root)


def declared_id(source: Source) -> str:
    return " ".join(header[2].split()) if (header := _HEADER.search(source.text)) else ""


def is_rulebook(folder: Path) -> bool:
    return (folder / RULEBOOK_FILE).is_file() or (SHIPPED / folder.resolve().name / RULEBOOK_FILE).is_file()


def find_rules(root: Path) -> tuple[dict[str, RuleText], list[object]]:
    """The rule files under ROOT/<rulebook>/, or those of the one rulebook that ROOT is; and their faults."""
    if not root.is_dir():
        raise ScantleError(Problem("is not a folder", str(root), "Name a folder that holds <rulebook>/.../*.rule."))
    found: dict[str, RuleText] = {}
    faults: list[object] = []
    is_one = is_rulebook(root)
    for folder, subfolders, files in os.walk(root):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        rulebook = root.resolve().name if is_one else "".join(Path(folder).relative_to(root).parts[:1])
        for file in sorted(name for name in files if name.lower().endswith(".rule") and not name.startswith(".")):
            try:
                text = name_text(rulebook, _read(f"{folder}{os.sep}{file}", rulebook), root)
            except ScantleError as error:
                faults += error.problems
                continue
            if (first := found.setdefault(text.name, text)) is not text:
                hint = f"It is also in {first.source.path}. Remove or renumber one."
                faults.append(Fault(Span(text.source, 0, 1), f"{text.name} is written twice", hint))
    if not found and not faults:
        raise ScantleError(Problem("holds no rule files", str(root), "They go in <rulebook>/.../*.rule."))
    return found, faults


def _read(path: str, rulebook: str) -> Source:
    if not rulebook:
        raise ScantleError(Problem("is in no rulebook's folder", path, "Move it to a folder named for its rulebook."))
    try:
        file = os.open(path, os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0))
        try:
            data = os.read(file, min(os.fstat(file).st_size, _MAX_BYTES))
        finally:
            os.close(file)
    except OSError:
        data = read_bytes(Path(path))
    return Source(path, decode(data, path))
