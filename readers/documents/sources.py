"""A text or PDF file as lines, each with its line or page number."""

import codecs
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from ...errors import Problem, ScantleError
from ...files import WIDE_MARKS
from .anchors import Anchors
from .columns import PrintedLine
from .pages import PrintedPage, pdf_pages, without_running_heads

TEXT_BYTES = 16 << 20
PDF_BYTES = 256 << 20


class DocumentText:
    """`paged` text has been through a printer, so it has lost its markup and tabs."""

    def __init__(self, file: Path, numbered: Sequence[tuple[int, str]], unit: str, paged: bool) -> None:
        self.file, self.unit, self.paged = file, unit, paged
        self.numbers = [number for number, _ in numbered]
        self.lines = [line for _, line in numbered]
        # Of a PDF: its bytes, its pages, and where each line is printed.
        self.pdf, self.pages, self.printed = b"", list[PrintedPage](), list[PrintedLine | None]()

    @cached_property
    def anchors(self) -> Anchors:
        return Anchors(self.lines)

    def text(self, span: range) -> str:
        return "\n".join(self.lines[span.start : span.stop])


def is_pdf(data: bytes) -> bool:
    return data[:1024].lstrip(codecs.BOM_UTF8 + b" \t\r\n\0").startswith(b"%PDF-")


def read_document(file: Path) -> bytes | None:
    """The bytes of a file, or None if it is neither text nor a PDF, or far larger than any document."""
    try:
        with file.open("rb") as stream:
            start = stream.read(4096)
            limit = PDF_BYTES if is_pdf(start) else 0 if "\0" in decode(start) else TEXT_BYTES
            return start + stream.read() if file.stat().st_size <= limit else None
    except OSError as error:
        raise ScantleError(Problem(f"cannot be read ({error.strerror})", str(file), "Check the path.")) from None


def as_source(file: Path, data: bytes) -> DocumentText:
    if not is_pdf(data):
        return text_source(file, decode(data))
    pages, places, texts = pdf_pages(file, data), list[tuple[int, PrintedLine | None]](), []
    for number, page in enumerate(pages, 1):
        lines, printed = page.text.split("\n"), iter(page.lines)
        texts.append(list(enumerate(lines, len(places))))
        places += ((number, next(printed, None) if line.strip() else None) for line in lines)
    kept = without_running_heads(texts)
    source = DocumentText(file, [(places[at][0], line) for at, line in kept], "page", paged=True)
    source.pdf, source.pages, source.printed = data, pages, [places[at][1] for at, _ in kept]
    return source


def text_source(file: Path, text: str) -> DocumentText:
    numbered = list(enumerate(text.split("\n"), 1))
    if "\f" not in text:
        return DocumentText(file, numbered, "line", paged=False)
    # Form feeds part the pages of a text that was taken out of a PDF.
    pages: list[list[tuple[int, str]]] = [[]]
    for number, line in numbered:
        first, *others = line.split("\f")
        pages[-1].append((number, first))
        pages.extend([(number, other)] for other in others)
    return DocumentText(file, without_running_heads(pages), "line", paged=True)


def decode(data: bytes) -> str:
    """Never fails: a character that is misread leaves its clause unverified and the others usable."""
    encoding = next((name for mark, name in WIDE_MARKS.items() if data.startswith(mark)), None)
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if not encoding and 4 * abs(even - odd) > len(data[:4096]):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    text = data.decode(encoding or "utf-8-sig", "replace")
    if not encoding and (misread := text.count("\ufffd")):
        beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
        if 2 * misread > beyond_ascii:
            text = data.decode("cp1252", "replace")
    for end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028"):
        text = text.replace(end, "\n")
    return text.rstrip("\x1a")
