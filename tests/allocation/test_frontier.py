"""The search along the merged curve, on parts that are either stocked or not."""

import itertools

import numpy as np
import pytest

from planner.allocation.candidates import Totals
from planner.allocation.frontier import Frontier, Limit


def frontier(prices, orders):
    prices, orders = np.array(prices, float), np.array(orders, float)

    def respond(parts, shadow_price):
        stocked = shadow_price * orders[parts] > prices[parts]
        return Totals(prices[parts] * stocked, orders[parts] * stocked, stocked)

    return Frontier(respond, len(prices), (1e-6, 1e9), 1.0)


@pytest.mark.parametrize("seed", range(10))
def test_a_knapsack_is_solved_as_by_brute_force(seed):
    rng = np.random.default_rng(seed)
    prices, orders = rng.lognormal(3, 1, 7), rng.lognormal(0, 0.5, 7)
    plans = np.array(list(itertools.product((0, 1), repeat=7)))
    values, served = plans @ prices, plans @ orders
    need, budget = 0.7 * orders.sum(), 0.4 * prices.sum()
    cheapest = frontier(prices, orders).find(Limit(need)).point
    assert cheapest.served.sum() >= need
    assert cheapest.value.sum() == pytest.approx(values[served >= need].min(), rel=0.002)
    best = frontier(prices, orders).find(Limit(budget, is_budget=True)).point
    assert best.value.sum() <= budget
    assert best.served.sum() == pytest.approx(served[values <= budget].max(), rel=0.002)


def test_a_dear_part_that_jumps_past_the_target_is_left_out():
    found = frontier([1, 1000, 12, 13], [1, 100, 1, 1]).find(Limit(3))
    assert found.point.value.tolist() == [1, 0, 12, 13] and found.shadow_price == pytest.approx(10)


def test_a_small_jump_changes_no_other_part():
    found = frontier([10_000, 10, 6], [10_000, 2, 1]).find(Limit(10_001))
    assert found.point.value.tolist() == [10_000, 10, 0]


def test_equal_parts_are_stocked_in_their_order_and_only_as_needed():
    found = frontier([5] * 1000, [1] * 1000).find(Limit(600))
    assert found.point.value.tolist() == [5] * 600 + [0] * 400


@pytest.mark.parametrize(
    ("limit", "met", "value"),
    [
        (Limit(0), True, 0),
        (Limit(3), False, 9),
        (Limit(-1, True), False, 0),
        (Limit(99, True), True, 9),
    ],
)
def test_a_limit_beyond_the_curve_gives_its_nearest_end(limit, met, value):
    found = frontier([4, 5], [1, 1]).find(limit)
    assert (found.met, found.point.value.sum()) == (met, value)
