import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scantle import native
from scipy import integrate, optimize, special

pytestmark = pytest.mark.usefixtures("instruction_set")
seeds = st.integers(0, 2**32)
LAWS = ["rayleigh-crossings", "rayleigh", "wide-band"]


def exceedances(level, moments, weight, peaks):
    """Peaks a second above a level, by sea state and mean heading."""
    out, live = np.zeros(weight.shape), moments[0] > 0
    m0, m2, m4 = moments[:, live]
    crossings, maxima, z = np.sqrt(m2 / m0) / (2 * np.pi), np.sqrt(m4 / m2) / (2 * np.pi), level / np.sqrt(m0)
    if peaks == "wide-band":
        alpha = np.minimum(crossings / maxima, 1)
        u = z / np.maximum(np.sqrt(1 - alpha**2), 1e-100)
        out[live] = maxima * special.ndtr(-u) + crossings * np.exp(-z * z / 2) * special.ndtr(alpha * u)
    else:
        out[live] = (crossings if peaks == "rayleigh-crossings" else (crossings + maxima) / 2) * np.exp(-z * z / 2)
    return out * weight


def level_at(rate, *sea):
    top = 40 * np.sqrt(sea[0][0].max())
    return optimize.brentq(lambda x: exceedances(x, *sea).sum() / rate - 1, 0, top, xtol=1e-300, maxiter=500)


@given(seed=seeds)
def test_moments_match_numpy(random_sea, seed):
    sea = random_sea(seed, most_means=30)
    assert_allclose(native.moments(sea.amplitude, sea.climate), sea.moments, rtol=1e-13)


@given(seed=seeds, peaks=st.sampled_from(LAWS), exponent=st.floats(3, 14), decades=st.sampled_from([0, 1, 6]))
def test_level_and_shares_for_a_duration(random_sea, seed, peaks, exponent, decades):
    sea = random_sea(seed, responses=1, most_states=40, most_means=26, decades=decades, gaps=0.1 * (decades < 6))
    cells, duration = (sea.moments[:, 0], sea.weight, peaks), 10 ** (exponent + 1)
    level = level_at(1 / duration, *cells)
    result = native.extremes(sea.amplitude, sea.climate, duration=duration, peaks=peaks, shares=True)
    assert_allclose(result.value, level, rtol=1e-9)
    assert_allclose(result.rate, exceedances(0, *cells).sum(), rtol=1e-7 if peaks == "wide-band" else 1e-12)
    parts = exceedances(level, *cells) * duration
    assert_allclose(result.shares.by_state[0], parts.sum(axis=1), atol=1e-8)
    assert_allclose(result.shares.by_heading[0], parts.sum(axis=0), atol=1e-8)


@given(
    seed=seeds,
    peaks=st.sampled_from(LAWS),
    probability=st.sampled_from([0.9, 0.5, 0.1, 1e-2, 1e-4, 1e-8, 1e-30, 1e-200]),
    decades=st.sampled_from([0, 2, 10]),
)
def test_level_for_a_probability(random_sea, seed, peaks, probability, decades):
    sea = random_sea(seed, responses=1, most_states=40, decades=decades)
    cells = sea.moments[:, 0], sea.weight, peaks
    result = native.extremes(sea.amplitude, sea.climate, probability=probability, peaks=peaks)
    assert_allclose(result.value, level_at(probability * exceedances(0, *cells).sum(), *cells), rtol=1e-9)


def test_a_rare_storm_that_rivals_many_common_seas():
    """Terms of equal size and unequal slope bend the function most."""
    scale, probability = np.append(np.ones(199), 9), np.append(np.full(199, 0.005), 1e-8)
    spectra = native.Spectra(np.ones((3, 1, 1)), np.zeros(200, int), scale)
    climate = native.Climate([native.WaveSystem(spectra, [[1]])], probability, [1])
    levels = np.linspace(0.1, 12, 1000)
    rates = np.exp(-0.5 * levels[:, None] ** 2 / scale) @ probability / (2 * np.pi)
    assert_allclose(native.extremes(np.ones((1000, 1, 1)), climate, duration=1 / rates).value, levels, rtol=1e-9)


@settings(max_examples=15)
@given(m4=st.floats(1.001, 30), level=st.floats(0.05, 7))
def test_wide_band_against_the_integral_of_rices_density(m4, level):
    width = np.sqrt(1 - 1 / m4)
    alpha = np.sqrt(1 - width**2)

    def density(z):
        noise = width / np.sqrt(2 * np.pi) * np.exp(-0.5 * (z / width) ** 2)
        return noise + alpha * z * np.exp(-z * z / 2) * special.ndtr(alpha * z / width)

    above, positive = (integrate.quad(density, x, x + 12, epsabs=0, epsrel=1e-12)[0] for x in (level, 0))
    spectra = native.Spectra(np.array([1, 1, m4]).reshape(3, 1, 1), np.array([0]), np.ones(1))
    climate = native.Climate([native.WaveSystem(spectra, [[1]])], [1], [1])
    result = native.extremes([[[1]]], climate, probability=above / positive, peaks="wide-band")
    assert_allclose(result.value, level, rtol=1e-9)


@pytest.mark.parametrize("sigma", [1e-100, 1, 3e9, 1e59])
def test_one_sea_state_has_a_closed_form(one_state, sigma):
    durations = np.array([100, 10800, 3e9])
    for peaks, rate in ("rayleigh-crossings", 1 / (2 * np.pi)), ("rayleigh", 1.5 / (2 * np.pi)):
        result = native.extremes(np.full((3, 1, 1), sigma), one_state, duration=durations, peaks=peaks)
        assert_allclose(result.value, sigma * np.sqrt(2 * np.log(rate * durations)), rtol=1e-12)


@pytest.mark.parametrize("peaks", LAWS)
def test_a_nearly_empty_sea_state_beside_a_heading_without_response(peaks):
    spectra = native.Spectra(np.ones((3, 1, 1)), np.array([0, 0]), np.array([1, 1e-100]))
    climate = native.Climate([native.WaveSystem(spectra, np.eye(2))], [0.5, 0.5], [0.5, 0.5])
    result = native.extremes([[[1], [0]]], climate, probability=0.25, peaks=peaks)
    assert_allclose(result.value, np.sqrt(2 * np.log(2)), rtol=1e-9)
    # More than half the peaks are wanted, so the level is that of the empty state.
    assert 0 <= native.extremes([[[1], [0]]], climate, probability=0.75, peaks=peaks).value[0] < 1e-20


@pytest.mark.parametrize("peaks", LAWS)
@pytest.mark.parametrize("target", [{"duration": 1e9}, {"probability": 1e-8}])
def test_a_zero_rao_gives_zero(one_state, peaks, target):
    result = native.extremes([[[1]], [[0]]], one_state, peaks=peaks, shares=True, **target)
    assert result.value[0] > 0
    assert result.value[1] == result.rate[1] == 0
    assert result.shares.by_state.tolist() == result.shares.by_heading.tolist() == [[1], [0]]


def test_no_more_than_one_peak_gives_zero(one_state):
    assert native.extremes([[[1]]], one_state, duration=1).value == 0
    assert native.extremes([[[1]]], one_state, probability=1).value == 0
