"""The stresses that a solver gave for a basis, and the tests that they are its own and are enough."""

import numpy as np

from ...errors import Problem, ScantleError
from ..hull.rigid import Array
from ..waves.findings import Findings
from .basis import LoadBasis

_ROUNDING = 5e-4  # Solvers print five or six digits.
_MOST_ERROR, _UNUSABLE = 0.02, 0.1
_AT_ONCE = 4096  # elements


def check_solved(basis: LoadBasis, stresses: Array, source: str, findings: Findings) -> float:
    """`stresses` are [element, surface, 3, solver case], with zeros for none. Gives the error in the test waves.

    That is the greatest error in any stress, over the greatest stress amplitude of the same wave.
    """
    count, of_probes = len(basis.factors), basis.factors.reshape(len(basis.factors), -1)[:, basis.probes]
    misfit = size = 0.0
    errors, peaks = np.zeros((2, len(basis.probes)))
    for start in range(0, len(stresses), _AT_ONCE):
        own, direct, signed = np.split(stresses[start : start + _AT_ONCE].reshape(-1, basis.cases), [count, -1], axis=1)
        misfit += ((own @ basis.signature - signed[:, 0]) ** 2).sum()
        size += (own**2 @ basis.signature**2).sum()
        raos = own @ of_probes
        errors = np.maximum(errors, np.abs((raos * basis.probe_phases).real - direct).max(axis=0))
        peaks = np.maximum(peaks, np.abs(raos).max(axis=0))
    if not misfit < _ROUNDING**2 * size:
        message = f"does not hold the stresses of the unit-wave loads of '{basis.condition}' as they are now"
        hint = "Solve the cases that 'scantle unit-waves' last wrote: in order, linear, and with no other load."
        raise ScantleError(Problem(message, source, hint))
    error = float((errors / np.where(peaks > 0, peaks, np.inf)).max())
    message = f"the basis of '{basis.condition}' is out by {error:.1%} in the stress of a wave that was solved directly"
    hint = "Lower 'tolerance' under [fatigue], then write and solve the loads again."
    if error > _UNUSABLE:
        raise ScantleError(Problem(message, source, hint))
    if error > _MOST_ERROR:
        findings.warn(f"T{message[1:]}. {hint}")
    return error
