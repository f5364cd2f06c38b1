"""Sums, joins and components over arrays of group numbers, with no loop over the groups."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .mesh import Floats, Integers

Mask = NDArray[np.bool_]


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def total(groups: Integers, values: Floats | Mask, count: int) -> Floats:
    if values.ndim == 2:
        return np.column_stack([total(groups, column, count) for column in values.T])
    return np.bincount(groups, values, count).astype(float)


def greatest(groups: Integers, values: Floats, count: int, empty: float = -np.inf) -> Floats:
    """NaN for a group that has one."""
    if values.ndim == 2:
        return np.column_stack([greatest(groups, column, count, empty) for column in values.T])
    found = np.full(count, empty, float)
    with np.errstate(invalid="ignore"):
        np.maximum.at(found, groups, values)
    return found


def least(groups: Integers, values: Floats, count: int, empty: float = np.inf) -> Floats:
    return -greatest(groups, -values, count, -empty)


def first_of(groups: Integers, count: int) -> Integers:
    """The first place of each group, or the length of `groups` for one that has none."""
    found = np.full(count, len(groups))
    np.minimum.at(found, groups, np.arange(len(groups)))
    return found


def ordered(values: Integers) -> Integers:
    """Each value once. Sorting stays in the cache, where the hash table of `np.unique` does not."""
    values = np.sort(values, axis=None)
    return values[np.append(True, values[1:] != values[:-1])[: len(values)]]


def among(values: Integers, chosen: Integers, count: int) -> Mask:
    """For numbers below `count`."""
    marks = np.zeros(count, bool)
    marks[chosen] = True
    return marks[values]


def components(count: int, a: Integers, b: Integers) -> tuple[int, Integers]:
    links = coo_array((np.ones(len(a), bool), (a, b)), shape=(count, count))
    number, labels = connected_components(links, directed=False)
    return number, labels.astype(np.int64)


def pairs_within(groups: Integers) -> tuple[Integers, Integers]:
    """Every two places that are in one group, once."""
    order = np.argsort(groups, kind="stable")
    in_order, places, step = groups[order], np.arange(len(groups)), 0
    firsts, seconds = [places[:0]], [places[:0]]
    while len(places):
        step += 1
        places = places[places + step < len(groups)]
        places = places[in_order[places] == in_order[places + step]]
        firsts.append(order[places])
        seconds.append(order[places + step])
    return np.concatenate(firsts), np.concatenate(seconds)


def join(left: Integers, right: Integers) -> tuple[Integers, Integers]:
    """Every place in `left` with every place in `right` that has the same number."""
    order = np.argsort(right, kind="stable")
    start, end = np.searchsorted(right[order], left), np.searchsorted(right[order], left, side="right")
    lefts = np.repeat(np.arange(len(left)), end - start)
    return lefts, order[np.arange(len(lefts)) + (end - np.cumsum(end - start))[lefts]]


def mutual_best(count: int, a: Integers, b: Integers, scores: Floats) -> Integers:
    """Each place's partner among these pairs, where each is the other's best; else -1."""
    own, other, scores = np.append(a, b), np.append(b, a), np.tile(scores, 2)
    is_best = scores == greatest(own, scores, count)[own]
    partners = np.full(count, -1)
    partners[own[is_best]] = other[is_best]
    return np.where(partners[partners] == np.arange(count), partners, -1)
