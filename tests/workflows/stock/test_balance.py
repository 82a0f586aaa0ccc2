"""Excess, moves and purchases: by hand, and by what must hold for any stock."""

import numpy as np
import pandas as pd
import pytest

from planner.workflows.stock.balance import balance
from tests.workflows.stock.adding_up import assert_adds_up

NAN = float("nan")


def item(*shelves, name="T", price=100.0, **columns):
    """Each shelf is (location, on hand, on order, R, Q, units a year), and the DC's comes first."""
    names = ["location", "on_hand", "on_order", "reorder_point", "order_quantity", "units_a_year"]
    rows = pd.DataFrame(shelves, columns=names).assign(item=name, description="", price=price)
    return rows.assign(is_dc=rows.index == 0, **{"no_demand": False, "undecided": False} | columns)


def moves(result, *more):
    return list(result.moves[["From", "To", "Quantity", *more]].itertuples(index=False, name=None))


def excess(result, *more):
    return list(result.excess[["Location", "Excess", *more]].itertuples(index=False, name=None))


def test_what_a_depot_needs_is_not_excess_at_the_dc():
    result = balance(item(("DC", 3, 0, -1, 1, 2), ("Lyon", 0, 0, 1, 1, 2)))
    assert moves(result, "Value") == [("DC", "Lyon", 2, 200)]
    assert excess(result, "Excess value", "To move", "Years of demand") == [("DC", 1, 100, 2, 0.5)]
    assert result.totals == (100, 0, 0, 200, 0, 300)


def test_the_dc_gives_first_then_a_depot_and_only_then_is_anything_bought():
    shelves = [("DC", 2, 0, 0, 1, 9), ("Full", 3, 0, 0, 1, 1), ("Empty", 0, 0, 2, 1, 8)]
    assert moves(balance(item(*shelves))) == [("DC", "Empty", 1), ("Full", "Empty", 2)]
    shelves[2] = ("Empty", 0, 0, 0, 1, 8)
    result = balance(item(*shelves))
    assert (moves(result), excess(result)) == ([("DC", "Empty", 1)], [("Full", 2)])


def test_a_purchase_is_in_order_quantities_and_the_depot_waits_for_it():
    result = balance(item(("DC", 1, 0, 2, 10, 9), ("A", 0, 0, 2, 4, 9)))
    assert moves(result, "When") == [
        ("Supplier", "DC", 10, "now"),
        ("DC", "A", 1, "now"),
        ("DC", "A", 3, "after delivery"),
    ]
    assert result.totals.purchase_value == result.moves["Cash"].sum() == 1000


def test_a_small_surplus_is_shared_out_so_that_nothing_is_bought():
    shelves = ("DC", 0, 0, -1, 1, 9), ("A", 2, 0, 2, 9, 4), ("B", 1, 0, 1, 9, 4)
    result = balance(item(*shelves, ("C", 2, 0, -1, 1, 0)))
    assert moves(result) == [("C", "B", 1), ("C", "A", 1)]


def test_stock_on_order_saves_a_purchase_and_can_be_excess():
    assert moves(balance(item(("DC", 0, 3, 2, 1, 9)))) == []
    result = balance(item(("DC", 4, 5, 2, 1, 9)))
    assert excess(result, "Note") == [("DC", 6, "Cancel 5 of what is on order, if you can.")]
    assert result.totals.on_order_value == pytest.approx(500)


def test_stock_on_a_shelf_is_moved_before_stock_on_order():
    result = balance(item(("DC", 0, 5, 0, 1, 9), ("A", 0, 0, 0, 1, 9), ("B", 1, 0, -1, 1, 0)))
    assert (moves(result, "When"), excess(result)) == ([("B", "A", 1, "now")], [("DC", 4)])


def test_dead_stock_is_totalled_apart():
    dead = item(("DC", 2, 0, -1, 1, 0.1), name="dead", no_demand=True)
    result = balance(pd.concat([item(("DC", 4, 0, 0, 1, 1)), dead]))
    assert result.totals[:2] == (500, 200)
    assert result.excess["Kind"].tolist() == ["overstock", "dead stock"]
    assert result.excess["Years of demand"].isna().tolist() == [False, True]


def test_the_most_urgent_come_first():
    stock = {
        "has room": [("DC", 9, 0, 0, 1, 900), ("A", 2, 0, 1, 5, 900)],
        "a year left": [("DC", 2, 0, 2, 1, 2)],
        "empty and slow": [("DC", 0, 0, 0, 1, 1)],
        "a week left": [("DC", 2, 0, 2, 1, 100)],
        "empty and busy": [("DC", 0, 0, 0, 1, 50)],
    }
    result = balance(pd.concat(item(*shelves, name=name) for name, shelves in stock.items()))
    assert result.moves[["Item", "Urgency"]].to_numpy().tolist() == [
        ["empty and busy", "out of stock"],
        ["empty and slow", "out of stock"],
        ["a week left", "running low"],
        ["a year left", "running low"],
        ["has room", "can wait"],
    ]


def test_a_blank_is_never_a_silent_guess():
    unknown = item(("DC", NAN, NAN, 3, 1, 9), name="unknown")
    assert balance(unknown) is None
    partly = item(("DC", 1, NAN, -1, 1, 9), ("A", NAN, NAN, 0, 1, 9), name="partly", price=NAN)
    result = balance(pd.concat([unknown, partly]))
    assert moves(result, "Note") == [("DC", "A", 1, "On hand is blank, and counts as 0.")]
    assert ["(unknown)" in one.message for one in result.problems] == [True, False, False]
    assert result.totals.purchase_value is None


def test_fractions_leave_no_residue():
    shelves = ("DC", 0.1, 0.2, -1, 1, 9), ("A", 0.7, 0, 0, 1, 9)
    assert excess(balance(item(*shelves))) == []


@pytest.mark.parametrize("seed", range(3))
def test_any_stock_adds_up_to_the_plan(seed):
    random = np.random.default_rng(seed)
    names = np.repeat(np.arange(400), random.integers(1, 7, 400)).astype(str)
    count = len(names)
    quantity = random.choice([1, 1, 1, 2, 5, 12], count)
    locations = pd.DataFrame(
        {
            "item": names,
            "description": "",
            "price": 2.5,
            "on_hand": random.choice([0, 0, 1, 2, 3, 7.5, 9, 30, NAN], count),
            "on_order": random.choice([0, NAN, NAN, 1, 6], count),
            "reorder_point": np.maximum(random.integers(-3, 9, count), -quantity),
            "order_quantity": quantity,
            "units_a_year": random.choice([0, 0.3, 4, 100], count),
            "no_demand": False,
            "undecided": False,
        }
    )
    number = locations.groupby("item").cumcount()
    locations = locations.assign(location=number.map("L{}".format), is_dc=number == 0)
    result = balance(locations.sample(frac=1, random_state=seed))
    assert set(result.moves["Action"]) == {"send", "transfer", "buy"} and len(result.excess) > 50
    assert_adds_up(locations, result.moves, result.excess)
