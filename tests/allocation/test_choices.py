"""An item's best choice at a shadow price, against every reorder point by the plain formula."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.plain import PlainModel
from planner import Depot, Network, Target, evaluate
from planner.allocation import choices
from planner.allocation.candidates import Candidates, Shelves
from planner.allocation.choices import Request, choices_of
from tests.models.exact.networks import random_network


def best_choice(network, shadow_price, **request):
    """The DC's and the depots' max stock, their service, and the lower bound."""
    (found,) = choices_of([Request(network, tuple(shadow_price), **request)])
    pairs = np.arange(len(shadow_price))
    candidates = Candidates([found], np.ones(1), Shelves(pairs, np.array(shadow_price), pairs))
    options, picked = candidates.select(np.ones(len(shadow_price)))
    units = [*candidates.dc_units[options].tolist(), *candidates.units[picked].tolist()]
    return units, candidates.service[picked], found.bound


def least_cost(network, shadow_price, most):
    models, costs = [PlainModel(network, depot) for depot in network.depots], []
    for dc_point in range(-1, most, network.pack):
        costs.append(dc_point + network.order_quantity)
        for depot, model, money in zip(network.depots, models, shadow_price, strict=True):
            service = model.service(dc_point)[:: depot.pack]
            units = depot.pack * np.arange(len(service)) + depot.order_quantity - 1
            costs[-1] += (units - money * service)[service >= depot.target.share].min()
    return min(costs)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 8])
def test_against_brute_force(seed, monkeypatch):
    network, rng = random_network(seed, busiest=0.2), np.random.default_rng(seed)
    depots = [
        replace(depot, target=Target(rng.choice([0, 0, 0.9]), depot.target.wait))
        for depot in network.depots
    ]
    network = replace(network, depots=depots)
    shadow_price = [10 ** rng.uniform(2.5, 3.7) * depot.orders_per_day for depot in depots]
    units, service, bound = best_choice(network, shadow_price)
    cost, least = (
        sum(units) - service @ shadow_price,
        least_cost(network, shadow_price, sum(units) + 10),
    )
    error = 2e-5 * sum(shadow_price)
    assert bound - error <= least <= cost + error <= bound + 0.002 * sum(units) + 2 * error
    places = network, *depots
    dc_point, *points = (held - p.order_quantity for held, p in zip(units, places, strict=True))
    assert service == pytest.approx(evaluate(network, dc_point, points), abs=1e-6)

    monkeypatch.setattr(choices, "CLOSE_ENOUGH", 0.5)  # the bound holds wherever the search ends
    assert best_choice(network, shadow_price)[2] <= least + error


def test_a_floor_next_to_100_percent_leaves_a_choice():
    network = Network([Depot("A", 0.3, [1, 3], 3, target=Target(1 - 1e-9))], 30, 1, 30)
    assert best_choice(network, [1.0])[1] == pytest.approx([1], abs=1e-5)


def test_a_large_order_is_stocked_whole_or_not_at_all():
    network = Network([Depot("A", 0.002, [37, 38], 3, target=Target(0))], 10)
    assert best_choice(network, [30])[0] == [0, 0]
    assert best_choice(network, [45])[0] == [0, 38]


def test_an_item_in_packs_is_counted_in_single_units():
    single = Network([Depot("A", 0.1, [1, 2], 3, target=Target(0))], 30)
    packs = Network([replace(single.depots[0], sizes=[5000, 10_000])], 30)
    assert best_choice(packs, [5000 * 80])[0] == [5000 * n for n in best_choice(single, [80])[0]]


def test_a_location_with_a_least_stock_holds_that_or_nothing():
    network = Network([Depot("A", 0.002, [1], 3, target=Target(0))], 10, highest_reorder_point=-1)
    assert best_choice(network, [5])[0] == [0, 1]
    assert best_choice(network, [5], least_stock=(1, 6))[0] == [0, 0]
    assert best_choice(network, [7], least_stock=(1, 6))[0] == [0, 6]


def test_working_in_pieces_finds_the_same_cost_and_bound(monkeypatch):
    depots = [Depot("A", 1.5, [1, 2], 3, 4, Target(0)), Depot("B", 0.8, [1], 5, 1, Target(0))]
    network, prices = Network(depots, 60, 20, 20), np.array([3000.0, 1500.0])
    sizes, grid = [], choices.Grid

    def measured(*arguments):
        made = grid(*arguments)
        sizes.append(len(made.service))
        return made

    monkeypatch.setattr(choices, "Grid", measured)
    units, service, _ = best_choice(network, prices)
    cost, largest = sum(units) - service @ prices, max(sizes[1:])
    sizes.clear()
    monkeypatch.setattr(choices, "MOST_CELLS", 500)
    units, service, bound = best_choice(network, prices)
    assert max(sizes[1:]) < largest / 2
    assert bound <= cost <= bound + 0.0021 * sum(units)
    assert sum(units) - service @ prices <= bound + 0.0021 * sum(units)
