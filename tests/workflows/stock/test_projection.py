"""The twelve months against the exact model, and against their own sums."""

import numpy as np
import pytest

from planner.inputs.log import Log
from planner.portfolio.build import build_portfolio
from planner.portfolio.policy import today
from planner.workflows.evaluation import evaluate
from planner.workflows.stock.actions import actions_of
from planner.workflows.stock.last_buy import last_buys
from planner.workflows.stock.projection import project
from planner.workflows.totals import totals
from tests.workflows.stock.shelves import part, tables, typed_stock


def projected(parts, raised_by=0, **more):
    data, stock = typed_stock(tables(*parts, **more), Log(), raised_by)
    return data, project(stock, actions_of(stock, last_buys(data, stock, Log())))


def test_from_a_settled_state_it_stays_at_the_evaluations_service_and_mean_value():
    """With Q = 1, a settled DC has the Poisson demand of one lead time on order."""
    random, parts, orders = np.random.default_rng(1), [], []
    for number in range(1500):
        due = np.ceil(random.uniform(0, 60, random.poisson(12 * 60 / 365)) - 0.5)
        orders += [(f"P{number}", None, 1, day, f"D{at}") for at, day in enumerate(due)]
        shelf = max(4 - len(due), 0), None, 3, 1, 12
        parts.append(part(f"P{number}", shelf, Reserved=max(len(due) - 4, 0)))
    data, (plan, _) = projected(parts, orders=orders)
    one = build_portfolio(data, ["P0"])
    exact = totals(evaluate(one, today(one.locations)))
    assert plan.months["service"].to_numpy() == pytest.approx(exact.service, abs=0.02)
    assert plan.months["value_on_hand"].to_numpy() == pytest.approx(
        1500 * exact.mean_value, rel=0.03
    )
    assert plan.months["purchases"].sum() == pytest.approx(1500 * 12 * 100, rel=0.005)


def test_a_rise_costs_cash_now_and_helps_after_a_lead_time_and_the_sums_add_up():
    _, (plan, now) = projected([part("A", (1, 0, 0, 1, 12))], raised_by=3)
    plan, now = plan.months, now.months
    assert (plan["purchases"] - now["purchases"]).to_numpy() == pytest.approx([300] + [0] * 11)
    assert plan["service"][0] == now["service"][0]
    assert (plan["service"] - now["service"])[2:].min() > 0.4
    # What was bought by the end of October is there by the end of December: 60 days, less one.
    delivered = plan["received"].sum() - plan["issued"].sum() / 2  # less the DC's own shipments
    assert delivered == pytest.approx(plan["purchases"][:10].sum(), rel=0.01)
    # What was there and was bought, less the year's demand, is the max stock.
    assert 100 + plan["purchases"].sum() - 1200 == pytest.approx(400, abs=1)


def test_a_cut_returns_cash_only_as_the_part_is_used():
    _, (plan, now) = projected([part("A", (50, 0, 49, 1, 2))], raised_by=-45)
    assert plan.months["purchases"].sum() == 0
    assert now.months["purchases"].sum() == pytest.approx(200, abs=1)
    assert plan.months["value_on_hand"].iloc[-1] == pytest.approx(4800, abs=1)


def test_a_transfer_leaves_one_shelf_and_reaches_the_other_and_today_buys_instead():
    depots = {"Full": (5, 0, 0, 1, 0), "Empty": (0, 0, 1, 1, 0)}
    _, (plan, now) = projected([part("A", (0, 0, -1, 1, 0), depots)])
    figures = ["purchases", "received", "issued"]
    assert plan.months[figures].sum().tolist() == pytest.approx([0, 200, 200])
    assert now.months["purchases"].sum() == pytest.approx(200)
    assert (plan.months["value_on_hand"][11], now.months["value_on_hand"][11]) == pytest.approx(
        (500, 700)
    )


def test_the_order_of_the_rows_changes_nothing():
    parts = [part(name, (1, 0, 1, 2, 3), {"X": (0, 0, 0, 1, 5)}) for name in "ABC"]
    one, other = (projected(order)[1].plan.months for order in (parts, parts[::-1]))
    assert one.drop(columns="month").to_numpy() == pytest.approx(
        other.drop(columns="month").to_numpy()
    )
