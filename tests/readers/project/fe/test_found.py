import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scantle
from scantle import ScantleError
from scantle.jobs.projects.project import open_project
from scantle.jobs.revisions.save import save_revision
from structure_samples import Builder, deck

PONTOON = Path(__file__).parents[4] / "examples/fe-pontoon"
FPSO = {"unit_type": "FPSO", "hull_form": "double hull", "model_scantlings": "net", "max_draft": "1 m"}
TANKS = [
    {"id": "BT", "point": [1, 0.7, 0.7], "content": "ballast", "overflow": "5 m"},
    {"id": "V", "point": [5, 0.7, 0.7], "content": "void"},
]


def facts(results, member):
    members = results._run.project.dataset.rows["member"]
    return {name: values[members.ids.index_of(member)] for name, values in members.facts.items()}


def edit(path, changes):
    rows = list(csv.DictReader(path.read_text().splitlines()))
    rows = [row | changes.get(row["id"], {}) for row in rows]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row))
        writer.writeheader()
        writer.writerows(rows)


class Project:
    def __init__(self, folder, built):
        self.folder, self.built, self.table = folder, built, folder / "panels.csv"
        self.fe = {"mesh": str(built.write(folder / "m.bdf")), "length_unit": "m", "set": {"grade": "AH32"}}

    def panels(self):
        found = scantle.panels(self.fe["mesh"], length_unit="m", corrections=self.table)
        found.write(self.table)
        return found

    def id(self, label):
        return self.panels().table.filter(elements=self.built.elements(label))["id"].item()

    def check(self, sigma_x=lambda centres: -50 + 0 * centres[:, 0]):
        mesh = self.built.mesh()
        stresses = {"element": mesh.element_ids, "load_case": "sag", "sigma_x": sigma_x(mesh.centroids)}
        zeros = dict.fromkeys(("sigma_y", "sigma_z", "tau_xy", "tau_yz", "tau_zx"), 0.0)
        pl.DataFrame(stresses | zeros).write_csv(path := self.folder / "s.csv")
        results = {"file": str(path), "stress_unit": "MPa", "positive": "tension", "axes": "global", "cases": "all"}
        return scantle.check({"rulebooks": "abs-dla", "unit": FPSO, "fe": self.fe | {"results": results}})


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, deck([3, 3], [0.8, 0.7], (2, 2)))


@pytest.fixture
def tanks(tmp_path):
    built = Builder().box(np.zeros(3), [4, 2, 2], 4).box(np.array([4, 0, 0]), [3, 2, 2], 4, [(0, 0)])
    project = Project(tmp_path, built)
    project.fe |= {"baseline": "0 m", "spaces": [dict(tank) for tank in TANKS]}
    return project


def test_the_command_writes_the_columns_of_the_interface(project):
    command = [sys.executable, "-m", "scantle", "panels", project.fe["mesh"], "--length-unit", "m"]
    subprocess.run([*command, "--out", project.table, "--out", project.folder / "p.vtu"], check=True)
    table = pl.read_csv(project.table).filter(elements=project.built.elements(("field", 1, 1)))
    assert table.select("type", "spacing [m]", "span [m]", "thickness [mm]").row(0) == ("plate", 0.7, 3, 14)


def test_found_members_are_checked_with_their_own_sizes_and_stresses(project, result):
    project.fe["set"] |= {"spacing": "100 mm", "hull_part": "deck", "mesh_size": "20 mm"}
    results = project.check(lambda centres: -100 * centres[:, 1])
    field, stiffener = project.id(("field", 0, 0)), project.id(("stiffener", 0, 1))
    assert result(results, field, "equivalent_stress")["demand"] == pytest.approx(40)
    assert result(results, stiffener, "axial_stress")["demand"] == pytest.approx(115)
    own = facts(results, stiffener)
    assert [own[name] for name in ("spacing", "span", "web_height")] == pytest.approx([0.75, 3, 0.2])
    assert np.isnan(own["mesh_size"])


def test_a_web_s_bending_is_fitted_to_its_elements(tmp_path, result):
    built = deck([4], [2], (4, 2)).plate([0, 1, 0], [4, 0, 0], [0, 0, 1], "web", parts=(4, 4))
    project = Project(tmp_path, built.beam([0, 1, 1], [4, 1, 1], "face", parts=4))
    results = project.check(lambda centres: 200 * centres[:, 2])
    for stretch in (1, 4):
        assert result(results, f"{project.id('face')}/{stretch}", "equivalent_stress")["demand"] == pytest.approx(200)


def test_a_listed_member_is_never_checked_for_buckling_until_it_is_accepted(tmp_path):
    project = Project(tmp_path, Builder().plate([0, 0, 0], [3, 0, 0], [0, 1, 0], "P"))
    name = project.id("P")
    assert np.isnan(facts(project.check(), name)["spacing"])
    edit(project.table, {name: {"status": "accepted"}})
    project.fe["corrections"] = str(project.table)
    assert facts(project.check(), name)["spacing"] == pytest.approx(1)


def test_beams_and_springs_count_against_coverage_unless_left_out(project):
    path = Path(project.fe["mesh"])
    path.write_text(path.read_text() + "\nCBUSH,999,7,1,2")
    beam = f"E{project.built.elements(('stiffener', 0, 1)).split()[0]}"
    assert {beam, "CBUSH"} <= set(project.check().table.filter(status="missing-input")["member"])
    project.fe["leave_out"] = ["CBUSH", "property 2"]
    assert not {beam, "CBUSH"} & set(project.check().table["member"])


def test_corrections_survive_a_new_mesh_and_reach_the_checks(project):
    field, stiffener, other = (project.id(label) for label in (("field", 0, 0), ("stiffener", 0, 1), ("field", 1, 0)))
    changes = {field: {"span [m]": "1.5", "grade": "AH36"}, stiffener: {"profile": "HP 220x12"}}
    edit(project.table, changes | {other: {"spacing [m]": "0.4"}})
    project.built = deck([3, 2], [0.8, 0.7], (3, 1))
    project.built.write(Path(project.fe["mesh"]))
    project.panels()
    assert "marked gone" in project.panels().warnings[0]
    table = pl.read_csv(project.table)
    assert table.filter(id=field).select("span [m]", "grade", "corrected").row(0) == (1.5, "AH36", "span")
    assert table.filter(id=other).select("status", "spacing [m]").row(0) == ("gone", 0.4)
    project.fe["corrections"] = str(project.table)
    with pytest.raises(ScantleError, match=f"no member {other}"):
        project.check()
    table.filter(pl.col("id") != other).write_csv(project.table)
    results = project.check()
    assert [facts(results, field)[name] for name in ("span", "yield_strength")] == [1.5, 355e6]
    assert facts(results, stiffener)["profile_height"] == pytest.approx(0.22)
    assert np.isnan(facts(results, stiffener).get("web_height", np.nan))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"span [m]": "-1"}, "must be positive"),
        ({"span [m]": "3000"}, "span"),
        ({"status": "fine"}, "unknown choice"),
        ({"role": "plate"}, "cannot turn"),
        ({"elements": "1"}, "cannot be corrected"),
        ({"profile": "Z 1"}, "cannot read the profile"),
        ({"z [m]": "3"}, "no baseline"),
        ({"as_found": ""}, "no row that was found"),
    ],
)
def test_a_faulty_correction_is_refused_at_its_cell(project, change, fault):
    edit(project.table, {project.id(("stiffener", 0, 1)): change})
    project.fe["corrections"] = str(project.table)
    with pytest.raises(ScantleError, match=rf"panels.csv.*{fault}"):
        project.check()


def test_another_table_is_not_written_over(project):
    project.table.write_text("member,elements\nP1,1\n")
    with pytest.raises(ScantleError, match="has no column"):
        project.panels()


def test_a_project_gives_the_true_profile_of_lumped_beams(project):
    name = project.id(("stiffener", 0, 1))
    project.fe["beams"] = [{"elements": "property 2", "profile": "FB 100x12", "lumped": 2}]
    results = project.check()
    assert [facts(results, name)[key] for key in ("spacing", "web_height")] == pytest.approx([0.375, 0.1])
    assert not any("cm^2" in warning for warning in results.warnings)
    project.fe["beams"][0]["lumped"] = 2.5
    assert any("30.0 cm^2, but the beams have 24.0" in warning for warning in project.check().warnings)
    project.fe["beams"][0]["lumped"] = 3
    with pytest.raises(ScantleError, match=r"36\.0 cm\^2, but the beams have 24\.0"):
        project.check()


def test_a_stated_size_that_is_not_the_mesh_s_is_told_whichever_of_them_counts(project):
    def told(text):
        return [warning for warning in project.check().warnings if text in warning]

    project.fe["set"]["thickness"] = "14 mm"
    project.fe["groups"] = [{"found": "stiffener", "set": {"profile": "FB 200x12"}}]
    assert not told("found in the mesh")
    project.fe["set"] |= {"thickness": "9 mm", "profile": "FB 100x12"}
    project.fe["groups"] = [{"found": "stiffener", "set": {"span": "1 m"}}]
    assert len(told("is not used for")) == 2
    assert project.id(("stiffener", 0, 1)) in told("goes over what is found")[0]


def test_members_that_are_left_out_are_named(project):
    project.fe["leave_out"] = [project.built.elements(("field", 0, 0))]
    name = project.id(("field", 0, 0))
    assert any(f"members are not checked at all: {name}." in warning for warning in project.check().warnings)


def test_a_baseline_away_from_the_lowest_plating_is_told(tanks):
    assert not any("baseline" in warning for warning in tanks.check().warnings)
    tanks.fe["baseline"] = "-1 m"
    assert any("from 1 to 3 m above the baseline" in warning for warning in tanks.check().warnings)


@pytest.mark.parametrize("change", [{"sides": "sea | sea"}, {"lumped": "2"}, {"type": "girder"}])
def test_an_edit_that_would_never_be_read_is_refused(project, change):
    name = project.id(("field", 0, 0))
    edit(project.table, {name: {"lumped": "1"}})
    project.panels()
    edit(project.table, {name: change})
    with pytest.raises(ScantleError, match=f"'{next(iter(change))}': cannot be corrected"):
        project.panels()


def test_a_side_is_corrected_in_a_column_of_its_own(tanks):
    name = tanks.panels().table["id"][0]
    tanks.fe["corrections"] = str(tanks.table)
    before = facts(tanks.check(), name)
    edit(tanks.table, {name: {"side_a": "air", "side_b": "air"}})
    after = facts(tanks.check(), name)
    assert after["side_a"] == after["side_b"] != before["side_a"]


def pontoon(folder, *changes):
    for name in ("project.toml", "pontoon.inp", "pontoon.frd"):
        text = (PONTOON / name).read_text()
        for old, new in changes:
            text = text.replace(old, new)
        (folder / name).write_text(text)
    return scantle.check(folder / "project.toml")


def test_the_deck_s_modulus_tests_the_unit_of_its_stresses(tmp_path):
    with pytest.raises(ScantleError, match=r"'stress_unit': .* STEEL \(0\.000206 GPa\)"):
        pontoon(tmp_path, ("2.06e+11", "206000"))
    assert any("STEEL (70 GPa) is not steel's" in one for one in pontoon(tmp_path, ("2.06e+11", "7e10")).warnings)


def test_a_dummy_that_carries_load_is_told(tmp_path):
    def warnings(stress):
        rows = [f"{id},sag,-50,0,0" for id in mesh.element_ids] + [f"{id},sag,{stress},," for id in beams]
        (tmp_path / "s.csv").write_text("\n".join(["element,load_case,sigma_x,sigma_y,tau_xy", *rows]))
        return " ".join(scantle.check({"rulebooks": "abs-dla", "unit": FPSO, "fe": fe}).warnings)

    project = Project(tmp_path, deck([3], [0.8, 0.7], (2, 2)))
    beams = (mesh := project.built.mesh()).beams.element_ids
    results = {"file": str(tmp_path / "s.csv"), "stress_unit": "MPa", "positive": "tension", "axes": "element"}
    fe = project.fe | {"results": results | {"cases": "all"}, "beams": {"elements": "property 2", "dummy": True}}
    assert "far more stress" not in warnings(-50)
    assert "far more stress than the structure, up to 600 MPa" in warnings(-600)


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"beams": {"elements": "property 1", "dummy": True}}, "names no beams"),
        ({"beams": {"elements": "property 2", "lumped": 0.5}}, "1 or more"),
        ({"beams": {"elements": "property 2", "lumped": 2, "dummy": True}}, "either dummy"),
        ({"beams": [{"elements": "property 2", "dummy": True}] * 2}, "a second time"),
        ({"groups": {"found": "plat", "set": {}}}, "no kind of member"),
        ({"free_edges": "yes"}, "must be"),
        ({"baseline": 3}, "with its unit"),
        ({"spaces": TANKS}, "need a baseline"),
        ({"panels": [], "corrections": "panels.csv"}, "has no effect"),
    ],
)
def test_faulty_settings_are_refused(project, settings, fault):
    project.fe |= settings
    with pytest.raises(ScantleError, match=fault):
        project.check()


def test_a_field_whose_elements_differ_in_grade_has_none(project):
    project.fe["groups"] = {"elements": 1, "set": {"grade": "ordinary"}}
    results = project.check()
    assert np.isnan(facts(results, project.id(("field", 0, 0)))["yield_strength"])
    assert sum("differ in" in warning for warning in results.warnings) == 1


def test_a_mesh_with_spaces_is_checked_for_scantlings_with_its_heads(tanks, result):
    unit = {"unit_type": "column-stabilized", "service": "mobile", "max_draft": "1 m"}
    tanks.fe["baseline"] = "-0.5 m"
    results = scantle.check({"rulebooks": "abs-lrfd", "unit": unit, "fe": tanks.fe})
    rows, table = results._run.project.dataset.rows, tanks.panels().table
    assert rows["compartment"].facts["top"].tolist() == [2.5, 2.5]

    def sides(**place):
        own = facts(results, table.filter(**{f"centre_{x} [m]": at for x, at in place.items()})["id"].item())
        return [["BT", "V", "sea", "air"][int(own[side])] for side in ("side_a", "side_b")], own["z"]

    assert [sides(x=4), sides(x=2, z=0), sides(x=5.5, z=2)] == [
        (["BT", "V"], 0.5),
        (["BT", "sea"], 0.5),
        (["V", "air"], 2.5),
    ]
    assert not results.table.filter(pl.col("member").str.starts_with("E")).height


@pytest.mark.parametrize(
    ("centre", "fault"), [((1.5, 0.75, 0), "is in no closed space"), ((4, 0.75, 0.75), "V is open to BT")]
)
def test_a_leak_is_shown(tanks, centre, fault):
    tanks.built.shells = [one for one in tanks.built.shells if not np.allclose(np.mean(one[0], axis=0), centre)]
    tanks.built.write(Path(tanks.fe["mesh"]))
    with pytest.raises(ScantleError, match=fault) as refusal:
        tanks.check()
    place = str(refusal.value).partition("may leak at")[2].partition("[")[2].partition("]")[0]
    assert np.linalg.norm(np.array(place.split(","), float) - centre) <= 0.5


@pytest.mark.parametrize(
    ("point", "fault"), [([4, 1, 1], "in the plating"), ([900, 1, 1], "beyond"), ([1, 1], "a point")]
)
def test_a_point_must_be_inside_a_space(tanks, point, fault):
    tanks.fe["spaces"][0]["point"] = point
    with pytest.raises(ScantleError, match=fault):
        tanks.check()


def test_plating_within_one_space_is_not_watertight(tanks):
    tanks.built.plate([1, 0, 0], [0, 2, 0], [0, 0, 1], "baffle", parts=(4, 2)).write(Path(tanks.fe["mesh"]))
    tanks.fe["spaces"][0]["point"] = [2, 1, 1]
    results, bulkhead = tanks.check(), tanks.panels().table.filter(**{"centre_x [m]": 4})["id"].item()
    assert [facts(results, name)["watertight"] for name in (tanks.id("baffle"), bulkhead)] == pytest.approx(
        [0, np.nan], nan_ok=True
    )
    assert any("one space on both sides" in warning for warning in results.warnings)
    tanks.fe["set"]["watertight"] = True
    assert facts(tanks.check(), tanks.id("baffle"))["watertight"] == 1


def test_a_space_with_no_name_is_told(tanks):
    del tanks.fe["spaces"][1]
    assert any("1 closed spaces have no name: space 2" in warning for warning in tanks.check().warnings)


def test_the_pontoon_goes_from_its_mesh_to_a_whole_verdict(result):
    results, found = scantle.check(PONTOON), scantle.panels(PONTOON).table
    assert results.status == "pass"
    passed, left = results.table.filter(status="pass"), results.table.filter(check="coverage")
    # Each Guide leaves one mode to the other.
    assert set(left.select("rulebook", "mode").rows()) == {("abs-lrfd", "buckling"), ("abs-buckling", "yield")}
    assert left.join(passed, on=["member", "mode"], how="anti").is_empty()
    for mode in ("scantling", "yield", "buckling"):
        # A web's scantlings are checked as its girder's.
        owed = found.filter((pl.col("role") != "web") | (mode != "scantling"))["id"]
        assert {name.partition("/")[0] for name in passed.filter(mode=mode)["member"].drop_nulls()} >= set(owed)
    # The ends force 90 MPa on the deck, which the frames keep from narrowing.
    bar = found.filter(role="stiffener", **{"centre_z [m]": 2.4})["id"][0]
    cases = results._run.project.dataset.rows["load case"]
    members = results._run.project.dataset.rows["member"].ids
    own = (cases.parent == members.index_of(bar)) & (cases.ids == "storm hogging").to_numpy()
    assert cases.facts["sigma_x"][own] == pytest.approx([90e6], rel=0.06)
    assert "pontoon.frd, solver case" in str(scantle.explain(PONTOON, bar).to_dict())


def test_a_correction_that_the_mesh_has_overtaken_is_told_and_kept(project):
    name = project.id(("field", 0, 0))
    edit(project.table, {name: {"thickness [mm]": "16", "offset [m]": "-5"}})
    path = Path(project.fe["mesh"])
    path.write_text(path.read_text().replace("PSHELL,1,1,0.014", "PSHELL,1,1,0.012"))
    assert f"still hold: thickness of {name}" in project.panels().warnings[0]
    assert pl.read_csv(project.table).filter(id=name).select("thickness [mm]", "offset [m]").row(0) == (16, -5)


def as_members(project):
    return scantle.check({"rulebooks": "abs-buckling", "tables": {"members": str(project.table)}})


@pytest.mark.parametrize(
    ("cells", "checked"),
    [
        ({}, 10),
        ({"thickness [mm]": "12"}, 10),
        ({"thickness [mm]": "8"}, 8),
        ({"least_thickness [mm]": "11"}, 11),
        ({"thickness [mm]": "16", "least_thickness [mm]": ""}, 16),
    ],
)
def test_a_mixed_field_shows_its_mean_and_is_checked_at_its_least(project, cells, checked):
    path, own = Path(project.fe["mesh"]), project.built.elements(("field", 0, 0)).split()
    path.write_text(path.read_text().replace(f"CQUAD4,{own[0]},1,", f"CQUAD4,{own[0]},9,") + "\nPSHELL,9,1,0.010")
    name = project.id(("field", 0, 0))
    assert pl.read_csv(project.table).filter(id=name).select("thickness [mm]", "least_thickness [mm]").row(0) == (
        13,
        10,
    )
    edit(project.table, {name: cells})
    project.fe["corrections"] = str(project.table)
    for results in (project.check(), as_members(project)):
        assert facts(results, name)["thickness"] == pytest.approx(checked / 1000)
    assert any("is not used" in one for one in project.panels().warnings) == (cells == {"thickness [mm]": "12"})


@pytest.mark.parametrize(
    ("cells", "spacing"), [({}, np.nan), ({"status": "accepted"}, 1), ({"spacing [m]": "0.5"}, 0.5)]
)
def test_a_listed_member_has_no_sizes_in_a_table_of_members_either(tmp_path, cells, spacing):
    project = Project(tmp_path, Builder().plate([0, 0, 0], [3, 0, 0], [0, 1, 0], "P"))
    edit(project.table, {(name := project.id("P")): cells})
    assert facts(as_members(project), name)["spacing"] == pytest.approx(spacing, nan_ok=True)


def test_the_rules_say_what_each_shape_is(project):
    shipped = Path(scantle.__file__).parent / "rulebooks/common/stresses/mesh-member.rule"
    (folder := project.folder / "rules/common").mkdir(parents=True)
    (folder / shipped.name).write_text(
        shipped.read_text()
        .replace("stiffener, girder, strut", "stiffener, frame, strut")
        .replace('"girder"     otherwise', '"frame" otherwise')
        .replace("role is girder", "role is frame")
    )
    table = scantle.panels(project.fe["mesh"], length_unit="m", rules=folder.parent).table
    assert table.filter(elements=project.built.elements(("girder", 1))).select("type", "role").row(0) == (
        "stiffener",
        "frame",
    )


def test_a_girder_stays_one_in_a_table_of_members(project):
    girder, stiffener = project.id(("girder", 1)), project.id(("stiffener", 0, 1))
    plain, meshed = as_members(project), project.check()
    assert facts(plain, girder)["type"] == facts(meshed, f"{girder}/1")["type"] != facts(plain, stiffener)["type"]


def test_a_curved_field_takes_no_credit_and_is_said_to_be_checked_as_flat(tmp_path):
    built = (
        Builder()
        .plate([0, 0, 0], [3, 0, 0], [0, 0.4, 0.02], "P")
        .plate([0, 0.4, 0.02], [3, 0, 0], [0, 0.4, -0.02], "P")
    )
    project = Project(tmp_path, built)
    project.fe["free_edges"] = "supported"
    name = project.id("P")
    assert any("1 curved fields take no credit" in one for one in project.check().warnings)
    loads = pl.DataFrame({"member": name, "load_case": "sag", "condition": "normal", "pressure [kPa]": 0})
    loads = loads.with_columns(pl.lit(-10).alias(f"{one} [MPa]") for one in ("sigma_x", "sigma_y", "tau_xy"))
    edit(project.table, {name: {"status": "accepted", "grade": "AH36"}})
    tables = {"members": str(project.table)}
    results = scantle.check(
        {"rulebooks": "bv-nr571", "unit": {"unit_type": "column-stabilized"}, "tables": tables}, loads=loads
    )
    assert np.isnan(facts(results, name).get("radius", np.nan))
    assert "checked as flat" in results.table.filter(check="plate_buckling")["note"].item()


@pytest.mark.parametrize(("draft", "outside"), [("1 m", "air"), ("3 m", "sea")])
def test_a_what_if_draft_moves_the_line_between_sea_and_air(tanks, draft, outside):
    settings = {"rulebooks": "abs-lrfd", "unit": {"unit_type": "column-stabilized", "max_draft": "2 m"}, "fe": tanks.fe}
    top = tanks.panels().table.filter(pl.col("z [m]") == 2)["id"][0]
    results = scantle.check(settings, what_if={"max_draft": draft})
    stated = scantle.check(settings | {"unit": settings["unit"] | {"max_draft": draft}})
    assert facts(results, top)["side_b"] == facts(stated, top)["side_b"]
    assert (facts(results, top)["side_b"] == facts(scantle.check(settings), top)["side_b"]) == (outside == "air")


def test_a_saved_thickness_takes_the_place_of_the_least(tmp_path):
    (tmp_path / "m.csv").write_text("id,type,thickness [mm],least_thickness [mm]\nP,plate,13,10\nQ,plate,13,10")
    (path := tmp_path / "p.toml").write_text('rulebooks = ["abs-buckling"]\n[tables]\nmembers = "m.csv"')
    results = scantle.check(save_revision(open_project(path), {"P.thickness": "16 mm"}, tmp_path / "new"))
    assert [facts(results, name)["thickness"] for name in "PQ"] == pytest.approx([0.016, 0.010])


@pytest.mark.parametrize("cells", [{"status": "accepted"}, {"span [m]": "2.9"}])
def test_an_acceptance_lapses_when_the_member_is_listed_for_a_new_reason(tmp_path, cells):
    project = Project(tmp_path, Builder().plate([0, 0, 0], [3, 0, 0], [0, 1, 0], "P", parts=(3, 3)))
    edit(project.table, {(name := project.id("P")): cells})
    assert project.panels().table["status"].item() == "accepted"
    del project.built.shells[4]
    project.built.write(Path(project.fe["mesh"]))
    assert "newer than their correction" in project.panels().warnings[0]
    assert project.panels().table["status"].item() == "listed"
    assert np.isnan(facts(as_members(project), name)["spacing"])
    edit(project.table, {name: {"status": "accepted"}})
    assert [project.panels().table["status"].item() for _ in range(2)] == ["accepted"] * 2


def test_the_stress_of_a_floor_does_not_cancel_in_its_mean(tmp_path, result):
    built = deck([4], [2], (4, 2)).plate([0, 1, 0], [4, 0, 0], [0, 0, 1], "floor", parts=(4, 1))
    project = Project(tmp_path, built.plate([0, 0, 1], [4, 0, 0], [0, 2, 0], parts=(4, 2)))
    project.fe |= {"free_edges": "supported", "set": {"grade": "AH32", "hull_part": "deck"}}
    results = project.check(lambda centres: 100 * (centres[:, 0] - 2))
    assert result(results, f"{project.id('floor')}/1", "equivalent_stress")["demand"] == pytest.approx(150)
