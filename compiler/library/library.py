"""All rulebooks, compiled: the shipped ones with the user's overlays laid over them."""

import re
import sys
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from copy import copy
from functools import cached_property, lru_cache, partial
from pathlib import Path

from ... import cache
from ...errors import Message, Problem, ScantleError, suggest
from ...gc import uncollected
from ...grammar.source import Source, portable
from ...grammar.statements import LOAD, RuleFile
from ..model import APPLIES, Check, Clause, unpacked
from ..passes.limits import CALL_DEPTH
from ..vocabulary import Vocabulary, derived_facts
from .build import Build, Built, Entry, Progress
from .content_hashes import without_content_hash
from .files import COMMON, OVERLAY, SHIPPED, SPARE, RuleText, find_rules, rulebook_of
from .lexicon import Homes
from .overlays import added_choices, branches_of, changed_facts, check_meaning, limits_of, modifiers_meaning
from .renaming import translated

# Told how far a compilation has come. The command line sets it, to draw a bar.
progress: Progress | None = None


class Library:
    """Use `load`, which refuses faulty rules; a library made directly lists them in `faults`.

    Rulebooks may use one name for different facts. `within` and `around` give the library as some of them see it.
    """

    def __init__(
        self, overlays: Iterable[Path] = (), unsaved: Mapping[str, RuleText] | None = None, absent: Collection[str] = ()
    ) -> None:
        """`unsaved` goes over all the files, and the files named in `absent` are left out."""
        sys.setrecursionlimit(max(sys.getrecursionlimit(), CALL_DEPTH))
        self.overlays = tuple(overlays)
        self.shipped, self.faults = find_rules(SHIPPED)
        self.texts = dict(self.shipped)
        self.compiled: list[str] = []  # the files that the cache did not hold
        built, faults = self._build(portable(str(SHIPPED)), [])
        self.beneath, self._shipped_words = built.entries, built.lexicon  # as compiled with no overlay
        if self.overlays or unsaved:
            for overlay in self.overlays:
                texts, unreadable = find_rules(overlay)
                self.texts |= texts
                self.faults += unreadable
            self.texts = {name: text for name, text in {**self.texts, **(unsaved or {})}.items() if name not in absent}
            self.texts |= {text.name: text for text in self._spares()}
            roots = [
                SHIPPED,
                *self.overlays,
                *dict.fromkeys(text.root / "unsaved" for text in (unsaved or {}).values()),
            ]
            built, faults = self._build("\n".join(str(path.resolve()) for path in roots), [built])
        self.faults += faults
        self.lexicon, self.entries = built.lexicon, built.entries
        self._homes: Homes = tuple(sorted(self.names("rulebook"), key=lambda book: book not in self.shipped))
        self.vocabulary = self.lexicon.view(self._homes, self.lexicon.facts)
        self._views: dict[object, Library] = {}
        self._clauses: dict[str, Clause] = {}
        self._trial: dict[str, Clause] = {}

    def _spares(self) -> Iterator[RuleText]:
        """The shipped vocabularies that have words which a user's older copy lacks, and other shipped files need."""
        kept = (entry for name, entry in self.beneath.items() if self.texts.get(name) is self.shipped[name])
        needed = {word for entry in kept for word in entry.needed("word")}
        words = self._shipped_words
        lacking = {}
        for name, text in self.shipped.items():
            if text.kind == "vocabulary" and (own := self.texts.get(name, text)) is not text:
                declared = [fact.name for fact in words.facts.values() if fact.at.source.path == text.source.path]
                declared += [term.rpartition(":")[2] for term, file in words.terms.items() if file == name]
                lacking[name] = set(declared) - set(re.findall(r'(\w+)\s*[\["=]', own.source.text))
        # A vocabulary that is brought back needs words too.
        while name := next((name for name in lacking if needed & lacking[name]), ""):
            del lacking[name]
            needed.update(self.beneath[name].needed("word"))
            yield self.shipped[name]._replace(name=name + SPARE)

    def _build(self, cache_name: str, beneath: list[Built]) -> tuple[Built, list[Message]]:
        """An overlay's cache holds only what differs from the rules beneath it."""
        stored = cache.load(cache_name)
        for lower in beneath if stored else ():
            stored = stored._replace(entries=lower.entries | stored.entries)
        earlier = [stored, *beneath] if stored else beneath
        build = Build(self.texts, earlier, self.shipped, beneath[0] if beneath else None)
        with uncollected():
            built = build.run(progress)
        if built is not stored and built.entries:
            cache.store(cache_name, built._replace(entries=_added(built, beneath)))
        self.compiled += build.compiled
        build.lexicon, build.entries = built.lexicon, built.entries
        self._build_state = build
        return built, build.faults

    @classmethod
    def load(cls, overlays: Iterable[Path] = ()) -> "Library":
        library = cls(overlays)
        if library.faults:
            raise ScantleError(*library.faults)
        return library

    def trying(self, file: RuleFile, name: str) -> "Library":
        """A library in which one clause reads otherwise. Those that depend on it are not compiled again."""
        other = copy(self)
        other._trial, other._views = {name: self._translated(self._build_state.try_clause(name, file))}, {}
        return other

    def _copy(self) -> "Library":
        other = copy(self)
        other._clauses, other._views = {}, {}
        vars(other).pop("changes", None)
        return other

    def _seeing(self, homes: Homes, vocabulary: Vocabulary) -> "Library":
        other = self._copy()
        other._homes, other.vocabulary = homes, vocabulary
        return other

    def around(self, name: str) -> "Library":
        """As one file sees it: its facts have the names that it uses."""
        vocabulary = self.lexicon.of(home := self.lexicon.home_of(self.texts[name]))
        if vocabulary is not self.vocabulary and home not in self._views:
            self._views[home] = self._seeing((rulebook_of(home),), vocabulary)
        return self._views.get(home, self)

    def within(self, rulebooks: Iterable[str]) -> "Library":
        """As a project of these rulebooks sees it. Where two have one name, a user's fact goes before a shipped one."""
        books = sorted(rulebooks, key=lambda book: book in self.shipped)
        if (key := tuple(books)) not in self._views:
            overlaid = {self.lexicon.home_of(text) for text in self.texts.values() if text.rulebook in books}
            homes = (*(book + OVERLAY for book in books if book + OVERLAY in overlaid), *books)
            entries = [self.entries[name] for name in self.reached(books)]
            known = self._known(homes, {fact for entry in entries for fact in entry.needed("fact")})
            adding = {home for entry in entries for home in entry.needed("choices")}
            view = self.lexicon.view(homes, known, adding)
            view.captured = {view.names[fact] for entry in entries for fact in entry.needed("captured")}
            pairs = (pair.split("\n") for entry in entries for pair in entry.needed("through"))
            view.followed = sorted({(view.names[reference], view.names[fact]) for reference, fact in pairs})
            self._views[key] = self._seeing(homes, view)
        return self._views[key]

    def reached(self, rulebooks: Collection[str]) -> set[str]:
        """The files of some rulebooks, and all that they name or are modified by."""
        pending, found = [name for name in self.entries if rulebook_of(name) in rulebooks], set[str]()
        while pending:
            if (name := pending.pop()) not in found and name in self.entries:
                found.add(name)
                pending += [*self.entries[name].needed("clause", "mention"), *self.modifying.get(name, ())]
        return found

    def _known(self, homes: Homes, read: set[str]) -> set[str]:
        """The homes' own facts, and the others that they read. A shipped rulebook has all the common ones."""
        facts = self.lexicon.facts.values()
        own = {*homes, *([COMMON, COMMON + OVERLAY] if self.shipped.keys() & homes else ())}
        known = read | {fact.id for fact in facts if fact.home in own}
        loads = [fact for fact in facts if fact.id in known and fact.level == LOAD]
        if loads and not any(fact.is_key for fact in loads):
            known |= {fact.id for fact in facts if fact.is_key and fact.home == COMMON}
        common = (fact for fact in facts if fact.home == COMMON)
        return known | {fact.id for fact in common if known.intersection([*derived_facts(fact), *fact.lends])}

    def _translated(self, clause: Clause) -> Clause:
        own = self.lexicon.of(self.lexicon.home_of(self.texts[clause.name]))
        facts = self.entries[clause.name].needed("fact")
        return clause if own is self.vocabulary else translated(clause, own, self.vocabulary, facts)

    def without_overlays(self) -> "Library":
        """Its facts keep their names, so that it can run on the same rows."""
        other, words, now = self._copy(), self._shipped_words, self.vocabulary
        other.overlays, other.texts, other.entries, other.lexicon = (), self.shipped, self.beneath, words
        known = {fact.id for fact in now.known.values()}
        other.vocabulary = words.view(self._homes, known, names=now.names)
        for name in [name for name in vars(other) if isinstance(getattr(Library, name, None), cached_property)]:
            delattr(other, name)
        return other

    def portable(self) -> "Library":
        """A copy that can be pickled, and runs the same rules where their files are not."""
        other = self._copy()
        del other._build_state
        return other

    def __getitem__(self, name: str) -> Clause:
        if name not in self._clauses:
            self._clauses[name] = self._translated(unpacked(self.entries[name].packed))
        return self._trial.get(name) or self._clauses[name]

    def names(self, kind: str = "clause", rulebook: str | None = None) -> list[str]:
        """In the documents' order."""
        start = "" if rulebook is None else rulebook
        texts = (text for name, text in self.texts.items() if name.startswith(start) and text.kind == kind)
        names = (text.name for text in texts if text.name in self.entries and rulebook in (None, text.rulebook))
        return sorted(names, key=document_order)

    def __iter__(self) -> Iterator[Clause]:
        return map(self.__getitem__, self.names())

    def find(self, name: str) -> Clause:
        """A clause as a user names it: RULEBOOK:ID in any letter case, or an id that just one rulebook has."""
        if ":" in name and name in self.entries:
            return self[name]
        wanted = "".join(name.split()).casefold()
        folded = {"".join(known.split()).casefold(): known for known in self.names()}
        matches = [known for fold, known in folded.items() if wanted in (fold, fold.partition(":")[2])]
        if len(matches) != 1:
            hint = f"Name one of: {', '.join(matches)}." if matches else suggest(name, folded.values())
            message = f"{'more than one' if matches else 'no'} clause is named '{name}'"
            raise ScantleError(Problem(message, hint=hint or "'scantle clauses' lists them."))
        return self[matches[0]]

    def rulebook(self, name: str, where: str = "") -> Clause:
        if name not in (known := self.names("rulebook")):
            raise ScantleError(Problem(f"there is no rulebook '{name}'", where, suggest(name, known)))
        return self[name]

    def providers(self, role: str) -> list[Clause]:
        """The clauses that say `provides "role"`. Procedures find their formulas so, and need no clause id."""
        names = (name for name, entry in self.entries.items() if role in entry.roles)
        return [self[name] for name in sorted(names, key=document_order)]

    @cached_property
    def governing(self) -> list[str]:
        """The rulebooks that a unit can be checked to: those with a clause that applies by its own condition."""
        books = {self.texts[name].rulebook for name, entry in self.entries.items() if entry.has_condition}
        return sorted(books, key=document_order)

    def owing(self, rulebook: str) -> list[Clause]:
        """The files that say what a rulebook's members are owed."""
        names = (name for name, entry in self.entries.items() if entry.owes and rulebook_of(name) == rulebook)
        return [self[name] for name in sorted(names, key=document_order)]

    def words_of_mode(self, rulebook: str, mode: str) -> set[str]:
        """The facts and terms that a rulebook's checks of one failure mode name, or the clauses that they draw on."""
        pending = [name for name in self.names("clause", rulebook) if mode in self.entries[name].needed("mode")]
        found = set[str]()
        while pending:
            if (name := pending.pop()) not in found and ":" in name and name in self.entries:
                found.add(name)
                pending += self.entries[name].needed("clause")
        return {word for name in found for word in self.entries[name].needed("word")}

    def mode_of(self, clause: Clause, check: Check) -> str | None:
        """A user's copy of a clause that names no failure mode keeps that of the shipped check."""
        if check.mode or clause.name not in self.beneath:
            return check.mode
        shipped = unpacked(self.beneath[clause.name].packed)
        return next((one.mode for one in shipped.checks if one.name == check.name), None)

    @cached_property
    def modifying(self) -> dict[str, list[str]]:
        """For each clause whose requirement is modified, the clauses that do so."""
        found: dict[str, list[str]] = {}
        for name in sorted((name for name, entry in self.entries.items() if entry.modifies), key=document_order):
            for target in dict.fromkeys(self.entries[name].modifies):
                found.setdefault(target, []).append(name)
        return found

    def is_overlaid(self, name: str) -> bool:
        """Whether it is a user's file: an added one, or one in the place of a shipped one that reads otherwise."""
        text, shipped = self.texts[name], self.shipped.get(name)
        return text is not shipped and (
            shipped is None or shipped.source.text != without_content_hash(text.source.text)
        )

    @cached_property
    def changes(self) -> "Changes | None":
        """None where there is no overlay."""
        return Changes(self) if self.overlays else None

    @property
    def forms(self) -> list[str]:
        """The unit systems in which some formula has a form of its own."""
        forms = {word for entry in self.entries.values() for form in entry.forms for word in form.split()}
        return sorted(forms - {"printed"})


@lru_cache(maxsize=4096)
def _differs(first: Source, second: Source) -> bool:
    """Layout and comments do not count."""
    if first.text == without_content_hash(second.text):
        return False
    from ..trees import tree_of

    try:
        return tree_of(first) != tree_of(second)
    except ScantleError:
        return True


def _added(built: Built, beneath: list[Built]) -> dict[str, Entry]:
    known = {name: entry for lower in beneath for name, entry in lower.entries.items()}
    return {name: entry for name, entry in built.entries.items() if known.get(name) is not entry}


@lru_cache(maxsize=4096)
def document_order(name: str) -> list[tuple[int, int, str]]:
    return [(0, int(part), "") if part.isdigit() else (1, 0, part) for part in re.findall(r"[0-9]+|[^\W\d]+", name)]


class Changes:
    """What a user's files change, so that every result that rests on them can say so."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.shipped = library.without_overlays()
        self._branches: dict[tuple[str | None, ...], list[bool]] = {}

    @cached_property
    def facts(self) -> set[str]:
        return changed_facts(self.shipped.vocabulary, self.library.vocabulary)

    @cached_property
    def choices(self) -> dict[str, list[float]]:
        return added_choices(self.shipped.vocabulary, self.library.vocabulary)

    def files(self, name: str | None) -> list[str]:
        """The user's files among a clause and those that it is `like`."""
        return [name] * self.library.is_overlaid(name) + self.files(self.library[name].like) if name else []

    def of_part(self, name: str, meaning: Callable[[Clause], Hashable]) -> list[str]:
        """Those of `files` if a part of the clause means something else than it does as shipped."""
        files = self.files(name)
        is_same = files and name in self.shipped.entries and meaning(self.shipped[name]) == meaning(self.library[name])
        return [] if is_same else files

    def of_check(self, clause: Clause, check: Check) -> list[str]:
        def is_there(version: Clause) -> bool:
            return check_meaning(clause, check) in (check_meaning(version, one) for one in version.checks)

        return self.of_part(clause.name, is_there)

    def branches(self, clause: Clause, name: str, form: str | None, preference: list[str]) -> list[bool]:
        """For each branch of a symbol's formula, whether it is changed. With no `form`, the symbol is given."""
        if (key := (clause.name, name, form, *preference)) not in self._branches:
            symbol, old = clause.symbols[name], self.shipped
            home = old.vocabulary.terms.get(name, clause.name) if clause.file_kind == "vocabulary" else clause.name
            before = old[home].symbols.values() if home in old.entries else ()
            known = {
                branch
                for one in before
                if (one.name == name or one.name[0] == name[0] == "@") and limits_of(one) == limits_of(symbol)
                for branch in branches_of(
                    None if form is None else next((one.forms[f] for f in preference if f in one.forms), None)
                )
            }
            formula = None if form is None else symbol.forms[form]
            self._branches[key] = [branch not in known for branch in branches_of(formula)]
        return self._branches[key]

    def around(self, name: str) -> list[str]:
        """The user's files that change a clause's checks without a value of theirs being read."""
        old, new, book = self.shipped, self.library, rulebook_of(name)
        modifiers = (other for other in old.modifying.get(name, ()) if other in new.entries)
        found = [file for other in modifiers for file in self.of_part(other, partial(modifiers_meaning, target=name))]
        if book in old.entries and book in new.entries:
            found += self.of_part(
                book, lambda one: APPLIES in one.symbols and (*branches_of(one.symbols[APPLIES].forms[""]),)
            )
        return found
