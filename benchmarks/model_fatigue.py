"""The damage of every element of a large model, against the bare matrix product that gives its stress RAOs.

Run it as: python benchmarks/model_fatigue.py [ELEMENTS]

The basis and the sea are those of the example FPSO's two conditions, with the loads on its finer mesh. The stresses of
the solver's cases are random. Both sides run on one thread, in processor time, and hold a few RAOs at a time.
The baseline gives three stresses on two surfaces in each wave, and then does nothing with them.
"""

import os
import sys

# BLAS reads its thread count on import.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")

import resource
import time
import tomllib
from contextlib import chdir
from pathlib import Path

import numpy as np
from scantle import native
from scantle.analysis.model_fatigue.damage import ModelDamage, SolvedCondition, Spots
from scantle.analysis.model_fatigue.reduction import Reduction
from scantle.analysis.model_fatigue.unit_waves import UnitWaves
from scantle.analysis.waves.curves import SNCurve
from scantle.analysis.waves.findings import Findings
from scantle.interpreter.check.formulas import Formulas
from scantle.jobs.model_fatigue.seas import seas_of
from scantle.jobs.model_fatigue.section import ModelFatigue
from scantle.jobs.waves.dla import open_study

FPSO = Path(__file__).parents[1] / "examples/fpso"
BLOCK = 256  # elements


def timed(work):
    start = time.process_time()
    found = work()
    return found, time.process_time() - start


def conditions_of(project, count):
    fatigue, random = ModelFatigue(project, findings := Findings()), np.random.default_rng(1)
    for name, sea in seas_of(project, fatigue, findings).items():
        floating = fatigue.floating[name]
        basis = Reduction(
            floating, UnitWaves(floating, fatigue.model), fatigue.tolerance, fatigue.prints(floating)
        ).basis
        stresses = random.standard_normal((count, 2, 3, len(basis.factors)), np.float32)
        yield SolvedCondition(basis, stresses, sea, fatigue.shares[name], 0.0)


def bare_product(conditions, precision):
    for one in conditions:
        factors = one.basis.factors.reshape(len(one.basis.factors), -1).view(float).astype(precision)
        stresses, raos = one.stresses.reshape(-1, len(factors)), np.empty((6 * BLOCK, factors.shape[1]), precision)
        for start in range(0, len(stresses), 6 * BLOCK):
            block = stresses[start : start + 6 * BLOCK].astype(precision, copy=False)
            np.matmul(block, factors, out=raos[: len(block)])


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 100_000
    with chdir(FPSO):
        settings = tomllib.loads(Path("fatigue.toml").read_text().replace("hull-coarse.inp", "hull.inp"))
        settings["fatigue"]["tolerance"] = "2%"
        project = open_study(settings, None, None, False)
        conditions = list(conditions_of(project, count))
    rule, curve = Formulas.of(project.rules, "fatigue damage"), SNCurve(project.rules, "abs/air/D")
    spots = Spots(
        np.arange(count), [f"E{n}" for n in range(count)], [curve] * count, np.ones(count), np.full(count, 0.02)
    )
    with native.using(threads=1):
        damage, own = timed(lambda: ModelDamage(rule, conditions, spots, Findings()))
    cases = " and ".join(str(len(one.basis.factors)) for one in conditions)
    print(f"{count:,} elements, {cases} cases: {own:.1f} s. The median damage is {np.median(damage.value):.2g}")
    for name, precision in (("double", np.float64), ("single", np.float32)):
        _, bare = timed(lambda precision=precision: bare_product(conditions, precision))
        print(f"The bare product in {name} precision: {bare:.1f} s. Ratio {own / bare:.2f} (target 3)")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"Peak memory {peak:.2f} GB (target 2)")
