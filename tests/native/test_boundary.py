import sys

import numpy as np
import pytest
from scantle import native
from scantle.native import _kernels

CURVE = native.Curve([3], [1e12], [0])
SPECTRA = native.Spectra(np.ones((3, 2, 5)), np.array([0, 1]), np.ones(2))
RAO = np.ones((2, 3, 5))


def climate(probability=(0.5, 0.5), rosette=(1,), spreading=((1, 0, 0),), **changes):
    return native.Climate([native.WaveSystem(SPECTRA._replace(**changes), spreading)], probability, rosette)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: climate(probability=[50, 50]), "probability must sum"),
        (lambda: climate(probability=[0, 0]), "probability must sum"),
        (lambda: climate(probability=[1]), "each of the 1 sea states"),
        (lambda: climate(rosette=[np.nan]), "rosette must be finite"),
        (lambda: climate(rosette=[0.5, 0.5]), "a row for each mean heading"),
        (lambda: climate(spreading=[[1, -1, 0]]), "spreading must be finite and not negative"),
        (lambda: climate(shape=[0, 2]), "point into the weights"),
        (lambda: climate(shape=[0, -1]), "point into the weights"),
        (lambda: climate(shape=[0, 0.5]), "whole numbers"),
        (lambda: climate(weights=np.ones((2, 2, 5))), "orders"),
        (lambda: native.Climate([], [1], [1]), "needs a wave system"),
        (lambda: native.moments(RAO[0], climate()), "3 dimensions"),
        (lambda: native.moments(RAO.swapaxes(1, 2), climate()), "5 headings and 3 frequencies"),
        (lambda: native.moments(RAO * 1j, climate()), "real numbers"),
        (lambda: native.moments(np.ma.masked_equal(RAO, 1), climate()), "masked"),
        (lambda: native.extremes(RAO, climate()), "either a duration or a probability"),
        (lambda: native.extremes(RAO, climate(), duration=1, probability=1), "either a duration or a probability"),
        (lambda: native.extremes(RAO, climate(), duration=0), "above zero"),
        (lambda: native.extremes(RAO, climate(), duration=[1, 2, 3]), "each of the 2 responses"),
        (lambda: native.extremes(RAO, climate(), probability=2), "at most 1"),
        (lambda: native.extremes(RAO, climate(), duration=1, peaks="gumbel"), "peaks must be one of"),
        (lambda: native.spectral_damage(RAO, climate(), CURVE, duration=-1), "duration must be"),
        (lambda: native.spectral_damage(RAO, climate(), CURVE, duration=1, factor=0), "factor must be"),
        (lambda: native.Curve([], [], []), "one or more lines"),
        (lambda: native.Curve([3, 5], [1, 1], [0]), "one or more lines"),
        (lambda: native.Curve([3, 5], [1, 1], [0, 0]), "same range"),
        (lambda: native.Curve([-3], [1], [0]), "slopes must be"),
        (lambda: native.weibull_damage(1, 0, 1, CURVE), "shape must be"),
        (lambda: native.weibull_damage(1e200, 1, 1, CURVE), "beyond the range"),
        (lambda: native.histogram_damage([-1], [1], CURVE), "ranges must be"),
        (lambda: native.histogram_damage([1e200], [1], CURVE), "beyond the range"),
        (lambda: native.rainflow([[1, 2]]), "1 dimensions"),
        (lambda: native.rainflow(["1", "2"]), "real numbers"),
        (lambda: native.using(threads=0).__enter__(), "threads must be"),
        (lambda: native.using(instruction_set="mmx").__enter__(), "not mmx"),
    ],
)
def test_unusable_input_is_refused_with_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1e-9, 1e61])
def test_a_bad_amplitude_is_found_in_any_place(instruction_set, bad):
    sea = climate()
    for place in range(RAO.size):
        rao = RAO.copy()
        rao.flat[place] = bad
        for call in (
            lambda rao: native.moments(rao, sea),
            lambda rao: native.extremes(rao, sea, duration=1e8),
            lambda rao: native.spectral_damage(rao, sea, CURVE, duration=1e8),
        ):
            with pytest.raises(ValueError, match="amplitude must be finite"):
                call(rao)


@pytest.mark.parametrize("bad", [np.nan, -np.inf, 1e61])
def test_a_bad_sample_is_found_in_any_place(instruction_set, bad):
    for place in [*range(10), *range(2038, 2060)]:
        signal = np.zeros(2060)
        signal[place] = bad
        with pytest.raises(ValueError, match="signal must be finite"):
            native.rainflow(signal)


def unaligned(array):
    copy = np.frombuffer(bytearray(array.nbytes + 1), array.dtype, offset=1).reshape(array.shape)
    copy[...] = array
    return copy


def strided(array):
    return np.repeat(array, 2, axis=-1)[..., ::2]


def test_any_layout_of_real_numbers_is_read():
    rao = np.arange(30.0).reshape(RAO.shape)
    for same in np.asfortranarray(rao), strided(rao), unaligned(rao), rao.astype(">f8"), rao.astype("i2"), rao.tolist():
        assert native.moments(same, climate())[0, :, 0, 0].tolist() == (rao[:, 0] ** 2).sum(axis=1).tolist()


def test_no_responses_give_no_results():
    assert native.extremes(RAO[:0], climate(), duration=1, shares=True).value.shape == (0,)
    assert native.spectral_damage(RAO[:0], climate(), CURVE, duration=1).value.shape == (0,)
    assert native.weibull_damage([], 1, 1, CURVE).shape == (0,)


def raw_arguments(kernel):
    """Good arguments for a function of the C module, and the place of the first that it writes."""
    sea, rows, shares = climate().arrays, np.ones(2), [np.zeros((2, 2)), np.zeros((2, 8))]
    reads, writes = {
        "moments": (["baseline", RAO, sea], [np.zeros((2, 3, 2, 8))]),
        "extremes": (["baseline", RAO, sea, 0, False, rows], [np.zeros(2), np.zeros(2), *shares]),
        "spectral_damage": (["baseline", RAO, sea, CURVE.table, rows], [np.zeros(2), *shares]),
        "weibull_damage": ([CURVE.table, rows, rows], [np.zeros(2)]),
        "miner": (["baseline", CURVE.table, np.ones((2, 3)), np.ones((2, 3))], [np.zeros(2)]),
        "rainflow": (["baseline", np.ones(6), CURVE.table], [np.zeros(6), np.zeros(3)]),
    }[kernel]
    return reads + writes, len(reads)


def spoilt(value):
    if isinstance(value, np.ndarray):
        yield from (value[:-1], value[None], value.astype("f4"), value.astype(value.dtype.newbyteorder()))
        yield from (strided(value.T).T, unaligned(value), value.tolist())
    elif isinstance(value, tuple):
        yield from (value[:-1], list(value), (*value[:2], np.array([0, 2]), *value[3:]))
        yield (value[0][..., :7].copy(), *value[1:5], value[5][:7])
        for i, array in enumerate(value):
            yield from ((*value[:i], bad, *value[i + 1 :]) for bad in spoilt(array))
    elif isinstance(value, str):
        yield "neon"
    elif type(value) is int:
        yield from (-1, 3)


@pytest.mark.parametrize("kernel", ["moments", "extremes", "spectral_damage", "weibull_damage", "miner", "rainflow"])
def test_the_c_module_checks_every_argument_itself_and_lets_go_of_it(kernel):
    function, (good, first_written) = getattr(_kernels, kernel), raw_arguments(kernel)
    references = [sys.getrefcount(each) for each in good if isinstance(each, np.ndarray)]
    function(*good)
    for i in range(len(good)):
        read_only = [np.broadcast_to(good[i].copy(), good[i].shape)] if i >= first_written else []
        for bad in [*spoilt(good[i]), *read_only]:
            with pytest.raises(ValueError):
                function(*good[:i], bad, *good[i + 1 :])
    assert [sys.getrefcount(each) for each in good if isinstance(each, np.ndarray)] == references
