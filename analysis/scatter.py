"""The long-term wave climate: sea states with their probabilities, and the share of each heading."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..errors import Problem, ScantleError

# Zero-crossing, peak and mean period. Their ratios depend on the spectrum, so the rule files convert them.
PERIOD_KINDS = ("Tz", "Tp", "Tm")


@dataclass(frozen=True, eq=False)
class Scatter:
    """One entry for each sea state that occurs.

    `columns` holds what else a list gives for each: gamma, direction [deg], spreading, and a second wave system as
    swell_hs [m], swell_period [s], swell_direction [deg], swell_gamma and swell_spreading.
    """

    hs: NDArray[np.float64]  # m
    period: NDArray[np.float64]  # s
    probability: NDArray[np.float64]  # Positive, summing to 1.
    period_kind: str
    columns: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    swell_period_kind: str | None = None
    source: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        where = self.source or "the scatter diagram"
        _check_shares(where, self.probability, self.hs, self.period, *self.columns.values())
        if self.period_kind not in PERIOD_KINDS:
            raise ScantleError(Problem(f"unknown period '{self.period_kind}'", where, "Use Tz, Tp or Tm."))
        if (self.hs < 0).any() or (self.period <= 0).any():
            raise ScantleError(Problem("has a negative wave height, or a period that is not positive", where))

    def __len__(self) -> int:
        return len(self.hs)


@dataclass(frozen=True, eq=False)
class Rosette:
    """How often each mean heading occurs, in the RAOs' convention."""

    headings: NDArray[np.float64]  # deg, ascending on 0 <= h < 360.
    probability: NDArray[np.float64]  # Summing to 1.
    source: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check_shares(self.source or "the rosette", self.probability, self.headings)


def _check_shares(where: str, probability: NDArray[np.float64], *others: NDArray[np.float64]) -> None:
    if any(column.shape != (probability.size,) or not np.isfinite(column).all() for column in (probability, *others)):
        raise ScantleError(Problem("needs columns of finite numbers, all of one length", where))
    if (probability < 0).any() or abs(probability.sum() - 1) > 1e-9:
        raise ScantleError(Problem("needs probabilities that are not negative and sum to 1", where))
