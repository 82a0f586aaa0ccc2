"""What the ERP gets, and that it comes back as an empty review."""

import pandas as pd
import pytest

import planner
from tests.workflows.review.company import (
    CURRENT,
    add_item,
    in_force,
    keyed,
    messages,
    planned,
    put,
    read_export,
    setting,
    small,
    warehouse,
)

DC = "PUMP", "DC"


def with_direct_customers():
    tables = small()
    tables["Demand"] = tables["Demand"].replace({"Depot": {"South": "DC"}})
    tables["Stocking"] = tables["Stocking"].query("Depot == 'North'").copy()
    return tables


@pytest.mark.parametrize(
    ("company", "locations"), [(warehouse, {"DC"}), (with_direct_customers, {"DC", "North"})]
)
@pytest.mark.parametrize("pasted", [False, True])
def test_our_min_max_export_comes_back_as_an_empty_review(folder, company, locations, pasted):
    """The DC's values go on Items, or the whole file is `pasted` on Stocking."""
    tables = company()
    setting(tables, "Export form", "min max")
    setting(tables, "Order quantity rule", "EOQ")
    setting(tables, "Review saving threshold", 0)
    add_item(tables, "OLD", **{CURRENT: 19, "Order quantity": 24, "Status": "obsolete"})
    rows = folder.review(tables, accept_all=True)["Review"]
    erp = folder.export()["Export"].astype({"Min": float, "Max": float})
    assert set(rows["Location"]) == set(erp["Location"]) == locations
    assert keyed(erp, "Max") == keyed(rows, "Proposed max")
    erp = erp.rename(columns={"Location": "Depot", "Min": "Current min", "Max": "Current max"})
    tables["Stocking"] = erp
    if not pasted:
        at_dc = erp[erp["Depot"] == "DC"][["Item", "Current min", "Current max"]]
        tables["Items"] = tables["Items"].drop(columns=CURRENT).merge(at_dc)
        tables["Stocking"] = erp[erp["Depot"] != "DC"]
    report = folder.review(tables)
    assert not [text for text in messages(report, "warning") if "no demand at South" not in text]
    assert report["Review"].empty
    assert report["History"]["Action"].tolist() == ["in force"] * len(erp)


def test_one_warehouse_has_one_row_with_its_target_and_the_figures_to_check_it(folder):
    tables = warehouse()
    put(tables, *DC, "On hand", 2)
    rows = folder.review(tables)["Review"].set_index("Item")
    assert sorted(rows.index) == ["007", "PUMP", "SEAL"]
    pump = rows.loc["PUMP"]
    assert pump[["Target", "Price", "Units a year", "On hand"]].tolist() == [0.95, 500, 36, 2]
    assert pump["Safety stock"] == pytest.approx(pump["Proposed"] - 36 * 30 / 365, abs=1e-5)
    assert pump["Reason"] == "Below target with what it holds now."
    put(tables, *DC, "Lead time (days)", 90)
    assert keyed(folder.review(tables)["Review"], "Reason")[DC].startswith("Supplier lead time")


@pytest.mark.parametrize(
    ("form", "decision", "cells"),
    [
        ("reorder point", "accept", ["-1", "24"]),
        ("min max", "accept", ["0", "0", "24"]),
        ("min max", 3, ["4", "27", "24"]),
    ],
)
def test_a_given_order_quantity_is_exported_as_it_is(folder, form, decision, cells):
    tables = warehouse()
    add_item(tables, "OLD", **{CURRENT: 19, "Order quantity": 24})
    folder.review(tables)
    folder.type({("OLD", "DC"): decision})
    folder.export(**{"Export form": form})
    assert read_export(folder.path.with_name("erp.csv"))[1:] == [["OLD", "DC", *cells]]


def test_the_export_can_hold_all_rows_and_their_safety_stock(folder):
    tables = in_force(small())
    plan = planned(tables)
    put(tables, *DC, CURRENT, 30)
    put(tables, "007", "DC", CURRENT, 30)
    folder.review(tables)
    folder.type({DC: 7})
    assert folder.exported() == {DC: 7}
    for _ in range(2):  # the second replaces the first
        report = folder.export(**{"Export rows": "all", "Export safety stock": "yes"})
    rows = pd.read_csv(folder.path.with_name("erp.csv"), dtype={"Item": str})
    assert keyed(rows, "Reorder point") == plan | {DC: 7, ("007", "DC"): 30}
    safety = keyed(rows, "Safety stock")
    assert safety[DC] == round(7 - 36 * 30 / 365, 2)
    assert safety["SEAL", "North"] == round(plan["SEAL", "North"] - 24 * 5 / 365, 2)
    assert report.exit_code == 0


def test_an_empty_history_leaves_the_review_as_it_is(folder):
    tables = small()
    folder.review(tables, accept_all=True)
    before = folder.read()
    with pytest.raises(planner.PlannerError):
        folder.review(tables | {"Demand": tables["Demand"][:0]})
    assert folder.read() == before
