"""A stiffener that states thicker plating than its plate has earns no pass by it."""

import shutil
from pathlib import Path

import polars as pl
import pytest
import scantle
from scantle.interpreter.design.plating import ThinnerPlates
from scantle.interpreter.evaluate.frames import Scope
from scantle.jobs.projects.govern import govern
from scantle.jobs.projects.project import open_project
from scantle.jobs.projects.short_answer import short_answer
from scantle.jobs.projects.size import size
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


def check(folder, plate, plating, profile, attached_to="", ids=("KEEL-PL", "KEEL-ST"), side=18, spacing=650, **options):
    (folder / "project.toml").write_text(PROJECT)
    (folder / "compartments.csv").write_text("id,content,top [m],overflow [m],specific_gravity\nT1,ballast,8,32,1.025")
    rows = [
        f"{HEAD},attached_to",
        f"{ids[0]},plate,pontoon,T1,sea,0,{spacing},2.5,{plate},AH36,,,",
        f"SIDE-PL,plate,pontoon,T1,sea,2,{spacing},2.5,{side},AH36,,,",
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
        {"ids": ("17", "42"), "side": 30},
        {"spacing": 640},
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


def test_a_thin_plate_at_another_height_withholds_nothing(tmp_path):
    run = check(tmp_path, 30, 30, SLIGHT, ids=("17", "42"), side=13)
    assert run.status == "pass"
    assert not any("seems to stand on" in warning for warning in run.warnings)


def test_a_girder_that_crosses_two_strakes_may_state_either():
    """The example's side webs run from 1.6 m to 8 m, over strakes of 14 mm and 13 mm."""
    read = open_project(Path(scantle.__file__).parent / "examples/semi/project.toml")
    assert not list(ThinnerPlates(Scope(read.rules, read.dataset)).warnings())


def test_govern_does_not_show_a_withheld_pass(tmp_path):
    check(tmp_path, 13, 30, SLIGHT)
    found = govern(tmp_path / "project.toml", "KEEL-ST")
    assert [one.check["status"] for one in short_answer(found).checks] == ["missing-input"]
    assert "KEEL-ST (on KEEL-PL)" in found.warnings[-1]


@pytest.mark.parametrize("wanted", [{"greatest": "span"}, {"catalogue": pl.DataFrame({"profile": [SLIGHT, STOUT]})}])
def test_a_stiffener_is_sized_on_its_real_plate(tmp_path, wanted):
    def sized(plate, plating):
        check(tmp_path, plate, plating, SLIGHT)
        return size(tmp_path / "project.toml", "KEEL-ST", **wanted)[0].value

    assert sized(13, 30) == sized(13, 13) != sized(30, 30)


@pytest.mark.parametrize(("profile", "is_told"), [(SLIGHT, True), (STOUT, False)])
def test_sizing_a_plate_names_the_framing_that_it_would_let_down(tmp_path, profile, is_told):
    check(tmp_path, 30, 30, profile)
    warnings = size(tmp_path / "project.toml", "KEEL-PL", least="thickness")[2]
    assert any("KEEL-ST would no longer pass" in warning for warning in warnings) == is_told


def test_a_stiffener_of_a_mesh_stands_on_the_plates_beside_it(tmp_path):
    """Stiffener S8FF359766 runs at z = 0.8 m, along the upper edge of plate PDF354811F, which is 15 mm thick."""
    source = Path(scantle.__file__).parent / "examples/fe-pontoon"
    shutil.copy(source / "pontoon.inp", tmp_path)
    text = (source / "project.toml").read_text().partition("[[fe.results]]")[0]
    (path := tmp_path / "project.toml").write_text(
        text.replace(', "abs-buckling"', "").replace(', "yield", "buckling"', "")
    )
    slight, thin = {"S8FF359766.profile": "FB 160x17"}, {"PDF354811F.thickness": "9 mm"}
    assert scantle.check(path, what_if=slight).status == "pass"
    assert scantle.check(path, what_if=slight | thin | {"S8FF359766.thickness": "9 mm"}).status == "fail"
    run = scantle.check(path, what_if=slight | thin)
    assert run.table.filter(status="missing-input")["member"].to_list() == ["S8FF359766"]
