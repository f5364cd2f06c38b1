"""The sheltered example FPSO as a user runs it, and on through CalculiX to the acceptance criteria."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scantle
from scantle.readers.fe import read_fe_results

pytestmark = pytest.mark.slow

FPSO = Path(__file__).parents[3] / "examples/fpso"
G = 9.8


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = shutil.copytree(FPSO, tmp_path_factory.mktemp("example") / "fpso")
    command = [sys.executable, "-m", "scantle", "dla", "sheltered.toml", "--out", "loads"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "PASS  16 load cases" in done.stdout
    return folder / "loads"


def read(out, name, **where):
    table = pl.read_csv(out / f"{name}.csv")
    return table.filter(**where) if where else table


def test_each_condition_has_both_signs_of_each_parameter_at_its_place(out):
    cases = read(out, "load_cases")
    for (_,), rows in cases.group_by("condition"):
        assert rows["parameter"].to_list()[::2] == ["VBM", "VSF", "HBM", "HSF 1", "HSF 2", "V_acc", "L_acc", "roll"]
        assert rows["extreme"][::2].to_list() == (-rows["extreme"][1::2]).to_list()
        assert rows["x [m]"].to_list()[4:14:2] == [136, 68, 204, 250.75, 250.75]
    assert set(cases["return_period [yr]"]) == {100}
    shear = read(out, "still_water_loads", condition="full")
    at = cases.filter(condition="full", parameter="VSF")["x [m]"][0]
    assert at == shear["x [m]"][shear["vertical_shear [MN]"].abs().arg_max()]


def test_every_case_is_within_the_limits_of_unbalance(out):
    cases = read(out, "load_cases").join(read(out, "still_water"), "condition").join(read(out, "balance"), "load_case")
    force = np.linalg.norm(cases.select(r"^force_.*$").to_numpy(), axis=1) * 1e6
    assert cases["unbalance [%]"].to_numpy() == pytest.approx(100 * force / (cases["displacement [t]"] * 1e3 * G))
    assert (cases["unbalance [%]"].to_numpy() <= np.where(cases["wave_heading [deg]"] % 180 == 0, 1, 2)).all()
    assert read(out, "checks", clause="10/3", status="pass").height == 16
    assert read(out, "checks", clause="4/3", status="pass").height == 9


def test_section_loads_close_at_both_ends(out):
    for table in (read(out, "section_loads"), read(out, "still_water_loads")):
        loads = table.filter(pl.col("x [m]").is_in([0.0, 272.0])).select(r"^.*\[MN.*$")
        assert len(loads) >= 2
        assert np.abs(loads.to_numpy()).max() < 1e-3


def test_the_loads_on_the_model_reproduce_each_extreme(out):
    cases = read(out, "load_cases")
    assert cases["reproduced"].to_numpy() == pytest.approx(cases["extreme"].to_numpy(), rel=0.05)
    own = cases.join(read(out, "accompanying_loads").rename({"response": "parameter"}), ["load_case", "parameter"])
    assert len(own) == 16
    assert own["value"].to_numpy() == pytest.approx(own["extreme"].to_numpy(), rel=1e-6)


def test_the_written_raos_give_the_same_design_waves_to_the_extremes_command(out):
    raos = read(out, "dominant_raos", condition="full").drop("condition")
    again = scantle.extremes(raos, FPSO / "site.csv", return_period="100 yr", spreading=2).table
    cases = read(out, "load_cases", condition="full")[::2]
    for name in ("extreme", "wave_amplitude [m]", "wave_length [m]"):
        assert cases[name].to_numpy() == pytest.approx(again[name].to_numpy(), rel=1e-6)


def test_hogging_has_a_crest_amidships_and_sagging_a_trough(out):
    hogging, sagging = read(out, "load_cases", condition="full", parameter="VBM").iter_rows(named=True)
    assert (hogging["sense"], hogging["wave_heading [deg]"]) == ("hogging", 180)
    assert abs(hogging["crest_x [m]"]) < hogging["wave_length [m]"] / 8
    assert abs(sagging["crest_x [m]"] - hogging["crest_x [m]"]) == pytest.approx(hogging["wave_length [m]"] / 2)


def test_a_full_tank_and_a_weight_in_roll(out):
    moved, still = read(out, "design_motions", load_case="LC15").row(0), read(out, "still_water", condition="full")
    roll, pitch = np.radians([moved[4], moved[5] + still["trim [deg]"][0]])
    centre = still.select(r"^centre_.*$").row(0)

    trim = np.radians(still["trim [deg]"][0])
    gravity = G * np.array([-np.sin(pitch), np.sin(roll) * np.cos(trim), np.cos(trim) - np.sin(trim) * (pitch - trim)])

    def apparent(point):
        local = moved[7:10] + np.cross(np.radians(moved[10:]), np.subtract(point, centre))
        return local + gravity

    up = apparent((221, 8.5, 13))
    tank = read(out, "tank_loads", load_case="LC15", tank="C1P")
    assert tank["greatest_pressure [kPa]"][0] == pytest.approx(21 + 0.87 * np.abs(up) @ [34, 17, 26])
    flare = read(out, "weight_loads", load_case="LC15", block="Flare tower").row(0)[2:]
    assert flare == pytest.approx(-400 * apparent((263.5, 0, 58)), rel=1e-5)
    assert roll > 0 > flare[1]


def test_the_report_stands_alone_and_traces_each_case(out):
    page = (out / "report.html").read_text()
    assert not re.search(r'<script|(?:src|href)="(?!#|data:)', page)
    assert page.count("data:image/png") == 6 * 16
    assert [page.count(f"<figcaption>{title}") for title in ("RAO of", "Chance that", "Weight, and")] == [8, 8, 1]
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
    for clause in ("4/3", "2/7.1", "4/7", "5/3", "5/7", "5/11", "7/3", "8/3", "9/3.3", "10/3"):
        assert f'href="#abs-dla:{clause}"' in page


def test_the_example_is_a_project_to_check_too():
    rows = scantle.check(FPSO / "project.toml").table.filter(pl.col("status") != "review")
    assert set(rows.select("check", "status").rows()) == {("site_return_period", "pass"), ("coverage", "missing-input")}


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX (ccx)")
def test_calculix_finds_no_reactions_and_the_deck_stress_of_a_beam(out):
    steps = (out / "calculix/steps.inp").read_text().split("** ")
    held = "".join(f"*NODE PRINT, NSET=HELD{axis}\nU\n" for axis in (1, 2, 3))
    chosen = "".join(f"** {steps[number]}" for number in (2, 13)).replace("*END STEP", f"{held}*END STEP")
    (out / "run.inp").write_text((FPSO / "hull.inp").read_text() + chosen)
    subprocess.run(["ccx", "run"], cwd=out, check=True, capture_output=True, timeout=300)
    blocks = re.findall(r"for set HELD(\d).*\n\n((?: +\d.*\n)+)", (out / "run.dat").read_text())
    reactions = [1e10 * float(row.split()[int(axis)]) for axis, rows in blocks for row in rows.splitlines()]
    assert len(reactions) == 12
    assert np.abs(reactions).max() < 1e-4 * 211_743e3 * G

    # The midship section: deck, bottom, and five walls.
    areas, heights = np.array([51 * 0.036, 51 * 0.038, 26 * (2 * 0.026 + 3 * 0.022)]), np.array([26, 0, 13])
    neutral = areas @ heights / areas.sum()
    inertia = areas @ (heights - neutral) ** 2 + areas[2] * 26**2 / 12
    tables = read(out, "still_water_loads", condition="full"), read(out, "section_loads", load_case="LC02")
    bending = sum(np.interp(148.75, table["x [m]"], table["vertical_bending [MN*m]"]) for table in tables)
    # The oil pulls the section apart, and the sea pushes on the hull's ends.
    oil, sea = 0.87e-3 * G * 34 * 23.4**2 / 2, -1.025e-3 * G * 51 * 16.13**2 / 2
    bending += oil * (23.4 / 3 - neutral) + sea * (16.13 / 3 - neutral)
    beam = (oil + sea) / areas.sum() + bending * (26 - neutral) / inertia
    results = read_fe_results(out / "run.frd", length_unit="m", stress_unit="Pa")
    deck = np.flatnonzero(np.abs(results.mesh.centroids[:, [0, 2]] - [148.75, 26]).max(axis=1) < 0.1)
    assert beam < -100
    assert results.along([1, 0, 0], deck)[0, :, 0].mean() / 1e6 == pytest.approx(beam, rel=0.03)

    table = scantle.check(out.parent / "check.toml").table
    assert table.filter(check="equivalent_stress", load_case="1").height == len(results.mesh) + 1
    assert set(table.filter(pl.col("member").is_not_null())["status"]) <= {"pass", "fail", "review"}
    strip = dict(table.filter(member="DECK-MID", load_case="1").select("check", "demand").iter_rows())
    assert strip["equivalent_stress"] == pytest.approx(-beam, rel=0.05)
    assert strip["buckling"] == pytest.approx((beam / 300) ** 2, rel=0.1)
