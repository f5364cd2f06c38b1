"""What is kept of a loading condition's basis between writing its loads and reading their stresses."""

from hashlib import sha256
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..dla.study import Model
from ..hull.rigid import Array
from ..structure.mesh import ShellMesh
from ..waves.findings import Findings
from .unit_waves import Floating

FORMAT = "scantle-unit-waves 2"
FILE = "basis.npz"
_INPUTS = (
    "the mesh",
    "the materials, links or supports",
    "the unit of force",
    "the weights or fillings",
    "the panel pressures",
)
_SAME, _MOST_UNBALANCE = 1e-4, 0.05


class LoadBasis(NamedTuple):
    """Its solver cases are those of `factors`, then the `probes`, then their sum by the weights of `signature`."""

    condition: str
    factors: Array  # [case, heading, frequency], complex, per metre of wave amplitude
    probes: Array  # Waves that are solved directly, counted by heading and then frequency.
    probe_phases: Array  # The load of each is the real part of this times the wave's.
    signature: Array
    error: float  # Of the sea pressure in the worst wave, as a share of its r.m.s. size.
    unbalance: float
    skin: Array  # The rows in the mesh of the hull's outer plating.
    prints: Array  # Content hashes of the inputs.
    motions: Array

    @property
    def cases(self) -> int:
        return len(self.factors) + len(self.probes) + 1

    def warn_of_unbalance(self, findings: Findings) -> None:
        if self.unbalance > _MOST_UNBALANCE:
            fault = "inertia relief removes this share of the sea's force from the unit-wave loads"
            findings.warn_of(fault, "Check that the mesh fits the panels.", {self.condition: f"{self.unbalance:.0%}"})

    def changed(self, floating: Floating, prints: Array) -> list[str]:
        """The inputs that are no longer those that it was made from."""
        if found := [name for name, old, new in zip(_INPUTS, self.prints, prints, strict=True) if old != new]:
            return found
        now = floating.motions.values
        is_same = (np.abs(now - self.motions) <= _SAME * np.abs(now).max(axis=(0, 1)) + 1e-12).all()
        return [] if is_same else ["the motions (by the roll damping, the hull or the rules)"]


def fingerprints(floating: Floating, model: Model, stiffness: str) -> Array:
    """`stiffness` is a content hash of what the deck has beyond its mesh."""
    loading, pressures = floating.afloat.loading, floating.pressures
    tanks = [part for tank in loading.tanks for part in (tank.boundary.corners, tank.density, tank.fill)]
    masses = _hash(loading.blocks.mass, loading.blocks.low, loading.blocks.high, *tanks)
    grid = pressures.panels.corners, pressures.origin, pressures.headings, pressures.frequencies
    waves = (part for values in (pressures.wave, pressures.radiated) for part in (values.real, values.imag))
    materials = [part for _, part in sorted(model.mesh.materials.items())]
    deck = mesh_fingerprint(model.mesh), stiffness + _hash(*materials), _hash(model.force)
    return np.array([*deck, masses, _hash(*grid, *waves)])


def mesh_fingerprint(mesh: ShellMesh) -> str:
    """Loads do not depend on the scantlings, but with them here, the stresses of an older design are refused."""
    beams = mesh.beams
    sections = (beams.sizes(name) for name in ("area", "modulus"))
    numbers = mesh.node_ids, mesh.element_ids, mesh.corners, beams.element_ids
    return _hash(*numbers, mesh.nodes, mesh.thickness, *sections)


def _hash(*arrays: ArrayLike) -> str:
    """Of single precision, so that the last digit of a change of unit does not count."""
    digest = sha256()
    for array in map(np.asarray, arrays):
        digest.update(array.astype("<i8").tobytes() if array.dtype.kind == "i" else _single(array).tobytes())
    return digest.hexdigest()


def _single(array: Array) -> Array:
    return (np.nan_to_num(array.astype(float), nan=-1) + 0.0).astype("<f4")
