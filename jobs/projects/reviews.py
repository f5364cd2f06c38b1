"""Matches a project's acceptances to the clauses that are left to a person, and makes new ones."""

import datetime
from collections.abc import Iterator
from fnmatch import fnmatchcase
from hashlib import sha256
from pathlib import Path

import numpy as np
import polars as pl

from ...compiler.library.fingerprints import fingerprints, stands_for
from ...compiler.library.library import Library, document_order
from ...errors import Problem, ScantleError, first_few
from ...grammar import statements as s
from ...interpreter.check.blocks import short_name
from ...interpreter.check.run import CheckRun, OpenItem
from ...interpreter.verdict.acceptances import CLOSED, COLUMNS, LAPSED, NOT_APPLICABLE, NOT_BOUND, OPEN
from ...interpreter.verdict.design import Design
from ...readers.project import Project
from ...readers.project.reviews import Acceptance, iso_date, read_acceptances, read_review_sheet, sheet_rows

_NOT_TO_REVIEW = "is not among this project's clauses to review"
_MOST_NAMES = 3


class Reviews:
    def __init__(self, project: Project, run: CheckRun) -> None:
        self._project, self._items, self._library = project, run.reviews, project.rules.library
        self._design = Design(project.dataset, self._library.vocabulary, not project.batches)

    def table(self) -> pl.DataFrame:
        """In the order of the result table. An entry for any other clause adds to the project's warnings."""
        accepted = self._accepted()
        current, rows = fingerprints(self._library, accepted), []
        for name in sorted(self._items, key=document_order):
            item = self._items[name]
            row = {"rulebook": item.rulebook, "clause": short_name(name, item.rulebook), "title": item.clause.title}
            row |= {"state": OPEN, "note": item.note, "subject": _subject(self._library, name)}
            row["concerns"] = self._concerns(item)
            if name in accepted:
                lapses = {one: self._lapse(one, item, current[name]) for one in accepted[name]}
                latest = max(reversed(lapses), key=lambda one: (not lapses[one], one.date))
                marks = [NOT_APPLICABLE] * (not latest.applicable) + [NOT_BOUND] * (not latest.design)
                row |= {"state": LAPSED if lapses[latest] else CLOSED, "by": latest.by, "date": latest.date}
                row["evidence"] = latest.evidence
                row |= {"remark": remark} if (remark := lapses[latest] or "; ".join(marks)) else {}
            rows.append(row)
        return pl.DataFrame(rows, dict.fromkeys(COLUMNS, pl.String))

    def _accepted(self) -> dict[str, list[Acceptance]]:
        project, entries = self._project, read_acceptances(self._project.settings)
        if project.settings.problems:
            raise ScantleError(*project.settings.problems)
        accepted: dict[str, list[Acceptance]] = {}
        for acceptance, where in entries:
            try:
                name = self._library.find(acceptance.clause).name
            except ScantleError as error:
                project.warnings += [f"{where}: {problem}" for problem in error.problems]
                continue
            if name in self._items:
                accepted.setdefault(name, []).append(acceptance)
            else:
                project.warnings.append(Problem(f"{name} {_NOT_TO_REVIEW}", where, "The entry is not used."))
        return accepted

    def _lapse(self, acceptance: Acceptance, item: OpenItem, fingerprint: str) -> str:
        """Why an acceptance does not stand; empty if it does."""
        if not stands_for(acceptance.fingerprint, fingerprint):
            return "the rule has changed"
        if _is_to_come(acceptance.date):
            return "that day has not come"
        if not acceptance.design:
            return ""
        before = {key: digest for key, _, digest in (part.partition("=") for part in acceptance.design.split())}
        changes = self._design.changes(before, self._digests(item))
        return f"this has changed: {'; '.join(changes)}" if changes else ""

    def _digests(self, item: OpenItem) -> dict[str, str]:
        return self._design.digests(item.rows(s.MEMBER), item.rows(s.COMPARTMENT))

    def _concerns(self, item: OpenItem) -> str:
        for level in (s.MEMBER, s.COMPARTMENT):
            if len(rows := item.rows(level)):
                ids = self._project.dataset.rows[level].ids
                return (
                    f"every {level}"
                    if len(rows) == len(ids) > _MOST_NAMES
                    else first_few(ids.gather(rows[:_MOST_NAMES]), len(rows), _MOST_NAMES)
                )
        return "the unit"

    @property
    def revision(self) -> str:
        """A mark of the whole design and its rules to review, by which a sheet of reviews is known to be current."""
        every = (np.arange(self._project.dataset.rows[level].size) for level in (s.MEMBER, s.COMPARTMENT))
        parts = self._design.digests(*every) | fingerprints(self._library, sorted(self._items))
        return "r" + sha256(str(sorted(parts.items())).encode()).hexdigest()[:12]

    def accept(self, clauses: str, by: str, evidence: str, date: str | None, applicable: bool) -> list[Acceptance]:
        """Of a clause, or of all that match a pattern with *, as the rule and the design now stand."""
        matching = [name for name in sorted(self._items, key=document_order) if fnmatchcase(name, clauses)]
        names = matching if "*" in clauses else [self._library.find(clauses).name]
        if not names or names[0] not in self._items:
            hint = "'scantle review PROJECT.toml' lists them."
            raise ScantleError(Problem(f"{names[0] if names else clauses} {_NOT_TO_REVIEW}", hint=hint))
        if not (by.strip() and evidence.strip()):
            raise ScantleError(Problem("an acceptance needs a name and evidence", hint="Give --by and --evidence."))
        if not (day := iso_date(date or datetime.date.today())):
            raise ScantleError(Problem(f"'{date}' is not a date", hint="Write it like 2025-03-31."))
        if _is_to_come(day):
            raise ScantleError(Problem(f"{day} has not come yet", hint="Give the day of the review."))
        # An argument may hold bytes that are not text, which no file could take.
        by, evidence = (text.strip().encode(errors="replace").decode() for text in (by, evidence))
        current = fingerprints(self._library, names)

        def bound(item: OpenItem) -> tuple[str, str]:
            return self._concerns(item), " ".join(f"{key}={digest}" for key, digest in self._digests(item).items())

        return [
            Acceptance(name, by, day, evidence, current[name], *bound(self._items[name]), applicable) for name in names
        ]

    def accept_sheet(self, path: Path, table: pl.DataFrame) -> Iterator[Acceptance]:
        """Of the rows that have been filled in or changed. `table` is the present state of the reviews."""
        recorded = {(f"{book}:{clause}", *rest) for book, clause, *rest in table.select(_RECORDED).iter_rows()}
        problems, revision = [], self.revision
        for row, where in read_review_sheet(path):
            name = row["clause"] if ":" in row["clause"] else f"{row['rulebook']}:{row['clause']}"
            if (state := row["state"].strip().lower()) not in _SHEET_STATES:
                hint = f"To accept a clause, leave its state, or type '{NOT_APPLICABLE}'. Otherwise clear the row."
                problems.append(Problem(f"the state '{state}' is no acceptance", where, hint))
                continue
            if (name, row["by"], iso_date(row["date"]), row["evidence"]) in recorded:
                continue
            if row["revision"] != revision:
                hint = "Write the results again, and fill in the new sheet."
                raise ScantleError(Problem("was written for another design, or other rules", where, hint))
            try:
                applicable = NOT_APPLICABLE not in f"{row['state']} {row['remark']}".lower()
                yield from self.accept(name, row["by"], row["evidence"], row["date"], applicable)
            except ScantleError as error:
                problems += [one._replace(where=where, hint="") for one in error.problems if isinstance(one, Problem)]
        if problems:
            raise ScantleError(*problems)

    def write_sheet(self, path: Path, made: list[Acceptance], source: Path | None) -> None:
        """The project's entries and these, as the sheet that a project's workbook holds them in."""
        from ...reports.tables.workbook import write_texts

        if path.exists() and any(
            one.exists() and path.samefile(one) for one in (*self._project.files, source or path.parent)
        ):
            raise ScantleError(Problem("is an input, which is never changed", str(path), "Name another file."))
        entries = [*(one for one, _ in read_acceptances(self._project.settings)), *made]
        write_texts(path, "Reviews", sheet_rows(entries))


_SHEET_STATES = {"", OPEN, CLOSED, LAPSED, NOT_APPLICABLE, "accepted"}
_RECORDED = ["rulebook", "clause", "by", "date", "evidence"]


def _is_to_come(day: str) -> bool:
    """It may be tomorrow already where the reviewer is."""
    return day > (datetime.date.today() + datetime.timedelta(1)).isoformat()


def _subject(library: Library, name: str) -> str:
    """The title of the highest clause above it that has a file, or else its section."""
    section, slash, number = name.rpartition("/")
    parts = number.split(".")
    above = (f"{section}{slash}{'.'.join(parts[:depth])}" for depth in range(1, len(parts)))
    return next((library[one].title for one in above if one in library.entries), section or name.partition(":")[0])
