"""From counts, percentages or fractions to probabilities."""

import math

import numpy as np
from numpy.typing import NDArray

from ...errors import Problem, ScantleError

WEIGHTS = {
    *("probability", "prob", "p", "share", "fraction", "weight", "percent", "percentage", "%"),
    *("count", "counts", "number", "n", "occurrence", "occurrences", "observations", "frequency", "hours"),
}
FRACTIONS = {"probability", "prob", "p", "share", "fraction", "percent", "percentage", "%"}


def shares(weights: NDArray[np.float64], fractions: bool, where: str) -> tuple[NDArray[np.float64], str, list[str]]:
    """Probabilities, a note of the total, and a warning if a part seems to be missing."""
    total = float(weights.sum())
    if not 1e-100 < total < 1e100:
        raise ScantleError(Problem(f"its occurrences sum to {total:g}", where, "Check that this is the right file."))
    round_total = math.isclose(total, 10 ** max(round(math.log10(total)), 0), rel_tol=0.01)
    counted = not fractions and not (weights % 1).any()
    doubt = f"The shares in {where} sum to {total:.6g}, not to 1, 100 or the like: is a part missing?"
    note = f"The occurrences in {where} sum to {total:.8g}, and are scaled to 1."
    return weights / total, note, [] if round_total or counted else [doubt]
