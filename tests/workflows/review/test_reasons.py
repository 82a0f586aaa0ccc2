"""A reason names what was changed since the last review, and nothing that was not."""

import pandas as pd
import pytest

from planner.example import example_tables, further_demand
from tests.workflows.review.company import CURRENT, in_force, keyed, order, put, setting, small

NORTH, DC = ("PUMP", "North"), ("PUMP", "DC")


@pytest.fixture
def tables(folder):
    """A company whose plan was in force at the last review."""
    tables = in_force(small())
    assert folder.review(tables)["Review"].empty
    return tables


def reasons(folder, tables):
    return keyed(folder.review(tables)["Review"], "Reason")


@pytest.mark.parametrize(
    ("key", "column", "value", "reason"),
    [
        (DC, "Lead time (days)", 90, "Supplier lead time longer (90 days, was 30)."),
        (DC, "Lead time (days)", 5, "Supplier lead time shorter (5 days, was 30)."),
        (DC, "Order quantity", 40, "Order quantity changed from 1 to 40."),
        (DC, "Fixed reorder point", 12, "The input fixes this reorder point."),
        (DC, "Replaced by", "SEAL", "Replaced by item SEAL, so no stock is needed."),
        (NORTH, "Target", 0.9999, "Target raised from 95% to 99.99%."),
        (NORTH, "Target", 0, "Target lowered from 95% to 0%."),
        (NORTH, "Lead time (days)", 25, "Lead time from the DC longer (25 days, was 5)."),
    ],
)
def test_a_changed_input_is_named(folder, tables, key, column, value, reason):
    put(tables, *key, column, value)
    assert reason in reasons(folder, tables).values()


def test_a_less_steady_supplier_is_named(folder, tables):
    setting(tables, "Lead time CV limit", 1)
    put(tables, *DC, "Lead time SD (days)", 28)
    assert "Supplier less steady (SD 28 days, was 0)." in reasons(folder, tables).values()


def test_more_demand_is_named_with_its_figures(folder, tables):
    order(tables, *NORTH, times=72)
    found = reasons(folder, tables)
    assert found[NORTH] == "Demand up from 24 to 96 orders a year."
    assert found[DC] == "Demand up from 36 to 108 orders a year."
    assert {item for item, _ in found} == {"PUMP"}


def test_a_larger_order_is_named(folder, tables):
    order(tables, *NORTH, quantity=12, times=3)
    assert reasons(folder, tables)[NORTH].startswith("A larger order seen (12 units, was 1)")


def test_a_change_that_pushes_the_other_way_is_not_named(folder, tables):
    order(tables, *NORTH, times=3)
    put(tables, *NORTH, CURRENT, 15)
    assert "demand" not in reasons(folder, tables)[NORTH].lower()


def test_stock_that_moves_to_the_dc_says_so(folder):
    tables = small()
    tables["Stocking"] = tables["Stocking"].assign(**{"Service measure": "wait time", CURRENT: 2})
    setting(tables, "Wait time (days)", 10)
    found = reasons(folder, tables)
    assert found[NORTH] == found["PUMP", "South"] == "The DC now holds it."


def test_a_new_part_and_a_new_depot_stay_new_in_a_second_run(folder, tables):
    tables["Items"].loc[3, ["Item", "Price", "Lead time (days)"]] = ["HOSE", 9.0, 20.0]
    tables["Depots"] = pd.concat([tables["Depots"], tables["Depots"][:1].assign(Depot="East")])
    order(tables, "HOSE", "North", times=9)
    order(tables, "SEAL", "East", times=9)
    for _ in range(2):
        found = reasons(folder, tables)
        assert found["HOSE", "DC"] == found["HOSE", "North"] == "New part."
        assert found["SEAL", "East"] == "New at this depot: its first demand."


def test_an_open_row_keeps_its_reason_and_one_that_was_closed_does_not(folder, tables):
    order(tables, *NORTH, times=72)
    assert reasons(folder, tables) == reasons(folder, tables)
    put(tables, *NORTH, "Target", 0.99)
    assert reasons(folder, tables)[NORTH] == (
        "Target raised from 95% to 99%; demand up from 24 to 96 orders a year."
    )
    assert not reasons(folder, in_force(tables))
    put(tables, *NORTH, "Lead time (days)", 25)
    assert reasons(folder, tables)[NORTH] == "Lead time from the DC longer (25 days, was 5)."


def test_another_way_to_estimate_is_not_called_demand(folder, tables):
    order(tables, "SEAL", "South", quantity=8, times=6)
    folder.review(in_force(tables))
    setting(tables, "Demand estimate", "pooled")
    setting(tables, "Review saving threshold", 0)
    found = reasons(folder, tables)
    assert found
    assert all(reason.startswith("Setting Demand estimate changed") for reason in found.values())


def test_a_part_that_passes_the_slow_mover_limit_says_so(folder, tables):
    setting(tables, "Slow mover limit (orders a year)", 12)
    setting(tables, "Wait time (days)", 10)
    folder.review(in_force(tables))
    order(tables, "PUMP", "South")
    assert reasons(folder, tables)["PUMP", "South"].startswith(
        "No longer a slow mover, so its target is a fill rate (was a wait of 10 days)"
    )


def test_orders_elsewhere_are_not_passed_off_as_a_location_s_own(folder):
    tables = example_tables()
    folder.review(in_force(tables))
    lines = further_demand(1)
    tables["Demand"] = pd.concat([tables["Demand"], lines])
    ordered = {*zip(lines["Item"], lines["Depot"], strict=True)}
    ordered |= {(item, "DC") for item in lines["Item"]}
    claims = ("Demand up", "A larger order", "Larger orders (", "No longer a slow mover")
    claimed = {key for key, text in reasons(folder, tables).items() if text.startswith(claims)}
    assert claimed
    assert claimed <= ordered


def test_an_old_part_whose_error_is_mended_is_not_called_new(folder):
    faulty, mended = small(), small()
    put(faulty, "PUMP", "DC", "Lead time (days)", -5)
    put(mended, "PUMP", "DC", CURRENT, None)
    folder.review(faulty)
    reason = keyed(folder.review(mended)["Review"], "Reason")["PUMP", "DC"]
    assert reason.startswith("New: no reorder point yet.")
