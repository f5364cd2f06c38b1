"""The oracle is `check`, run on every combination of sizes; weights are worked out here, at 7.85 t/m^3."""

import itertools
import json
import re
import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scantle

PROJECT = """rulebooks = ["abs-lrfd", "bv-nr571"]
scope = ["scantling", "buckling"]
[unit]
unit_type = "column-stabilized"
service = "mobile"
length = "108 m"
max_draft = "21.5 m"
damaged_waterline = "27.5 m"
freeboard_deck = "34 m"
[tables]
members = "members.csv"
compartments = "compartments.csv"
loads = "loads.csv"
"""
ABS_ALONE = PROJECT.replace(', "bv-nr571"', "").replace('loads = "loads.csv"', "")
TANKS = "id,content,top [m],overflow [m],specific_gravity\nBT,ballast,9.6,35,1.025\n"
STOCK = [9, 11, 11.5, 12, 12.5, 13, 14, 16, 20]
BARS = {f"FB {h}x{t}": h * t for h, t in [(200, 14), (220, 16), (250, 16), (250, 20), (280, 18), (300, 20), (350, 25)]}
BARS |= {f"T {h}x9+{b}x12": h * 9 + b * 12 for h, b in [(150, 80), (200, 60), (200, 120), (260, 100)]}
T, OPTIONS = (
    "thickness [mm]",
    {"stock": ",".join(map(str, STOCK)) + " mm", "catalogue": pl.DataFrame({"profile": BARS.keys()})},
)


def panel(name, spacing=640.0, span=2.4, pressure=250.0, along=-60.0, across=-10.0, **stiffener):
    both = {"location": "pontoon", "side_a": "BT", "side_b": "sea", "z [m]": 0, "spacing [mm]": spacing, T: 22.0}
    both |= {"span [m]": span, "grade": "AH36", "wave_immersion": "yes"}
    frame = {"id": f"{name}-ST", "type": "stiffener", "profile": "FB 350x25", "ends_attached": "yes"}
    members = [both | {"id": f"{name}-PL", "type": "plate"}, both | frame | stiffener]
    cases = [("CALM", "normal", pressure * 0.8, 0.4), ("STORM", "extreme", pressure, 1)]
    loads = [
        {"member": member["id"], "load_case": case, "condition": condition, "system_condition": "intact"}
        | {"pressure [kPa]": p, "sigma_x [MPa]": along * share, "sigma_y [MPa]": across * share, "tau_xy [MPa]": 20}
        for member in members
        for case, condition, p, share in cases
    ]
    return members, loads


def write(folder, *panels, project=ABS_ALONE):
    folder.mkdir(exist_ok=True)
    for name, rows in zip(("members", "loads"), zip(*panels, strict=True), strict=True):
        pl.DataFrame([row for some in rows for row in some], infer_schema_length=None).write_csv(folder / f"{name}.csv")
    (folder / "compartments.csv").write_text(TANKS)
    (folder / "project.toml").write_text(project)
    return folder / "project.toml"


def passing(project):
    """By panel, every thickness and profile with which both its members pass, and what they weigh."""
    members, loads = (pl.read_csv(project.with_name(f"{name}.csv")) for name in ("members", "loads"))
    sizes = pl.DataFrame(itertools.product(map(float, STOCK), BARS), ["t", "bar"], orient="row")
    tried = members.join(sizes, how="cross").with_columns(
        pl.col("t").alias(T),
        profile=pl.when(pl.col("type") == "stiffener").then("bar"),
        member="id",
        id=pl.format("{}/{}/{}", "id", "t", "bar"),
    )
    loads = loads.join(tried.select("member", "id"), "member").drop("member").rename({"id": "member"})
    table = scantle.check(project, members=tried.drop("t", "bar", "member"), loads=loads, envelope=True).table
    bad = set(table.filter(pl.col("mode") != "input", ~pl.col("status").is_in(["pass", "review"]))["member"])
    return {
        (name := row["id"][:-3]): {
            (t, bar): 7.85e-6 * row["span [m]"] * (row["spacing [mm]"] * t + BARS[bar])
            for t, bar in sizes.iter_rows()
            if not bad & {f"{name}-PL/{t}/{bar}", f"{name}-ST/{t}/{bar}"}
        }
        for row in members.filter(type="plate").iter_rows(named=True)
    }


def sizes(folder):
    return {row["id"]: row for row in pl.read_csv(folder / "members.csv").iter_rows(named=True)}


@pytest.fixture(scope="module")
def panels(tmp_path_factory):
    values = np.random.default_rng(4).uniform([350, 1.8, 120, -170, -50], [700, 3, 300, 0, 0], (12, 5)).round(1)
    made = (panel(f"P{at}", *one) for at, one in enumerate(values))
    project = write(tmp_path_factory.mktemp("panels"), *made, project=PROJECT)
    return project, passing(project)


def test_each_panel_is_the_lightest_of_an_exhaustive_search(panels, tmp_path):
    project, weights = panels
    found = scantle.size_all(project, tmp_path / "new", **OPTIONS)
    written = sizes(tmp_path / "new")
    for name, passes in weights.items():
        plate, stiffener = written[f"{name}-PL"], written[f"{name}-ST"]
        assert stiffener[T] == plate[T]
        assert passes[plate[T], stiffener["profile"]] == pytest.approx(min(passes.values()))
    assert found.table["weight_after"].sum() == pytest.approx(sum(min(one.values()) for one in weights.values()))
    # The thinnest plate that passes is not always the best, or sizing one after the other would do.
    assert any(min(one, key=one.get)[0] > min(one)[0] for one in weights.values())


def test_groups_are_the_lightest_of_an_exhaustive_search(panels, tmp_path):
    project, weights = panels
    # Two groups of stiffeners that a group of plates ties together; and three panels with one plate and one profile.
    groups = ["P0-ST,P1-ST", "P2-ST,P3-ST", "P1-PL,P2-PL", "P4-*,P5-*,P6-*"]
    found = scantle.size_all(project, tmp_path / "new", groups=groups, **OPTIONS).table

    def least(names, *bars):
        totals = (
            sum(weights[name].get((t, bar), np.inf) for name, bar in zip(names, bars, strict=True)) for t in STOCK
        )
        return min(totals)

    def weight(*names):
        return found.filter(pl.col("member").str.head(-3).is_in(names))["weight_after"].sum()

    tied = (least(["P0"], a) + least(["P1", "P2"], a, b) + least(["P3"], b) for a in BARS for b in BARS)
    assert weight("P0", "P1", "P2", "P3") == pytest.approx(min(tied))
    assert weight("P4", "P5", "P6") == pytest.approx(min(least(["P4", "P5", "P6"], a, a, a) for a in BARS))
    written = sizes(tmp_path / "new")
    assert written["P0-ST"]["profile"] == written["P1-ST"]["profile"]
    assert written["P1-PL"][T] == written["P2-PL"][T]


def test_the_command_writes_a_project_that_passes_and_leaves_the_old_one(tmp_path, run):
    weak = panel("A", profile="HP 120x7", size_group="bottom"), panel("B", span=3, profile=None, size_group="bottom")
    project = write(tmp_path / "old", *weak)
    before = project.with_name("members.csv").read_bytes()
    status, output, _ = run("size", project, "--all", "--out", tmp_path / "new")
    assert (status, scantle.check(tmp_path / "new/project.toml").status) == (0, "pass")
    assert re.match(r"Steel weight: [\d.]+ t before, [\d.]+ t after", output)
    assert "do not follow the new sizes" in output
    written = sizes(tmp_path / "new")
    assert written["A-ST"]["profile"] == written["B-ST"]["profile"]
    assert written["A-ST"]["profile"].startswith("HP")
    assert project.with_name("members.csv").read_bytes() == before
    assert run("size", project, "--all", "--out", project.parent)[0] == 2


def test_a_named_plate_lends_its_new_thickness(tmp_path):
    project = write(tmp_path / "old", panel("A", attached_to="A-PL", **{T: None}))
    scantle.size_all(project, tmp_path / "new", **OPTIONS)
    written = sizes(tmp_path / "new")
    weights = passing(write(tmp_path / "plain", panel("B")))["B"]
    assert (written["A-PL"][T], written["A-ST"]["profile"]) == min(weights, key=weights.get)
    assert written["A-ST"][T] is None


@pytest.mark.parametrize(
    ("stiffener", "note"),
    [
        ({"section_modulus [cm^3]": 900}, "states a section modulus"),
        ({"z [m]": None}, "be made and passed (needs z"),
        ({"span [m]": 12}, "no profile of the catalogue"),
    ],
)
def test_a_stiffener_that_cannot_be_sized_keeps_its_profile_and_its_plating(tmp_path, stiffener, note):
    project = write(tmp_path, panel("A", **stiffener), panel("B"))
    rows = {
        row["member"]: row
        for row in scantle.size_all(project, stock="12,22 mm", catalogue=OPTIONS["catalogue"]).table.to_dicts()
    }
    assert (rows["A-PL"]["after"], rows["A-ST"]["after"]) == ("22 mm", "FB 350x25 on 22 mm")
    assert note in rows["A-ST"]["note"]
    assert "framing on it stays" in rows["A-PL"]["note"]
    assert rows["B-ST"]["weight_after"] < rows["B-ST"]["weight_before"]


def test_framing_with_no_known_plate_keeps_the_plating_that_it_counts_on(tmp_path):
    found = scantle.size_all(project := write(tmp_path, panel("A", **{T: 20.0})), **OPTIONS)
    assert found.table["after"][0] == "20 mm"
    assert found.table["after"][1].endswith("on 20 mm")
    assert "A-ST: no plate is found" in " ".join(found.warnings)
    with pytest.raises(scantle.ScantleError, match="no plate is found that it stands on"):
        scantle.size(project, "A-ST", least="thickness")


def test_a_group_of_two_shapes_is_told_why_it_stays(tmp_path):
    project = write(tmp_path, panel("A"), panel("B", profile="T 400x12+150x20"))
    notes = scantle.size_all(project, groups=["*-ST"]).table["note"]
    assert all("shares its profile with members of another" in note for note in notes[1::2])


def test_plates_with_unlike_ids_are_told_apart_by_height(tmp_path):
    (bottom, low), (top, high) = (panel(name)[0] for name in "AB")
    rows = [bottom | {"id": "1"}, top | {"id": "2", "z [m]": 9.6}, high | {"id": "3", "z [m]": 9.6}, low | {"id": "4"}]
    found = scantle.size_all(write(tmp_path, (rows, panel("A")[1])), **OPTIONS)
    assert found.table["stands_on"].to_list() == [None, None, "2", "1"]


def test_a_member_that_no_check_sizes_is_not_made_thinner(tmp_path):
    members, loads = panel("A")
    loose = {"id": "LOOSE", "type": "plate", "location": "topside", T: 30.0}
    table = scantle.size_all(write(tmp_path, ([*members, loose], loads)), **OPTIONS).table
    assert table.filter(member="LOOSE").select("after", pl.col("note").is_not_null()).row(0) == ("30 mm", True)


def test_a_stiffeners_thickness_is_one_that_its_plate_passes_with(tmp_path, run):
    project = write(tmp_path, panel("A"))
    _, output, _ = run("size", project, "--member", "A-PL", "--member", "A-ST", "--least", "thickness", "--json")
    plate, stiffener = json.loads(output)
    assert (plate["member"], stiffener["member"]) == ("A-PL", "A-ST")
    assert stiffener["value"] >= plate["value"] > 9


def test_a_workbook_is_sized_into_a_workbook(tmp_path):
    from xlsxwriter import Workbook

    project, settings = write(tmp_path, panel("A")), tomllib.loads(ABS_ALONE)
    with Workbook(tmp_path / "unit.xlsx") as book:
        sheet = book.add_worksheet("Unit")
        rows = {key: ", ".join(settings[key]) for key in ("rulebooks", "scope")} | settings["unit"]
        for at, row in enumerate(rows.items()):
            sheet.write_row(at, 0, row)
        for name in ("members", "compartments"):
            pl.read_csv(project.with_name(f"{name}.csv")).write_excel(book, name)
    found = scantle.size_all(tmp_path / "unit.xlsx", tmp_path / "new", **OPTIONS)
    assert found.table["after"].equals(scantle.size_all(project, **OPTIONS).table["after"])
    assert scantle.check(tmp_path / "new/project.toml").table.equals(scantle.check(tmp_path / "new/unit.xlsx").table)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--all", "--stock", "8,10"], "cannot read '10'"),
        (["--all", "--stock", "8,10 m"], "not a plausible thickness"),
        (["--all", "--group", "B-*"], "there is no member 'B-*'"),
        (["--all", "--member", "A-PL"], "does not go with --all"),
        (["--member", "A-PL", "--out", "new"], "needs --all"),
        ([], "name what to size"),
    ],
)
def test_a_wrong_call_is_refused(tmp_path, run, options, message):
    status, _, errors = run("size", write(tmp_path, panel("A")), *options)
    assert (status, message in errors) == (2, True)


def test_a_girder_of_which_only_the_proportions_are_checked_is_not_made_lighter():
    table = scantle.size_all(Path(scantle.__file__).parent / "examples/braced-columns").table
    assert table.filter(member="BOTTOM-FRAME")["after"][0] == "T 1200x13+350x22"
