"""A change of the rules or of the design, and what it does to a project, as plain text."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ...interpreter.check.result import PASS
from ...interpreter.evaluate.values import format_number
from ...interpreter.trace.provenance import FAIL, MISSING, OUT_OF_RANGE
from ..plain import WIDTH, columns, count, printable, wrapped

Record = dict[str, Any]
_MOST_EXAMPLES, _MOST_MEMBERS, _MOST_INPUTS = 2, 6, 3
_HEADINGS = _FAILS, _FAILS_MORE, _LACKS, _GONE, _PASSES, _NEW, _MOVED = (
    "New failures",
    "Failed before, and now fail another check",
    "Checks that can no longer be made",
    "No longer checked",
    "Now passing",
    "New",
    "Moved",
)


def diff_lines(differences: list[Record]) -> Iterator[str]:
    for one in differences:
        yield printable(f"{one['change']}: {one['clause']}  {one['title']}")
        examples = [detail for detail in one["details"] if detail["item"].startswith("example ")]
        is_many = len(examples) > _MOST_EXAMPLES
        for detail in (detail for detail in one["details"] if not (is_many and detail in examples)):
            yield from _detail(detail, one["change"])
        if is_many:
            yield f"  {count(len(examples), 'example')} added, removed or changed"
        if names := one["dependents"]:
            verb = "depends" if len(names) == 1 else "depend"
            yield from wrapped(f"{count(len(names), 'clause')} {verb} on it: {', '.join(names)}", hanging="  ")
        yield ""
    counts = Counter(one["change"] for one in differences)
    yield f"{', '.join(f'{number} {change}' for change, number in counts.items())}." if counts else "No difference."


def _detail(detail: Record, whole: str) -> Iterator[str]:
    item, old, new = detail["item"], detail["old"], detail["new"]
    if old is None or new is None:
        text = old or new
        yield from wrapped(f"{'added' if old is None else 'removed'} {item}{f': {text}' * bool(text)}", hanging="  ")
        return
    item += f" ({detail['change']})" * (detail["change"] != whole)
    if len(line := f"  {item}: {old} -> {new}") <= min(WIDTH, len(item) + 50):
        yield printable(line)
    else:
        yield from (*wrapped(f"{item}:"), *wrapped(f"- {old}", "    ", "  "), *wrapped(f"+ {new}", "    ", "  "))


def _move(record: Record, name: str, digits: int = 4) -> str:
    def shown(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.3f}" if name == "utilisation" else format_number(value, digits)
        return value or "none"

    before, after = record[f"{name}_before"], record[f"{name}_after"]
    if before is None and after is None:
        return ""
    if shown(before) == shown(after) and before != after and name != "utilisation" and digits < 10:
        return _move(record, name, digits + 2)
    return shown(before) if shown(before) == shown(after) else f"{shown(before)} -> {shown(after)}"


def _check(check: Record) -> str:
    name = " ".join(filter(None, [check["clause"], check["check"], check["load_case"]]))
    why = f": {check['note']}" if check.get("note") else ""
    if check["status_after"] is None:
        return f"{name}: no longer applies"
    if check["status_before"] is None:
        return f"{name}: new" + f", {check['status_after']}{why}" * (
            check["status_after"] in (FAIL, MISSING, OUT_OF_RANGE)
        )
    side = "capacity" if check["demand_before"] == check["demand_after"] else "demand"
    amount = f"{side} {_move(check, side)} {check['unit'] or ''}".rstrip() if _move(check, side) else ""
    status = _move(check, "status") * (check["status_before"] != check["status_after"])
    return f"{name}: {', '.join(filter(None, [amount, status]))}{why}"


def _size(check: Record) -> tuple[bool, float]:
    return check["status_before"] != check["status_after"], check["utilisation_after"] or 0.0


def impact_lines(members: list[Record], every_check: bool = False) -> Iterator[str]:
    """Members whose status moves come first. Of each, the check that matters most is named."""
    if not members:
        yield "No result moves."
        return
    members = sorted(members, key=_size, reverse=True)
    rows: list[tuple[str, ...]] = [("member", "status", "utilisation", "governing clause")]
    rows += [
        (one["member"] or "(unit)", *(_move(one, name) for name in ("status", "utilisation", "governing")))
        for one in members
    ]
    heading, *lines = columns(rows, "")
    yield heading
    for member, line in zip(members, lines, strict=True):
        checks = sorted(member["checks"], key=_size, reverse=True)
        more = f" (and {len(checks) - 1:,} more)" * (len(checks) > 1 and not every_check)
        yield line
        yield from (printable(f"    {_check(check)}{more}") for check in checks[: None if every_check else 1])
    named = [one for one in members if one["member"] is not None]
    moves = [sum(one[f"{name}_before"] != one[f"{name}_after"] for one in named) for name in ("status", "governing")]
    failing = sum(one["status_after"] == "fail" != one["status_before"] for one in named)
    yield ""
    yield (
        f"Results move for {count(len(named), 'member')}{' and the unit' * (len(named) < len(members))}: "
        f"{moves[0]:,} in status ({failing:,} newly failing), {moves[1]:,} in the governing clause."
    )


def _heading(member: Record) -> str:
    before, after = member["status_before"], member["status_after"]
    if before != after:
        return {FAIL: _FAILS, None: _GONE, PASS: _PASSES if before else _NEW}.get(after, _LACKS)
    worse = {one["status_after"] for one in member["checks"] if one["status_after"] != one["status_before"]}
    return _FAILS_MORE if FAIL in worse else _LACKS if {MISSING, OUT_OF_RANGE} & worse else _MOVED


def comparison_status(members: list[Record]) -> str:
    """The worst that is new."""
    headings = set(map(_heading, members))
    return FAIL if headings & {_FAILS, _FAILS_MORE} else MISSING if _LACKS in headings else PASS


def comparison_lines(members: list[Record], everything: bool = False) -> Iterator[str]:
    if not members:
        yield "No result moves."
    for heading in _HEADINGS:
        group = sorted((one for one in members if _heading(one) == heading), key=_size, reverse=True)
        shown = group if everything or heading in (_FAILS, _FAILS_MORE) else group[:_MOST_MEMBERS]
        yield from [f"{heading}: {len(group):,}"] if group else ()
        for one in shown:
            moves = " ".join(filter(None, (_move(one, name) for name in ("status", "utilisation"))))
            yield printable(f"  {one['member'] or '(unit)'}  {moves}")
            if one["status_before"] and one["status_after"]:
                checks = sorted(one["checks"], key=lambda check: (check["status_after"] == FAIL, *_size(check)))[::-1]
                yield from (printable(f"      {_check(check)}") for check in checks[: None if everything else 1])
                yield from map(_cause, one["inputs"][: None if everything else _MOST_INPUTS])
        if len(shown) < len(group):
            yield f"  and {len(group) - len(shown):,} more; --all lists them"


def _cause(change: Record) -> str:
    name = change["input"] + f" [{change['of']}]" * bool(change["of"])
    return printable(
        f"      since {name} {change['before']} -> {change['after']}" + f"  ({change['where']})" * bool(change["where"])
    )
