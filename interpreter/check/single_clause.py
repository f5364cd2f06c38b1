"""One clause, alone, on given values. Its applicability is not tested."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...compiler.kinds import VECTOR
from ...compiler.model import Clause
from ...compiler.runtime import NAN, Value
from ...compiler.units.parsing import Unit
from ...grammar import statements as s
from ..evaluate.frames import Fixed, Frame, Link, Rules, Scope
from ..evaluate.given import Given
from ..evaluate.tags import Tag
from ..evaluate.values import shown_unit
from ..trace import notes
from .result import CODE, PASS, REVIEW, CheckResult
from .routes import Visit, onward

# Rows worked out at a time, so that their arrays stay in the processor's cache. With fewer, Python's share grows.
BLOCK = 131072


class Evaluation:
    def __init__(self, rules: Rules, clause: Clause, given: Given, traced: bool = False) -> None:
        self.rules, self.clause, self.given, self.traced = rules, clause, given, traced

    def open(self, part: slice = slice(None)) -> Frame:
        dataset, symbols = self.given.dataset(part)
        level = s.MEMBER if self.given.loads and self.clause.level != s.CASE else s.CASE
        if self.clause.level == s.COMPARTMENT and not self.given.places:
            level = s.COMPARTMENT
        links = {name: Fixed(value, s.UNIT) for name, value in symbols.items()}
        return Frame(self.clause, Scope(self.rules, dataset, level, self.traced), links)

    @cached_property
    def frame(self) -> Frame:
        """All rows at once."""
        return self.open()

    def _frames(self) -> Iterator[tuple[slice, Frame]]:
        if self.given.size <= BLOCK:
            yield slice(None), self.frame
            return
        for start in range(0, self.given.size, BLOCK):
            yield (part := slice(start, start + BLOCK)), (frame := self.open(part))
            frame.forget()

    def results(self, frame: Frame | None = None) -> list[CheckResult]:
        """The clause's checks, with those of the clauses that it applies; or if there are none, its results."""
        frame = frame or self.frame
        start = Visit(frame, solved=self.given.solved)
        reached = [visit for visit in onward(start) if visit.computes]
        results = [CheckResult.of(visit, check, frame) for visit in reached for check in visit.frame.clause.checks]
        possible = [result for result in results if result.visit.is_possible]
        return possible or [CheckResult(start, None, Link(frame, name), asked=frame) for name in self.clause.outputs]

    def _rows(self, result: CheckResult, value: Value, combine: np.ufunc, blank: Value) -> Value:
        """A value for each given row. The load cases of a row are combined."""
        value = value if result.visit.may_hold.all() else np.where(result.visit.may_hold, value, blank)
        return combine.reduce(np.ravel(value)) if self.given.loads else value

    @cached_property
    def summary(self) -> tuple[NDArray[np.uint8], Value, dict[str, Value]]:
        """For each row the worst status code and the highest utilisation; and the values that were compared."""
        status, utilisation = np.empty(self.given.size, np.uint8), np.empty(self.given.size)
        compared = {name for check in self.clause.checks for name in (check.demand, check.capacity)}
        names = [name for name in self.clause.outputs if name in compared]
        kept = {name: np.empty(self.given.size) for name in names if self.given.size > BLOCK}
        for part, frame in self._frames():
            results = self.results(frame)
            worst, highest = CODE[PASS if results else REVIEW], NAN
            for index, result in enumerate(results):
                code = self._rows(result, result.status, np.maximum, CODE[PASS])
                ratio = self._rows(result, result.amounts()[2], np.fmax, NAN)
                worst, highest = (np.maximum(worst, code), np.fmax(highest, ratio)) if index else (code, ratio)
            status[part], utilisation[part] = worst, highest
            for name, values in kept.items():
                values[part] = frame[name]
        return status, utilisation, kept

    def value(self, name: str) -> Value:
        """In SI, in the shape of the arrays given. A vector's components lie along a first axis."""
        lead = (3,) if self.clause.symbols[name].type.kind == VECTOR else ()
        if "summary" in self.__dict__ and name in self.summary[2]:
            return self.summary[2][name].reshape(self.given.shape)
        if self.given.loads and self.frame.scope.size > 1:
            return np.broadcast_to(self.frame[name], (*lead, self.frame.scope.size))
        values = np.empty((*lead, self.given.size))
        for part, frame in self._frames():
            values[..., part] = frame[name]
        return values.reshape((*lead, *self.given.shape))[()]

    def unit(self, name: str) -> Unit:
        kind = self.clause.symbols[name].type
        unit = shown_unit(kind, self.given.solved)
        return unit if kind.unit else self.given.units.get(unit.dimension, unit)

    def note(self, results: list[CheckResult] | None = None) -> str:
        """The tags of all rows together."""
        found: dict[Tag, None] = {}
        for result in results or self.results():
            found |= dict.fromkeys(result.tags)
        return notes.word(found)

    def note_on(self, name: str) -> str:
        return self.note([CheckResult(Visit(self.frame), None, Link(self.frame, name), asked=self.frame)])
