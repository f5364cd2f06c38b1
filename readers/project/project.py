"""Reads a project, and reports all that is wrong with it in one run."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from ...arguments import ProjectLike, Tables
from ...compiler.library.files import COMMON
from ...compiler.library.library import Library
from ...compiler.units.systems import check_system
from ...compiler.vocabulary import CASE_ID, ID, MEMBER_ID
from ...errors import Message, Problem, ScantleError, suggest
from ...grammar import statements as s
from ...interpreter.check.extent import Extent
from ...interpreter.evaluate.dataset import Dataset, Rows
from ...interpreter.evaluate.frames import Rules
from ..tables import Table
from ..tables.sources import estimate_rows
from .amendments.stand_ins import fill_stand_ins
from .amendments.what_if import apply_what_if
from .consistency import check_consistency
from .dla.files import named_files
from .extent import read_extent
from .inline_facts import read_inline_facts
from .member_references import follow_references
from .rows import load_rows, named_rows, places_in, split_cases
from .settings import Settings
from .sheets import Places, Sheet, Stack
from .sources import COMPARTMENTS, LOADS, MEMBERS, UNUSED_SHEETS, TableSource, find_sources
from .workbook import TITLE_BLOCK

if TYPE_CHECKING:
    from .batched.batches import LoadBatches
    from .fe import FeModel

FORMAT = 1
# With more load rows or more members than these, a project is large.
LARGE_ROWS, LARGE_MEMBERS = 500_000, 200_000
_SETTINGS = ["format", "name", "rulebooks", "rules", "editions", "form", "as_printed", "units", "unit", "tables"]
# Sections that other readers take from `Project.settings`.
_SECTIONS: list[str] = ["document", "scope", "waivers", "reviews", "dla", "fatigue", "fe"]


@dataclass
class Project:
    """`units` is the system in which results are shown. `files` are the project file and its tables."""

    name: str
    settings: Settings
    rules: Rules
    rulebooks: list[str]
    units: str
    sources: dict[str, list[TableSource]]
    dataset: Dataset = field(init=False)
    extent: Extent = field(default_factory=Extent)
    sheets: dict[str, list[Sheet]] = field(default_factory=dict)  # the tables that were read, by kind
    title_block: dict[str, str] = field(default_factory=dict)
    what_if: dict[str, object] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    other_files: list[Path] = field(default_factory=list)  # that its other sections read
    workings: dict[str, Callable[..., Any]] = field(default_factory=dict)  # of the facts computed for each member
    fe: "FeModel | None" = None
    batches: "LoadBatches | None" = None  # if set, the dataset holds no load cases

    @property
    def member_sheets(self) -> list[Sheet]:
        return self.sheets[MEMBERS]

    @property
    def compartment_sheets(self) -> list[Sheet]:
        return self.sheets[COMPARTMENTS]

    @property
    def editions(self) -> list[str]:
        """Each rulebook with its edition, and the forms chosen."""
        rules = self.rules
        chosen = [f"{rules.form} forms"] * bool(rules.form) + ["as printed"] * rules.as_printed
        editions = ((book, rules.library[book].prose.get("edition")) for book in self.rulebooks)
        return [", ".join(filter(None, [*edition, *chosen])) for edition in editions]

    @property
    def files(self) -> list[Path]:
        tables = (source.data for sources in self.sources.values() for source in sources)
        own = [self.settings.folder / self.settings.name] if self.settings.is_file else []
        model = self.fe.files if self.fe else []
        return list(
            dict.fromkeys([*own, *(data for data in tables if isinstance(data, Path)), *self.other_files, *model])
        )


def read_project(
    source: ProjectLike | Settings,
    overlays: Iterable[Path] = (),
    form: str | None = None,
    as_printed: bool = False,
    units: str | None = None,
    frames: Mapping[str, Tables | None] | None = None,
    in_batches: bool | None = False,
    unit_only: bool = False,
    also: Iterable[str] = (),
    what_if: Mapping[str, object] | None = None,
) -> Project:
    """`source` is a project file, or its settings as a mapping. The next arguments go over what it says.

    With `in_batches` the load tables are left to be read later; with None, only those of a large project are.
    With `unit_only` no table or FE result is read. The facts of the rulebooks in `also` are read too.
    """
    settings = Settings.read(source)
    if settings.values.get("format", FORMAT) != FORMAT:
        hint = f"This release reads format {FORMAT}. Upgrade Scantle."
        raise ScantleError(Problem("is not a known format", settings.where("format"), hint))
    settings.only([*_SETTINGS, *_SECTIONS])
    library = Library.load([*map(settings.path, settings.texts("rules")), *overlays])
    rulebooks = _rulebooks(settings, library)
    # These sections fill and read the common facts.
    library = library.within([*rulebooks, *[COMMON] * bool(settings.values.keys() & {"dla", "fatigue", "fe"}), *also])
    as_printed = as_printed or settings.get("as_printed", bool, False)
    where = "" if form else settings.where("form")
    project = Project(
        settings.get("name", str, settings.folder.resolve().name if settings.is_file else "Project"),
        settings,
        Rules.choose(library, form or settings.get("form", str), as_printed, where),
        rulebooks,
        check_system(units or settings.get("units", str), "" if units else settings.where("units")),
        find_sources(settings.section("tables", {} if unit_only else None), library.vocabulary, frames or {}),
    )
    (document := settings.section("document")).only(TITLE_BLOCK)
    project.title_block = {label: str(document.values.get(key, "")) for key, label in TITLE_BLOCK.items()}
    project.what_if = dict(what_if or {})
    project.other_files += named_files(settings.section("dla"))
    if "fe" in settings.values and not unit_only:
        from .fe import read_model

        project.fe = read_model(settings, project.rules, project.warnings, project.what_if)
    project.dataset = _dataset(project, in_batches)
    ids = pl.concat([project.dataset.rows[level].ids for level in (s.MEMBER, s.COMPARTMENT)])
    project.extent = read_extent(settings, library.vocabulary.modes, project.rulebooks, ids)
    check_consistency(project.rules, project.dataset, settings.problems, project.warnings)
    if settings.problems:
        # A sheet that was left out may be the cause of them all.
        unused = (one for one in settings.warnings if isinstance(one, Problem) and UNUSED_SHEETS in one.message)
        raise ScantleError(*unused, *dict.fromkeys(settings.problems))
    return project


def _rulebooks(settings: Settings, library: Library) -> list[str]:
    books = library.governing
    chosen = [name.strip().lower() if name not in books else name for name in settings.texts("rulebooks")]
    if not chosen:
        settings.refuse("rulebooks", "names no rulebook", f"Choose from: {', '.join(books)}.")
    for name in chosen:
        if name not in books:
            settings.refuse("rulebooks", f"there is no rulebook '{name}' to check to", suggest(name, books))
    editions = settings.section("editions")
    editions.only(library.names("rulebook"))
    for name in editions.values.keys() & library.names("rulebook"):
        if (edition := library[name].prose.get("edition", "")) != editions.get(name, str):
            hint = "Lay the pinned edition over them with 'rules', or review the change and move the pin."
            editions.refuse(
                name, f"is pinned to edition '{editions.values[name]}', but the rules are '{edition}'", hint
            )
    return list(dict.fromkeys(chosen))


def _sheet_kind(kind: str, table: Table, rules: Rules) -> Callable[..., Sheet]:
    if kind != MEMBERS or not {column.key for column in table.columns} & {"least_thickness", "as_found"}:
        return Sheet
    from .layout.found_sheet import FoundSheet

    return partial(FoundSheet, rules=rules)


def _dataset(project: Project, in_batches: bool | None) -> Dataset:
    vocabulary, problems = project.rules.library.vocabulary, project.settings.problems
    sheets: list[Sheet] = []
    unreadable: set[str] = set()

    def stack(
        kind: str,
        levels: Collection[str],
        ids: Collection[str],
        places: Places | None = None,
        made: Iterable[Sheet] = (),
    ) -> Stack:
        start = len(sheets)
        for source in project.sources[kind]:
            try:
                if source.data is not None:
                    table = source.read(vocabulary)
                    sheets.append(
                        _sheet_kind(kind, table, project.rules)(table, source, vocabulary, levels, ids, places)
                    )
            except ScantleError as error:
                problems.extend(error.problems)
        read = project.sheets[kind] = sheets[start:]
        if len(read) < len(project.sources[kind]) or not all(sheet.has_ids(ids) for sheet in read):
            unreadable.add(kind)
        return Stack([*read, *made])

    facts, cells = read_inline_facts(project.settings.section("unit"), vocabulary, [s.UNIT])
    typed = {name: np.True_ for name in facts if vocabulary.derived_from.get(name) not in facts}
    rows = {s.UNIT: Rows(1, facts, cell=lambda name, _: cells.get(name), typed=typed)}
    references: list[Message] = []
    fe = project.fe
    spaces = fe.compartments() if fe else ()
    rows[s.COMPARTMENT] = named_rows(stack(COMPARTMENTS, [s.COMPARTMENT], [ID], made=spaces), references)
    # References to a table that could not be read would only repeat its fault.
    places = (lambda _: 0.0) if unreadable else places_in(rows[s.COMPARTMENT], vocabulary)
    members = stack(MEMBERS, [s.MEMBER], [ID], places, fe.members(places) if fe else ())
    rows[s.MEMBER] = named_rows(members, references)
    if not unreadable:
        apply_what_if(project.what_if, rows, vocabulary, places, project.settings)
        rows[s.MEMBER] = follow_references(rows[s.MEMBER], members, vocabulary, references, project.warnings)
        rows[s.MEMBER].on_plates = fe.on_plates(rows[s.MEMBER].ids) if fe else None
    fill_stand_ins(project.rules, rows)
    made = fe.loads(rows[s.MEMBER]) if fe and MEMBERS not in unreadable else None
    if in_batches is not False:
        size = sum(estimate_rows(source.data) for source in project.sources[LOADS]) + (made.size if made else 0)
        if in_batches or size > LARGE_ROWS or rows[s.MEMBER].size > LARGE_MEMBERS:
            from .batched.batches import LoadBatches

            project.batches = LoadBatches(project.sources[LOADS], made, rows[s.MEMBER], vocabulary, size)
    loads = Stack([]) if project.batches else stack(LOADS, [s.CASE, s.LOAD], [MEMBER_ID, CASE_ID], made=made or ())
    rows[s.CASE], rows[s.LOAD] = load_rows(
        loads, rows[s.MEMBER], vocabulary, [] if MEMBERS in unreadable else references
    )
    project.warnings += split_cases(loads, rows[s.CASE])
    for sheet in sheets:
        problems += sheet.problems
        project.warnings += sheet.warnings
    problems += references
    project.warnings += project.settings.warnings
    project.warnings += [
        Problem("has no rows", sheet.table.name)
        for sheet in sheets
        if not len(sheet.table) and project.settings.cells is None
    ]
    if project.sources[MEMBERS] and not rows[s.MEMBER].size and not problems:
        problems.append(Problem("holds no members", project.sources[MEMBERS][0].name, "Add a row for each member."))
    return Dataset(rows, frozenset(made.facts if made else ()))
