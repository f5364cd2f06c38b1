"""The text of a PDF's pages, without their running heads, feet and page numbers."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...errors import Problem, ScantleError

EDGE_LINES = 4
LEAST_PAGES = 3

Page = list[tuple[int, str]]


def pdf_pages(file: Path, data: bytes) -> list[str]:
    from ...compiler import cache

    key = f"pdf pages {cache.digest(data)}"
    if (pages := cache.load(key)) is None:
        pages = _extract(file, data)
        cache.store(key, pages)
    # PDFium puts a marker for a hyphen at the end of a line, and joins it to the next, even to a page's foot.
    return [re.sub("[\x02\ufffe]", "-\n", page).replace("\r\n", "\n").replace("\r", "\n") for page in pages]


def _extract(file: Path, data: bytes) -> list[str]:
    try:
        import pypdfium2
    except ImportError:
        hint = "Install the pdf extra: pip install 'scantle[pdf]'."
        raise ScantleError(Problem("is a PDF, and reading one needs pypdfium2", str(file), hint)) from None
    try:
        with pypdfium2.PdfDocument(data) as document:
            return [page.get_textpage().get_text_range() for page in document]
    except pypdfium2.PdfiumError:
        hint = "Use a copy that is whole and opens without a password."
        raise ScantleError(Problem("is a PDF that cannot be opened", str(file), hint)) from None


def without_running_heads(pages: Sequence[Page]) -> Page:
    pages = [page for page in map(_trimmed, pages) if page]
    for _ in range(EDGE_LINES):
        for edge in (0, -1):
            for index in _running([page[edge][1] if page else "" for page in pages]):
                del pages[index][edge]
                pages[index] = _trimmed(pages[index])
    return [line for page in pages for line in page]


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
