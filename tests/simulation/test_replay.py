"""Replaying order lines, on cases small enough to work out by hand."""

from math import inf, nan

import numpy as np
import pytest

from planner.network import Depot, Network, Target
from planner.simulation import replay


def shop(quantity=1, wait=0):
    return Network(
        [Depot("Shop", 1, lead_time=3, order_quantity=quantity, target=Target(0.9, wait))], 0
    )


def test_lines_of_one_day_keep_their_order_and_a_large_one_blocks_the_rest():
    result = replay(shop(), -1, [1], [([5, 0, 0], [1, 3, 1])], end=10)
    assert result.waits[0].tolist() == [0, 3, 3]
    assert result.on_time[0].tolist() == [1, 0, 0]
    assert result.mean_on_hand[0] == pytest.approx((2 * 5 + 1 * 3 + 2 * 2) / 10)


def test_a_delivery_comes_before_the_lines_of_its_day():
    assert replay(shop(), -1, [0], [([0, 3], [1, 1])]).waits[0].tolist() == [0, 0]


@pytest.mark.parametrize("names", ["AB", "BA"])
def test_the_dc_serves_the_depots_of_one_day_by_name(names):
    network = Network([Depot(name, 1, lead_time=1) for name in names], 10)
    result = replay(network, 0, [-1, -1], [([0], [1]), ([0], [1])])
    assert dict(zip(names, np.concatenate(result.waits), strict=True)) == {"A": 1, "B": 11}


def test_a_warm_up_uses_stock_but_is_not_judged():
    result = replay(shop(), -1, [0], [([-1, 0], [1, 1])], start=0, end=4)
    np.testing.assert_array_equal(result.on_time[0], [nan, 0])
    assert result.mean_on_hand[0] == 0.25


def test_the_last_line_is_judged_by_the_delivery_under_way():
    result = replay(shop(wait=3), -1, [-1], [([9], [1])], end=10)
    assert (result.waits[0].tolist(), result.on_time[0].tolist()) == ([3], [1])


@pytest.mark.parametrize(("end", "judged"), [(6, nan), (7, 0)])
def test_a_line_that_waits_for_later_demand_is_late_once_its_wait_has_passed(end, judged):
    result = replay(shop(5, wait=4), -1, [-5], [([2], [1])], end=end, positions=[0, 0])
    assert result.waits[0].tolist() == [inf]
    np.testing.assert_array_equal(result.on_time[0], [judged])


def test_stock_below_the_reorder_point_is_ordered_at_the_outset():
    result = replay(shop(), -1, [4], [([5], [5])], positions=[0, 0])
    assert result.waits[0].tolist() == [0]


def test_default_positions_are_uniform_and_follow_the_seed():
    def stock(seed):
        return replay(shop(4), -1, [2], [([], [])], seed=seed).mean_on_hand[0]

    stocks = [stock(seed) for seed in range(200)]
    values, counts = np.unique(stocks, return_counts=True)
    assert values.tolist() == [3, 4, 5, 6] and counts.min() > 30
    assert [stock(seed) for seed in range(20)] == stocks[:20]


@pytest.mark.parametrize(
    ("orders", "options", "message"),
    [
        ([], {}, "order lines for 1 depots"),
        ([([1, 2], [1])], {}, "one day and one size"),
        ([([nan], [1])], {}, "one day and one size"),
        ([([1], [-2])], {}, "whole number of at least 1"),
        ([([5], [1])], {"end": 5}, "after every order line"),
        ([([5], [1])], {"positions": [1]}, "starting position"),
    ],
)
def test_refuses(orders, options, message):
    with pytest.raises(ValueError, match=message):
        replay(shop(), -1, [0], orders, **options)
