"""Locations that order only every so many days: the simulator, and the models against it."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import gamma, poisson

from planner import Depot, Network, Target, evaluate, optimise, simulate_policy
from planner.models.stock import mean_stock
from planner.simulation import PolicyChange, replay
from tests.simulation.event_loop import EventLoop
from tests.simulation.networks import random_network, random_orders, random_points

WAITS = (np.arange(2000) + 0.5) / 2000  # for an order day, as a share of the interval


def test_replay_equals_the_event_loop():
    for seed in range(30):
        random = np.random.default_rng(seed)
        network = random_network(random, False)
        weekly, *others = network.depots  # only one, as the order among several is random
        depots = [replace(weekly, order_interval=7), *others]
        network = replace(network, depots=depots, order_interval=10 * (seed % 2))
        points = random_points(random, network)
        quantities = [place.order_quantity for place in (network, *depots)]
        positions = np.add(points, quantities).tolist()
        orders = random_orders(random, network, 400, False)
        result = replay(network, points[0], points[1:], orders, end=400, positions=positions)
        supplier = itertools.repeat(network.lead_time)
        loop = EventLoop(network, points, positions, orders, supplier, (0, 400), first_days=[5, 0])
        for waits, expected in zip(result.waits, loop.waits, strict=True):
            np.testing.assert_allclose(waits, expected, atol=1e-6, err_msg=f"seed {seed}")


def test_a_higher_reorder_point_is_ordered_up_to_on_the_next_order_day():
    network = Network([Depot("Shop", 0.1, lead_time=2, order_interval=7)], 0)
    lines = [([15, 22, 24], [1, 1, 1])]
    result = replay(network, -1, [-1], lines, changes=[[], [PolicyChange(16, 0, 1)]])
    assert result.waits[0].tolist() == [21 + 2 - 15, 21 + 2 - 22, 28 + 2 - 24]


def test_depots_that_share_an_order_day_take_turns_at_being_first():
    depots = [Depot(name, 0.5, target=Target(0.5, 7), order_interval=7) for name in "AB"]
    network = Network(depots, 7)
    policy = replace(optimise(network), dc_reorder_point=4, reorder_points=(-1, -1))
    first, second = simulate_policy(network, policy, years=100).depots
    assert first.service == pytest.approx(second.service, abs=0.03) and first.service < 0.8


@pytest.mark.parametrize("wait", [0, 2, 5, 9.5])
@pytest.mark.parametrize("point", [-1, 0, 3])
def test_a_depot_with_an_ample_dc_has_the_lead_time_plus_a_uniform_wait(wait, point):
    network = Network([Depot("Shop", 0.4, [1], 3, 1, Target(0.9, wait), order_interval=7)], 20)
    days = 3 + 7 * WAITS - wait
    expected = np.where(days <= 0, 1, poisson.cdf(point, 0.4 * days.clip(0))).mean()
    assert evaluate(network, 100, [point])[0] == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize("sd", [0, 1, 8])
@pytest.mark.parametrize("interval", [0, 7])
def test_without_stock_at_the_dc_both_waits_add_to_the_lead_time(sd, interval):
    depot = Depot("Shop", 0.2, [1], 1, 1, Target(0.9, 4), order_interval=interval)
    network = Network([depot], 20, lead_time_sd=sd, order_interval=14)
    supplier = gamma.ppf(WAITS, (20 / sd) ** 2, scale=sd**2 / 20) if sd else np.array([20.0])
    few = (np.arange(20) + 0.5) / 20
    days = supplier[:, None, None] + 14 * few[:, None] + interval * few + 1 - 4
    expected = poisson.cdf(7, 0.2 * days.clip(0)).mean()
    assert evaluate(network, -1, [7])[0] == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize("dc_interval", [0, 14])
def test_the_promise_the_stock_and_the_order_lines_hold_with_weekly_depots(dc_interval):
    depots = [
        Depot("Busy", 1.0, [1, 1, 3], 2, order_interval=7),
        Depot("Lots", 0.4, [1, 2], 3, 5, order_interval=7),
        Depot("Slow", 0.02, [1], 2, 1, Target(0.95, 6), order_interval=7),
    ]
    network = Network(depots, 45, 4, order_interval=dc_interval)
    policy = optimise(network)
    result = simulate_policy(network, policy, years=600)
    assert [depot.service for depot in result.depots] == pytest.approx(policy.service, abs=0.008)
    stock, everyone = mean_stock([network], [policy]), [result.dc, *result.depots]
    assert stock.on_hand.sum() == pytest.approx(sum(one.mean_on_hand for one in everyone), rel=0.03)
    orders = [one.replenishments_a_year for one in everyone]
    assert stock.replenishments_a_year[1:] == pytest.approx(orders[1:], rel=0.06)
    assert stock.replenishments_a_year[0] <= (365 / 14 if dc_interval else sum(orders[1:]))


def test_a_thesis_model_adds_half_the_interval_to_each_lead_time():
    weekly = Network([Depot("Shop", 1.0, lead_time=3, order_interval=8)], 30, order_interval=20)
    longer = Network([Depot("Shop", 1.0, lead_time=7)], 40)
    assert optimise(weekly, "vNext") == optimise(longer, "vNext")
