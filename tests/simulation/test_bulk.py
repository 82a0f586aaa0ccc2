"""Screws by the 50,000: the exact model counts them in a coarser unit, the simulator one by one."""

import tracemalloc
from dataclasses import replace

import pytest

from planner.models.exact import optimise
from planner.network import Depot, Network, Target
from planner.simulation import simulate


def screws(depot_quantity, dc_quantity):
    north = Depot("North", 12 / 365, (1200, 48_750, 50_000, 61_003), 3, depot_quantity)
    south = Depot("South", 0.8 / 365, (50_000, 75_001), 3, target=Target(0.95, 4))
    return Network([north, south], 45, dc_quantity, name="screw")


@pytest.mark.parametrize("quantities", [(1, 1), (25_000, 200_000), (12_345, 100_001)])
def test_a_bulk_plan_meets_its_targets(quantities):
    network = screws(*quantities)
    policy = optimise(network)
    assert "rounded to the safe side" in policy.dc_note

    result = simulate(network, policy.dc_reorder_point, policy.reorder_points, years=50_000)

    for outcome, promised in zip(result.depots, policy.service, strict=True):
        noise = outcome.high - outcome.low
        assert noise < 0.005
        assert outcome.service + noise >= promised >= outcome.target.share
        assert outcome.service < promised + 0.02  # the safe side is not a wasteful one


@pytest.mark.parametrize("clock", ["continuous", "daily"])
def test_the_work_follows_the_orders_and_not_the_units(clock):
    """Memory stands in for time, which a test cannot measure steadily: all work is on arrays."""

    def peak(network, point):
        tracemalloc.start()
        result = simulate(network, point, [point, point], clock=clock)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most, [outcome.customers for outcome in result.depots]

    bulk = screws(1, 1)
    singles = replace(bulk, depots=[replace(d, sizes=(1,), weights=()) for d in bulk.depots])
    bulk_bytes, bulk_customers = peak(bulk, 99_999)
    single_bytes, single_customers = peak(singles, 1)
    assert bulk_customers == single_customers
    assert bulk_bytes < 1.5 * single_bytes
