from itertools import product

import numpy as np
import polars as pl
from scantle.interpreter.evaluate.masks import and_, or_, some, united
from scantle.interpreter.verdict.coverage import STATES, merged

MASKS = [np.True_, np.False_, np.array([True, False, True]), np.array([False, False, True]), np.zeros(3, bool)]


def test_the_short_cuts_agree_with_numpy():
    for first, second in product(MASKS, repeat=2):
        assert np.all(and_(first, second) == first & second) and np.all(or_(first, second) == first | second)
        assert some(first) == first.any()
    assert united(np.array([7, 0, 7]), np.zeros(0, int), np.array([3])).tolist() == [0, 3, 7]
    assert united().tolist() == []


def test_coverage_keeps_the_worst_state_of_each_in_the_order_met():
    rng, states = np.random.default_rng(1), STATES.categories.to_list()
    schema = {"member": pl.String, "rulebook": pl.String, "mode": pl.String, "status": STATES}
    for modes in ([None], [None, "yield", "buckling"]):
        choices = ([None, "A", "B", "C"], ["one", "two"], modes, states)
        rows = [tuple(words[rng.integers(len(words))] for words in choices) for _ in range(60)]
        worst = {}
        for *key, state in rows:
            worst[*key] = max(worst.get((*key,), state), state, key=states.index)
        parts = [pl.DataFrame(part, schema, orient="row") for part in (rows[:25], [], rows[25:])]
        assert merged(parts).rows() == [(*key, state) for key, state in worst.items()]
