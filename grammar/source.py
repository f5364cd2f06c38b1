"""Places in rule files, and faults that point at them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from ..errors import Message, ScantleError

SHIPPED_FOLDER = str(Path(__file__).parents[1] / "rulebooks")
_ANYWHERE = "\0"  # which no path holds


def portable(path: str) -> str:
    """The same wherever the package is installed, so that the rules which are compiled with it stay valid."""
    return _ANYWHERE + path.removeprefix(SHIPPED_FOLDER) if path.startswith(SHIPPED_FOLDER) else path


class Source(NamedTuple):
    path: str
    text: str

    def __reduce__(self) -> tuple[Any, ...]:
        return _placed, (portable(self.path), self.text)


def _placed(path: str, text: str) -> Source:
    return Source(path.replace(_ANYWHERE, SHIPPED_FOLDER), text)


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple.__new__, (Span, tuple(self))  # loads without a call into Python

    def __str__(self) -> str:
        return f"{self.source.path}:{self.line}:{self.column}"

    def __repr__(self) -> str:
        return f"<{self}>"


NOWHERE = Span(Source("", ""), 0, 0)


class Fault(NamedTuple):
    """A fault in a rule file. Labels mark the places involved; with none, the caret is under `at`."""

    at: Span
    message: str
    hint: str = ""
    labels: tuple[tuple[Span, str], ...] = ()

    def __str__(self) -> str:
        lines = [f"{self.at}: {self.message}"]
        shown = (self.at.source.path, 0)
        for span, label in self.labels or ((self.at, ""),):
            text = span.source.text.split("\n")[span.line - 1].replace("\t", " ")
            if span.source.path != shown[0]:
                lines.append(f"  in {span.source.path}")
            if (span.source.path, span.line) != shown:
                lines.append(f"{span.line:>4} | {text[:200]}")
            shown = (span.source.path, span.line)
            width = max(1, min(span.end - span.start, len(text[:200]) - span.column + 1))
            lines.append(f"     | {' ' * min(span.column - 1, 200)}{'^' * width} {label}".rstrip())
        # A file must not be able to steer the terminal that quotes it.
        text = "\n".join([*lines, f"  {self.hint}"] if self.hint else lines)
        return "".join(mark if mark.isprintable() or mark in "\n\xa0" else "?" for mark in text)


class AlreadyReportedError(Exception):
    """Something that is needed has a fault, which is reported where it stands."""


@contextmanager
def collecting(faults: list[Message]) -> Iterator[None]:
    """Notes a fault and goes on, so that one run reports them all."""
    try:
        yield
    except ScantleError as error:
        faults += [problem for problem in error.problems if problem not in faults]
    except AlreadyReportedError:
        pass


def refuse(at: Span, message: str, hint: str = "", *labels: tuple[Span, str]) -> NoReturn:
    raise ScantleError(Fault(at, message, hint, labels))
