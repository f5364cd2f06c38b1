"""Finds the rule files: the shipped ones, and those of overlays."""

import os
import re
import stat
from pathlib import Path
from typing import NamedTuple

from ...errors import Message, Problem, ScantleError
from ...files import decode
from ...grammar.source import SHIPPED_FOLDER, Fault, Source, Span

SHIPPED = Path(SHIPPED_FOLDER)
RULEBOOK_FILE = "rulebook.rule"
# The rulebook whose words all others share.
COMMON = "common"
# The ends of two names: the home of a user's words in a shipped rulebook, and a shipped file kept beside a user's copy.
OVERLAY, SPARE = "/overlay", " as shipped"
_HEADER = re.compile(r"^[ \t]*(clause|rulebook|vocabulary)\s+([^\"\n#]*)", re.MULTILINE)
_MAX_BYTES, _MAX_FILES, _MAX_TOTAL = 1_000_000, 5_000, 10_000_000


class RuleText(NamedTuple):
    """`name` is RULEBOOK:ID for a clause, RULEBOOK for a rulebook, and RULEBOOK/ID for a vocabulary."""

    name: str
    kind: str
    source: Source
    root: Path

    @property
    def rulebook(self) -> str:
        return rulebook_of(self.name)

    @property
    def is_shipped(self) -> bool:
        return self.root is SHIPPED or self.root == SHIPPED

    @property
    def is_spare(self) -> bool:
        return self.is_shipped and self.name.endswith(SPARE)


def rulebook_of(name: str) -> str:
    return name.partition(":")[0].partition("/")[0]


def name_text(rulebook: str, source: Source, root: Path) -> RuleText:
    """The first line names a file. Where it cannot be made out, the parser will say what is wrong."""
    header = _HEADER.search(source.text)
    kind, identifier = (header[1], " ".join(header[2].split())[:200]) if header else ("clause", Path(source.path).name)
    name = {"clause": f"{rulebook}:{identifier}", "vocabulary": f"{rulebook}/{identifier}"}.get(kind, rulebook)
    return RuleText(name, kind, source, root)


def declared_id(source: Source) -> str:
    return " ".join(header[2].split()) if (header := _HEADER.search(source.text)) else ""


def is_rulebook(folder: Path) -> bool:
    return (folder / RULEBOOK_FILE).is_file() or (SHIPPED / folder.resolve().name / RULEBOOK_FILE).is_file()


def find_rules(root: Path) -> tuple[dict[str, RuleText], list[Message]]:
    """The rule files under ROOT/<rulebook>/, or those of the one rulebook that ROOT is; and their faults."""
    if not root.is_dir():
        raise ScantleError(Problem("is not a folder", str(root), "Name a folder that holds <rulebook>/.../*.rule."))
    found: dict[str, RuleText] = {}
    faults: list[Message] = []
    is_one, total = is_rulebook(root), 0
    for folder, subfolders, files in os.walk(root):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        rulebook = root.resolve().name if is_one else "".join(Path(folder).relative_to(root).parts[:1])
        if root != SHIPPED:
            paths = (os.path.join(folder, name) for name in subfolders)  # noqa: PTH118
            faults += [_link_problem(path) for path in paths if _leads_out(path, root) and _is_rules(path, rulebook)]
        for file in sorted(name for name in files if name.lower().endswith(".rule") and not name.startswith(".")):
            try:
                text = name_text(rulebook, _read(f"{folder}{os.sep}{file}", rulebook, root), root)
            except ScantleError as error:
                faults += error.problems
                continue
            total += len(text.source.text)
            if len(found) >= _MAX_FILES or total > _MAX_TOTAL:
                message = f"holds more than {_MAX_FILES:,} rule files or {_MAX_TOTAL:,} characters"
                raise ScantleError(Problem(message, str(root), "Name a folder that holds just the rules."))
            if (first := found.setdefault(text.name, text)) is not text:
                hint = f"It is also in {first.source.path}. Remove or renumber one."
                faults.append(Fault(Span(text.source, 0, 1), f"{text.name} is written twice", hint))
    if not found and not faults:
        raise ScantleError(Problem("holds no rule files", str(root), "They go in <rulebook>/.../*.rule."))
    return found, faults


def _leads_out(path: str, root: Path) -> bool:
    return Path(path).is_symlink() and not Path(os.path.realpath(path)).is_relative_to(root.resolve())


def _is_rules(folder: str, rulebook: str) -> bool:
    """Whether a folder lies in a rulebook or is one. A link to any other is just passed over."""
    name = Path(folder).name
    return bool(rulebook) or any((place / RULEBOOK_FILE).exists() for place in (Path(folder), SHIPPED / name))


def _link_problem(path: str) -> Problem:
    return Problem("is a link to a place outside its folder", path, "Put a copy there instead.")


def _read(path: str, rulebook: str, root: Path) -> Source:
    if not rulebook:
        raise ScantleError(Problem("is in no rulebook's folder", path, "Move it to a folder named for its rulebook."))
    # Some installers link the shipped files.
    if root != SHIPPED and _leads_out(path, root):
        raise ScantleError(_link_problem(path))
    try:
        status = os.stat(path)  # noqa: PTH116
        if not stat.S_ISREG(status.st_mode):
            raise ScantleError(Problem("is not an ordinary file", path, "Remove it."))
        if status.st_size > _MAX_BYTES:
            raise ScantleError(Problem(f"is larger than {_MAX_BYTES:,} bytes", path, "Split it."))
        file = os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
        try:
            data = os.read(file, status.st_size)
        finally:
            os.close(file)
    except OSError as error:
        raise ScantleError(Problem(f"cannot be read ({error.strerror})", path, "Check the path.")) from None
    return Source(path, decode(data, path))
