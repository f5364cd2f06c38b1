"""What matters most among the clauses that govern a member: one for each failure mode and rulebook, and why."""

from collections.abc import Iterator
from typing import Any

from ...grammar import expressions as x
from ...grammar import statements as s
from ...interpreter.check.governing import ClauseStanding
from ...interpreter.check.result import PASS, REVIEW, STATUSES
from ...interpreter.check.run import run_checks
from ...interpreter.trace.steps import INPUT, Reason, Step
from ...reports.text.govern import ModeCheck, ShortAnswer
from .govern import COVERAGE, GOVERNS, GoverningClauses

_OF_MEMBER = (s.MEMBER, s.COMPARTMENT)


def short_answer(found: GoverningClauses) -> ShortAnswer:
    governing, vocabulary = found.governing, found.governing.library.vocabulary
    sure = [entry for entry in found if entry["verdict"] == GOVERNS]
    checks = [
        ModeCheck(vocabulary.modes.get(mode or "", mode or "other"), entry, check, _why(found, entry["clause"]))
        for mode, entry, check in _worst_checks(found, sure)
    ]
    gaps: dict[str, list[str]] = {}
    for gap in run_checks(governing.scopes[0], governing.rulebooks, governing.levels).gaps:
        if gap.rows is not None and gap.mode:
            text = f"left to the review of {gap.clause}" if gap.status == REVIEW else f"{gap.rulebook} {gap.note}"
            gaps.setdefault(vocabulary.modes[gap.mode], []).append(text)
    reviews = [entry for entry in sure if entry["kind"] in ("review", "external")]
    narrowness = {entry["clause"]: _narrowness(found, governing.standings[entry["clause"]]) for entry in reviews}
    peculiar = sorted(
        (one for one in reviews if narrowness[one["clause"]] >= 1), key=lambda e: -narrowness[e["clause"]]
    )
    others = len(sure) - len(reviews) - len({one.entry["clause"] for one in checks})
    counts = len(reviews) - len(peculiar), others, len(found) - len(sure)
    return ShortAnswer(found.uncovered, checks, gaps, peculiar, *counts, _question(found))


def _worst_checks(
    found: GoverningClauses, entries: list[dict[str, Any]]
) -> Iterator[tuple[str | None, dict[str, Any], dict[str, Any]]]:
    """A check with numbers comes before one that lacks an input, which the next question then asks for."""
    groups: dict[tuple[str | None, str], list[tuple[dict[str, Any], dict[str, Any]]]] = {}
    for entry in entries:
        for check in (check for check in entry["checks"] if (check["mode"], check["status"]) != (s.INPUT, PASS)):
            groups.setdefault((check["mode"], entry["clause"].partition(":")[0]), []).append((entry, check))

    def rank(pair: tuple[dict[str, Any], dict[str, Any]]) -> tuple[object, ...]:
        entry, check = pair
        ratio, status = check["utilisation"], check["status"]
        first = status == "fail", check["check"] == COVERAGE  # A pass that is withheld is not shown as one.
        return *first, ratio is not None, ratio or 0, entry["sets_scantling"], STATUSES.index(status)

    order = [*found.governing.library.vocabulary.modes]
    for mode, book in sorted(groups, key=lambda key: order.index(key[0]) if key[0] in order else len(order)):
        yield mode, *max(groups[mode, book], key=rank)


def _reasons(found: GoverningClauses, standing: ClauseStanding) -> list[Reason]:
    return found.governing.reasons(
        next((one.visit for one in standing.results if one.visit.holds.any()), standing.visit)
    )


def _why(found: GoverningClauses, clause: str) -> list[str]:
    """The member's own facts that lead to a clause, as phrases."""
    facts = found.governing.library.vocabulary.facts
    tops = (step for reason in _reasons(found, found.governing.standings[clause]) for step in reason.steps)
    inputs = [step for top in tops for step in top.in_order() if step.kind == INPUT and step.name in facts]
    words = [step for step in inputs if isinstance(step.value, str) and step.text not in ("no", step.name)]
    own = [step for step in words if facts[step.name].level in _OF_MEMBER]
    return list(dict.fromkeys(map(_phrase, own or words)))


def _phrase(step: Step) -> str:
    if step.text == "yes" and step.meaning.startswith("whether "):
        return f"{step.of}: " * bool(step.of) + step.meaning.removeprefix("whether ")
    return f"{step.name.replace('_', ' ')}{f' of {step.of}' * bool(step.of)} is {step.text}"


def _narrowness(found: GoverningClauses, standing: ClauseStanding) -> float:
    """1 for each condition that asks the member to be one thing, and less for one that lets it be several."""
    facts = found.governing.library.vocabulary.facts
    trees = [reason.tree for reason in _reasons(found, standing) if reason.tree]
    total = 0.0
    for term in (term for tree in trees for term in (tree.operands if isinstance(tree, x.Logic) else [tree])):
        subject = term.operand if isinstance(term, x.Is) and not term.negated else term
        fact = facts.get(subject.name) if isinstance(subject, x.Name | x.FactName | x.Attribute) else None
        if fact and fact.level in _OF_MEMBER:
            total += 1 / len(term.words) if isinstance(term, x.Is) else 1
    return total


def _question(found: GoverningClauses) -> dict[str, Any] | None:
    """What a further load case would bring in is no question about this member."""
    facts = found.governing.library.vocabulary.facts

    def weight(need: dict[str, Any]) -> tuple[bool, int]:
        fact = facts.get(need["input"].split()[0])
        return bool(fact and fact.level not in (s.CASE, s.LOAD)), need["decides"] + len(need["needed_by"])

    return max((need for need in found.needs if need["needed_by"] or weight(need)[0]), key=weight, default=None)
