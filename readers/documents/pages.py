"""The text of a PDF's pages, without their running heads, feet and page numbers."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...errors import Problem, ScantleError
from .columns import REACH, PrintedLine, has_columns, in_reading_order

if TYPE_CHECKING:
    from pypdfium2 import PdfPage

EDGE_LINES = 4
LEAST_PAGES = 3
HEAD_WORDS = 4
# A document is set in two columns if this share of its pages plainly is.
COLUMNS_SHARE = 0.2

Page = list[tuple[int, str]]


class PrintedPage(NamedTuple):
    """`lines` are those of `text` that are not blank, or none if they cannot be matched. `middle` is in points."""

    text: str
    lines: list[PrintedLine]
    middle: float
    in_columns: bool


def pdf_pages(file: Path, data: bytes) -> list[PrintedPage]:
    from ... import cache

    key = f"pdf pages with their lines {cache.digest(data)}"
    if (pages := cache.load(key)) is None:
        pages = [(text, list(map(tuple, lines)), *rest) for text, lines, *rest in _extract(file, data)]
        cache.store(key, pages)
    found = []
    for text, lines, middle, in_columns in pages:
        # PDFium puts a marker for a hyphen at the end of a line, and joins it to the next, even to a page's foot.
        text = re.sub("[\x02\ufffe]", "-\n", text).replace("\r\n", "\n").replace("\r", "\n")
        is_matched = len(lines) == sum(bool(line.strip()) for line in text.split("\n"))
        found.append(PrintedPage(text, [PrintedLine(*line) for line in lines] * is_matched, middle, in_columns))
    return found


def _extract(file: Path, data: bytes) -> list[PrintedPage]:
    try:
        import pypdfium2
    except ImportError:
        hint = "Install the pdf extra: pip install 'scantle[pdf]'."
        raise ScantleError(Problem("is a PDF, and reading one needs pypdfium2", str(file), hint)) from None
    try:
        with pypdfium2.PdfDocument(data) as document:
            pages = [_read(page) for page in document]
            if sum(has_columns(lines) for _, lines, _ in pages) <= COLUMNS_SHARE * len(pages):
                return [PrintedPage(*page, in_columns=False) for page in pages]
            return [_by_columns(document[at], lines, middle) for at, (_, lines, middle) in enumerate(pages)]
    except pypdfium2.PdfiumError:
        hint = "Use a copy that is whole and opens without a password."
        raise ScantleError(Problem("is a PDF that cannot be opened", str(file), hint)) from None


def _by_columns(page: "PdfPage", lines: list[PrintedLine], middle: float) -> PrintedPage:
    """A blank line parts each column of a band from the next."""
    columns = in_reading_order(lines, _rules(page, middle))
    text = "\n\n".join("\n".join(line.text for line in column) for column in columns)
    return PrintedPage(text, [line for column in columns for line in column], middle, in_columns=True)


def _read(page: "PdfPage") -> tuple[str, list[PrintedLine], float]:
    """A page's text in the order of the file, each line of it with its place, and the middle of the printed area."""
    from pypdfium2.raw import FPDFText_GetCharIndexFromTextIndex

    letters = page.get_textpage()
    text, lines = letters.get_text_range(), []
    for found in re.finditer("[^\\s][^\r\n\x02\ufffe]*[\x02\ufffe]?", text):
        ends = found.start(), found.start() + len(found[0].rstrip()) - 1
        indices = (FPDFText_GetCharIndexFromTextIndex(letters, end) for end in ends)
        boxes = [letters.get_charbox(index, loose=True) for index in indices if index >= 0] or [page.get_cropbox()]
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        words = re.sub("[\x02\ufffe]", "-", found[0])
        lines.append(PrintedLine(words, min(lefts), max(rights), -max(tops), -min(bottoms)))
    middle = (min(line.left for line in lines) + max(line.right for line in lines)) / 2 if lines else 0
    return text, [line._replace(left=line.left - middle, right=line.right - middle) for line in lines], middle


def _rules(page: "PdfPage", middle: float) -> list[float]:
    """The upper and lower edges of what is drawn across the middle of a page, such as the rules of a wide table."""
    from pypdfium2.raw import FPDF_PAGEOBJ_TEXT

    boxes = (drawn.get_bounds() for drawn in page.get_objects(max_depth=1) if drawn.type != FPDF_PAGEOBJ_TEXT)
    return [-edge for box in boxes if box[0] < middle + REACH and box[2] > middle - REACH for edge in box[1::2]]


def without_running_heads(pages: Sequence[Page]) -> Page:
    pages = [page for page in map(_trimmed, pages) if page]
    heads = set()
    for _ in range(EDGE_LINES):
        for edge in (0, -1):
            for index in _running([page[edge][1] if page else "" for page in pages]):
                heads.add(_words(pages[index].pop(edge)[1]))
                pages[index] = _trimmed(pages[index])
    # A page that is turned, or that opens a section, may hold its running head at another place.
    heads = {head for head in heads if len(head) >= HEAD_WORDS}
    return [
        line
        for page in pages
        for at, line in enumerate(page)
        if EDGE_LINES <= at < len(page) - EDGE_LINES or _words(line[1]) not in heads
    ]


def _words(line: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d]+", line))


def _trimmed(page: Page) -> Page:
    filled = [index for index, (_, line) in enumerate(page) if line.strip()]
    return page[filled[0] : filled[-1] + 1] if filled else []


def _running(lines: Sequence[str]) -> list[int]:
    """Which of the pages' first (or last) lines are running heads. None are, unless many repeat on pages nearby."""
    forms = [" ".join(re.sub(r"\d+", "0", line).split()) for line in lines]
    repeats = [form for at, form in enumerate(forms) if form and forms[max(0, at - 2) : at + 3].count(form) > 1]
    if len(repeats) < max(LEAST_PAGES, len(forms) / 3):
        return []
    # The head of a section that is one page long has no twin, but it starts as the others do.
    known = set(repeats)
    starts = tuple(start[0] for form in known if (start := re.match(r"[^\W\d]{3,} 0 ", form)))
    return [at for at, form in enumerate(forms) if form in known or form.startswith(starts)]
