"""The Miner sums of many spots of a model, over the loading conditions that share its life."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...interpreter.check.formulas import Formulas
from ..hull.rigid import Array
from ..waves.curves import SNCurve
from ..waves.fatigue import Damages, HotSpot
from ..waves.findings import Findings, NumericalStep, Steps, format_amount
from ..waves.loadings import SpectralLoading
from ..waves.sea import Sea
from .basis import LoadBasis
from .planes import SURFACES, Exposure, normal_stress, worst_planes

_SHOWN = np.arange(0, 180, 15)  # deg


class SolvedCondition(NamedTuple):
    """`stresses` [point, surface, 3, case] are in MPa. `error` is that of the basis in its test waves."""

    basis: LoadBasis
    stresses: Array
    sea: Sea
    share: float
    error: float


class Spots(NamedTuple):
    """By spot: its point among the stresses, and what its member states. A blank `scf` is NaN."""

    points: Array
    names: Sequence[str]
    curves: Sequence[SNCurve]
    scf: Array
    thickness: Array


class ModelDamage:
    """By spot. `parts` [condition, spot] add up to `value`, the Miner sum over the life `T` of `rule`."""

    def __init__(self, rule: Formulas, conditions: Sequence[SolvedCondition], spots: Spots, findings: Findings) -> None:
        self.rule, self.conditions, self.spots = rule, conditions, spots
        self.life, count = float(rule["T"]), len(spots.points)
        self.scf, self.factors, self.angle = np.ones((3, count))
        self.parts, self.surface = np.zeros((len(conditions), count)), np.zeros(count, int)
        alike = defaultdict(list)
        for index, key in enumerate(zip(spots.curves, np.isnan(spots.scf).tolist(), strict=True)):
            alike[key].append(index)
        for (curve, is_blank), group in alike.items():
            formulas = curve.at(None if is_blank else spots.scf[group], spots.thickness[group])
            self.scf[group], self.factors[group] = formulas["SCF"], formulas["factor"]
            findings.rely_on(formulas, "factor", *curve.symbols, responses=[spots.names[at] for at in group])
            self._add_up(np.array(group), curve)
        self.value: Array = self.parts.sum(axis=0)

    def _add_up(self, group: Array, curve: SNCurve) -> None:
        exposures = [
            Exposure(one.stresses, one.basis.factors, one.sea.climate, one.share * self.life) for one in self.conditions
        ]
        # An element is a spot of its plate field too.
        distinct, back = np.unique(np.c_[self.spots.points[group], self.factors[group]], axis=0, return_inverse=True)
        found = worst_planes(exposures, distinct[:, 0].astype(int), curve.lines, distinct[:, 1])
        self.parts[:, group], self.surface[group], self.angle[group] = (part[..., back.ravel()] for part in found)

    def in_full(self, spots: Sequence[HotSpot], indices: Array, findings: Findings) -> Damages:
        """The same sums from stress RAOs, as any others are made, and with the same warnings on the RAOs' grid."""
        return self._sums(spots, self.spots.points[indices], self.surface[indices], self.angle[indices], findings)

    def _sums(
        self, spots: Sequence[HotSpot], points: Array, surface: Array, angle: Array, findings: Findings
    ) -> Damages:
        loadings, names = [], tuple(spot.response for spot in spots)
        for one in self.conditions:
            stresses = np.einsum("pi,pic->pc", normal_stress(angle), one.stresses[points, surface])
            values, source = np.tensordot(stresses, one.basis.factors, 1), f"the model in '{one.basis.condition}'"
            sea = copy(one.sea)
            sea.raos = replace(sea.raos, names=names, units=("MPa",) * len(names), values=values, source=source)
            sea.findings = findings
            loadings.append(SpectralLoading(sea))
        return Damages(self.rule, loadings, [one.share for one in self.conditions], spots, findings)

    def steps(self, spot: HotSpot, index: int) -> Steps:
        surfaces, angles = np.repeat([0, 1], len(_SHOWN)), np.tile(np.radians(_SHOWN), 2)
        trials = [spot._replace(name=str(at), response=str(at)) for at in range(len(angles))]
        points = np.full(len(angles), self.spots.points[index])
        around = self._sums(trials, points, surfaces, angles, Findings()).value.reshape(2, -1)
        directions: list[tuple[str, ...]] = [("direction", *SURFACES)]
        directions += [
            (f"{angle} deg", *(format_amount(value, digits=4) for value in values))
            for angle, values in zip(_SHOWN, around.T, strict=True)
        ]
        how = (
            "The damage of the normal stress in each direction, measured from the element's x axis towards its "
            f"y axis. The top is on the side of its normal. The peak is on the {SURFACES[self.surface[index]]} surface "
            f"at {np.degrees(self.angle[index]):.4g} deg, and the steps below are for that stress."
        )
        conditions = [("", "condition", "share", "solver cases", "error in test waves", "damage")]
        for number, (one, part) in enumerate(zip(self.conditions, self.parts[:, index], strict=True), 1):
            sizes = format_amount(one.share), str(one.basis.cases), f"{one.error:.2%}", format_amount(part)
            conditions.append((str(number), one.basis.condition, *sizes))
        sums = (
            "Each wave's stress is a sum of the stresses of the solver's cases, with the weights that give its loads."
        )
        return [
            NumericalStep("Surface and direction", how, directions),
            NumericalStep("Loading conditions", sums, conditions),
            *self.in_full([spot], np.array([index]), Findings()).steps(0),
        ]
