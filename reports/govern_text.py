"""The answer of `govern` as plain text."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from .derivation_text import result_text
from .plain import columns, count, wrapped

Entry = Mapping[str, Any]
_HEADINGS = ("Computed checks", "Values and routes", "To review", "May govern")


def _group(entry: Entry) -> str:
    is_computed = entry["kind"] in ("check", "formula", "table", "route")
    return _HEADINGS[3 if entry["verdict"] != "governs" else 0 if entry["checks"] else 1 if is_computed else 2]


def govern_lines(entries: Sequence[Entry], needs: Sequence[Entry], uncovered: Sequence[str]) -> Iterator[str]:
    yield from (f"{rulebook} does not cover this unit." for rulebook in uncovered)
    for heading, group in groupby(sorted(entries, key=lambda entry: _HEADINGS.index(_group(entry))), _group):
        yield f"\n{heading}"
        if heading == _HEADINGS[3]:
            yield from _may_govern(list(group))
            continue
        for entry in group:
            mark = "   <- sets the scantling" * entry["sets_scantling"]
            yield f"{'*' if mark else ' '} {entry['clause']}  {entry['title']}{mark}"
            for check in entry["checks"]:
                note = f": {check['note'].partition('; ')[0]}" if check["status"] != "pass" and check["utilisation"] is None else ""
                yield from wrapped(f"{check['check']}: {result_text(check)}{note.rstrip(': ')}", "      ", "  ")
            yield from wrapped(_why(entry), "      ", "  ")
    if not entries:
        yield "No clause governs."
    if question := max((need for need in needs if need["decides"]), key=lambda need: need["decides"], default=None):
        yield ""
        yield from wrapped(f"The question that settles most ({count(question['decides'], 'clause')}): {_asked(question)}", "", "  ")


def _why(entry: Entry) -> str:
    book = f"{entry['clause'].partition(':')[0]}:"
    reasons = [text.removeprefix(f"{entry['clause']} ").replace(book, "") for text in entry["why"]]
    is_listed = not entry["via"] or any(entry["clause"] in text or "takes a value" in text for text in entry["why"])
    return "; ".join([*reasons, *([] if is_listed else [f"{entry['via'][-1].removeprefix(book)} leads here"])])


def _may_govern(entries: list[Entry]) -> Iterator[str]:
    rows = [(entry["clause"], entry["title"][:56], f"depends on {', '.join(entry['decided_by']) or 'the load cases'}") for entry in entries]
    return columns(rows)


def _asked(need: Entry) -> str:
    choices = f" One of: {', '.join(need['choices'])}." if need.get("choices") else ""
    unit = f" [{need['unit']}]" if need.get("unit") else ""
    return f"{need['input']}{unit}{', ' * bool(need.get('meaning'))}{need.get('meaning', '')}.{choices}"


def needs_lines(needs: Sequence[Entry]) -> Iterator[str]:
    for heading, wanted in (("Needed by checks that govern", True), ("Would decide clauses that may govern", False)):
        if group := [need for need in needs if bool(need["needed_by"]) == wanted]:
            yield heading
        for need in group:
            use = f"For {', '.join(need['needed_by'])}." if wanted else f"Bears on {count(need['decides'], 'clause')}."
            yield from wrapped(f"{_asked(need)} {use}", hanging="    ")
    if not needs:
        yield "No input is wanted."
