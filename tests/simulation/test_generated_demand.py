"""`simulate` against closed forms, the exact model, and its own promises of repeatability."""

import math
import subprocess
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from planner.models.exact import evaluate
from planner.network import Depot, Network, Target
from planner.simulation import run_lengths, simulate
from planner.simulation.customers import Blocks, Customers
from tests.simulation.networks import random_network

CLOCKS = ["continuous", "daily"]
NORTH = Depot("North", 0.05, (1, 2, 5), 3, 2, Target(0.9, 2))
SOUTH = Depot("South", 0.2, (1, 3), 1, 4)
PART = Network([NORTH, SOUTH], 20, 10, lead_time_sd=6, name="P-1")


def single(rate, lead_time, quantity=1, sizes=(1,), wait=0):
    """One location: with a DC reorder point of -1, the DC passes orders straight on."""
    return Network([Depot("Shop", rate, sizes, lead_time, quantity, Target(0.9, wait))], 0)


def demand(outcome):
    return outcome.customers, outcome.mean_size, outcome.size_variance


def figures(outcome):
    return (*demand(outcome), outcome.service, outcome.low, outcome.mean_wait, outcome.mean_on_hand)


@pytest.mark.parametrize(("point", "quantity"), [(2, 1), (0, 4), (-1, 3), (-3, 5), (-5, 5)])
def test_one_location_follows_the_poisson_formulas(point, quantity):
    rate, lead_time = 0.1, 20
    shop = simulate(single(rate, lead_time, quantity), -1, [point], years=5000).depots[0]

    demands = np.arange(60)
    chances = stats.poisson.pmf(demands, rate * lead_time) / quantity
    levels = np.arange(point + 1, point + quantity + 1)[:, None] - demands
    assert shop.service == pytest.approx((chances * (levels > 0)).sum(), abs=0.005)
    assert shop.mean_on_hand == pytest.approx((chances * levels.clip(min=0)).sum(), abs=0.015)
    backorders = (chances * (-levels).clip(min=0)).sum()
    assert shop.mean_wait == pytest.approx(backorders / rate, rel=0.02)  # Little's law
    assert shop.replenishments_a_year == pytest.approx(365 * rate / quantity, rel=0.01)


def test_waits_of_years_for_later_customers_are_not_cut_short():
    """The DC orders after every fifth customer, who come a year apart; the mean wait is two."""
    network = Network([Depot("Shop", 1 / 365)], 0, 5)
    result = simulate(network, -5, [-1], years=40_000)
    assert result.depots[0].mean_wait == pytest.approx(2 * 365, rel=0.02)
    assert result.depots[0].service == pytest.approx(0.2, abs=0.005)


def test_a_customer_who_is_never_served_is_late():
    shop = simulate(single(0.01, 1, 10**6, wait=4), -1, [-(10**6)], years=100).depots[0]
    assert (shop.service, shop.verdict, shop.mean_on_hand) == (0, "missed", 0)
    assert 4 < shop.mean_wait < math.inf


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_wait_of_exactly_the_allowed_days_is_on_time(clock):
    shop = simulate(single(0.1, 4, wait=4), -1, [-1], clock=clock).depots[0]
    assert (shop.service, shop.mean_wait, shop.wait_quantile(0.95)) == (1, 4, 4)
    assert (shop.served_within(3.99), shop.served_within(4)) == (0, 1)


def test_the_wait_quantile_follows_its_formula():
    """With one unit in stock, the wait is the lead time less the time since the last customer."""
    shop = simulate(single(0.05, 30), -1, [0], years=20_000).depots[0]
    assert shop.wait_quantile(0.95) == pytest.approx(30 + math.log(0.95) / 0.05, abs=0.05)
    assert shop.wait_quantile(0.2) == 0


def test_random_networks_agree_with_the_exact_model():
    """Any reorder point from -1 up, so with packs the starting positions matter."""
    held = []
    for seed in range(60):
        random = np.random.default_rng(seed)
        network = random_network(random)
        dc_point, *points = random.integers(-1, 15, 1 + len(network.depots)).tolist()
        result = simulate(network, dc_point, points, years=400, seed=seed)
        for outcome, exact in zip(result.depots, evaluate(network, dc_point, points), strict=True):
            assert abs(outcome.service - exact) < outcome.high - outcome.low + 1e-4
            held.append(outcome.low - 1e-4 <= exact <= outcome.high + 1e-4)
    assert np.mean(held) > 0.92


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize(
    ("network", "dc_point", "point"),
    [
        pytest.param(PART, -8, -2, id="reorder points"),
        pytest.param(replace(PART, lead_time=400, lead_time_sd=0), 5, 3, id="supplier"),
        pytest.param(replace(PART, order_quantity=1), 5, 3, id="DC order quantity"),
        pytest.param(
            replace(PART, depots=[replace(NORTH, lead_time=9, order_quantity=7), SOUTH]),
            5,
            3,
            id="depot lead time and order quantity",
        ),
        pytest.param(
            replace(PART, depots=[NORTH, Depot("Busy", 4.0)]), 5, 3, id="other depots and batches"
        ),
    ],
)
def test_customers_do_not_depend_on(network, dc_point, point, clock):
    expected = simulate(PART, 5, [3, 6], years=200).depots[0]
    changed = simulate(network, dc_point, [point, 6], years=200, clock=clock).depots[0]
    assert demand(changed) == demand(expected)


@pytest.mark.parametrize("clock", CLOCKS)
def test_the_order_of_depots_changes_nothing(clock):
    east = replace(SOUTH, name="East")
    one = simulate(replace(PART, depots=[NORTH, SOUTH, east]), 5, [3, 6, 2], clock=clock)
    two = simulate(replace(PART, depots=[SOUTH, east, NORTH]), 5, [6, 2, 3], clock=clock)
    assert [figures(one.depots[row]) for row in (1, 2, 0)] == list(map(figures, two.depots))
    assert figures(one.dc) == figures(two.dc)


def test_seed_item_and_depot_each_give_other_customers():
    twins = replace(PART, depots=[NORTH, replace(NORTH, name="Twin")])
    outcomes = [
        *simulate(twins, 5, [3, 3]).depots,
        simulate(twins, 5, [3, 3], seed=2).depots[0],
        simulate(replace(twins, name="P-2"), 5, [3, 3]).depots[0],
    ]
    assert len(set(map(demand, outcomes))) == 4


def test_another_process_gives_the_same_figures_without_pandas_or_models():
    script = (
        "import sys; from planner.network import *; import planner.simulation.workers\n"
        f"print(planner.simulation.simulate({PART!r}, 5, [3, 6]).depots[0].mean_wait)\n"
        "print([name for name in sys.modules if name.startswith(('pandas', 'planner.models'))])"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert output.split() == [str(simulate(PART, 5, [3, 6]).depots[0].mean_wait), "[]"]


def test_customers_are_poisson_with_the_given_sizes():
    depot = Depot("Shop", 0.5, (1, 7, 300), weights=(0.7, 0.2999, 0.0001))
    blocks = Blocks.of(1000)
    source = Customers(depot, "part", 1, blocks)
    times, sizes = source.blocks(0, blocks.number, blocks.days)

    assert stats.kstest(np.diff(times), "expon", args=(0, 2)).pvalue > 0.01
    counts = np.unique(sizes, return_counts=True)[1]
    assert stats.chisquare(counts, np.multiply(depot.weights, len(sizes))).pvalue > 0.01
    few = Customers(depot, "part", 1, blocks).blocks(0, 2, blocks.days)  # drawn in another way
    assert (few.sizes == sizes[: len(few.sizes)]).all()
    assert few.times == pytest.approx(times[: len(few.times)])


@pytest.mark.parametrize("points", [(5, 6), (-7, -3)], ids=["stocked", "backlog"])
def test_a_daily_run_in_parts_equals_the_run_at_once(monkeypatch, points):
    network = Network([SOUTH], 20, 10)  # one depot, a constant lead time: no chance but demand
    whole = simulate(network, points[0], points[1:], clock="daily", years=100)
    monkeypatch.setattr(run_lengths, "_BATCH_CUSTOMERS", 1)
    parts = simulate(network, points[0], points[1:], clock="daily", years=100)
    for one, two in ((whole.dc, parts.dc), (whole.depots[0], parts.depots[0])):
        assert figures(one) == pytest.approx(figures(two), abs=1e-5)
        assert one.period_service == two.period_service
        assert one.wait_counts.tolist() == two.wait_counts.tolist()


@pytest.mark.parametrize("clock", CLOCKS)
def test_memory_does_not_grow_with_the_years(clock):
    def peak(years):
        tracemalloc.start()
        simulate(single(3.0, 5), -1, [10], years=years, clock=clock)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(5000) < 1.2 * peak(500)


def test_a_depot_without_customers_keeps_its_stock_and_has_no_verdict():
    shop = simulate(single(0, 5), -1, [2]).depots[0]
    assert (shop.customers, shop.verdict, shop.mean_on_hand) == (0, "", 3)
    assert math.isnan(shop.service) and math.isnan(shop.wait_quantile(0.95))


def test_other_targets_replace_the_depots_own():
    result = simulate(single(0.1, 4, wait=4), -1, [-1], targets=[Target(0.5, 0)])
    assert (result.depots[0].service, result.depots[0].verdict) == (0, "missed")


@pytest.mark.parametrize(
    ("network", "points", "options", "message"),
    [
        (PART, (5, 3), {}, "give 2 reorder points"),
        (PART, (-11, 3, 3), {}, "the DC must be a whole number of at least -10"),
        (PART, (5, 3, 2.5), {}, "South must be a whole number"),
        (PART, (5, 3, math.nan), {}, "South must be a whole number"),
        (PART, (5, 3, 3), {"clock": "hourly"}, "continuous or daily"),
        (PART, (5, 3, 3), {"years": 0}, "from 1 to 1,000,000 years"),
        (PART, (5, 3, 3), {"years": 10**12}, "from 1 to 1,000,000 years"),
        (single(1000, 1), (-1, 3), {"years": 10**6}, "at most 13,698 years"),
        (single(10_000, 1), (-1, 3), {}, "in memory at once"),
    ],
)
def test_refuses(network, points, options, message):
    with pytest.raises(ValueError, match=message):
        simulate(network, points[0], points[1:], **options)
