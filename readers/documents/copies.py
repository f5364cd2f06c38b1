"""A user's copy of one document: its clauses, found and verified."""

from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from .anchors import is_blank, page_fingerprint, text_fingerprint
from .locating import find_starts
from .places import Places, describe
from .sources import DocumentText

# A file is a copy of a document when this share of the document's clauses open with the same words in it.
LEAST_SHARE = 0.2


class Quote(NamedTuple):
    """A clause word for word. It is `verified` when it is the text that the rule was written from."""

    text: str
    place: str
    file: Path
    verified: bool


class Change(NamedTuple):
    """A clause that differs in the user's copy, at `place`; or, when that is None, one that is not found there."""

    clause: str
    title: str
    place: str | None


def likeness(places: Places, source: DocumentText) -> float:
    openings = {places.pieces[own[0]].opening for own in places.clauses.values()}
    return len(openings.intersection(source.anchors.openings)) / max(1, len(openings))


class Copy:
    def __init__(self, rulebook: str, places: Places, source: DocumentText) -> None:
        self.rulebook, self.places, self.source, self.file = rulebook, places, source, source.file

    def quote(self, clause: str) -> Quote | None:
        if not (spans := self.lines_of(clause)):
            return None
        own = self.places.clauses[clause]
        verified = all(index in self.spans and self._agrees(index, self.spans[index]) for index in own)
        numbers = self.source.numbers
        place = describe(self.source.unit, [(numbers[span.start], numbers[span.stop - 1]) for span in spans])
        return Quote("\n\n".join(map(self.source.text, spans)), place, self.file, verified)

    def lines_of(self, clause: str) -> list[range]:
        """None, if its start is not found."""
        own, spans = self.places.clauses.get(clause, []), list[range]()
        found = [self.spans[index] for index in own if index in self.spans and own[0] in self.spans]
        for span in sorted(found, key=lambda span: span.start):
            adjoins = spans and all(map(is_blank, self.source.lines[spans[-1].stop : span.start]))
            spans.append(range(spans.pop().start, span.stop) if adjoins else span)
        return spans

    @cached_property
    def changes(self) -> list[Change]:
        quotes = {clause: self.quote(clause) for clause in self.places.clauses}
        return [
            Change(f"{self.rulebook}:{clause}", self.places.titles[clause], quote.place if quote else None)
            for clause, quote in quotes.items()
            if not (quote and quote.verified)
        ]

    @cached_property
    def spans(self) -> dict[int, range]:
        """Each piece runs up to the next, so that text added at the end of a clause counts as a change to it."""
        starts = find_starts(self.places.pieces, self.source)
        order = sorted((line, index) for index, line in starts.items())
        spans = {}
        for (start, index), (stop, _) in pairwise([*order, (len(self.source.lines), -1)]):
            spans[index] = self._trimmed(start, stop)
            if index + 1 < len(self.places.pieces) and index + 1 not in starts:
                spans |= self._parted(index, spans[index])
        return spans

    def _parted(self, index: int, span: range) -> dict[int, range]:
        """Two pieces, when the second has lost its opening words but still ends as it did and the first is intact."""
        closing = self.places.pieces[index + 1].closing
        for cut in span[1:400]:
            first, second = self._trimmed(span.start, cut), range(cut, span.stop)
            if is_blank(self.source.lines[cut]) or self.source.anchors.closing(second) != closing:
                continue
            if self._agrees(index, first):
                return {index: first, index + 1: second}
        return {}

    def _trimmed(self, start: int, stop: int) -> range:
        while stop - 1 > start and is_blank(self.source.lines[stop - 1]):
            stop -= 1
        return range(start, stop)

    def _agrees(self, index: int, span: range) -> bool:
        piece, text = self.places.pieces[index], self.source.text(span)
        return text_fingerprint(text) == piece.text or (self.source.paged and page_fingerprint(text) in piece.page)
