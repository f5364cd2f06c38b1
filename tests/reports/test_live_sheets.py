"""LibreOffice recalculates the live sheets, and must agree with the engine."""

import shutil
import subprocess
from pathlib import Path

import openpyxl
import polars as pl
import pytest
import scantle

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice (soffice)")
PROJECTS = sorted((Path(__file__).parents[2] / "examples").glob("*/project.toml"))
CHANGES = {"thickness": 1.07, "spacing": 0.93, "span": 1.05}
KEY = ["member", "load_case", "rulebook", "clause", "via", "check"]


def sheets_of(project, folder):
    """For the worst result of each check: a file as written, and one with other inputs, each with the engine's row."""
    results, what_if, found = scantle.check(project), {}, []
    rated = results.table.drop_nulls(["utilisation", "member"]).sort("utilisation", descending=True)
    governing = rated.unique(["member", "mode"], keep="first", maintain_order=True).filter(pl.col("mode") != "input")
    for at, row in enumerate(governing.unique(["clause", "check"], keep="first", maintain_order=True).to_dicts()):
        explanation = results.explain(
            row["member"],
            clause=f"{row['rulebook']}:{row['clause']}" if ":" not in row["clause"] else row["clause"],
            check_name=row["check"],
            load_case=row["load_case"],
        )
        explanation.write(path := folder / f"{project.parent.name}-{at}.xlsx")
        # Saved again, it holds no values but the inputs.
        (book := openpyxl.load_workbook(path)).save(path)
        found.append((path, row, set()))
        cells = [cells for cells in book.worksheets[0].iter_rows(min_row=12, max_col=7) if cells[1].data_type == "n"]
        own = [
            (name.value, cell, unit.value)
            for name, cell, unit, *_, where in cells
            if name.value in CHANGES and f"'{name.value}" in where.value
        ]
        for name, cell, unit in own:
            cell.value = float(f"{cell.value * CHANGES[name]:.9g}")
            what_if[at, row["member"], name] = f"{cell.value} {unit}"
        if own:
            book.save(other := path.with_stem(f"{path.stem}-changed"))
            found.append((other, row, {key for key in what_if if key[0] == at}))
    runs = {}
    for path, row, keys in found:
        if not keys:
            yield path, row, False
            continue
        # Members that change alike, or not at all, share one run of the engine.
        mine = {key[2] for key in keys}
        alike = {}
        for at in {key[0] for key in what_if}:
            if {key[2] for key in what_if if key[0] == at} == mine:
                alike |= {f"{key[1]}.{key[2]}": value for key, value in what_if.items() if key[0] == at}
        if (names := frozenset(mine)) not in runs:
            runs[names] = scantle.check(project, what_if=alike).table
        same = runs[names].filter(*(pl.col(name).eq_missing(row[name]) for name in KEY)).sort("utilisation")
        yield path, same.row(-1, named=True) if len(same) else None, True


def recalculate(files, folder):
    call = ["soffice", f"-env:UserInstallation={(folder / 'office').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*call, "--outdir", folder / "done", *files], check=True, capture_output=True, timeout=600)


def test_an_input_that_a_project_would_refuse_gives_no_status(shed, edit):
    edit(shed / "rules/sheds/words.rule", 'a board"', 'a board" valid > 0 plausible <= 200 mm')
    scantle.explain(shed, "wall").write(path := shed / "wall.xlsx")
    # The wall needs 500 / 50 + 2 = 12 mm. A cleared gap, read as 0, would let its 10 mm pass.
    changes = [("board", 12), ("rafter_gap", None), ("board", 12000), ("board", "12 mm")]
    for at, (name, value) in enumerate(changes):
        book = openpyxl.load_workbook(path)
        next(row[1] for row in book.worksheets[0].iter_rows(min_row=12) if row[0].value == name).value = value
        book.save(shed / f"{at}.xlsx")
    recalculate(sorted(shed.glob("?.xlsx")), shed)
    books = (openpyxl.load_workbook(one, data_only=True) for one in sorted(shed.glob("done/*.xlsx")))
    assert [book.worksheets[0]["B4"].value[:18] for book in books] == ["pass", *["no value: an input"] * 3]


@pytest.mark.slow
def test_the_governing_checks_of_every_example(tmp_path):
    expected = [one for project in PROJECTS for one in sheets_of(project, tmp_path)]
    recalculate([path for path, _, _ in expected], tmp_path)
    faults, agreed = [], [0, 0]
    for path, row, is_changed in expected:
        sheet = openpyxl.load_workbook(tmp_path / "done" / path.name, data_only=True).worksheets[0]
        status, *numbers = (sheet[f"B{at}"].value for at in (4, 5, 6, 7))
        is_frozen = any(str(cell.value).startswith("No formula") for cell in sheet["G"])
        if row is None:
            faults += [path.name] * ("no longer applies" not in status)
        elif is_changed and status.startswith("no value") and (is_frozen or row["utilisation"] is None):
            continue
        elif status == row["status"] and numbers == pytest.approx(
            [row["demand"], row["capacity"], row["utilisation"]], rel=1e-9
        ):
            agreed[is_changed] += 1
        else:
            faults.append((path.name, row["clause"], status, numbers, row["demand"], row["capacity"]))
    assert not faults
    assert agreed[0] > 40 and agreed[1] > 20


def test_names_stay_text(awkward):
    scantle.explain(awkward.folder, "=1+1").write(path := awkward.folder / "member.xlsx")
    assert openpyxl.load_workbook(path).worksheets[0]["A1"].data_type == "s"
