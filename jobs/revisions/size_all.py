"""Sizes every member of a project, writes the result as a new revision, and checks that."""

import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import polars as pl

from ...arguments import FilePath, Folders, TableLike
from ...compiler.runtime import NAN, Index, Mask, Value
from ...compiler.units.parsing import parse_unit
from ...compiler.units.systems import in_system
from ...errors import Problem, ScantleError, first_few, suggest
from ...files import refuse_full_folder, write_text
from ...grammar import statements as s
from ...interpreter.design.candidates import Sizes
from ...interpreter.design.layout import MemberSizes
from ...interpreter.design.lightest import Designer, Stock
from ...interpreter.design.runs import components
from ...interpreter.evaluate.frames import Scope
from ...interpreter.trace.provenance import MISSING
from ...readers.project import Project
from ...readers.project.catalogue import Offer, read_offer
from ...readers.project.settings import WORKBOOK
from ...readers.project.sheets import Sheet
from ...reports.tables.files import write_table
from ..projects.check import ProjectRun
from ..projects.project import open_project
from .save import save_revision

PROJECT_FILE, LISTING = "project.toml", "sizes.csv"
UNSIZED = "it has no size that is chosen from stock or a catalogue"


class SizedProject(NamedTuple):
    """`table` has a row for each member, with weights in `unit`. `run` is the check of the project with these sizes."""

    table: pl.DataFrame
    unit: str
    run: ProjectRun
    offer: str
    files: list[Path]
    warnings: list[str]


def size_all(
    project: FilePath,
    out: FilePath | None = None,
    *,
    catalogue: TableLike | None = None,
    stock: str | None = None,
    step: str | None = None,
    groups: Sequence[str] = (),
    keep: Sequence[str] = (),
    rules: Folders = None,
    form: str | None = None,
    as_printed: bool = False,
    units: str | None = None,
) -> SizedProject:
    if out is not None:
        refuse_full_folder(Path(out))
    read = open_project(project, rules, form, as_printed, units)
    whole = Scope(read.rules, read.dataset)
    layout = MemberSizes(whole)
    if layout.thickness not in whole.vocabulary.known or not layout.rows.size:
        hint = "Size one member at a time, with --member."
        raise ScantleError(Problem("has no plates or profiles to size", read.settings.name, hint))
    offer = read_offer(read, layout.thickness, layout.profile, catalogue, stock, step)
    on_offer = Stock(offer.thicknesses, offer.facts, len(offer.entries), offer.is_shipped)
    designer = Designer(whole, read.rulebooks, read.extent, layout, on_offer, _groups(layout, groups))
    if len(unknown := np.flatnonzero(np.isnan(designer.areas))):
        where = offer.profiles.where(offer.entries[unknown[0]])
        raise ScantleError(Problem("does not describe a whole profile", where, "Give its shape and sizes."))
    in_tables = sum(map(len, read.member_sheets))
    designer.keep(designer.everyone >= in_tables, "its size comes from the model")
    worked = layout.rows.ids.is_in(list(read.workings)).to_numpy()
    designer.keep(worked, "its fatigue damage is worked out for its present size")
    for patterns in [keep] if isinstance(keep, str) else keep:
        designer.keep(_named(layout, patterns, "keep"), "it was asked to stay")

    writer = _NewSizes(read, designer, offer, designer.solve())
    table, changes = writer.table(), dict(writer.changes())
    warnings = [*map(str, read.warnings), *_cautions(designer, table)]
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "sized") if out is None else Path(out)
        written = save_revision(read, changes, folder)
        if read.settings.cells is not None:
            write_text(folder / PROJECT_FILE, f"{WORKBOOK} = {json.dumps(written.name, ensure_ascii=False)}\n")
        elif not (folder / PROJECT_FILE).exists():
            written = written.rename(folder / PROJECT_FILE)
        run = ProjectRun(open_project(written, rules, form, as_printed, units), envelope=True)
        table = _with_needs(table, run)
        listing = folder / LISTING
        while listing.exists():
            listing = listing.with_stem(f"new-{listing.stem}")
        weights = {name: f"{name} [{writer.weight_unit.text}]" for name in ("weight_before", "weight_after")}
        write_table(table.with_columns(pl.col(*weights).round(5)).rename(weights), listing)
    warnings = list(dict.fromkeys([*warnings, *run.warnings]))
    files = [] if out is None else [written, listing]
    return SizedProject(table, writer.weight_unit.text, run, offer.description, files, warnings)


def _with_needs(table: pl.DataFrame, run: ProjectRun) -> pl.DataFrame:
    """A member that is not made lighter is told what its checks lack."""
    lacking = run.table.filter(status=MISSING).drop_nulls("member").unique("member", keep="first")
    needs = pl.col("member").replace_strict(
        lacking["member"].cast(pl.String), lacking["note"].cast(pl.String).str.split("; ").list.first(), default=None
    )
    return table.with_columns(note=pl.coalesce(pl.format("{} ({})", "note", needs), "note"))


def _named(layout: MemberSizes, patterns: str, option: str) -> Mask:
    """Ids between commas, in which * stands for any text."""
    ids, found = layout.rows.ids, np.zeros(layout.rows.size, bool)
    for pattern in [patterns] if patterns in ids else map(str.strip, patterns.split(",")):
        named = ids.str.contains(f"^{'.*'.join(map(pl.escape_regex, pattern.split('*')))}$").to_numpy()
        if not named.any():
            raise ScantleError(Problem(f"there is no member '{pattern}'", option, suggest(pattern, ids.head(5000))))
        found |= named
    return found


def _groups(layout: MemberSizes, groups: Sequence[str]) -> Index:
    """A number for each member of a group. Groups that have a member in common are one."""
    names, size = layout.stated(layout.fact("group")), layout.rows.size
    members = np.flatnonzero(~np.isnan(names))
    pairs = [(members, np.unique(names[members], return_inverse=True)[1])]
    for number, patterns in enumerate([groups] if isinstance(groups, str) else groups, size):
        members = np.flatnonzero(_named(layout, patterns, "group"))
        pairs.append((members, np.full(len(members), number)))
    members, numbers = map(np.concatenate, zip(*pairs, strict=True))
    labels = components(size + int(numbers.max(initial=0)) + 1, members, size + numbers)[:size]
    return np.where(np.isin(np.arange(size), members), labels, -1)


def _cautions(designer: Designer, table: pl.DataFrame) -> Iterator[str]:
    layout = designer.layout

    def names(members: Mask) -> str:
        return first_few(layout.rows.ids.filter(members), most=3)

    name_it = f"Name the plate in a column {layout.reference}."
    if (alone := layout.is_framing & (layout.plate < 0) & ~np.isnan(designer.thickness)).any():
        yield (
            f"{names(alone)}: no plate is found to stand on, so the plating keeps its thickness, and plates between "
            f"the same compartments are not made thinner than that. {name_it}"
        )
    if layout.is_ambiguous.any():
        yield f"{names(layout.is_ambiguous)}: may stand on several plates, so those keep one thickness. {name_it}"
    is_changed = (table["before"] != table["after"]).to_numpy()
    for mode, members in designer.judge.owed.items():
        if mode and (members := members & is_changed).any():
            what = "all their loads" if mode == s.INPUT else designer.whole.vocabulary.modes[mode]
            yield f"{names(members)}: not sized for {what}, since its checks cannot be made, and may be too light."
    if (members := designer.judge.lacks_some & is_changed).any():
        yield f"{names(members)}: sized without some checks that cannot be made."


class _NewSizes:
    """The new sizes in words: as changes to the project's cells, and as a table."""

    def __init__(self, project: Project, designer: Designer, offer: Offer, sizes: Sizes) -> None:
        self.project, self.designer, self.layout, self.offer = project, designer, designer.layout, offer
        self.sizes, self.ids = sizes, self.layout.rows.ids.to_list()
        self.known = designer.whole.vocabulary.facts
        self.unit = in_system(self.known[self.layout.thickness].type.shown_unit, project.units)
        self.weight_unit = in_system(self.layout.clause.symbols["m_t"].type.shown_unit, project.units)
        self.has_new_plating = ~np.isnan(sizes.thickness) & ~np.isclose(sizes.thickness, designer.thickness, 1e-9, 0)
        new = designer.judge.facts(sizes._replace(thickness=np.full(designer.size, NAN)))
        is_same = [
            np.isclose(values, self.layout.stated(name), 1e-12, 0, equal_nan=True)
            for name, values in new.items()
            if name != self.layout.profile
        ]
        self.has_new_profile = ~np.logical_and.reduce(is_same)
        self._entries = {entry: offer.cells(entry) for entry in np.unique(sizes.entry[self.has_new_profile]).tolist()}

    def _sheets(self) -> Iterator[tuple[Sheet, range]]:
        start = 0
        for sheet in self.project.member_sheets:
            yield sheet, range(start, start := start + len(sheet))

    def changes(self) -> Iterator[tuple[str, str]]:
        layout, thickness = self.layout, self.layout.thickness
        for sheet, rows in self._sheets():
            column, named = sheet.columns.get(thickness), sheet.columns.get(layout.profile)
            unit = parse_unit(column.unit) if column and column.unit else self.unit
            # A blank that the member's plate fills stays blank.
            is_lent = layout.is_named[rows] & np.isnan(sheet.facts.get(thickness, NAN))
            for row in (np.flatnonzero(self.has_new_plating[rows] & ~is_lent) + rows.start).tolist():
                yield f"{self.ids[row]}.{thickness}", f"{unit.from_si(self.sizes.thickness[row]):.12g} {unit.text}"
            for row in (np.flatnonzero(self.has_new_profile[rows]) + rows.start).tolist():
                cells = {layout.profile: ""} | self._entries[self.sizes.entry[row]]
                if named and named.unit and cells[layout.profile][-1:].isdigit():
                    cells[layout.profile] += f" {self.known[thickness].type.shown_unit.text}"
                yield from ((f"{self.ids[row]}.{name}", text) for name, text in cells.items())

    def _thicknesses(self, values: Value) -> list[str]:
        return ["" if math.isnan(one) else f"{one:.6g} {self.unit.text}" for one in self.unit.from_si(values).tolist()]

    def table(self) -> pl.DataFrame:
        designer, layout, sizes = self.designer, self.layout, self.sizes
        parts = [name for name in designer.judge.profiles.facts if name in designer.judge.profiles.parts]
        own = [text or "" for sheet, _ in self._sheets() for text in sheet.texts(layout.profile)]
        own += [""] * (designer.size - len(own))
        for row in np.flatnonzero(designer.has_profile & np.isnan(layout.stated(layout.profile))).tolist():
            own[row] = ", ".join(cell.typed for name in parts if (cell := layout.rows.cell(name, row)))
        names = {entry: ", ".join(cells.values()) for entry, cells in self._entries.items()}
        new = [names[sizes.entry[row]] if self.has_new_profile[row] else was for row, was in enumerate(own)]
        plating = (designer.thickness, np.where(self.has_new_plating, sizes.thickness, designer.thickness))
        before, after = (
            [
                (f"{profile} on {thickness}".strip() if is_framing and thickness else profile) if has else thickness
                for profile, thickness, has, is_framing in zip(
                    profiles, self._thicknesses(values), designer.has_profile, layout.is_framing, strict=True
                )
            ]
            for profiles, values in zip((own, new), plating, strict=True)
        )
        is_listed = layout.takes_thickness | designer.has_profile
        return pl.DataFrame(
            {
                "member": layout.rows.ids,
                "before": before,
                "after": after,
                "weight_before": self.weight_unit.from_si(designer.weights(designer.as_they_stand)),
                "weight_after": self.weight_unit.from_si(designer.weights(sizes)),
                "stands_on": [self.ids[row] if row >= 0 else None for row in layout.plate.tolist()],
                "note": pl.Series(np.where(is_listed, designer.notes, UNSIZED).tolist()).replace("", None),
            },
            nan_to_null=True,
        )
