"""The comment in a copied rule file that records which shipped text it was copied from."""

import re
from collections.abc import Iterable, Iterator, Mapping

from ...cache import digest
from ...grammar.source import Fault, Span
from .files import RuleText

_HASH_LINE = re.compile(r"^[ \t]*# copied from (.+), fingerprint ([0-9a-f]+)[ \t]*\n?", re.MULTILINE)
_QUOTED_OR_COMMENT = re.compile(r'("[^"]*")|#[^\n]*')


def fingerprint(text: str) -> str:
    """Layout and comments do not count."""
    return digest(*re.findall(r"\d+|[^\W\d]+|\S", _QUOTED_OR_COMMENT.sub(r"\1", text)))[:12]


def with_content_hash(shipped: RuleText) -> str:
    return f"# copied from {shipped.name}, fingerprint {fingerprint(shipped.source.text)}\n{shipped.source.text}"


def without_content_hash(text: str) -> str:
    return _HASH_LINE.sub("", text)


def is_current_copy(text: RuleText, shipped: RuleText) -> bool:
    recorded = _HASH_LINE.search(text.source.text)
    return bool(recorded and recorded[2] == fingerprint(shipped.source.text))


def is_stale(text: RuleText, shipped: RuleText) -> bool:
    return bool(_HASH_LINE.search(text.source.text)) and not is_current_copy(text, shipped)


def stale_copies(texts: Iterable[RuleText], shipped: Mapping[str, RuleText]) -> Iterator[Fault]:
    """A warning for each copy whose original has changed since it was made."""
    for text in texts:
        recorded = _HASH_LINE.search(text.source.text)
        if not recorded or recorded[1] != text.name:
            continue
        at = Span(text.source, *recorded.span(2))
        if text.name not in shipped:
            hint = "Remove the copy; or, to keep it as a rule of your own, remove this line."
            yield Fault(at, f"{text.name} is no longer among the shipped rules", hint)
        elif (now := fingerprint(shipped[text.name].source.text)) != recorded[2]:
            hint = f"'scantle diff shipped {text.root}' compares them. Take in the change, then write {now} here."
            yield Fault(at, f"the shipped {text.name} has changed since this copy was made", hint)
