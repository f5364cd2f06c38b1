"""The native kernels against numpy, scipy, pyLife and Snoopy, as ratios from one run.

Run `python benchmarks/native.py`. pyLife comes with the `bench` extra. snoopy-bv is under the GPL, so nothing
depends on it: it is compared only where it is installed.

The numpy baselines get the same folded weights, share moments between sea states of one shape, work in blocks that fit
the cache, and run on one thread. Folding the spectra is common to both sides and is timed on its own; the
rows against Snoopy include it, because Snoopy integrates each sea state and mean heading itself.

One thread is timed by processor time, so that a busy machine does not flatter a ratio. Two need two idle cores.
"""

import os
import sys

# BLAS reads its thread count on import.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")

import argparse
import time
from importlib.util import find_spec

import numpy as np
from scantle import native
from scantle.analysis.quadrature import fold
from scipy import interpolate, signal, special, stats

YEAR = 365 * 86400
OMEGA = np.linspace(0.2, 1.8, 33)
HEADINGS = np.radians(np.arange(0, 360, 15))
ROSETTE = np.full(len(HEADINGS), 1 / len(HEADINGS))
SPREADING = np.maximum(np.cos(HEADINGS[:, None] - HEADINGS), 0) ** 2
SPREADING /= SPREADING.sum(axis=1, keepdims=True)
KNEE, SLOPES = 50.0, (3, 5)
INTERCEPTS = tuple(1e7 * KNEE**slope for slope in SLOPES)
CURVE = native.Curve(SLOPES, INTERCEPTS, (KNEE, 0))
BLOCK = 8
SNOOPY_RESPONSES = 100


def scatter():
    """The 200 likeliest cells of a made-up open-ocean diagram."""
    hs, tp = (each.ravel() for each in np.meshgrid(np.arange(0.5, 17), np.arange(4.5, 23)))
    density = stats.weibull_min.pdf(hs, 1.5, scale=3.6) * stats.lognorm.pdf(tp, 0.16, scale=9 * hs**0.2)
    kept = np.argsort(density)[-200:]
    return hs[kept], tp[kept], density[kept] / density[kept].sum()


def spectrum(omega, state):
    ratio = omega * state["tp"] / (2 * np.pi)
    peak = state["gamma"] ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio <= 1, 0.07, 0.09)) ** 2)
    return 5 / 16 * state["hs"] ** 2 / omega / ratio**4 * np.exp(-1.25 / ratio**4) * peak


def raos(count):
    """Damped oscillators, each with its own period, size and worst heading."""
    rng = np.random.default_rng(1)
    natural, damping, size, worst = rng.uniform([0.4, 0.1, 2, 0], [1.2, 0.4, 12, np.pi], (count, 4)).T[..., None, None]
    ratio = OMEGA / natural
    return size * (0.2 + np.abs(np.cos(HEADINGS[:, None] - worst))) / np.hypot(1 - ratio**2, 2 * damping * ratio)


def block_moments(amplitude, spectra, orders, block=BLOCK):
    """For each block of responses, its moments as [order, response, mean heading, shape] at unit scale."""
    for start in range(0, len(amplitude), block):
        power = (SPREADING @ amplitude[start : start + block] ** 2).reshape(-1, len(OMEGA))
        yield [(power @ weights.T).reshape(-1, len(HEADINGS), len(weights)) for weights in spectra.weights[:orders]]


def numpy_damage(amplitude, spectra, probability):
    out, (upper, lower) = [], (1 + slope / 2 for slope in SLOPES)
    for m0, m2 in block_moments(amplitude, spectra, 2):
        rate = (np.sqrt(m2 / m0) / (2 * np.pi))[..., spectra.shape]
        square = m0[..., spectra.shape] * (8 * spectra.scale)
        x, cube = KNEE**2 / square, square * np.sqrt(square)
        above = special.gamma(upper) / INTERCEPTS[0] * (1 - special.gammainc(upper, x))
        below = special.gamma(lower) / INTERCEPTS[1] * special.gammainc(lower, x)
        out.append((rate * cube * (above + square * below)) @ probability @ ROSETTE)
    return 20 * YEAR * np.concatenate(out)


def tabulated_damage(amplitude, spectra, probability):
    """The kernel's own method: each shape's damage against its variance, as a cubic spline of the logarithms."""
    step, first, pieces = 1 / 32, -12, 768
    grid = first + step * np.arange(pieces + 1)
    square, (upper, lower) = 8 * np.exp(grid)[:, None] * spectra.scale, (1 + slope / 2 for slope in SLOPES)
    above = special.gamma(upper) / INTERCEPTS[0] * special.gammaincc(upper, KNEE**2 / square)
    below = special.gamma(lower) / INTERCEPTS[1] * special.gammainc(lower, KNEE**2 / square)
    shapes = np.arange(spectra.weights.shape[1])
    weights = (spectra.shape[:, None] == shapes) * probability[:, None]
    table = np.log((square**1.5 * (above + square * below)) @ weights)
    cubic, out = interpolate.CubicSpline(np.arange(pieces + 1), table).c.reshape(4, -1), []
    for m0, m2 in block_moments(amplitude, spectra, 2, 4 * BLOCK):
        place = (np.log(m0) - first) / step
        piece = np.clip(place.astype(np.intp), 0, pieces - 1)
        place -= piece
        a, b, c, d = cubic.take(piece * len(shapes) + shapes, axis=1)
        out.append(np.vecdot(np.sqrt(m2 / m0), np.exp(((a * place + b) * place + c) * place + d)) @ ROSETTE)
    return 20 * YEAR / (2 * np.pi) * np.concatenate(out)


def numpy_extremes(amplitude, spectra, probability):
    """Newton's method in the square of the level, from the same lower bound as the kernel."""
    out = []
    for m0, m2, m4 in block_moments(amplitude, spectra, 3):
        peaks = (np.sqrt(m2 / m0) + np.sqrt(m4 / m2)) / (4 * np.pi) * 100 * YEAR * ROSETTE[:, None]
        a = (np.log(peaks)[..., spectra.shape] + np.log(probability)).reshape(len(m0), -1)
        b = ((0.5 / m0)[..., spectra.shape] / spectra.scale).reshape(a.shape)
        y, step = (a / b).max(axis=1), np.inf
        while np.max(step / y) > 1e-5:  # the error left is about the square of the last step
            terms = np.exp(np.maximum(a - b * y[:, None], -700))  # underflow is slow
            total = terms.sum(axis=1)
            step = np.log(total) * total / np.vecdot(terms, b)
            y += step
        out.append(np.sqrt(y))
    return np.concatenate(out)


def pylife_damage(samples):
    from pylife.stress import rainflow

    detector = rainflow.FourPointDetector(recorder=rainflow.LoopValueRecorder()).process(samples)
    closed = np.abs(detector.recorder.values_to - detector.recorder.values_from)

    def miner(ranges):
        square = ranges * ranges
        return (square * ranges * np.where(ranges >= KNEE, 1 / INTERCEPTS[0], square / INTERCEPTS[1])).sum()

    return miner(closed) + miner(np.abs(np.diff(detector.residuals))) / 2


def snoopy(amplitude, hs, tp, probability):
    """Snoopy's 100-year extremes and 20-year damage, as two functions."""
    from Snoopy import Fatigue, Spectral, Statistics

    seas = [
        Spectral.SeaState(Spectral.Jonswap(h, t, 1.0, heading, Spectral.SpreadingType.Cosn, 2.0), p * weight)
        for h, t, p in zip(hs, tp, probability, strict=True)
        for heading, weight in zip(HEADINGS, ROSETTE, strict=True)
    ]
    module = np.concatenate([amplitude, amplitude[:, :1]], axis=1).transpose(1, 2, 0)
    circle = np.append(HEADINGS, 2 * np.pi)
    rao = Spectral.Rao(w=OMEGA, b=circle, module=module, phase=0 * module, refPoint=[0, 0, 0], waveRefPoint=[0, 0])
    curve = Fatigue.SnCurve([[0, SLOPES[1], INTERCEPTS[1]], [KNEE, SLOPES[0], INTERCEPTS[0]]])
    weight = np.outer(probability, ROSETTE).ravel()

    def short_term():
        moments = Spectral.SpectralMoments(seas, rao, num_threads=1)
        m0, m2 = moments.getM0s().T, moments.getM2s().T
        return 4 * np.sqrt(m0), 2 * np.pi * np.sqrt(m0 / m2)

    def extremes():
        pairs = zip(*short_term(), strict=True)
        return np.array([Statistics.LongTermSpectral(rs, rtz, weight).rp_to_x(100) for rs, rtz in pairs])

    return extremes, lambda: curve.damage_from_RSRTZ(*short_term(), 20 * YEAR) @ weight


def best(work, clock=time.process_time, most=9, seconds=3.0):
    """The shortest of several runs, and the result."""
    times = []
    while len(times) < most and sum(times) < seconds:
        start = clock()
        result = work()
        times.append(clock() - start)
    return min(times), result


def compare(work, against, target, baseline, kernel, tolerance=1e-8):
    # Turn by turn, so that both sides meet the same load on the machine.
    slow, fast, two = np.inf, np.inf, np.inf
    for turn in range(3):
        if not turn or slow < 3:
            seconds, expected = best(baseline, most=3, seconds=0.5)
        with native.using(threads=1):
            alone, value = best(kernel, most=7)
        with native.using(threads=2):
            two = min(two, best(kernel, time.perf_counter, most=3)[0])
        slow, fast = min(slow, seconds), min(fast, alone)
    cells = [f"{slow / each:.1f}x ({each * 1e3:.3g} ms)" for each in (fast, two)]
    difference = np.max(np.abs(value / expected - 1))
    print(f"| {work} | {against}, {slow:.3g} s | {target or ''} | {' | '.join(cells)} | {difference:.1e} |", flush=True)
    if not difference <= tolerance:
        sys.exit(f"{work}: the values differ by more than {tolerance:g}")


def spectral_rows(count):
    amplitude, (hs, tp, probability) = raos(count), scatter()

    def folded(gamma=1.0):
        return fold(spectrum, {"hs": hs, "tp": tp, "gamma": gamma}, OMEGA)

    (seconds, same), varied = best(folded), folded(1 + hs / 4)

    def climate(spectra):
        return native.Climate([native.WaveSystem(spectra, SPREADING)], probability, ROSETTE)

    def damage(amplitude=amplitude, spectra=same):
        return native.spectral_damage(amplitude, climate(spectra), CURVE, duration=20 * YEAR).value

    def extremes(amplitude=amplitude, spectra=same, peaks="rayleigh"):
        return native.extremes(amplitude, climate(spectra), duration=100 * YEAR, peaks=peaks).value

    print(f"{len(hs)} sea states of {same.weights.shape[1]} shapes, folded in {seconds * 1e3:.0f} ms\n")
    print("| Work | Against | Target | One thread | Two threads | Largest difference |\n" + "| --- " * 6 + "|")
    name, against = f"Two-slope spectral fatigue, {count:,} hot spots", "numpy and `gammainc`"
    compare(name, against, "300x", lambda: numpy_damage(amplitude, same, probability), damage)
    compare("The same", "numpy with tables", None, lambda: tabulated_damage(amplitude, same, probability), damage)
    name = "The same, the spectrum's shape varying with Hs"
    compare(name, against, "15x", lambda: numpy_damage(amplitude, varied, probability), lambda: damage(spectra=varied))
    name = f"100-year extreme, {count:,} responses"
    compare(name, "numpy Newton", "15x", lambda: numpy_extremes(amplitude, same, probability), extremes)
    if find_spec("Snoopy"):
        # Snoopy interpolates the modulus and not its square, so the values are close but not equal.
        few = amplitude[:SNOOPY_RESPONSES]
        their_extremes, their_damage = snoopy(few, hs, tp, probability)
        name = f"Spectral fatigue, {len(few)} hot spots"
        compare(name, "Snoopy", None, their_damage, lambda: damage(few, folded()), 0.1)
        name = f"100-year extreme, {len(few)} responses"
        compare(name, "Snoopy", None, their_extremes, lambda: extremes(few, folded(), "rayleigh-crossings"), 0.1)


def rainflow_rows(count):
    noise = np.random.default_rng(2).normal(size=count)
    waves = signal.sosfilt(signal.butter(2, [0.05, 0.2], "bandpass", output="sos"), noise)
    for kind, unit in (("white noise", noise), ("wave-like", waves)):
        samples = 30 * unit / unit.std()
        compare(
            f"Rainflow and Miner, {count:,} samples, {kind}",
            "pyLife four-point",
            "8x",
            lambda samples=samples: pylife_damage(samples),
            lambda samples=samples: native.rainflow_damage(samples, CURVE),
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--responses", type=int, default=10_000)
    parser.add_argument("--samples", type=int, default=10_000_000)
    parser.add_argument("--instruction-set", choices=native.instruction_sets(), default=native.instruction_sets()[-1])
    options = parser.parse_args()
    print(f"Instruction set: {options.instruction_set}")
    with native.using(instruction_set=options.instruction_set):
        spectral_rows(options.responses)
        if find_spec("pylife"):
            rainflow_rows(options.samples)
    for module, package in (("pylife", "pylife"), ("Snoopy", "snoopy-bv")):
        if not find_spec(module):
            print(f"\nNot compared: {package} is not installed.")


if __name__ == "__main__":
    main()
