"""The backtest says whether the plan or today's values did better, and gives service in units."""

import pandas as pd
import pytest

import planner
from planner.workflows.backtest.comparison import better
from tests.demand.histories import day, tables
from tests.workflows.backtest.test_backtest import ALL, OBSERVED, groups


@pytest.mark.parametrize(
    ("service", "value", "lines", "expected"),
    [
        (0.95, 100, 50, "plan"),
        (0.90, 80, 50, "plan"),
        (0.75, 110, 50, "today"),
        (0.895, 110, 50, "today"),
        (0.95, 150, 50, "neither"),
        (0.905, 101, 50, "neither"),
        (0.99, 10, 5, ""),
    ],
)
def test_better_is_better_on_one_count_and_no_worse_on_the_other(service, value, lines, expected):
    names = ["Achieved service", "Stock value", "Order lines"]
    plan, today = (
        pd.DataFrame([row], columns=names) for row in ([service, value, lines], [0.9, 100, lines])
    )
    assert better(plan, today).tolist() == [expected]


def test_a_kept_promise_is_not_green_where_todays_values_did_better():
    """The plan must hold 20 at the DC, and does not need them."""
    source = tables([(n, "A", "North", 1) for n in range(0, 400, 7)], days=400, lead_time=10)
    source["Items"] = source["Items"].assign(**{"Min stock": 20, "Current reorder point": 1})
    source["Stocking"] = pd.DataFrame({"Item": ["A"], "Depot": "North", "Current reorder point": 0})
    report = planner.backtest(source, settings={"Backtest split": day(200)} | OBSERVED)
    assert groups(report).loc[ALL, ["Verdict", "Did better"]].tolist() == [
        "kept, today better",
        "today",
    ]
    said = dict(report.headline)
    assert said["Which did better"].startswith("Today's values did better")
    assert "after these orders were known" in said["Bear in mind"]


def test_the_simulation_gives_the_service_in_units():
    """One unit on the shelf serves the orders for 1, and none of those for 9."""
    source = tables([(n, "A", "North", 1 + 8 * (n % 2)) for n in range(4)], days=400, lead_time=0)
    source["Stocking"] = pd.DataFrame({"Item": ["A"], "Depot": "North", "Fixed reorder point": 0})
    report = planner.simulate(source, settings=OBSERVED)
    north = report["Simulation"].set_index("Location").loc["North"]
    assert north["Service in units"] == pytest.approx(north["Simulated service"] / 5, abs=0.006)
    assert report.totals["Service in units"] == pytest.approx(north["Service in units"])
