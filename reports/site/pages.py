"""The files of the site."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...compiler.library.library import Library
from ..html.quotations import quoted
from .site_index import Page, SiteIndex
from .views import View

# Every file of a site holds this near its start, so that a later run knows which files it may replace.
MARK = "Written by scantle site"
_HERE = Path(__file__).parent
_QUOTATION_STYLE = _HERE.parent / "html/templates/report/quotation.css"
Quoter = Callable[[str], Mapping[str, Any] | None]


def site_files(
    library: Library, rulebooks: Collection[str] = (), quote: Quoter | None = None
) -> Iterator[tuple[str, str]]:
    """Each file's name and text. `quote` gives a clause's text in its document."""
    return ((name, make()) for name, make in file_makers(SiteIndex(library, rulebooks), quote))


def file_makers(index: SiteIndex, quote: Quoter | None = None) -> Iterator[tuple[str, Callable[[], str]]]:
    """Each file's name, and what makes its text."""
    library = index.library
    templates = Environment(
        loader=FileSystemLoader(_HERE), autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    templates.globals.update(index=index, library=library, mark=MARK, quote=quote)
    templates.filters["quoted"] = quoted

    def book_page(book: str) -> str:
        return templates.get_template("book.html").render(book=book, page=None, view=View(index, book))

    def section(book: str, before: Page | None, page: Page, after: Page | None) -> str:
        views = [View(index, name) for name in page.names]
        return templates.get_template("section.html").render(
            book=book, page=page, views=views, before=before, after=after
        )

    def copied(*files: Path) -> str:
        return f"/* {MARK} */\n" + "".join(file.read_text(encoding="utf-8") for file in files)

    yield "index.html", partial(templates.get_template("index.html").render, book=None, page=None)
    for book, pages in index.pages.items():
        yield index.hrefs[book], partial(book_page, book)
        for before, page, after in zip([None, *pages], pages, [*pages[1:], None], strict=False):
            yield page.file, partial(section, book, before, page, after)
    yield "entries.js", lambda: f"// {MARK}\nconst ENTRIES = {json.dumps(list(_entries(index)))};\n"
    yield "site.css", partial(copied, _HERE / "site.css", _QUOTATION_STYLE)
    yield "search.js", partial(copied, _HERE / "search.js")


def _entries(index: SiteIndex) -> Iterator[list[str]]:
    """What the search looks through: name, title, address, text shown, and other words."""
    library = index.library
    for clause in index.clauses:
        words = [f"{name} {symbol.meaning}" for name, symbol in clause.symbols.items() if not symbol.is_hidden]
        words += [f"{remark.kind} {remark.text}" for remark in clause.remarks] + [one.text for one in clause.reviews]
        words += [clause.prose.get("defers to", "")]
        yield [clause.name, clause.title, index.hrefs[clause.name], clause.says, " ".join(words)]
    for name in filter(index.has_word, (*library.vocabulary.facts, *library.vocabulary.terms)):
        link, fact = index.word(name), library.vocabulary.facts.get(name)
        words = [*fact.spellings, *(word for choice in fact.type.choices for word in choice)] if fact else []
        yield [link.text, f"Fact of a {fact.level}" if fact else "Term", link.href, link.title, " ".join(words)]
