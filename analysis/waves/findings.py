"""What a procedure has to say beside its numbers: notes, warnings, and the steps that led to a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...errors import first_few
from ...interpreter.check.formulas import Formulas
from ...interpreter.evaluate.values import format_number
from ...interpreter.trace import notes


class NumericalStep(NamedTuple):
    """A numerical step: how it is done, and a small table of what went in and came out."""

    title: str
    method: str
    rows: Sequence[tuple[str, ...]] = ()


class Worked(NamedTuple):
    """Some symbols of a clause, on the single values of one result."""

    title: str
    formulas: Formulas
    symbols: tuple[str, ...]


Steps = list[NumericalStep | Worked]


def format_amount(number: float | np.floating, unit: str = "", digits: int = 6) -> str:
    return f"{format_number(float(number), digits)} {unit}".rstrip()


@dataclass
class Findings:
    """Notes say what was assumed or converted, and warnings what may make a number wrong."""

    notes: list[str] = field(default_factory=list)
    general: list[str] = field(default_factory=list)
    particular: dict[tuple[str, str], dict[str, str]] = field(default_factory=dict)

    def note(self, *texts: str) -> None:
        self.notes += [text for text in dict.fromkeys(texts) if text and text not in self.notes]

    def warn(self, *texts: str) -> None:
        self.general += [text for text in dict.fromkeys(texts) if text not in self.general]

    def warn_of(self, fault: str, advice: str, details: Mapping[str, str]) -> None:
        """A warning on some responses, each with a detail that may be empty."""
        if details:
            self.particular.setdefault((fault, advice), {}).update(details)

    def rely_on(self, formulas: Formulas, *symbols: str, responses: Sequence[str] = ()) -> None:
        """A rule's own notes become warnings; its assumptions, misprints and overlays become notes.

        Only the branches that the values take count, so give the whole range over which the formulas are used.
        """
        for tag in formulas.tags(*symbols):
            if tag.kind != "note":
                self.note(_sentence(notes.word([tag])))
            elif responses:
                self.warn_of(tag.text.rstrip("."), "", dict.fromkeys(responses, ""))
            else:
                self.warn(_sentence(tag.text))

    @property
    def warnings(self) -> list[str]:
        found = list(self.general)
        for (fault, advice), details in self.particular.items():
            named = [f"{name} ({detail})" if detail else name for name, detail in details.items()]
            found.append(f"{first_few(named)}: {fault}. {advice}".rstrip())
        return found

    def on(self, response: str) -> str | None:
        """The warnings on one response, for its row of a table."""
        found = ((fault, details[response]) for (fault, _), details in self.particular.items() if response in details)
        return "; ".join(f"{fault} ({detail})" if detail else fault for fault, detail in found) or None


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].rstrip('.')}."
