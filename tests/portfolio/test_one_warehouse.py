"""The DC and its own customers are one place."""

from datetime import date, timedelta

import pytest
from scipy.stats import poisson

from tests.inputs.company import messages, with_column
from tests.workflows.proposals import plan


def warehouse():
    """A sells one unit every ten days, and B has never sold."""
    days = [date(2021, 1, 1) + timedelta(10 * n) for n in range(73)]
    return {
        "Items": [["Item", "Lead time (days)", "Price"], ["A", 60, 8], ["B", 30, 100]],
        "Demand": [["Date", "Item", "Quantity"], *([day, "A", 1] for day in days)],
        "Settings": [["Setting", "Value"], ["History end", "2022-12-31"]],
    }


def row_of(source, settings=None, item="A"):
    return plan(source, settings)["Reorder points"].set_index("Item").loc[item]


def test_an_item_has_one_row_with_the_textbook_s_reorder_point():
    """An order is filled if the lead time before it had at most R orders, of 6 expected."""
    rows = plan(warehouse())["Reorder points"]
    assert rows[["Item", "Location"]].to_numpy().tolist() == [["A", "DC"], ["B", "DC"]]
    row, point = rows.iloc[0], poisson.ppf(0.95, 6)
    assert (row["Reorder point"], row["Target"]) == (point, 0.95)
    assert row["Expected service"] == pytest.approx(poisson.cdf(point, 6), abs=1e-4)
    assert (row["Units a year"], row["Safety stock"]) == pytest.approx((36.5, point - 6))


def test_a_thesis_model_s_stock_is_on_that_row_too():
    rows = plan(warehouse(), {"Model": "vNext"})["Reorder points"]
    assert rows["Location"].tolist() == ["DC", "DC"]
    true = poisson.cdf(rows["Reorder point"][0], 6)
    assert true > 0.5 and rows["Exact service"][0] == pytest.approx(true, abs=1e-4)


def test_what_was_stored_for_the_direct_customers_is_added_to_the_dc():
    source = with_column(warehouse(), "Items", "Current reorder point", 2)
    source["Stocking"] = [["Item", "Depot", "Current reorder point"], ["A", "DC (direct)", 4]]
    assert row_of(source)["Current reorder point"] == 7, "3 units and 5 units make 8"
    source["Stocking"][0][2] = "Fixed reorder point"
    report = plan(source)
    assert report["Reorder points"]["Reorder point"][0] == 4
    assert "short of its target" in messages(report, "warning")[0]


def test_in_a_network_the_dc_s_shelf_serves_its_own_customers():
    source = with_column(warehouse(), "Demand", "Depot", *["DC", "North"] * 36, "DC")
    source["Depots"] = [["Depot", "Lead time (days)"], ["North", 2]]
    rows = plan(source)["Reorder points"].query("Item == 'A'").set_index("Location")
    assert rows.loc["DC (direct)", "Max stock"] == 0
    assert rows.loc["DC", "Reorder point"] == poisson.ppf(0.95, 6)
    assert rows.loc["DC (direct)", "Expected service"] >= 0.95
