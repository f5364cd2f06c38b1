from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scantle import native
from scipy import integrate, special


@st.composite
def curves(draw):
    """Up to three lines as (start, slope, intercept). They need not meet, and there may be a cut-off."""
    starts = sorted(draw(st.sets(st.sampled_from([0, 4, 23.5, 50, 120]), min_size=1, max_size=3)))
    slopes = [draw(st.floats(2, 9)) for _ in starts]
    return [(start, m, draw(st.floats(1e6, 1e8)) * 50**m) for start, m in zip(starts, slopes, strict=True)]


def as_curve(lines):
    starts, slopes, intercepts = zip(*reversed(lines), strict=True)
    return native.Curve(slopes, intercepts, starts)


def mean_damage(lines, scale, shape):
    """The mean of 1/N over Weibull ranges, by quadrature in t = (S / scale)**shape."""
    limits = [(start / scale) ** shape for start, _, _ in lines] + [np.inf]
    total = 0
    for (_, slope, intercept), (low, high) in zip(lines, pairwise(limits), strict=True):
        if low < 650:
            part, _ = integrate.quad(
                lambda t, power: t**power * np.exp(-t), low, min(high, low + 150), (slope / shape,), 0, 0, 1e-12, 200
            )
            total += scale**slope / intercept * part
    return total


@given(lines=curves(), scale=st.floats(0.5, 500), shape=st.floats(0.5, 3))
def test_weibull_against_quadrature(lines, scale, shape):
    damage = native.weibull_damage(scale, shape, 1e8, as_curve(lines))
    assert_allclose(damage, 1e8 * mean_damage(lines, scale, shape), rtol=1e-9, atol=1e-250)


@pytest.mark.parametrize(
    ("slope", "log_upper", "log_lower", "knee_cycles", "largest_ranges"),
    [
        (3, 12.164, 15.606, 1e7, [390.7, 271.5, 208.1]),  # D in air
        (3, 11.455, 15.091, 1e6, [263.6, 191.1, 151.3]),  # F with cathodic protection
        (4, 15.117, 17.146, 1e7, [704.7, 512.9, 403.6]),  # B1 in air
    ],
)
def test_the_allowable_ranges_of_dnv_rp_c203(slope, log_upper, log_lower, knee_cycles, largest_ranges):
    curve = native.Curve([slope, 5], [10**log_upper, 10**log_lower], [(10**log_upper / knee_cycles) ** (1 / slope), 0])
    shape = np.array([0.8, 1.0, 1.2])
    scale = largest_ranges / np.log(1e8) ** (1 / shape)
    below, above = native.weibull_damage(np.outer([0.99, 1.01], scale), shape, 1e8, curve)
    assert (below < 1).all() and (above > 1).all()


@settings(max_examples=20)
@given(seed=st.integers(0, 2**32), lines=curves(), factor=st.floats(0.3, 5))
def test_spectral_against_quadrature(instruction_set, random_sea, seed, lines, factor):
    sea, factors = random_sea(seed, most_states=5, most_means=9), [factor, 1]
    parts = np.zeros(sea.moments[0].shape)
    for cell in zip(*np.nonzero(sea.moments[0]), strict=True):
        m0, m2 = sea.moments[0][cell], sea.moments[1][cell]
        parts[cell] = np.sqrt(m2 / m0) / (2 * np.pi) * mean_damage(lines, factors[cell[0]] * np.sqrt(8 * m0), 2)
    parts *= sea.weight * 6e8
    total = parts.sum(axis=(1, 2))
    for shares in False, True:  # only without shares do sea states have a table in common
        result = native.spectral_damage(
            sea.amplitude, sea.climate, as_curve(lines), duration=6e8, factor=factors, shares=shares
        )
        assert_allclose(result.value, total, rtol=1e-9, atol=1e-200)
    assert_allclose(result.shares.by_state * total[:, None], parts.sum(axis=2), rtol=1e-8, atol=1e-200)
    assert_allclose(result.shares.by_heading * total[:, None], parts.sum(axis=1), rtol=1e-8, atol=1e-200)


@pytest.mark.parametrize("slope", [3, 4.5, 22])
def test_one_slope_has_a_closed_form_inside_and_outside_the_tables(instruction_set, one_state, slope):
    sigma = np.geomspace(1e-20, 1e20, 2001) ** (3 / slope)
    result = native.spectral_damage(sigma[:, None, None], one_state, native.Curve([slope], [1e12], [0]), duration=1e8)
    expected = 1e8 / (2 * np.pi) * (np.sqrt(8) * sigma) ** slope * special.gamma(1 + slope / 2) / 1e12
    assert_allclose(result.value, expected, rtol=1e-9)


def test_more_shapes_than_tables(instruction_set):
    rng = np.random.default_rng(0)
    variance, shape, scale = rng.uniform(1, 9, 300), np.arange(600) // 2, rng.uniform(1, 9, 600)
    spectra = native.Spectra(np.tile(variance[:, None], (3, 1, 1)), shape, scale)
    climate = native.Climate([native.WaveSystem(spectra, [[1]])], np.full(600, 1 / 600), [1])
    result = native.spectral_damage([[[1]]], climate, native.Curve([4], [1], [0]), duration=2 * np.pi)
    assert_allclose(result.value, 2 * np.mean((8 * variance[shape] * scale) ** 2), rtol=1e-9)


@given(lines=curves(), bins=st.lists(st.tuples(st.floats(0.01, 900) | st.sampled_from([0, 4, 50]), st.floats(0, 1e7))))
def test_histogram_against_a_plain_sum(instruction_set, lines, bins):
    expected = 0
    for size, cycles in bins:
        for _, slope, intercept in [line for line in lines if line[0] <= size][-1:]:
            expected += cycles * size**slope / intercept
    ranges, cycles = np.reshape(bins, (-1, 2)).T
    assert_allclose(native.histogram_damage(ranges, cycles, as_curve(lines)), expected, rtol=1e-12, atol=1e-250)


def test_histograms_broadcast(two_slopes):
    damage = native.histogram_damage([25, 100], [[32e7, 0], [0, 1e7], [32e7, 1e7]], two_slopes)
    assert_allclose(damage, [1, 8, 9], rtol=1e-12)


def test_no_stress_does_no_damage(instruction_set, one_state, two_slopes):
    result = native.spectral_damage([[[0]]], one_state, two_slopes, duration=1e9, shares=True)
    assert result.value == result.shares.by_state == result.shares.by_heading == 0
    assert native.weibull_damage([0, 10], 1, [1e8, 0], two_slopes).tolist() == [0, 0]
    assert native.histogram_damage([0, 10], [1e8, 0], two_slopes) == 0
