"""When planned demand comes off the position, so that its parts are ordered in time."""

from typing import NamedTuple

import pandas as pd

from planner.workflows.stock.table import REVIEW_DAYS, Stock


class Claims(NamedTuple):
    """`position` is each row's inventory position on day 0; `later` has place, day and claims."""

    position: pd.Series
    later: pd.DataFrame


def claims_of(stock: Stock, max_stock: pd.Series) -> Claims:
    """The positions under a policy with this `max_stock`, less Reserved and planned demand.

    A location claims the units a lead time and one review before they are needed. For work at a
    depot, the DC claims them a supplier lead time before that, and hands its claim back when the
    depot orders. Stock that would otherwise be excess is claimed at once.
    """
    rows, work = stock.rows, stock.planned
    position = rows["shelf"] + rows["coming"] - rows["held"]
    place, units, dc = work["place"], work["units"], stock.at("dc", work["place"])
    surplus = stock.by_item(position - max_stock).to_numpy()[place]
    at_once = (surplus - (units.groupby(dc).cumsum() - units)).clip(0, units)
    rest, notice = units - at_once, (rows["lead_time"] + rows["order_interval"]).to_numpy()
    day, for_depot = work["day"] - notice[place] - REVIEW_DAYS, rest * (place != dc)
    events = pd.concat(
        pd.DataFrame({"place": at, "day": when, "claims": amount})
        for at, when, amount in (
            (place, 0.0, at_once),
            (place, day, rest),
            (dc, day - notice[dc], for_depot),
            (dc, day, -for_depot),
        )
    )
    now, later = events[events["day"] <= 0], events[events["day"] > 0]
    position = position - stock.by_place(now["place"], now["claims"])
    return Claims(position.round(6), later[later["claims"] != 0])
