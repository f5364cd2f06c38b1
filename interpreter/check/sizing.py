"""Sizes a member by trying many values of its facts at once against every check that governs it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...compiler.kinds import NUMBER
from ...compiler.model import Fact
from ...compiler.runtime import NAN, Mask, Value
from ...compiler.units.parsing import Unit, parse_quantity
from ...compiler.units.systems import in_system
from ...errors import Problem, ScantleError, suggest
from ...grammar import statements as s
from ..evaluate.dataset import Dataset
from ..evaluate.frames import Rules, Scope, invalid
from ..evaluate.values import format_number
from ..trace.provenance import FAIL
from .extent import Extent
from .formulas import Formulas
from .result import CODE, PASS, REVIEW
from .run import CheckRun, run_checks

# Values are searched over this span, in the fact's own unit, first coarsely and then to so many digits.
_SPAN, _COARSE, _DIGITS = (1e-3, 1e6), 3000, 4

_MOST_STEPS = 20_000
COST = "catalogue cost"


class Choice(NamedTuple):
    """`text` and `value` are None if nothing passes. `facts` are those that the choice gives to the member."""

    text: str | None
    value: float | None
    unit: str
    facts: dict[str, Value]


class Catalogue(NamedTuple):
    """`facts` have a value for each entry. `where` gives an entry's place, and `describe` its cells too."""

    size: int
    facts: dict[str, Value]
    where: Callable[[int], str]
    describe: Callable[[int], str]


@dataclass
class Trial:
    """`passes` marks the candidates that pass every check which the choice affects.

    `unmoved` are the results that do not pass, and are just the same for every candidate.
    """

    run: CheckRun
    passes: Mask
    unmoved: list[int]
    is_affected: bool


@dataclass
class Trials:
    """One member of a dataset, whose facts are varied. Its `plates` take the same values, and must pass too.

    The member must pass with the facts of its real `plating` as well as with its own.
    """

    rules: Rules
    rulebooks: list[str]
    extent: Extent
    dataset: Dataset
    member: int
    plates: Sequence[int] = ()
    plating: dict[str, Value] = field(default_factory=dict)

    def attempt(self, facts: dict[str, Value]) -> Trial:
        count = max(map(np.size, facts.values()))
        copies = self.dataset.copies(self.member, count)
        copies.rows[s.MEMBER].facts |= self.plating | facts
        trial = Trial(
            run_checks(Scope(self.rules, copies), self.rulebooks, {s.MEMBER, s.CASE}), np.ones(count, bool), [], False
        )
        for gap in (gap for gap in trial.run.gaps if gap.status != REVIEW and self.extent.includes(gap.mode)):
            lacking = np.zeros(count, bool)
            lacking[slice(None) if gap.rows is None else copies.owners(gap.level, s.MEMBER)[gap.rows]] = True
            # A check that is owed whatever is chosen does not bear on the choice.
            trial.passes &= ~lacking | bool(gap.mode and lacking.all())
        for index, result in enumerate(trial.run.results):
            status = np.where(result.visit.may_hold, result.status, CODE[PASS])
            if not self.extent.includes(result.mode):
                status = np.where(status == CODE[FAIL], status, CODE[PASS])
            size = copies.rows[result.level].size
            status, *sides = (np.broadcast_to(one, size).reshape(count, -1) for one in (status, *result.amounts()[:2]))
            if not all(
                np.array_equal(one, np.broadcast_to(one[0], one.shape), equal_nan=True) for one in (status, *sides)
            ):
                trial.is_affected = True
                trial.passes &= (status == CODE[PASS]).all(axis=1)
            elif (status == CODE[FAIL] if result.mode == s.INPUT else status).any():
                trial.unmoved.append(index)
        if self.plating:
            trial.passes &= replace(self, plating={}).attempt(facts).passes
        for plate in self.plates:
            beneath = replace(self, member=plate, plates=()).attempt(facts)
            # A plate whose checks set no limit would leave the framing to ask for next to nothing.
            trial.passes &= beneath.passes & beneath.is_affected
            trial.is_affected |= beneath.is_affected
        return trial


def _affected(trial: Trial, name: str) -> Mask:
    if not trial.is_affected and not trial.unmoved and trial.passes.all():
        hint = "'scantle explain' shows what its checks use; a value that is given directly takes precedence."
        raise ScantleError(Problem(f"no check of this member depends on {name}", hint=hint))
    return trial.passes & trial.is_affected


def search(trials: Trials, name: str, least: bool, step: str | None, units: str) -> Choice:
    """The least or greatest value of a fact that passes."""
    vocabulary = trials.rules.library.vocabulary
    fact = vocabulary.find(name, [s.MEMBER])
    if fact is None or fact.level != s.MEMBER or fact.type.kind != NUMBER:
        known = [one.name for one in vocabulary.known.values() if one.level == s.MEMBER and one.type.kind == NUMBER]
        raise ScantleError(Problem(f"'{name}' is not a number that a member has", hint=suggest(name, known)))
    spacing, unit = parse_quantity(step, fact.type.dimension) if step else (0.0, in_system(fact.type.shown_unit, units))
    if step and not spacing > 0:
        raise ScantleError(Problem("the step must be above zero", hint='Write it like "0.5 mm".'))
    if fact.is_whole:
        if spacing % 1:
            raise ScantleError(Problem(f"{fact.name} is a whole number, so the step must be one", hint="Leave it out."))
        return _search_whole(trials, fact, least, int(spacing) or 1)

    def passing(values: NDArray[np.float64]) -> NDArray[np.float64]:
        return values[_affected(trials.attempt({fact.name: unit.to_si(values)}), fact.name)]

    coarse = unit.from_si(fact.type.shown_unit.to_si(np.geomspace(*_SPAN, _COARSE)))
    if not len(found := passing(coarse)):
        return Choice(None, None, unit.text, {})
    near = found[0 if least else -1]
    if near == coarse[0 if least else -1]:
        raise ScantleError(
            Problem(
                f"the checks set no {'lower' if least else 'upper'} limit on {fact.name}", hint="Size it the other way."
            )
        )
    pitch = unit.from_si(spacing) or 10.0 ** (math.floor(math.log10(near)) + 1 - _DIGITS)
    reach = min(math.ceil(near / pitch * (0.5 if step else 0.02)) + 1, _MOST_STEPS)
    fine = (round(near / pitch) + np.arange(-reach, reach + 1)) * pitch
    if not len(found := passing(fine[fine > 0])):
        return Choice(None, None, unit.text, {})
    value = float(f"{found[0 if least else -1]:.12g}")
    return Choice(
        f"{fact.name} = {format_number(value)} {unit.text}".rstrip(),
        value,
        unit.text,
        {fact.name: np.array([unit.to_si(value)])},
    )


def _search_whole(trials: Trials, fact: Fact, least: bool, step: int) -> Choice:
    """Every small multiple is tried, and larger ones first coarsely."""

    def best(multiples: NDArray[np.float64]) -> float | None:
        found = multiples[_affected(trials.attempt({fact.name: multiples * step}), fact.name)]
        return float(found[0 if least else -1]) if len(found) else None

    coarse = np.union1d(np.arange(_COARSE // 3), np.round(np.geomspace(_COARSE // 3, _SPAN[1], _COARSE // 3)))
    coarse = coarse[~invalid(coarse * step, fact)]
    if not len(coarse) or (near := best(coarse)) is None:
        return Choice(None, None, "", {})
    if near == _SPAN[1] and not least:
        raise ScantleError(Problem(f"the checks set no upper limit on {fact.name}", hint="Size it the other way."))
    at = int(np.searchsorted(coarse, near))
    value = step * (best(np.arange(coarse[max(at - 1, 0)], coarse[min(at + 1, len(coarse) - 1)] + 1)) or near)
    return Choice(f"{fact.name} = {value:.0f}", value, "", {fact.name: np.array([value])})


def _cost(trials: Trials, scope: Scope, catalogue: Catalogue) -> tuple[Value, Unit] | None:
    """What tells the best entry: a rulebook's own measure, or else the area of a profile. None if neither does."""
    library = trials.rules.library
    own = [clause for clause in library.providers(COST) if clause.rulebook in trials.rulebooks]
    clause = own[0] if own else Formulas.of(trials.rules, "profile area").clause
    if not clause.outputs:
        raise ScantleError(Problem("works nothing out, which its role needs", clause.name, "Give it a formula."))
    symbol = clause.symbols[clause.outputs[0]]
    cost = np.broadcast_to(scope.frame(clause.name)[symbol.name], catalogue.size + 1)[:-1]
    if not len(unknown := np.flatnonzero(np.isnan(cost))):
        return cost, symbol.type.shown_unit
    where, known = catalogue.where(unknown[0]), {fact.id for fact in library.vocabulary.known.values()}
    if own:
        raise ScantleError(
            Problem(f"gives {clause.name} no {symbol.meaning or symbol.name}", where, "Fill its blanks.")
        )
    if known.issuperset(library.entries[clause.name].needed("fact")):
        raise ScantleError(Problem("does not describe a whole profile", where, "Give its shape and sizes."))
    return None


def lightest(trials: Trials, catalogue: Catalogue, units: str) -> Choice:
    """The entry of least cost that passes; or, where the rules have no measure of that, the first."""
    vocabulary = trials.rules.library.vocabulary
    # Nothing of the member's present profile may show through an entry's blanks.
    fillers = {vocabulary.parts.get(name, name) for name in catalogue.facts}
    facts: dict[str, Value] = {name: NAN for name, filler in vocabulary.parts.items() if filler in fillers}
    own_facts = trials.dataset.copies(trials.member, 1).rows[s.MEMBER].facts
    for name, values in catalogue.facts.items():
        stays = name in vocabulary.derived_from and name not in vocabulary.parts
        facts[name] = np.where(np.isnan(values), own_facts.get(name, NAN), values) if stays else values
    # A last, blank entry shows which checks depend on the choice, even if there is just one.
    trial = trials.attempt(facts | {name: np.append(facts[name], NAN) for name in catalogue.facts})
    ranking = _cost(trials, trial.run.scope.at(s.MEMBER), catalogue)
    if not (passes := _affected(trial, "what the catalogue gives")[:-1]).any():
        return Choice(None, None, "", {})
    best = int(np.argmin(np.where(passes, ranking[0], np.inf)) if ranking else np.argmax(passes))
    chosen = {name: value[best : best + 1] if np.ndim(value) else value for name, value in facts.items()}
    if not ranking:
        return Choice(f"{catalogue.describe(best)}, the first entry that passes", None, "", chosen)
    unit = in_system(ranking[1], units)
    return Choice(catalogue.describe(best), float(unit.from_si(ranking[0][best])), unit.text, chosen)
