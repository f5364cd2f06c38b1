"""A project file's sections, with the line of each key for messages."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...errors import Message, Problem, ScantleError, suggest
from ...files import read_text
from .workbook import read_settings

_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_DEEP_KEY = re.compile(rf"(?:^|(?<=[\[{{,]))[ \t]*+(?:{_PART}[ \t]*+\.[ \t]*+){{50}}", re.MULTILINE)
WORKBOOK = "workbook"  # As a project file's only key, it names the workbook that is the whole project.
_USUAL_NAMES = ("project.toml", "unit.xlsx")
_KINDS = {str: "text in quotes", bool: "true or false", list: "a list in brackets", dict: "a table of settings"}


@dataclass(frozen=True)
class Settings:
    """One section. Faults are added to `problems`, which all sections share, so that one run reports them all."""

    values: Mapping[str, Any]
    name: str
    folder: Path
    problems: list[Message]
    text: str = ""
    start: int = 0
    warnings: list[Message] = field(default_factory=list)
    cells: Mapping[str, str] | None = None  # the place of each key, if they come from a workbook

    @property
    def is_file(self) -> bool:
        return bool(self.text) or self.cells is not None

    @classmethod
    def read(cls, source: object) -> "Settings":
        if isinstance(source, Settings):
            return source
        if isinstance(source, Mapping):
            return cls(source, "project", Path(), [])
        if not isinstance(source, str | PathLike):
            hint = "Give a project file or a dict of its settings. Frames go in members=, compartments= and loads=."
            raise ScantleError(Problem(f"a {type(source).__name__} is not a project", hint=hint))
        path = Path(source)
        if path.is_dir():
            path = next((one for name in _USUAL_NAMES if (one := path / name).exists()), path / _USUAL_NAMES[0])
        if path.suffix.lower() in (".xlsx", ".xlsm"):
            values, cells = read_settings(path)
            return cls(values, path.name, path.parent, [], cells=cells)
        text = read_text(path)
        if deep := _DEEP_KEY.search(text):  # tomllib needs memory by the square of its depth
            where = f"{path}, line {text.count(chr(10), 0, deep.start()) + 1}"
            raise ScantleError(Problem("has a key of over 50 dotted parts", where, "No setting has so many."))
        try:
            values = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            hint = 'A project is a TOML file; text and values with units go in quotes, like length = "104 m".'
            if re.search(r"hex value|Unescaped|Unicode scalar", str(error)):
                hint = "In double quotes a backslash is no plain sign. Write a path in single quotes, or with /."
            raise ScantleError(Problem(f"cannot be read: {error}", str(path), hint)) from None
        if values.keys() == {WORKBOOK} and str(values[WORKBOOK]).lower().endswith((".xlsx", ".xlsm")):
            return cls.read(path.parent / str(values[WORKBOOK]))
        return cls(values, path.name, path.parent, [], text)

    def _find(self, key: str) -> int | None:
        pattern = re.compile(rf"""(?:^|[{{,.\[])[ \t]*["']?({re.escape(key)})["']?[ \t]*[=\].\[]""", re.MULTILINE)
        found = pattern.search(self.text, self.start)
        return found.start(1) if found else None

    def where(self, key: str) -> str:
        if self.cells is not None:
            return f"{self.cells.get(key, self.name)}, '{key}'"
        at = self._find(key)
        line = "" if at is None else f", line {self.text.count(chr(10), 0, at) + 1}"
        return f"{self.name}{line}, '{key}'"

    def refuse(self, key: str, message: str, hint: str = "") -> None:
        self.problems.append(Problem(message, self.where(key), hint))

    def only(self, keys: Iterable[str]) -> None:
        known = list(keys)
        for key in self.values:
            if key not in known:
                self.refuse(key, "is not a setting", suggest(str(key), known))

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        value = self.values.get(key, default)
        if value is default or isinstance(value, kind):
            return value
        self.refuse(key, f"must be {_KINDS.get(kind, kind.__name__)}", "See docs/reference/projects.md.")
        return default

    def texts(self, key: str) -> list[str]:
        """One text, or a list of them."""
        items = self.items(key)
        if all(isinstance(item, str | Path) for item in items):
            return list(dict.fromkeys(map(str, items)))
        self.refuse(key, "must be text in quotes, or a list of such", "See docs/reference/projects.md.")
        return []

    def items(self, key: str) -> list[Any]:
        value = self.values.get(key)
        return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]

    def section(self, key: str, values: Mapping[str, Any] | None = None) -> "Settings":
        values = self.get(key, dict, {}) if values is None else values
        return replace(self, values=values, start=self._find(key) or self.start)

    def entries(self, key: str, plain: str | None = None) -> Iterator["Settings"]:
        """Each of a list of sections, with its own lines. With `plain`, a bare text stands for that setting."""
        cursor = self.section(key, {})
        for item in self.items(key):
            if plain and isinstance(item, str | Path):
                yield replace(cursor, values={plain: str(item)})
            elif not isinstance(item, dict):
                self.refuse(key, f"must be {_KINDS[dict]}, or a list of such", "See docs/reference/projects.md.")
            else:
                at = cursor._find(str(next(iter(item), key))) or cursor.start
                start = max(self.text.rfind(mark, 0, at) for mark in "\n{")
                yield replace(cursor, values=item, start=max(start, 0))
                cursor = replace(cursor, start=at + 1)

    def path(self, name: str | Path) -> Path:
        """Paths count from the project file, and may be written with either kind of slash."""
        if re.search(r"[\x00-\x1f]", str(name)):
            hint = "A backslash before n, t, r, b or f was read as a control sign. Write the path in single quotes."
            raise ScantleError(Problem(f"{name!r} is no file's name", self.name, hint))
        return self.folder / str(name).replace("\\", "/")


def has_unit_waves(project: Settings) -> bool:
    """Whether its fatigue is that of a whole FE model."""
    section = project.values.get("fatigue")
    return isinstance(section, Mapping) and bool(section.keys() & {"unit_waves", "results"})
