import json
import stat
import tomllib

import openpyxl
import pytest
import scantle

EVIDENCE = 'Drawing "N-7", C:\\nails, étage\n2'


@pytest.fixture
def accept(shed, run):
    words = ["--by", "QA", "--evidence", EVIDENCE, "--date", "2025-03-31"]
    return lambda clause, *more: run("review", shed / "project.toml", clause, *words, *more)


def states(shed):
    return dict(scantle.check(shed).reviews.select("clause", "state").iter_rows())


def test_an_entry_is_printed_and_the_file_left_alone(shed, accept):
    before = (shed / "project.toml").read_bytes()
    [entry] = tomllib.loads(accept("sheds:2").out)["reviews"]
    assert (entry["clause"], entry["by"], str(entry["date"]), entry["evidence"]) == (
        "sheds:2",
        "QA",
        "2025-03-31",
        EVIDENCE,
    )
    assert (shed / "project.toml").read_bytes() == before


def test_an_acceptance_shows_everywhere_and_its_row_stays_review(shed, accept, run):
    assert states(shed) == {"2": "open", "3": "open"}
    assert accept("sheds:2", "--append").code == 0
    nails, paint = scantle.check(shed).table.tail(2).to_dicts()
    assert nails["status"] == "review"
    assert nails["note"].startswith(f"Closed: accepted by QA on 2025-03-31 ({EVIDENCE}). Nails suit the boards.")
    assert paint["note"].startswith("Paint suits the weather.")
    assert "2 clauses to review by a person: 1 open, 1 closed" in run("check", shed).out
    assert "Closed\n  sheds:2  Nails\n      QA, 2025-03-31" in run("review", shed).out
    assert [row["state"] for row in json.loads(run("review", shed, "--json").out)] == ["closed", "open"]


@pytest.mark.parametrize(
    ("file", "old", "new", "state"),
    [
        ("2", "suit the", "fit the", "lapsed"),
        ("2", "3 mm", "4 mm", "lapsed"),
        ("2", '"Nails"', '"Screws"', "lapsed"),
        ("1", "/ 50", "/ 40", "lapsed"),
        ("words", "20 mm", "25 mm", "lapsed"),
        ("words", "< 5 mm", "< 6 mm", "closed"),
        ("3", "suits", "fits", "closed"),
        ("2", "\n", "\r\n", "closed"),
        ("2", "\nreview", "# see the supplier's list\n\n   review", "closed"),
        ("2", "suit the", "suit\n        the", "closed"),
        ("2", "{1}.t_min > 3 mm", "\n ({1}.t_min>3mm)", "closed"),
        ("1", "require", "example rafter_gap = 500 mm gives t_min = 12 mm\nrequire", "closed"),
    ],
)
def test_what_makes_an_acceptance_lapse(shed, accept, edit, file, old, new, state):
    accept("sheds:2", "--append")
    edit(shed / f"rules/sheds/{file}.rule", old, new)
    assert states(shed)["2"] == state


def test_a_lapsed_clause_can_be_accepted_again(shed, accept, edit, run):
    accept("sheds:3", "--append")
    edit(shed / "rules/sheds/3.rule", "suits", "fits")
    assert scantle.check(shed).table["note"][-1].startswith("Lapsed: accepted by QA")
    assert "1 lapsed, 1 open" in run("check", shed).out
    accept("sheds:3", "--append", "--date", "2025-01-01")
    assert scantle.check(shed).reviews.row(-1)[3:6] == ("closed", "QA", "2025-01-01")


def test_an_acceptance_made_with_the_first_release_still_stands(shed):
    with (shed / "project.toml").open("a") as file:
        file.write(
            '[[reviews]]\nclause="sheds:2"\nby="QA"\ndate=2025-03-31\nevidence="N-7"\nfingerprint="c36e758d85347427"\n'
        )
    assert scantle.check(shed).reviews.select("state", "remark").row(0) == ("closed", "not bound to the design")


@pytest.mark.parametrize(("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_appending_keeps_the_users_file(shed, accept, encoding, end):
    real = (shed / "project.toml").rename(shed / "real.toml")
    (shed / "project.toml").symlink_to(real)
    real.write_bytes(before := (real.read_text() + "# no line end here, å").replace("\n", end).encode(encoding))
    real.chmod(0o640)
    accept("sheds:2", "--append")
    assert real.read_bytes().startswith(before)
    assert "\n" not in real.read_bytes().decode(encoding).replace(end, "")
    assert stat.S_IMODE(real.stat().st_mode) == 0o640
    assert scantle.check(shed).reviews["evidence"][0] == EVIDENCE


def test_a_file_that_cannot_take_an_entry_is_not_touched(shed, accept, edit):
    edit(shed / "project.toml", "[tables]", "reviews = []\n[tables]")
    before = (shed / "project.toml").read_bytes()
    assert accept("sheds:2", "--append").code == 2
    assert (shed / "project.toml").read_bytes() == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["sheds:1"], "not among"),
        (["sheds:2", "--by", " "], "needs a name"),
        (["sheds:2", "--date", "31/3"], "not a date"),
    ],
)
def test_unusable_calls(accept, words, message):
    result = accept(*words)
    assert result.code == 2
    assert message in result.err


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ('"sheds:3"\nby = "QA"', '"sheds:3"\nby = ""', 2, "line 17, 'reviews': this entry has no by"),
        ("date = 2025-03-31", 'date = "March"', 2, "line 11, 'date': is not a date"),
        ("evidence", "evidense", 2, "Did you mean 'evidence'"),
        ("sheds:3", "sheds:33", 1, "warning: project.toml, line 18, 'clause': no clause is named"),
        ("sheds:3", "sheds:1", 1, "sheds:1 is not among"),
    ],
)
def test_faulty_entries(shed, accept, edit, run, old, new, code, message):
    accept("sheds:2", "--append")
    accept("sheds:3", "--append")
    edit(shed / "project.toml", old, new)
    result = run("check", shed)
    assert result.code == code
    assert message in result.err


@pytest.mark.parametrize(
    ("name", "old", "new", "remark"),
    [
        ("members.csv", "0,640,1.0,14,", "0,640,1.0,13,", "thickness of P-BTM-02"),
        ("project.toml", '"23 m"', '"24 m"', "max_draft of the unit"),
        ("compartments.csv", "BT1,ballast,9.0", "BT1,ballast,8.0", "top of compartments"),
        ("pressures.csv", "P-BTM-02,OP1,normal,intact,294", "P-BTM-02,OP1,normal,intact,299", "the loads"),
        ("project.toml", "date = 2025", "date = 2099", "that day has not come"),
        ("project.toml", '"23 m"', '"23000 mm"', None),
        ("members.csv", "38,650,2.5,8,", "38,650,2.5,9,", None),  # no part of a column or pontoon
    ],
)
def test_an_acceptance_is_bound_to_the_design(semi, run, edit, name, old, new, remark):
    run("review", semi, "abs-lrfd:2-4/5.9.3", "--by", "QA", "--evidence", "S-210", "--date", "2025-03-31", "--append")
    edit(semi.with_name(name), old, new)
    state, told = scantle.check(semi).reviews.filter(clause="2-4/5.9.3").select("state", "remark").row(0)
    assert (state, told and told.removeprefix("this has changed: ")) == ("lapsed" if remark else "closed", remark)


def test_many_at_once(shed, accept, run):
    assert accept("sheds:*", "--date", "2099-01-01").code == 2
    assert "Added 2 acceptances" in accept("sheds:*", "--append", "--not-applicable").out
    assert scantle.check(shed).reviews.select("state", "remark").rows() == [("closed", "not applicable")] * 2


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_from_a_workbook(shed, run, edit):
    run("check", shed, "--out", path := shed / "results.xlsx")
    book = openpyxl.load_workbook(path)
    book["Review"]["E2"], book["Review"]["G2"] = "QA", "N-7"
    book.save(path)
    edit(shed / "members.csv", "wall,10", "wall,11")
    assert "another design" in run("review", shed, "--from", path, "--append").err
    edit(shed / "members.csv", "wall,11", "wall,10")
    assert run("review", shed, "--from", path, "--append").code == 0
    assert states(shed) == {"2": "closed", "3": "open"}


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_a_rejection_on_the_sheet_is_no_acceptance(shed, run):
    run("check", shed, "--out", path := shed / "results.xlsx")
    book = openpyxl.load_workbook(path)
    book["Review"]["D2"], book["Review"]["E2"], book["Review"]["G2"] = "Rejected", "QA", "nails too short"
    book.save(path)
    assert "'rejected' is no acceptance" in run("review", shed, "--from", path, "--append").err
    assert states(shed) == {"2": "open", "3": "open"}


def test_a_project_that_is_a_workbook_gets_a_sheet_to_copy(shed, run):
    book, unit, out = openpyxl.Workbook(), shed / "unit.xlsx", shed / "reviews.xlsx"
    book.remove(book.active)

    def put(name, rows):
        if name in book:
            del book[name]
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        book.save(unit)

    put("Unit", [["rulebooks", "sheds"], ["rules", "rules"]])
    put("Members", [["id", "board [mm]", "rafter_gap [mm]"], ["roof", 16, 600]])
    for clause, more in (("sheds:2", []), ("sheds:3", ["--not-applicable"])):
        assert run("review", unit, clause, "--by", "QA", "--evidence", "N-7", "--out", out, *more).code == 0
        put("Reviews", openpyxl.load_workbook(out)["Reviews"].values)
    assert scantle.check(unit).reviews.select("state", "remark").rows() == [
        ("closed", None),
        ("closed", "not applicable"),
    ]
    assert "is an input" in run("review", unit, "sheds:2", "--by", "QA", "--evidence", "N-7", "--out", unit).err
