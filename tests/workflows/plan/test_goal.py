"""One target, a target for each depot, or a budget, over all parts."""

import itertools
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

import planner
from benchmarks.goal_brute_force import frontier, planned, small_company
from benchmarks.portfolio import make
from planner import PlannerError
from planner.inputs.read import load
from planner.parallel import Runner
from planner.portfolio.policy import item_policies
from planner.simulation import simulate_policy
from planner.workflows.plan.goal import estimate, overall_figures
from planner.workflows.plan.goal import figures as names
from planner.workflows.plan.proposal import make_proposal

SERVICE = "Expected service, over all orders"


@cache
def company():
    """Sixty slow and middling parts at four depots, of which ten have never sold."""
    tables = make(70, seed=3, constant_lead_times=True)
    demand, items = tables["Demand"], tables["Items"]
    lines = demand.groupby("Item")["Quantity"].agg(["size", "max"])
    items = items[items["Item"].isin(lines.index[(lines["size"] < 150) & (lines["max"] < 30)])][:60]
    demand = demand[demand["Item"].isin(items["Item"][:50])]
    depots = ["W01", "W02", "W03", "W07"]
    demand = demand.assign(Depot=[depots[int(name[1:]) % 4 - 1] for name in demand["Depot"]])
    items = items.assign(**{"Order quantity": items["Order quantity"].clip(upper=3)})
    items.loc[items.index[50:], ["Price", "Order quantity"]] = [(p, 4) for p in [0.5, 9e5] * 5]
    return {
        "Items": items.reset_index(drop=True),
        "Depots": tables["Depots"][tables["Depots"]["Depot"].isin(depots)],
        "Demand": demand,
    }


@cache
def plan_for(goal, **settings):
    data = load(company())
    return make_proposal(replace(data, settings=replace(data.settings, goal=goal, **settings)))


def figures(plan):
    return {name: value for name, value, _ in plan.figures}


def by_depot(plan, service):
    """The orders a year, and those in time, at each depot. First orders count."""
    rows, first = plan.portfolio.locations, plan.portfolio.first_orders
    own = rows[rows["role"].isin(["depot", "direct"])]
    orders = np.append(own["orders_a_year"], first["orders_a_year"])
    in_time = orders * np.nan_to_num(service[[*own.index, *first["place"]]])
    table = pd.DataFrame({"orders": orders, "in_time": in_time})
    return table.groupby(np.append(own["location"], first["depot"])).sum()


def overall_service(plan):
    totals = by_depot(plan, plan.evaluation["service"]).sum()
    return totals["in_time"] / totals["orders"]


@pytest.mark.parametrize("seed", range(4))
def test_against_brute_force(seed):
    tables, target = small_company(seed, 2 + seed % 2), (0.8, 0.9, 0.97)[seed % 3]
    plan, value, served, bound = planned(tables, Goal="overall", Overall_target=target)
    plans, orders = frontier(plan.portfolio), tables["Stocking"]["Orders a year"].sum()
    least = plans[plans[:, 1] >= target * orders][0, 0]
    assert served >= target * orders and bound <= least <= value <= 1.1 * least
    assert figures(plan)[names.GAP] == pytest.approx(value / bound - 1)

    _, value, served, bound = planned(tables, Goal="budget", Stock_budget=1.2 * least)
    assert bound <= plans[plans[:, 1] >= served - 1e-4][0, 0] <= value <= 1.2 * least
    assert served >= plans[plans[:, 0] <= 1.2 * least][-1, 1] - 0.005 * orders


@pytest.mark.parametrize("target", [0.6, 0.7, 0.8, 0.9])
def test_a_dear_part_is_stocked_part_of_the_way_where_that_is_enough(target):
    """With three orders in a lead time, the first units serve few: the hull jumps from 0 to 5."""
    prices = np.array([500, 2, 40])
    items = {"Item": list("ABC"), "Price": prices, "Lead time (days)": 30, "Order quantity": 1}
    days = pd.date_range("2023-01-01", "2023-12-31", periods=36).date
    lines = pd.DataFrame(itertools.product(days, "ABC", [1]), columns=["Date", "Item", "Quantity"])
    tables = {"Items": pd.DataFrame(items), "Demand": lines}
    stocks = np.array(list(itertools.product(range(14), repeat=3)))
    service, values = poisson.cdf(stocks - 1, 36 * 30 / 365).mean(axis=1), stocks @ prices
    least = values[service >= target].min()
    assert planned(tables, Goal="overall", Overall_target=target)[1] == least
    served = planned(tables, Goal="budget", Stock_budget=least)[2]
    assert served / 108 == pytest.approx(service[values <= least].max(), abs=1e-3)


def test_a_part_that_jumps_is_tried_with_other_stock_at_its_depots():
    tables = small_company(18, 2)
    plan, value, _, _ = planned(tables, Goal="overall", Overall_target=0.8)
    plans, orders = frontier(plan.portfolio), tables["Stocking"]["Orders a year"].sum()
    assert value == plans[plans[:, 1] >= 0.8 * orders][0, 0]


def test_the_same_service_takes_less_than_a_target_for_each_part():
    each_part = plan_for("each part")
    service = overall_service(each_part)
    plan = plan_for("overall", overall_target=service)
    value = plan.evaluation["stock_value"].sum()
    assert service <= overall_service(plan) < service + 0.002
    assert value < 0.8 * each_part.evaluation["stock_value"].sum()
    told = overall_figures(each_part.curve(load(company()), Runner()))
    assert {name: value for name, value, _ in told}[names.SAME_SERVICE] == pytest.approx(
        value, rel=0.01
    )


def test_a_sample_is_marked_and_comes_close(monkeypatch):
    plan = plan_for("each part")
    whole = overall_figures(plan.curve(load(company()), Runner()))
    monkeypatch.setattr(estimate, "SAMPLE_ITEMS", 40)
    monkeypatch.setattr(estimate, "SAMPLE_SECONDS", 0)
    part = overall_figures(plan.curve(load(company()), Runner()))
    assert [name for name, *_ in part[1:]] == [name + " (estimate)" for name, *_ in whole[1:]]
    assert part[1][1] == pytest.approx(whole[1][1], rel=0.1)


@pytest.mark.parametrize("goal", ["overall", "each depot"])
def test_the_simulation_and_the_exact_model_confirm_the_service(goal):
    plan, simulated = plan_for(goal), []
    for network, policy, _ in item_policies(plan.portfolio, plan.policy):
        assert policy.service == pytest.approx(planner.evaluate(network, policy), abs=2e-5)
        run = simulate_policy(network, policy, years=600)
        simulated += [np.nan, *(outcome.service for outcome in run.depots)]
    promised, got = (
        by_depot(plan, plan.evaluation["service"]),
        by_depot(plan, np.array(simulated)),
    )
    if goal == "overall":
        promised, got = promised.sum(), got.sum()
    assert np.all(promised["in_time"] >= 0.95 * promised["orders"])
    assert np.all(abs(got["in_time"] - promised["in_time"]) < 0.006 * promised["orders"])


def test_each_depot_has_its_own_target_and_worth():
    tables = company() | {
        "Depots": company()["Depots"].assign(**{"Overall target": [0.99, None, 0.8, 0]})
    }
    plan = make_proposal(load(tables, {"Goal": "each depot", "Overall target": 0.9}))
    totals = by_depot(plan, plan.evaluation["service"])
    service = totals["in_time"] / totals["orders"]
    assert (service >= [0.99, 0.9, 0.8, 0]).all() and service["W07"] < 0.5
    assert plan.shadow_prices["W01"] > plan.shadow_prices["W02"] > plan.shadow_prices["W07"] == 0


@pytest.mark.parametrize("share", [0.45, 0.7, 1.5])
def test_a_budget_is_kept_and_used(share):
    budget = share * plan_for("overall").evaluation["stock_value"].sum()
    plan = plan_for("budget", stock_budget=budget)
    assert 0.99 * budget <= plan.evaluation["stock_value"].sum() <= budget
    assert (overall_service(plan) > 0.95) == (share > 1)


def test_a_huge_budget_buys_nothing_useless_and_says_so():
    plan = plan_for("budget", stock_budget=1e13)
    assert 0.9999 < overall_service(plan) < 0.999995
    assert any("of the Stock budget" in problem.message for problem in plan.problems)


def test_a_part_that_has_not_sold_is_stocked_where_that_pays():
    rows = plan_for("overall").evaluation
    unsold = rows[rows["item"].isin(company()["Items"]["Item"][50:])]
    cheap, dear = unsold[unsold["price"] < 1], unsold[unsold["price"] > 1]
    assert dear["max_stock"].sum() == 0
    assert (cheap["max_stock"][cheap["location"] == "W07"] > 0).sum() == 5  # too far from the DC
    stocked = cheap[(cheap["location"] == "DC") & (cheap["max_stock"] > 0)]
    assert stocked["order_quantity"].tolist() == [4] * 5


def test_floors_limits_and_missing_prices_hold():
    items = company()["Items"].copy()
    dearest = items[:50].nlargest(5, "Price").index
    items.loc[dearest[0], "Class"] = "critical"
    items.loc[dearest[1], "Min stock"] = 7
    items.loc[dearest[2], "Fixed reorder point"] = 11
    items.loc[dearest[3], "Price"] = None
    items.loc[dearest[4], "Price"] = 0
    cheapest = items[:50]["Price"].replace(0, np.inf).idxmin()
    items.loc[cheapest, ["Status", "Current reorder point"]] = "phase out", 0
    classes = pd.DataFrame({"Class": ["critical"], "Target": [0.99]})
    settings = {"Goal": "overall", "Overall target": 0.85, "Least service": 0.5}
    plan = make_proposal(load(company() | {"Items": items, "Classes": classes}, settings))
    rows, places = plan.evaluation, plan.portfolio.locations
    at_dc = rows[places["is_dc"]].reset_index()
    assert at_dc["max_stock"][dearest[1]] >= 7 and at_dc["reorder_point"][dearest[2]] == 11
    assert rows["reorder_point"][rows["item"] == items["Item"][cheapest]].max() <= 0
    sold = rows[places["has_history"] & ~places["is_dc"] & (places["status"] == "active")]
    least = sold.groupby("item")["service"].min()
    assert least.min() >= 0.5 and least[items["Item"][dearest[0]]] >= 0.99
    for code in items["Item"][dearest[3:]]:
        assert 0.95 <= least[code] < 0.999
        assert any(
            code in problem.message and "no price" in problem.message for problem in plan.problems
        )
    assert overall_service(plan) >= 0.85


def test_stock_and_orders_that_are_not_weighed_count_towards_the_goal():
    items = company()["Items"].copy()
    items.loc[items[:50].nsmallest(10, "Price").index, "Price"] = None
    items.loc[51, ["Price", "Replaced by", "Fixed reorder point"]] = 1000, items["Item"][0], 9
    tables = company() | {"Items": items}
    plan = make_proposal(load(tables, {"Goal": "overall", "Overall target": 0.9}))
    assert 0.9 <= overall_service(plan) < 0.903
    value = plan.evaluation["stock_value"].sum()
    plan = make_proposal(load(tables, {"Goal": "budget", "Stock budget": value}))
    assert 0.99 * value <= plan.evaluation["stock_value"].sum() <= value
    assert (
        plan.evaluation["stock_value"][plan.evaluation["item"] == items["Item"][51]].sum() == 13_000
    )


def test_a_target_of_zero_keeps_even_a_cheap_part_off_every_shelf():
    items = company()["Items"].copy()
    items.loc[50, "Target"] = 0
    rows = make_proposal(load(company() | {"Items": items}, {"Goal": "overall"})).evaluation
    assert rows["max_stock"][rows["item"] == items["Item"][50]].sum() == 0


def test_a_budget_below_the_floors_names_the_least_that_will_do():
    with pytest.raises(PlannerError, match="Stock budget of 1 is too low") as error:
        plan_for("budget", stock_budget=1, least_service=0.8)
    least = float(re.search(r"value is ([\d,]+)", str(error.value))[1].replace(",", ""))
    plan = plan_for("budget", stock_budget=least, least_service=0.8)
    assert least - 1 <= plan.evaluation["stock_value"].sum() <= least


@pytest.mark.parametrize("goal", ["overall", "each depot"])
def test_a_target_out_of_reach_names_the_most_that_is_possible(goal):
    tables = small_company(1)
    tables["Stocking"]["Fixed reorder point"] = [None, -1] * 3  # South is 6 days from the DC
    with pytest.raises(PlannerError, match="out of reach") as error:
        planned(tables, Goal=goal)
    most = float(re.search(r"at most ([\d.]+)%", str(error.value))[1]) / 100
    orders = tables["Stocking"].groupby("Depot")["Orders a year"].sum()
    if goal == "overall":
        assert most == pytest.approx(orders["North"] / orders.sum(), abs=2e-4)
        assert planned(tables, Goal=goal, Overall_target=most)[2] >= most * orders.sum()
    else:
        assert most == 0 and "South can" in str(error.value) and "North" not in str(error.value)


def test_with_no_prices_each_part_keeps_its_target():
    tables = small_company(2)
    tables["Items"] = tables["Items"].drop(columns="Price")
    reports = [
        planner.plan(tables, settings={"Goal": goal, "Demand estimate": "observed"})
        for goal in ("overall", "each part")
    ]
    assert reports[0]["Reorder points"]["Reorder point"].equals(
        reports[1]["Reorder points"]["Reorder point"]
    )


def test_an_item_that_fails_does_not_stop_the_others():
    tables = small_company(4)
    tables["Stocking"].loc[2, "Order quantity"] = 100_000_000
    report = planner.plan(tables, settings={"Goal": "overall", "Demand estimate": "observed"})
    assert set(report["Reorder points"]["Item"]) == {"P0", "P2"} and report.totals[SERVICE] >= 0.95
    assert any("order quantity of 100,000,000 at North" in p.message for p in report.problems)


def test_selected_items_get_the_numbers_of_a_full_run():
    codes = company()["Items"]["Item"][[3, 50]].tolist()
    rows = plan_for("overall").evaluation
    some = make_proposal(load(company(), {"Goal": "overall"}), codes).evaluation
    assert some.reset_index(drop=True).equals(rows[rows["item"].isin(codes)].reset_index(drop=True))
