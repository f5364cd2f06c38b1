"""FPSO projects that once passed without earning it. Values are from the DLA Guide's tables and formulas."""

import shutil
from pathlib import Path

import pytest
import scantle

PROJECTS = Path(__file__).parent / "verdict"
EXAMPLES = Path(__file__).parents[2] / "examples"
BASIC_LIMIT = 0.95 * 298.10


@pytest.fixture
def check(tmp_path):
    def run(name, *edits):
        shutil.copytree(PROJECTS / name, tmp_path, dirs_exist_ok=True)
        for file, old, new in edits:
            text = (tmp_path / file).read_text()
            assert old in text
            (tmp_path / file).write_text(text.replace(old, new))
        return scantle.check(tmp_path / "project.toml")

    return run


def one(result, check):
    (row,) = result.table.filter(check=check).iter_rows(named=True)
    return row


def warns(result, text):
    return any(text in str(warning) for warning in result.warnings)


def test_a_stated_corrosion_value_does_not_lower_the_table_s(check):
    result = check("dla-corrosion-below-table")
    row = one(result, "ultimate_longitudinal")
    beta = (315 / 206000) ** 0.5 * 850 / 18
    along = 225 / (315 * (2.25 / beta - 1.25 / beta**2))
    shear = 20 / (170 + 0.5 * (315 - 1.73 * 170) / 31**0.5)
    assert row["demand"] == pytest.approx((20 / 18) ** 2 * (along**2 + shear**2))
    assert "fail" in result.table["status"]
    assert warns(result, "plating_corrosion is below")


def test_a_girder_s_mesh_is_set_against_the_stiffener_spacing(check):
    row = one(check("dla-girder-mesh"), "equivalent_stress")
    assert (row["capacity"], row["status"]) == (pytest.approx(BASIC_LIMIT), "fail")
    header = "members.csv", "mesh_size [mm]", "mesh_size [mm],stiffener_spacing [mm]"
    edits = header, ("members.csv", ",850", ",170,850")
    assert one(check("dla-girder-mesh", *edits), "equivalent_stress")["capacity"] == pytest.approx(0.95 * 372.63)


def test_web_bending_counts_towards_yield(check):
    row = one(check("dla-web-bending-yield"), "equivalent_stress")
    assert (row["demand"], row["capacity"], row["status"]) == (400, pytest.approx(BASIC_LIMIT), "fail")


def test_compression_across_a_web_is_not_passed(check):
    assert one(check("dla-web-cross-compression"), "web_buckling")["status"] == "out-of-range"
    assert one(check("dla-web-cross-compression", ("loads.csv", "-250", "-10")), "web_buckling")["status"] == "pass"


def test_a_tank_boundary_is_tight_whatever_its_label(check):
    edits = ("members.csv", "plating_corrosion [mm]", "watertight"), ("members.csv", "170,0", "170,no")
    result = check("dla-corrosion-below-table", *edits)
    assert one(result, "equivalent_stress")["capacity"] == pytest.approx(0.9 * BASIC_LIMIT)
    assert warns(result, "although watertight is no")


def test_a_critical_stress_far_above_plate_theory_is_doubted(check):
    assert not warns(check("dla-corrosion-below-table"), "critical_stress_y")
    assert warns(check("dla-corrosion-below-table", ("members.csv", "240,90", "240,240")), "critical_stress_y is over")


def test_elements_alone_do_not_cover_buckling(check):
    table = check("dla-corrosion-below-table", ("members.csv", "P,plate", "P,element")).table
    assert set(table.filter(mode="buckling").select("member", "status").rows()) == {
        ("P", "review"),
        (None, "missing-input"),
    }


@pytest.mark.parametrize("name", ["fpso-panels", "fe-deck"])
def test_the_examples_are_complete(name):
    result = scantle.check(EXAMPLES / name / "project.toml")
    assert set(result.table["status"]) == {"pass", "fail", "review"}
    assert all("CalculiX averages" in warning for warning in result.warnings)
