"""Design waves run in time, on the example FPSO in the North Atlantic."""

import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scantle

pytestmark = pytest.mark.slow

FPSO = Path(__file__).parents[3] / "examples/fpso"
G = 9.8


@pytest.fixture
def ocean(monkeypatch):
    """The example's settings in ballast, for vertical bending alone and with no FE model."""
    monkeypatch.chdir(FPSO)
    project = tomllib.loads((FPSO / "project.toml").read_text())
    project["dla"] |= {"conditions": project["dla"]["conditions"][:1], "only": ["VBM"]}
    del project["dla"]["model"]
    return project


def shares(loads):
    return (loads.table["run_value"] / loads.table["extreme"]).to_numpy()


def test_small_waves_give_the_linear_raos_and_their_phases(ocean):
    calm = pl.DataFrame({"Hs [m]": [0.1], "Tz [s]": [9.0], "probability": [1.0]})
    ocean["dla"] |= {"only": ["VSF", "HBM", "L_acc", "roll"], "sea": {"scatter": calm}}
    loads = scantle.dla(ocean)
    assert shares(loads) == pytest.approx(np.ones(8), rel=0.02)
    ocean["dla"]["method"], ocean["unit"]["nonlinear_seakeeping"] = "linear", False
    lag = (loads.table["phase [deg]"] - scantle.dla(ocean).table["phase [deg]"]).to_numpy()
    assert np.abs((lag + 180) % 360 - 180).max() < 6


def test_the_first_departure_from_linear_is_not_a_loss_of_roll_or_of_the_scattered_force(ocean):
    """In waves a metre or two high, where a wall is bared as often as it is wetted above the waterline."""
    mild = pl.DataFrame({"Hs [m]": [1.5], "Tz [s]": [9.0], "probability": [1.0]})
    ocean["dla"] |= {"only": ["HBM", "roll"], "sea": {"scatter": mild}}
    loads = scantle.dla(ocean)
    assert loads.table["wave_amplitude [m]"].min() > 0.6
    assert shares(loads) == pytest.approx(np.ones(4), rel=0.03)
    # The natural frequency is 0.375 rad/s, midway between two of the example's.
    assert any("resonance lies between" in warning and "0.375" in warning for warning in loads.warnings)


def test_a_load_that_the_run_does_not_feel_fails_the_limit_on_unbalance(ocean):
    pull = pl.read_csv("mooring.csv").with_columns(pl.lit(-0.03 * 144_801 * G).alias("force_z [kN]"))
    ocean["dla"] |= {"mooring": pull, "model": tomllib.loads(Path("project.toml").read_text())["dla"]["model"]}
    loads = scantle.dla(ocean)
    assert loads.table["unbalance [%]"].to_list() == pytest.approx([3, 3], abs=0.3)
    assert loads.checks.filter(check="unbalance")["status"].to_list() == ["fail", "fail"]


def flared(hull):
    """The same hull up to 14 m, above which its ends widen to as much as three times their breadth."""
    corners = hull.to_numpy().reshape(-1, 4, 3).astype(float)
    is_top = corners[..., 2] == 26
    lower, upper = corners.copy(), corners.copy()
    lower[..., 2], upper[..., 2] = np.minimum(corners[..., 2], 14), np.maximum(corners[..., 2], 14)
    upper[..., 1] *= 1 + 2 * is_top * (corners[..., 0] / 136 - 1) ** 4
    both = np.concatenate([lower[~is_top.all(axis=1)], upper[is_top.any(axis=1)]])
    return pl.DataFrame(both.reshape(-1, 12), hull.columns)


def test_sagging_exceeds_hogging_on_a_flared_hull(ocean):
    plain = scantle.dla(ocean)
    _, wall_sided = shares(plain)
    assert any("green water" in warning for warning in plain.warnings)
    ocean["dla"]["hull"] = flared(pl.read_csv("hull.csv"))
    hogging, sagging = shares(scantle.dla(ocean))
    assert sagging > 1.1 * hogging
    assert sagging > 1.1 * wall_sided


def test_the_worst_wave_is_in_balance_with_no_suction_and_no_reactions(ocean, tmp_path):
    ocean["dla"] |= {"only": ["L_acc"], "model": tomllib.loads(Path("project.toml").read_text())["dla"]["model"]}
    loads = scantle.dla(ocean)
    assert loads.status == "pass"
    assert loads.table["unbalance [%]"].max() < 1
    assert loads.table["on_model"].to_numpy() == pytest.approx(loads.table["run_value"].to_numpy(), abs=0.03 * 2.6)
    # The normals of the bottom's elements point up. Those under the empty cargo tanks bear the sea alone.
    under = [n for n in range(49, 337, 2) if (n - 1) // 2 % 6 in (1, 2, 3, 4)]
    assert loads.tables["element_pressures"].filter(pl.col("element").is_in(under))["pressure [kPa]"].min() > 0
    for said in ("steeper than 1/7", "less than 90%", "mean drift force"):
        assert any(said in warning for warning in loads.warnings), said
    assert "Froude-Krylov" in str(loads.explain("LC02"))
    if shutil.which("ccx"):
        loads.write(tmp_path)
        held = "".join(f"*NODE PRINT, NSET=HELD{axis}\nU\n" for axis in (1, 2, 3))
        step = f"*STEP\n*STATIC\n*INCLUDE, INPUT=calculix/LC01.inp\n{held}*END STEP\n"
        (tmp_path / "run.inp").write_text(Path("hull.inp").read_text() + step)
        subprocess.run(["ccx", "run"], cwd=tmp_path, check=True, capture_output=True, timeout=300)
        blocks = re.findall(r"for set HELD(\d).*\n\n((?: +\d.*\n)+)", (tmp_path / "run.dat").read_text())
        reactions = [1e10 * float(row.split()[int(axis)]) for axis, rows in blocks for row in rows.splitlines()]
        assert len(reactions) == 6
        assert np.abs(reactions).max() < 1e-4 * 144_801e3 * G


def test_a_wave_that_falls_short_is_scaled_within_the_rules_bounds(ocean, overlay):
    ocean["dla"] |= {"only": ["V_acc"], "scale_waves": True}
    loads = scantle.dla(ocean)
    upward, downward = loads.table["wave_scale"]
    assert 1 <= upward < 1.02 < downward < 1.5
    assert shares(loads)[1] == pytest.approx(1.01, abs=0.01)
    assert loads.table["wave_amplitude [m]"][1] == pytest.approx(
        downward / upward * loads.table["wave_amplitude [m]"][0]
    )
    rules = overlay(("common/waves/design-run.rule", "min(1.5,", "min(1.02,"), ("abs-dla/6/7.rule", "= 20\n", "= 25\n"))
    bounded = scantle.dla(ocean, rules=rules)
    assert bounded.table["wave_scale"][1] == 1.02
    assert bounded.checks.filter(check="simulated_cycles")["capacity"].to_list() == pytest.approx([30, 30])


def test_a_wave_that_the_hull_does_not_survive_fails_its_cases(ocean, overlay):
    ocean["dla"]["only"] = ["roll"]
    loads = scantle.dla(ocean, rules=overlay(("abs-dla/5/3.rule", "= MPEV / RAO_max", "= 8 * MPEV / RAO_max")))
    assert loads.checks.filter(status="fail", check="steady_state")["load_case"].to_list() == ["LC01", "LC02"]


def test_loads_of_the_wrong_sign_fail(fpso):
    fpso["dla"] |= {"only": ["VSF"], "sea": {"scatter": "north-atlantic"}}
    loads = scantle.dla(fpso)
    reversed_cases = loads.table.filter(pl.col("on_model") * pl.col("extreme") < 0)["load_case"].to_list()
    assert loads.checks.filter(check="response_sign", status="fail")["load_case"].to_list() == reversed_cases != []


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"method": "non-linear"}, "Did you mean 'nonlinear'"),
        ({"method": "linear", "scale_waves": True}, "is for nonlinear runs"),
        ({"conditions": [{"name": "full", "raos": "raos.csv"}]}, "has no panel pressures"),
        ({"hull": pl.read_csv(FPSO / "hull.csv").filter(pl.min_horizontal(r"^z.*$") < 26)}, "closed above the water"),
    ],
)
def test_what_a_run_cannot_use_is_refused(ocean, change, said):
    ocean["dla"] |= change
    with pytest.raises(scantle.ScantleError, match=said):
        scantle.dla(ocean)


def test_the_unit_may_not_contradict_the_method(ocean):
    ocean["unit"]["nonlinear_seakeeping"] = False
    with pytest.raises(scantle.ScantleError, match="but the method is nonlinear"):
        scantle.dla(ocean)
    ocean["dla"]["method"], ocean["unit"]["nonlinear_seakeeping"] = "linear", True
    assert any("2 load cases are linear" in warning for warning in scantle.dla(ocean).warnings)
