"""The sheets Excess stock, Moves and Projection, and their totals for Summary."""

from dataclasses import replace

import pandas as pd

from planner.sheets.sheet import Chart, Column, Kind, Sheet, Table
from planner.workflows.stock.totals import StockTotals

EXCESS, MOVES, PROJECTION = "Excess stock", "Moves", "Projection"
SUPPLIER = "Supplier"
SEND, TRANSFER, EXPEDITE, CANCEL = "send", "transfer", "expedite", "cancel"
PURCHASES = BUY, LAST_BUY, BUY_LATER = "buy", "last buy", "buy later"
NOW, AFTER_DELIVERY, NEXT_REVIEW = "now", "after delivery", "next review"
URGENCIES = ("out of stock", "running low", "can wait")
BELOW_PLAN = "below plan"
"""In place of `running low`, where the stock lasts a year or more."""
OVERSTOCK, DEAD, REPLACED = "overstock", "dead stock", "replaced"

_ITEM = Column("Item", width=14, help="The item's code.")
_DESCRIPTION = Column("Description", width=26, help="From the Items sheet.", optional=True)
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
        "What no location needs: On hand + On order − Max stock − To move, less what is"
        " reserved or planned.",
    ),
    Column("Excess value", "money", 16, "Price × Excess."),
    Column(
        "Years of demand",
        "number",
        13,
        "How long the excess lasts at this location. Blank: it has no demand.",
    ),
    Column("Last order", "date", 12, "The item's last customer order in the history, anywhere."),
    Column(
        "On order", "integer", 11, "From the input: ordered, and not yet received.", optional=True
    ),
    Column("To move", "integer", 11, "What other locations need from here. Moves says where."),
    Column(
        "Kind",
        width=13,
        help="overstock: the item sells, but there is too much. dead stock: it has had no order "
        "for two years or in the whole history, or is obsolete. replaced: it serves its "
        "successor's orders.",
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
        help="buy: from the supplier. buy later: Purchase budget leaves it out. last buy: the "
        "supplier stops. expedite, cancel: an open order. send: from the DC. transfer: from a "
        "depot that has too much.",
    ),
    Column("From", width=12, help="Where the stock comes from."),
    Column("To", width=12, help="Where it goes. All purchases go to the DC."),
    Column("Supplier", width=16, help="From the Items sheet.", optional=True),
    Column("Quantity", "integer", 11, "In units. A buy is a multiple of the order quantity."),
    Column("Value", "money", 13, "Price × Quantity."),
    Column("Cash", "money", 13, "What a purchase costs now. Freight is not counted."),
    Column(
        "Cash so far",
        "money",
        14,
        "The value of this purchase and of all those above it. Those that save most orders for "
        "their cash come first, so cheap parts lead.",
    ),
    Column(
        "Orders saved",
        "number",
        9,
        "Customer orders of the next twelve months that are in time thanks to this purchase, or "
        "if this open order came today. It is simulated.",
    ),
    Column(
        "Urgency",
        width=14,
        help="out of stock: a shelf that waits for this is empty. running low: it is at or below "
        "its reorder point, and runs out within a year. below plan: the same, but it lasts "
        "longer. can wait: it is not short.",
        tones=((URGENCIES[0], "bad"), (URGENCIES[1], "caution")),
    ),
    Column(
        "Runs out",
        "date",
        12,
        "When the location in To has used up its stock, at its mean demand and with its open "
        "orders, its planned demand and what it sends now. Blank: not within ten years.",
    ),
    Column(
        "When",
        width=14,
        help="after delivery: the stock has yet to reach From. It is on order, or to be bought.",
    ),
    Column("On hand", "integer", 12, "At the location in To, before any move."),
    Column("On order", "integer", 12, "At the location in To, before any move.", optional=True),
    Column("Reorder point", "integer", 11, "Of the location in To, in the plan."),
    Column("Max stock", "integer", 9, "The most that the plan holds at the location in To."),
    Column("Class", width=8, help="From the Items sheet.", optional=True),
    _NOTE,
)

PROJECTED = {"Service": "service", "Value on hand": "value_on_hand", "Purchases": "purchases"}
PROJECTION_COLUMNS = (
    Column("Month", "date", 12, "The month's first day. The first month begins on the stock date."),
    Column("Service", "share", 11, "With the plan: the month's customer orders that are in time."),
    Column("Value on hand", "integer", 16, "With the plan: on the shelves at the month's end."),
    Column("Purchases", "integer", 16, "With the plan: ordered from suppliers in the month."),
    Column("Service today", "share", 15, "If today's values stay, and nothing is transferred."),
    Column("Value on hand today", "integer", 16, "If today's values stay."),
    Column("Purchases today", "integer", 16, "If today's values stay."),
)

SUPPLIER_COLUMNS = (
    Column("Supplier", width=26, help="From the Items sheet."),
    Column("Purchases", "integer", 12, "The rows of Moves to buy now."),
    Column("Cash now", "money", 14, "What those cost."),
    Column("To buy later", "money", 14, "The value that Purchase budget leaves out."),
    Column("To expedite", "integer", 12, "The open orders to chase."),
    Column("To cancel", "money", 14, "The value on order that no location needs."),
    Column("Next twelve months", "money", 16, "The plan's purchases on Projection."),
)

COLUMNS = {EXCESS: EXCESS_COLUMNS, MOVES: MOVES_COLUMNS, PROJECTION: PROJECTION_COLUMNS}


def stock_sheet(name: str, data: pd.DataFrame) -> Sheet:
    """The sheet with those of its columns that `data` has: one stored earlier may have fewer."""
    columns = tuple(one for one in COLUMNS[name] if one.name in data)
    table = Table(name.title().replace(" ", ""), columns, data)
    return Sheet(name, (table,), _charts(data) if name == PROJECTION else ())


def stock_figures(totals: StockTotals) -> list[tuple[str, float, Kind]]:
    """The totals as (label, value, kind); none if there are no prices."""
    figures = (
        ("Value of the stock on hand", totals.on_hand_value),
        ("Value of the excess stock", totals.excess_value),
        ("Of the excess, dead stock", totals.dead_value),
        ("Of the excess, still on order", totals.on_order_value),
        ("Value of the stock to move", totals.moved_value),
        ("Cash for the purchases", totals.purchase_value),
        ("Purchases that the budget leaves out", totals.postponed_value),
        ("Purchases in year one, with the plan", totals.year_purchases),
        ("Purchases in year one, with today's values", totals.year_purchases_today),
        ("Net cash for the plan in year one", totals.year_net_cash),
    )
    return [(label, value, "money") for label, value in figures if value is not None]


def _charts(months: pd.DataFrame) -> tuple[Chart, ...]:
    """Service and purchases, where they have values, with the plan beside today's values."""
    filled = months.columns[months.notna().any()]
    charts = (
        Chart("Service by month", "line", PROJECTION, "Month", ("Service", "Service today")),
        Chart(
            "Purchases by month", "column", PROJECTION, "Month", ("Purchases", "Purchases today")
        ),
    )
    return tuple(
        replace(chart, series=tuple(name for name in chart.series if name in filled))
        for chart in charts
        if chart.x in filled and chart.series[0] in filled
    )
