"""Each item's history by calendar month. Tables have a row a month and a column an item."""

from calendar import monthrange
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import scipy  # it loads scipy.sparse only when that is used

from planner.demand.past import Floats, Ints, Past, cross_sum
from planner.demand.pooled.parts import Parts


class Months(NamedTuple):
    """
    orders:     the item's orders in the month
    exposure:   the days in which it could have had them, less those that are left out
    days_left:  the days of the last month that come after the history
    """

    orders: Floats
    exposure: Floats
    days_left: int


def months_of(past: Past, parts: Parts) -> Months:
    """A day that is left out at some of an item's depots counts for the others' share."""
    shape = past.months, past.items
    orders = cross_sum(past.month, past.order_item, shape)
    at_pairs, at_items = past.counted_days, parts.counted_days
    exposure = np.diff(at_items.totals[:, past.month_starts]).T[:, at_items.pattern].astype(float)
    if len(at_pairs.totals) > 1 or (at_pairs.in_all < past.days).any():
        rate = past.counts / at_pairs.in_all.clip(1)
        shares = rate / past.item_sum(rate)[past.item], (past.item, at_pairs.pattern)
        by_pattern = scipy.sparse.coo_array(shares, (past.items, len(at_pairs.totals)))
        mixed = by_pattern @ np.diff(at_pairs.totals[:, past.month_starts])
        exposure[:, past.item] = mixed[past.item].T
    end = past.start + timedelta(past.days - 1)
    return Months(orders, exposure, monthrange(end.year, end.month)[1] - end.day)


def exposure_before(past: Past, totals: Floats, item: Ints, day: Ints) -> Floats:
    """Some items' exposure before some days. `totals` has it before each of `past.month_starts`."""
    lengths = np.diff(past.month_starts)
    month = np.arange(past.months).repeat(lengths)
    elapsed = (np.arange(past.days) - past.month_starts[month]) / lengths[month]
    at = month[day] * past.items + item
    low, high = totals.ravel()[at], totals.ravel()[at + past.items]
    return low + (high - low) * elapsed[day]
