"""BV's load effects, on two boxes under a deck and on a semi-submersible's WAMIT run."""

import re

import numpy as np
import polars as pl
import pytest
import scantle
from scantle.readers.rao import read_rao

RHO, G = 1025.0, 9.8


def test_every_load_effect_has_its_cases_and_the_split_force_its_closed_form(twin, tmp_path):
    loads = scantle.dla(twin)
    effects = {re.sub(r" \d", "", name) for name in loads.table["parameter"]}
    assert len(effects) == 10
    assert (len(loads.table), loads.status, set(loads.table["return_period [yr]"])) == (26, "pass", {50})
    assert loads.table.filter(parameter="vertical bending")["x [m]"][0] == 0

    rao = loads.tables["dominant_raos"].filter(pl.col("heading [deg]") == 90, response="split force")
    k = rao["frequency [rad/s]"].to_numpy() ** 2 / G
    split = RHO * G * 40 * (1 - np.exp(-4 * k)) / k * 2 * np.sin(2 * k) * np.sin(15 * k)
    assert rao["amplitude"].to_numpy() * 1e6 == pytest.approx(np.abs(split), rel=0.005)
    apart = loads.table.filter(parameter="split force", sense="split").row(0, named=True)
    # A crest between the hulls pushes them apart.
    assert (apart["wave_heading [deg]"], apart["crest_y [m]"]) == (90, pytest.approx(0, abs=1e-6))
    assert apart["reproduced"] == pytest.approx(apart["extreme"], rel=0.03)

    loads.write(tmp_path)
    card = (tmp_path / "calculix" / f"{apart['load_case']}.inp").read_text()
    written = [float(value) for value in re.findall(r", P, (\S+)", card)]
    pressures = loads.tables["element_pressures"].filter(load_case=apart["load_case"])["pressure [kPa]"]
    assert written == pytest.approx((pressures / 1e6).to_list(), rel=1e-6, abs=1e-15)
    assert "SUBCASE 26\n  LABEL = LC26\n  LOAD = 26" in (tmp_path / "nastran/subcases.bdf").read_text()


def test_a_place_that_is_not_given_is_missing_and_a_project_adds_its_own(twin):
    twin["dla"]["places"] = {}
    own = {"name": "port hull", "quantity": "force", "axis": "z", "across": "x", "y_min": "13 m"}
    twin["dla"]["parameters"] = [own | {"at": ["10 m", "15 m", "4 m"]}]
    twin["dla"]["only"] = ["port hull", "column shear 1"]
    loads = scantle.dla(twin)
    assert (loads.status, set(loads.table["parameter"])) == ("missing-input", {"port hull"})
    assert "z_top" in loads.checks.filter(status="missing-input")["note"].item()


def test_bvs_own_design_wave_and_motion_equation_are_used(twin, overlay):
    twin["dla"]["only"] = ["vertical acceleration"]
    del twin["dla"]["model"]
    plain = scantle.dla(twin)
    rules = overlay(("bv-nr571/A1/7.3.1.rule", "= X_LT / RAO_max", "= 1.2 * X_LT / RAO_max"))
    amplitudes = scantle.dla(twin, rules=rules).table["wave_amplitude [m]"]
    assert amplitudes[0] == pytest.approx(1.2 * plain.table["wave_amplitude [m]"][0])
    heavy = scantle.dla(twin, rules=overlay(("bv-nr571/A1/3.2.1.rule", "(M + A) + C", "(M + A) + 2 * C")))
    assert any("do not close" in warning for warning in heavy.warnings)


def test_a_wamit_run_gives_the_deck_accelerations_of_its_own_raos(shared, twin):
    condition = {"name": "operating", "coefficients": str(shared / "data/rao/wamit/semisub.1")}
    condition["origin"] = ["57.5 m", "0 m", "21 m"]
    twin["dla"] = {"sea": {"scatter": "north-atlantic"}, "conditions": [condition]}
    twin["dla"]["places"] = {"x_deck": "67.5 m", "z_deck": "41 m"}
    del twin["unit"]["roll_damping"]
    loads = scantle.dla(twin)
    assert len(loads.table) == 6
    assert loads.checks.filter(status="fail").select("check", "capacity").rows() == [("frequency_count", 29)]
    assert loads.checks.filter(pl.col("note").str.contains("panel pressures with")).height == 10
    given = read_rao(shared / "data/rao/wamit/semisub.4")
    at, long = list(given.headings).index(130), (given.frequencies < 0.9) & (given.frequencies > 0.35)
    motions = given.values[:, at] * np.repeat([1, np.radians(1)], 3)[:, None]
    wanted = given.frequencies**2 * (motions[:3] + np.cross(motions[3:].T, [10, 0, 20]).T)
    for name, expected in zip(("longitudinal", "transverse", "vertical"), np.abs(wanted), strict=True):
        rao = loads.tables["dominant_raos"].filter(pl.col("heading [deg]") == 130, response=f"{name} acceleration")
        assert rao["amplitude"].to_numpy()[long] == pytest.approx(expected[long], abs=0.03 * expected.max())


def test_a_twin_hull_in_small_waves_gives_its_linear_loads_in_time(twin):
    twin["dla"] |= {"method": "nonlinear", "only": ["split force", "vertical bending"]}
    twin["dla"]["sea"] = {"scatter": pl.DataFrame({"Hs [m]": [0.02], "Tz [s]": [7.0], "probability": [1.0]})}
    loads = scantle.dla(twin)
    assert loads.status == "pass"
    run, model = ((loads.table[name] / loads.table["extreme"]).to_list() for name in ("run_value", "on_model"))
    assert [*run, *model[:2]] == pytest.approx([1] * 6, rel=0.03)
    # An element has one pressure. At 5 m long in a wave of 44 m, that loses 7% of the bending, which is told.
    assert model[2:] == pytest.approx([0.93] * 2, abs=0.03)
    assert any("fine enough at the section" in warning for warning in loads.warnings)
