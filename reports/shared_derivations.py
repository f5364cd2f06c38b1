"""Each member's governing derivation. Members whose steps are alike share one, with a table of their values."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ..grammar import expressions as x
from ..interpreter.check.blocks import full_name
from ..interpreter.evaluate.values import format_number
from ..interpreter.trace.provenance import FAIL
from ..interpreter.trace.steps import FORMULA, INPUT, Derivation, Step
from .plain import unit_text
from .sketches import Sketch
from .text.brief_derivation import main_steps
from .text.derivation import amounts_text, label, ratio, source

Rows = list[list[str]]
_Group = list[tuple[Derivation, list[Step]]]
_LINES, _MOST_COLUMNS, _NEAREST = 56, 9, 10


class SharedDerivation(NamedTuple):
    """`steps` are those of the worst of the `members`. `values` has a row for each, or for several that are equal."""

    title: str
    clause_title: str
    worst: Derivation
    members: list[str | None]
    inputs: Rows
    steps: list[Step]
    sketch: Sketch | None
    values: Rows

    @property
    def result(self) -> dict[str, Any]:
        return self.worst.result


def shared_derivations(
    derivations: Iterable[Derivation], titles: Callable[[str], str], sketch: Callable[[str | None], Sketch | None]
) -> list[SharedDerivation]:
    """Failures come first, and share only with other failures."""
    groups: dict[tuple[object, ...], _Group] = {}
    for one in sorted(derivations, key=lambda one: one.result["status"] != FAIL):
        home, steps = full_name(one.result), main_steps(one, lambda step: 1 + bool(step.filled), _LINES)
        own = tuple((step.name, step.formula) for step in steps if step.clause == home)
        key = home, *(one.result[name] for name in ("rulebook", "check", "via", "status")), own
        groups.setdefault(key, []).append((one, steps))
    return [_shared(group, titles, sketch) for group in groups.values()]


def without_blank_columns(rows: Rows) -> Rows:
    kept = [at for at in range(len(rows[0])) if any(row[at] for row in rows[1:])]
    return [[row[at] for at in kept] for row in rows]


def value_text(step: Step) -> str:
    return step.text.removesuffix(step.unit) + unit_text(step.unit)


def _shared(
    group: _Group, titles: Callable[[str], str], sketch: Callable[[str | None], Sketch | None]
) -> SharedDerivation:
    worst, steps = max(group, key=lambda pair: pair[0].result["utilisation"] or 0)
    result, alike = worst.result, f" and {len(group) - 1:,} alike" * (len(group) > 1)
    steps = [*steps, *_choosing(steps, full_name(result))]
    symbols = _symbols(worst, steps)
    inputs = [
        [label(step), ", ".join(symbols.get(id(step), ())), value_text(step), source(step)]
        for step in steps
        if step.kind != FORMULA
    ]
    return SharedDerivation(
        f"{result['member'] or 'The unit'}{alike}: {result['check'].replace('_', ' ')}",
        titles(full_name(result)),
        worst,
        [one.result["member"] for one, _ in group],
        without_blank_columns([["input", "as", "value", "from"], *inputs]),
        [step for step in steps if step.kind == FORMULA and not _is_bare_limit(step)],
        sketch(result["member"]),
        _values(group, steps) if len(group) > 1 else [],
    )


def _choosing(steps: list[Step], home: str) -> list[Step]:
    """The inputs, not yet among `steps`, that choose the constants and table rows of the check's own clause."""
    shown, found = set(map(id, steps)), dict[int, Step]()
    for step in steps:
        if step.clause == home and isinstance(step.formula, x.Quantity):
            below = (one.first or one for top in step.steps for one in (top, *(top.first or top).in_order()))
            found |= {id(one): one for one in below if one.kind == INPUT and id(one) not in shown}
    return list(found.values())


def _is_bare_limit(step: Step) -> bool:
    """The outcome gives it."""
    return step.name in ("demand", "capacity") and isinstance(step.formula, x.Quantity) and not step.branch


def _symbols(derivation: Derivation, steps: Iterable[Step]) -> dict[int, dict[str, None]]:
    """By the identity of an input: the other names that the formulas give it."""
    found: dict[int, dict[str, None]] = {}
    operands = [side for side in derivation.sides if side.name not in ("demand", "capacity")]
    for step in steps:
        parts = x.descendants(step.formula) if step.formula else ()
        written = {part.name for part in parts if isinstance(part, x.Name)}
        operands += (one for one in step.steps if one.name in written or isinstance(step.formula, x.Quantity))
    for operand in operands:
        origin = operand.first or operand
        while isinstance(origin.formula, x.Name | x.FactName | x.Reference | x.Attribute) and origin.steps:
            origin = origin.steps[-1].first or origin.steps[-1]
        if origin.name != operand.name:
            found.setdefault(id(origin), {})[operand.name] = None
    return found


def _values(group: _Group, shown: list[Step]) -> Rows:
    """What differs between the members: first what the two sides are worked out from, and then the inputs."""
    known = [_by_name(one, steps) for one, steps in group]
    home, sides = full_name(group[0][0].result), {side.name for side in group[0][0].sides}
    own = [step for step in reversed(shown) if step.kind == FORMULA and (step.clause == home or step.name in sides)]
    used = [
        part.name for step in own if step.formula for part in x.descendants(step.formula) if isinstance(part, x.Name)
    ]
    operands = {step.name: step for step in (*shown, *(one for step in reversed(own) for one in step.steps))}
    nearest = [operands[name] for name in dict.fromkeys(used) if name in operands]
    inputs = [step for step in shown if step.kind != FORMULA]
    differing: dict[tuple[str, ...], Step] = {}
    seen = set[tuple[object, ...]]()
    for step in (*nearest[:_NEAREST], *inputs, *nearest[_NEAREST:]):
        found = [one.get(_key(step)) for one in known]
        cells, digits = tuple(map(_cell, found)), tuple(map(_digits, found))
        if step.name not in sides and not step.of and len(set(cells) - {""}) > 1 and digits not in seen:
            differing[cells] = step
            seen.add(digits)
    columns = list(differing.items())[:_MOST_COLUMNS]
    head = [step.name + f" [{unit_text(step.unit)}]" * bool(step.unit) for _, step in columns]
    alike: dict[tuple[str, ...], list[str]] = {}
    for at, result in enumerate(one.result for one, _ in group):
        values = (cells[at] for cells, _ in columns)
        row = result["load_case"] or "", *values, amounts_text(result), ratio(result), result["status"]
        alike.setdefault(row, []).append(result["member"] or "the unit")
    rows = ([", ".join(names), *row] for row, names in alike.items())
    return without_blank_columns([["member", "case", *head, "demand / capacity", "util.", "status"], *rows])


def _key(step: Step) -> tuple[str, str, str]:
    """Two clauses may give one name to different things."""
    return step.name, step.clause * (step.kind == FORMULA), step.unit


def _by_name(derivation: Derivation, main: list[Step]) -> dict[tuple[str, str, str], Step]:
    return {_key(step): step for step in (*derivation.in_order(), *main) if not step.of}


def _digits(step: Step | None) -> object:
    """Two names for one value, even in millimetres and metres, need only one column."""
    return f"{step.value:.5e}".partition("e")[0] if step and isinstance(step.value, float) else _cell(step)


def _cell(step: Step | None) -> str:
    if step is None:
        return ""
    if isinstance(step.value, float) and abs(step.value) < 1e4 and step.kind == FORMULA:
        return format_number(step.value, 4)
    return step.text.removesuffix(step.unit).strip()
