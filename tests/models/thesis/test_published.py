"""The models against the thesis's tables."""

from dataclasses import replace

import pytest

from planner.models.thesis import ThesisOptions, optimise, stock_curve
from tests.models.thesis.published import RESULTS, network

TABLES = [name for name, result in RESULTS.items() if result.reorder_points]


def planned(name, **changes):
    result = RESULTS[name]
    return optimise(replace(result.network, **changes), result.model, result.options)


def test_18_of_19_central_reorder_points():
    found = {name: planned(name).dc_reorder_point for name in TABLES}
    different = {n: point for n, point in found.items() if point != RESULTS[n].dc_reorder_point}
    assert len(found) == 19
    assert different == {"table_13": -143}


def test_222_of_223_depot_reorder_points():
    pairs = {}
    for name in TABLES:
        result = RESULTS[name]
        policy = planned(name, fixed_reorder_point=result.dc_reorder_point)
        rows = zip(result.network.depots, result.reorder_points, policy.reorder_points, strict=True)
        pairs |= {(name, depot.name): (printed, found) for depot, printed, found in rows}
    assert len(pairs) == 223
    assert {key: pair for key, pair in pairs.items() if pair[0] != pair[1]} == {
        ("table_32", "WL14"): (15, 16)
    }


@pytest.mark.parametrize("name", sorted(RESULTS.keys() - {"table_13", "table_32"}))
def test_total_stock(name):
    """Tables 22 and 23 are the global minima, and EVSL's total is -2."""
    assert planned(name).total_stock == RESULTS[name].total_stock


def test_table_13_is_on_a_flat_stretch_of_the_curve():
    curve = stock_curve(network("table_13"), "vNext", ThesisOptions())
    assert curve[-135] == RESULTS["table_13"].total_stock
    assert all(278 <= curve[point] <= 282 for point in range(-160, -120))


def test_the_curve_of_item_one_has_the_dip_that_bisection_misses():
    curve = stock_curve(network("table_11"), "AVSL", ThesisOptions())
    assert curve == dict(enumerate([4, 4, 4, 5, 6, 6, 2, 3, 4, 5, 6], start=-1))


@pytest.mark.parametrize(
    ("given", "model", "table"),
    [
        ("table_11", "vNext", "table_9"),
        ("table_15", "vNext", "table_13"),
        ("table_30", "SVSL", "table_10"),
    ],
)
def test_a_model_changes_the_targets_it_cannot_plan_for(given, model, table):
    """WL5 of item I has a lead time of 1, so its wait of 2 days is lead time + 1 already."""
    policy = optimise(network(given), model, ThesisOptions())
    assert policy.targets == tuple(depot.target for depot in network(table).depots)
    assert policy.reorder_points == planned(table).reorder_points
    changed = [d.target != t for d, t in zip(network(given).depots, policy.targets, strict=True)]
    assert [bool(note) for note in policy.notes] == changed
