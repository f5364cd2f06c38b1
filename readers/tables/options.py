"""What a user may state about a file that is ambiguous or bare."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import Problem, ScantleError


@dataclass(frozen=True)
class Options:
    """`header_row` counts from 1, as an editor does. `names` are the headers of a file that has none."""

    encoding: str | None = None
    decimal: str | None = None
    separator: str | None = None
    header_row: int | None = None
    names: Sequence[str] | None = None

    def check(self, where: str) -> None:
        separator, row, names = self.separator, self.header_row, self.names
        one_character = isinstance(separator, str) and len(separator) == 1 and separator in ",;\t|: ~^!"
        all_text = isinstance(names, list | tuple) and len(names) > 0 and all(isinstance(name, str) for name in names)
        checks = (
            ("encoding", _is_encoding(self.encoding), '"cp1252"'),
            ("decimal", self.decimal in (".", ","), '"," or "."'),
            ("separator", one_character, '";"'),
            ("header_row", type(row) is int and row > 0, "3"),
            ("names", all_text, '["name", "length [m]"]'),
        )
        for option, usable, example in checks:
            if (value := getattr(self, option)) is not None and not usable:
                hint = f"Write it like {option} = {example}."
                raise ScantleError(Problem(f"cannot use {option} = {value!r}", where, hint))


def _is_encoding(name: str | None) -> bool:
    try:
        return isinstance(name, str) and "a,b".encode(name).decode(name, "replace") == "a,b"
    except (LookupError, ValueError):
        return False


NONE_STATED = Options()
