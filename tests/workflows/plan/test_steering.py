"""What a plan for a goal over all parts says of the parts that steer it."""

import pandas as pd
import pytest

import planner
from planner.problems import PlannerError
from tests.demand.histories import tables
from tests.workflows.proposals import proposed

OVERALL = {"Goal": "overall", "Demand estimate": "observed"}
PRICES = [20, 50, 80, 150, 300, 500, 600, 700, 800, 900]


def shop(lines_of_x=10, price_of_x=10, depot_of_x="North", **columns_of_x):
    """Ten parts with ten order lines each in a year, and the part X."""
    lines = [(36 * n + part, f"P{part}", "North", 1) for part in range(10) for n in range(10)]
    lines += [(n * 365 // lines_of_x, "X", depot_of_x, 1) for n in range(lines_of_x)]
    source = tables(lines, days=365, lead_time=30)
    items = source["Items"].set_index("Item")
    items["Price"] = pd.Series({f"P{n}": price for n, price in enumerate(PRICES)}, dtype=float)
    for name, value in {"Price": price_of_x, **columns_of_x}.items():
        items[name] = items.get(name, pd.Series(None, items.index)).astype(object)
        items.loc["X", name] = value
    return source | {"Items": items.reset_index()}


def warnings(source, settings=OVERALL):
    problems = proposed(source, settings=settings).problems
    return [problem.message for problem in problems if problem.severity == "warning"]


def test_an_even_portfolio_has_no_warning():
    assert warnings(shop()) == []


def test_one_washer_with_most_of_the_orders_is_named():
    found = warnings(shop(2400, 0.05))
    assert "X has 96% of all orders" in found[0] and "10 parts get 0%" in found[0]
    assert "Least service" in found[0]


def test_a_price_that_is_far_too_high_is_named():
    assert any("X has" in one and "check Price" in one for one in warnings(shop(10, 50_000)))


def test_a_class_and_a_depot_that_pay_for_the_others_are_named():
    source = shop(4, 4000, "South", **{"Class": "gears", "Current reorder point": 1})
    found = " | ".join(warnings(source, OVERALL | {"Overall target": 0.9}))
    assert "1 depot: South (0%)" in found and "class gears (0%)" in found
    assert "1 part loses all its stock, worth 8,000 today: 1 in class gears" in found


@pytest.mark.parametrize(
    "choice", [{"Target": 0}, {"Status": "phase out", "Current reorder point": -1}]
)
def test_a_part_that_is_not_to_be_stocked_leaves_the_goal(choice):
    source = shop(30, **choice)
    without = source | {"Demand": source["Demand"][source["Demand"]["Item"] != "X"]}
    report = planner.simulate(source, settings=OVERALL | {"Simulation years": 20})
    totals, expected = report.totals, proposed(without, settings=OVERALL).totals
    service = expected["Expected service, over all orders"]
    assert totals["Stock value"] == expected["Stock value"]
    assert totals["Expected service, over all orders"] == pytest.approx(service)
    assert totals["Promised service, over all customers"] == pytest.approx(service)
    assert totals["Orders a year outside the goal"] == pytest.approx(30)
    assert any(f"with them it is {service * 100 / 130:.1%}" in p.message for p in report.problems)


def test_the_review_leaves_out_the_same_orders():
    report = planner.review(shop(30, Target=0), settings=OVERALL)
    assert "service 95." in dict(report.headline)["If all is accepted"]


def limited(lines):
    source = shop(lines, **{"Fixed reorder point": 5})
    stocking = {"Item": ["X"], "Depot": "North", "Fixed reorder point": -1}
    return source | {"Stocking": pd.DataFrame(stocking)}


def test_a_limit_that_other_parts_make_up_for_is_named():
    assert any("Limits that you set" in one and "X (4.0 a" in one for one in warnings(limited(4)))


def test_a_refusal_names_the_parts_behind_it():
    with pytest.raises(PlannerError, match=r"most late orders.* X \(30\)"):
        proposed(limited(30), settings=OVERALL)
    with pytest.raises(PlannerError, match=r"need stock of item X \(60\)"):
        proposed(limited(30), settings=OVERALL | {"Goal": "budget", "Stock budget": 50})


def test_a_skipped_item_counts_against_the_budget():
    source = shop(10, 1000, **{"Lead time (days)": "tbc", "Current reorder point": 9})
    budget = OVERALL | {"Goal": "budget", "Stock budget": 12_000}
    report = planner.review(source, settings=budget)
    value = report.totals["Stock value"]
    assert 1800 < value <= 2000
    assert report.totals["Share of the budget used"] == pytest.approx((value + 10_000) / 12_000)
    assert report.totals["Budget left if all is accepted"] == pytest.approx(2000 - value, abs=100)
    with pytest.raises(PlannerError, match=r"error keeps item X \(10,000\)"):
        proposed(source, settings=budget | {"Stock budget": 700})


@pytest.mark.parametrize(
    ("goal", "name", "value", "is_ignored"),
    [
        ("each part", "Stock budget", 200, True),
        ("each part", "Overall target", 0.9, True),
        ("each part", "Least service", 0.5, True),
        ("overall", "Stock budget", 200, True),
        ("overall", "Fill rate target", 0.98, True),
        ("overall", "Least service", 0.5, False),
        ("each part", "Fill rate target", 0.98, False),
    ],
)
def test_a_setting_that_the_goal_ignores_gets_a_warning(goal, name, value, is_ignored):
    problems = planner.check(shop(), settings={"Goal": goal, name: value}).problems
    assert any(p.message.startswith(f"{name} is not used") for p in problems) == is_ignored
