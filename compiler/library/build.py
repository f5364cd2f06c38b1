"""Compiles the rule files that have changed, and those that depend on them."""

import pickle
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from ...cache import digest
from ...errors import Message, ScantleError, suggest
from ...grammar import expressions as x
from ...grammar.source import AlreadyReportedError, Fault, Span, collecting, portable, refuse
from ...grammar.statements import UNIT, RuleFile
from ..kinds import code_of
from ..model import APPLIES, Caution, Clause, Fact, Needed, Symbol
from .files import SHIPPED, SPARE, RuleText, rulebook_of
from .lexicon import Lexicon, gather
from .older_copies import OlderCopies

MAX_CHAIN = 24
Progress = Callable[[int, int], None]


class Entry(NamedTuple):
    """A compiled file. `key` covers its text and all in `needs`; the rest can be read without unpacking it."""

    text_digest: str
    key: str
    needs: dict[tuple[str, str], str]
    packed: bytes
    has_condition: bool
    level: str
    modifies: tuple[str, ...]
    roles: tuple[str, ...]
    forms: frozenset[str]
    owes: bool

    def needed(self, *kinds: str) -> list[str]:
        return [name for kind, name in self.needs if kind in kinds]


class Built(NamedTuple):
    digest: str
    vocabulary_digest: str
    lexicon: Lexicon
    entries: dict[str, Entry]


class Build:
    def __init__(
        self, texts: Mapping[str, RuleText], earlier: list[Built], shipped: Mapping[str, RuleText], lower: Built | None
    ) -> None:
        """`lower` is the shipped rules as compiled, if the texts include an overlay."""
        self.texts, self.shipped, self.lower = texts, shipped, lower
        self.needed: dict[str, Needed] = {}  # of the user's copies
        self.earlier = earlier
        self.digests = {name: digest(portable(text.source.path), text.source.text) for name, text in texts.items()}
        self.paths = {text.source.path: text for text in (*texts.values(), *shipped.values())}
        self.beneath, self.lexicon = lower.lexicon if lower else None, Lexicon()
        self.entries: dict[str, Entry] = {}
        self.faults: list[Message] = []
        self.compiled: list[str] = []
        self._clauses: dict[str, Clause] = {}
        self._trees: dict[str, RuleFile] = {}
        self._failed: set[str] = set()
        self.lost: dict[str, str] = {}  # by file, the text of its parts that have syntax errors
        self._chain: list[str] = []
        self._states: dict[tuple[str, str, str], str] = {}

    def run(self, progress: Progress | None = None) -> Built:
        whole = digest(*sorted(self.digests.values()), *[self.lower.digest] if self.lower else [])
        if same := next((built for built in self.earlier if built.digest == whole), None):
            return same
        self._find_needed()
        names = [name for name, text in self.texts.items() if text.kind == "vocabulary"]
        words = digest(*(self.digests[name] for name in names))
        known = next((built.lexicon for built in self.earlier if built.vocabulary_digest == words), None)
        self.lexicon = known or self._gather(names)
        self.faults += self.lexicon.faults
        for done, name in enumerate(self.texts, 1):
            with suppress(AlreadyReportedError):
                self._entry(name)
            if progress and self.compiled:
                progress(done, len(self.texts))
        self._keep_trees()
        order = {path: at for at, path in enumerate(self.paths)}
        self.faults = sorted(dict.fromkeys(self.faults), key=lambda fault: _place(fault, order))
        return Built("" if self.faults else whole, "" if self.lexicon.broken else words, self.lexicon, self.entries)

    def _find_needed(self) -> None:
        if not self.lower:
            return
        entries = self.lower.entries
        packed = {name: entry.packed for name, entry in entries.items()}
        uses = {name: entry.needed("clause") for name, entry in entries.items()}
        copies = OlderCopies(self.texts, self.shipped, packed, uses)
        for name in self.texts:
            if needed := copies.needed(name):
                self.needed[name] = needed
                self.digests[name] = digest(self.digests[name], entries[name].key, repr(needed))

    def _gather(self, names: list[str]) -> Lexicon:
        shipped = self.beneath.shipped if self.beneath else map(rulebook_of, self.texts)
        files = []
        for name in names:
            with collecting(self.faults):
                files.append((self.texts[name], self._parse(name)))
        lost = (word for name in names for word in _defined(self.lost.get(name, "")))
        return gather(files, shipped, self.beneath, lost, self._uses_choice)

    def _uses_choice(self, fact: str, word: str) -> bool:
        entries = self.earlier[-1].entries
        kept = ((entries.get(name.removesuffix(SPARE)), text) for name, text in self.texts.items() if text.is_shipped)
        return any(entry and ("fact", fact) in entry.needs and word in text.source.text for entry, text in kept)

    def _keep_trees(self) -> None:
        """Of the shipped files, which an overlay could make stale."""
        if self._trees and not self.lost and all(text.root == SHIPPED for text in self.texts.values()):
            from ..trees import keep

            keep(self._trees.values())

    def _parse(self, name: str) -> RuleFile:
        """With syntax errors, the rest of the file."""
        from ...grammar.parser import SyntaxFaultsError
        from ..trees import tree_of

        if name not in self._trees:
            try:
                self._trees[name] = tree_of(source := self.texts[name].source)
            except SyntaxFaultsError as error:
                self.lost[name] = error.lost if error.rest else source.text
                if not error.rest:
                    raise
                self.faults += error.problems
                self._trees[name] = error.rest
        return self._trees[name]

    def _entry(self, name: str) -> Entry:
        if name in self._failed:
            raise AlreadyReportedError
        if name not in self.entries:
            self._chain.append(name)
            try:
                self.entries[name] = self._fresh(name) or self._compile(name)
            except (ScantleError, AlreadyReportedError, RecursionError) as error:
                self.faults += getattr(error, "problems", ())
                if isinstance(error, RecursionError):
                    message = "with all that it refers to, this file is nested too deep"
                    self.faults.append(Fault(Span(self.texts[name].source, 0, 1), message, "Shorten the chain."))
                self._failed.add(name)
                raise AlreadyReportedError from None
            finally:
                self._chain.pop()
        return self.entries[name]

    def _fresh(self, name: str) -> Entry | None:
        candidates = (built.entries[name] for built in self.earlier if name in built.entries)
        home = self.lexicon.home_of(self.texts[name])
        for entry in candidates:
            with suppress(AlreadyReportedError):
                if entry.text_digest == self.digests[name] and all(
                    self.state(home, *on) == was for on, was in entry.needs.items()
                ):
                    return entry
        return None

    def state(self, home: str, kind: str, name: str) -> str:
        """What a dependency comes to now: a part of the vocabulary, a clause that is used, or one that is mentioned."""
        if kind not in ("clause", "mention"):
            if (key := (home, kind, name)) not in self._states:
                self._states[key] = self._word_state(*key)
            return self._states[key]
        if name not in self.texts or (kind == "clause" and name in self._chain):
            return "absent"
        return self._entry(name).key if kind == "clause" else "present"

    def _word_state(self, home: str, kind: str, name: str) -> str:
        lexicon = self.lexicon
        if kind == "mode":
            return "present" if name in lexicon.of(home).modes else "absent"
        if kind == "choices":
            return repr([added for added in lexicon.added if added.home == name])
        if kind in ("through", "captured"):
            return "present"
        if kind == "fact":
            fact = lexicon.of(home).facts.get(lexicon.of(home).names.get(name, ""))
            marks = fact and (fact.is_key, fact.is_whole, fact.is_named_in_full, fact.names_member, not fact.usually)
            return digest(repr(fact and (fact.name, fact.level, fact.type, fact.valid, fact.plausible, marks)))
        level, _, name = name.rpartition(".")
        meanings = lexicon.meanings(kind.removeprefix("word").removeprefix(" of ") or home, name, level)
        return repr([(one, lexicon.terms.get(one)) for one in meanings] + [name in lexicon.broken])

    def _compile(self, name: str) -> Entry:
        from ..passes.clauses import compile_clause

        self.compiled.append(name)
        file, outside = self._parse(name), _Outside(self, name)
        book = rulebook_of(name)
        if outside.note("mention", book) == "absent":
            books = [text.name for text in self.texts.values() if text.kind == "rulebook"]
            refuse(file.at, f"the folder '{book}' is not a rulebook", f"{suggest(book, books)} Or add a rulebook.rule.")
        if file.kind == "rulebook" and file.id != book:
            refuse(file.at, f"the rulebook '{file.id}' is in the folder '{book}'", "Give both the same name.")
        clause = self._clauses[name] = compile_clause(name, file, outside)
        self.faults += outside.faults
        if not clause.code:
            raise AlreadyReportedError
        outside.note_choices(clause)
        outside.note_captures(clause)
        outside.note_taken(clause)
        clause.cautions = list(dict.fromkeys(outside.cautions))
        return Entry(
            self.digests[name],
            digest(file.at.source.text, *outside.needs.values(), *[self.digests[name]] * bool(clause.taken.names)),
            outside.needs,
            pickle.dumps(clause, pickle.HIGHEST_PROTOCOL),
            APPLIES in clause.symbols,
            clause.level,
            tuple(target for modifier in clause.modifiers for target in modifier.targets),
            tuple(clause.roles),
            frozenset(form for symbol in clause.symbols.values() for form in symbol.forms),
            bool(clause.owed_modes or clause.owed_cases),
        )

    def try_clause(self, name: str, file: RuleFile) -> Clause:
        from ..passes.clauses import compile_clause

        clause = compile_clause(name, file, outside := _Outside(self, name))
        if outside.faults:
            raise ScantleError(*outside.faults)
        return clause

    def clause(self, name: str, at: Span) -> Clause:
        if name in self._chain:
            cycle = " > ".join([*self._chain[self._chain.index(name) :], name])
            refuse(at, f"clauses depend on each other in a circle: {cycle}", "Use 'see' for a mere mention.")
        if len(self._chain) > MAX_CHAIN:
            refuse(at, f"more than {MAX_CHAIN} clauses depend on each other in a row", "Shorten the chain.")
        try:
            entry = self._entry(name)
        except AlreadyReportedError:
            if name not in self._clauses:
                raise
        if name not in self._clauses:
            self._clauses[name] = pickle.loads(entry.packed)
        return self._clauses[name]


def _place(fault: object, order: Mapping[str, int]) -> tuple[int, int]:
    return (order.get(fault.at.source.path, -1), fault.at.start) if isinstance(fault, Fault) else (-1, 0)


def _defined(text: str) -> list[str]:
    """The names that a text with syntax errors seems to define."""
    return re.findall(r"(?:^|\||choices of|failure mode)[ \t]*([^\W\d]\w*)", text, re.MULTILINE)


class _Outside:
    """Answers one file's look-ups, and notes each as a dependency."""

    def __init__(self, build: Build, name: str) -> None:
        self.build, self.lexicon, self.name = build, build.lexicon, name
        self.home = self.lexicon.home_of(build.texts[name])
        self.vocabulary = self.lexicon.of(self.home)
        self.needs: dict[tuple[str, str], str] = {}
        self.faults: list[Message] = []
        self.cautions: list[Caution] = []
        self.lost, self.is_sound = frozenset(_defined(build.lost.get(name, ""))), name not in build.lost
        self._bare: list[tuple[Fact, Span]] = []

    def note(self, kind: str, name: str) -> str:
        if (kind, name) not in self.needs:
            self.needs[kind, name] = self.build.state(self.home, kind, name)
        return self.needs[kind, name]

    def note_choices(self, clause: Clause) -> None:
        """Those that another rulebook has added, so that a project which names only this one can state them."""
        if self.home in self.lexicon.shipped:
            return
        formulas = (formula for symbol in clause.symbols.values() for formula in symbol.forms.values())
        codes = {node.value for formula in formulas for node in x.descendants(formula) if isinstance(node, x.Word)}
        used = [one for one in self.lexicon.added if ("fact", one.fact) in self.needs]
        own = {code_of(words[0]) for one in used if one.home == clause.rulebook for words in one.choices}
        for added in used:
            if (codes - own) & {code_of(words[0]) for words in added.choices}:
                self.note("choices", added.home)

    def _is_borrowed(self, fact: Fact) -> bool:
        return rulebook_of(self.home) not in (*self.lexicon.shipped, fact.home)

    def note_captures(self, clause: Clause) -> None:
        """A clause for members that says `length` more likely means its member's than the unit's."""
        for fact, at in self._bare if clause.level != UNIT else ():
            self.note("captured", fact.id)
            message = f"'{fact.word}' is the {fact.meaning}, but this is worked out for each {clause.level}"
            hint = f"For its own, declare it under 'facts of {clause.level}'. Or write unit.{fact.word}."
            self.cautions.append(Caution(Fault(at, message, hint), True))

    def original(self) -> tuple[RuleFile, Needed] | None:
        """Of a user's copy: the shipped clause, and what others need of it."""
        from ..trees import tree_of

        needed = self.build.needed.get(self.name)
        return (tree_of(self.build.shipped[self.name].source), needed) if needed else None

    def is_of_a_copy(self, symbol: Symbol, at: Span) -> bool:
        """Whether a shipped text reads a user's symbol, which it cannot know to be an input."""
        reader, owner = (self.build.paths.get(place.source.path) for place in (at, symbol.at))
        return bool(reader and owner and reader.is_shipped and not owner.is_shipped)

    def note_taken(self, clause: Clause) -> None:
        if clause.taken.names:
            message = f"this copy lacks what other rules need, and takes it from the shipped {clause.name}: "
            hint = "The copy's own formulas do not use it. Copy the rule afresh, and make your change again."
            self.cautions.append(Caution(Fault(clause.at, message + ", ".join(clause.taken.names), hint), False))

    def check_spelling(self, fact: Fact, word: x.Word) -> None:
        if self._is_borrowed(fact) and fact.type.choices and code_of(word.text) != word.value:
            choice = fact.type.word(word.value)
            message = f"'{word.text}' is read as '{choice}', of which {rulebook_of(fact.home)} has it as a spelling"
            hint = f"Write '{choice}'; or make it a choice of its own: more choices of {fact.word} (\"{word.text}\")"
            self.cautions.append(Caution(Fault(word.at, message, hint), False))

    def through(self, reference: Fact, fact: Fact) -> Fact:
        self.note("through", f"{reference.id}\n{fact.id}")
        return self.vocabulary.facts[f"{reference.name}.{fact.name}"]

    def _meaning(self, name: str, at: Span, level: str | None = None) -> str:
        """The id of a fact or term. A name means what it does where it is written, even if `like` brought it here."""
        text = self.build.paths.get(at.source.path)
        home = self.lexicon.home_of(text) if text else self.home
        self.note("word" if home == self.home else f"word of {home}", f"{level}.{name}" if level else name)
        first, *others = self.lexicon.meanings(home, name, level) or [""]
        if name in self.lexicon.broken and not (first and home in self.lexicon.shipped):
            self.is_sound = False
            raise AlreadyReportedError
        if others:
            hint = "Declare it in this rulebook's vocabulary."
            refuse(at, f"'{name}' could mean {' or '.join([first, *others])}", hint)
        return first

    def fact(self, name: str, at: Span, level: str | None = None) -> Fact | None:
        if (meaning := self._meaning(name, at, level)) not in self.lexicon.facts:
            return None
        self.note("fact", meaning)
        fact = self.vocabulary.facts[self.vocabulary.names[meaning]]
        is_own_text = (text := self.build.paths.get(at.source.path)) and self.lexicon.home_of(text) == self.home
        if fact.is_named_in_full and not level and is_own_text and self._is_borrowed(fact):
            self._bare.append((fact, at))
        return fact

    def term(self, name: str, at: Span) -> Clause | None:
        file = self.lexicon.terms.get(self._meaning(name, at))
        return self.clause(file, at) if file else None

    def mode(self, name: str, at: Span) -> str:
        if self.note("mode", name) == "absent":
            if name in self.lexicon.broken:
                self.is_sound = False
                raise AlreadyReportedError
            hint = f'{suggest(name, self.vocabulary.modes)} Or declare it in a vocabulary: failure mode {name} "{name}"'
            refuse(at, f"there is no failure mode '{name}'", hint.strip())
        return name

    def mention(self, name: str, at: Span) -> str:
        texts = self.build.texts
        book = text.rulebook if (text := self.build.paths.get(at.source.path)) else ""
        full = name if ":" in name or name in texts else f"{book}:{name}"
        if self.note("mention", full) == "absent":
            known = [other.removeprefix(f"{book}:") for other, text in texts.items() if text.kind == "clause"]
            refuse(at, f"there is no clause {full}", suggest(name, known))
        return full

    def clause(self, name: str, at: Span) -> Clause:
        was_sound, self.is_sound = self.is_sound, False
        clause = self.build.clause(self.mention(name, at), at)
        if clause.name in self.build.entries:
            self.is_sound = was_sound
            self.note("clause", clause.name)
        return clause
