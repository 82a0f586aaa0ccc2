"""Replaying order lines, on cases small enough to work out by hand."""

from math import inf, nan

import numpy as np
import pytest

from planner.network import Depot, Network, Target
from planner.simulation import PolicyChange, replay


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


def test_a_rise_is_ordered_on_its_day_and_helps_only_after_the_lead_time():
    result = replay(shop(), -1, [-1], [([11, 14], [1, 1])], changes=[[], [PolicyChange(10, 1, 1)]])
    assert result.waits[0].tolist() == [2, 0]


def test_after_a_cut_the_stock_is_used_up_and_not_replaced():
    lines = [([10, 20, 30], [1, 1, 1])]
    result = replay(shop(), -1, [1], lines, end=40, changes=[[], [PolicyChange(10, -1, 1)]])
    assert result.waits[0].tolist() == [0, 0, 3]
    assert result.mean_on_hand[0] == pytest.approx((2 * 10 + 1 * 10) / 40)


def test_changes_follow_the_callers_order_of_depots():
    network = Network([Depot(name, 1, lead_time=1) for name in "BA"], 10)
    result = replay(
        network, -1, [-1, -1], [([20], [1])] * 2, changes=[[], [PolicyChange(0, 0, 1)], []]
    )
    assert np.concatenate(result.waits).tolist() == [0, 11]


@pytest.mark.parametrize("seed", range(10))
def test_a_change_to_the_same_values_changes_nothing(seed):
    random = np.random.default_rng(seed)
    quantities, points = random.integers(1, 6, 3).tolist(), random.integers(-1, 6, 3).tolist()
    depots = [Depot("AB"[n], 1, lead_time=2, order_quantity=quantities[n + 1]) for n in (0, 1)]
    lines = [(random.integers(0, 200, 40), random.integers(1, 5, 40)) for _ in depots]
    arguments = Network(depots, 15, quantities[0]), points[0], points[1:], lines
    changes = [[PolicyChange(77, *values)] for values in zip(points, quantities, strict=True)]
    plain, changed = replay(*arguments), replay(*arguments, changes=changes)
    assert np.concatenate(changed.waits).tolist() == np.concatenate(plain.waits).tolist()
    assert changed.dc_mean_on_hand == pytest.approx(plain.dc_mean_on_hand)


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
