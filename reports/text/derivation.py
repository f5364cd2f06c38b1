"""Derivations as plain text, laid out like a calculation by hand: the inputs, then each value after those it needs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...grammar import expressions as x
from ...grammar.printer import format_expression
from ...grammar.wording import condition_words
from ...interpreter.check.blocks import full_name
from ...interpreter.evaluate.values import format_number
from ...interpreter.trace.provenance import FAIL
from ...interpreter.trace.steps import ASSUMPTION, FORMULA, Derivation, Reason, Step
from ..plain import columns, printable, unit_text, wrapped


def label(step: Step) -> str:
    return f"{step.name} [{step.of}]" if step.of else step.name


def source(step: Step) -> str:
    """Where an input came from."""
    if step.where:
        return f'{step.where}: "{step.typed}"' if step.typed and step.where != "given" else step.where
    return "assumed, as the usual case" if step.kind == ASSUMPTION else "not given"


def says_nothing(step: Step) -> bool:
    """Whether a step only hands a value on under the same name."""
    is_same = isinstance(step.formula, x.Name | x.FactName | x.Reference) and step.formula.name == step.name
    return is_same and not (
        step.remarks or step.branch or (isinstance(step.formula, x.Reference) and step.formula.bindings)
    )


def step_lines(steps: Iterable[Step]) -> Iterator[str]:
    """Steps in order of use, as `Step.in_order` gives them."""
    steps = list(steps)
    if inputs := [step for step in steps if step.kind != FORMULA]:
        yield "  Inputs"
        yield from columns([(label(step), step.text, source(step)) for step in inputs], "    ")
        yield from (line for step in inputs for remark in step.remarks for line in wrapped(remark, "    ! ", "  "))
    clause = None
    for step in (step for step in steps if step.kind == FORMULA and not says_nothing(step)):
        if step.clause != clause and (clause := step.clause):
            yield f"  In {clause}"
        yield from map(printable, _formula_lines(step))


def _formula_lines(step: Step) -> Iterator[str]:
    name = label(step)
    texts = list(dict.fromkeys([*(format_expression(part) for part in (step.formula, step.filled) if part), step.text]))
    if isinstance(step.formula, x.Quantity | x.Word) and not (
        isinstance(step.formula, x.Quantity) and step.formula.unit != step.unit
    ):
        texts = texts[:1]
    meaning = f"   ({step.meaning})" if step.meaning else ""
    if len(texts) < 3 and len(line := f"    {name} = {' = '.join(texts)}{meaning}") <= 120:
        yield line
    else:
        yield from (f"    {'' if index else name:{len(name)}} = {text}" for index, text in enumerate(texts[:-1]))
        yield f"    {'' if texts[:-1] else name:{len(name)}} = {texts[-1]}{meaning}"
    indent = " " * (len(name) + 7)
    for text in filter(None, [step.branch, *(step.governs if step.filled or "shown" in "".join(step.governs) else ())]):
        yield indent + text
    for remark in step.remarks:
        yield from wrapped(f"! {remark}", indent, "  ")
    if step.as_printed:
        yield f"{indent}! as printed: {step.as_printed}"


def reason_words(reason: Reason) -> str:
    return reason_text(replace(reason, condition=condition_words(reason.tree)) if reason.tree else reason)


def reason_text(reason: Reason) -> str:
    if reason.condition == "yes":
        return f"{reason.clause} always applies"
    if reason.holds is None:
        return f"{reason.clause}: it is not known whether {reason.condition}"
    if reason.holds:
        verb = f"leads to {reason.leads_to}" if reason.leads_to else "applies"
    else:
        verb = f"does not lead to {reason.leads_to}" if reason.leads_to else "does not apply"
    return f"{reason.clause} {verb}, since {reason.condition}"


def result_text(result: Mapping[str, Any]) -> str:
    unit = f" {result['unit']}" if result["unit"] else ""
    parts = [
        f"{side} {format_number(result[side])}{unit}" for side in ("demand", "capacity") if result[side] is not None
    ]
    parts += [] if result["utilisation"] is None else [f"utilisation {result['utilisation']:.3f}"]
    return ", ".join([result["status"], *parts])


def result_title(result: Mapping[str, Any]) -> str:
    case = f", load case {result['load_case']}" if result["load_case"] else ""
    return printable(f"{result['member'] or 'The unit'}{case}: {result['check']} to {full_name(result)}")


def derivation_lines(derivation: Derivation) -> Iterator[str]:
    result = derivation.result
    yield from (title := result_title(result), "-" * len(title))
    if derivation.route:
        yield f"  Route: {' > '.join(filter(None, (result['via'], result['clause'])))}"
        yield from (line for reason in derivation.route for line in wrapped(reason_text(reason), "    ", "  "))
    yield from step_lines(derivation.in_order())
    if derivation.requirement:
        yield f"  Requires {derivation.requirement}"
    yield f"  Result: {result_text(result)}"
    if derivation.as_printed:
        yield f"  As printed: {derivation.as_printed}"
    if result["note"]:
        yield from wrapped(f"Note: {result['note']}", hanging="  ")


def citation_lines(citation: Mapping[str, Any]) -> Iterator[str]:
    yield printable(f"{citation['clause']}  {citation['title']}")
    yield from wrapped(", ".join(filter(None, (citation[part] for part in ("document", "edition")))))
    yield f"  Rule file: {citation['rule_file']}{' (an overlay)' * citation['overlaid']}"
    yield from wrapped(f"In our words, not the document's: {citation['says']}")
    if quote := citation["quote"]:
        state = (
            "verified" if quote["verified"] else "UNVERIFIED: it differs from the text that the rule was written from"
        )
        yield printable(f"  Quoted from {quote['file']}, {quote['place']} ({state}):")
        yield from (f"  | {printable(line)}".rstrip() for line in quote["text"].split("\n"))


def explanation_lines(
    derivations: list[Derivation], others: list[dict[str, Any]], citations: list[dict[str, Any]]
) -> Iterator[str]:
    for derivation in derivations:
        yield from (*derivation_lines(derivation), "")
    if others:
        yield "Other load cases (--every-case derives them)"
        yield from (*(f"  {result_title(result)}: {result_text(result)}" for result in others), "")
    for citation in citations:
        yield from (*citation_lines(citation), "")
    if citations and not any(citation["quote"] for citation in citations):
        yield "To see the documents' own words, attach your copies: --documents DIR, or 'scantle documents add FILE'."


def ratio(result: Mapping[str, Any]) -> str:
    """A failure never reads as being at the limit."""
    if (utilisation := result["utilisation"]) is None:
        return FAIL * (result["status"] == FAIL)
    text = f"{utilisation:.3f}"
    return f">{text}" if result["status"] == FAIL and utilisation > 1 and text == "1.000" else text


def outcome(result: Mapping[str, Any]) -> str:
    unit = unit_text(result["unit"] or "")
    sides = (side for side in ("demand", "capacity") if result[side] is not None)
    parts = [f"{side} {format_number(result[side])} {unit}".rstrip() for side in sides]
    return ", ".join(parts + ([] if result["utilisation"] is None else [f"utilisation {ratio(result)}"]))


def amounts_text(result: Mapping[str, Any]) -> str:
    """Demand and capacity, as far as they are known."""
    if result["demand"] is None and result["capacity"] is None:
        return ""
    sides = ("?" if result[side] is None else format_number(result[side], 4) for side in ("demand", "capacity"))
    return f"{' / '.join(sides)} {unit_text(result['unit'] or '')}".rstrip()
