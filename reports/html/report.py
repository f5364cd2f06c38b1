"""The report: one page that needs no network. Its templates are in templates/report."""

import json
import re
from base64 import b64encode
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from itertools import zip_longest
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import polars as pl
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ...interpreter.check.blocks import CHECK_KEY, full_name
from ...interpreter.check.result import PASS, REVIEW
from ...interpreter.check.result_table import FULL_NAME
from ...interpreter.trace.provenance import FAIL, MISSING, OUT_OF_RANGE
from ...interpreter.trace.steps import Derivation
from ..overview import DISCLAIMER, Overview
from ..package import LEADS, MemberResults, Package
from ..plain import count, unit_text
from ..reviews import by_subject, review_summary, state_counts
from ..shared_derivations import Rows
from .quotations import png_address, quoted
from .steps import FILTERS, Typesetter

_TEMPLATES = Path(__file__).with_name("templates")
# What keeps the page quick to write and to use. It says so wherever one of these leaves something out.
MOST_ROWS, MOST_DERIVED, _MOST_LISTED = 250_000, 1200, 300
_LEAST_DERIVED, _FIRST_ROWS, _BARS, _BINS = 200, 25, 12, 10
_NUMBER, _FAILING = re.compile(r"[-+>\d.,e]*"), f' class="{FAIL}"'
_WORDS = ("member", "load_case", "rulebook", "clause", "via", "check", "status", "unit", "note")
_NUMBERS = ("demand", "capacity", "utilisation")


@dataclass
class CheckReport:
    """`rows` are worst first, and `derivations`, which are in full, are by their place in it."""

    package: Package
    rulebooks: list[str]
    rows: pl.DataFrame
    derivations: dict[int, Derivation]
    citations: dict[str, dict[str, Any]]
    quotes: dict[str, dict[str, Any]]
    computed: set[str]  # the members with inputs from a numerical procedure


def chosen_rows(checks: pl.DataFrame) -> tuple[pl.DataFrame, list[int]]:
    """Of results that are worst first: those for the table, and the places among them of those to derive."""

    def foremost(rows: pl.DataFrame, most: int, *precedence: pl.Expr) -> list[int]:
        ranked = rows.with_row_index().sort(precedence, descending=True, maintain_order=True)
        return ranked["index"].head(most).sort().to_list()

    governs, is_worst_case = pl.col("member").is_first_distinct(), pl.struct("member", CHECK_KEY).is_first_distinct()
    rows = checks[foremost(checks, MOST_ROWS, governs)] if len(checks) > MOST_ROWS else checks
    is_open = pl.col("status") != PASS
    if rows["member"].n_unique() > MOST_DERIVED:
        # Not every member can have one, so only the worst are worth the wait.
        return rows, foremost(rows, MOST_DERIVED // 4, is_open, governs, is_worst_case)
    is_owed = governs | (is_open & is_worst_case) | (pl.int_range(pl.len()) < _FIRST_ROWS)
    most = min(max(rows.select(is_owed.sum()).item(), _LEAST_DERIVED), MOST_DERIVED)
    return rows, foremost(rows, most, governs, is_owed, is_open, is_worst_case)


def _anchor(clause: str) -> str:
    return quote(clause, safe=":/()").replace("%", "~")


def verdict_sentence(run: Overview) -> str:
    members, counts = run.governing.drop_nulls("member"), run.counts
    made, unmade = counts[PASS] + counts[FAIL], counts[MISSING] + counts[OUT_OF_RANGE]
    if failing := int((members["status"] == FAIL).sum()):
        # A member that is only left to review has no row of its own.
        reviewed = run.standing.coverage.filter(status=REVIEW)["member"].drop_nulls()
        total = pl.concat([members["member"], reviewed]).n_unique()
        text = f"{failing:,} of {count(total, 'member')} {'fails' if failing == 1 else 'fail'}"
        text += f", in {counts[FAIL]:,} of {count(made, 'computed check')}."
    elif counts[FAIL]:
        text = f"The unit as a whole fails {count(counts[FAIL], 'check')}, of {made:,} computed."
    else:
        text = f"None of the {count(made, 'computed check')} fails." if made else "No check was computed."
    return f"{text} {count(unmade, 'check')} could not be made." if unmade else text


def _chart(checks: pl.DataFrame) -> dict[str, Any]:
    """A failure with no ratio counts as beyond the limit."""
    fails = pl.col("status") == FAIL
    computed = checks.filter(fails | ((pl.col("status") == PASS) & pl.col("utilisation").is_not_null()))
    highest = computed.filter(pl.coalesce("member", "check").is_first_distinct())
    members = highest.drop_nulls("member")
    passing = members.filter(~fails)["utilisation"].to_numpy()
    counts = [*np.histogram(passing.clip(0, 1), _BINS, (0, 1))[0].tolist(), len(members) - len(passing)]
    bins = [
        {
            "count": number,
            "share": number / max(*counts, 1),
            "status": PASS if at < _BINS else FAIL,
            "label": f"from {at / _BINS:g} to {(at + 1) / _BINS:g}" if at < _BINS else FAIL,
            "tick": "" if at % 2 else f"{at / _BINS:g}",
        }
        for at, number in enumerate(counts)
    ]
    scale = float(np.clip(highest["utilisation"].fill_null(0).to_numpy().max(initial=0), 1.1, 2))
    return {"highest": highest.head(_BARS).to_dicts(), "bins": bins, "scale": scale}


def _sides(one: MemberResults, rulebooks: list[str]) -> list[tuple[str, list[Any]]]:
    """A member's lines: each a failure mode, with a result to each rulebook."""
    modes: dict[str, dict[str, list[Any]]] = {}
    for row in one.rows:
        modes.setdefault(row["mode"] or "", {book: [] for book in rulebooks})[row["rulebook"]].append(row)
    return [(mode, list(line)) for mode, books in modes.items() for line in zip_longest(*books.values())]


def _listing(rows: Rows) -> Markup:
    """A table of texts. It is written here since a template is slow over thousands of cells."""
    head, *body = rows
    kinds = [' class="n"' * all(map(_NUMBER.fullmatch, {row[at] for row in body})) for at in range(len(head))]
    lines = (
        "".join(
            f"<td{_FAILING if text == FAIL else kind}>{escape(text)}" for kind, text in zip(kinds, row, strict=True)
        )
        for row in body
    )
    heading = "".join(f"<th{kind}>{escape(text)}" for kind, text in zip(kinds, head, strict=True))
    return Markup(f'<table class="listing"><thead><tr>{heading}</thead><tr>{"<tr>".join(lines)}</table>')


def _data(report: CheckReport, bodies: dict[int, Markup]) -> Markup:
    """For page.js. Each different text, and each different line of the derivations, is stored once."""
    rows = report.rows.with_columns(clause=FULL_NAME).with_columns(pl.col(_WORDS).fill_null(""))
    words = {name: rows[name].unique(maintain_order=True).to_list() for name in _WORDS}
    columns = {name: rows[name].cast(pl.Enum(words[name])).to_physical().to_list() for name in _WORDS}
    columns |= {name: rows[name].fill_nan(None).to_list() for name in _NUMBERS}
    words["unit"] = list(map(unit_text, words["unit"]))
    lines: dict[str, int] = {}
    derivations = {
        place: [lines.setdefault(line, len(lines)) for line in str(body).split("\n") if line]
        for place, body in bodies.items()
    }
    anchors = {name: _anchor(name) for name in report.citations}
    table = _json({"columns": columns, "words": words, "anchors": anchors}).replace("<", "\\u003c")
    # The lines hold only our own tags, of which none can end the script element.
    return Markup(f'{table[:-1]},"derivations":{_json(derivations)},"lines":{_json(list(lines))}}}')


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def page_environment() -> Environment:
    """Its macros need the global `report`, with `citations`."""
    pages = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= FILTERS | {"anchor": _anchor, "counted": count, "review_summary": review_summary}
    pages.filters |= {"thousands": "{:,}".format, "full_name": full_name, "words": lambda name: name.replace("_", " ")}
    pages.filters |= {"listing": _listing, "quoted": quoted, "png": png_address, "by_subject": by_subject}
    return pages


def report_page(report: CheckReport) -> str:
    pages = page_environment()
    pages.globals["report"] = report
    typesetter = Typesetter(pages.get_template("report/parts.html").module)
    bodies = {place: typesetter.derivation(one) for place, one in report.derivations.items()}
    script = (_TEMPLATES / "report/page.js").read_text(encoding="utf-8")
    package = report.package
    return pages.get_template("report/page.html").render(
        run=package.run,
        package=package,
        leads=LEADS,
        sentence=verdict_sentence(package.run),
        chart=_chart(package.run.checks),
        sides=[(one, _sides(one, report.rulebooks)) for one in package.results],
        states=state_counts(package.run.reviews),
        shared=[(one, typesetter.runs(one.steps, one.worst)) for one in package.derivations],
        places={name: at for at, one in reversed(list(enumerate(package.derivations, 1))) for name in one.members},
        link=typesetter.link,
        most_listed=_MOST_LISTED,
        disclaimer=DISCLAIMER,
        data=_data(report, bodies),
        script=Markup(script),
        script_digest=b64encode(sha256(script.encode()).digest()).decode(),
    )
