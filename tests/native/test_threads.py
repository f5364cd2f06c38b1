import sys
import threading
import time

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scantle import native
from scantle.native import _kernels, dispatch


@pytest.fixture(scope="module")
def jobs(random_sea, two_slopes):
    """A call of each kernel, large enough to be shared out."""
    sea, rng = random_sea(3, responses=333, most_states=30), np.random.default_rng(0)
    ranges, signal = rng.uniform(0, 200, (333, 50)), rng.normal(0, 30, 1_200_000)

    def flat(result):
        return np.column_stack([result.value, *(result.shares or ())])

    def damage(shares):
        return flat(native.spectral_damage(sea.amplitude, sea.climate, two_slopes, duration=1e8, shares=shares))

    def extremes(peaks):
        return flat(native.extremes(sea.amplitude, sea.climate, duration=1e8, peaks=peaks, shares=True))

    return {
        "moments": lambda: native.moments(sea.amplitude, sea.climate),
        "extremes": lambda: np.hstack([extremes("rayleigh"), extremes("wide-band")]),
        "spectral_damage": lambda: np.hstack([damage(False), damage(True)]),
        "weibull_damage": lambda: native.weibull_damage(ranges, 0.9, 1e8, two_slopes),
        "miner": lambda: native.histogram_damage(ranges, 1e3, two_slopes),
        "rainflow": lambda: np.append(native.rainflow(signal).ranges, native.rainflow_damage(signal, two_slopes)),
    }


KERNELS = ["moments", "extremes", "spectral_damage", "weibull_damage", "miner", "rainflow"]


@pytest.mark.parametrize("kernel", KERNELS)
def test_results_are_the_same_to_the_bit_on_any_number_of_threads(instruction_set, jobs, kernel):
    with native.using(threads=1):
        alone = jobs[kernel]()
    for threads in 2, 7:
        with native.using(threads=threads):
            assert_array_equal(jobs[kernel](), alone)


@pytest.mark.parametrize("kernel", [name for name in KERNELS if name != "weibull_damage"])
def test_worker_threads_run_the_chosen_instruction_set(monkeypatch, jobs, kernel):
    real, calls = getattr(_kernels, kernel), set()
    monkeypatch.setattr(_kernels, kernel, lambda *args: calls.add((args[0], threading.get_ident())) or real(*args))
    with native.using(instruction_set="baseline"), native.using(threads=2):
        jobs[kernel]()
    assert {name for name, _ in calls} == {"baseline"}
    assert {thread for _, thread in calls} - {threading.get_ident()}
    assert dispatch.chosen_set() == native.instruction_sets()[-1]


def lets_python_run(function, args, tries):
    """Whether a second thread runs during the call. With switching off, it can only if the GIL is given up."""
    inside, seen, stop = False, threading.Event(), threading.Event()

    def watch():
        while not stop.is_set():
            if inside:
                seen.set()
            time.sleep(1e-4)

    interval, watcher = sys.getswitchinterval(), threading.Thread(target=watch)
    sys.setswitchinterval(1000)
    watcher.start()
    try:
        while tries and not seen.is_set():
            inside = True
            function(*args)
            inside, tries = False, tries - 1
    finally:
        stop.set()
        sys.setswitchinterval(interval)
        watcher.join()
    return seen.is_set()


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_gil_is_released(monkeypatch, jobs, kernel):
    real, calls = getattr(_kernels, kernel), []
    monkeypatch.setattr(_kernels, kernel, lambda *args: calls.append(args) or real(*args))
    with native.using(threads=1):
        jobs[kernel]()
    assert lets_python_run(real, calls[0], 5000)


def test_a_call_that_keeps_the_gil_is_told_apart():
    assert not lets_python_run(sum, [range(100_000)], 20)
