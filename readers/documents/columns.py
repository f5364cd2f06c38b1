"""The order in which to read a PDF set in two columns, whose file may hold its formulas and tables anywhere."""

import re
from bisect import bisect
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

# In points: how far a line must reach past the middle to cross it, and the gap that parts two paragraphs.
REACH, GAP = 4, 4.5
LEAST_LINES = 8


class PrintedLine(NamedTuple):
    """`left` and `right` are from the middle of the printed area; `top` and `bottom` count downwards."""

    text: str
    left: float
    right: float
    top: float
    bottom: float

    @property
    def column(self) -> int:
        """-1 on the left, 1 on the right, and 0 across both."""
        return -1 if self.right < REACH else 1 if self.left > -REACH else 0


def is_prose(text: str) -> bool:
    return len(re.findall(r"[^\W\d]{2,}", text)) >= 6


def has_columns(lines: Sequence[PrintedLine]) -> bool:
    """Whether a page has prose on both sides of its middle, and little that runs across."""
    prose = [line.column for line in lines if is_prose(line.text)]
    return min(prose.count(-1), prose.count(1)) >= max(LEAST_LINES, prose.count(0))


def in_reading_order(lines: Sequence[PrintedLine], rules: Sequence[float]) -> list[list[PrintedLine]]:
    """The left column and then the right, of each band between `rules` and lines that run across both."""
    blocks: list[list[PrintedLine]] = []
    for line in lines:
        last = blocks[-1][-1] if blocks else None
        if last and last.column == line.column and line.top - GAP < last.bottom and last.top - GAP < line.bottom:
            blocks[-1].append(line)
        else:
            blocks.append([line])
    across = [edge for line in lines if not line.column for edge in (line.top, line.bottom)]
    cuts = sorted([*rules, *across, *_margins(lines)])

    def place(block: list[PrintedLine]) -> tuple[int, bool, float]:
        middle = (block[0].top + block[0].bottom) / 2
        return bisect(cuts, middle), block[0].column > 0, middle

    columns = groupby(sorted(blocks, key=place), lambda block: place(block)[:2])
    return [[line for block in column for line in block] for _, column in columns]


def _margins(lines: Sequence[PrintedLine]) -> list[float]:
    """A cut below the running head, which may stand over either column, if a clear gap sets it apart."""
    head = min((line.bottom for line in lines), default=0)
    return [head + GAP] if all(line.top < head or line.top > head + 3 * GAP for line in lines) else []
