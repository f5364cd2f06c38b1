"""A quoted clause as a tree that the pages and the PDF can set. No markup of the document is ever passed on.

A text may hold the marks of Markdown, a few HTML tags, tables with tabs, and LaTeX between dollar signs. What is not
understood stays as it is typed.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from .latex import latex_mathml

# A tag, and then its parts. The one part of "math" is MathML that is safe to show.
Node = list["str | Node"]

_MARK = re.compile(
    r"""\\(?P<escaped>[*$_])
    | \$\$(?P<display>.+?)\$\$
    | (?<![\w$])\$(?P<inline>[^\s$](?:[^$]*?[^\s$\\])?)\$(?![\d$])
    | (?P<bare>\\(?:bar|vec|dot|hat)\{\w\}|\b\w_\{[^{}]+\})
    | <math>(?P<tagged>.+?)</math>
    | <(?P<tag>b|i|sub|sup|li|p|ul)(?:\ style="[^"<>]*")?>(?P<inner>.*?)</(?P=tag)>
    | (?P<line><br\ ?/?>)
    | (?<![\w*])(?P<stars>\*{1,3})(?=[^\W_]|[($])(?P<stressed>(?:[^*$]|\$[^$]*\$)+?)(?<!\s)(?P=stars)(?![\w*])
    """,
    re.VERBOSE,
)
_ITEM = re.compile(r"( *)- +(?=\S)")
_LONGEST_LINE, _LONG_CELL = 20_000, 60


def quotation_tree(text: str) -> list[Node]:
    """Blocks: "heading", "p", "table" of "tr" of "td", and "item". A depth or a span comes first."""
    text = re.sub(r"(?m)^\$\$\s*\n((?:.+\n){1,30}?)\$\$", lambda found: f"$${' '.join(found[1].split())}$$", text)
    text = re.sub(r"(?m)^\*\*([^*\n]+?) *\n([^*\n]+)\*\* *$", r"**\1**\n**\2**", text)
    blocks: list[Node] = []
    for is_table, lines in groupby(text.split("\n"), lambda line: "\t" in line or _is_piped(line)):
        if is_table:
            blocks.append(_table(list(lines)))
        else:
            blocks += (_block(line.rstrip()) for line in lines if line.strip())
    return blocks


def _is_piped(line: str) -> bool:
    return (line.startswith("| ") and line.rstrip().endswith(" |")) or bool(re.fullmatch(r"\|[-:| ]+\| *", line))


def _table(lines: list[str]) -> Node:
    rows = [
        line.split("\t") if "\t" in line else re.split(r"(?<= )\|(?= )", line.strip()[1:-1])
        for line in lines
        if not re.fullmatch(r"\|[-:| ]*--[-:| ]*\| *", line)
    ] or [lines]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    kept = [at for at in range(width) if any(row[at].strip() for row in rows)] or [0]

    return ["table", *(_row([row[at].strip() for at in kept]) for row in rows)]


def _row(cells: list[str]) -> Node:
    """A long text at the end of a row takes the blank cells after it."""
    last = max((at for at, cell in enumerate(cells) if cell), default=0)
    spans = [*[1] * last, len(cells) - last] if len(cells[last]) > _LONG_CELL else [1] * len(cells)
    return ["tr", *(["td", str(span), *_inline(cell)] for span, cell in zip(spans, cells, strict=False))]


def _block(line: str) -> Node:
    if heading := re.match(r"#{1,6} +", line):
        return ["heading", *_inline(line[heading.end() :])]
    if item := _ITEM.match(line):
        mark = "- " if line[item.end()].isdigit() else "• "  # before a number it may be a sign
        return ["item", str(min(len(item[1]) // 2, 4)), mark, *_inline(line[item.end() :])]
    if line.lstrip().startswith("= "):  # goes on from the line above
        return ["item", "1", *_inline(line.lstrip())]
    return ["p", *_inline(line)]


def _inline(text: str, depth: int = 0) -> Iterator["str | Node"]:
    start = 0
    for mark in _MARK.finditer(text) if depth < 8 and len(text) < _LONGEST_LINE else ():
        yield text[start : mark.start()]
        start = mark.end()
        if source := mark["display"] or mark["inline"] or mark["tagged"] or mark["bare"]:
            markup = latex_mathml(source, bool(mark["display"]))
            yield ["code", mark[0]] if markup is None else ["math", markup]
        elif mark["tag"] in ("ul", "li", "p"):
            inner = _inline(mark["inner"].strip(), depth + 1)
            yield from inner if mark["tag"] == "ul" else [["line", *inner]]
        elif mark["tag"]:
            yield [mark["tag"], *_inline(mark["inner"], depth + 1)]
        elif mark["stars"]:
            yield ["i" if mark["stars"] == "*" else "b", *_inline(mark["stressed"], depth + 1)]
        else:
            yield mark["escaped"] or ["line"]
    yield text[start:]
