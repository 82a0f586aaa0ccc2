"""The example company."""

from datetime import date

import pandas as pd
import pytest

from planner.example import example_tables, further_demand
from planner.example.company import parts
from planner.example.tables import (
    CRITICAL,
    FIXED_DEPOT,
    FIXED_PART,
    NEW_PART,
    REPLACED_PART,
    SUCCESSOR,
)
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio


def test_it_has_no_faults_and_shows_each_feature():
    data = load(example_tables())
    result = build_portfolio(data)
    rows = result.locations.set_index(["item", "location"])
    assert {problem.severity for problem in result.problems} == {"note"}
    assert 200 < len(result.networks) < 400
    assert len(data.scenarios) == 4
    assert set(data.items["item_class"]) == {"", *data.classes["item_class"]} == {"", CRITICAL}
    assert (data.items["on_order"] > 0).any()
    assert rows.loc[(NEW_PART, "Rotterdam"), ["past_orders", "orders_a_year"]].tolist() == [0, 4]
    assert rows.loc[(FIXED_PART, FIXED_DEPOT), "fixed_reorder_point"] == 1
    assert rows.loc[(REPLACED_PART, "DC"), "past_orders"] == 0
    assert rows.loc[(SUCCESSOR, "DC"), "past_orders"] > 0
    assert "DC (direct)" in set(result.locations["location"])
    assert any(network.lead_time_sd for network in result.networks)
    assert {d.target.measure for n in result.networks for d in n.depots} == {
        "fill rate",
        "wait time",
    }


def test_its_history_follows_its_true_rates():
    expected = 3 * sum(rate for part in parts() for rate in part.rates.values())
    orders = (example_tables()["Demand"]["Quantity"] > 0).sum()
    assert orders == pytest.approx(expected, abs=3 * expected**0.5)


def test_further_months_change_nothing_but_the_end_of_demand():
    now, later = example_tables(), example_tables(2)
    months = [now.pop("Demand"), further_demand(1), further_demand(2)]
    assert later.pop("Demand").equals(pd.concat(months, ignore_index=True))
    assert months[2]["Date"].between(date(2026, 2, 1), date(2026, 2, 28)).all()
    assert all(later[name].equals(table) for name, table in now.items())
