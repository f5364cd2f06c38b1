import numpy as np
import polars as pl
import pytest
import scantle
import wave_samples as w
from scantle import ScantleError

RAO = w.rao_table()


def extreme(rao=RAO, sea=w.SEA, **options):
    return scantle.extremes(rao, sea, **options).table["extreme"][0]


def close(value):
    return pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "spectrum", "parameters"),
    [
        ({}, w.bretschneider, {}),
        ({"spectrum": "JONSWAP"}, w.jonswap, {"gamma": 3.3}),
        ({"gamma": 12}, w.jonswap, {"gamma": 12}),
        ({"spectrum": "ochi-hubble", "parameters": {"lambda_2": 2.5}}, w.ochi_hubble, {"shape": 2.5}),
        ({"spectrum": "gaussian-swell", "parameters": {"delta": "0.003 Hz"}}, w.gaussian, {"delta": 0.003}),
    ],
)
def test_every_spectrum(options, spectrum, parameters):
    assert extreme(**options) == close(w.extreme(w.cells(spectrum, **parameters)))


@pytest.mark.parametrize("n", [0, 1, 6])
def test_spreading_and_a_rosette(n):
    rosette = pl.DataFrame({"heading [deg]": [45, 270], "probability": [0.2, 0.8]})
    assert extreme(spreading=n, rosette=rosette) == close(w.extreme(w.cells(n=n, rosette={45: 0.2, 270: 0.8})))


def test_any_return_period_or_probability():
    cells = w.cells()
    assert extreme(return_period="30 days") == close(w.extreme(cells, 30 * 86400))
    assert extreme(probability=1e-4) == close(w.extreme(cells, probability=1e-4))


def test_uneven_headings_stand_for_their_arcs():
    uneven = w.rao_table(headings=[*range(0, 90, 5), *range(90, 360, 15)])
    assert extreme(uneven, probability=0.1) == pytest.approx(w.extreme(w.cells(), probability=0.1), rel=2e-3)


@pytest.mark.parametrize("directed", [True, False])
def test_swell_and_wind_sea_from_different_directions_are_wide_band(directed):
    swell = {"swell Hs [m]": [3.0, 0.0, 4.0], "swell Tp [s]": [15.0, 15.0, 17.0], "swell direction [deg]": [90, 0, 240]}
    sea = pl.concat(
        [w.SEA, pl.DataFrame(swell | ({"direction [deg]": [180, 30, 300]} if directed else {}))], how="horizontal"
    )
    cells = []
    for hs, tp, p, swell_hs, swell_tp, swell_at, *own in sea.rows():
        of_swell = w.moments(w.gaussian(w.FINE, swell_hs, 2 * np.pi / swell_tp, 0.01), swell_at, 0)
        means = own or w.HEADINGS
        wind = w.bretschneider(w.FINE, hs, 2 * np.pi / tp)
        cells += [(p / len(means), w.moments(wind, mean, 2) + of_swell) for mean in means]
    result = scantle.extremes(RAO, sea, parameters={"delta": "0.01 Hz"})
    assert result.table["extreme"][0] == close(w.extreme(cells, law="wide-band"))
    assert any("Misprint in 4/7" in note for note in result.notes)
    assert "sigma_swell" in str(result.explain("A"))


def test_many_directions_and_each_sea_states_own_shape():
    directions, gammas, exponents = np.arange(0, 360, 9.0), np.linspace(1, 10, 40), np.resize([2, 4], 40)
    columns = {"direction [deg]": directions, "gamma": gammas, "spreading": exponents, "count": 1}
    sea = pl.DataFrame({"Hs [m]": 6.0, "Tp [s]": 11.0, **columns})
    cells = [
        (1 / 40, w.moments(w.jonswap(w.FINE, 6, 2 * np.pi / 11, gamma), mean, n))
        for mean, gamma, n in zip(directions, gammas, exponents, strict=True)
    ]
    assert extreme(sea=sea) == close(w.extreme(cells))


def test_as_printed_takes_the_printed_distribution():
    cells, options = w.cells(), {"probability": 0.5, "peaks": "wide-band"}
    assert extreme(**options) == close(read := w.extreme(cells, probability=0.5, law="wide-band"))
    assert extreme(as_printed=True, **options) == close(printed := w.extreme(cells, probability=0.5, law="printed"))
    assert printed != pytest.approx(read, rel=1e-3)


def test_editing_jonswap_changes_the_extremes(tmp_path):
    rules = w.overlay(tmp_path, "abs-dla/3/3.rule", '" = 0.09', '" = 0.2')
    result = scantle.extremes(RAO, w.SEA, gamma=3.3, rules=rules)
    assert result.table["extreme"][0] == close(w.extreme(w.cells(w.jonswap, gamma=3.3, widths=(0.07, 0.2))))
    assert result.table["extreme"][0] > 1.03 * extreme(gamma=3.3)
    assert "Changed by an overlay: abs-dla:3/3." in result.notes


def test_an_edit_of_the_spreading_far_from_the_main_direction_is_named(tmp_path):
    rules = w.overlay(tmp_path, "abs-dla/3/5.rule", "    = 0     ", "    = 0.001 * D")
    assert "Changed by an overlay: abs-dla:3/5." in scantle.extremes(RAO, w.SEA, rules=rules).notes


def test_editing_the_long_term_formulas_changes_the_extremes(tmp_path):
    rules = w.overlay(tmp_path, "abs-dla/4/7.rule", "= T * n_mean", "= 3 * T * n_mean")
    assert extreme(rules=rules) == close(w.extreme(w.cells(), 300 * w.YEAR))


def test_the_short_term_check_never_moves_the_long_term_value():
    def storm(hs):
        return scantle.extremes(RAO, w.SEA, storm=pl.DataFrame({"Hs [m]": [hs], "Tp [s]": [11.0]}))

    mild, severe = storm(4.0), storm(18.0)
    density = w.bretschneider(w.FINE, 18, 2 * np.pi / 11)
    three_hours = max(w.extreme([(1, w.moments(density, mean, 2))], 3 * 3600) for mean in w.HEADINGS)
    assert severe.table["short_term"][0] == close(three_hours)
    assert mild.table["extreme"][0] == severe.table["extreme"][0] == close(w.extreme(w.cells()))
    assert not mild.warnings
    assert "short-term extreme is above" in severe.warnings[0]


def test_shares_of_the_sea_states():
    shares = scantle.extremes(RAO, w.SEA, return_period="1 day").shares("A")
    level, cells = w.extreme(w.cells(), 86400), w.cells()
    terms = [p * (np.sqrt(m[1] / m[0]) + np.sqrt(m[2] / m[1])) * np.exp(-(level**2) / (2 * m[0])) for p, m in cells]
    by_state = np.reshape(terms, (3, -1)).sum(axis=1) / sum(terms)
    assert shares.sort("Hs [m]")["share"].to_list() == pytest.approx(by_state, abs=1e-4)


def test_the_design_wave_in_finite_water():
    row = scantle.extremes(w.rao_table(phase=40), w.SEA, depth="25 m").table.row(0, named=True)
    length = row["wave_length [m]"]
    assert (row["wave_frequency [rad/s]"], row["wave_heading [deg]"]) == (0.6, 60)
    assert row["wave_amplitude [m]"] == close(w.extreme(w.cells()) / w.hump(0.6, 60))
    assert 9.8 * 2 * np.pi / length * np.tanh(2 * np.pi * 25 / length) == close(0.6**2)
    assert row["crest_x [m]"] == close(-length * 40 / 360 / 0.5)
    assert row["crest_y [m]"] is None


def test_a_zero_rao_gives_zero(tmp_path):
    result = scantle.extremes(w.rao_table(lambda omega, heading: 0), w.SEA)
    assert result.table.select("extreme", "short_term", "wave_amplitude [m]", "wave_length [m]").row(0) == (
        0,
        0,
        0,
        None,
    )
    assert not result.warnings
    assert "the extreme is 0" in str(result.explain("A"))
    result.plot(tmp_path / "zero.svg")


def resonant(omega, heading):
    return 1 / np.hypot(1 - (omega / 0.52) ** 2, 0.04 * omega / 0.52)


@pytest.mark.parametrize(
    ("rao", "warning"),
    [
        (w.rao_table(headings=range(0, 360, 30)), "headings are up to 30 deg apart, not 15 deg"),
        (w.rao_table(omega=w.OMEGA[::2]), "frequencies are up to 0.1 rad/s apart"),
        (w.rao_table(resonant), "A (near 0.5 rad/s): the RAO's frequencies step over a resonance"),
        (w.rao_table(omega=w.OMEGA[:9]), "above 0.6 rad/s): the RAO cuts off wave energy"),
        (w.rao_table(omega=w.OMEGA[7:]), "below 0.55 rad/s): the RAO cuts off wave energy"),
        (w.rao_table(lambda omega, heading: omega**-2), "A (at 0.2 rad/s): the RAO peaks where the sea has next to no"),
    ],
)
def test_warnings_on_the_grid(rao, warning):
    assert warning in "\n".join(scantle.extremes(rao, w.SEA).warnings)


def test_a_resolved_resonance_gives_no_warning():
    assert not scantle.extremes(w.rao_table(resonant, omega=np.linspace(0.2, 1.8, 321)), w.SEA).warnings


def test_half_a_circle_of_stresses_is_mirrored_only_when_told():
    def even(omega, heading):
        return w.hump(omega, 0) * (2 + np.cos(np.radians(heading)))

    half = w.rao_table(even, headings=range(0, 181, 15))
    with pytest.raises(ScantleError, match=r"none between 180 and 360 deg.*--mirror"):
        extreme(half)
    with pytest.raises(ScantleError, match="seas spread about 150 deg reach there"):
        extreme(half, heading=150)
    assert extreme(half, mirror=True) == close(extreme(w.rao_table(even)))
    assert extreme(half, heading=90) == close(extreme(w.rao_table(even), heading="90 deg"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"return_period": 100}, "return period: no unit is given"),
        ({"return_period": "1 s"}, "no more than one peak"),
        ({"return_period": "0 yr"}, "T must be > 0"),
        ({"return_period": "1 yr", "probability": 1e-8}, "both a return period and a probability"),
        ({"probability": 2}, "cannot be 2"),
        ({"spreading": -1}, "spreading: cannot be"),
        ({"spectrum": "jonswop"}, "Did you mean 'jonswap'"),
        ({"spectrum": "gaussian-swell"}, "needs delta.*--set"),
        ({"spectrum": "gaussian-swell", "parameters": {"delta": 0.01}}, "no unit is given"),
        ({"spectrum": "bretschneider", "gamma": 3}, "gamma: is not used by the bretschneider spectrum"),
        ({"gamma": 0.5}, "gamma must be >= 1"),
        ({"parameters": {"H_s": "3 m"}}, "comes from the scatter diagram"),
        ({"swell_spreading": 8}, "has no swell"),
        ({"spreding": 2}, "Did you mean 'spreading'"),
        ({"depth": "30"}, "depth: no unit is given"),
        ({"sea": "north-atlantc"}, "Built in: north-atlantic"),
        ({"rao": w.rao_table(headings=[180])}, "none but 180 deg.*--spreading 0"),
        ({"response": "B"}, "has no response 'B'"),
    ],
)
def test_unusable_options_are_refused_with_the_cause(options, message):
    with pytest.raises(ScantleError, match=message):
        extreme(**options)
