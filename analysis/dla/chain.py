"""All loading conditions of a study."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial

from ...errors import Problem, ScantleError, suggest
from ...interpreter.check.formulas import Formulas
from ...interpreter.check.result import REVIEW
from ..rao import RaoSet
from ..waves.findings import Findings
from ..waves.sea import Sea
from .cases import Analysed, Case
from .method import Method
from .study import Condition, Study


class Chain:
    """`read_raos` and `make_sea` read a condition's own RAOs and sea. `progress` is told (done, total)."""

    def __init__(
        self,
        method: Method,
        study: Study,
        read_raos: Callable[[Condition], RaoSet | None],
        make_sea: Callable[[Condition, Findings, RaoSet, float | None], Sea],
        progress: Callable[[int, int], None],
    ) -> None:
        self.method, self.study = method, study
        self.conditions: list[Analysed] = []
        self.cases: list[Case] = []
        stated = method.truth("nonlinear_seakeeping")
        if study.is_nonlinear and stated is False:
            message = "nonlinear_seakeeping is false, but the method is nonlinear"
            raise ScantleError(Problem(message, "[unit]", "Set it to true, or take the linear method."))
        for done, condition in enumerate(study.conditions):
            progress(done, len(study.conditions))
            findings = Findings()
            sea = partial(make_sea, condition, findings)
            self.conditions.append(one := Analysed(method, study, condition, read_raos(condition), sea, findings))
            for run in condition.runs:
                _refuse_unknown(run.parameter, run.sense, run.where, [one])
            self.cases += one.cases(len(self.cases) + 1)
        if stated and not study.is_nonlinear and (linear := [case for case in self.cases if not case.run]):
            for one, count in Counter(case.condition for case in linear).items():
                one.findings.warn(f"The unit states nonlinear_seakeeping, but {count} load cases are linear.")
        for mooring in study.moorings:
            _refuse_unknown(mooring.parameter, mooring.sense, mooring.where, self.conditions)
        if study.is_nonlinear:
            method.review(Formulas.of(method.rules, "design run"))
        if method.has_own("least wave moment"):
            method.review(method["least wave moment"])
        if method.has_own("loading conditions"):
            rule = method["loading conditions"]
            usual = f"{rule.text('n_min')} to {rule.text('n_max')} on site are usual"
            note = f"whether the loading conditions are representative: {len(self.conditions)} analysed, and {usual}"
            method.leave(rule, REVIEW, REVIEW, note)

    @property
    def notes(self) -> list[str]:
        found = [*self.study.notes, *(note for one in self.conditions for note in one.findings.notes)]
        if borrowed := self.method.borrowed:
            found.append(f"Where {self.method.rulebook} has no formula, these are used: {', '.join(borrowed)}.")
        return list(dict.fromkeys(found))

    @property
    def warnings(self) -> list[str]:
        """Each once, after the conditions that it holds for."""
        found: dict[str, list[str]] = {}
        for one in self.conditions:
            for text in one.findings.warnings:
                found.setdefault(text, []).append(one.name)
        return [*self.study.warnings, *(f"{', '.join(names)}: {text}" for text, names in found.items())]


def _refuse_unknown(name: str | None, sense: str | None, where: str, conditions: Iterable[Analysed]) -> None:
    """A misspelt name would lose its load without a sign."""
    senses = {one.name: one.senses for condition in conditions for one in condition.responses.parameters}
    if name is not None and name not in senses:
        raise ScantleError(Problem(f"no load case has the parameter '{name}'", where, suggest(name, senses)))
    known = [word for each, words in senses.items() if name in (None, each) for word in words]
    if sense is not None and sense not in known:
        raise ScantleError(Problem(f"no load case has the sense '{sense}'", where, suggest(sense, known)))
