"""A new depot that is Like another."""

import pandas as pd
import pytest

from planner.inputs.read import load
from planner.portfolio.build import build_portfolio


def with_new_depot(open_days=0, estimate="observed", **cells):
    """Ten parts with two orders a week at Old for two years, and one at New since it opened."""
    days = pd.date_range("2024-01-04", "2025-12-31")
    own = days[len(days) - open_days :: 7]
    codes = [f"P{number}" for number in range(10)]
    lines = [(day, code, "Old", 3) for code in codes for day in [*days[::7], *days[3::7]]]
    lines += [(day, code, "New", 3) for code in codes for day in own]
    tables = {
        "Items": pd.DataFrame({"Item": [*codes, "unsold"], "Lead time (days)": 30}),
        "Depots": pd.DataFrame([{"Depot": "Old"}, {"Depot": "New", **cells}]),
        "Demand": pd.DataFrame(lines, columns=["Date", "Item", "Depot", "Quantity"]),
    }
    tables["Depots"]["Lead time (days)"] = 3
    settings = {"History start": days[0], "History end": days[-1], "Demand estimate": estimate}
    return build_portfolio(load(tables, settings))


def at(portfolio, depot):
    rows = portfolio.locations
    return rows[rows["location"] == depot].set_index("item")


def test_a_new_depot_has_the_demand_and_the_target_of_the_other_times_its_size():
    portfolio = with_new_depot(Like="Old", Size=0.5)
    old, new, rates = at(portfolio, "Old"), at(portfolio, "New"), ["orders_per_day", "units_a_year"]
    assert new[rates].to_numpy() == pytest.approx(old[rates].to_numpy() / 2)
    assert new[["sizes", "share", "is_slow"]].equals(old[["sizes", "share", "is_slow"]])
    assert at(portfolio, "DC")["orders_a_year"]["P0"] == pytest.approx(1.5 * 104.3, abs=0.1)
    assert not portfolio.problems


@pytest.mark.parametrize("estimate", ["observed", "pooled"])
def test_its_own_history_takes_over(estimate):
    def rate(open_days, size):
        new = at(with_new_depot(open_days, estimate, Like="Old", Size=size), "New")
        return new["orders_a_year"].mean()

    assert rate(182, 0.5) == pytest.approx(52, rel=0.1)  # nothing is counted twice
    assert rate(0, 2) > 200 > rate(364, 2) > rate(728, 2) == pytest.approx(52, rel=0.1)


def test_a_depot_with_no_demand_and_no_like_gets_a_warning():
    (problem,) = with_new_depot().problems
    assert (problem.severity, problem.cell) == ("warning", "A3") and "Like" in problem.message
