"""Lowest and highest reorder points, and the depots that hold no stock."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.plain import PlainModel
from planner import Depot, Network, Target, evaluate, optimise
from planner.models.thesis import THESIS_MODELS
from planner.network import NO_STOCK
from tests.models.exact.networks import random_network

SHELF = Depot("B", 0.2, [1], 1)


def with_bounds(location, rng):
    lowest, highest = (int(rng.integers(-1, n)) if rng.random() < 0.5 else None for n in (8, 25))
    return replace(location, lowest_reorder_point=lowest, highest_reorder_point=highest)


def allowed(location, most):
    lowest = location.lowest_reorder_point
    lowest = NO_STOCK if lowest is None else lowest
    highest = most if location.highest_reorder_point is None else location.highest_reorder_point
    return [r for r in range(lowest, highest + 1) if (r + 1) % location.pack == 0] or [lowest]


@pytest.mark.parametrize("seed", range(10))
def test_against_brute_force(seed):
    rng, network = np.random.default_rng(seed), random_network(seed, busiest=0.1)
    depots = [with_bounds(depot, rng) for depot in network.depots]
    network = with_bounds(replace(network, depots=depots), rng)
    policy = optimise(network)
    assert policy.dc_reorder_point in allowed(network, 500)
    assert policy.service == evaluate(network, policy)
    models = [PlainModel(network, depot) for depot in depots]
    goals = []
    for depot, model, point in zip(depots, models, policy.reorder_points, strict=True):
        assert point in allowed(depot, 500)
        best = model.service_at(allowed(network, 500)[-1], allowed(depot, 500)[-1])
        goals.append(depot.target.share if best >= depot.target.share else best - 0.01)
    assert all(level >= goal - 1e-5 for level, goal in zip(policy.service, goals, strict=True))
    if goals != [depot.target.share for depot in depots]:
        assert any(policy.notes)
        return
    totals = []
    for dc_point in allowed(network, policy.total_stock + len(depots)):
        totals.append(dc_point)
        for depot, model in zip(depots, models, strict=True):
            service = model.service(dc_point)
            meets = service >= depot.target.share - 1e-7
            enough = (r for r in allowed(depot, 500) if meets[min(r + 1, len(meets) - 1)])
            totals[-1] += next(enough, np.inf)
    assert policy.total_stock == min(totals)


@pytest.mark.parametrize("model", ["exact", *THESIS_MODELS])
def test_every_model_keeps_to_the_bounds(model):
    depots = [
        replace(SHELF, name="raised", lowest_reorder_point=19),
        replace(SHELF, name="capped", highest_reorder_point=0),
        replace(SHELF, name="crossed", lowest_reorder_point=7, highest_reorder_point=2),
        replace(SHELF, name="fixed", lowest_reorder_point=7, fixed_reorder_point=3),
        replace(SHELF, name="no target", lowest_reorder_point=1, target=Target(0)),
        Depot("no demand", 0, lowest_reorder_point=2),
    ]
    for bound, point in itertools.product(("lowest", "highest"), (3, 200)):
        policy = optimise(Network(depots, 40, **{f"{bound}_reorder_point": point}), model)
        assert policy.reorder_points == (19, 0, 7, 3, 1, 2)
        assert (policy.dc_reorder_point - point) * (1 if bound == "lowest" else -1) >= 0
    assert optimise(Network([], 40, lowest_reorder_point=4), model).dc_reorder_point == 4


def test_a_target_above_the_highest_point_is_treated_as_at_a_fixed_depot():
    capped = optimise(Network([replace(SHELF, highest_reorder_point=0)], 40))
    fixed = optimise(Network([replace(SHELF, fixed_reorder_point=0)], 40))
    assert replace(capped, notes=fixed.notes) == fixed
    assert "may not be raised" in capped.notes[0]


@pytest.mark.parametrize("sizes", [[500], [50_000, 61_003]])
def test_a_min_stock_is_not_rounded_up_to_a_whole_order(sizes):
    depot = Depot("A", 0.01, sizes, 3, target=Target(0), lowest_reorder_point=1)
    policy = optimise(Network([depot], 30, lowest_reorder_point=2))
    assert (policy.dc_reorder_point, policy.reorder_points) == (2, (1,))


@pytest.mark.parametrize(("rate", "wait"), [(0.01, 0), (0.3, 0), (0.3, 4), (20, 0)])
def test_one_warehouse_is_the_textbook_base_stock(rate, wait):
    customers = Depot("direct", rate, target=Target(0.95, wait), fixed_reorder_point=NO_STOCK)
    policy = optimise(Network([customers], 30))
    demand = stats.poisson(rate * (30 - wait))
    assert policy.dc_reorder_point == demand.ppf(0.95)
    assert policy.service == pytest.approx([demand.cdf(policy.dc_reorder_point)], abs=1e-5)


def test_first_orders_elsewhere_move_equal_stock_to_the_dc():
    seller = Depot("A", 0.002, lead_time=3, target=Target(0.9, 4))
    fast = replace(seller, target=Target(0.9, 0), lead_time=0.01)
    others = Depot("others", 5e-4, lead_time=3, target=Target(0, 4), fixed_reorder_point=NO_STOCK)
    policy = optimise(Network([seller, others], 30))
    assert (policy.dc_reorder_point, policy.reorder_points) == (0, (-1, -1))
    assert policy.service[1] == pytest.approx(np.exp(-0.0025 * 29), abs=1e-5)
    assert optimise(Network([fast, others], 30)).reorder_points == (0, -1)
