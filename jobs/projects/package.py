"""Gathers what the calculation package holds."""

from collections.abc import Iterable, Iterator
from hashlib import sha256
from pathlib import Path

import numpy as np
import polars as pl

from ...arguments import FilePath
from ...errors import first_few
from ...grammar import statements as s
from ...interpreter.check.blocks import CHECK_KEY, full_name
from ...interpreter.check.result_table import IS_SOUND_INPUT, SCHEMA
from ...interpreter.evaluate.frames import Scope
from ...reports.overview import DISCLAIMER, Overview
from ...reports.pdf.derivations import shared_derivations
from ...reports.pdf.package import write_package
from ...reports.pdf.sketches import model_picture, section_sketch
from ...reports.reviews import review_summary
from ...reports.text.derivation import amounts_text, ratio
from ..citations import Citations
from ..record import rule_hashes
from .check import ProjectRun
from .explain import derivations

Rows = list[list[str]]
# A whole hull would fill thousands of pages. The package says so wherever one of these leaves something out.
_MOST_MEMBERS, _MOST_INPUT_ROWS, _MOST_CAUSES, _FIRST_PAGE = 500, 2000, 100, 8
_HAS_RATIO = pl.col("utilisation").is_not_null() | (pl.col("status") == "fail")


def write_pdf(run: ProjectRun, overview: Overview, path: Path, documents: FilePath | None) -> None:
    project, standing, library = run.project, overview.standing, run.project.rules.library
    left_out: list[str] = []
    checks = overview.checks.filter(~IS_SOUND_INPUT)
    members = _members(run, checks, left_out)
    governing = checks.filter(_HAS_RATIO).drop_nulls(CHECK_KEY).filter(pl.col("member").is_first_distinct())
    derived = list(derivations(run, members.join(governing, "member", maintain_order="left")))
    if underived := len(members) - len(derived):
        left_out.append(f"{underived:,} of the members listed have no computed utilisation, and so no derivation.")
    status, headline, counts = overview.verdict
    block = project.title_block
    content = {
        "name": overview.name,
        "version": overview.version,
        "disclaimer": DISCLAIMER,
        "title_block": [*block.items(), ("Made with", f"Scantle {overview.version}")],
        "mark": ", revision ".join(filter(None, list(block.values())[:2])),
        "status": status,
        "headline": headline,
        "counts": counts,
        "remarks": [*standing.remarks, f"{review_summary(overview.reviews)}."],
        "worst": _worst(checks.filter(pl.coalesce("member", "check").is_first_distinct()).head(_FIRST_PAGE)),
        "rulebooks": [f"{edition}: {library[book].title}" for book, edition in overview.editions.items()],
        "scope": ", ".join(standing.modes[mode] for mode in project.extent.modes) or "Every failure mode",
        "waivers": standing.waivers,
        "overlays": standing.overlays,
        "assumptions": _assumptions(run),
        "readings": _readings(overview.table),
        "warnings": overview.warnings,
        "coverage": _rows(standing.matrix),
        "unchecked": _unchecked(overview, left_out),
        "inputs": list(_inputs(run, left_out)),
        "results": _results(checks, members),
        "derivations": shared_derivations(derived, lambda name: library[name].title, _Sketches(run)),
        "review_summary": review_summary(overview.reviews),
        "reviews": [
            (key[0], _reviews(rows)) for key, rows in overview.reviews.group_by("concerns", maintain_order=True)
        ],
        "fingerprint": _fingerprint(run, overview),
        "quotes": list(_quotes(Citations(library, documents), {full_name(one.result) for one in derived})),
        "left_out": left_out,
    }
    write_package(path, content, _picture(run, governing))


def _rows(table: pl.DataFrame) -> Rows:
    return [table.columns, *(["" if cell is None else str(cell) for cell in row] for row in table.iter_rows())]


def _members(run: ProjectRun, checks: pl.DataFrame, left_out: list[str]) -> pl.DataFrame:
    """The worst, in the order of the tables."""
    rows = run.project.dataset.rows
    worst = checks["member"].drop_nulls().unique(maintain_order=True)
    if len(worst) > _MOST_MEMBERS:
        left_out.append(
            f"Results and derivations are given for the worst {_MOST_MEMBERS} of {len(worst):,} members. "
            "'scantle check --out results.xlsx' lists them all, and 'scantle explain --member ID' derives any one."
        )
    ids = pl.concat([rows[s.COMPARTMENT].ids, rows[s.MEMBER].ids]).cast(pl.String).unique(maintain_order=True)
    return ids.filter(ids.is_in(worst.head(_MOST_MEMBERS).to_list())).to_frame("member")


def _worst(rows: pl.DataFrame) -> Rows:
    body = (
        [
            one["member"] or "the unit",
            one["check"].replace("_", " "),
            full_name(one),
            amounts_text(one),
            ratio(one),
            one["status"],
        ]
        for one in rows.to_dicts()
    )
    return [["the worst members", "check", "clause", "demand / capacity", "util.", "status"], *body]


def _results(checks: pl.DataFrame, members: pl.DataFrame) -> Rows:
    each = checks.filter(pl.struct(pl.coalesce("member", "check"), "rulebook", "mode").is_first_distinct())
    listed = members.join(each, "member", maintain_order="left_right").select(each.columns)
    rows, last = [["member", "mode", "clause", "check", "case", "demand / capacity", "util.", "status"]], ""
    for one in pl.concat([each.filter(pl.col("member").is_null()), listed]).to_dicts():
        name = one["member"] or "the unit"
        cause = (
            f": {one['note'].partition('; ')[0]}" if one["note"] and not ratio(one) and one["status"] != "pass" else ""
        )
        named = name * (name != last), one["mode"] or "", full_name(one), one["check"].replace("_", " ") + cause
        rows.append([*named, one["load_case"] or "", amounts_text(one), ratio(one), one["status"]])
        last = name
    return rows


def _assumptions(run: ProjectRun) -> Rows:
    facts = run.project.rules.library.vocabulary.facts
    counted = sorted(run.tally.assumed.items(), key=lambda pair: (-pair[1], pair[0]))
    rows = ([name, facts[name].meaning if name in facts else "", f"{number:,}"] for name, number in counted)
    return [["fact", "meaning", "passes that rest on it"], *rows]


def _readings(table: pl.DataFrame) -> list[str]:
    parts = table.filter(pl.col("status") != "review")["note"].drop_nulls().unique().str.split("; ").explode()
    return sorted(parts.filter(parts.str.contains("^(misprint in|open reading of) | is computed as printed")).unique())


def _unchecked(overview: Overview, left_out: list[str]) -> Rows:
    if len(causes := overview.unchecked) > _MOST_CAUSES:
        left_out.append(
            f"Of {len(causes):,} causes of checks that could not be made, the first {_MOST_CAUSES} are listed."
        )
    rows = [["status", "cause", "members", "checks"]]
    for one in causes.head(_MOST_CAUSES).to_dicts():
        names = first_few(one["members"])
        rows.append([one["status"], one["cause"] or "", names or "the unit", f"{one['checks']:,}"])
    return rows


def _inputs(run: ProjectRun, left_out: list[str]) -> Iterator[tuple[str, Rows]]:
    project = run.project
    stated = {str(name): str(value) for name, value in project.settings.section("unit").values.items()}
    yield "The unit", [["fact", "as stated"], *map(list, stated.items())]
    for kind, sheets in project.sheets.items():
        for sheet in (sheet for sheet in sheets if len(sheet)):
            cells = {column.header: column.texts() for column in sheet.columns.values() if column.texts().count()}
            if len(sheet) > _MOST_INPUT_ROWS:
                left_out.append(
                    f"Of the {len(sheet):,} rows of {sheet.table.name}, the first {_MOST_INPUT_ROWS:,} are listed."
                )
            constants = sheet.source.constants.values if sheet.source.constants else {}
            where_blank = ", ".join(f"{name} = {value}" for name, value in constants.items())
            title = f"{kind.capitalize()}: {sheet.table.name}" + f" (where blank, {where_blank})" * bool(where_blank)
            yield title, _rows(pl.DataFrame(cells).head(_MOST_INPUT_ROWS))
    if project.batches or project.fe:
        left_out.append(
            "Meshes, FE results and very large load tables are named under the fingerprint, and not listed."
        )


def _reviews(reviews: pl.DataFrame) -> Rows:
    rows = [["clause", "what to judge, in our words", "state", "accepted"]]
    for one in reviews.to_dicts():
        accepted = f"{one['by']}, {one['date']}: {one['evidence']}. {one['remark'] or ''}" if one["by"] else ""
        rows.append([full_name(one), f"{one['title']}. {one['note']}", one["state"], accepted])
    return rows


def _fingerprint(run: ProjectRun, overview: Overview) -> Rows:
    rules = sha256(str(rule_hashes(run.project)).encode()).hexdigest()
    results = sha256(overview.table.select(SCHEMA.names()).write_csv().encode()).hexdigest()
    return [
        ["what", "SHA-256"],
        *map(list, overview.inputs.items()),
        ["the rule files", rules],
        ["the result table", results],
    ]


def _quotes(citations: Citations, names: Iterable[str]) -> Iterator[dict[str, str]]:
    for cited in map(citations.cite, sorted(names)):
        if quote := cited["quote"]:
            state = (
                "verified"
                if quote["verified"]
                else "UNVERIFIED: it differs from the text that the rule was written from"
            )
            yield {
                "title": f"{cited['clause']}  {cited['title']}",
                "source": f"{quote['file']}, {quote['place']} ({state})",
                "text": quote["text"],
            }


class _Sketches:
    def __init__(self, run: ProjectRun) -> None:
        self._dataset, rules = run.project.dataset, run.project.rules
        scope = Scope(rules, self._dataset, s.MEMBER)
        self._frames = [scope.frame(clause.name) for clause in rules.library.providers("section outline")]

    def __call__(self, member: str) -> dict[str, str] | None:
        if not self._frames or (row := self._dataset.rows[s.MEMBER].ids.index_of(member)) is None:
            return None
        frame = self._frames[-1]
        return section_sketch(
            {name: float(np.broadcast_to(frame[name], frame.scope.size)[row]) for name in frame.clause.symbols}
        )


def _picture(run: ProjectRun, governing: pl.DataFrame) -> bytes | None:
    if (fe := run.project.fe) is None:
        return None
    highest = fe.places.join(governing, "member").group_by("row").agg(pl.col("utilisation").fill_null(np.inf).max())
    ratios = np.full(len(fe.mesh), np.nan)
    ratios[highest["row"].to_numpy()] = highest["utilisation"].clip(0, 2).to_numpy()
    return model_picture(fe.mesh.nodes[fe.mesh.corners], ratios)
