"""The documents that one run can quote from."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from ...errors import Problem, ScantleError, suggest
from .clippings import Clipping, clippings
from .copies import Change, Copy, Quote
from .recognising import Recogniser
from .store import stored


class Documents:
    """Clauses are named in full, as RULEBOOK:ID. Nothing is read until it is asked for."""

    def __init__(self, files: Sequence[Path], overlays: Iterable[Path]) -> None:
        self._files, self._recogniser = files, Recogniser(overlays)
        self._copies: dict[str, Copy | None] = {}

    @classmethod
    def open(cls, folder: Path | None = None, overlays: Iterable[Path] = ()) -> "Documents":
        """The documents in `folder` (or that one file), and the stored copies of any others."""
        if folder is None:
            return cls([], overlays)
        try:
            folder = Path(folder)
            return cls([folder] if folder.is_file() else sorted(folder.iterdir()), overlays)
        except OSError as error:
            hint = "Name the folder that holds your copies of the documents."
            raise ScantleError(Problem(f"cannot be read ({error.strerror})", str(folder), hint)) from None

    @property
    def rulebooks(self) -> list[str]:
        """Those whose places are known, with or without a copy."""
        return list(self._recogniser.files)

    @property
    def notes(self) -> list[Problem]:
        """The PDFs that could not be read so far, which may be why a quote is missing."""
        return self._recogniser.notes

    def quote(self, name: str) -> Quote | None:
        """None when there is no copy of the document, or the clause is not found in it."""
        rulebook, _, clause = name.partition(":")
        copy = self.copy(rulebook)
        return copy.quote(clause) if copy else None

    def clippings(self, name: str) -> list[Clipping]:
        """The clause as it is printed, if the copy is a PDF."""
        rulebook, _, clause = name.partition(":")
        return clippings(copy.source, copy.lines_of(clause)) if (copy := self.copy(rulebook)) else []

    def place(self, name: str) -> str | None:
        """The clause's lines in the text that its rule was written from. Needs no copy."""
        rulebook, _, clause = name.partition(":")
        places = self._recogniser.places(rulebook)
        return places.place(clause) if places and clause in places.clauses else None

    def titles(self, rulebook: str) -> dict[str, str]:
        """The title of every clause by its id, in the document's order. Needs no copy."""
        places = self._recogniser.places(rulebook)
        return dict(places.titles) if places else {}

    def changed(self, rulebook: str) -> list[Change]:
        """The clauses whose text differs or is not found. With no copy it raises: an empty list means agreement."""
        if rulebook not in self.rulebooks:
            raise ScantleError(Problem(f"no rulebook '{rulebook}' has places", hint=suggest(rulebook, self.rulebooks)))
        if (copy := self.copy(rulebook)) is None:
            hint = "Keep one with `scantle documents add FILE`, or name its folder with --documents DIR."
            raise ScantleError(*self.notes, Problem(f"no copy of the {rulebook} document was found", hint=hint))
        return list(copy.changes)

    def copy(self, rulebook: str) -> Copy | None:
        """The folder's copy comes before the stored one. Of several, the one with the fewest changes is taken."""
        if rulebook not in self._copies and rulebook in self._recogniser.files:
            found = self._given.get(rulebook) or self._stored.get(rulebook, [])
            if len(found) > 1:
                found = sorted(found, key=lambda copy: (len(copy.changes), copy.source.paged))
            self._copies[rulebook] = found[0] if found else None
        return self._copies.get(rulebook)

    @cached_property
    def _given(self) -> dict[str, list[Copy]]:
        return self._recogniser.among(self._files)

    @cached_property
    def _stored(self) -> dict[str, list[Copy]]:
        return self._recogniser.among(stored().values())
