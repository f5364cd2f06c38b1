"""A few real load cases whose sums give the loads of every wave, by a singular value decomposition."""

from collections.abc import Iterator
from hashlib import sha256

import numpy as np

from ..hull.mesh_loads.load_set import LoadSet
from ..hull.rigid import Array
from .basis import LoadBasis
from .unit_waves import Floating, UnitWaves

_BANDS = 3  # Of frequency. In each, the wave that the basis holds least well is solved directly too.


class Reduction:
    """Only the sea pressure is truncated, until no wave's is out by more than `tolerance` of its own r.m.s. size."""

    def __init__(self, floating: Floating, waves: UnitWaves, tolerance: float, prints: Array) -> None:
        self._waves, pressures = waves, floating.pressures
        grid = len(pressures.headings), len(pressures.frequencies)
        self._patterns, factors, left = _patterns(waves, tolerance)
        errors = np.abs(left).reshape(grid)
        probes = []
        for band in np.array_split(np.arange(grid[1]), min(_BANDS, grid[1])):
            heading, at = np.unravel_index(errors[:, band].argmax(), (grid[0], len(band)))
            probes.append(heading * grid[1] + band[at])
        factors = np.vstack([waves.motion_factors, factors])
        # Weights that no other basis has, so that the stresses of their sum show which loads were solved.
        seed = sha256(" ".join(prints).encode() + factors.astype(np.complex64).tobytes()).digest()
        random = np.random.default_rng(list(seed))
        signature = random.uniform(0.5, 1, len(factors)) * random.choice([-1, 1], len(factors)) / np.sqrt(len(factors))
        self.basis = LoadBasis(
            floating.condition.name,
            factors.reshape(-1, *grid),
            np.array(probes),
            np.where(left[probes].real > left[probes].imag, 1, -1j),
            signature,
            float(errors.max()),
            waves.unbalance(),
            waves.skin,
            prints,
            floating.motions.values,
        )
        self._grid = pressures.headings, pressures.frequencies

    def cases(self) -> Iterator[tuple[str, LoadSet]]:
        """The title and the balanced loads of each solver case, in order."""
        waves, basis, moving = self._waves, self.basis, len(self._waves.motion_loads)
        names = [*waves.motion_names, *(f"sea pressure {at + 1}" for at in range(self._patterns.shape[1]))]

        def summed(weights: Array) -> LoadSet:
            return waves.loads(self._patterns @ weights[moving:], weights[:moving])

        yield from zip(names, map(summed, np.eye(len(names))), strict=True)
        for wave, phase in zip(basis.probes, basis.probe_phases, strict=True):
            heading, frequency = divmod(wave, len(self._grid[1]))
            loads = waves.loads((phase * waves.sources[:, wave]).real, (phase * waves.motion_factors[:, wave]).real)
            yield f"test wave, {self._grid[0][heading]:g} deg, {self._grid[1][frequency]:.3g} rad/s", loads
        yield "signature", summed(basis.signature)


def _patterns(waves: UnitWaves, tolerance: float) -> tuple[Array, Array, Array]:
    """Patterns [source, pattern], their factors [pattern, wave], and each wave's relative error in its two parts."""
    count, areas = waves.sources.shape[1], waves.mesh.areas[waves.wet]
    parts = np.hstack([waves.sources.real, waves.sources.imag])
    # In these coordinates a length is the r.m.s. pressure on the mesh, yet their number does not grow with the mesh.
    span, coordinates = np.linalg.qr(parts)
    metric = waves.to_elements.T @ waves.to_elements.multiply(areas[:, None] / areas.sum())
    values, vectors = np.linalg.eigh(span.T @ (metric @ span))
    coordinates = np.sqrt(values.clip(min=0))[:, None] * (vectors.T @ coordinates)
    # Every wave counts alike, or the short ones, which wet little of the hull, would be the first to go.
    sizes = np.tile(np.sqrt((coordinates**2).reshape(-1, count).sum(axis=0)), 2)
    scales = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 0)
    _, singular, right = np.linalg.svd(coordinates * scales, full_matrices=False)
    held = singular[:, None] * right
    left = np.vstack([np.cumsum(held[::-1] ** 2, axis=0)[::-1], np.zeros(2 * count)])
    rank = int(((left[:, :count] + left[:, count:]).max(axis=1) <= tolerance**2).argmax())
    patterns = (parts * scales) @ right[:rank].T / singular[:rank] * sizes.max()
    factors, errors = held[:rank] * sizes / sizes.max(), np.sqrt(left[rank])
    return patterns, factors[:, :count] + 1j * factors[:, count:], errors[:count] + 1j * errors[count:]
