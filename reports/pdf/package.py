"""Typesets the package. Its content reaches the template as data, so no user's text is ever read as markup."""

import json
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

from ...errors import Problem, ScantleError, first_few
from ...files import replacing
from ...grammar import expressions as x
from ...interpreter.check.blocks import full_name
from ...interpreter.check.result_table import IS_SOUND_INPUT
from ...interpreter.trace.steps import Step
from ..html.steps import requirement, symbol_of, working
from ..overview import DISCLAIMER
from ..package import LEADS, Listing, MemberResults, Package
from ..plain import count
from ..quotations import Node, quotation_tree
from ..reviews import by_subject, review_summary
from ..shared_derivations import Rows, SharedDerivation, value_text
from ..text.derivation import amounts_text, outcome, ratio
from .fonts import code_point, unprintable
from .formulas import formula_pieces

_TEMPLATE = Path(__file__).with_name("package.typ")
_FIRST_PAGE, _FIRST_WARNINGS, _MOST_CAUSES = 10, 4, 100
# In letters of a table: the printed width of a page, and the gap between two cells.
_PAGE, _GAP, _LONGEST_CELL, _LONGEST_HEADING = 170, 2, 60, 9
_NO_FONT = (
    "No installed font can print {} of the PDF. Each is given by its number, as in {}. "
    "Install a font that has them, such as one of the Noto family, and write the PDF again."
)


def write_package(path: Path, package: Package, quotes: Sequence[Mapping[str, Any]]) -> list[str]:
    """`quotes` are the citations of the clauses that the appendix quotes. Gives warnings."""
    try:
        import typst
    except ImportError:
        raise ScantleError(Problem("a PDF needs typst", str(path), 'Run: pip install ".[pdf]".')) from None
    with TemporaryDirectory() as name:
        folder = Path(name)
        content = _content(package) | {"quotes": [_quote(one, folder / f"{at}") for at, one in enumerate(quotes)]}
        lacking = unprintable(json.dumps(content, ensure_ascii=False))
        warnings = [_NO_FONT.format(count(len(lacking), "character"), code_point(one)) for one in lacking[:1]]
        content["left_out"] += warnings
        text = json.dumps(content, ensure_ascii=False).translate({ord(one): code_point(one) for one in lacking})
        (folder / "content.json").write_text(text, encoding="utf-8", errors="replace")
        (folder / "model.png").write_bytes(package.picture or b"")
        # Tags for every cell of every table would make the file several times as large.
        data = typst.compile(str(shutil.copy(_TEMPLATE, folder)), root=name, pdf_tags=False)
    with replacing(path) as scratch:
        scratch.write_bytes(data)
    return warnings


def _content(package: Package) -> dict[str, Any]:
    run, block = package.run, package.title_block
    status, headline, counts = run.verdict
    standing, causes = run.standing, len(run.unchecked)
    told = [f"Of {causes:,} causes of checks that could not be made, the first {_MOST_CAUSES} are listed."]
    left_out = package.left_out + told * (causes > _MOST_CAUSES)
    # The design basis has a table of the assumptions.
    remarks = [remark for remark in standing.other_remarks if remark != standing.assumptions]
    basis: dict[str, Sequence[object]] = {
        "assumed fact": package.assumptions[1:],
        "doubtful reading": package.readings[1:],
        "waiver": standing.waivers,
    }
    unshown = len(run.warnings) - _FIRST_WARNINGS
    rests = [count(len(items), noun) for noun, items in basis.items() if items]
    rests += ["rules changed by an overlay"] * bool(standing.overlays)
    remarks += [f"See the design basis for what this rests on: {', '.join(rests)}."] * bool(rests)
    return {
        "name": run.name,
        "version": run.version,
        "disclaimer": DISCLAIMER,
        "leads": LEADS,
        "title_block": [*block.items(), ("Made with", f"Scantle {run.version}")],
        "mark": ", revision ".join(filter(None, list(block.values())[:2])),
        "status": status,
        "headline": headline,
        "counts": counts,
        "cautions": [*run.warnings[:_FIRST_WARNINGS], *[f"The design basis has {unshown:,} more."] * (unshown > 0)],
        "limits": standing.limits,
        "remarks": [*remarks, f"{review_summary(run.reviews)}."],
        "worst": _worst(run.checks),
        "rulebooks": [f"{edition}: {title}" for edition, title in package.rulebooks.items()],
        "scope": package.scope,
        "waivers": standing.waivers_in_full,
        "overlays": standing.overlays,
        "assumptions": package.assumptions,
        "readings": package.readings,
        "warnings": run.warnings,
        "left_out": left_out,
        "coverage": [
            standing.matrix.columns,
            *(
                [book, mode.replace("_", " "), *(f"{number:,}" if number else "" for number in numbers)]
                for book, mode, *numbers in standing.matrix.rows()
            ),
        ],
        "unchecked": _unchecked(run.unchecked.head(_MOST_CAUSES)),
        "has_picture": bool(package.picture),
        "inputs": _laid_out(package.inputs),
        "loads": _laid_out(package.loads),
        "results": list(map(_results, package.results)),
        "derivations": list(map(_derivation, package.derivations)),
        "review_summary": review_summary(run.reviews),
        "reviews": [(concerns, _reviews(subjects)) for concerns, subjects in by_subject(run.reviews)],
        "fingerprint": package.fingerprint,
    }


def _worst(checks: pl.DataFrame) -> Rows:
    worst = checks.filter(~IS_SOUND_INPUT).filter(pl.coalesce("member", "check").is_first_distinct()).head(_FIRST_PAGE)
    rows = ([one["member"] or "the unit", *_cells(one, False)] for one in worst.to_dicts())
    return [["the worst members", "clause", "check", "case", "demand / capacity", "util.", "status"], *rows]


def _cells(row: Mapping[str, Any], with_cause: bool = True) -> list[str]:
    has_cause = with_cause and row["note"] and row["utilisation"] is None and row["status"] != "pass"
    check = row["check"].replace("_", " ") + (f": {row['note'].partition('; ')[0]}" if has_cause else "")
    clause = full_name(row) + f" for {row['rulebook']}" * (not full_name(row).startswith(f"{row['rulebook']}:"))
    return [clause, check, row["load_case"] or "", amounts_text(row), ratio(row), row["status"]]


def _results(one: MemberResults) -> dict[str, object]:
    rows = [[(row["mode"] or "").replace("_", " "), *_cells(row)] for row in one.rows]
    return {"name": one.name or "the unit", "unsettled": ". ".join(one.unsettled), "rows": rows}


def _unchecked(causes: pl.DataFrame) -> Rows:
    rows = (
        [one["status"], one["cause"] or "", first_few(one["members"]) or "the unit", f"{one['checks']:,}"]
        for one in causes.to_dicts()
    )
    return [["status", "cause", "members", "checks"], *rows]


def _laid_out(listings: Sequence[Listing]) -> list[dict[str, object]]:
    """A wide table is given in parts. By a part's widest cells, the template sees how many fit side by side."""

    def widest(rows: Rows) -> list[tuple[str, ...]]:
        columns = (sorted(dict.fromkeys(cells), key=_width)[-8:] for cells in zip(*rows[1:], strict=True))
        return list(zip_longest(*columns, fillvalue=""))

    return [
        {"title": one.title, "about": one.about, "parts": [(rows, widest(rows)) for rows in _parts(one.rows)]}
        for one in listings
    ]


def _width(text: str) -> float:
    """In letters. Capitals are wide."""
    return min(len(text) + 0.4 * sum(map(str.isupper, text)) + 0.6 * len(re.findall("[MWmw]", text)), _LONGEST_CELL)


def _heading(name: str) -> str:
    return re.sub(r"_(?=[^\W_]{3})", "_\n", name) if len(name.partition(" [")[0]) > _LONGEST_HEADING else name


def _parts(rows: Rows) -> Iterator[Rows]:
    """Each starts with the first column."""
    rows = [list(map(_heading, rows[0])), *rows[1:]] if len(rows[0]) > 5 else rows
    widths = [_GAP + max(map(_width, {*head.split(), *cells, ""})) for head, *cells in zip(*rows, strict=True)]
    parts = [[0]]
    for at in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[one] for one in (*parts[-1], at)) > _PAGE:
            parts.append([0])
        parts[-1].append(at)
    for part in parts:
        head, *body = ([row[at] for at in part] for row in rows)
        if body := [row for row in body if part is parts[0] or any(row[1:])]:
            yield [head, *body]


def _derivation(one: SharedDerivation) -> dict[str, object]:
    result, home = one.result, full_name(one.result)
    return {
        "title": one.title,
        "clause": f"{home}, {one.clause_title}" + f". Load case {result['load_case']}" * bool(result["load_case"]),
        "route": f"{result['rulebook']} {result['via']} > {result['clause']}" if result["via"] else "",
        "inputs": one.inputs,
        "steps": [_step(step, home, result["rulebook"]) for step in one.steps],
        "requirement": formula_pieces(requirement(one.worst)) if one.worst.requirement else [],
        "status": result["status"],
        "outcome": outcome(result),
        "note": result["note"] or "",
        "sketch": one.sketch and one.sketch._asdict(),
        "values": one.values,
    }


def _step(step: Step, home: str, rulebook: str) -> dict[str, object]:
    clause = "" if step.clause == home else step.clause.removeprefix(f"{rulebook}:")
    sides = [formula_pieces(side) for side in working(step, rulebook) if side]
    return {
        "name": formula_pieces(symbol_of(step)),
        "of": step.of,
        "sides": sides,
        "has_units": isinstance(step.formula, x.Empirical),  # they end its line
        "value": value_text(step),
        "about": ", ".join(filter(None, [step.meaning, clause])),
        "why": "" if sides else _in_words(step.branch),  # a bare value has only this to show for itself
    }


def _in_words(condition: str) -> str:
    condition = re.sub(r"(not )?given\(([\w.]+)\)", lambda found: f"{found[2]} is {found[1] or ''}given", condition)
    for typed, printed in (("<=", "≤"), (">=", "≥"), ("==", "="), ("!=", "≠"), (" * ", " · "), ("{", "["), ("}", "]")):
        condition = condition.replace(typed, printed)
    return condition


def _reviews(subjects: Mapping[str, list[dict[str, str]]]) -> list[list[str]]:
    """Each with its subject, if it is the first on it and there are other subjects."""
    rows = []
    for subject, part in subjects.items():
        for one in part:
            accepted = f"{one['by']}, {one['date']}: {one['evidence']}. {one['remark'] or ''}" if one["by"] else ""
            heading = subject * (one is part[0] and len(subjects) > 1)
            rows.append([heading, full_name(one), one["title"], one["note"], one["state"], accepted])
    return rows


def _quote(cited: Mapping[str, Any], stem: Path) -> dict[str, object]:
    quote, pieces = cited["quote"], []
    for at, (png, width) in enumerate(quote["pieces"]):
        (file := stem.with_name(f"{stem.name}-{at}.png")).write_bytes(png)
        pieces.append((file.name, width))
    state = "verified" if quote["verified"] else "UNVERIFIED: it differs from the text that the rule was written from"
    state += "; an overlay replaces the rule, so the results need not follow this text" * cited["is_replaced"]
    return {
        "title": f"{cited['clause']}  {cited['title']}",
        "source": f"{quote['file']}, {quote['place']} ({state})",
        "pieces": pieces,
        "blocks": [] if pieces else list(map(_with_formulas, quotation_tree(quote["text"]))),
    }


def _with_formulas(node: "str | Node") -> object:
    if isinstance(node, str):
        return node
    return ["math", formula_pieces(str(node[1]))] if node[0] == "math" else list(map(_with_formulas, node))
