import math

import numpy as np
import pint
import pytest
import scantle

PLATE = "abs-lrfd:2-2/7.3"
GIVEN = {"s": "700 mm", "alpha": "3.5", "h": "18 m", "Y": "235 MPa"}


def plate(s, h):
    return max(0.84 * s / 2 * math.sqrt(1.5 * 0.010055 * h / (235 / 1.05)) + 1.5, 6, s / 200 + 2.5)


def test_quantities_of_any_registry_come_back_in_it():
    units = pint.UnitRegistry()
    result = scantle.evaluate(PLATE, GIVEN | {"s": 27 * units.inch, "Y": 235 * units("N/mm^2")})
    assert (result["t"] / units.mm).m_as("") == pytest.approx(plate(27 * 25.4, 18))


def test_arrays_give_a_status_a_row():
    heads = np.array([18, 1, np.nan, -1, 40])
    result = scantle.evaluate(
        PLATE, {**{k: v for k, v in GIVEN.items() if k != "h"}, "h [m]": heads, "thickness": "12 mm"}
    )
    assert list(result.status) == ["pass", "pass", "missing-input", "out-of-range", "fail"]
    np.testing.assert_allclose(result["t"].m_as("mm"), [plate(700, 18), 6, np.nan, np.nan, plate(700, 40)])
    assert result.utilisation[4] == pytest.approx(plate(700, 40) / 12)


def test_long_arrays_are_the_same_in_every_block():
    heads = np.linspace(0, 40, 40_000).reshape(2, -1)
    result = scantle.evaluate(PLATE, GIVEN | {"h": pint.Quantity(heads, "m"), "thickness": "12 mm"})
    expected = np.vectorize(plate, [float])(700, heads)
    assert (result.status == np.where(expected <= 12, "pass", "fail")).all()
    np.testing.assert_allclose(result["t"].m_as("mm"), expected)


def test_a_value_needs_only_its_own_inputs():
    result = scantle.evaluate(PLATE, {"alpha": 3})
    assert result["k"] == 1
    assert result.status == "missing-input"
    with pytest.raises(scantle.ScantleError, match="needs s, h, Y"):
        result["t"]


def test_a_given_symbol_replaces_its_definition():
    assert scantle.evaluate(PLATE, GIVEN | {"k": 0.5})["t"].m_as("mm") == pytest.approx(
        (plate(700, 18) - 1.5) / 2 + 1.5
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"s": 700}, "no unit"),
        ({"s": np.array([700.0])}, "no unit"),
        ({"s": "700 kN"}, "not a length"),
        ({"s": pint.Quantity(7, "kg")}, "not a length"),
        ({"alpha": pint.Quantity(3, "rad")}, "not a plain number"),
        ({"alfa": 3}, "Did you mean 'alpha'"),
        ({"alpha": [1, 2], "k": [1, 2, 3]}, "differ in length"),
        ({"alpha": 2j}, "not a real number"),
        ({"alpha": "nan"}, "not a number"),
    ],
)
def test_bad_values_are_refused(change, message):
    with pytest.raises(scantle.ScantleError, match=message):
        scantle.evaluate(PLATE, GIVEN | change)


@pytest.mark.parametrize(
    ("text", "values", "status"),
    [
        ("require thickness >= 1001 mm", {"thickness": "1.001 m"}, "pass"),
        ("require thickness > 1001 mm", {"thickness": "1.001 m"}, "fail"),
        ("require ok: sqrt((z - span) * 1 m) <= 1 m", {"z": "1.001 m", "span": "1001 mm"}, "pass"),
        ("require low: z <= -2 m", {"z": "-1 m"}, "fail"),
        ("require low: z <= 0 m", {"z": "-1 m"}, "pass"),
        ("require thickness >= sqrt(z * span)", {"z": "-1 m", "span": "1 m"}, "fail"),
        ("require thickness >= min(1 m^2 / z, 1 mm)", {"z": "0 m", "thickness": "5 mm"}, "out-of-range"),
        ("require thickness >= max(z, 1 mm)", {"thickness": "5 mm"}, "missing-input"),
        (
            "formula t = 1 m^2 / z if z > 0 = 1 mm otherwise require thickness >= t",
            {"z": "0 m", "thickness": "5 mm"},
            "pass",
        ),
        ("formula t = 1 mm if z > 0 = 2 mm otherwise require thickness >= t", {"thickness": "5 mm"}, "missing-input"),
        ("require ok: z > 0 or span > 0", {"span": "1 m"}, "pass"),
        ("require ok: z > 0 and span > 2 m", {"span": "1 m"}, "fail"),
        ("require ok: not (z > 0 and span > 0)", {"span": "1 m"}, "missing-input"),
    ],
)
def test_status(rulebook, text, values, status):
    assert scantle.evaluate("own:1", values, rules=rulebook(text)).status == status


def test_routines_and_vectors(rulebook):
    rules = rulebook(
        """symbols u [m] "along" b [m] "limit"
        formula area = integral(u^2 / 1 m over u from 0 to b)  side = root(u^2 - b * 1 m over u from 0 to 10 m)
        moment = cross(vector(b, 0, 0), vector(0, 2 kN, 0))"""
    )
    result = scantle.evaluate("own:1", {"b [m]": np.array([3.0, 0.003, 400.0])}, rules=rules)
    np.testing.assert_allclose(result["area"].m_as("m^2"), [9, 9e-9, 400**3 / 3])
    np.testing.assert_allclose(result["side"].m_as("m"), [3**0.5, 0.003**0.5, np.nan])
    np.testing.assert_allclose(result["moment"].m_as("kN*m")[:, 0], [0, 0, 6])


def test_the_whole_number_that_makes_a_formula_least(rulebook):
    rules = rulebook(
        """symbols i [1] "half-waves" a [1] "aspect ratio" most [1] "last tried"
        formula n = least_at((i / a + a / i)^2 over i from 1 to most)"""
    )
    # A plate changes from n to n + 1 half-waves at an aspect ratio of sqrt(n (n + 1)).
    given = {"a": np.array([1.41, 1.42, 7.2, 7.2, np.nan, 2, 2]), "most": np.array([9, 9, 9, 5, 9, 0, 1e9])}
    found = scantle.evaluate("own:1", given, rules=rules)["n"].m
    np.testing.assert_array_equal(found, [1, 2, 7, 5, np.nan, np.nan, np.nan])


def test_years_stay_years(rulebook):
    result = scantle.evaluate(
        "own:1", {"design_life": pint.Quantity(25, "yr")}, rules=rulebook("formula T = 4 * design_life")
    )
    assert result["T"].m_as("yr") == pytest.approx(100, rel=1e-12)


def test_a_result_does_not_follow_later_changes_to_the_array_given():
    head = np.array([18.0, 18.0])
    result = scantle.evaluate("abs-lrfd:2-2/9.3", {"s": "700 mm", "alpha": 3.5, "h [m]": head, "Y": "235 MPa"})
    head *= 4
    thickness = 0.95 * 700 / 2 * np.sqrt(1.5 * 0.010055 * 18 / (235 / 1.05)) + 2.5
    assert result["t"].magnitude == pytest.approx([thickness] * 2)
