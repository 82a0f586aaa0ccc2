"""The tolerance round a target, and what is worth changing under a goal over all parts."""

import pandas as pd
import pytest

import planner
from tests.workflows.review.company import (
    CURRENT,
    in_force,
    keyed,
    messages,
    planned,
    put,
    setting,
    small,
    totals,
    warehouse,
)

DC = "PUMP", "DC"


def pooled():
    """The rates are given, so that no safety margin moves with the target."""
    tables = warehouse()
    setting(tables, "Demand estimate", "pooled")
    tables["Stocking"] = pd.DataFrame({"Item": tables["Items"]["Item"], "Depot": "DC"})
    tables["Stocking"]["Orders a year"] = 36
    return tables


def listed(tables, **settings):
    return set(planner.review(tables, settings=settings)["Review"]["Item"])


@pytest.mark.parametrize(("late", "items"), [(1.05, set()), (1.2, {"PUMP"})])
def test_a_pooled_item_that_only_brushes_its_target_is_left_alone(late, items):
    """The target allows 1 / `late` of the orders that are late today."""
    tables = pooled()
    point, service = planned(in_force(tables))[DC], planned(tables, "Expected service")[DC]
    put(tables, *DC, "Target", 1 - (1 - service) / late)
    put(tables, *DC, "On hand", point + 1)
    assert planned(tables)[DC] > point
    report = planner.review(tables)
    assert set(report["Review"]["Item"]) == items
    assert set(report["Moves"]["Item"]) == items, "nothing is bought for an item that is left alone"


@pytest.mark.parametrize(("late", "items"), [(0.95, set()), (0.8, {"PUMP"})])
def test_nor_is_a_saving_listed_that_only_just_meets_the_target(late, items):
    tables = pooled()
    point, service = planned(in_force(tables))[DC], planned(tables, "Expected service")[DC]
    put(tables, *DC, CURRENT, point + 1)
    put(tables, *DC, "Target", 1 - (1 - service) / late)
    assert planned(tables)[DC] == point
    assert listed(tables) == items


def with_goal(tables, goal):
    setting(tables, "Goal", goal)
    if goal == "budget":
        setting(tables, "Stock budget", 4000)
    return tables


@pytest.mark.parametrize("goal", ["overall", "each depot", "budget"])
def test_accepting_all_meets_the_goal_whatever_the_threshold(goal):
    tables = with_goal(small(), goal)
    if goal == "budget":
        put(in_force(tables), *DC, CURRENT, 9)
    report = planner.review(tables, accept_all=True, settings={"Review saving threshold": 1e9})
    if goal == "budget":
        assert set(report["Review"]["Item"]) == {"PUMP"}
        assert totals(report)["Budget left with your decisions"] >= 0
    elif goal == "overall":
        assert totals(report)["Service with your decisions"] >= 0.95
    else:
        assert (report["ReviewByDepot"]["With your decisions"] >= 0.95).tolist() == [True, True]
    assert not messages(report, "warning")
    assert not listed(in_force(tables))


def test_a_change_is_listed_if_the_value_saved_and_the_orders_gained_pass_the_threshold():
    tables = in_force(with_goal(warehouse(), "overall"))
    put(tables, *DC, CURRENT, planned(tables)[DC] + 3)
    report = planner.review(tables)
    (row,) = report["Review"].to_dict("records")
    lost = 36 * (row["Service now"] - row["Service proposed"])
    assert f"frees 1,500 of stock, and serves {round(lost, 1):g} fewer orders" in row["Reason"]
    (worth,) = report["Totals"].query("Figure.str.contains('one more order', case=False)")["Value"]
    gain = 1500 - worth * lost
    assert 0 < gain < 1400
    assert listed(tables, **{"Review saving threshold": gain - 1}) == {"PUMP"}
    assert listed(tables, **{"Review saving threshold": gain + 1}) == set()


def test_a_broken_floor_is_listed_whatever_the_threshold():
    tables = in_force(with_goal(warehouse(), "overall"))
    put(tables, *DC, "Target", 0.99)
    assert listed(tables, **{"Review saving threshold": 1e9}) == {"PUMP"}


@pytest.mark.parametrize(
    ("goal", "decision", "warning"),
    [
        ("overall", "keep", "of all orders are in time, against a target of 95%"),
        ("budget", 20, "over the budget of 4,000"),
    ],
)
def test_decisions_that_break_the_goal_are_named(folder, goal, decision, warning):
    tables = with_goal(warehouse(), goal)
    proposed = keyed(folder.review(tables, accept_all=True)["Review"], "Value change")
    folder.type({DC: decision})
    assert warning in messages(folder.export(), "warning")[0]
    report = folder.review(tables, items=["SEAL"])
    assert warning in messages(report, "warning")[0]
    if goal == "budget":
        others = sum(proposed.values()) - proposed[DC]
        assert totals(report)["Budget left with your decisions"] == 4000 - others - 21 * 500
