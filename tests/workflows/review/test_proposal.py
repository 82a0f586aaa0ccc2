"""Which rows the review lists, in what order, and with what figures."""

import math

import pandas as pd
import pytest

import planner
from planner.example import example_tables
from tests.workflows.review.company import (
    CURRENT,
    in_force,
    keyed,
    planned,
    put,
    setting,
    small,
)


def rows_of(tables):
    return planner.review(tables)["Review"]


def items_of(tables):
    return rows_of(tables)["Item"].unique().tolist()


@pytest.mark.parametrize("model", ["exact", "vNext", "EVSL"])
def test_a_plan_in_force_gives_an_empty_review(model):
    tables = small()
    setting(tables, "Model", model)
    setting(tables, "Review saving threshold", 0)
    assert len(rows_of(tables))
    assert rows_of(in_force(tables)).empty


def test_the_example_lists_the_plan_and_is_empty_once_that_is_accepted():
    tables = example_tables()
    rows, plan = rows_of(tables), planned(tables)
    assert (rows["Current"] != rows["Proposed"]).all()
    assert rows["Reason"].str.fullmatch(r"[A-Z].+\.").all()
    assert rows["Rank"].is_monotonic_increasing
    assert rows["Item"].nunique() == rows["Rank"].max()
    for key, point in keyed(rows, "Proposed").items():
        assert point == plan[key]
        put(tables, *key, CURRENT, point)
    assert rows_of(tables).empty


def test_service_now_and_value_change_follow_from_the_closed_form():
    tables = in_force(small())
    put(tables, "PUMP", "DC", CURRENT, 60)  # so much that the depots never wait for it
    put(tables, "PUMP", "North", CURRENT, 0)
    rows = rows_of(tables).set_index("Location")
    north = rows.loc["North"]
    assert north["Service now"] == pytest.approx(math.exp(-24 / 365 * 5), abs=1e-5)
    assert north["Service proposed"] == planned(tables, "Expected service")["PUMP", "North"]
    assert north["Value change"] == 500 * north["Proposed"]
    assert rows.loc["DC", "Value change"] == 500 * (rows.loc["DC", "Proposed"] - 60)
    assert "South" not in rows.index


@pytest.mark.parametrize(("threshold", "listed"), [(119, ["007"]), (120, [])])
def test_an_item_that_meets_its_targets_is_listed_only_for_a_saving(threshold, listed):
    tables = in_force(small())
    put(tables, "007", "DC", CURRENT, planned(tables)["007", "DC"] + 3)  # 3 x 40
    setting(tables, "Review saving threshold", threshold)
    report = planner.review(tables)
    assert report["Review"]["Item"].tolist() == listed
    totals = report["ReviewTotals"].set_index("Figure")["Value"]
    assert totals["Value change that this leaves out"] == (0 if listed else -120)


def test_a_missed_target_and_a_fixed_point_are_listed_whatever_the_threshold():
    tables = in_force(small())
    setting(tables, "Review saving threshold", 1e6)
    put(tables, "SEAL", "North", CURRENT, 0)
    put(tables, "007", "DC", "Fixed reorder point", 20)
    assert sorted(items_of(tables)) == ["007", "SEAL"]


def test_an_item_with_no_price_is_listed_for_any_saving():
    tables = in_force(small())
    put(tables, "SEAL", "DC", CURRENT, 30)
    put(tables, "SEAL", "DC", "Price", float("nan"))
    assert items_of(tables) == ["SEAL"]


def test_service_and_money_both_raise_an_item():
    tables = in_force(small())
    plan = planned(tables)
    put(tables, "SEAL", "North", CURRENT, -1)  # nearly all the service at stake, and no money
    put(tables, "PUMP", "DC", CURRENT, plan["PUMP", "DC"] + 10)  # nearly all the money
    put(tables, "007", "DC", CURRENT, plan["007", "DC"] - 1)  # a little of both
    assert items_of(tables)[2:] == ["007"]


def test_a_current_value_below_minus_one_is_simulated():
    tables = in_force(small())
    put(tables, "PUMP", "DC", CURRENT, 60)
    put(tables, "PUMP", "North", "Order quantity", 6)
    put(tables, "PUMP", "North", CURRENT, -3)
    north = rows_of(tables).set_index("Location").loc["North"]
    # The position is uniform on -2 to 3, and must exceed the Poisson demand in the lead time.
    mean = 24 / 365 * 5
    chances = [math.exp(-mean) * mean**k / math.factorial(k) for k in range(3)]
    expected = sum(sum(chances[:position]) for position in (1, 2, 3)) / 6
    assert north["Service now"] == pytest.approx(expected, abs=0.01)
    assert "simulated" in north["Note"]


def test_a_current_value_that_never_holds_stock_is_listed_without_a_service():
    tables = in_force(small())
    put(tables, "SEAL", "North", CURRENT, -9)
    (row,) = rows_of(tables).to_dict("records")
    assert pd.isna(row["Service now"])
    assert "never held" in row["Reason"]


def test_blank_values_are_new_and_count_as_no_stock():
    tables = small()
    del tables["Stocking"], tables["Items"][CURRENT]
    rows = rows_of(tables)
    assert keyed(rows, "Proposed") == planned(tables)
    assert rows["Current"].isna().all()
    assert rows["Reason"].str.startswith("New").all()
    assert keyed(rows, "Value change") == planned(tables, "Stock value")


def test_a_part_without_demand_frees_its_whole_order_quantity():
    tables = in_force(small())
    tables["Demand"] = tables["Demand"].query("Item != 'PUMP'")
    put(tables, "PUMP", "DC", "Order quantity", 10)
    put(tables, "PUMP", "DC", CURRENT, 2)
    assert keyed(rows_of(tables), "Value change")["PUMP", "DC"] == -12 * 500
