"""One item's moves, purchase and excess, worked out by hand."""

from planner.workflows.stock.moves import EMPTY, LOW, Shelf, rebalance


def moved(*shelves, parcel=0, can_buy=True):
    """Each shelf is (name, on hand, on order, R, Q, units a year), and the DC's comes first."""
    dc, *depots = (Shelf(*shelf, is_empty=shelf[1] <= 0) for shelf in shelves)
    return rebalance(dc, depots, parcel, can_buy)


def moves(result):
    return [
        (move.source and move.source.place, move.to.place, move.quantity, *["later"] * move.waits)
        for move in result.moves
    ]


def excess(result):
    return {shelf.place: units for shelf, units in result.excess.items()}


def test_the_dc_gives_first_then_a_depot_and_only_then_is_anything_bought():
    shelves = [("DC", 2, 0, 0, 1, 9), ("Full", 3, 0, 0, 1, 1), ("Empty", 0, 0, 2, 1, 8)]
    assert moves(moved(*shelves)) == [("DC", "Empty", 1), ("Full", "Empty", 2)]
    shelves[2] = ("Empty", 0, 0, 0, 1, 8)
    result = moved(*shelves)
    assert (moves(result), excess(result)) == ([("DC", "Empty", 1)], {"Full": 2})


def test_the_depot_with_the_least_demand_gives_first():
    givers = ("Busy", 3, 0, 0, 1, 50), ("Quiet", 3, 0, 0, 1, 1)
    for order in (givers, givers[::-1]):
        result = moved(("DC", 0, 0, -1, 1, 60), *order, ("Empty", 0, 0, 1, 1, 9))
        assert (moves(result), excess(result)) == ([("Quiet", "Empty", 2)], {"Busy": 2})


def test_a_purchase_is_in_order_quantities_and_the_depot_waits_for_it():
    shelves = ("DC", 1, 0, 2, 10, 9), ("A", 0, 0, 2, 4, 9)
    assert moves(moved(*shelves)) == [(None, "DC", 10), ("DC", "A", 1), ("DC", "A", 3, "later")]
    assert moves(moved(*shelves, can_buy=False)) == [("DC", "A", 1)]


def test_a_purchase_is_out_of_stock_only_if_a_shelf_is_empty():
    def level(at_depot):
        return moved(("DC", 1, 0, 2, 10, 9), ("A", at_depot, 0, 2, 4, 9)).moves[0].urgency.level

    assert (level(0), level(1)) == (EMPTY, LOW)


def test_a_small_surplus_is_shared_out_so_that_nothing_is_bought():
    shelves = ("DC", 0, 0, -1, 1, 9), ("A", 2, 0, 2, 9, 4), ("B", 1, 0, 1, 9, 4)
    assert moves(moved(*shelves, ("C", 2, 0, -1, 1, 0))) == [("C", "B", 1), ("C", "A", 1)]


def test_stock_on_a_shelf_is_moved_before_stock_on_order():
    result = moved(("DC", 0, 5, 0, 1, 9), ("A", 0, 0, 0, 1, 9), ("B", 1, 0, -1, 1, 0))
    assert (moves(result), excess(result)) == ([("B", "A", 1)], {"DC": 4})


def test_a_transfer_that_is_not_worth_its_parcel_must_save_an_order():
    def for_a(on_hand, spare, parcel=10):
        shelves = ("DC", 9, 0, 0, 9, 9), ("A", on_hand, 0, 2, 4, 9), ("B", spare, 0, -1, 1, 0)
        return moves(moved(*shelves, parcel=parcel))

    assert for_a(3, 9, parcel=3) == [("B", "A", 3)]
    assert for_a(3, 9) == []  # A only has room
    assert for_a(2, 1) == [("DC", "A", 4)]  # A would soon order all the same
    assert for_a(2, 9) == [("B", "A", 4)]  # in place of A's own order
    assert for_a(0, 1) == [("B", "A", 1), ("DC", "A", 4)]  # the shelf is empty


def test_fractions_leave_no_residue():
    assert excess(moved(("DC", 0.1, 0.2, -1, 1, 9), ("A", 0.7, 0, 0, 1, 9))) == {}
