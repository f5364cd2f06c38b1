"""Real solvers' files through a project, and the map of utilisation."""

import base64
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import scantle
from scantle.errors import ScantleError

DECK = Path(__file__).parents[4] / "examples/fe-deck"


def read_vtu(path):
    kinds = {"Float64": "<f8", "Int64": "<i8", "UInt8": "u1"}
    arrays = ElementTree.parse(path).iter("DataArray")
    return {one.get("Name"): np.frombuffer(base64.b64decode(one.text)[8:], kinds[one.get("type")]) for one in arrays}


def test_the_example_deck_has_the_stresses_of_hooke_s_law_and_one_panel_fails(result):
    results = scantle.check(DECK)
    along, across, shear = -7.5e-4, 1e-4, 1e-4  # The strains forced on its edges in sagging.
    x, y = (206e3 / (1 - 0.3**2) * (a + 0.3 * b) for a, b in ((along, across), (across, along)))
    expected = np.sqrt(x * x + y * y - x * y + 3 * (206e3 / 2.6 * shear) ** 2)
    assert result(results, "A1", "equivalent_stress", "sagging")["demand"] == pytest.approx(expected, rel=0.03)
    failed = results.table.filter(status="fail")
    assert (set(failed["member"]), set(failed["load_case"])) == ({"B2"}, {"sagging"})
    assert set(results.table["status"]) == {"pass", "fail", "review"}
    assert {"deck.inp", "deck.frd", "panels.csv"} <= {path.name for path in results._run.project.files}


def test_a_step_that_was_never_solved_cannot_pass_until_it_is_called_unused(tmp_path):
    folder = Path(shutil.copytree(DECK, tmp_path / "deck"))
    with (folder / "deck.inp").open("a") as deck:
        deck.write("\n*STEP\n*STATIC\n*END STEP\n")
    listed = (folder / "project.toml").read_text()
    every = re.sub(r"cases = \[.*\]", 'set = { pressure = "10 kPa" }\ncases = "all"', listed, flags=re.DOTALL)
    for text, lacking in ((every, {"4"}), (f"{every}\nunused = [4]", set()), (listed, set())):
        (folder / "project.toml").write_text(text)
        assert set(scantle.check(folder).table.filter(status="missing-input")["load_case"]) == lacking


def test_the_map_has_each_element_s_worst_result_with_its_panel_s(model, tmp_path):
    model.fe["leave_out"] = 6
    model.plate["critical_stress_x [MPa]"] = 125
    model.write({"a": [(-100, 0, 0)] * 4 + [None], "b": [(250, 0, 0), (200, 0, 0), (9, 0, 0), (9, 0, 0), (9, 0, 0)]})
    model.check().write(tmp_path / "map.vtu")
    found = read_vtu(tmp_path / "map.vtu")
    limit, buckling = 0.8 * 298.1, (100 / 125) ** 2
    expected = [250 / limit, 200 / limit, buckling, buckling, np.nan, np.nan]
    assert found["utilisation"] == pytest.approx(expected, nan_ok=True)
    statuses = ["fail", "pass", "pass", "pass", "missing-input", "not checked"]
    assert found["status"].tolist() == [found[f"status: {word}"][0] for word in statuses]
    assert found["load_case"].tolist() == [*(found[f"load_case: {name}"][0] for name in "bbaaa"), -1]
    assert found["abs-dla:A2/3.1 buckling"] == pytest.approx([buckling] * 4 + [np.nan] * 2, nan_ok=True)


def test_a_map_needs_a_mesh(tmp_path):
    with pytest.raises(ScantleError, match="needs a mesh"):
        scantle.check(DECK.with_name("fpso-panels")).write(tmp_path / "map.vtu")


def check_run(mesh, file):
    fe = {"mesh": str(mesh), "length_unit": "mm", "set": {"grade": "A"}}
    fe["results"] = {"file": str(file), "stress_unit": "psi", "cases": "all"}
    return scantle.check({"rulebooks": "abs-dla", "unit": {"unit_type": "FPSO", "model_scantlings": "net"}, "fe": fe})


def test_nastran_s_membrane_stress_is_the_mean_of_the_fibres_that_it_prints(shared, result):
    pytest.importorskip("pyyeti")
    run = shared / "data/fe/nastran/plate"
    lines = run.with_suffix(".f06").read_text().splitlines()
    at = next(at for at, line in enumerate(lines) if "2.105920E+02" in line)
    x, y, xy = np.mean([[float(word) for word in line.split()[-7:-4]] for line in lines[at : at + 2]], axis=0)
    found = result(check_run(run.with_suffix(".bdf"), run.with_suffix(".op2")), "E1", "equivalent_stress")
    assert found["demand"] == pytest.approx(
        np.sqrt(x * x + y * y - x * y + 3 * xy * xy) * 6.894757e-3, rel=1e-5, abs=1e-6
    )


def test_the_files_of_a_project_hold_what_its_deck_includes(shared):
    pytest.importorskip("pyyeti")
    run = shared / "data/fe/nastran/static_solid_shell_bar"
    results = check_run(run.with_suffix(".bdf"), run.with_suffix(".op2"))
    assert "geom.inc" in {path.name for path in results._run.project.files}
    assert results.table.filter(status="missing-input", check="equivalent_stress").height  # Its layered shells.
    assert any("not shells or beams are not read" in warning for warning in results.warnings)
