"""Nastran bulk data as cards, from small, large or free fields."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ....errors import Problem, ScantleError
from ...solver_text import number, whole_number
from ..deck import deck_lines

_BEGIN = re.compile(r"\s*BEGIN\s+(\w+)(.*)", re.I)
_MOST_WAITING = 10_000
_REPLICATED = re.compile(r"^[=*]", re.M)
_REAL = re.compile(r"-?[0-9]*\.")


class Card(NamedTuple):
    """Fields count from 0, after the name and without continuation marks."""

    name: str
    fields: list[str]
    where: str

    def text(self, index: int) -> str:
        return self.fields[index].upper() if index < len(self.fields) else ""

    def integer(self, index: int, default: int | None = None) -> int:
        word = self.fields[index] if index < len(self.fields) else ""
        return default if not word and default is not None else whole_number(word, self.where)

    def real(self, index: int, default: float = 0.0) -> float:
        word = self.text(index)
        return number(word, self.where) if word else default


def read_cards(path: Path, wanted: Collection[str], unread: Counter[str], warnings: list[str]) -> Iterator[Card]:
    """The cards with these names, in the deck and the files that it includes. `unread` counts the others."""
    cards: list[Card] = []  # Those that may yet be continued.
    lacking: list[Problem] = []
    links, begun, ended, has_cards = _Continuations(), False, False, False
    lines = deck_lines(path, included, lacking=lacking)
    for raw, where in lines:
        line = raw.partition("$")[0].rstrip()
        if not line or _is_include(line):
            continue
        if (begin := _BEGIN.match(line)) or line.strip().upper() == "CEND":
            if begin and (begin[1].upper() != "BULK" or "=" in begin[2]):
                raise ScantleError(Problem("superelements and parts are not read", where, "Export one flat model."))
            if not begun and not has_cards:  # What came before was executive or case control.
                warnings += [f"Before the bulk data, {problem.message}." for problem in lacking]
                lacking.clear()
                unread.clear()
                links = _Continuations()
            begun |= bool(begin)
            continue
        head, fields, mark = _split(line)
        if not head or head[0] in "+*":
            links.carry_on(head, fields, mark, where)
            continue
        if head[0] == "=" and links.card:
            raise _replicated(where)
        name = head.rstrip("* ")
        if ended := name.startswith("ENDDATA"):
            break
        if name not in wanted and name.split(" ")[0] in wanted:
            raise ScantleError(Problem("the fields are not in columns of 8", where, "Align them, or use commas."))
        if card := Card(name, fields, where) if name in wanted else None:
            if len(cards) % _MOST_WAITING == 0 and links.are_closed():
                yield from cards
                cards.clear()
            cards.append(card)
            has_cards = True
        else:
            unread[name[:8].split(" ")[0]] += 1
        links.start(card, mark, where)
    if lacking:
        raise ScantleError(*lacking[:8])
    if begun and not ended:
        raise ScantleError(Problem("has BEGIN BULK but no ENDDATA", str(path), "Is the file cut short?"))
    links.close()
    if late := next((where for line, where in lines if _split(line)[0].rstrip("*") in wanted), None):
        warnings.append(f"Cards after ENDDATA are left out, as Nastran leaves them: the first is at {late}.")
    yield from cards


def _replicated(where: str) -> ScantleError:
    return ScantleError(Problem("replicated cards (= and *) are not read", where, "Write them in full."))


class _Continuations:
    """A line with a mark continues the line that ends in that mark; one with none continues the line before.

    Nastran ignores a mark's first character. `card` is that of the last line, or None if it is not wanted.
    """

    def __init__(self) -> None:
        self.card: Card | None = None
        self._last = self._mark = ""
        self._open: dict[str, list[tuple[Card | None, str]]] = {}
        self._unannounced: dict[str, str] = {}

    def start(self, card: Card | None, mark: str, where: str) -> None:
        self.card, self._mark, self._last = card, mark, mark[1:] if mark.startswith(("+", "*")) else mark
        if card and _REPLICATED.search("\n".join(card.fields[-8:])):
            raise _replicated(where)
        if self._last:
            self._open.setdefault(self._last, []).append((card, where))

    def carry_on(self, head: str, fields: list[str], mark: str, where: str) -> None:
        label = head[1:].strip()
        if self._last and label in ("", self._last, self._mark[1:]):
            self._open[self._last].pop()
        elif len(waiting := self._open.get(label, [])) == 1:
            self.card = waiting.pop()[0]
        elif waiting or (label and self._last and self.card):
            raise self._astray(label, where)
        elif label:
            self._unannounced[label] = where
        if self.card:
            # Small fields after half a line of large ones start the next whole line.
            self.card.fields.extend([""] * (-len(self.card.fields) % min(len(fields), 8)) + fields)
        self.start(self.card, mark, where)

    def are_closed(self) -> bool:
        """Whether no card that is wanted waits for a line with its mark."""
        self._open = {mark: waiting for mark, waiting in self._open.items() if waiting}
        return not any(card for waiting in self._open.values() for card, _ in waiting)

    def close(self) -> None:
        for label, where in self._unannounced.items():
            if self._open.get(label):
                raise self._astray(label, where)

    def _astray(self, label: str, where: str) -> ScantleError:
        hint = "Put each continuation straight after its parent, with the same mark or none."
        return ScantleError(Problem(f"it is not clear which line the continuation '+{label}' belongs to", where, hint))


def _split(line: str) -> tuple[str, list[str], str]:
    """The first field, the data, and the last field, which is a mark. A longer free line is all data."""
    if "," in line[:80]:
        head, *fields = map(str.strip, line.split(","))
        count = 4 if "*" in head else 8
        mark = fields.pop() if len(fields) == count + 1 and not _REAL.match(fields[-1]) else ""
        return head.upper(), fields + [""] * (-len(fields) % count), mark.upper()
    line = line.expandtabs(8)
    head = line[:8].strip().upper()
    width = 16 if "*" in head else 8
    return head, [line[at : at + width].strip() for at in range(8, 72, width)], line[72:80].strip().upper()


def _is_include(line: str) -> bool:
    return line.lstrip()[:7].upper() == "INCLUDE"


def included(line: str, rest: Iterator[str]) -> str | None:
    if not _is_include(line):
        return None
    name = line.lstrip()[7:].strip()
    if not name.startswith(("'", '"')):
        return name.partition("$")[0].strip()
    quote = name[0]
    for more in islice(rest, 20) if name.count(quote) < 2 else ():
        name += more.strip()
        if quote in more:
            break
    return name.split(quote)[1]
