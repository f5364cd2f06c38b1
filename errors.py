"""The one error that users see: what is wrong, where, and what to do."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple, Protocol, TypeAlias

# Control characters but for tab and line feed, and those that turn the direction of writing.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def escaped(text: object) -> str:
    """With its control characters spelled out, so that a user's text cannot steer the terminal."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], str(text))


class Problem(NamedTuple):
    """One fault in a user's input."""

    message: str
    where: str = ""
    hint: str = ""

    def __str__(self) -> str:
        text = f"{self.where}: {self.message}" if self.where else self.message
        return escaped(f"{text}. {self.hint}" if self.hint else text)


class Located(Protocol):
    """A Problem, or a fault in a rule file. It prints with its place."""

    @property
    def message(self) -> str: ...
    @property
    def hint(self) -> str: ...


Message: TypeAlias = Located | str


class ScantleError(ValueError):
    """Input that cannot be used. Holds every problem that was found."""

    def __init__(self, *problems: Message) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(escaped, self.problems))


def first_few(names: Iterable[object], total: int | None = None, most: int = 4) -> str:
    """As "A, B, C, D and 7 more". With their `total`, only the first names are read."""
    shown = list(map(str, islice(names, None if total is None else most)))
    more = (len(shown) if total is None else total) - len(shown[:most])
    return ", ".join(shown[:most]) + f" and {more:,} more" * (more > 0)


def suggest_choice(word: str, choices: Sequence[Sequence[str]]) -> str:
    """Each choice comes with its other spellings. Only a slip of the finger is put right.

    A word that is merely similar may mean something else, as 'sea water' and 'fresh water' do, or A36 and AH36.
    """
    from difflib import get_close_matches

    def digits(text: str) -> str:
        return re.sub(r"\D", "", text)

    typed = word[:200].casefold()
    near = {name.casefold(): names[0] for names in choices for name in names if digits(name) == digits(typed)}
    listed = f"Use one of: {', '.join(names[0] for names in choices)}."
    close = get_close_matches(typed, near, 1, 0.8) if len(typed) > 4 and not digits(typed) else []
    is_slip = close and abs(len(close[0]) - len(typed)) <= 1 and close[0][0] == typed[0]
    return f"Did you mean '{near[close[0]]}'?" if is_slip else listed


def suggest(word: str, known: Iterable[str]) -> str:
    """A hint that names the nearest known word, or all of them when they are few."""
    from difflib import get_close_matches

    by_fold = {name.casefold(): name for name in known}
    if close := get_close_matches(word[:200].casefold(), by_fold, n=1):
        return f"Did you mean '{by_fold[close[0]]}'?"
    if 0 < len(by_fold) <= 24:
        return f"Use one of: {', '.join(by_fold.values())}."
    return ""
