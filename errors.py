"""The one error that users see: what is wrong, where, and what to do."""

from collections.abc import Iterable
from typing import NamedTuple


class Problem(NamedTuple):
    """One fault in a user's input."""

    message: str
    where: str = ""
    hint: str = ""

    def __str__(self) -> str:
        text = f"{self.where}: {self.message}" if self.where else self.message
        return f"{text}. {self.hint}" if self.hint else text


class ScantleError(ValueError):
    """Input that cannot be used. Holds every problem that was found."""

    def __init__(self, *problems: object) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def suggest(word: str, known: Iterable[str]) -> str:
    """A hint that names the nearest known word, or all of them when they are few."""
    from difflib import get_close_matches

    by_fold = {name.casefold(): name for name in known}
    if close := get_close_matches(word[:200].casefold(), by_fold, n=1):
        return f"Did you mean '{by_fold[close[0]]}'?"
    if 0 < len(by_fold) <= 24:
        return f"Use one of: {', '.join(by_fold.values())}."
    return ""
