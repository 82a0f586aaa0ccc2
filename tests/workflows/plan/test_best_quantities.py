"""The Order quantity rule `best`, from the input to Review, Export, Overview and Explain."""

import re

import numpy as np
import pandas as pd
import pytest

import planner
from planner.inputs.read import load
from planner.models.quantities.search import Chosen
from planner.settings import Settings
from planner.workflows.plan.proposal import make_proposal
from planner.workflows.plan.quantities import changed
from planner.workflows.plan.quantity_saving import estimated_saving, saving_sentence
from planner.workflows.totals import totals
from tests.workflows.review.company import CURRENT, Results, put

QUANTITY, RULE = "Order quantity", "Order quantity rule"
SETTINGS = {"Demand estimate": "observed", "Shipment cost": 10, "Simulation years": 5}


def company(**columns):
    """Four parts that sell 10 a year each, at two depots. All are ordered one at a time."""
    rng, codes = np.random.default_rng(0), list("ABCD")
    items = {"Item": codes, "Price": [4, 40, 150, 3000], "Lead time (days)": 30, QUANTITY: 1}
    demand = {
        "Date": pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 730, 80), "D"),
        "Item": codes * 20,
        "Depot": rng.choice(["North", "South"], 80),
        "Quantity": 1,
    }
    stocking = [(code, depot, 1, 1) for code in codes for depot in ("North", "South")]
    return {
        "Items": pd.DataFrame(items | {CURRENT: 1} | columns),
        "Depots": pd.DataFrame({"Depot": ["North", "South"], "Lead time (days)": [2, 5]}),
        "Stocking": pd.DataFrame(stocking, columns=["Item", "Depot", QUANTITY, CURRENT]),
        "Demand": pd.DataFrame(demand),
    }


def proposed(tables, rule, **settings):
    return make_proposal(load(tables, SETTINGS | {RULE: rule} | settings))


@pytest.mark.parametrize("goal", ["each part", "overall", "each depot", "budget"])
def test_it_costs_less_than_the_other_rules_and_meets_the_goal(goal):
    more = {"Goal": goal, "Overall target": 0.9, "Stock budget": 20_000}
    given, eoq, best = (proposed(company(), rule, **more) for rule in ("given", "EOQ", "best"))
    sums = totals(best.evaluation)
    assert sums.cost < 0.8 * totals(given.evaluation).cost
    if goal == "budget":
        assert sums.stock_value <= 20_000
    else:
        assert sums.service >= (0.95 if goal == "each part" else 0.9)
        assert sums.cost <= totals(eoq.evaluation).cost


@pytest.mark.parametrize("goal", ["each part", "overall"])
def test_a_threshold_that_the_user_has_raised_keeps_the_given_quantities(goal):
    more = {"Goal": goal, "Overall target": 0.9, "Review saving threshold": 1e6}
    assert (proposed(company(), "best", **more).policy["order_quantity"] == 1).all()


def test_savings_below_the_threshold_are_left_as_far_as_eoq_would_cost_no_less():
    small = [Chosen((2,), saving, False, 15) for saving in (10, 20, 5, 15)]
    results = [Chosen((2,), 100, True, 70), *small]  # EOQ would save 130
    assert changed(results, Settings(), is_shared=False) == [True, False, True, False, True]
    assert changed(results, Settings(), is_shared=True) == [True, True, True, False, True]
    results[0] = Chosen((2,), 100, True, 30)
    assert changed(results, Settings(), is_shared=False) == [True, False, False, False, False]


def test_the_given_quantities_stay_if_the_budget_has_no_room_for_others():
    best = proposed(company(), "best", Goal="budget", **{"Stock budget": 50})
    assert totals(best.evaluation).stock_value <= 50
    assert (best.policy["order_quantity"] == 1).all()


def test_it_keeps_to_what_the_input_says_of_an_item():
    blank = np.nan
    tables = company(
        Price=[4, 40, 40, blank],
        Status=["active", "active", "phase out", "active"],
        **{
            "Minimum order": [100, blank, blank, blank],
            "Order multiple": [12, blank, blank, blank],
            "Min stock": [150, blank, blank, blank],
            "Fixed reorder point": [blank, 3, blank, blank],
        },
    )
    best = proposed(tables, "best")
    rows = best.evaluation[best.evaluation["is_dc"]]
    first, *others = rows["order_quantity"]
    assert first in range(108, 200, 12) and others == [1, 1, 1]
    assert rows["max_stock"].iloc[0] >= 150 and rows["reorder_point"].iloc[1] == 3
    assert any("best needs a price" in one.message for one in best.problems)


def test_review_says_the_saving_and_lists_nothing_once_the_export_is_loaded(tmp_path):
    tables, results, settings = company(), Results(tmp_path / "results"), SETTINGS | {RULE: "best"}
    given, best = (totals(proposed(tables, rule).evaluation, "item") for rule in ("given", "best"))
    for row in proposed(tables, "given").evaluation.itertuples():
        put(tables, row.item, row.location, CURRENT, row.reorder_point)
    review = results.review(tables, settings=settings, accept_all=True)["Review"]
    said = review["Reason"].str.extract(r"save the item ([\d,]+) a year")[0].dropna()
    savings = (given["cost"] - best["cost"]).round()
    assert dict(zip(review["Item"][said.index], said.astype(float), strict=True)) == dict(
        savings[savings > 0]
    )
    assert best["stock_value"]["B"] > given["stock_value"]["B"]  # listed for the saving alone

    for item, location, point, quantity in results.export()["Export"].itertuples(index=False):
        put(tables, item, location, CURRENT, point)
        put(tables, item, location, QUANTITY, quantity)
    following = results.review(tables, settings=settings)
    assert following.totals["Items to review"] == 0
    cost = following.totals["Holding cost a year"] + following.totals["Ordering cost a year"]
    assert cost == pytest.approx(best["cost"].sum())


@pytest.mark.parametrize("goal", ["each part", "overall"])
def test_the_saving_that_is_promised_under_another_rule_is_about_the_real_one(goal):
    data = load(company(), SETTINGS | {"Goal": goal, "Currency": "€"})
    given, best = make_proposal(data), proposed(company(), "best", Goal=goal)
    saving = totals(given.evaluation).cost - totals(best.evaluation).cost
    assert estimated_saving(data, given) == pytest.approx(
        saving, rel=0.2 if goal == "overall" else 1e-6
    )
    assert re.search(r"00 € a year.* 50,.* 10 .* 25%", saving_sentence(data, given))
    assert saving_sentence(data, best) == ""


def test_explain_gives_the_cost_of_a_plan_with_each_other_quantity():
    tables = company(**{QUANTITY: 6})
    row = planner.explain(tables, "C", settings=SETTINGS)["ExplainQuantities"].iloc[0]
    assert row[[QUANTITY, "Smaller quantity", "Larger quantity"]].tolist() == [6, 4, 9]
    for quantity, name in (
        (6, "Cost a year"),
        (4, "Cost with the smaller"),
        (9, "Cost with the larger"),
    ):
        plan = proposed(company(**{QUANTITY: quantity}), "given")
        assert row[name] == pytest.approx(totals(plan.evaluation, "item")["cost"]["C"])
