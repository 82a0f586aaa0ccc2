"""The last buy of a discontinued part."""

import numpy as np
import pytest

import planner
from planner.workflows.stock.last_buy import LifetimeDemand
from tests.workflows.stock.shelves import balanced, day, listed, part, tables


@pytest.mark.parametrize(
    ("orders", "variation", "sizes"),
    [(0.4, 1.0, [1]), (12, 0.3, [1, 2, 10]), (60, 0.0, [4]), (40, 0.1, [900, 5001])],
)
def test_the_stock_fills_the_targets_share_of_simulated_orders(orders, variation, sizes):
    random = np.random.default_rng(1)
    rates = random.gamma(1 / variation, variation, 10_000) if variation else np.ones(10_000)
    counts = random.poisson(orders * rates)
    is_order = np.arange(counts.max()) < counts[:, None]
    used = (random.choice(sizes, is_order.shape) * is_order).cumsum(axis=1)
    demand = LifetimeDemand(orders, variation, np.array(sizes, float), np.ones(len(sizes)))
    stock = demand.stock_for(0.95)
    assert (used[is_order] <= stock).mean() > 0.94 and (used[is_order] < stock).mean() < 0.96
    assert demand.left_of(stock) == pytest.approx((stock - used[:, -1]).clip(0).mean(), rel=0.03)


def discontinued(name, on_hand, last_day, until=5 * 365 - 1, **cells):
    dates = {"Last buy by": day(last_day), "Needed until": until and day(until)}
    return part(name, (on_hand, 0, 2, 1, None), Target=0.9, **dates, **cells)


def test_a_last_buy_takes_the_place_of_the_purchase_and_its_stock_is_no_excess():
    """36 orders in three years, so five more years have 60, with a variation of 1/36."""
    parts = [
        discontinued("now", 1, 10),
        discontinued("packs", 1, 10, **{"Order multiple": 25}),
        discontinued("plenty", 100, 10),
        discontinued("later", 3, 200),
        discontinued("passed", 1, -5),
        discontinued("no end", 3, 10, None),
    ]
    demand = [(-30 * n - 1, item["Item"], "DC", 1) for item, _ in parts for n in range(36)]
    result = balanced(*parts, demand=demand, purchase_budget=100)
    lifetime = LifetimeDemand(36 / 1096 * 1825, 1 / 36, np.ones(1), np.ones(1))
    need = lifetime.stock_for(0.9)
    assert 58 < need < 66
    *due, later = listed(result.moves, "Item", "Action", "Quantity", "When")
    assert sorted(due) == [("now", "last buy", need - 1, "now"), ("packs", "last buy", 75, "now")]
    assert later == ("later", "last buy", pytest.approx(need - 3 - 7, abs=2), "by 2026-07-20")
    assert f"about {lifetime.left_of(need):.0f} will be left" in result.moves["Note"].sum()
    assert result.totals.purchase_value == 100 * (need - 1 + 75)
    assert listed(result.excess, "Item", "Excess") == [("plenty", 100 - need)]
    assert (
        result.months["Purchases"][6] > 100 * later[2] and not result.months["Purchases"][7:].any()
    )
    said = " ".join(problem.message for problem in result.problems)
    assert all(part in said for part in ("(no end)", "(passed)", f"{need - 1:.0f} units", "alone"))


@pytest.mark.parametrize("goal", ["each part", "overall"])
def test_once_the_date_has_passed_the_dc_has_no_reorder_point(goal):
    parts = [discontinued("passed", 50, -5, **{"Order quantity": 5}), discontinued("open", 50, 5)]
    demand = [(-30 * n - 1, item["Item"], "DC", 1) for item, _ in parts for n in range(36)]
    rows = planner.plan(tables(*parts, demand=demand, goal=goal))["Reorder points"]
    assert listed(rows, "Reorder point", "Max stock", "Expected service")[0] == (-1, 0, 1)
    assert rows["Max stock"][1] > 0
