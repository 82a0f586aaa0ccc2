from functools import cache

import pytest

import planner
from benchmarks.goal_brute_force import frontier, planned, small_company
from tests.workflows.plan.test_goal import SERVICE, company

OBSERVED = {"Demand estimate": "observed"}


@cache
def tables():
    items = company()["Items"][:50]
    return company() | {"Items": items.assign(**{"Current reorder point": 2})}


@cache
def report(goal="each part"):
    return planner.budget(tables(), settings={"Goal": goal})


def row(title, goal="each part"):
    curve = report(goal)["Budget curve"]
    (found,) = curve[curve["Note"].str.startswith(title)].to_dict("records")
    return found


def test_the_curve_is_that_of_brute_force():
    small = small_company(5, 3)
    plans = frontier(planned(small, Goal="overall")[0].portfolio)
    orders = small["Stocking"]["Orders a year"].sum()
    curve = planner.budget(small, settings=OBSERVED)["Budget curve"]
    assert curve["Stock value"][0] == plans[0, 0] and len(curve) > 12
    for value, service in zip(curve["Stock value"], curve["Expected service"], strict=True):
        best = plans[plans[:, 0] <= value][-1, 1] / orders
        assert best - 0.02 <= service <= best + 2e-5


def test_more_stock_buys_more_service_at_a_rising_price():
    curve = report()["Budget curve"]
    for name in ("Stock value", "Expected service"):
        assert curve[name].is_monotonic_increasing
    assert curve["Value for one more order"][curve["Note"] == ""].is_monotonic_increasing
    assert curve["Expected service"].iloc[-1] >= 0.995
    assert (curve["Service by value"] < curve["Expected service"])[1:].all()


def test_a_row_is_what_a_plan_with_that_budget_gives():
    fifth = row("A fifth less stock than today")
    assert fifth["Stock value"] == pytest.approx(
        0.8 * row("The same value as today")["Stock value"]
    )
    settings = {"Goal": "budget", "Stock budget": fifth["Stock value"]}
    plan = planner.plan(tables(), settings=settings)
    assert plan.totals[SERVICE] == pytest.approx(fifth["Expected service"], abs=0.001)
    assert plan.totals["Service by value"] == pytest.approx(fifth["Service by value"], abs=0.02)
    stock = plan["Reorder points"].groupby("Item")["Max stock"].sum()
    assert (stock == 0).sum() == plan.totals["Parts not stocked"] == fifth["Parts not stocked"]


def test_today_and_the_plan_for_each_part_are_marked():
    each_part, plan = row("The same value as the plan for each part"), planner.plan(tables())
    assert each_part["Stock value"] == pytest.approx(plan.totals["Stock value"])
    assert each_part["Plan for each part"] == pytest.approx(plan.totals[SERVICE])
    assert report()["Reorder points"].equals(plan["Reorder points"])
    today, items = row("The same value as today"), tables()["Items"]
    assert today["Stock value"] == pytest.approx(items["Price"] @ (items["Order quantity"] + 2))
    assert today["Today"] < today["Expected service"]
    assert row("The same service as today")["Expected service"] == pytest.approx(
        today["Today"], abs=0.01
    )
    (chart,) = next(sheet for sheet in report().sheets if sheet.name == "Budget curve").charts
    assert chart.marked == ("Today", "Plan for each part")


def test_under_a_goal_its_plan_lies_on_the_curve():
    point, totals = row("This plan", "overall"), report("overall").totals
    assert point["Stock value"] == pytest.approx(totals["Stock value"])
    assert point["This plan"] == point["Expected service"] == pytest.approx(totals[SERVICE])


def test_the_curve_needs_prices_and_the_exact_model():
    small = small_company(0)
    with pytest.raises(planner.PlannerError, match="needs the exact model"):
        planner.budget(small, settings={"Model": "AVSL"})
    with pytest.raises(planner.PlannerError, match="fill in Price"):
        planner.budget(small | {"Items": small["Items"].drop(columns="Price")})
