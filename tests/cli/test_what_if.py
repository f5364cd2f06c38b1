"""Trying other values, and comparing revisions. The figures are those of the worked case's expected.csv."""

import json
import shutil

import pytest
import scantle


def edited(project, tmp_path, *changes):
    copy = shutil.copytree(project.parent, tmp_path / "revised")
    for name, old, new in changes:
        text = (copy / name).read_text()
        assert text.count(old) == 1
        (copy / name).write_text(text.replace(old, new))
    return copy / "project.toml"


@pytest.mark.parametrize(
    ("key", "value", "change"),
    [
        ("C-BHD-01.thickness", "17 mm", ("members.csv", "9,600,2.2,16,", "9,600,2.2,17,")),
        ("P-BTM-L1.profile", "FB 260x20", ("members.csv", "T 250x11+90x14", "FB 260x20")),
        ("C-BHD-01.side_a", "V1", ("members.csv", "MUD1,BT2", "V1,BT2")),
        ("C-BHD-01.z", "", ("members.csv", "MUD1,BT2,9,", "MUD1,BT2,,")),
        ("MUD1.specific_gravity", "1.5", ("compartments.csv", "2.2", "1.5")),
        ("damaged_waterline [m]", 31, ("project.toml", '"29 m"', '"31 m"')),
    ],
)
def test_a_what_if_gives_what_the_edit_would(semi, tmp_path, key, value, change):
    tried = scantle.check(semi, what_if={key: value}).table
    assert tried.equals(scantle.check(edited(semi, tmp_path, change)).table)
    assert not tried.equals(scantle.check(semi).table)


def test_a_what_if_is_named_recorded_and_changes_no_file(semi, run, tmp_path):
    before = semi.with_name("members.csv").read_bytes()
    output = run("check", semi, "--set", "C-BHD-01.thickness=17mm", "--record", tmp_path / "run.json")[1]
    assert "what-if, and not the design in the files: C-BHD-01.thickness = 17mm" in output
    assert scantle.verify(tmp_path / "run.json").agrees
    assert semi.with_name("members.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("argument", "words"),
    [
        ("C-BHD-1.thickness=17mm", "Did you mean 'C-BHD-01'"),
        ("C-BHD-01.thicknes=17mm", "Did you mean 'thickness'"),
        ("thickness=17mm", "Write ID.thickness=VALUE"),
        ("C-BHD-01.thickness=17kg", "kg"),
        ("C-BHD-01.thickness=17m", "thickness"),
        ("C-BHD-01.side_a=BT9", "no compartment 'BT9'"),
        ("C-BHD-01.sigma_x=1MPa", "table of loads"),
    ],
)
def test_a_what_if_that_cannot_be_used(semi, run, argument, words):
    status, _, errors = run("check", semi, "--set", argument)
    assert status == 2 and words in errors and "crashed" not in errors


def test_a_what_if_that_nothing_reads_is_told(semi):
    assert "no check reads web_height" in " ".join(
        scantle.check(semi, what_if={"C-BHD-01.web_height": "90 mm"}).warnings
    )


def test_compare_gives_new_failures_first_and_their_causes(semi, run, tmp_path):
    thinner = ("members.csv", "DAY1,air,38,650,2.5,8,", "DAY1,air,38,650,2.5,7,")  # it needs 7.51 mm
    new = edited(semi, tmp_path, thinner, ("compartments.csv", "2.2", "1.5"))
    status, output, _ = run("compare", semi, new)
    lines = output.splitlines()
    assert status == 1 and lines[0] == "New failures: 1" and lines[1].split()[0] == "U-TNK-01"
    assert "since thickness 8 mm -> 7 mm  (members.csv, row 12" in lines[3]
    causes = {one["member"]: one["inputs"] for one in json.loads(run("compare", semi, new, "--json")[1])}
    assert [(one["input"], one["of"]) for one in causes["C-BHD-01"]] == [("specific_gravity", "MUD1")]
    assert run("compare", semi, semi)[:2] == (0, "No result moves.\n")


def test_compare_tells_a_member_that_failed_before_from_a_new_failure(semi, run, tmp_path):
    # Its 16 mm fail ABS already. BV asks for 9.97 mm net, which 11 mm less the addition of 2.25 mm is not.
    new = edited(semi, tmp_path, ("members.csv", "9,600,2.2,16,", "9,600,2.2,11,"))
    status, output, _ = run("compare", semi, new)
    assert status == 1 and output.startswith("Failed before, and now fail another check: 1\n  C-BHD-01")


def test_a_unit_that_is_not_covered_is_told_which_are(semi):
    notes = scantle.check(semi, what_if={"unit_type": "TLP"}).table.filter(status="out-of-range")["note"]
    assert any("unit_type is either self-elevating or column-stabilized" in note for note in notes)


def test_a_new_profile_is_named_as_it_was_typed(semi, run, tmp_path):
    new = shutil.copytree(semi.parent, tmp_path / "new")
    (new / "members.csv").write_text((new / "members.csv").read_text().replace("FB 300x20", "FB 280x18"))
    assert "since profile FB 300x20 -> FB 280x18" in run("compare", semi, new)[1]
