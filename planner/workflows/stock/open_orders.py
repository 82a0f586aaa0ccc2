"""When each location runs out, and which open orders to chase or to cancel."""

from itertools import groupby

import numpy as np
import pandas as pd

from planner.network import DAYS_A_YEAR
from planner.portfolio.networks import values_of
from planner.workflows.stock.actions import Actions
from planner.workflows.stock.projection import in_time, plan_start
from planner.workflows.stock.table import Stock

SOON_DAYS = 7
"""An order that is due within this time is neither chased nor cancelled."""
ORDERS_WORTH_CHASING = 0.5
ORDERS_IF_RUNNING_OUT = 0.05
"""An order is chased if that saves the first number of customer orders. The second is enough where
the location runs out before the order is due."""
_MOST_CHASED = 3  # of one item's orders, the earliest


def days_to_run_out(stock: Stock, actions: Actions) -> pd.Series:
    """For each row, the days until its unreserved stock is used up; infinite if it never is.

    It counts the mean demand, the planned demand and the open orders, but no move to the location.
    At the DC it counts what the DC sends now.
    """
    rows, sent = stock.rows, actions.shipments
    sent = sent[stock.at("is_dc", sent["source"]) & ~sent["waits"]]
    free = rows["shelf"] - rows["held"] - stock.by_place(sent["source"], sent["units"])
    units, rates = free.round(6).tolist(), (rows["units_a_year"] / DAYS_A_YEAR).tolist()
    days = [_days(one, rate) for one, rate in zip(units, rates, strict=True)]
    work = stock.planned.assign(units=-stock.planned["units"])
    events = pd.concat([stock.orders, work]).sort_values(["place", "day"], kind="stable")
    for place, own in groupby(values_of(events, "place", "day", "units"), lambda event: event[0]):
        for _, day, change in own:
            if days[place] < day:
                break
            units[place] += change
            days[place] = max(_days(units[place], rates[place]), day)
    return pd.Series(days, dtype=float)


def to_cancel(stock: Stock, actions: Actions) -> pd.Series:
    """For each open order, the units that are excess at a DC. The last to be due go first."""
    orders = stock.orders[::-1]
    is_soon = (orders["due_date"] - stock.date).dt.days.between(0, SOON_DAYS)
    units = orders["units"] * (~is_soon & stock.at("is_dc", orders["place"]))
    before = units.groupby(orders["place"]).cumsum() - units
    return (actions.excess.to_numpy()[orders["place"]] - before).clip(0, units).round(6)[::-1]


def to_expedite(stock: Stock, actions: Actions, kept: pd.Series, runs_out: pd.Series) -> pd.Series:
    """For the open orders to chase, the customer orders saved if they came today.

    `kept` gives each order's units that are not to be cancelled. An order with no due date is
    chased only if its shelf is empty.
    """
    orders, rows = stock.orders, stock.rows
    place, free = orders["place"], rows["shelf"] - rows["held"]
    is_late = (orders["day"] > SOON_DAYS) | (orders["due_date"] < stock.date)
    is_late &= (kept > 0) & (orders["due_date"].notna() | (free.to_numpy()[place] <= 0))
    if not is_late.any():
        return pd.Series(dtype=float)
    at_depots = (-free - rows["coming"]).clip(lower=0).mask(rows["is_dc"], 0)
    backorders = stock.by_item(at_depots) * rows["is_dc"] - free
    is_awaited = (
        backorders.to_numpy()[place] > orders["units"].groupby(place).cumsum() - orders["units"]
    )

    dc = stock.at("dc", place)[is_late]
    turn, saved = dc.groupby(dc).cumcount(), pd.Series(np.nan, orders.index)
    start = plan_start(stock, actions)
    for number in range(min(turn.nunique(), _MOST_CHASED)):
        chased = dc[turn == number]
        days = start.receipts["day"].mask(start.receipts.index.isin(chased.index), 0)
        sooner = start._replace(receipts=start.receipts.assign(day=days))
        without, with_it = in_time(stock, [start, sooner], chased)
        saved[chased.index], start = with_it - without, sooner
    is_short = runs_out.to_numpy()[place] < orders["day"]
    enough = np.where(is_short, ORDERS_IF_RUNNING_OUT, ORDERS_WORTH_CHASING)
    return saved[is_late & (is_awaited | (saved >= enough))]


def _days(units: float, rate: float) -> float:
    if rate > 0:
        return max(units, 0) / rate
    return 0.0 if units < 0 else np.inf
