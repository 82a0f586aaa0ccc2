"""The array mechanism against a plain event loop, customer for customer."""

import copy
import itertools

import numpy as np
import pytest

from planner.simulation import replay
from planner.simulation.customers import generator
from planner.simulation.mechanism import Orders, System, operate
from tests.simulation.event_loop import EventLoop
from tests.simulation.networks import random_network, random_orders, random_points

DAYS = 600


def lead_times(network, random):
    mean, sd = network.lead_time, network.lead_time_sd
    if not sd:
        return itertools.repeat(mean)
    return (random.gamma((mean / sd) ** 2, sd**2 / mean) for _ in itertools.count())


@pytest.mark.parametrize("whole_days", [False, True], ids=["any time", "ties"])
@pytest.mark.parametrize("gamma", [False, True], ids=["constant", "overtaking"])
def test_replay_equals_the_event_loop(gamma, whole_days):
    waited = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        network = random_network(random, gamma)
        points = random_points(random, network)
        quantities = [place.order_quantity for place in (network, *network.depots)]
        positions = [r + random.integers(1, q + 4) for r, q in zip(points, quantities, strict=True)]
        orders = random_orders(random, network, DAYS, whole_days)

        result = replay(
            network, points[0], points[1:], orders, start=50, end=DAYS, positions=positions
        )

        supplier = lead_times(network, generator(1, "surroundings", network.name))
        loop = EventLoop(network, points, positions, orders, supplier, (50, DAYS))
        for waits, expected in zip(result.waits, loop.waits, strict=True):
            np.testing.assert_allclose(waits, expected, atol=1e-6, err_msg=f"seed {seed}")
            waited += np.count_nonzero(waits)
        stock = [location.stock_days / (DAYS - 50) for location in loop.locations]
        assert [result.dc_mean_on_hand, *result.mean_on_hand] == pytest.approx(stock, abs=1e-5)
    assert waited > 1000


@pytest.mark.parametrize("gamma", [False, True], ids=["constant", "overtaking"])
def test_daily_order_of_events_equals_the_event_loop(gamma):
    for seed in range(60):
        random = np.random.default_rng(seed)
        network = random_network(random, gamma)
        points = random_points(random, network)
        system = System.of(network, points[0], points[1:])
        orders = random_orders(random, system.network, DAYS, whole_days=True)
        orders = [Orders(np.sort(times), sizes) for times, sizes in orders]
        same_random = copy.deepcopy(random)

        flows = operate(system, system.max_stock, orders, random, daily=True)

        ranks = {
            (depot, day): same_random.random()
            for depot, flow in enumerate(flows[1:])
            for day in flow.placed.times
        }
        loop = EventLoop(
            system.network,
            system.reorder_points,
            system.max_stock,
            orders,
            (max(round(days), int(days > 0)) for days in lead_times(network, same_random)),
            (0, DAYS),
            rank=lambda depot, day, ranks=ranks: ranks.get((depot, day), 0),
        )
        for flow, waits in zip(flows[1:], loop.waits, strict=True):
            assert (flow.departures - flow.demand.times).tolist() == waits
        for flow, location in zip(flows, loop.locations, strict=True):
            assert list(zip(*flow.placed, strict=True)) == location.orders


def test_units_balance():
    for seed in range(60):
        random = np.random.default_rng(seed)
        network = random_network(random, gamma=seed % 2)
        points = random_points(random, network)
        system = System.of(network, points[0], points[1:])
        orders = [Orders(np.sort(t), s) for t, s in random_orders(random, system.network, DAYS)]

        dc, *depots = flows = operate(system, system.max_stock, orders, random)

        shipped = dc.demand.sizes[np.isfinite(dc.departures)].sum()
        assert shipped == sum(d.received.sizes[np.isfinite(d.received.times)].sum() for d in depots)
        assert dc.demand.sizes.sum() == sum(depot.placed.sizes.sum() for depot in depots)
        for flow, point, full in zip(flows, system.reorder_points, system.max_stock, strict=True):
            assert flow.placed.sizes.sum() == flow.received.sizes.sum()
            for day in range(0, DAYS + 100, 25):
                came = flow.received.sizes[flow.received.times < day].sum()
                assert flow.position + came >= flow.demand.sizes[flow.departures < day].sum()
                assert point < flow.position_before(day) <= full
