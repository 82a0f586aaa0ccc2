"""The moves, purchases and excess of all items, by place."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.portfolio.networks import values_of
from planner.workflows.stock.moves import Shelf, Urgency, rebalance
from planner.workflows.stock.planned import Claims, claims_of
from planner.workflows.stock.table import REVIEW_DAYS, Stock

SUPPLIER = -1
"""The source of a purchase."""


class Actions(NamedTuple):
    """What brings the stock to the plan. `claims` are the plan's, before any move.

    moves:      source and to (places), units, waits, and the fields of `Urgency`
    excess:     for each row of `Stock.rows`, the units that no location needs
    last_buys:  see `last_buy.last_buys`. They are not among the moves
    """

    moves: pd.DataFrame
    excess: pd.Series
    last_buys: pd.DataFrame
    claims: Claims

    @property
    def purchases(self) -> pd.DataFrame:
        return self.moves[self.moves["source"] == SUPPLIER]

    @property
    def shipments(self) -> pd.DataFrame:
        return self.moves[self.moves["source"] != SUPPLIER]


def actions_of(stock: Stock, last_buys: pd.DataFrame) -> Actions:
    rows, work = stock.rows, stock.planned
    claims = claims_of(stock, rows["max_stock"])
    closing = last_buys[last_buys["day"] <= REVIEW_DAYS]
    closing = closing[(closing["day"] < 0) | closing["left"].notna()]
    position = claims.position + stock.by_place(
        closing["place"], closing["units"] * (closing["day"] >= 0)
    )
    # Parts for work that comes before any new delivery could are not free to give away.
    soon = work[work["day"] <= stock.at("lead_time", work["place"])]
    unreserved = rows["shelf"] - rows["held"]
    free = (unreserved - stock.by_place(soon["place"], soon["units"])).round(6)
    table = rows.assign(
        place=rows.index,
        free=free,
        rest=(position - free).round(6),
        is_empty=(unreserved < 0) | ((unreserved == 0) & (rows["max_stock"] > 0)),
        parcel=(stock.settings.depot_line_cost / rows["price"]).fillna(0),
    )
    is_off = (position <= rows["reorder_point"]) | (position > rows["max_stock"])
    # A depot with room takes part only if something is too much, and a full one never does.
    has_surplus = stock.by_item(position > rows["max_stock"]) > 0
    takes_part = is_off | rows["is_dc"] | (has_surplus & (position < rows["max_stock"]))
    table = table[rows["holds_stock"] & takes_part & (stock.by_item(is_off) > 0)]
    fields = "place", "free", "rest", "reorder_point", "order_quantity", "units_a_year", "is_empty"
    shelves = [Shelf(*values) for values in values_of(table, *fields)]
    firsts = np.flatnonzero(table["is_dc"]).tolist()
    parcels, discontinued = table["parcel"].tolist(), set(closing["place"].tolist())

    moves, excess = [], np.zeros(len(rows))
    for first, last in zip(firsts, [*firsts[1:], len(shelves)], strict=False):
        dc = shelves[first]
        result = rebalance(
            dc, shelves[first + 1 : last], parcels[first], dc.place not in discontinued
        )
        moves += [
            (source.place if source else SUPPLIER, to.place, units, waits, *urgency)
            for source, to, units, waits, urgency in result.moves
        ]
        for shelf, units in result.excess.items():
            excess[shelf.place] = units
    types = {"source": "int64", "to": "int64", "units": float, "waits": bool}
    types |= dict.fromkeys(Urgency._fields, float)
    frame = pd.DataFrame(moves, columns=list(types)).astype(types)
    return Actions(frame, _beyond_need(stock, pd.Series(excess), last_buys), last_buys, claims)


def _beyond_need(stock: Stock, excess: pd.Series, last_buys: pd.DataFrame) -> pd.Series:
    """The excess without what a discontinued part needs for the rest of its life."""
    rows = stock.rows
    spare = stock.by_item(rows["shelf"] + rows["coming"] - rows["held"])
    spare -= stock.at_dc(last_buys["need"].reindex(rows.index))
    before = excess.groupby(rows["dc"]).cumsum() - excess
    return (spare - before).clip(0, excess).fillna(excess).round(6)
