"""What must hold between a stock, a plan, and the sheets Moves and Excess stock."""

import numpy as np


def assert_adds_up(locations, moves, excess):
    """`locations` has item, location, is_dc, on_hand, on_order, reorder_point, order_quantity.

    Shipments cost nothing, or a small surplus might stay where it is.
    """
    rows = locations[locations["on_hand"].notna().groupby(locations["item"]).transform("any")]
    rows = rows.set_index(["item", "location"]).fillna({"on_hand": 0, "on_order": 0})

    def total(table, location, column="Quantity"):
        sums = table.groupby(["Item", location])[column].sum().rename_axis(rows.index.names)
        assert sums.index.isin(rows.index).all()
        return sums.reindex(rows.index, fill_value=0)

    def by_item(values):
        return values.groupby("item").sum()

    moves = moves[~moves["Action"].isin(["expedite", "cancel"])]
    is_purchase = moves["Action"] == "buy"
    bought, left_over = total(moves[is_purchase], "To"), total(excess, "Location", "Excess")
    received, given = total(moves[~is_purchase], "To"), total(moves[~is_purchase], "From")
    stock = rows["on_hand"] + rows["on_order"]
    most = rows["reorder_point"] + rows["order_quantity"]
    assert (moves["Quantity"] > 0).all() and (excess["Excess"] > 0).all()

    # Each location ends above its reorder point, and at most at its max stock.
    room = most - (stock + bought + received - given - left_over)
    assert ((room > -1e-6) & (room < rows["order_quantity"])).all()
    # So stock - plan = excess - purchases - room, and there is no room where anything is excess.
    assert np.allclose(by_item(left_over), by_item(stock - most).clip(lower=0))
    assert not (by_item(left_over) * by_item(bought)).any()

    # Only the DC buys, in its order quantities, and one fewer would not do.
    assert not bought[~rows["is_dc"]].any() and not (bought % rows["order_quantity"]).any()
    # A depot gives only what it has too much, and nobody gives today what is not on the shelf.
    assert (given <= (stock - most).clip(lower=0) + 1e-6)[~rows["is_dc"]].all()
    today = moves[~is_purchase & (moves["When"] == "now")]
    assert (total(today, "From") <= rows["on_hand"].clip(lower=0) + 1e-6).all()
    # Nothing is shipped twice.
    assert not (given * received).any()


def decided_locations(sheets, stock):
    """The table for `assert_adds_up`, from a review's sheets with no row kept or typed over.

    `stock` has Item, Depot, On hand and On order from the input. An item that Review does not list
    keeps its current reorder points.
    """
    rows = sheets["Reorder points"].rename(columns=lambda name: name.lower().replace(" ", "_"))
    rows = rows[rows["location"] != "DC (direct)"]
    current = rows["current_reorder_point"].fillna(-1)
    follows_plan = rows["item"].isin(sheets["Review"]["Item"])
    rows = rows.assign(reorder_point=rows["reorder_point"].where(follows_plan, current))
    stock = stock.set_index(["Item", "Depot"]).reindex(columns=["On hand", "On order"])
    stock = stock.astype(float).set_axis(["on_hand", "on_order"], axis=1)
    rows = rows.drop(columns=["on_hand", "on_order"], errors="ignore")
    return rows.join(stock, on=["item", "location"]).assign(is_dc=rows["location"] == "DC")
