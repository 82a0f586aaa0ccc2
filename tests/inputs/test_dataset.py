"""What reaches the Dataset: every declared column, the lines to come, and their settings."""

from datetime import date

import pandas as pd
import pytest

from planner.inputs import schema
from planner.inputs.schema import InputColumn
from tests.inputs.company import errors, messages, read, tables, with_column


@pytest.mark.parametrize(
    "name",
    [
        "Items",
        "Depots",
        "Stocking",
        "Demand",
        "Receipts",
        "Open orders",
        "Planned demand",
        "Classes",
    ],
)
def test_a_column_that_is_declared_reaches_the_dataset(name, monkeypatch):
    sheet = next(one for one in schema.SHEETS if one.name == name)
    wider = (*sheet.columns, InputColumn("Colour", "colour", "text", ""))
    monkeypatch.setitem(vars(sheet), "columns", wider)
    source = tables() | {
        "Receipts": [["Item", "Order date", "Receipt date"], ["P-2", "2023-01-01", "2024-03-01"]],
        "Open orders": [["Item", "Quantity"], ["P-2", 4]],
        "Planned demand": [["Date", "Item", "Quantity"], ["2025-02-01", "P-2", 4]],
        "Classes": [["Class", "Target"], ["A", 0.9]],
    }
    data = read(with_column(source, name, "Colour", "red"))
    first, *others = getattr(data, name.lower().replace(" ", "_"))["colour"]
    assert first == "red" and not any(others)


def test_on_order_is_the_sum_of_the_open_orders():
    source = with_column(tables(), "Items", "On order", 7, 9)
    source["Open orders"] = [
        ["Item", "Depot", "Quantity", "Due date", "Document"],
        ["000123", None, 3, date(2025, 2, 1), "PO-1"],
        ["000123", "DC", 4, "soon", "PO-2"],
        ["000123", "North", 2, None, None],
        ["Ölfilter", "Süd", 1, None, None],
        ["000123", "Mars", 50, None, None],
        ["000123", None, "many", None, None],
    ]
    data = read(source)
    assert data.items["on_order"].fillna(0).tolist() == [7, 0, 0]
    at_depots = data.stocking.set_index(["item", "depot"])["on_order"].dropna()
    assert at_depots.to_dict() == {("000123", "North"): 2, ("Ölfilter", "Süd"): 1}
    assert data.open_orders["depot"].tolist() == ["DC", "DC", "North", "Süd"]
    assert data.open_orders["due_date"].dropna().tolist() == [pd.Timestamp("2025-02-01")]
    assert errors(data) == []
    assert [p.cell for p in data.problems if p.severity == "warning"] == ["B6", "C7", "D3", ""]
    assert "in 1 row of Items and Stocking, On order is not" in messages(data, "warning")[-1]


def test_planned_demand_without_a_depot_is_at_the_dc():
    rows = [["2025-02-01", "P-2", None, 4], ["2025-02-01", "P-2", "north", 1], [None, "P-2", "", 1]]
    data = read(tables() | {"Planned demand": [["Date", "Item", "Depot", "Quantity"], *rows]})
    assert data.planned_demand["depot"].tolist() == ["DC (direct)", "North"]
    assert len(messages(data, "warning")) == 1 and not data.skipped


@pytest.mark.parametrize(("like", "found"), [("north", "North"), ("Süd", ""), ("Mars", "")])
def test_like_names_another_depot(like, found):
    source = with_column(tables(), "Depots", "Like", None, like)
    data = read(with_column(source, "Depots", "Size", "large", "50%"))
    assert data.depots["like"].tolist() == ["", found, ""]
    assert data.depots["size"].dropna().tolist() == [0.5] * bool(found)
    assert len(messages(data, "warning")) == (not found) and not data.skipped


def test_the_columns_and_settings_for_the_year_ahead_are_read():
    source = with_column(tables(), "Items", "Reserved", 3)
    source = with_column(source, "Items", "Last buy by", "2025-06-30")
    source = with_column(source, "Items", "Needed until", "2030-12-31")
    source = with_column(source, "Items", "Order interval (weeks)", 2)
    source = with_column(source, "Stocking", "Reserved", 1)
    source = with_column(source, "Depots", "Order interval (days)", 7)
    data = read(source, {"Stock date": "2025-01-15", "Purchase budget": "25,000"})
    first = data.items.iloc[0]
    assert (first["reserved"], first["order_interval"]) == (3, 14)
    assert (first["last_buy_by"].year, first["needed_until"].year) == (2025, 2030)
    assert (data.stocking["reserved"][0], data.depots["order_interval"][0]) == (1, 7)
    assert (data.settings.stock_date, data.settings.purchase_budget) == (date(2025, 1, 15), 25000)
