"""Logic on masks, which are often one value for all rows.

numpy takes 30 times as long to combine an array with such a value as with another array. No mask is changed in place.
"""

import numpy as np

from ...compiler.runtime import Index, Mask, Value


def some(rows: Mask) -> bool:
    return rows is np.True_ or (rows is not np.False_ and bool(np.count_nonzero(rows)))


def and_(first: Mask, second: Mask) -> Mask:
    if first is np.True_ or second is np.False_:
        return second
    return first if second is np.True_ or first is np.False_ else first & second


def or_(first: Mask, second: Mask) -> Mask:
    if first is np.False_ or second is np.True_:
        return second
    return first if second is np.False_ or first is np.True_ else first | second


def united(*rows: Index) -> Index:
    """The rows that are among any of these, in order. It is many times as quick as numpy's `unique`."""
    found = np.zeros(max((int(one.max(initial=0)) for one in rows), default=0) + 1, bool)
    for one in rows:
        found[one] = True
    return np.flatnonzero(found)


def uniform(value: Value) -> Value:
    """One value in place of an array that holds no other. All that follows from it is then worked out once."""
    if getattr(value, "ndim", 0) != 1 or not len(value):
        return value
    bits = value.view(f"u{value.itemsize}")
    return value[0] if bits[0] == bits[-1] == bits[len(bits) // 2] and (bits == bits[0]).all() else value
