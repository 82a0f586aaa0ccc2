"""Apply and Undo apply, without a spreadsheet."""

import pandas as pd
import pytest

from planner import PlannerError
from tests.workflows.review.company import (
    CURRENT,
    add_item,
    history,
    planned,
    put,
    setting,
    small,
    warehouse,
)
from tests.workflows.review.memory import MemoryBook, Stopped

DC, NORTH, SOUTH = ("PUMP", "DC"), ("PUMP", "North"), ("PUMP", "South")


@pytest.fixture
def reviewed(tmp_path):
    return lambda tables: MemoryBook(tables, tmp_path).press("review")


def changed(book, before):
    after = book.cells()
    return {key: after.get(key) for key in {*before, *after} if before.get(key) != after.get(key)}


def test_apply_writes_the_decided_cells_and_undo_puts_them_back(reviewed):
    book, plan = reviewed(small()), planned(small())
    before = book.cells()
    book.type({DC: "accept", NORTH: 6, SOUTH: "keep", ("007", "DC"): "acept"})
    book.answer = False
    assert not changed(book.press("apply"), before)
    assert book.column("Status")[DC] == "misses target"
    book.answer = True
    assert changed(book.press("apply"), before) == {
        ("PUMP", "Items", CURRENT): plan[DC],
        ("PUMP", "North", CURRENT): 6,
    }
    assert "item PUMP misses a target" in book.problems("warning")[0]
    assert "It was not applied" in book.problems("error")[0]
    assert not changed(book.press("undo_apply"), before)
    assert [row[:5] for row in history(book["Review history"])] == [
        (*DC, "applied", -1, plan[DC]),
        (*NORTH, "applied", -1, 6),
        (*SOUTH, "kept", -1, -1),
        (*DC, "undone", plan[DC], -1),
        (*NORTH, "undone", 6, -1),
    ]
    assert [book.column("Decision")[key] for key in (DC, NORTH, SOUTH)] == ["accept", "6", "keep"]
    with pytest.raises(PlannerError, match="no Apply to undo"):
        book.press("undo_apply")


@pytest.mark.parametrize("first_was_exported", [False, True])
def test_undo_brings_back_an_earlier_value_that_the_erp_has_yet_to_get(
    reviewed, first_was_exported
):
    book = reviewed(warehouse())
    book.type({DC: 20})
    book.press("apply", *["export"] * first_was_exported)
    book.type({DC: 30})
    book.press("apply", "undo_apply")
    book.type({DC: ""})
    assert book.exported() == ({} if first_was_exported else {DC: (20, 1)})


def test_a_formula_and_a_cell_that_was_changed_since_are_left_alone(reviewed):
    book = reviewed(warehouse())
    before = book.cells()
    book.formulas.add(("SEAL", "", CURRENT))
    book.press("accept_all", "apply")
    assert {key[0] for key in changed(book, before)} == {"PUMP", "007"}
    assert "filled by a formula" in book.problems("error")[0]
    assert book.column("Decision") == {("SEAL", "DC"): "accept"}
    put(book.tables, *DC, CURRENT, 11)
    assert changed(book.press("undo_apply"), before) == {("PUMP", "Items", CURRENT): 11}
    assert "item PUMP at DC was not undone" in book.problems("warning")[0]


@pytest.mark.parametrize("stop_at", ["Stocking", "Review"])
def test_an_apply_that_is_killed_is_finished_by_the_next_and_undone_with_it(reviewed, stop_at):
    book, plan = reviewed(small()).press("accept_all"), planned(small())
    before, book.stop_at = book.cells(), stop_at
    with pytest.raises(Stopped):
        book.press("apply")
    book.press("apply")
    assert sorted(row[:5] for row in history(book["Review history"])) == sorted(
        (*key, "applied", -1, point) for key, point in plan.items()
    )
    assert not changed(book.press("undo_apply"), before)


def test_min_and_max_are_written_where_the_input_has_them_and_in_new_rows(reviewed):
    tables = small()
    del tables["Stocking"], tables["Items"][CURRENT]
    tables["Items"][["Current min", "Current max"]] = [20.0, 23.0]
    plan, book = planned(tables), reviewed(tables)
    before = book.cells()
    shown = [book.column(f"{a} {b}")[DC] for a in ("Current", "Proposed") for b in ("min", "max")]
    assert shown == [20, 23, plan[DC] + 1, plan[DC] + 4]
    after = book.press("accept_all", "apply").cells()
    assert [after["PUMP", "Items", f"Current {name}"] for name in ("min", "max")] == shown[2:]
    assert after["PUMP", "North", "Current min"] == plan[NORTH] + 1
    assert after["PUMP", "North", "Current max"] == plan[NORTH] + 1
    assert not any(header == CURRENT for *_, header in after)
    assert book["Review"].empty and book.press("review")["Review"].empty
    put(book.tables, "SEAL", "DC", "Current max", 40)
    assert {key[:2] for key in changed(book.press("undo_apply"), before)} == {("SEAL", "Items")}


def test_apply_at_the_dc_takes_the_stock_off_the_row_of_its_own_customers(reviewed):
    tables = warehouse()
    tables["Stocking"] = pd.DataFrame({"Item": ["PUMP"], "Depot": "DC", CURRENT: 25.0})
    put(tables, *DC, CURRENT, 3)
    book = reviewed(tables)
    before = book.cells()
    assert book.column("Current")[DC] == 29
    book.type({DC: "accept"})
    assert changed(book.press("apply"), before) == {
        ("PUMP", "Items", CURRENT): planned(warehouse())[DC],
        ("PUMP", "DC", CURRENT): -1,
    }
    assert DC not in book.press("review").column("Current")
    assert not changed(book.press("undo_apply"), before)
    assert book.column("Status")[DC] == "ready"


def test_apply_takes_the_place_of_an_export_that_was_pasted_on_stocking(reviewed):
    tables = warehouse()
    row = {"Item": "PUMP", "Depot": "DC", "Current min": 20.0, "Current max": 23.0}
    tables["Stocking"] = pd.DataFrame([row])
    book = reviewed(tables)
    before, most = book.cells(), book.column("Proposed max")[DC]
    assert book.press("accept_all", "apply", "review")["Review"].empty
    assert book.cells()["PUMP", "Items", "Current max"] == most
    assert not changed(book.press("undo_apply"), before)


def test_a_rule_s_order_quantity_is_a_change_that_is_shown_applied_and_exported(reviewed):
    tables = warehouse()
    setting(tables, "Order quantity rule", "EOQ")
    point, quantity = planned(tables)[DC], planned(tables, "Order quantity")[DC]
    put(tables, *DC, CURRENT, point)
    book = reviewed(tables)
    before = book.cells()
    assert book.column("Proposed order quantity")[DC] == quantity > 1
    assert book.column("Value change")[DC] == 500 * (quantity - 1)
    assert book.column("Service now")[DC] < book.column("Service proposed")[DC]
    book.type({DC: "accept"})
    assert changed(book.press("apply"), before) == {("PUMP", "Items", "Order quantity"): quantity}
    assert history(book["Review history"]) == [(*DC, "applied", point, point, None)]
    assert book.exported() == {DC: (point, quantity)}
    assert DC not in book.column("Current")
    assert not changed(book.press("undo_apply"), before)


def test_apply_leaves_the_order_quantity_of_a_part_that_is_no_longer_stocked(reviewed):
    tables = warehouse()
    add_item(tables, "OLD", **{CURRENT: 19, "Order quantity": 24})
    book = reviewed(tables).press("accept_all")
    assert book.finished.message == "3 rows accepted. Left to you: 1 row of parts with no demand."
    before = book.press("apply").cells()
    book.type({("OLD", "DC"): "accept"})
    assert changed(book.press("apply"), before) == {("OLD", "Items", CURRENT): -1}
    assert book.exported()["OLD", "DC"] == (-1, 24)
    assert book["Review"].empty
    assert book.press("review")["OverviewComparison"]["Change"].tolist() == [0] * 6


def test_the_trend_keeps_its_starting_point_after_apply(reviewed):
    book = reviewed(warehouse()).press("accept_all", "apply", "review")
    value = sum(planned(warehouse(), "Stock value").values())
    for table in ("ReviewTrend", "OverviewTrend"):
        rows = book[table][["Demand up to", "Value in force"]]
        assert rows.to_numpy().tolist() == [["Start", 0], ["2025-12-31", value]]
