"""The service levels, against references that share no code with the model."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks import plain
from planner import Depot, Network, Target, evaluate, optimise
from planner.models.exact import arrays, batching, lots, quadrature
from tests.models.exact.networks import CASES, case_network, random_network
from tests.simulation.event_loop import EventLoop


@pytest.mark.parametrize("case", CASES)
def test_reference_cases(case):
    network = case_network(case)
    service = evaluate(network, case["dc_reorder_point"], case["reorder_points"])
    assert service == pytest.approx(case["service"], abs=1e-5)
    assert optimise(network).total_stock == case["least_sum_of_reorder_points"]


@pytest.mark.parametrize(("lead_time", "dc_reorder_point"), [(10, 1000), (0, -1)])
def test_fill_rate_with_an_ample_dc_is_stockpyls(lead_time, dc_reorder_point):
    network = Network([Depot("A", 1.5, lead_time=2, order_quantity=5)], lead_time)
    assert evaluate(network, dc_reorder_point, [3]) == pytest.approx([0.8666328304], abs=1e-7)


@pytest.mark.parametrize("wait", [0, 2, 3, 12.5, 23, 30])
@pytest.mark.parametrize("rate", [0.1, 40])  # 40 a day needs many nodes and a damped grid
def test_with_no_dc_stock_the_lead_times_add_up(rate, wait):
    network = Network([Depot("A", rate, lead_time=3, target=Target(0.9, wait))], 20)
    point = int(rate * 15)
    expected = stats.poisson.cdf(point, rate * (23 - wait)) if wait < 23 else 1
    assert evaluate(network, -1, [point]) == pytest.approx([expected], abs=1e-5)


@pytest.mark.parametrize("variation", [0.001, 0.3, 1, 2.5])
def test_a_customer_of_an_empty_chain_waits_for_the_supplier(variation):
    depot = Depot("A", 0.01, lead_time=3, target=Target(0.9, 33.01))
    network = Network([depot], 30, lead_time_sd=30 * variation)
    expected = stats.gamma.cdf(30.01, variation**-2, scale=30 * variation**2)
    assert evaluate(network, -1, [-1]) == pytest.approx([expected], abs=1e-5)


@pytest.mark.parametrize("variation", [0.4, 0.6, 1.05, 2])
@pytest.mark.parametrize("orders", [0.3, 10])
def test_demand_in_an_erratic_lead_time_is_negative_binomial(variation, orders):
    network = Network([Depot("A", orders / 30)], 30, lead_time_sd=30 * variation)
    shape = variation**-2
    demand = stats.nbinom(shape, shape / (shape + orders))
    for point in (0, int(demand.ppf(0.95))):
        assert evaluate(network, point, [-1]) == pytest.approx([demand.cdf(point)], abs=2e-5)


@pytest.mark.parametrize("seed", range(8))
def test_against_an_event_by_event_simulation(seed):
    network, rng = random_network(seed), np.random.default_rng(seed)
    policy = optimise(network)
    points = [policy.dc_reorder_point, *policy.reorder_points]
    days = 4000 / sum(depot.orders_per_day for depot in network.depots)
    runs = [_simulated(network, points, days, rng) for _ in range(10)]
    error = np.std(runs, axis=0, ddof=1) / np.sqrt(len(runs))
    assert (np.abs(np.mean(runs, axis=0) - policy.service) <= 4 * error + 5e-4).all()


def _simulated(network, points, days, rng):
    places = [network, *network.depots]
    positions = [
        point + 1 + rng.integers(place.order_quantity)
        for point, place in zip(points, places, strict=True)
    ]
    orders = []
    for depot in network.depots:
        count = rng.poisson(depot.orders_per_day * days)
        times = np.sort(rng.uniform(0, days, count))
        orders.append((times, rng.choice(depot.sizes, count, p=depot.weights)))
    lead_times = itertools.repeat(network.lead_time)
    waits = EventLoop(network, points, positions, orders, lead_times, (0, days)).waits
    return [
        np.mean(np.array(wait)[times > 100] <= depot.target.wait + 1e-9)
        for wait, (times, _), depot in zip(waits, orders, network.depots, strict=True)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_against_the_formula_as_written(seed):
    network = random_network(seed, gamma=seed % 2, busiest=0.5)
    rng = np.random.default_rng(seed)
    dc_point, *points = rng.integers(-1, 12, len(network.depots) + 1).tolist()
    expected = plain.evaluate(network, dc_point, points)
    assert evaluate(network, dc_point, points) == pytest.approx(expected, abs=2e-5)


def test_busy_depots_whose_demand_is_far_from_zero():
    depots = [
        Depot("A", 9, [1, 2, 5], 2, 7),
        Depot("B", 4, [1, 3], 1, 40, Target(0.9, 2)),
        Depot("C", 2, [2, 3], 3, 1, Target(0.9, 4)),
    ]
    network = Network(depots, 20, 50)
    expected = plain.evaluate(network, 690, [95, 5, 8])
    assert min(expected) > 0.5 and max(expected) < 0.99
    assert evaluate(network, 690, [95, 5, 8]) == pytest.approx(expected, abs=2e-5)


def test_shorter_grids_for_the_early_nodes_change_nothing(monkeypatch):
    depots = [
        Depot("A", 2, [1, 2, 9], 2, 12),
        Depot("B", 1, [1, 3], 1, 30),
        Depot("C", 0.5, [2, 3], 3),
    ]
    network, found = Network(depots, 20, 200, lead_time_sd=15), []
    for worth in (0, 10**9):
        monkeypatch.setattr(lots, "_WORTH_A_GRID", worth)
        found.append([evaluate(network, point, [30, 8, 10]) for point in (-1, 150, 500)])
    assert np.array(found[0]) == pytest.approx(np.array(found[1]), abs=3e-7)


@pytest.mark.parametrize("most_orders", [0.01, 3, 900])
def test_the_fast_sums_and_transforms_are_numpys(most_orders):
    values = np.random.default_rng(0).random((3, 5, 256))
    once = values.cumsum(axis=-1)
    np.testing.assert_allclose(arrays.running_sum(values.copy()), once, 1e-12)
    twice = arrays.second_running_sum(values.copy(), 0.5)
    np.testing.assert_allclose(twice, once.cumsum(axis=-1) / 2, 1e-12)
    size = np.fft.rfft(values[:, 0] / once[:, 0, -1:])
    orders = most_orders * np.linspace(0, 1, 24).reshape(3, 8)
    expected = np.exp(orders[..., None] * (size[:, None] - 1))
    np.testing.assert_allclose(arrays.compound_poisson(orders, size), expected, atol=1e-11)


@pytest.mark.parametrize("variation", [0.6, 1.0, 1.6])
def test_a_busy_warehouse_with_an_erratic_supplier_has_negative_binomial_demand(variation):
    """Poisson orders in a gamma lead time. The depot's stock is seen through the time integral."""
    shape, mean = variation**-2, 150
    points = [100, 300, 600]
    expected = stats.nbinom(shape, shape / (shape + mean)).cdf(points)
    network = Network([Depot("A", mean / 30)], 30, lead_time_sd=30 * variation)
    assert quadrature.node_set(network).stretched
    for point, service in zip(points, expected, strict=True):
        for at_depot in (-1, 0, 40, point):
            found = evaluate(network, point - at_depot - 1, [at_depot])
            assert found == pytest.approx([service], abs=5e-5)


def test_twice_the_nodes_change_nothing(monkeypatch):
    networks = [random_network(seed, seed % 2, [0.02, 0.3, 3][seed % 3]) for seed in range(60)]
    policies = [optimise(network) for network in networks]

    def twice(network, rough):
        return quadrature.NodeSet(2 * quadrature.node_set(network).size)

    monkeypatch.setattr(batching, "node_set", twice)
    for network, policy in zip(networks, policies, strict=True):
        finer = evaluate(network, policy.dc_reorder_point, policy.reorder_points)
        assert policy.service == pytest.approx(finer, abs=2e-5)


def test_huge_reorder_points_and_order_quantities_need_no_huge_tables():
    network = Network([Depot("A", 0.1, [1, 2], 3)], 30, order_quantity=10**9)
    assert evaluate(network, 10**12, [10**12]) == (1.0,)
    assert evaluate(network, -1, [2]) == pytest.approx(
        evaluate(replace(network, lead_time=0), -1, [2]), abs=1e-6
    )


@pytest.mark.parametrize(
    ("points", "message"), [([-2], "at least -1"), ([1, 1], "each of the 1"), ([0.5], "whole")]
)
def test_bad_reorder_points(points, message):
    with pytest.raises(ValueError, match=message):
        evaluate(Network([Depot("A", 0.1, order_quantity=5)], 10), 0, points)
