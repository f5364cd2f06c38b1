import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scantle import native
from scantle.analysis.quadrature import fold
from scantle.errors import ScantleError
from scipy import integrate

GRID = np.linspace(0.2, 1.8, 33)


def jonswap(omega, state):
    ratio = omega / state["peak"]
    enhancement = state["gamma"] ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio <= 1, 0.07, 0.09)) ** 2)
    return 5 / 16 * state["hs"] ** 2 / omega / ratio**4 * np.exp(-1.25 / ratio**4) * enhancement


def swell(omega, state):
    return np.exp(-0.5 * ((omega - state["peak"]) / state["width"]) ** 2) / (state["width"] * np.sqrt(2 * np.pi))


def moments(spectrum, state, omega, amplitude):
    climate = native.Climate([native.WaveSystem(fold(spectrum, state, omega), [[1]])], [1], [1])
    return native.moments([[amplitude]], climate).ravel()


def by_quadrature(spectrum, state, omega, amplitude, breaks):
    def integrand(w, order):
        return w**order * np.interp(w, omega, amplitude**2) * spectrum(w, state)

    points = [w for w in np.union1d(omega, breaks) if omega[0] < w < omega[-1]]
    limits = omega[0], omega[-1]
    return [integrate.quad(integrand, *limits, (k,), 0, 0, 1e-11, 500, points or None)[0] for k in native.ORDERS]


@st.composite
def raos(draw):
    omega = np.array(sorted(draw(st.sets(st.integers(0, 300), min_size=2, max_size=9)))) / 100
    return omega, np.array([draw(st.just(0.0) | st.floats(0.01, 100)) for _ in omega])


@settings(max_examples=40)
@given(rao=raos(), peak=st.floats(0.25, 1.8), gamma=st.floats(1, 20), hs=st.floats(0.1, 20))
def test_jonswap_against_quadrature(rao, peak, gamma, hs):
    state = {"peak": peak, "gamma": gamma, "hs": hs}
    assert_allclose(moments(jonswap, state, *rao), by_quadrature(jonswap, state, *rao, [peak]), rtol=1e-9, atol=1e-50)


@settings(max_examples=40)
@given(rao=raos(), peak=st.floats(0.25, 1.0), width=st.floats(0.0005, 0.05))
def test_narrow_swell_against_quadrature(rao, peak, width):
    state, breaks = {"peak": peak, "width": width}, peak + width * np.arange(-20, 21, 4)
    assert_allclose(moments(swell, state, *rao), by_quadrature(swell, state, *rao, breaks), rtol=1e-9, atol=1e-50)


def test_closed_forms():
    wide = np.array([0, 1e3])
    m0, m2, _ = moments(jonswap, {"peak": 0.6, "gamma": 1, "hs": 8}, wide, np.ones(2))
    assert_allclose(m0, 8**2 / 16, rtol=1e-10)
    assert_allclose(m2, m0 * 0.6**2 * np.sqrt(1.25 * np.pi), rtol=1e-6)  # the tail above 1000 rad/s is cut off
    mean, width = 0.4321, 0.002
    gaussian = [1, mean**2 + width**2, mean**4 + 6 * mean**2 * width**2 + 3 * width**4]
    assert_allclose(moments(swell, {"peak": mean, "width": width}, GRID, np.ones(33)), gaussian, rtol=1e-10)


def test_a_spectrum_with_steps():
    band = moments(lambda omega, _: (omega > 0.4321) & (omega < 0.987), {}, GRID, np.ones(33))
    assert_allclose(band, [(0.987**n - 0.4321**n) / n for n in (1, 3, 5)], rtol=1e-9)


def test_sea_states_share_a_shape_only_if_they_differ_by_a_factor():
    hs, peak = (each.ravel() for each in np.meshgrid(np.arange(1.0, 21), [0.4, 0.6, 0.6 + 1e-8, 0.9]))
    states = {"hs": hs, "peak": peak, "gamma": 3.3}
    spectra = fold(jonswap, states, GRID)
    assert spectra.weights.shape == (3, 4, 33)
    for i in 0, 39, 40, 79:
        alone = fold(jonswap, states | {"hs": hs[i], "peak": peak[i]}, GRID)
        assert_allclose(spectra.by_state()[:, i], alone.by_state()[:, 0], rtol=1e-10, atol=1e-55)
    assert fold(jonswap, states | {"gamma": 1 + hs / 4}, GRID).weights.shape == (3, 80, 33)


def test_a_calm_sea_has_no_weight():
    assert not fold(jonswap, {"hs": 0, "peak": 0.6, "gamma": 1}, GRID).by_state().any()


@pytest.mark.parametrize("omega", [[], [0.5], [0.5, 0.5], [0.6, 0.5], [-0.1, 0.5], [0.5, np.inf], [0.5, np.nan]])
def test_unusable_frequencies_are_refused(omega):
    with pytest.raises(ScantleError, match="two or more frequencies"):
        fold(swell, {"peak": 0.5, "width": 0.1}, omega)


@pytest.mark.parametrize(
    ("spectrum", "cause"),
    [
        (lambda omega, state: state["a"] - omega, "spectrum is -"),
        (lambda omega, state: np.sqrt(state["a"] - omega), "spectrum is nan"),
        (lambda omega, state: 1 / (np.abs(omega - state["a"]) + 1e-30), "cannot be integrated near 0.777"),
    ],
)
def test_an_unusable_spectrum_is_refused_with_its_sea_state(spectrum, cause):
    with pytest.raises(ScantleError, match=cause) as caught:
        fold(spectrum, {"a": [5, 0.777]}, GRID)
    assert "sea state 2, a = 0.777" in str(caught.value)


def test_no_sea_states_are_refused():
    with pytest.raises(ScantleError, match="no sea states"):
        fold(swell, {"peak": [], "width": 0.1}, GRID)
