"""The lid covers the waterplane, and so removes the irregular frequencies."""

from itertools import pairwise

import numpy as np
import pytest
from scantle.analysis.hull.diffraction import WaveProblem, divided
from scantle.analysis.hull.geometry import Panels, Waterline
from scantle.analysis.hull.panelling.lid import lid


def walls(*outline, draft=5.5):
    return np.array([[(*a, 0), (*a, -draft), (*b, -draft), (*b, 0)] for a, b in pairwise(outline)], float)


def square(x, y, half):
    return walls(*((x + a * half, y + b * half) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))))


HALF_BARGE = walls((120, 0), (120, 12), (0, 12), (0, 0))


@pytest.mark.parametrize(
    ("corners", "is_half", "area"),
    [
        (HALF_BARGE, True, 120 * 12),
        (walls((120, 0), (100, 12), (0, 12), (0, 0)), True, 110 * 12),
        (np.concatenate([square(x, y, 8) for x in (-30, 30) for y in (-30, 30)]), False, 4 * 16**2),
        (np.concatenate([square(0, 0, 30), square(0, 0, 10)]), False, 60**2 - 20**2),  # A moonpool.
    ],
)
def test_a_lid_covers_most_of_the_waterplane_and_no_more(corners, is_half, area):
    found = Panels(lid(corners, 4, is_half))
    assert 0.9 * area < found.areas.sum() < area
    assert found.normals[:, 2] == pytest.approx(-1)


def test_a_barge_has_no_irregular_frequency():
    """The box's first is at 1.44 rad/s: omega^2 = g k / tanh(k T), with k = pi sqrt(1/L^2 + 1/B^2)."""
    pytest.importorskip("capytaine")
    bottom = [[(0, 0, -5.5), (0, 12, -5.5), (120, 12, -5.5), (120, 0, -5.5)]]
    panels = Panels(divided(np.concatenate([HALF_BARGE, bottom]), 6)[0])
    problem, up = (
        WaveProblem(panels.corners, True, Waterline(0), np.zeros(3), 6.1),
        -panels.normals[:, 2] * panels.areas,
    )
    damping = [-(problem.solve(w, [], 1025, 9.81, np.inf)[1][2] @ up).imag / w for w in (1.35, 1.4, 1.45, 1.5, 1.55)]
    assert min(damping) > 0
    assert (np.diff(damping) < 0).all()
