from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scantle import native
from scantle.native import miner

pytestmark = pytest.mark.usefixtures("instruction_set")


def three_point(signal):
    """Cycles by range, counted one reversal at a time as ASTM E1049 5.4.4 does. The kernel uses four points."""
    x = [value for value, _ in groupby(signal)]
    turns = [v for i, v in enumerate(x) if i in (0, len(x) - 1) or (x[i - 1] < v) != (v < x[i + 1])]
    counts, held = Counter(), []
    for point in turns:
        held.append(point)
        while len(held) > 2 and abs(held[-1] - held[-2]) >= (size := abs(held[-2] - held[-3])):
            if len(held) == 3:
                counts[size] += 0.5
                del held[0]
            else:
                counts[size] += 1
                del held[-3:-1]
    for a, b in pairwise(held):
        counts[abs(a - b)] += 0.5
    return counts


def counted(signal):
    counts = Counter()
    for size, count in zip(*(each.tolist() for each in native.rainflow(signal)), strict=True):
        counts[size] += count
    return counts


def test_the_example_of_astm_e1049():
    signal, published = [-2, 1, -3, 5, -1, 3, -4, 4, -2], {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert counted(signal) == three_point(signal) == published


@given(st.lists(st.integers(-3, 3), max_size=80) | st.lists(st.integers(-(10**9), 10**9), max_size=80))
def test_short_signals_with_ties_and_plateaus(signal):
    assert counted(signal) == three_point(signal)


RNG, STEP = np.random.default_rng(0), np.arange(9001)
LONG = {
    "noise": RNG.normal(0, 30, len(STEP)),
    "few levels": RNG.integers(0, 4, len(STEP)) * 20.0,
    "random walk": RNG.normal(0, 5, len(STEP)).cumsum(),
    "long plateaus": np.repeat(RNG.normal(0, 30, 9), 1024),
    "constant amplitude": 30.0 * (-1) ** STEP,
    "growing": STEP * (-1.0) ** STEP,
    "dying, then one blow that closes every cycle": np.append(STEP[::-1] * (-1.0) ** STEP, 1e5),
    "slow sine": 40 * np.sin(STEP / 700),
}


@pytest.mark.parametrize("part", [miner._PART, 2049, 777])
@pytest.mark.parametrize("kind", LONG)
def test_long_signals_across_stretches_and_parts(monkeypatch, two_slopes, kind, part):
    monkeypatch.setattr(miner, "_PART", part)
    expected = three_point(LONG[kind].tolist())
    assert counted(LONG[kind]) == expected
    damage = sum(n / 1e7 * (1.3 * size / 50) ** (3 if 1.3 * size >= 50 else 5) for size, n in expected.items())
    assert native.rainflow_damage(LONG[kind], two_slopes, factor=1.3) == pytest.approx(damage, rel=1e-11, abs=0)


@pytest.mark.parametrize("signal", [[], [7], [7, 7], np.full(5000, -3.0)])
def test_no_cycles_gives_zero(two_slopes, signal):
    assert counted(signal) == {}
    assert native.rainflow_damage(signal, two_slopes) == 0


def test_a_ramp_is_half_a_cycle():
    assert counted(np.arange(5001)) == {5000: 0.5}
