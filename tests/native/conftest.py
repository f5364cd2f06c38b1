import os
from types import SimpleNamespace

import numpy as np
import pytest
from emulated_kernels import Emulated
from scantle import native
from scantle.native import dispatch, miner, spectral

# .ci/cross names a command that runs the kernels of another system. They then take the place of the extension.
COMMAND = os.environ.get("SCANTLE_TEST_KERNELS")
EMULATED = Emulated(COMMAND) if COMMAND else None


@pytest.fixture(params=(EMULATED or native).instruction_sets())
def instruction_set(request):
    with pytest.MonkeyPatch.context() as patch:
        for module in (dispatch, miner, spectral) if EMULATED else ():
            patch.setattr(module, "_kernels", EMULATED)
        with native.using(instruction_set=request.param):
            yield request.param


@pytest.fixture(scope="session")
def random_sea():
    """Makes a climate and RAOs from a seed, with their moments by numpy as [order, response, state, mean heading]."""

    def make(seed, responses=2, most_states=6, most_means=11, decades=1, gaps=0.2):
        rng = np.random.default_rng(seed)
        states, means = rng.integers(1, most_states + 1), rng.integers(1, most_means + 1)
        headings, omega = rng.integers(1, 8), np.sort(rng.uniform(0.2, 2.5, rng.integers(1, 12)))

        def sparse(*size):
            values = rng.uniform(0.1, 1, size) * (rng.random(size) >= gaps)
            values.flat[0] = 0.5
            return values

        amplitude = 20 * sparse(responses, headings, len(omega)) * 10 ** rng.uniform(-decades, 0, (headings, 1))
        systems, moments = [], 0
        for _ in range(rng.choice([1, 1, 2])):
            shapes = rng.integers(1, states + 1)
            weights = sparse(shapes, len(omega)) * omega ** np.array([0, 2, 4])[:, None, None]
            shape, scale = rng.integers(0, shapes, states), sparse(states) * 10 ** rng.uniform(-decades, 0, states)
            shape[0] = 0
            spreading = sparse(means, headings)
            systems.append(native.WaveSystem(native.Spectra(weights, shape, scale), spreading))
            moments += np.einsum("ksf,s,mh,rhf->krsm", weights[:, shape], scale, spreading, amplitude**2)
        probability, rosette = sparse(states) * 10 ** rng.uniform(-decades, 0, states), sparse(means)
        probability, rosette = probability / probability.sum(), rosette / rosette.sum()
        climate = native.Climate(systems, probability, rosette)
        return SimpleNamespace(
            amplitude=amplitude, climate=climate, moments=moments, weight=np.outer(probability, rosette)
        )

    return make


@pytest.fixture(scope="session")
def one_state():
    """One sea state and heading, in which an amplitude of 1 has the moments 1, 1 and 4."""
    spectra = native.Spectra(np.array([1.0, 1, 4]).reshape(3, 1, 1), np.array([0]), np.ones(1))
    return native.Climate([native.WaveSystem(spectra, [[1]])], [1], [1])


@pytest.fixture(scope="session")
def two_slopes():
    """N = 1e7 at a range of 50."""
    return native.Curve([3, 5], [1e7 * 50**3, 1e7 * 50**5], [50, 0])
