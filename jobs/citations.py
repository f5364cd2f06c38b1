"""Where each clause comes from: its document, its rule file, and its text if the user has attached a copy."""

import os
from pathlib import Path
from typing import Any

from ..compiler.library.library import Library
from ..readers.documents import Documents


class Citations:
    def __init__(self, library: Library, documents: str | os.PathLike[str] | None = None) -> None:
        self.library = library
        self.documents = Documents.open(Path(documents) if documents else None, library.overlays)

    def cite(self, name: str) -> dict[str, Any]:
        """`says` is our own statement. `quote` is the document's text, or None."""
        library, clause, file = self.library, self.library[name], self.library.texts[name]
        book, quote = library[file.rulebook], self.documents.quote(name)
        is_shipped = file is library.shipped.get(name)
        path = Path(file.source.path)
        return {
            "clause": name,
            "title": clause.title,
            "document": book.title,
            "edition": book.prose.get("edition", ""),
            "place": self.documents.place(name),
            "rule_file": (path.relative_to(file.root.parent) if is_shipped else path).as_posix(),
            "overlaid": library.is_overlaid(name),
            "says": clause.says,
            "quote": quote
            and {"text": quote.text, "file": Path(quote.file).name, "place": quote.place, "verified": quote.verified},
        }

    def pictured(self, name: str) -> dict[str, Any]:
        """For a page. The quote has the clause's `pieces` of a PDF, each a PNG and its width in points."""
        if quote := (cited := self.cite(name))["quote"]:
            quote["pieces"] = self.documents.clippings(name)
        return cited
