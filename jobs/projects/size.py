"""The least or greatest value of a fact, or the lightest entry of a catalogue, that passes every governing check."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from ...arguments import Folders, ProjectLike, TableLike, Tables
from ...compiler.roles import fact_of
from ...compiler.runtime import NAN, Value
from ...errors import Problem, ScantleError, first_few
from ...grammar import statements as s
from ...grammar.statements import INPUT
from ...interpreter.check.formulas import Formulas
from ...interpreter.check.result_table import SCHEMA, computed_rows, worst_first
from ...interpreter.check.sizing import Catalogue, Choice, Trials, lightest, search
from ...interpreter.design.layout import ROLE, MemberSizes
from ...interpreter.design.plating import passes_lost
from ...interpreter.evaluate.frames import Scope
from ...interpreter.evaluate.partitions import Partition
from ...interpreter.trace.provenance import MISSING
from ...readers.project import Project
from ...readers.project.catalogue import read_catalogue, stock_rows
from ...readers.project.sources import CATALOGUE
from .project import find_member, open_project


def size(
    project: ProjectLike,
    member: str,
    *,
    least: str | None = None,
    greatest: str | None = None,
    step: str | None = None,
    catalogue: TableLike | None = None,
    rules: Folders = None,
    form: str | None = None,
    as_printed: bool = False,
    units: str | None = None,
    members: Tables | None = None,
    compartments: Tables | None = None,
    loads: Tables | None = None,
) -> tuple[Choice, pl.DataFrame, list[str]]:
    read = open_project(project, rules, form, as_printed, units, members, compartments, loads)
    row = find_member(read, member)
    if member in read.workings:
        read.warnings.append(f"The fatigue damage of {member} stays that of its present size: check the project again.")
    if sum(part is not None for part in (least, greatest, catalogue)) > 1 or not (
        least or greatest or catalogue is not None or read.sources[CATALOGUE]
    ):
        raise ScantleError(
            Problem("name one thing to size", hint="Give --least FACT, --greatest FACT or --catalogue FILE.")
        )

    trials = Trials(read.rules, read.rulebooks, read.extent, read.dataset, row)
    whole, name = Scope(read.rules, read.dataset), least or greatest
    layout, fact = MemberSizes(whole), name and read.rules.library.vocabulary.find(name, [s.MEMBER])
    if is_thickness := bool(fact and fact.name == layout.thickness):
        trials.plates = _plates_beneath(read, layout, row)
    else:
        trials.plating = _real_plating(read, layout, row)
    if name:
        choice = search(trials, name, bool(least), step, read.units)
    else:
        choice = lightest(trials, _catalogue(read, catalogue), read.units)
    if is_thickness and choice.facts:
        read.warnings += _weakened_framing(whole, read, layout, row, choice)
    members_rows = read.dataset.rows[s.MEMBER]
    for reference, targets in members_rows.references.items():
        if others := members_rows.ids.filter(pl.Series(targets == row)).to_list():
            named = f"{others[0]} and {len(others) - 1:,} more have" if others[1:] else f"{others[0]} has"
            read.warnings.append(f"{named} {member} as {reference}, and may change with it: check the project again.")
    rows = read.extent.waive(computed_rows(trials.attempt(choice.facts or {"": NAN}).run, read.units))
    table = worst_first(read.extent.within(rows).select(SCHEMA.names()))
    is_owed = (pl.col("check") == "coverage") & pl.col("mode").is_not_null()
    is_owed |= pl.col("mode").eq_missing(INPUT) & (pl.col("status") == MISSING)
    for mode, note in table.filter(is_owed).select("mode", "note").unique(maintain_order=True).iter_rows():
        read.warnings.append(f"{member} is not sized for {'all its loads' if mode == INPUT else mode}: {note}")
    table = table.filter(~is_owed) if len(table.filter(~is_owed)) else table
    if choice.facts and table["load_case"].count():
        read.warnings.append(f"The given loads and stresses of {member} do not follow its new size.")
    return choice, table, list(map(str, read.warnings))


def _with_unit(text: str, unit: str | None) -> str:
    """A bare number takes the unit of its column's header."""
    return f"{text} {unit}" if unit and unit not in ("1", "-") and re.fullmatch(r"[-+.,\deE]+", text) else text


def _catalogue(read: Project, catalogue: TableLike | None) -> Catalogue:
    stack = read_catalogue(read, catalogue)
    clause = Formulas.of(read.rules, ROLE).clause
    thickness, profile = (fact_of(clause, symbol) or "" for symbol in ("t", "P"))
    is_stock = stock_rows(stack, thickness, read.rules.library.vocabulary.facts[profile])
    # The stock thicknesses that stand among the profiles are for sizing all members.
    entries = np.flatnonzero(~is_stock | is_stock.all())

    def describe(entry: int) -> str:
        sheet, index = stack.find(entries[entry])
        typed = ((name, column.typed(index), column.unit) for name, column in sheet.columns.items())
        cells = (f"{name} = {_with_unit(text, unit)}" for name, text, unit in typed if text)
        return f"{', '.join(cells)} ({stack.where(entries[entry])})"

    facts = {name: values[entries] for name, values in stack.facts.items()}
    return Catalogue(len(entries), facts, lambda entry: stack.where(entries[entry]), describe)


def _real_plating(read: Project, layout: MemberSizes, row: int) -> dict[str, Value]:
    """The thickness of the member's plate, if that is less than it states."""
    rows, plates = layout.on_thinner_plates()
    if row not in rows:
        return {}
    plate, ids = int(plates[rows == row][0]), layout.rows.ids
    read.warnings.append(f"{ids[row]} is sized on {ids[plate]}, which has less {layout.thickness} than it states.")
    return {layout.thickness: layout.stated(layout.thickness)[plate]}


def _weakened_framing(whole: Scope, read: Project, layout: MemberSizes, plate: int, choice: Choice) -> Iterator[str]:
    if len(framing := layout.framing_on(plate)):
        with Partition.of(whole, s.MEMBER, framing) as stated:
            facts = {name: value[0] for name, value in choice.facts.items()}
            lost = sorted(set().union(*passes_lost(stated, read.rulebooks, facts).values()))
        if lost:
            named = first_few(layout.rows.ids.gather(framing[lost]), most=3)
            yield (
                f"{named} would no longer pass on {layout.rows.ids[plate]} with {choice.text}. "
                "--all sizes a plate and its framing together."
            )


def _plates_beneath(read: Project, layout: MemberSizes, row: int) -> list[int]:
    """The thickness of a stiffener or girder is that of its plate, which must pass with it too."""
    if not layout.is_framing[row]:
        return []
    member, plates = layout.rows.ids[row], layout.plates_under(row)
    if not len(plates):
        message = f"the {layout.thickness} of {member} is that of its plating, and no plate is found that it stands on"
        hint = f"Name the plate in a column {layout.reference}, or size the profile with a catalogue."
        raise ScantleError(Problem(message, hint=hint))
    named = first_few(layout.rows.ids.gather(plates), most=3)
    read.warnings.append(
        f"The {layout.thickness} of {member} is that of its plating, so {named} must pass with it too."
    )
    return plates.tolist()
