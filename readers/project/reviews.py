"""The project file's [[reviews]]: who accepted which clause, when, and on what evidence."""

import codecs
import datetime
import json
import re
import shutil
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...errors import Problem, ScantleError
from ...files import decode, read_bytes, replacing
from ..tables import normalise, read_grid
from .settings import Settings

REVIEWS = "reviews"
_HEADER = re.compile(rf"^[ \t]*\[\[[ \t]*{REVIEWS}[ \t]*\]\]", re.MULTILINE)
_HINT = "'scantle review PROJECT.toml CLAUSE --by NAME --evidence TEXT' prints a whole entry."
_SHEET_COLUMNS = ("rulebook", "clause", "state", "by", "date", "evidence", "remark", "revision")
_MARKS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Acceptance(NamedTuple):
    clause: str
    by: str
    date: str
    evidence: str
    fingerprint: str
    concerns: str = ""
    design: str = ""  # digests of the data that it concerns; empty in an entry that is not bound to them
    applicable: bool = True

    def entry(self) -> str:
        """As it stands in a project file."""
        texts = {key: json.dumps(text, ensure_ascii=False) for key, text in self._asdict().items()}
        texts = {key: text for key, text in texts.items() if text not in ('""', "true")}
        lines = (f"{key} = {text}\n" for key, text in (texts | {"date": self.date}).items())
        return f"[[{REVIEWS}]]\n{''.join(lines)}".replace("\x7f", "\\u007f")


def iso_date(value: object) -> str | None:
    with suppress(ValueError):
        return datetime.datetime.fromisoformat(str(value)).date().isoformat()
    return None


def read_acceptances(settings: Settings) -> list[tuple[Acceptance, str]]:
    """Each entry, with its place in the file. Faults are added to the settings' problems."""
    starts = [header.start() for header in _HEADER.finditer(settings.text)]
    found = []
    for index, values in enumerate(settings.items(REVIEWS)):
        if not isinstance(values, dict):
            settings.refuse(REVIEWS, f"must be entries that each start with [[{REVIEWS}]]", _HINT)
            continue
        entry = settings.section(REVIEWS, values)
        entry = replace(entry, start=starts[index]) if index < len(starts) else entry
        entry.only(Acceptance._fields)
        texts = {key: str(values.get(key, "")).strip() for key in Acceptance._fields[:-1]}
        applicable = entry.get("applicable", bool, True)
        if lacking := [key for key, text in texts.items() if not text and key not in Acceptance._field_defaults]:
            entry.refuse(REVIEWS, f"this entry has no {', '.join(lacking)}", _HINT)
        elif not (date := iso_date(texts["date"])):
            entry.refuse("date", "is not a date", "Write it like 2025-03-31.")
        elif all(entry.get(key, str) for key in texts if key != "date" and texts[key]):
            found.append((Acceptance(**texts | {"date": date}, applicable=applicable), entry.where("clause")))
    return found


def read_review_sheet(path: Path) -> Iterator[tuple[dict[str, str], str]]:
    """The rows of a workbook's Review sheet that someone has written in, with their places."""
    grid = read_grid(path, "Review")
    keys = [normalise(cell) for cell in grid.cells[0]]
    if lacking := [key for key in _SHEET_COLUMNS if key not in keys]:
        hint = "Fill in the Review sheet that 'scantle check --out results.xlsx' writes."
        raise ScantleError(Problem(f"has no column {', '.join(lacking)}", grid.name, hint))
    for at, cells in enumerate(grid.cells[1:], 1):
        row = dict(zip(keys, cells, strict=True))
        if row["by"] or row["evidence"] or row["state"] != "open":
            yield row, grid.where(at)


def sheet_rows(acceptances: Iterable[Acceptance]) -> list[list[str]]:
    """As a project that is a workbook holds them, under a heading."""
    return [list(Acceptance._fields), *([*one[:-1], "yes" if one.applicable else "no"] for one in acceptances)]


def append_acceptances(path: Path, acceptances: Iterable[Acceptance]) -> None:
    """What is in the file stays byte for byte, and the entries take its encoding and line ends."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        hint = "Give --out reviews.xlsx in place of --append, and copy its sheet Reviews into the workbook."
        raise ScantleError(Problem("is a workbook, which is never changed", str(path), hint))
    path = path.resolve()
    data = read_bytes(path)
    encoding, text = _MARKS.get(data[:2], "utf-8"), decode(data, str(path))
    added = "\n" * (1 if text.endswith("\n") else 2) + "\n".join(one.entry() for one in acceptances)
    try:
        tomllib.loads(text + added)
    except ValueError:
        hint = f"Write its reviews as [[{REVIEWS}]] entries, or leave out --append and add this one by hand."
        raise ScantleError(Problem("cannot take another entry at its end", str(path), hint)) from None
    if not path.stat().st_mode & 0o222:
        raise ScantleError(Problem("is read-only", str(path), "Allow writing to it, or leave out --append."))
    line_end = re.search(r"\r\n|\r|\n|\Z", data.decode(encoding))
    with replacing(path) as scratch:
        scratch.write_bytes(data + added.replace("\n", (line_end and line_end[0]) or "\n").encode(encoding))
        shutil.copymode(path, scratch)
