"""A stiffener that states thicker plating than its plate has earns no pass by it."""

import pytest
import scantle
from scantle.readers.project import project

PROJECT = """rulebooks = ["abs-lrfd"]
scope = ["scantling"]
[unit]
unit_type = "column-stabilized"
service = "mobile"
length = "90 m"
max_draft = "22 m"
damaged_waterline = "27 m"
[tables]
members = "members.csv"
compartments = "compartments.csv"
"""
HEAD = "id,type,location,side_a,side_b,z [m],spacing [mm],span [m],thickness [mm],grade,profile,ends_attached"
STOUT, SLIGHT = "T 400x12+150x20", "T 250x10+100x12"


def check(folder, plate, plating, profile, attached_to="", ids=("KEEL-PL", "KEEL-ST"), side=18, **options):
    (folder / "project.toml").write_text(PROJECT)
    (folder / "compartments.csv").write_text("id,content,top [m],overflow [m],specific_gravity\nT1,ballast,8,32,1.025")
    rows = [
        f"{HEAD},attached_to",
        f"{ids[0]},plate,pontoon,T1,sea,0,650,2.5,{plate},AH36,,,",
        f"SIDE-PL,plate,pontoon,T1,sea,2,650,2.5,{side},AH36,,,",
        f"{ids[1]},stiffener,pontoon,sea,T1,0,650,2.5,{plating},AH36,{profile},yes,{attached_to}",
    ]
    (folder / "members.csv").write_text("\n".join(rows))
    return scantle.check(folder / "project.toml", **options)


def test_the_slight_profile_passes_on_thick_plating_only(tmp_path):
    assert [check(tmp_path, t, t, SLIGHT, side=t).status for t in (13, 30)] == ["fail", "pass"]


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize(
    "layout",
    [
        {"side": 30},
        {"attached_to": "KEEL-PL"},
        {"ids": ("17", "42"), "side": 13},
        {"ids": ("plate of keel aft", "stiffener of keel aft"), "side": 30},
    ],
)
def test_a_pass_that_rests_on_plating_that_is_not_there_is_withheld(tmp_path, monkeypatch, layout, is_large):
    monkeypatch.setattr(project, "LARGE_MEMBERS", 0 if is_large else 100)
    run = check(tmp_path, 13, 30, SLIGHT, **layout)
    assert run.status == "missing-input"
    (row,) = run.table.filter(status="missing-input").to_dicts()
    assert row["member"] == layout.get("ids", ["", "KEEL-ST"])[1]
    assert "would not pass on its plate" in row["note"]


def test_so_is_that_of_a_what_if_on_the_plate_alone(tmp_path):
    assert check(tmp_path, 30, 30, SLIGHT, what_if={"KEEL-PL.thickness": "13 mm"}).status == "missing-input"


@pytest.mark.parametrize(
    ("plate", "plating", "attached_to", "is_told"),
    [(13, 18, "", True), (18, 18, "", False), (18, 13, "", False), (13, "", "KEEL-PL", False)],
)
def test_a_stiffener_that_passes_either_way_is_only_warned_of(tmp_path, plate, plating, attached_to, is_told):
    run = check(tmp_path, plate, plating, STOUT, attached_to)
    assert run.status == "pass"
    assert any("KEEL-ST (on KEEL-PL)" in warning for warning in run.warnings) == is_told
