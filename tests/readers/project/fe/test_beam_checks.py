"""Beams through a project: from a solver's file to their checks."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scantle
from scantle.readers.fe import read_mesh
from structure_samples import deck

FAULT = Path(__file__).parents[2] / "fe_faults/beams-unchecked-pass"
FPSO = {"unit_type": "FPSO", "service": "permanent", "hull_form": "double hull", "model_scantlings": "net"}
SEMI = {"unit_type": "column-stabilized", "service": "mobile"}


def test_a_beam_at_600_MPa_fails(result):
    found = result(scantle.check(FAULT / "check.toml"), "E2", "axial_stress")
    assert (found["clause"], found["status"]) == ("12/3.9", "fail")
    assert found["demand"] == pytest.approx(60000 / 10**2, rel=1e-3)


@pytest.fixture
def run(tmp_path):
    """A stiffened deck whose plating is at -50 MPa along x, with a table of results."""
    built = deck([3], [0.8, 0.7], (3, 1))
    built.write(tmp_path / "deck.bdf")
    mesh = read_mesh(tmp_path / "deck.bdf", length_unit="m")

    def check(axial, bending, rulebook="abs-dla", unit=FPSO, case=None, shear=None, **more):
        rows = [(id, -50.0, 0.0, 0.0, None, None) for id in mesh.element_ids]
        rows += [(id, axial, None, None, bending, shear) for id in mesh.beams.element_ids if axial is not None]
        names = ["element", "sigma_x", "sigma_y", "tau_xy", "beam_bending_stress", "beam_shear_stress"]
        table = pl.DataFrame(rows, dict.fromkeys(names, float) | {"element": int}, orient="row")
        table.with_columns(load_case=1).write_csv(tmp_path / "s.csv")
        results = {"file": str(tmp_path / "s.csv"), "stress_unit": "MPa", "positive": "tension", "axes": "element"}
        results["cases"] = [{"solver_case": 1, "load_case": "a"} | one for one in case or [{}]]
        facts = {"grade": "AH36", "hull_part": "deck", "location": "pontoon"}
        fe = {"mesh": mesh.source, "length_unit": "m", "set": facts, "results": results} | more
        return scantle.check({"rulebooks": rulebook, "unit": unit, "fe": fe})

    check.beam = f"E{built.elements(('stiffener', 0, 1)).split()[0]}"
    return check


def stiffener_stress(results):
    return results.table.filter(pl.col("member").str.starts_with("S"), check="axial_stress")["demand"].max()


def test_a_stiffener_takes_its_beams_stress_where_that_is_worse_than_its_plating_s(run):
    assert stiffener_stress(run(-120, 0)) == pytest.approx(120)
    assert stiffener_stress(run(-20, 0)) == pytest.approx(50)


def test_bending_beyond_yield_does_not_pass_the_dla_guide(run, result):
    assert result(run(10, 590), run.beam, "axial_stress")["status"] == "out-of-range"


def test_a_beam_with_no_results_is_missing_input(run, result):
    results = run(None, None)
    assert "missing-input" in set(results.table.filter(member=run.beam, mode="yield")["status"])
    assert any("no results for beam" in warning for warning in results.warnings)


def test_nr_571_takes_the_extreme_fibre_and_asks_no_shape_of_a_beam(run, result):
    results = run(-200, 400, "bv-nr571", SEMI, [{"condition": "extreme", "permissible_stress": "300 MPa"}])
    assert result(results, run.beam, "equivalent_stress")["utilisation"] == pytest.approx(2)
    assert not results.table.filter(member=run.beam, check="least_angle").height


def test_shear_counts_where_it_is_known_and_is_assumed_where_it_is_not(run, result):
    case = [{"condition": "extreme", "permissible_stress": "300 MPa"}]
    known, blank = (
        result(run(-60, 40, "bv-nr571", SEMI, case, shear), run.beam, "equivalent_stress") for shear in (200, None)
    )
    assert (known["demand"], known["status"]) == (pytest.approx((100**2 + 3 * 200**2) ** 0.5), "fail")
    assert ["beam_shear_stress" in (one["assumed"] or "") for one in (known, blank)] == [False, True]


def test_lrfd_factors_a_beam_s_bending_like_its_axial_stress(run, result):
    cases = [{"limit_state": "ULS-b", "category": category} for category in "DE"]
    results = run(-20, 280, "abs-lrfd", SEMI, cases)
    shell, beam = (result(results, member, "equivalent_stress") for member in ("E1", run.beam))
    assert (beam["demand"] / shell["demand"], beam["status"]) == (pytest.approx(300 / 50), "fail")


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_a_strut_buckles_once_its_span_is_accepted(tmp_path):
    """A tube of 100 by 5 mm and 8 m long: its Euler stress is 36 MPa, and it carries 67."""
    lines = ["*NODE", *(f"{n + 1},0,0,{n}" for n in range(9)), "21,5,0,0\n22,6,0,0\n23,6,1,0\n24,5,1,0"]
    lines += ["*ELEMENT,TYPE=S4,ELSET=P\n9,21,22,23,24\n*ELEMENT,TYPE=B32R,ELSET=B"]
    lines += [f"{n + 1},{2 * n + 1},{2 * n + 2},{2 * n + 3}" for n in range(4)]
    lines += ["*MATERIAL,NAME=S\n*ELASTIC\n2.06e11,.3\n*SHELL SECTION,ELSET=P,MATERIAL=S\n.01"]
    lines += ["*BEAM SECTION,ELSET=B,MATERIAL=S,SECTION=PIPE\n.05,.005\n0,1,0\n*BOUNDARY\n1,1,6\n21,1,6\n22,1,6"]
    (tmp_path / "a.inp").write_text("\n".join([*lines, "*STEP\n*STATIC\n*CLOAD\n9,3,-1e5\n*EL FILE\nS\n*END STEP\n"]))
    subprocess.run(["ccx", "a"], cwd=tmp_path, check=True, capture_output=True, timeout=60)
    case = {"solver_case": 1, "load_case": "a", "loading": "static", "pressure": "0 kPa"}
    fe = {"mesh": str(tmp_path / "a.inp"), "length_unit": "m", "set": {"grade": "AH36"}, "leave_out": "P"}
    fe["results"] = {"file": str(tmp_path / "a.frd"), "stress_unit": "Pa", "cases": [case]}
    fe["groups"] = [{"found": "strut", "set": {"effective_length_factor": 1}}]

    def statuses():
        table = scantle.check({"rulebooks": "abs-buckling", "unit": SEMI, "fe": fe}).table
        return set(table.filter(pl.col("member").str.starts_with("S"), load_case="a", mode="buckling")["status"])

    assert statuses() & {"missing-input", "fail"} == {"missing-input"}
    scantle.panels(fe["mesh"], length_unit="m").write(table := tmp_path / "panels.csv")
    table.write_text(table.read_text().replace(",listed,", ",accepted,"))
    fe["corrections"] = str(table)
    assert "fail" in statuses()


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_a_girder_of_beams_has_the_shear_of_statics_in_its_web(tmp_path, result):
    """A bar of 600 by 20 mm spans 3.2 m, with 600 kN at its middle. Its plating is too thin to carry any."""
    built = deck([2, 2], [0.8] * 4, (1, 2))
    mesh = built.mesh(bend=lambda points: points * [1, 1, 3])
    lines = ["*NODE", *("{},{:g},{:g},{:g}".format(n, *at) for n, at in enumerate(mesh.nodes, 1))]
    lines += [
        "*ELEMENT,TYPE=S4,ELSET=P",
        *("{},{},{},{},{}".format(n, *at + 1) for n, at in enumerate(mesh.corners, 1)),
    ]
    for id, (a, b, _) in zip(mesh.beams.element_ids, mesh.beams.nodes + 1, strict=True):
        lines.append(f"*ELEMENT,TYPE=B31,ELSET={built.labels[id][0]}\n{id},{a},{b}")
    lines += ["*MATERIAL,NAME=S\n*ELASTIC\n2.06e11,.3\n*SHELL SECTION,ELSET=P,MATERIAL=S\n.0005"]
    lines += ["*BEAM SECTION,ELSET=girder,MATERIAL=S,SECTION=RECT\n.02,.6\n1,0,0"]
    lines += ["*BEAM SECTION,ELSET=stiffener,MATERIAL=S,SECTION=RECT\n.002,.004\n0,1,0\n*BOUNDARY"]
    lines += [f"{n},1,3" for n, (_, y, _) in enumerate(mesh.nodes, 1) if not 0.1 < y < 3.1]
    middle = np.abs(mesh.nodes - [2, 1.6, 0]).sum(axis=1).argmin() + 1
    (tmp_path / "a.inp").write_text(
        "\n".join([*lines, f"*STEP\n*STATIC\n*CLOAD\n{middle},3,-6e5\n*EL FILE\nS\n*END STEP\n"])
    )
    subprocess.run(["ccx", "a"], cwd=tmp_path, check=True, capture_output=True, timeout=60)
    case = {"solver_case": 1, "load_case": "a", "loading": "static", "pressure": "0 kPa"}
    fe = {"mesh": str(tmp_path / "a.inp"), "length_unit": "m", "set": {"grade": "AH36"}}
    fe["results"] = {"file": str(tmp_path / "a.frd"), "stress_unit": "Pa", "cases": [case]}
    results = scantle.check({"rulebooks": "abs-buckling", "unit": SEMI, "fe": fe})
    name = scantle.panels(fe["mesh"], length_unit="m").table.filter(role="girder")["id"].item() + "/2"
    rows = results._run.project.dataset.rows
    own = rows["load case"].parent == rows["member"].ids.index_of(name)
    assert rows["load case"].facts["tau_xy"][own] == pytest.approx([300e3 / (0.6 * 0.02)], rel=0.05)
    # 0.8 m from the support
    assert rows["load case"].facts["web_bending_stress"][own] == pytest.approx([240e3 * 6 / (0.02 * 0.6**2)], rel=0.05)
    assert result(results, name, "plate_buckling")["status"] == "pass"
    assert "beam element" in str(scantle.explain({"rulebooks": "abs-buckling", "unit": SEMI, "fe": fe}, name).to_dict())
