"""Runs the examples and proofs of rule files, and remembers what they came to."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from .. import cache as disk
from ..compiler.library.files import rulebook_of
from ..compiler.library.library import Library
from ..errors import Message, ScantleError
from ..grammar.source import Fault
from .defaults import Default, defaults_of, search, starts_of
from .examples import example_faults
from .modes import unclassed_checks
from .proofs import prove
from .proofs.coverage import conditions_of, coverage
from .proofs.outcomes import SAMPLED, Proof
from .usage import idle_symbols

_KEPT_REPORTS = 4000
_Kept = TypeVar("_Kept")


class Report(NamedTuple):
    """What one file comes to by itself. Whether other files use its `idle` symbols is not yet known."""

    examples: int
    faults: list[Message]
    warnings: list[Message]
    proofs: list[Proof]
    idle: list[str]
    unclassed: list[Fault]


@cache
def _code_digest() -> str:
    package = Path(__file__).parent.parent
    sources = (path for name in ("interpreter", "verification") for path in sorted((package / name).rglob("*.py")))
    return disk.digest(*(path.read_bytes() for path in sources))


class Reports:
    """Each is kept under a key that covers the file, all that it depends on, and the code that checks it."""

    def __init__(self, library: Library) -> None:
        self.library = library
        shipped = disk.digest("lint", _code_digest())
        self._store = disk.digest(shipped, *(str(path.resolve()) for path in library.overlays))
        self._known = disk.load(self._store) or {}
        self._shipped = cache(lambda: disk.load(disk.digest(shipped)) or {})
        self._is_changed = False
        self._words = disk.digest(*(text.source.text for text in library.texts.values() if text.kind == "vocabulary"))

    def of(self, name: str, with_proofs: bool = True) -> Report:
        """Without the proofs, the examples are run only until one fails."""
        entries = self.library.entries
        book = entries.get(rulebook_of(name))
        parts = [entries[name].text_digest, entries[name].key, self._words, book.key if book else "", str(with_proofs)]
        if with_proofs and name == rulebook_of(name):
            parts += [entry.key for other, entry in entries.items() if rulebook_of(other) == name]
        is_shipped = with_proofs and self.library.texts[name] is self.library.shipped.get(name)
        return self._kept(parts, is_shipped, partial(self._run, name, with_proofs))

    def _kept(self, parts: list[str], may_be_shipped: bool, work: Callable[[], _Kept]) -> _Kept:
        if (key := disk.digest(*parts)) in self._known:
            self._known[key] = self._known.pop(key)  # Those unused for longest are dropped first.
        else:
            self._known[key] = (may_be_shipped and self._shipped().get(key)) or work()
            self._is_changed = True
        found: _Kept = self._known[key]
        return found

    def defaults(self, files: Collection[str]) -> Iterator[Proof]:
        """On each default that these files declare, or that steers a check on a route through them."""
        library, entries = self.library, self.library.entries
        paths = {library.texts[name].source.path for name in files}
        declared = (fact.name for fact in library.vocabulary.facts.values() if fact.at.source.path in paths)
        reached = _users(library, {("clause", name) for name in files})
        reading = reached | _users(library, {("word", name) for name in declared})
        modifiers = [entry.key for entry in entries.values() if entry.modifies]
        for book in (book for book in library.governing if book in entries and reading & {*starts_of(library, book)}):
            shared, steered = [self._words, entries[book].key, *modifiers], dict[Default, list[str]]()
            for start in starts_of(library, book):
                parts = ["defaults", *shared, entries[start].key]
                for default in self._kept(parts, True, lambda: defaults_of(library, library[start])):  # noqa: B023
                    steered.setdefault(default, []).append(start)
            for default, starts in sorted(steered.items()):
                slot = default.declaration(library)
                if default.needs_search(library) and (reached & {*starts} or slot.at.source.path in paths):
                    parts = [*default, slot.at.source.path, *shared, *(entries[name].key for name in starts)]
                    proof = self._kept(parts, True, partial(search, library, book, starts, default))
                    yield from [proof] if proof.outcome != SAMPLED or slot.at.source.path in paths else []

    def _run(self, name: str, with_proofs: bool) -> Report:
        clause = (library := self.library.around(name))[name]
        if not with_proofs:
            return Report(len(clause.examples), list(islice(example_faults(library, clause), 1)), [], [], [], [])
        faults = list(example_faults(library, clause))
        faults += [caution.fault for caution in clause.cautions if caution.is_grave]
        warnings: list[Message] = [caution.fault for caution in clause.cautions if not caution.is_grave]
        if clause.file_kind == "clause" and clause.kind in ("check", "table", "formula") and not clause.examples:
            hint = "Work one out from the document, and add: example NAME = VALUE, ... gives NAME = VALUE"
            warnings.append(Fault(clause.at, "the clause computes, but has no example", hint))
        try:
            proofs = [*prove(library, clause), *coverage(library, clause)]
        except ScantleError as error:
            faults, proofs = [*faults, *error.problems], []
        return Report(
            len(clause.examples), faults, warnings, proofs, idle_symbols(clause), unclassed_checks(library, clause)
        )

    def save(self) -> None:
        if self._is_changed:
            disk.store(self._store, dict(list(self._known.items())[-_KEPT_REPORTS:]))


def _users(library: Library, needs: set[tuple[str, str]]) -> set[str]:
    """The files among these needs, and those that need any of them at any remove. A target needs its modifiers."""
    users: dict[tuple[str, str], list[str]] = {}
    for name, entry in library.entries.items():
        users.setdefault(("clause", name), []).extend(entry.modifies)
        for need in entry.needs:
            users.setdefault(need, []).append(name)
    pending = list(needs)
    while pending:
        new = {("clause", name) for name in users.get(pending.pop(), ())} - needs
        needs, pending = needs | new, [*pending, *new]
    return {name for kind, name in needs if kind == "clause"}


def dependants(library: Library, changed: Iterable[str]) -> list[str]:
    """The shipped clauses whose results an overlay may have moved."""
    replaced = (name for name in changed if name in library.shipped and library.is_overlaid(name))
    is_all = any(library.texts[name].kind == "vocabulary" for name in replaced)
    shipped = (name for name in library.names() if library.texts[name] is library.shipped.get(name))
    return [
        name for name in shipped if is_all or library.entries[name].key != getattr(library.beneath.get(name), "key", "")
    ]


def reconditioned(library: Library, changed: Iterable[str]) -> list[str]:
    """The shipped rulebooks in which an overlay has changed where members are checked."""
    overlaid = [name for name in changed if library.is_overlaid(name) and name in library.entries]
    before = library.without_overlays()
    moved = (
        name
        for name in overlaid
        if name in before.entries and conditions_of(before, name) != conditions_of(library, name)
    )
    books = {rulebook_of(name) if library.texts[name].kind == "clause" else "" for name in moved}
    return [book for book in library.names("rulebook") if {book, ""} & books and library[book].coverage]
