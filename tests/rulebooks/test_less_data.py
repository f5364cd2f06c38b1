"""Less data never gives a better result unannounced: a cell, row, column, table or key is taken from each example."""

import csv
import os
import random
import re
import shutil
import tomllib
from pathlib import Path

import polars as pl
import pytest
import scantle

EXAMPLES = Path(__file__).parents[2] / "examples"
PROJECTS = sorted(path.parent.name for path in EXAMPLES.glob("*/project.toml"))
# Of each kind of removal, in each example. Set SCANTLE_REMOVALS for a longer search.
TRIES = int(os.environ.get("SCANTLE_REMOVALS", "2"))
CHECK = ["member", "load_case", "rulebook", "clause", "check"]
GAPS = ["missing-input", "out-of-range"]


def removals(project):
    """By kind: what is removed, the file, and a function that gives its new text."""
    text, found = project.read_text(), {"cell": [], "row": [], "column": [], "table": [], "key": []}
    for key in re.finditer(r"^\w+ = .*\n", text, re.MULTILINE):
        # Without these the project asks another question.
        if not key[0].startswith(("name", "rulebooks")):
            found["key"].append((key[0], project, lambda key=key: text[: key.start()] + text[key.end() :]))
    for name in dict.fromkeys(re.findall(r"[\w-]+\.csv", str(tomllib.loads(text).get("tables")))):
        path = project.parent / name
        rows = list(csv.reader(path.read_text().splitlines()))

        def without(cells, rows=rows):
            kept = [["" if cells(r, c) else cell for c, cell in enumerate(row)] for r, row in enumerate(rows)]
            return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in kept if any(row))

        found["table"].append((name, path, lambda without=without: without(lambda r, c: r > 0)))
        for i, header in enumerate(rows[0]):
            found["column"].append((f"{name} {header}", path, lambda w=without, i=i: w(lambda r, c: c == i)))
        for j, row in enumerate(rows[1:], 1):
            found["row"].append((f"{name} {row}", path, lambda w=without, j=j: w(lambda r, c: r == j)))
            for i in (i for i, cell in enumerate(row) if cell):
                label = f"{name}:{j + 1} {row[0]} {rows[0][i]} = {row[i]}"
                found["cell"].append((label, path, lambda w=without, at=(j, i): w(lambda *rc: rc == at)))
    return found


def worst(results):
    made = results.table.filter(pl.col("status").is_in(["pass", "fail"]))
    return made.group_by(CHECK).agg(pl.col("utilisation").max(), fails=(pl.col("status") == "fail").any())


def announcements(results):
    """By member, its gaps and the defaults that it rests on. The unit's are under None."""
    told = {}
    for row in results.table.iter_rows(named=True):
        said = told.setdefault(row["member"], set())
        said.update((row["load_case"], row["check"], name) for name in (row["assumed"] or "").split(", ") if name)
        if row["status"] in GAPS or (row["status"] == "review" and row["member"]):
            said.add((row["load_case"], row["clause"], row["check"], row["note"]))
    return told


def reviews(results):
    return set(results.table.filter(check="review").select("clause", "note").rows())


def unannounced(before, after):
    """The checks that are lower or gone, of members that are still there and have been told nothing new."""
    if set(after.warnings) - set(before.warnings):
        return []
    old, new = announcements(before), announcements(after)
    told = {member for member, said in new.items() if said - old.get(member, set())}
    reviewed = [clause for clause, _ in reviews(after) - reviews(before)]
    later = worst(after)
    pairs = worst(before).join(later, CHECK, "left", nulls_equal=True, suffix="_after")
    lower = pl.col("utilisation_after") < pl.col("utilisation") * (1 - 1e-9)
    better = pairs.filter(pl.col("fails_after").is_null() | lower | (pl.col("fails") & ~pl.col("fails_after")))
    quiet = [row for row in better.rows() if row[3] not in reviewed or row[-1] is not None]
    return [row for row in quiet if None not in told and row[0] in new and row[0] not in told]


@pytest.mark.slow
@pytest.mark.parametrize("example", PROJECTS)
def test_nothing_improves_unannounced(example, tmp_path):
    project = Path(shutil.copytree(EXAMPLES / example, tmp_path / example)) / "project.toml"
    before, draw, faults = scantle.check(project), random.Random(example), []
    for options in removals(project).values():
        for label, path, changed in draw.sample(options, min(TRIES, len(options))):
            original = path.read_text()
            path.write_text(changed())
            try:
                if found := unannounced(before, scantle.check(project)):
                    faults.append(f"{label.strip()}: {len(found)}, such as {found[0]}")
            except scantle.ScantleError:
                pass  # A refusal names the cause.
            path.write_text(original)
    assert not faults, "\n".join(faults)


def test_a_thicker_plate_is_seen_as_a_quiet_improvement():
    """The comparison above can fail."""
    project = EXAMPLES / "jackup/project.toml"
    assert unannounced(scantle.check(project), scantle.check(project, what_if={"H-BTM-P.thickness": "30 mm"}))


def test_a_check_of_an_optional_fact_leaves_word_in_its_review():
    rows = scantle.check(EXAMPLES / "production-semi", what_if={"corrosion_protection_life": ""}).table
    assert "Not computed where not given: corrosion_protection_life" in rows.filter(clause="3-1/13")["note"].item()
