"""What the four models do with a planner's choices, and with unusual items."""

import math
import subprocess
import sys
from dataclasses import replace

import pytest

from planner.models.thesis import THESIS_MODELS, ThesisOptions, optimise, search, stock_curve
from planner.network import Depot, Network, Target
from tests.models.thesis import published
from tests.models.thesis.networks import random_network

DEFAULT = ThesisOptions()
WAIT = Target(0.95, 4)
each_model = pytest.mark.parametrize("model", THESIS_MODELS)

UNUSUAL = {
    "no lead times": Network([Depot("A", 0.1, [1, 3]), Depot("B", 0.01, target=WAIT)], 0, 20),
    "no depot lead time": Network([Depot("A", 0.1, [2]), Depot("B", 0.01, target=WAIT)], 30),
    "an hour's lead time": Network([Depot("A", 2, [1, 2], 0.04, 1, WAIT)], 0.04, 50),
    "bulk": Network(
        [Depot("A", 0.5, [1, 20_000, 50_000], 3, 100_000), Depot("B", 0.01, [50_000], 3, 1, WAIT)],
        90,
        1_000_000,
        lead_time_sd=30,
    ),
    "batch above the DC's": Network([Depot("A", 0.01, [1], 3, 500, WAIT)], 30, 2),
    "once in a century": Network([Depot("A", 1 / 36_500, [1, 900], 14, 1, WAIT)], 900),
    "nearly 100%": Network([Depot("A", 0.02, [1, 9], 3, 1, Target(0.999999, 4))], 60),
    "nearly constant lead time": Network([Depot("A", 1, [1, 2], 3)], 60, lead_time_sd=1e-6),
    "wild lead time": Network([Depot("A", 1, [1, 2], 3)], 60, lead_time_sd=300),
}


@each_model
@pytest.mark.parametrize("formulas", ["published", "corrected"])
@pytest.mark.parametrize("name", UNUSUAL)
@pytest.mark.filterwarnings("error")
def test_unusual_items_get_a_plan_that_meets_its_targets(name, formulas, model):
    network = UNUSUAL[name]
    policy = optimise(network, model, ThesisOptions(formulas))
    assert policy.dc_reorder_point >= -network.order_quantity
    rows = zip(network.depots, policy.reorder_points, policy.service, policy.targets, strict=True)
    for depot, point, service, target in rows:
        assert point >= -depot.order_quantity
        assert target.share - 1e-8 <= service <= 1


def test_without_lead_times_a_depot_holds_one_order():
    network = Network([Depot("A", 0.1, [7])], 0, fixed_reorder_point=5)
    assert optimise(network, "vNext", DEFAULT).reorder_points == (6,)


@each_model
def test_an_item_without_orders_is_not_stocked(model):
    network = Network([Depot("A", 0), Depot("B", 0, fixed_reorder_point=2)], 30, 5)
    policy = optimise(network, model, DEFAULT)
    assert (policy.dc_reorder_point, policy.reorder_points) == (-1, (-1, 2))
    assert stock_curve(network, model, DEFAULT) == {-1: 0}
    assert optimise(Network([], 30, fixed_reorder_point=4), model, DEFAULT).total_stock == 4


@each_model
def test_a_depot_without_orders_changes_nothing(model):
    network = published.network("table_11")
    wider = replace(network, depots=[Depot("idle", 0, order_quantity=7), *network.depots])
    alone, policy = optimise(network, model, DEFAULT), optimise(wider, model, DEFAULT)
    assert policy.reorder_points == (-1, *alone.reorder_points)
    assert policy.service[1:] == alone.service
    assert stock_curve(wider, model, DEFAULT)[policy.dc_reorder_point] == policy.total_stock


@each_model
def test_fixed_reorder_points_and_targets_of_zero(model):
    depots = [
        Depot("fixed high", 0.01, [2], 3, 1, WAIT, fixed_reorder_point=400),
        Depot("fixed low", 0.1, [1], 3, 5, WAIT, fixed_reorder_point=-4),
        Depot("not stocked", 0.1, [1], 3, 5, Target(0)),
    ]
    policy = optimise(Network(depots, 30, 5, fixed_reorder_point=77), model, DEFAULT)
    assert (policy.dc_reorder_point, policy.reorder_points) == (77, (400, -4, -1))
    assert policy.service[0] == pytest.approx(1)
    assert policy.service[1] < 0.5


def test_svsl_raises_a_wait_that_is_too_short_and_says_so():
    policy = optimise(published.network("table_11"), "SVSL", DEFAULT)
    assert [target.wait for target in policy.targets] == [4, 4, 4, 15, 4]
    assert policy.notes[3] == "Wait raised from 4 to 15 days: SVSL needs lead time + 1"


def test_svsl_raises_the_upper_bound_no_further_than_needed():
    network = published.network("table_10")
    low_bound = ThesisOptions(dc_fill_rate_max=0.7)
    policy = optimise(network, "SVSL", low_bound)
    assert policy.dc_reorder_point == published.RESULTS["table_10"].dc_reorder_point
    assert "DC fill rate max" in policy.dc_note
    assert optimise(network, "SVSL", DEFAULT).dc_note == ""
    lower = optimise(replace(network, fixed_reorder_point=4), "SVSL", low_bound)
    assert min(lower.service) < 0.95
    assert [bool(note) for note in lower.notes] == [service < 0.95 for service in lower.service]


@each_model
@pytest.mark.parametrize("seed", range(6))
def test_the_global_search_finds_the_bottom_of_the_curve(seed, model):
    network = random_network(seed)
    curve = stock_curve(network, model, DEFAULT)
    bisected = optimise(network, model, DEFAULT)
    assert curve[bisected.dc_reorder_point] == bisected.total_stock
    assert optimise(network, model, ThesisOptions(search="global")).total_stock == min(
        curve.values()
    )


@pytest.mark.parametrize("seed", range(4))
def test_sampling_a_wide_range_finds_what_trying_all_of_it_does(seed, monkeypatch):
    network, options = random_network(seed, largest_size=60), ThesisOptions("corrected", "global")
    monkeypatch.setattr(search, "EVERY_POINT", 8)
    sampled = optimise(network, "AVSL", options)
    monkeypatch.setattr(search, "EVERY_POINT", math.inf)
    curve = stock_curve(network, "AVSL", options)
    assert len(curve) > 50
    assert sampled.total_stock == min(curve.values())


def test_absurd_demand_is_refused_in_words():
    with pytest.raises(ValueError, match="too large to plan"):
        optimise(Network([Depot("A", 100, [1, 10**13])], 300), "AVSL", DEFAULT)


@pytest.mark.parametrize(
    "choice",
    [{"formulas": "printed"}, {"dc_fill_rate_max": 1}, {"dc_fill_rate_min": 0.995}],
    ids=str,
)
def test_bad_options_are_refused(choice):
    with pytest.raises(ValueError, match="must be"):
        ThesisOptions(**choice)


def test_an_unknown_model_is_refused():
    with pytest.raises(ValueError, match="vNext, SVSL, AVSL, EVSL"):
        optimise(Network([Depot("A", 1)], 5), "XVSL", DEFAULT)


def test_the_options_come_without_scipy():
    code = "import sys, planner.models.thesis; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
