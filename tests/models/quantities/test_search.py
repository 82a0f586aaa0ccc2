"""The search for order quantities, against trying them all."""

import itertools

import numpy as np
import pytest

from planner import Depot, Network, Target
from planner.models.quantities.search import best_quantities
from planner.models.quantities.trials import Item, Terms, for_own_targets, trials_of


def small_item(rng):
    depots = [
        Depot(name, rng.uniform(0.005, 0.04), [[1], [1, 2]][rng.integers(2)], 3, 1, Target(0.95))
        for name in "AB"[: rng.integers(1, 3)]
    ]
    terms = (Terms(50), *[Terms(10)] * len(depots))
    return Item(Network(depots, 30), rng.uniform(20, 120), terms)


def cost(item, quantities):
    return trials_of([item.ordering(quantities)], for_own_targets)[0].cost


def chosen(item):
    return best_quantities([item], for_own_targets)[0]


def test_it_is_close_to_brute_force():
    rng = np.random.default_rng(0)
    items, found, least = [small_item(rng) for _ in range(6)], 0, 0
    for item, result in zip(items, best_quantities(items, for_own_targets), strict=True):
        depots = len(item.network.depots)
        sets = itertools.product(range(1, 10), *[range(1, 4 if depots > 1 else 11)] * depots)
        least += min(t.cost for t in trials_of(list(map(item.ordering, sets)), for_own_targets))
        found += (own := cost(item, result.quantities))
        assert result.saving == pytest.approx(cost(item, item.given) - own)
    assert found <= 1.015 * least


SHOP = Item(Network([Depot("A", 0.2, [1], 3), Depot("B", 0.1, [1], 3)], 30), 5.0, ())


def test_it_keeps_to_each_locations_terms():
    terms = (Terms(50, least=120, multiple=12), Terms(10, multiple=7, least=7), Terms(10, False))
    item = SHOP._replace(terms=terms).ordering((240, 70, 3))
    at_dc, free, held = chosen(item).quantities
    assert (at_dc, free % 7, held) == (120, 0, 3) and free < 70


def test_min_stock_moves_with_the_order_quantity():
    item = SHOP._replace(terms=(Terms(50), Terms(10, min_stock=40), Terms(10)))
    (trial,) = trials_of([item.ordering((50, 15, 1))], for_own_targets)
    assert trial.policy.reorder_points[0] == 40 - 15


def test_given_quantities_stay_unless_the_saving_is_large_both_in_money_and_as_a_share():
    item = SHOP._replace(terms=(Terms(50), Terms(10), Terms(10)))
    best = chosen(item)
    assert chosen(item._replace(least_saving=best.saving - 1)).pays
    assert not chosen(item._replace(least_saving=best.saving + 1)).pays
    at_dc, at_a, at_b = best.quantities
    near = item.ordering((at_dc, at_a - 4, at_b))
    assert 0 < chosen(near).saving < 0.02 * cost(near, near.given)
    assert not chosen(near._replace(least_saving=0)).pays


def test_a_quantity_that_is_too_large_for_the_model_is_passed_over():
    item = SHOP._replace(terms=(Terms(50), Terms(10), Terms(10)))
    trials = trials_of([item, item.ordering((1, 10**8, 1)), item], for_own_targets)
    assert [trial is None for trial in trials] == [False, True, False]


def test_one_site_is_within_a_percent_of_trying_every_quantity():
    rng, items = np.random.default_rng(1), []
    for sizes in ([1], [1], [1, 2, 5], [4]) * 2:
        customers = Depot("", rng.uniform(0.005, 0.1), sizes, fixed_reorder_point=-1)
        terms = Terms(50), Terms(0, is_free=False)
        items.append(Item(Network([customers], 40), rng.uniform(15, 200), terms))
    for item, result in zip(items, best_quantities(items, for_own_targets), strict=True):
        pack = item.network.depots[0].lot
        quantities = (1, *range(pack, 50, pack))
        trials = trials_of([item.ordering((q, 1)) for q in quantities], for_own_targets)
        assert cost(item, result.quantities) <= 1.01 * min(trial.cost for trial in trials)
