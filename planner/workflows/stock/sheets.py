"""The sheets Excess stock and Moves, and their totals for Summary."""

import pandas as pd

from planner.sheets.sheet import Column, Kind, Sheet, Table
from planner.workflows.stock.totals import StockTotals

EXCESS, MOVES = "Excess stock", "Moves"
SUPPLIER = "Supplier"
SEND, TRANSFER, BUY = "send", "transfer", "buy"
NOW, AFTER_DELIVERY = "now", "after delivery"
URGENCIES = ("out of stock", "running low", "can wait")
OVERSTOCK, DEAD = "overstock", "dead stock"

_ITEM = Column("Item", width=14, help="The item's code.")
_DESCRIPTION = Column("Description", width=26, help="From the Items sheet.")
_NOTE = Column("Note", width=38, help="What to know about this row.", wrap=True)

EXCESS_COLUMNS = (
    _ITEM,
    _DESCRIPTION,
    Column("Location", width=13, help="Where the excess lies: the DC, or a depot."),
    Column("On hand", "integer", 12, "From the input."),
    Column("Max stock", "integer", 11, "The most that the plan holds at this location."),
    Column(
        "Excess",
        "integer",
        11,
        "What no location needs: On hand + On order − Max stock − To move.",
    ),
    Column("Excess value", "money", 16, "Price × Excess."),
    Column(
        "Years of demand",
        "number",
        13,
        "How long the excess lasts at this location. Blank: it has no demand.",
    ),
    Column("On order", "integer", 11, "From the input: ordered, and not yet received."),
    Column("To move", "integer", 11, "What other locations need from here. Moves says where."),
    Column(
        "Kind",
        width=13,
        help="overstock: the item sells, but there is too much. dead stock: it had no order in "
        "the history, or is obsolete.",
        tones=((DEAD, "caution"),),
    ),
    _NOTE,
)

MOVES_COLUMNS = (
    _ITEM,
    _DESCRIPTION,
    Column(
        "Action",
        width=10,
        help="send: from the DC. transfer: from a depot that has too much. buy: from the supplier.",
    ),
    Column("From", width=12, help="Where the stock comes from."),
    Column("To", width=12, help="Where it goes. All purchases go to the DC."),
    Column("Quantity", "integer", 11, "In units. A purchase is a multiple of the order quantity."),
    Column("Value", "money", 13, "Price × Quantity."),
    Column("Cash", "money", 13, "What a purchase costs. Freight is not counted."),
    Column(
        "Urgency",
        width=14,
        help="out of stock: a shelf that waits for this is empty. running low: it is at or below "
        "its reorder point. can wait: it only has room for what is too much elsewhere.",
        tones=((URGENCIES[0], "bad"), (URGENCIES[1], "caution")),
    ),
    Column(
        "When",
        width=14,
        help="after delivery: the stock has yet to reach From. It is on order, or to be bought.",
    ),
    Column("On hand", "integer", 12, "At the location in To, before any move."),
    Column("On order", "integer", 12, "At the location in To, before any move."),
    Column("Reorder point", "integer", 11, "Of the location in To, in the plan."),
    Column("Max stock", "integer", 9, "The most that the plan holds at the location in To."),
    _NOTE,
)


def excess_sheet(data: pd.DataFrame) -> Sheet:
    return _sheet(EXCESS, "ExcessStock", EXCESS_COLUMNS, data)


def moves_sheet(data: pd.DataFrame) -> Sheet:
    return _sheet(MOVES, "Moves", MOVES_COLUMNS, data)


def stock_figures(totals: StockTotals) -> list[tuple[str, float, Kind]]:
    """The totals as (label, value, kind); none if there are no prices."""
    figures = (
        ("Value of the stock on hand", totals.on_hand_value),
        ("Value of the excess stock", totals.excess_value),
        ("Of the excess, dead stock", totals.dead_value),
        ("Of the excess, still on order", totals.on_order_value),
        ("Value of the stock to move", totals.moved_value),
        ("Cash for the purchases", totals.purchase_value),
    )
    return [(label, value, "money") for label, value in figures if value is not None]


def _sheet(name: str, table: str, columns: tuple[Column, ...], data: pd.DataFrame) -> Sheet:
    """With those of `columns` that `data` has: a sheet that was stored earlier may have fewer."""
    return Sheet(name, (Table(table, tuple(one for one in columns if one.name in data), data),))
