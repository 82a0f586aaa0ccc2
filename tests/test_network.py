import copy
import pickle
from dataclasses import replace

import pytest

from planner import Depot, Network, Target, optimise


def test_sizes_become_a_distribution():
    depot = Depot("A", 1, [3, 1, 3, 3.0])
    assert (depot.sizes, depot.weights, depot.mean_size) == ((1, 3), (0.25, 0.75), 2.5)
    assert depot == Depot("A", 1, [1, 3, 7], weights=[2, 6, 0]) == replace(depot)


@pytest.mark.parametrize(
    ("sizes", "quantity", "pack", "lot"),
    [
        ([2, 4], 6, 2, 6),
        ([4, 8], 2, 2, 4),  # each customer triggers an order of exactly their size
        ([6], 4, 2, 4),
        ([6], 1, 1, 6),
    ],
)
def test_packs(sizes, quantity, pack, lot):
    depot = Depot("A", 1, sizes, order_quantity=quantity)
    assert (depot.pack, depot.lot) == (pack, lot)
    assert Network([depot, Depot("idle", 0)], 1, order_quantity=24).pack == lot


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Target(1.0), "below 1"),
        (lambda: Target(0.9, -1), "wait time"),
        (lambda: Depot("A", float("nan")), "order rate"),
        (lambda: Depot("A", 1, [0]), "order size"),
        (lambda: Depot("A", 1, []), "at least one"),
        (lambda: Depot("A", 1, [1, 2], weights=[1]), "one weight"),
        (lambda: Depot("A", 1, order_quantity=1.5), "order quantity"),
        (lambda: Network([], 0, lead_time_sd=1), "cannot vary"),
        (lambda: Network([Depot("A", 1), Depot("A", 2)], 1), "name of its own"),
        (lambda: optimise(Network([], 1), "best"), "choose from exact"),
    ],
)
def test_bad_values_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_depot_reaches_a_worker_whole():
    depot = Depot("North", 0.2, [1, 4], 3, 5, Target(0.9, 4), [3, 1], 2, 1, 7)
    assert pickle.loads(pickle.dumps(depot)) == copy.deepcopy(depot) == depot
