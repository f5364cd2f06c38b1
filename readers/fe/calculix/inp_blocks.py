"""An Abaqus or CalculiX deck as keywords, each with its options and data lines."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ....errors import Problem, ScantleError
from ..deck import deck_lines

SHELL = re.compile(r"(?:S|STRI|M3D)([3468])(?:R|RS|RSW|R?5)?")
_SOLID = re.compile(r"C3D([0-9]{1,2})")
_INPUT = re.compile(
    r"\s*\*\s*(?:INCLUDE|NODE|ELEMENT|NODAL\s*THICKNESS)\s*,(?:.*,)?\s*INPUT\s*=\s*(?:\"([^\"]*)\"|([^,]*))", re.I
)


class KeywordBlock(NamedTuple):
    keyword: str
    options: dict[str, str]
    where: str
    rows: list[tuple[list[str], str]]


def read_blocks(path: Path, until: str = "") -> list[KeywordBlock]:
    """CalculiX ignores blanks and letter case. In Abaqus, a keyword's line that ends in a comma runs on."""
    blocks: list[KeywordBlock] = []
    runs_on = False
    for raw, where in deck_lines(path, included, repeats=True):
        line = "".join(raw.split()).upper().replace('"', "")
        if not line or line.startswith(("**", "*INCLUDE,")):
            continue
        words = line.rstrip(",").split(",")
        if until and words[0] == f"*{until}":
            break
        if line[0] == "*":
            blocks.append(KeywordBlock(words[0][1:], _options(words[1:]), where, []))
        elif runs_on and "=" in line:
            blocks[-1].options.update(_options(words))
        elif blocks:
            blocks[-1].rows.append((words, where))
        runs_on = line[-1] == "," and bool(blocks) and not blocks[-1].rows
    return blocks


def _options(words: list[str]) -> dict[str, str]:
    return {key: value for key, _, value in (word.partition("=") for word in words)}


def whole_rows(block: KeywordBlock) -> Iterator[tuple[list[str], str]]:
    """A shell or a solid may run over several lines."""
    kind = block.options.get("TYPE", "") if block.keyword == "ELEMENT" else ""
    count = int(found[1]) if (found := SHELL.fullmatch(kind) or _SOLID.match(kind)) else 0
    words: list[str] = []
    where = block.where
    for more, where in block.rows:
        words = words + more
        if count and len(words) > count + 1:
            break
        if len(words) > count:
            yield words, where
            words = []
    if words:
        raise ScantleError(Problem(f"element {words[0][:40]} does not have {count} nodes", where))


def included(line: str, _rest: Iterator[str]) -> str | None:
    found = _INPUT.match(line)
    return (found[1] or found[2] or "").strip() if found else None
