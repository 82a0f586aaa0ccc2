import itertools
import math
from dataclasses import replace

import pytest

from benchmarks.plain import PlainModel
from planner import Depot, Network, Target, evaluate, optimise
from planner.models.exact import batching, optimise_many, stock_curve, units
from planner.problems import ItemError
from planner.simulation import simulate
from tests.models.exact.networks import random_network
from tests.models.thesis import published


@pytest.mark.parametrize(
    ("table", "least"), [("table_11", 0), ("table_15", 115), ("table_35", 35), ("table_36", 48)]
)
def test_the_thesis_items(table, least):
    assert optimise(published.network(table)).total_stock == least


@pytest.mark.parametrize("seed", range(20))
def test_against_brute_force(seed):
    """Every DC reorder point and every depot's, with the plain formula; ties go to service."""
    network = random_network(seed, gamma=seed % 4 == 0, busiest=0.1)
    policy = optimise(network)
    models = [PlainModel(network, depot) for depot in network.depots]
    plans = {}
    for dc_point in range(-1, policy.total_stock + len(models) + 1, network.pack):
        points, served = [], 0
        for depot, model in zip(network.depots, models, strict=True):
            service = model.service(dc_point)
            level = next(
                n for n in itertools.count(0, depot.pack) if service[n] >= depot.target.share - 1e-7
            )
            points.append(level - 1)
            served += depot.orders_per_day * service[level]
        plans[dc_point] = dc_point + sum(points), served, tuple(points)
    least = min(total for total, _, _ in plans.values())
    _, served, points = plans[policy.dc_reorder_point]
    assert (policy.total_stock, policy.reorder_points) == (least, points)
    assert served >= max(served for total, served, _ in plans.values() if total == least) - 1e-6
    assert stock_curve(network, plans) == {point: plan[0] for point, plan in plans.items()}


def test_a_batch_gives_what_each_network_gets_alone(monkeypatch):
    networks = [random_network(seed, seed % 2) for seed in range(80)]
    alone = [optimise(network) for network in networks]
    assert optimise_many(networks + networks[:5]) == alone + alone[:5]
    monkeypatch.setattr(batching, "BATCH_NUMBERS", 20_000)
    assert optimise_many(networks) == alone


def test_packs_keep_whole_packs_in_stock():
    depots = [Depot("A", 0.2, [4, 8], 3, 4), Depot("B", 0.1, [2, 6], 3, 6), Depot("C", 0.1, [6], 3)]
    policy = optimise(Network(depots, 30, 10))
    assert (policy.dc_reorder_point + 1) % 2 == 0
    assert [(r + 1) % c for r, c in zip(policy.reorder_points, (4, 2, 6), strict=True)] == [0, 0, 0]


def test_a_target_that_is_met_exactly_is_met():
    policy = optimise(Network([Depot("A", 0.1, [1] * 19 + [50])], 1e-9))
    assert policy.total_stock == -1
    assert policy.service[0] >= 0.95


WAITING = Depot("A", 0.05, [1, 2], 3, target=Target(0.95, 4))
SHELF = Depot("B", 0.2, [1], 1)


def test_a_fixed_depot_makes_the_dc_hold_what_it_needs():
    free = optimise(Network([SHELF], 40, 5))
    point = free.reorder_points[0] - 1
    network = Network([replace(SHELF, fixed_reorder_point=point)], 40, 5)
    policy = optimise(network)
    assert policy.reorder_points[0] == point
    assert min(policy.service) >= 0.95 and policy.notes == ("",)
    assert policy.total_stock == min(stock_curve(network, range(-1, 60)).values())
    assert policy.dc_reorder_point > free.dc_reorder_point


def test_a_fixed_depot_that_cannot_meet_its_target_says_so():
    policy = optimise(Network([replace(SHELF, fixed_reorder_point=0), WAITING], 40))
    assert policy.reorder_points[0] == 0 and policy.service[1] >= 0.95
    assert policy.service[0] == pytest.approx(math.exp(-0.2), abs=0.01)  # as with an ample DC
    assert "cannot be met" in policy.notes[0] and not policy.notes[1]


def test_depots_make_up_for_a_fixed_dc():
    network = Network([SHELF, WAITING], 40, fixed_reorder_point=2)
    policy = optimise(network)
    assert policy.dc_reorder_point == 2 and min(policy.service) >= 0.95
    assert max(evaluate(network, 2, [point - 1 for point in policy.reorder_points])) < 0.95


def test_no_demand_and_no_target_need_no_stock():
    idle, unstocked = Depot("C", 0), replace(SHELF, target=Target(0))
    assert optimise(Network([], 10)).total_stock == -1
    assert optimise(Network([idle], 10)).reorder_points == (-1,)
    with_others = optimise(Network([idle, unstocked, WAITING], 40))
    assert with_others.reorder_points[:2] == (-1, -1)
    assert with_others.service[:2] == (1, 0) and with_others.service[2] >= 0.95


def test_orders_made_of_one_large_pack_are_planned_exactly():
    single = optimise(Network([SHELF, WAITING], 40))
    depots = [replace(d, sizes=[50_000 * size for size in d.sizes]) for d in (SHELF, WAITING)]
    bulk = optimise(Network(depots, 40))
    assert bulk.service == single.service and "50,000" in bulk.dc_note
    assert bulk.total_stock + 3 == 50_000 * (single.total_stock + 3)


@pytest.mark.parametrize("quantities", [(1, 1, 1), (123_457, 30_011, 7)])
def test_a_bulk_item_meets_its_targets_in_simulation(quantities):
    depots = [
        Depot("A", 0.05, [50_000, 48_731, 12_345, 3], 3, quantities[1]),
        Depot("B", 0.02, [61_003, 999], 3, quantities[2], Target(0.95, 4)),
    ]
    network = Network(depots, 45, quantities[0])
    policy = optimise(network)
    assert "safe side" in policy.dc_note
    run = simulate(network, policy.dc_reorder_point, policy.reorder_points, years=4000)
    for outcome, promised in zip(run.depots, policy.service, strict=True):
        assert 0.95 <= promised <= outcome.high + 0.002
        assert outcome.service < 0.985


@pytest.mark.parametrize("quantity", [1, 20])
def test_a_coarser_unit_costs_a_busy_item_little(monkeypatch, quantity):
    depots = [Depot(name, 3, range(9, 31), 3, quantity) for name in "AB"]
    network = Network(depots, 60, 100)
    least = optimise(network)
    monkeypatch.setattr(batching, "ITEM_NUMBERS", 1e4)
    coarse = optimise(network)
    assert "safe side" in coarse.dc_note and not least.dc_note
    assert least.total_stock <= coarse.total_stock <= 1.015 * least.total_stock
    monkeypatch.undo()
    true = evaluate(network, coarse.dc_reorder_point, coarse.reorder_points)
    assert all(level >= promised for level, promised in zip(true, coarse.service, strict=True))


DIRECT = Depot("direct", 0.05, [50], fixed_reorder_point=-1, target=Target(0.9))
IN_LOTS = [Depot(name, 0.05, [50, 100], 0, 99, Target(0.9)) for name in "ABC"]


@pytest.mark.parametrize(
    "network",
    [
        Network([*IN_LOTS, DIRECT], 20),  # lots of 99 are counted as lots of 50
        Network([*IN_LOTS, DIRECT], 20, fixed_reorder_point=599),
        Network(
            [replace(DIRECT, orders_per_day=10, sizes=[49, 50], weights=())], 20
        ),  # many orders
    ],
)
def test_the_dcs_margin_keeps_a_rounded_item_on_the_safe_side(monkeypatch, network):
    monkeypatch.setattr(batching, "counted", lambda network: units.counted(network, 50))
    coarse = optimise(network)
    monkeypatch.undo()
    assert "safe side" in coarse.dc_note
    assert evaluate(network, coarse)[-1] >= coarse.service[-1]


@pytest.mark.parametrize(
    ("network", "cause"),
    [
        (Network([Depot("A", 1e5)], 900), "90,000,000 orders in a supplier lead time"),
        (Network([Depot("A", 0.1, order_quantity=10**8)], 9), "quantity of 100,000,000 at A"),
        (Network([Depot("A", 100)], 30, lead_time_sd=300), "SD is 300 days"),
    ],
)
def test_an_absurd_item_is_refused_with_the_cause(network, cause):
    with pytest.raises(ItemError, match=f"too large for the exact model, with .*{cause}"):
        optimise(network)
