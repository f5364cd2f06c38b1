"""The overlays of a project, and what they do to its checks. The shipped rules are run beside them to tell."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from ...compiler.kinds import CHOICE
from ...compiler.library.content_hashes import is_stale
from ...compiler.library.files import rulebook_of
from ...compiler.library.library import Library, document_order
from ...errors import first_few
from ...grammar import statements as s
from ...interpreter.check.result import PASS, REVIEW
from ...interpreter.check.result_table import SCHEMA, computed_rows, worst_first
from ...interpreter.check.run import run_checks
from ...interpreter.evaluate.dataset import Dataset, Rows
from ...interpreter.evaluate.frames import Scope
from ...interpreter.trace.provenance import FAIL
from ...readers.project import Project
from ...reports.plain import count
from ..record import relative

# Of a large project, at most so many members are compared, with about so many load rows.
MOST_MEMBERS, MOST_LOADS = 20_000, 100_000
_TOLERANCE = 1e-9
_CHECK = ["rulebook", "clause", "check"]
_ROW = ["member", "load_case", *_CHECK]
_COVERAGE = pl.col("check") == "coverage"


class Overlays(NamedTuple):
    """Short sentences on what each folder holds, and on what that does to the checks, the gravest first."""

    lines: list[str]
    change_checks: bool

    def rows(self) -> pl.DataFrame:
        """For a file that holds only a table, where a check that is removed would leave no trace."""
        notes = self.lines if self.change_checks else []
        fixed = dict.fromkeys(_CHECK, "overlay") | {"status": REVIEW}
        return pl.DataFrame([fixed | {"note": note} for note in notes], SCHEMA)


def compare_with_shipped(project: Project) -> Overlays:
    library = project.rules.library
    if not library.changes:
        return Overlays([], False)
    shipped, rows = library.changes.shipped, _compared(project)
    (before, reviews), (after, reviews_after) = (_run(project, one, rows) for one in (shipped, library))
    effects = [*_checks(before, after), *_owed(project, shipped, before, after)]
    if gone := sorted(reviews - reviews_after, key=document_order):
        effects.append(f"No longer left to review: {first_few(gone)}.")
    stated = {name for level in rows.values() for name in level.facts}
    if facts := sorted(library.changes.facts & shipped.vocabulary.facts.keys() & stated):
        effects.append(f"Facts that are declared otherwise, so their cells may read otherwise: {first_few(facts)}.")
    lines = [_folder(project, folder) for folder in dict.fromkeys(library.overlays)]
    if shipped.texts.keys() & project.rulebooks:
        lines += effects or ["No check of this project is changed or removed."]
    else:
        lines += effects
    if older := _older(project):
        lines.append(f"Copied before the shipped rule last changed, and still in its place: {first_few(older)}.")
    if (size := rows[s.MEMBER].size) < (total := project.dataset.rows[s.MEMBER].size):
        lines.append(f"Only {size:,} of the {total:,} members are compared with the shipped rules.")
    return Overlays(lines, bool(effects))


def _older(project: Project) -> list[str]:
    library = project.rules.library
    copies = (name for name in library.reached(project.rulebooks) if name in library.shipped)
    return sorted(
        (
            name
            for name in copies
            if library.is_overlaid(name)
            and (library[name].taken.names or is_stale(library.texts[name], library.shipped[name]))
        ),
        key=document_order,
    )


def _folder(project: Project, folder: Path) -> str:
    library = project.rules.library
    own = (name for name, text in library.texts.items() if text.root.resolve() == folder.resolve())
    names = sorted(filter(library.is_overlaid, own), key=document_order)
    replaced = [name for name in names if name in library.shipped]
    # A whole new rulebook goes by its name.
    added = (name if rulebook_of(name) in library.shipped else rulebook_of(name) for name in names)
    does = {"replaces": replaced, "adds": [name for name in dict.fromkeys(added) if name not in replaced]}
    told = "; ".join(f"{verb} {first_few(files)}" for verb, files in does.items() if files)
    return f"Overlay '{relative(folder, project.settings.folder)}' {told or 'replaces and adds nothing'}."


def _compared(project: Project) -> dict[str, Rows]:
    """All rows; or, of a large project, one member of each kind and then others at even steps."""
    rows = project.dataset.rows
    members, facts = rows[s.MEMBER], project.rules.library.vocabulary.facts
    if not project.batches or not members.size:
        return rows
    most = min(MOST_MEMBERS, max(MOST_LOADS * members.size // max(project.batches.size, 1), 1), members.size)
    choices = {name: values for name, values in members.facts.items() if facts[name].type.kind == CHOICE}
    kinds = pl.DataFrame({name: np.broadcast_to(values, members.size) for name, values in choices.items()})
    firsts = kinds.to_struct().is_first_distinct().arg_true().to_list() if choices else []
    steps = np.linspace(0, members.size - 1, most).round().astype(int).tolist()
    return rows | project.batches.of_members(np.sort([*dict.fromkeys([*firsts, *steps])][:most]))


def _run(project: Project, library: Library, rows: dict[str, Rows]) -> tuple[pl.DataFrame, set[str]]:
    """The result rows, and the clauses to review."""
    rulebooks = [book for book in project.rulebooks if book in library.governing]
    found = run_checks(Scope(project.rules._replace(library=library), Dataset(rows)), rulebooks)
    return computed_rows(found), set(found.reviews)


def _checks(before: pl.DataFrame, after: pl.DataFrame) -> Iterator[str]:
    """A check that several routes lead to counts once, by its worst."""
    old, new = (
        worst_first(table.filter(~_COVERAGE)).unique(_ROW, keep="first").select(*_ROW, "status", "utilisation")
        for table in (before, after)
    )
    both = old.join(new, _ROW, "full", suffix="_after", nulls_equal=True, coalesce=True)
    (status, status_after), (ratio, ratio_after) = ((pl.col(one), pl.col(f"{one}_after")) for one in old.columns[-2:])
    moved = ((ratio - ratio_after).abs() > _TOLERANCE * ratio.abs()).fill_null(ratio.ne_missing(ratio_after))
    shipped_book = pl.col("rulebook").is_in(before["rulebook"].unique().to_list())
    kinds = {
        "Removed": status_after.is_null(),
        "Changed": status.is_not_null() & status_after.is_not_null() & ((status != status_after) | moved),
        "Added": status.is_null() & shipped_book,
    }
    lost = pl.col("member").filter((status == FAIL) & status_after.ne_missing(FAIL)).n_unique()
    won = pl.col("member").filter(~status.is_in([FAIL, PASS]) & (status_after == PASS)).n_unique()
    for kind, is_so in kinds.items():
        groups = (
            both.filter(is_so).group_by(_CHECK).agg(pl.col("member").drop_nulls().unique().sort(), lost=lost, won=won)
        )
        gravest = groups.sort(-pl.col("lost").cast(int), -pl.col("won").cast(int), *_CHECK)
        for book, clause, check, members, failures, passes in gravest.iter_rows():
            name = clause if ":" in clause else f"{book}:{clause}"
            failed = f"; under the shipped rules {failures:,} {'fails' if failures == 1 else 'fail'} it"
            unmade = f"; under the shipped rules it cannot be made for {passes:,}"
            yield f"{kind}: {name} {check}, for {_whom(members)}{failed * bool(failures)}{unmade * bool(passes)}."


def _whom(members: Sequence[str]) -> str:
    return f"{count(len(members), 'member')} ({first_few(members)})" if members else "the unit"


def _owed(project: Project, shipped: Library, before: pl.DataFrame, after: pl.DataFrame) -> Iterator[str]:
    """Gaps that are gone with no row in their place, and what the overlays no longer say is owed."""
    keys = ["member", "rulebook", "mode"]
    gaps = before.filter(_COVERAGE & pl.col("mode").is_not_null() & (pl.col("status") != REVIEW))
    gone = gaps.join(after, keys, "anti", nulls_equal=True)
    groups = gone.group_by(keys[1:], maintain_order=True).agg(pl.col("member").drop_nulls().unique(maintain_order=True))
    for book, mode, members in groups.iter_rows():
        yield f"No longer owed under {book}: {mode}, for {_whom(members)}; under the shipped rules it is not checked."
    for book in (book for book in project.rulebooks if book in shipped.governing):
        still = set(_owed_in(project.rules.library, book))
        if dropped := [one for one in dict.fromkeys(_owed_in(shipped, book)) if one not in still]:
            yield f"No longer declared as owed in {book}: {first_few(dropped)}."


def _owed_in(library: Library, book: str) -> Iterator[str]:
    for file in map(library.__getitem__, library.names("vocabulary", book)):
        yield from (f"{one.mode} per {one.per.partition(':')[2]}" for one in file.owed_modes)
        yield from (one.label or "the load cases of the others" for one in file.owed_cases)
