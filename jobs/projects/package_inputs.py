"""A project's inputs, as the tables of its calculation package."""

from collections.abc import Iterator, Mapping
from datetime import date
from os import PathLike

import numpy as np
import polars as pl

from ...compiler.kinds import CHOICE, PLACE, TEXT, TRUTH
from ...compiler.units.systems import in_system
from ...compiler.vocabulary import CASE_ID, ID
from ...errors import first_few
from ...grammar import statements as s
from ...interpreter.evaluate.values import format_number
from ...readers.project import Project
from ...readers.project.sheets import Sheet
from ...reports.package import Listing
from ...reports.plain import unit_text
from ...reports.shared_derivations import Rows, without_blank_columns

_MOST_ROWS = 2000
# These sections of a project have parts of their own.
_SHOWN_ELSEWHERE = ("name", "rulebooks", "scope", "document", "unit", "tables", "waivers", "reviews")


def input_listings(
    project: Project, listed: pl.Series, load_cases: pl.Series, left_out: list[str]
) -> tuple[list[Listing], list[Listing]]:
    """The unit, its compartments and members; and the loads. Of a mesh's members, only the `listed` are given."""
    vocabulary, rows = project.rules.library.vocabulary, project.dataset.rows
    unit = [["fact", "as stated", "meaning"]]
    for name, value in project.settings.section("unit").values.items():
        unit.append([str(name), _stated(value), fact.meaning if (fact := vocabulary.find(str(name))) else ""])
    others = {key: value for key, value in project.settings.values.items() if key not in _SHOWN_ELSEWHERE}
    inputs = [Listing("The unit", unit), Listing("Settings", [["setting", "as stated"], *_settings(others)])]
    loads: list[Listing] = []
    for kind, sheets in project.sheets.items():
        for sheet in filter(len, sheets):
            cells = pl.DataFrame({name: column.texts().cast(pl.String) for name, column in sheet.columns.items()})
            if CASE_ID not in cells:
                inputs.append(_table(kind, sheet, cells, left_out))
                continue
            shared = _of_cases(sheet, cells)
            cases = cells.group_by(CASE_ID, maintain_order=True).agg(pl.col(shared).first(), rows=pl.len())
            inputs.append(_table("load cases", sheet, cases, left_out))
            loads.append(_table(kind, sheet, cells.drop(shared), left_out))
    if project.fe:
        for level, sheets in ((s.COMPARTMENT, project.compartment_sheets), (s.MEMBER, project.member_sheets)):
            ids = listed if level == s.MEMBER else rows[level].ids.cast(pl.String)
            typed = {name for sheet in sheets for name in sheet.ids(ID)}
            inputs += _from_mesh(project, level, [name for name in ids if name not in typed])
        if len(names := load_cases.drop_nulls().unique(maintain_order=True)):
            inputs.append(
                Listing(
                    "Load cases checked", [["number", "names"], [f"{len(names):,}", first_few(names, most=_MOST_ROWS)]]
                )
            )
        left_out.append(
            "The analysis that gave the stresses, and its loads, are not part of this package. "
            "The mesh and its stresses are named under the fingerprint. Only the members with a row in the results "
            "are listed among the inputs, and stresses only in the derivations. 'scantle panels' lists every panel."
        )
    if project.batches:
        left_out.append("Load tables that are too large to hold are named under the fingerprint, and not listed.")
    return [one for one in inputs if len(one.rows) > 1], loads


def _stated(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_stated(part)}" for key, part in value.items())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_stated, value))}]"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        str(value)
        if isinstance(value, str | int | float | date | PathLike | np.generic) or hasattr(value, "units")
        else "in memory"
    )


def _settings(values: Mapping[str, object], path: str = "") -> Iterator[list[str]]:
    """A row for each setting, and for each entry of a list such as the load cases."""
    for key, value in values.items():
        if isinstance(value, Mapping) and not path:
            yield from _settings(value, f"{key} ")
        elif isinstance(value, list) and any(isinstance(one, Mapping) for one in value):
            for one in value:
                is_nested = isinstance(one, Mapping) and any(map(_has_entries, one.values()))
                yield from _settings(one, f"{path}{key} ") if is_nested else [[f"{path}{key}", _stated(one)]]
        else:
            yield [f"{path}{key}", _stated(value)]


def _has_entries(value: object) -> bool:
    return isinstance(value, list) and any(isinstance(one, Mapping) for one in value)


def _of_cases(sheet: Sheet, cells: pl.DataFrame) -> list[str]:
    """The choices that are the same in all rows of a load case."""
    facts = sheet.vocabulary.facts
    choices = [name for name in cells.columns if name in sheet.facts and facts[name].type.kind in (CHOICE, TRUTH)]
    return [name for name in choices if cells.n_unique([CASE_ID, name]) == cells[CASE_ID].n_unique()]


def _table(kind: str, sheet: Sheet, cells: pl.DataFrame, left_out: list[str]) -> Listing:
    constants = sheet.source.constants.values if sheet.source.constants else {}
    about = [f"Where blank, {_stated(constants)}."] * bool(constants)
    if len(cells) > _MOST_ROWS:
        about.append(f"Of the {len(cells):,} {kind} in {sheet.table.name}, the first {_MOST_ROWS:,} are listed.")
        left_out.append(about[-1])
    head = [sheet.columns[name].header if name in sheet.columns else name for name in cells.columns]
    rows = [head, *map(list, cells.head(_MOST_ROWS).cast(pl.String).fill_null("").iter_rows())]
    return Listing(f"{kind.capitalize()}: {sheet.table.name}", without_blank_columns(rows), " ".join(about))


def _from_mesh(project: Project, level: str, names: list[str]) -> Iterator[Listing]:
    """A table for each set of facts that members have. What all of its rows share is said once."""
    rows, centres = project.dataset.rows[level], _centres(project, names) if level == s.MEMBER else {}
    found = rows.ids.cast(pl.String).to_frame("id").with_row_index()
    found = found.join(pl.DataFrame({"id": names}, {"id": pl.String}), "id", maintain_order="right")
    groups: dict[tuple[str, ...], Rows] = {}
    for row, name in found.iter_rows():
        cells = {"id": name, **centres.get(name, {}), **dict(_facts(project, level, row))}
        groups.setdefault(tuple(cells), []).append(list(cells.values()))
    for number, (head, body) in enumerate(groups.items(), 1):
        same = [at for at in range(1, len(head)) if len(body) > 1 and len({row[at] for row in body}) == 1]
        table = [[cell for at, cell in enumerate(row) if at not in same] for row in (head, *body)]
        about = "; ".join(f"{head[at]} = {body[0][at]}" for at in same)
        title = f"{level.capitalize()}s from the mesh" + f", {number} of {len(groups)}" * (len(groups) > 1)
        yield Listing(title, table, about and f"All have {about}.")


def _centres(project: Project, names: list[str]) -> dict[str, dict[str, str]]:
    """The names of a mesh's members do not say where they are."""
    assert project.fe
    mesh, places = project.fe.mesh, project.fe.places.filter(pl.col("member").is_in(names))
    points = pl.DataFrame(mesh.nodes[mesh.corners[places["row"].to_numpy()]].mean(axis=1), list("xyz"), orient="row")
    means = points.with_columns(places["member"]).group_by("member").mean()
    return {
        name: {"centre in the mesh [m]": ", ".join(f"{round(part, 2) + 0:.2f}" for part in point)}
        for name, *point in means.iter_rows()
    }


def _facts(project: Project, level: str, row: int) -> Iterator[tuple[str, str]]:
    rows, vocabulary = project.dataset.rows, project.rules.library.vocabulary
    for name, values in rows[level].facts.items():
        kind, value = vocabulary.facts[name].type, values[row] if np.ndim(values) == 1 else values
        if np.ndim(value) or np.isnan(value):
            continue
        if kind.kind == PLACE:
            places = rows[s.COMPARTMENT]
            own = places.size
            yield name, str(places.ids[int(value)] if value < own else list(vocabulary.compartments)[int(value) - own])
        elif kind.kind == TEXT:
            yield from [(name, cell.typed)] if (cell := rows[level].cell(name, row)) and cell.typed else ()
        elif kind.kind in (CHOICE, TRUTH):
            yield name, kind.word(value)
        else:
            unit = in_system(kind.shown_unit, project.units)
            yield name + f" [{unit_text(unit.text)}]" * bool(unit.text), format_number(unit.from_si(value), 5)
