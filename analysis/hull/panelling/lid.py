"""Panels over a hull's waterplane, which remove the irregular frequencies of a diffraction solver."""

from itertools import pairwise

import numpy as np

from ..rigid import Array

_CUT = 0.01  # The waterline is taken at this share of the draft, where panels cross it plainly.
_GAP = 0.05  # Of a panel's side, between the lid and the hull.


def lid(corners: Array, side: float, is_half: bool) -> Array:
    """Rectangles that face down at z = 0, in strips across the wetted panels `corners`, or across their port half."""
    ends = _waterline(corners)
    if is_half:
        ends = np.concatenate([ends, ends * [1, -1]])
    gap, found = _GAP * side, []
    for first, last in _lengths(ends):
        for aft, fore in _steps(first + gap, last - gap, side):
            for low, high in _inside(ends, aft, fore):
                for a, b in _steps(max(low + gap, 0 if is_half else -np.inf), high - gap, side):
                    found.append([(aft, a, 0), (aft, b, 0), (fore, b, 0), (fore, a, 0)])
    return np.reshape(found, (-1, 4, 3))


def _waterline(corners: Array) -> Array:
    """[segment, end, xy]"""
    heights, following = corners[..., 2] - _CUT * corners[..., 2].min(), np.roll(corners, -1, axis=1)
    crosses = (heights < 0) != (np.roll(heights, -1, axis=1) < 0)
    share = heights[crosses] / (corners - following)[crosses][:, 2]
    return (corners[crosses] + share[:, None] * (following - corners)[crosses])[:, :2].reshape(-1, 2, 2)


def _lengths(ends: Array) -> list[list[float]]:
    """The stretches of x that have some waterplane."""
    found: list[list[float]] = []
    for first, last in sorted(np.sort(ends[..., 0]).tolist()):
        if found and first <= found[-1][1] + 1e-3:
            found[-1][1] = max(found[-1][1], last)
        else:
            found.append([first, last])
    return found


def _steps(first: float, last: float, side: float) -> list[tuple[float, float]]:
    """None where there is room only for a sliver."""
    count = int(np.ceil((last - first) / side)) if last - first > 2 * _GAP * side else 0
    return list(pairwise(np.linspace(first, last, count + 1).tolist())) if count else []


def _inside(ends: Array, aft: float, fore: float) -> list[tuple[float, float]]:
    """The stretches of y that are inside the waterline all the way from `aft` to `fore`."""
    (x1, y1), (x2, y2) = ends.transpose(1, 2, 0)
    # Between its corners the waterline is straight, so its narrowest is beside one of them, or at an end.
    turns = np.unique(ends[..., 0][(ends[..., 0] > aft) & (ends[..., 0] < fore)])
    found, nudge = [(-np.inf, np.inf)], 1e-3 * (fore - aft)
    for x in [aft + nudge, fore - nudge, *(turns - nudge), *(turns + nudge)]:
        at = (x1 < x) != (x2 < x)
        ys = np.sort(y1[at] + (x - x1[at]) * (y2 - y1)[at] / (x2 - x1)[at]).tolist()
        if len(ys) % 2 == 0:  # Or else x is at a crack between two panels.
            spans = [(max(a, c), min(b, d)) for a, b in found for c, d in zip(ys[::2], ys[1::2], strict=True)]
            found = [(low, high) for low, high in spans if low < high]
    return [span for span in found if np.isfinite(span).all()]
