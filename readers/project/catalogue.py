"""Tables of sizes to choose from: the user's, or those that are shipped."""

import math
import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arguments import TableLike
from ...compiler.kinds import NUMBER
from ...compiler.model import Fact
from ...compiler.runtime import NAN, Index, Mask, Value
from ...compiler.units.parsing import parse_quantity
from ...compiler.vocabulary import ID, derived_facts
from ...errors import Problem, ScantleError
from ...grammar import statements as s
from ..tables import normalise
from .plausible import implausible
from .project import Project
from .sheets import Sheet, Stack
from .sources import CATALOGUE, TableSource

SHIPPED = Path(__file__).with_name("stock")
_MOST_THICKNESSES = 200


def read_catalogue(project: Project, catalogue: TableLike | None) -> Stack:
    """That which is given, or else the project's. It has no sheets if there is neither."""
    vocabulary, sources = project.rules.library.vocabulary, project.sources[CATALOGUE]
    if isinstance(catalogue, str | os.PathLike):
        sources = [TableSource(Path(catalogue), str(catalogue))]
    elif catalogue is not None:
        sources = [TableSource(catalogue, "catalogue frame")]
    stack = Stack([Sheet(source.read(vocabulary), source, vocabulary, [s.MEMBER], [ID]) for source in sources])
    project.warnings += [warning for sheet in stack.sheets for warning in sheet.warnings]
    if problems := [problem for sheet in stack.sheets for problem in sheet.problems]:
        raise ScantleError(*problems)
    if sources and not (stack.size and stack.facts):
        raise ScantleError(
            Problem("lists nothing to choose from", sources[0].name, "Give it a column such as 'profile'.")
        )
    return stack


def _thicknesses(text: str, fact: Fact) -> Value:
    """Such as "8, 10, 12.5 mm". A number with no unit takes the next one that is given."""
    found, unit = [], ""
    for item in reversed([item.strip() for item in re.split(r"[,;]", text) if item.strip()]):
        try:
            value, typed = parse_quantity(f"{item} {unit}" if item[-1].isdigit() else item, fact.type.dimension)
        except ScantleError:
            hint = 'Write it like "8, 10, 12.5 mm".'
            why = ", since it has no unit" * (not unit and item.replace(".", "", 1).isdigit())
            raise ScantleError(Problem(f"cannot read '{item[:40]}' as a {fact.name}{why}", "stock", hint)) from None
        if not value > 0 or implausible(fact, np.float64(value)):
            raise ScantleError(Problem(f"'{item}' is not a plausible {fact.name}", "stock", "Check its unit."))
        found.append(value)
        unit = typed.text
    if not found:
        raise ScantleError(Problem("lists nothing to choose from", "stock", 'Write it like "8, 10, 12.5 mm".'))
    return np.array(found)


class Offer(NamedTuple):
    """`entries` are the rows of `profiles` that give one, and `facts` have a value for each of those."""

    thicknesses: Value
    profiles: Stack
    entries: Index
    facts: dict[str, Value]
    is_shipped: bool
    description: str

    def cells(self, entry: int) -> dict[str, str]:
        """The text for each fact that an entry states, with its unit. Its name comes first."""
        sheet, row = self.profiles.find(self.entries[entry])
        cells: dict[str, str] = {}
        for name in self.facts:
            fact, column = sheet.vocabulary.facts[name], sheet.columns.get(name)
            text = column.typed(row).strip() if column else ""
            if name in sheet.vocabulary.derived_from and not text and cells.get(sheet.vocabulary.derived_from[name]):
                continue
            if math.isnan(value := self.facts[name][entry]):
                continue
            if fact.type.kind == NUMBER:
                cells[name] = f"{fact.type.shown_unit.from_si(value):.12g} {fact.type.shown_unit.text}"
            elif fact.derived:
                text = sheet.source.words.get(name, {}).get(normalise(text), text)
                cells[name] = f"{text} {column.unit}" if column and column.unit and text[-1:].isdigit() else text
            else:
                cells[name] = fact.type.word(value)
        return cells


def stock_rows(stack: Stack, thickness: str, profile: Fact) -> Mask:
    """Those that give a thickness and nothing of a profile."""
    names = ({profile.name, *derived_facts(profile)} - {thickness}) & stack.facts.keys()
    is_plain = np.all([np.isnan(stack.facts[name]) for name in names], axis=0)
    return np.broadcast_to(is_plain & ~np.isnan(stack.facts.get(thickness, NAN)), stack.size)


def read_offer(
    project: Project, thickness: str, profile: str, catalogue: TableLike | None, stock: str | None, step: str | None
) -> Offer:
    """What the user does not give, of thicknesses and profiles, is shipped."""
    known, stack = project.rules.library.vocabulary.facts, read_catalogue(project, catalogue)
    names = list(dict.fromkeys([profile, *derived_facts(known[profile])]))
    for sheet in stack.sheets:
        if unused := [name for name in sheet.columns if name not in (ID, *names)]:
            message = f"only sizes are taken from it, and not {', '.join(unused)}"
            project.warnings.append(Problem(message, sheet.table.name))
    is_stock, own = stock_rows(stack, thickness, known[profile]), ", ".join(one.source.name for one in stack.sheets)
    if stock is not None and step is not None:
        raise ScantleError(Problem("a stock of thicknesses and a step are both given", hint="Leave one out."))
    if stock is not None:
        thicknesses, plates = _thicknesses(stock, known[thickness]), f"Thicknesses of {stock}"
    elif is_stock.any() and step is None:
        thicknesses, plates = stack.facts[thickness][is_stock], f"Thicknesses from {own}"
    else:
        thicknesses, plates = read_catalogue(project, SHIPPED / "plates.csv").facts[thickness], "Shipped thicknesses"
    if step is not None:
        pitch = parse_quantity(step, known[thickness].type.dimension)[0]
        if not thicknesses.max() / _MOST_THICKNESSES * (1 - 1e-9) <= pitch <= thicknesses.max():
            unit = known[thickness].type.shown_unit
            least, most = (unit.from_si(thicknesses.max() / one) for one in (_MOST_THICKNESSES, 1))
            message = f"the step must be from {least:g} to {most:g} {unit.text}"
            raise ScantleError(Problem(message, hint="List other thicknesses as the stock."))
        first, last = math.ceil(thicknesses.min() / pitch - 1e-9), math.floor(thicknesses.max() / pitch + 1e-9)
        thicknesses, plates = np.arange(first, last + 1) * pitch, f"Thicknesses in steps of {step}"
    if is_shipped := bool(is_stock.all()):
        stack = read_catalogue(project, SHIPPED / "profiles.csv")
    entries = np.arange(stack.size) if is_shipped else np.flatnonzero(~is_stock)
    facts = {name: stack.facts[name][entries] for name in names if name in stack.facts}
    profiles = "shipped profiles, each of the member's own shape" if is_shipped else f"profiles from {own}"
    return Offer(np.unique(thicknesses), stack, entries, facts, is_shipped, f"{plates}; {profiles}")
