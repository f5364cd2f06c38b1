"""Writes the workbook that a first project of some kind of unit fills in."""

import tomllib
from pathlib import Path

from ...errors import Problem, ScantleError
from ...readers.project.workbook import LISTS_SHEET
from ...reports.tables.blank_workbook import write_blank
from ..rules import load_library

TEMPLATES = Path(__file__).parents[2] / "examples/blank-workbooks.toml"


def blank_workbook(path: Path, kind: str) -> None:
    library, templates = load_library(None), tomllib.loads(TEMPLATES.read_text(encoding="utf-8"))
    fact = library.vocabulary.facts[templates.pop("chosen_by")]
    if (code := fact.type.code(kind)) is None or (word := fact.type.word(code)) not in templates:
        hint = f"The kinds of unit that have one are: {', '.join(templates)}."
        raise ScantleError(Problem(f"there is no blank workbook for '{kind}'", hint=hint))
    if path.exists():
        raise ScantleError(Problem("already exists", str(path), "Name a new folder; nothing was written."))
    template = templates[word]
    settings = {"name": "", "rulebooks": "", "scope": "", fact.name: word} | template["stated"]
    settings |= {name: "" for name in template["unit"] if name not in settings}
    vocabulary = library.within(template["stated"]["rulebooks"].split(", ")).vocabulary
    write_blank(path, vocabulary, settings, template["sheets"], LISTS_SHEET)
