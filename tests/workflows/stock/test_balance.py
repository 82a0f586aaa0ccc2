"""The rows of Moves and Excess stock: by hand, and by what must hold for any stock."""

import numpy as np
import pytest

from planner.inputs.log import Log
from planner.workflows.stock.balance import balance
from tests.workflows.stock.adding_up import assert_adds_up
from tests.workflows.stock.shelves import balanced, day, listed, part, tables, typed_stock

MOVE = "Item", "Action", "To", "Quantity"


def said(result):
    return " ".join(problem.message for problem in result.problems)


def test_what_a_depot_needs_is_not_excess_at_the_dc():
    result = balanced(part("T", (3, 0, -1, 1, 0), {"Lyon": (0, 0, 1, 1, 2)}))
    assert listed(result.moves, "From", "To", "Quantity", "Value") == [("DC", "Lyon", 2, 200)]
    columns = "Location", "Excess", "Excess value", "To move", "Years of demand"
    assert listed(result.excess, *columns) == [("DC", 1, 100, 2, 0.5)]
    assert result.totals[:6] == (100, 0, 0, 200, 0, 300)


def test_stock_on_order_saves_a_purchase_and_no_more_of_it_than_the_excess_is_excess():
    parts = [("none", 0, 3), ("all", 4, 5), ("some", 0, 5)]
    result = balanced(*(part(name, (on_hand, due, 2, 1, 0.1)) for name, on_hand, due in parts))
    assert listed(result.excess, "Item", "Excess") == [("all", 6), ("some", 2)]
    assert result.totals.on_order_value == pytest.approx(700)
    assert listed(result.moves, *MOVE) == [("all", "cancel", "DC", 5), ("some", "cancel", "DC", 2)]


def test_dead_stock_has_had_no_order_for_two_years_or_is_obsolete():
    last_orders = {"sells": -700, "silent": -760, "obsolete": -5, "needed": -760}
    shelf = 2, 0, -1, 1, None
    result = balanced(
        *(part(name, shelf) for name in ("sells", "silent", "never", "needed")),
        part("obsolete", shelf, Status="obsolete"),
        demand=[(at, name, "DC", 1) for name, at in last_orders.items()],
        planned=[(300, "needed", "DC", 1)],
    )
    excess = result.excess.set_index("Item")
    dead = excess[excess["Kind"] == "dead stock"]
    assert set(dead.index) == {"silent", "never", "obsolete"} and len(excess) == 5
    assert result.totals[:2] == (900, 600) and dead["Years of demand"].isna().all()
    assert excess["Last order"].dropna().to_dict() == {n: day(at) for n, at in last_orders.items()}


def test_shipments_are_sorted_by_urgency_and_say_when_the_depot_runs_out():
    depots = {
        "has room": (2, 0, 1, 5, 730),
        "a year left": (2, 0, 2, 1, 2),
        "empty and slow": (0, 0, 0, 1, 1),
        "ten days left": (2, 0, 2, 1, 73),
        "empty and busy": (0, 0, 0, 1, 50),
        "no demand": (1, 0, 1, 1, 0),
    }
    moves = balanced(part("T", (99, 0, 0, 1, 0), depots)).moves.fillna({"Runs out": day(-1)})
    assert listed(moves, "To", "Urgency", "Runs out") == [
        ("empty and busy", "out of stock", day(0)),
        ("empty and slow", "out of stock", day(0)),
        ("ten days left", "running low", day(10)),
        ("a year left", "below plan", day(365)),
        ("no demand", "below plan", day(-1)),
        ("has room", "can wait", day(1)),
    ]


def test_a_blank_is_never_a_silent_guess():
    unknown = part("unknown", (None, None, 3, 1, 9))
    assert balanced(unknown) is None
    partly = part("partly", (1, None, -1, 1, 0), {"A": (None, None, 0, 1, 9)}, Price=None)
    result = balanced(unknown, partly)
    assert listed(result.moves, "To", "Note") == [("A", "On hand is blank, and counts as 0.")]
    assert ["(unknown)" in one.message for one in result.problems] == [True, False]
    assert result.totals.purchase_value is None and result.months["Purchases"].isna().all()
    assert "no price for 1 item (partly)" in said(balanced(partly, part("T", (1, 0, 0, 1, 9))))


def test_reserved_stock_comes_off_the_position():
    def moves(on_hand, reserved):
        depots = {"A": (on_hand, 0, 1, 2, 9, {"Reserved": reserved}), "B": (0, 0, 1, 1, 9)}
        return listed(balanced(part("T", (1, 0, 0, 1, 0), depots)).moves, *MOVE, "Runs out")

    assert moves(9, 8) == moves(1, None)


def test_an_order_is_chased_if_customers_wait_for_it_and_cancelled_if_nobody_needs_it():
    result = balanced(
        part("empty", (0, None, 0, 1, 0.5), Supplier="Acme"),
        part("owed", (0, None, -1, 1, 0), Reserved=1),
        part("lasts", (3, None, 3, 1, 1)),
        part("soon", (0, None, 0, 1, 50)),
        part("overdue", (0, None, 0, 1, 12)),
        part("much", (3, None, 2, 3, 1), Supplier="Acme"),
        orders=[
            ("empty", None, 1, 270, "P1"),
            ("owed", None, 1, 30, ""),
            ("lasts", None, 1, 60, ""),
            ("soon", None, 1, 5, ""),
            ("overdue", None, 1, -20, "P2"),
            *(("much", None, 3, due, f"M{due}") for due in (3, 40, 80)),
        ],
    )
    moves = result.moves.set_index("Item")
    assert sorted(listed(result.moves, "Action", "Item", "Quantity", "Note")) == [
        ("cancel", "much", 3, "Order M40 for 3 is due on 2026-02-10."),
        ("cancel", "much", 3, "Order M80 for 3 is due on 2026-03-22."),
        ("expedite", "empty", 1, "Order P1 for 1 is due on 2026-09-28."),
        ("expedite", "overdue", 1, "Order P2 for 1 was due on 2025-12-12."),
        ("expedite", "owed", 1, "The order for 1 is due on 2026-01-31. 1 reserved."),
    ]
    # The first order of the next 270 days is saved, and at most the few that follow it.
    assert 1 - np.exp(-0.5 * 270 / 365) - 0.04 < moves.at["empty", "Orders saved"] < 0.4
    assert "(overdue) had an order due" in said(result)
    acme = result.suppliers.set_index("Supplier").loc["Acme"]
    assert (acme["To expedite"], acme["To cancel"]) == (1, 600)


def test_planned_demand_is_bought_in_time_and_is_no_excess():
    def at_depot(name, on_hand=1):
        return part(name, (on_hand, 0, 0, 1, 0), {"A": (1, 0, 0, 1, 0)})

    result = balanced(
        *map(at_depot, ("now", "march", "october", "done")),
        at_depot("stocked", 8),
        planned=[
            (20, "now", "A", 5),
            (80, "march", "A", 5),
            (280, "october", "A", 5),
            (280, "stocked", "DC", 5),
            (-9, "done", "A", 5),
        ],
    )
    assert listed(result.moves, *MOVE, "When") == [
        ("march", "buy", "DC", 5, "now"),
        ("now", "buy", "DC", 5, "now"),
        ("now", "send", "A", 1, "now"),
        ("now", "send", "A", 4, "after delivery"),
    ]
    assert listed(result.excess, "Item", "Excess") == [("stocked", 2)]
    assert "1 line before the stock date" in said(result)
    months = result.months
    assert months["Purchases"].tolist() == [1000, 0, 0, 0, 0, 0, 500, 0, 0, 0, 0, 0]
    assert months["Service"].dropna().to_dict() == {0: 0, 2: 1, 9: 1}
    assert months["Value on hand"].iloc[-1] == 1200


def test_purchases_are_ranked_by_orders_saved_for_their_cash_and_cut_at_the_budget():
    result = balanced(
        part("dear", (0, 0, 0, 1, 2), Price=900, Supplier="Acme"),
        part("slow", (0, 0, 0, 1, 0.05), Price=100, Supplier="Bolt"),
        part("cheap", (0, 0, 0, 1, 2), Price=10, Supplier="Bolt"),
        part("busy", (0, 0, 0, 1, 4), Price=50, Supplier="Bolt"),
        part("owed", (0, 0, -1, 1, 0), Price=500, Supplier="Acme", Reserved=1),
        part("insured", (0, 0, 0, 1, 0), Price=300, Supplier="Acme", **{"Min stock": 1}),
        purchase_budget=1000,
    )
    assert listed(result.moves.fillna({"Cash": 0}), "Item", "Action", "Cash", "Cash so far") == [
        ("insured", "buy", 300, 300),
        ("owed", "buy", 500, 800),
        ("cheap", "buy", 10, 810),
        ("busy", "buy", 50, 860),
        ("slow", "buy", 100, 960),
        ("dear", "buy later", 0, 1860),
    ]
    # With the unit, an order after the lead time is in time if none came in the 60 days before it.
    expected = 2 * (365 - 60) / 365 * np.exp(-2 * 60 / 365)
    assert result.moves["Orders saved"][2] == pytest.approx(expected, rel=0.08)
    assert (result.totals.purchase_value, result.totals.postponed_value) == (960, 900)
    by_supplier = listed(result.suppliers, "Supplier", "Purchases", "Cash now", "To buy later")
    assert by_supplier == [("Acme", 2, 800, 900), ("Bolt", 3, 160, 0)]
    assert result.suppliers["Next twelve months"].sum() == pytest.approx(
        result.totals.year_purchases, abs=0.02
    )
    assert result.months["Purchases"][0] < 1300 and result.months["Purchases"][1] > 900


def test_a_replaced_part_is_used_up_before_its_successor_is_bought():
    result = balanced(
        part("A", (0, 0, 2, 1, 12)),
        part("old A", (50, 0, -1, 1, 0), **{"Replaced by": "A"}),
        part("B", (0, 0, 2, 1, 12)),
        part("old B", (0, 0, -1, 1, 0), {"X": (2, 0, -1, 1, 0)}, **{"Replaced by": "B"}),
        part("C", (0, 0, 2, 1, 12)),
        part("old C", (9, 0, -1, 1, 0), Status="obsolete", **{"Replaced by": "C"}),
    )
    moves = result.moves.sort_values(["Item", "Action"])
    assert listed(moves, "Item", "From", "Quantity") == [
        ("B", "Supplier", 1),
        ("B", "X", 2),
        ("C", "Supplier", 3),
    ]
    assert moves["Note"].str.contains("2 of old B").tolist() == [True, True, False]
    excess = listed(result.excess, "Item", "Excess", "Kind")
    assert excess == [("old A", 47, "replaced"), ("old C", 9, "dead stock")]
    assert result.excess["Note"].str[:14].tolist() == ["Replaced by A.", "Replaced by C."]


def test_any_stock_adds_up_to_the_plan():
    random = np.random.default_rng(0)

    def shelf():
        quantity = random.choice([1, 1, 1, 2, 5, 12])
        on_hand = random.choice([0, 0, 1, 2, 3, 7.5, 9, 30, None])
        point = max(random.integers(-3, 9), -quantity)
        return on_hand, random.choice([0, None, 1, 6]), point, quantity, random.choice([0.3, 4, 30])

    parts = [
        part(f"P{number}", shelf(), {f"L{n}": shelf() for n in range(random.integers(6))})
        for number in range(300)
    ]
    data, stock = typed_stock(tables(*parts), Log())
    result = balance(data, stock, Log())
    assert set(result.moves["Action"]) == {"send", "transfer", "buy", "expedite", "cancel"}
    assert len(result.excess) > 25
    assert_adds_up(stock.rows[stock.rows["holds_stock"]], result.moves, result.excess)
