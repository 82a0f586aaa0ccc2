"""Parts with no demand, first orders, and the status of a part."""

import numpy as np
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
    setting,
    small,
    totals,
)

SPARE = "SPARE", "DC"


def slow_company():
    """60 slow parts at two depots. Their first orders come all through the three years."""
    random, codes = np.random.default_rng(3), [f"P{number}" for number in range(60)]
    days = pd.Timestamp("2023-01-01") + pd.to_timedelta(random.integers(0, 1095, 150), "D")
    tables = small()
    tables["Items"] = pd.DataFrame({"Item": codes, "Price": 300.0, "Lead time (days)": 60.0})
    tables["Stocking"] = tables["Stocking"][:0].copy()
    tables["Demand"] = pd.DataFrame(
        {"Date": days, "Item": random.choice(codes, 150), "Quantity": 1}
    ).assign(Depot=random.choice(["North", "South"], 150))
    setting(tables, "History start", "2023-01-01")
    setting(tables, "Demand estimate", "pooled")
    add_item(tables, "SPARE", Price=5000.0, **{CURRENT: 0, "On hand": 1})
    return tables


def test_a_part_that_was_never_ordered_keeps_todays_levels_in_plan_backtest_and_review(folder):
    tables = slow_company()
    report = folder.review(tables, accept_all=True)
    assert planned(tables)[SPARE] == 0
    assert planned(tables, "Note")[SPARE].startswith("Never ordered, so it keeps today's levels.")
    assert "SPARE" not in set(report["Review"]["Item"])
    assert "1 has never been ordered" in " ".join(report["OverviewBasis"].iloc[:, 0])
    replayed = planner.backtest(tables, items=["SPARE", "P1"])["Backtest details"]
    assert keyed(replayed, "Reorder point")[SPARE] == 0


@pytest.mark.parametrize(
    ("cells", "point"),
    [({"Target": 0.0}, -1), ({"Min stock": 3}, 2), ({"Status": "obsolete"}, -1), ({}, 4)],
)
def test_a_target_a_min_stock_or_its_status_decides_for_such_a_part(cells, point):
    tables = slow_company()
    add_item(tables, "NEW", **{CURRENT: 4}, **cells)
    assert planned(tables)["NEW", "DC"] == point


def test_as_observed_accept_all_leaves_the_last_spare_to_the_planner(folder):
    tables = slow_company()
    setting(tables, "Demand estimate", "observed")
    report = folder.review(tables, accept_all=True)
    rows = report["Review"].set_index(["Item", "Location"])
    assert rows.index[rows["Decision"] == ""].tolist() == [SPARE]
    assert SPARE not in folder.exported()

    first = tables["Demand"].groupby("Item")["Date"].min()
    later, silent = (first >= "2024-12-31").sum(), 61 - (first < "2024-12-31").sum()
    fact = f"Of the {silent} parts with no order before 2024-12-31, {later} have had one since"
    assert any(fact in note for note in messages(report, "note"))
    assert "SPARE" not in set(report["Excess stock"]["Item"])
    folder.type({SPARE: "accept"})
    assert folder.exported()[SPARE] == -1


def test_first_orders_count_in_the_service_but_are_no_rows():
    report = planner.review(slow_company())
    assert set(report["Review"]["Location"]) == {"DC", "North", "South"}
    expected = report["Totals"].set_index("Figure")["Value"]
    service = totals(report)["Service if all is accepted"]
    assert service == pytest.approx(expected["Expected service, over all orders"], abs=1e-6)
    assert service < expected["Expected service, where there is a target"] - 0.01


@pytest.mark.parametrize(
    ("cells", "proposed", "reason"),
    [
        ({CURRENT: 0, "Status": "obsolete"}, -1, "Obsolete, so it is not stocked."),
        ({CURRENT: 0, "Min stock": 3}, 2, "Min stock asks for 3."),
    ],
)
def test_what_the_input_asks_for_is_listed_however_cheap_and_accepted(cells, proposed, reason):
    tables = in_force(small())
    add_item(tables, "SPARE", Price=1.0, **cells)
    (row,) = planner.review(tables, accept_all=True)["Review"].to_dict("records")
    assert (row["Proposed"], row["Reason"], row["Decision"]) == (proposed, reason, "accept")


def test_a_part_that_is_phased_out_is_lowered_and_never_raised():
    tables = small()
    tables["Items"]["Status"] = ["phase out", "phase out", "active"]
    put(tables, "PUMP", "DC", CURRENT, 30)
    reasons = keyed(planner.review(tables)["Review"].query("Item != '007'"), "Reason")
    assert list(reasons) == [("PUMP", "DC")]
    assert "phased out" in reasons["PUMP", "DC"]
