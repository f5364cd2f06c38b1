"""Writes the rulebooks as static pages."""

from collections.abc import Collection
from pathlib import Path

from ...arguments import Folders
from ...errors import Problem, ScantleError
from ...files import read_bytes, write_text
from ...reports.site import MARK, site_files
from ..citations import Citations
from ..rules import load_library


def write_site(
    folder: Path, rules: Folders = None, rulebooks: Collection[str] = (), documents: Path | None = None
) -> tuple[int, list[Problem]]:
    """Gives the number of pages, and warnings. Only the files of an earlier site are replaced.

    A site is made to be shared, so it quotes the documents only if `documents` is given.
    """
    library = load_library(rules)
    citations = Citations(library, documents)
    quote = (lambda name: citations.pictured(name)["quote"]) if documents else None
    files = {folder / name: text for name, text in site_files(library, rulebooks, quote)}
    if taken := [path for path in files if path.exists() and not _is_ours(path)]:
        hint = "Name another folder; nothing was written."
        raise ScantleError(Problem("already exists, and is not part of a site", str(taken[0]), hint))
    for path, text in files.items():
        write_text(path, text)
    return sum(path.suffix == ".html" for path in files), citations.documents.notes


def _is_ours(path: Path) -> bool:
    return path.is_file() and MARK.encode() in read_bytes(path)[:400]
