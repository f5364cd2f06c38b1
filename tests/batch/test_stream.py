"""A project that is read in batches gives what it gives when read whole."""

import re
from pathlib import Path

import polars as pl
import pytest
import scantle
from polars.testing import assert_frame_equal
from scantle.batch import stream
from scantle.errors import ScantleError
from scantle.jobs.projects import check as check_module
from scantle.readers.project import read_project
from scantle.readers.project.batched.id_index import IdIndex

EXAMPLES = sorted(Path(scantle.__path__[0]).glob("examples/*/project.toml"))
FPSO = {"rulebooks": ["abs-dla"], "unit": {"unit_type": "FPSO", "service": "permanent", "model_scantlings": "gross"}}
ELEMENTS = pl.DataFrame({"id": ["1", "2", "007", "4"], "type": "element", "yield_strength [MPa]": 235.0})


def stresses(*rows):
    table = pl.DataFrame(rows, ["member", "load_case", "sigma_x [MPa]"], orient="row")
    return table.with_columns(**{"sigma_y [MPa]": 0.0, "tau_xy [MPa]": 0.0})


def same_both_ways(small_batches, project, sizes=(), **options):
    whole = scantle.check(project, **options)
    with small_batches(*sizes):
        streamed = scantle.check(project, **options)
    assert streamed._run.stream and not whole._run.stream
    assert_frame_equal(streamed.table, whole.table, check_exact=True)
    assert sorted(streamed.warnings) == sorted(whole.warnings)
    return whole, streamed


def refusals(small_batches, project, **options):
    with pytest.raises(ScantleError) as whole:
        scantle.check(project, **options)
    with small_batches(), pytest.raises(ScantleError) as streamed:
        scantle.check(project, **options)
    return str(whole.value), str(streamed.value)


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.parent.name)
def test_examples(small_batches, example):
    rows = read_project(example).dataset.rows
    size = max(rows["load case"].size, rows["load"].size)
    whole, streamed = same_both_ways(small_batches, example, (size // 9 + 2, size // 2 + 1))
    ours, theirs = streamed._run.tally, whole._run.tally
    assert (ours.counts, ours.failing, ours.causes) == (theirs.counts, theirs.failing, theirs.causes)
    assert_frame_equal(ours.worst.drop("_row"), theirs.worst.drop("_row"))


@pytest.mark.parametrize("envelope", [False, True])
def test_shuffled_loads_with_each_category_in_its_own_file(small_batches, semi, envelope):
    loads = pl.read_csv(semi / "stresses.csv").sample(fraction=1, shuffle=True, seed=1).partition_by("category")
    loads.insert(1, pl.read_csv(semi / "pressures.csv").sort("load_case"))
    whole, _ = same_both_ways(small_batches, semi, (2, 16), loads=loads, envelope=envelope)
    # The worked value of the semi's case.
    row = whole.table.filter(member="P-BTM-01", load_case="C1", clause="2-1/3.15")
    assert row["demand"].item() == pytest.approx(354.911, abs=1e-3)


def test_checks_set_apart_on_threads(monkeypatch):
    project = Path(scantle.__path__[0]) / "examples/semi"
    together = scantle.check(project).table
    monkeypatch.setattr("scantle.interpreter.check.blocks.FEWEST_ROWS", 0)
    assert_frame_equal(scantle.check(project).table, together, check_exact=True)


def test_files_are_the_same(small_batches, semi, tmp_path):
    whole, streamed = same_both_ways(small_batches, semi)
    for suffix in ("csv", "json", "parquet"):
        whole.write(tmp_path / f"whole.{suffix}")
        streamed.write(tmp_path / f"streamed.{suffix}")
        read = (lambda path: pl.read_parquet(path).rows()) if suffix == "parquet" else Path.read_bytes
        assert read(tmp_path / f"streamed.{suffix}") == read(tmp_path / f"whole.{suffix}")


def test_the_report_differs_only_in_its_load_tables_and_says_so(small_batches, semi, tmp_path):
    pages = []
    for result in same_both_ways(small_batches, semi):
        result.write(tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text(encoding="utf-8")
        pages.append(re.sub(r'<section id="inputs">.*?</section>', "", page, flags=re.DOTALL))
    streamed, told = re.subn('<p class="notice">Load tables that are too large to hold[^<]*</p>', "", pages[1])
    assert told == 1
    assert streamed.splitlines() == pages[0].splitlines()


def test_explain_reaches_the_same_cells(small_batches, semi):
    whole = str(scantle.explain(semi, "P-BHD-01"))
    with small_batches():
        assert str(scantle.explain(semi, "P-BHD-01")) == str(scantle.explain(scantle.check(semi), "P-BHD-01")) == whole
    assert "stresses.csv, row 18" in whole


@pytest.mark.parametrize(
    ("file", "line", "message"),
    [
        ("stresses.csv", "P-BTM-01,S1,ULS-a,D,1,2,3", "row 20: duplicate load: it repeats stresses.csv, row 2"),
        ("stresses.csv", "P-BTM-01,S1,ULS-b,E,1,2,3", "row 20, column 'limit_state': duplicate load case"),
        ("pressures.csv", "P-BTM-01,OP1,normal,intact,295,32", "pressure differs from pressures.csv, row 2"),
        ("pressures.csv", "P-BTM-1,OP1,normal,intact,294,32", "row 29, column 'member': there is no member"),
        ("pressures.csv", "P-BTM-01,,normal,intact,294,32", "row 29, column 'load_case': is blank"),
        ("pressures.csv", "P-BTM-01,#REF!,normal,intact,294,32", "row 29, column 'load_case': the cell holds"),
        ("pressures.csv", "P-BTM-01,X,normal,intact,high,32", "row 29, column 'pressure [kPa]': 'high' is not"),
        ("pressures.csv", 'P-BTM-01,"X,normal,intact,1,32', "row 29: a quote opens here"),
    ],
)
def test_faults_name_their_file_and_row(small_batches, semi, file, line, message):
    (semi / file).write_text(f"{(semi / file).read_text()}{line}\n")
    whole, streamed = refusals(small_batches, semi)
    assert streamed == whole and message in streamed and file in streamed


@pytest.mark.parametrize("member", [7, 3, -1, 2**40])
def test_a_number_is_only_the_id_that_is_written_so(small_batches, member):
    whole, streamed = refusals(small_batches, FPSO, members=ELEMENTS, loads=stresses((1, "A", 1.0), (member, "A", 1.0)))
    assert streamed == whole and f"there is no member '{member}'" in streamed


def test_single_precision_beside_double(small_batches):
    single = stresses(("1", "A", 0.1), ("2", "A", None), ("1", "B", 33.3)).cast({pl.Float64: pl.Float32})
    loads = [
        single,
        stresses(("2", "B", 0.1)),
        single.rename({"sigma_x [MPa]": "sigma_x [ksi]"}).with_columns(member=pl.lit("4"))[1:],
    ]
    table = same_both_ways(small_batches, FPSO, (2, 9), members=ELEMENTS, loads=loads)[1].table
    assert table["demand"].drop_nulls().to_list() == pytest.approx([0.1, 33.3, 0.1, 33.3 * 6.894757], rel=1e-6)


@pytest.mark.parametrize("last", ["B", " B ", "D"])
def test_a_long_cycle_of_load_cases_with_a_last_cell_that_may_break_it(last):
    names = [*["A", "B", "C"] * 1500, "A", last]
    loads = stresses(*((str(row // 3), name, 1.0) for row, name in enumerate(names)))
    members = pl.DataFrame({"id": range(1501), "type": "element", "yield_strength [MPa]": 235.0})
    table = scantle.check(FPSO, members=members, loads=loads).table
    assert table["load_case"].drop_nulls().to_list() == [name.strip() for name in names]


def test_ids_are_found_among_many():
    ids = pl.Series([f"element number {row}" for row in range(5000)])
    asked = pl.concat([ids.reverse(), pl.Series(["element number 5000", None])])
    assert IdIndex(ids).of_texts(asked).tolist() == [*range(4999, -1, -1), -1, -1]


def test_envelope_hides_nothing_behind_a_pass(small_batches):
    loads = stresses(
        *[("1", "A", 50.0), ("2", "A", 170.0), ("007", "A", 300.0), ("1", "B", -90.0), ("2", "B", None)],
        *[("007", "B", None), ("1", "C", 90.0), ("2", "C", 10.0), ("007", "C", 200.0)],
    )
    _, results = same_both_ways(small_batches, FPSO, (2, 3), members=ELEMENTS, loads=loads, envelope=True)
    checks = results.table.drop_nulls("member").filter(pl.col("status") != "review")
    assert checks.select("member", "load_case", "status", "demand").rows() == [
        ("1", "B", "pass", 90),
        ("2", "B", "missing-input", None),
        ("007", "A", "fail", 300),
        ("4", None, "missing-input", None),
    ]


@pytest.mark.parametrize("example", ["semi", "fpso-panels"])
def test_envelope_is_the_worst_row_of_each_check(example):
    project = Path(scantle.__path__[0]) / "examples" / example
    rank, worst = {"pass": 0, "missing-input": 1, "out-of-range": 2, "fail": 3, "review": 4}, {}
    for row in scantle.check(project).table.to_dicts():
        blank = -1e99 if row["status"] == "pass" else 1e99
        badness = rank[row["status"]], blank if row["utilisation"] is None else row["utilisation"]
        key = row["member"], row["rulebook"], row["clause"], row["check"], row["mode"]
        worst[key] = max(worst.get(key, (badness, row)), (badness, row), key=lambda pair: pair[0])
    kept = scantle.check(project, envelope=True).table.to_dicts()
    assert sorted(map(str, kept)) == sorted(str(row) for _, row in worst.values())


def test_a_record_of_an_envelope_verifies(semi):
    scantle.check(semi / "project.toml", envelope=True).record(semi / "run.json")
    assert scantle.verify(semi / "run.json").agrees


ACROSS = """clause 99/1 "Totals"
  says "Runs over all load cases."
for the unit
applies always
formula
  total [MPa] = sum(sigma_x over load cases)
  peak [MPa] = max(sigma_x over load cases where sigma_x < 60 MPa)
  loaded [1] = count(any(sigma_x > 45 MPa over load cases) over members)
require total <= 1000 MPa
require peak <= 1000 MPa
require loaded <= 9
require lacking: max(pressure over load cases) <= 1 kPa
"""
SHARE = """clause 99/2 "Shares"
  says "Sets a load case against the member's others, and against all."
for each load case
applies when sigma_x > 35 MPa
require own: sigma_x <= sum(sigma_x over load cases)
require overall: sigma_x <= {99/1}.loaded * 100 MPa
"""


@pytest.mark.parametrize("envelope", [False, True])
def test_clauses_over_all_load_cases(small_batches, tmp_path, envelope):
    (tmp_path / "abs-dla").mkdir()
    (tmp_path / "abs-dla/1.rule").write_text(ACROSS)
    (tmp_path / "abs-dla/2.rule").write_text(SHARE)
    loads = stresses(("1", "A", 10.0), ("2", "A", 70.0), ("4", "A", 30.0), ("1", "B", 40.0), ("4", "B", 50.0))
    options = {"members": ELEMENTS, "loads": loads, "rules": tmp_path, "envelope": envelope}
    table = same_both_ways(small_batches, FPSO, (2, 1), **options)[1].table
    assert table.filter(clause="99/1")["demand"].to_list() == [200, 50, 2, None]
    assert "needs pressure" in table.filter(check="lacking")["note"].item()
    assert table.filter(clause="99/2")["capacity"].to_list() == [50, 200, 70, 200, 80, 200]


def test_a_folder_of_parquet_parts_and_the_progress(small_batches, tmp_path, monkeypatch):
    for case, stress in (("A", 10.0), ("B", 20.0)):
        (folder := tmp_path / f"load_case={case}").mkdir()
        part = stresses((1, case, stress), (4, case, stress)).drop("load_case").with_columns(remark=0)
        part.write_parquet(folder / "0.parquet")
    told = []
    monkeypatch.setattr(stream, "progress", lambda done, total: told.append(done / total))
    with small_batches(1, 2):
        results = scantle.check(FPSO | {"tables": {"loads": str(tmp_path)}}, members=ELEMENTS)
    assert results.table["demand"].drop_nulls().to_list() == [10, 20, 10, 20]
    assert sum("unknown columns" in warning for warning in results.warnings) == 1
    assert told == sorted(told) and told[-2] < told[-1] == 1 and len(told) > 5


def test_too_many_rows_for_memory_still_go_to_a_file(small_batches, semi, monkeypatch):
    monkeypatch.setattr(check_module, "MOST_ROWS", 10)
    with small_batches():
        results = scantle.check(semi)
    results.write(semi / "all.csv")
    with pytest.raises(ScantleError, match="keep only the envelope"):
        results.write(semi / "all.xlsx")
