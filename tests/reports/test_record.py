import hashlib
import json
import shutil

import polars as pl
import pytest
import scantle


@pytest.fixture
def record(shed, run):
    run("check", shed / "project.toml", "--record", shed / "runs/run.json")
    return shed / "runs/run.json"


def test_a_record_holds_digests_and_no_place_on_this_machine(shed, record):
    stored = json.loads(record.read_text())
    names = ("project.toml", "members.csv")
    assert stored["inputs"] == {f"../{name}": hashlib.sha256((shed / name).read_bytes()).hexdigest() for name in names}
    assert stored["rules"]["sheds:1"] == hashlib.sha256((shed / "rules/sheds/1.rule").read_text().encode()).hexdigest()
    assert str(shed.parent) not in record.read_text()


def test_a_moved_folder_agrees(shed, record, run, tmp_path):
    moved = shutil.move(shed, tmp_path / "elsewhere")
    result = run("verify", moved / "runs/run.json")
    assert (result.code, result.out.split()[:3]) == (0, ["AGREES", "2", "inputs,"])


def test_options_are_run_again(shed, run, edit, monkeypatch):
    shutil.copytree(shed / "rules", shed / "more")
    edit(shed / "more/sheds/1.rule", "/ 50", "/ 100")
    monkeypatch.chdir(shed)
    run("check", ".", "--rules", "more", "--units", "us", "--as-printed", "--record", "run.json")
    options = json.loads((shed / "run.json").read_text())["options"]
    assert options == {"rules": ["more"], "form": None, "as_printed": True, "units": "US"}
    monkeypatch.chdir(shed.parent)
    assert scantle.verify("shed/run.json").agrees


def test_a_changed_input_and_its_results_are_named(shed, record, run, edit):
    edit(shed / "members.csv", "wall,10,500\ndoor,12,", "wall,15,500\nfloor,19,400")
    result = run("verify", record)
    assert result.code == 1
    assert result.out.splitlines() == [
        "Inputs",
        "  ../members.csv: changed",
        "    row 3 (wall), column 'board [mm]': '10' -> '15'",
        "    row 4 (door): removed",
        "    row 4 (floor): added",
        "",
        "Results",
        "  wall, board to sheds:1: status 'fail' -> 'pass', capacity 10 -> 15, utilisation 1.2 -> 0.8",
        "  door, board to sheds:1: missing (missing-input)",
        "  floor, board to sheds:1: added (pass)",
        "",
        "DIFFERS  in 1 input, 0 rules and 3 results.",
    ]


def test_changed_rules_are_named(shed, record, edit, run):
    edit(shed / "rules/sheds/1.rule", "2 mm", "3 mm")
    edit(shed / "rules/sheds/2.rule", "\n", "\r\n")
    edit(shed / "rules/sheds/3.rule", "clause 3", "clause 4")
    found = json.loads(run("verify", record, "--json").out)
    assert (found["agrees"], found["inputs"]) == (False, {})
    assert found["rules"] == {"sheds:1": "changed", "sheds:3": "missing", "sheds:4": "added"}
    assert [(side["demand"]) for side in map(found["results"][0].get, ("recorded", "now"))] == [14, 15]


def test_an_edit_that_changes_no_result_is_still_a_difference(shed, record, edit):
    edit(shed / "project.toml", "[tables]", "# later\n[tables]")
    found = scantle.verify(record)
    assert (bool(found), found.inputs, found.results) == (False, {"../project.toml": "changed"}, [])


def test_a_result_edited_in_the_record_differs(record, edit):
    edit(record, '"fail"', '"pass"')
    [result] = scantle.verify(record).results
    assert (result["member"], result["recorded"], result["now"]) == ("wall", {"status": "pass"}, {"status": "fail"})


def test_a_lost_input_is_a_difference(shed, record, run):
    (shed / "members.csv").unlink()
    result = run("verify", record)
    assert result.code == 1
    assert "../members.csv: missing" in result.out
    assert "cannot be made again" in result.out


@pytest.mark.parametrize(
    "key", ["scantle_record", "version", "project", "options", "inputs", "rules", "columns", "results"]
)
@pytest.mark.parametrize("value", [None, 2, [[{}]], {"a": 1}])
def test_a_damaged_record_is_unusable(record, run, key, value):
    record.write_text(json.dumps(json.loads(record.read_text()) | {key: value}))
    assert run("verify", record).code == 2


@pytest.mark.parametrize(
    "data", [b"", b"[]", b'{"scantle_record": 1, "version"', b"\xff\x00\x81", b"[" * 100_000], ids=len
)
def test_what_is_no_record_is_unusable(tmp_path, run, data):
    (tmp_path / "run.json").write_bytes(data)
    assert run("verify", tmp_path / "run.json").code == 2


def test_a_record_replaces_no_input_or_result(shed, run):
    before = (shed / "members.csv").read_bytes()
    assert run("check", shed, "--record", shed / "members.csv").code == 2
    assert run("check", shed, "--record", shed / "a.json", "--out", shed / "a.json").code == 2
    assert (shed / "members.csv").read_bytes() == before


def test_frames_cannot_be_recorded(shed):
    with pytest.raises(scantle.ScantleError, match="in memory"):
        scantle.check(shed, members=pl.read_csv(shed / "members.csv")).record(shed / "run.json")


def test_a_record_of_format_1_is_still_read(shed):
    """The fixture is never written again. The shipped vocabularies and the wording of notes may move on."""
    found = scantle.verify(shed / "format-1.json")
    assert (found.inputs, found.problems) == ({}, [])
    assert [result for result in found.results if list(result["recorded"]) != ["note"]] == []
    assert [name for name in found.rules if name.startswith("sheds")] == []


def test_a_failure_edited_to_a_pass_in_an_output(shed, run, edit):
    run("check", shed, "--out", shed / "results.csv", "--record", shed / "run.json")
    assert "1 output are as recorded" in run("verify", shed / "run.json").out
    edit(shed / "results.csv", ",fail,", ",pass,")
    result = run("verify", shed / "run.json")
    assert result.code == 1 and "(wall), column 'status': 'fail' -> 'pass'" in result.out


@pytest.mark.parametrize("column", ["utilisation", "note", "assumed"])
def test_a_record_with_a_column_cut_does_not_agree(record, run, column):
    stored = json.loads(record.read_text())
    at = stored["columns"].index(column)
    for row in (stored["columns"], *stored["results"]):
        del row[at]
    record.write_text(json.dumps(stored))
    assert run("verify", record).code == 2


def test_line_ends_alone_are_no_difference(shed, record):
    for path in (shed / "members.csv", shed / "project.toml"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert scantle.verify(record).agrees


def test_new_failures_come_first(shed, record, run, edit):
    edit(shed / "members.csv", "roof,16", "roof,13")
    assert run("verify", record).out.startswith("New failures\n  roof, board")


def test_agreement_says_when_no_output_was_compared(shed, run):
    for more, is_said in (([], True), (["--out", shed / "results.csv"], False)):
        run("check", shed, "--record", shed / "run.json", *more)
        assert ("names no output" in run("verify", shed / "run.json").out) == is_said
