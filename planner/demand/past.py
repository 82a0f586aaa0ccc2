"""The order lines of all items as flat arrays, which the estimates work on."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import pdtrc

from planner.demand.gaps import CountedDays
from planner.demand.history import History

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

WORKING_DAYS = 0.6
"""At least this share of all days is taken to be open for orders."""
BURST_CHANCE = 0.01


class Numbering(NamedTuple):
    """The number in a `Past` of each row of `History.items`, and of `History.pairs` or else -1."""

    items: Ints
    pairs: Ints


@dataclass(frozen=True, eq=False)
class Past:
    """Orders on the days 0 .. `days` - 1 from `start`, in order of pair and day.

    pair, day, size:            for each order
    item, depot, counted_days:  for each pair that has had orders, in order of item
    items:                      the number of items, with or without orders

    Items and depots are numbered in order of name, so the order of rows changes nothing.
    """

    pair: Ints
    day: Ints
    size: Ints
    item: Ints
    depot: Ints
    counted_days: CountedDays
    items: int
    start: date
    days: int

    @classmethod
    def of(cls, history: History, depots: pd.Index) -> tuple["Past", Numbering]:
        """`depots` holds the names of all depots, sorted."""
        pairs, orders = history.pairs, history.orders
        numbers, items = pd.factorize(history.items["item"], sort=True)
        sold = np.flatnonzero(pairs["past_orders"].to_numpy())
        item = items.get_indexer(pairs["item"])[sold]
        depot = depots.get_indexer(pairs["depot"])[sold]
        by_name = np.lexsort((depot, item))
        places = np.full(len(pairs), -1)
        places[sold[by_name]] = np.arange(len(sold))

        size, sizes = pd.factorize(orders["quantity"].to_numpy(np.int64), sort=True)
        dates = orders["date"].to_numpy("datetime64[D]")
        day = (dates - np.datetime64(history.start)).astype(np.int64)
        keys = (places[orders["pair"].to_numpy()] * history.days + day) * len(sizes) + size
        keys, size = np.divmod(np.sort(keys), max(len(sizes), 1))
        past = cls(
            *(keys // history.days, keys % history.days, sizes[size]),
            *(item[by_name], depot[by_name]),
            history.counted_days.take(sold[by_name]),
            len(items),
            history.start,
            history.days,
        )
        return past, Numbering(numbers, places)

    @cached_property
    def counts(self) -> Ints:
        """Each pair's number of orders."""
        return np.bincount(self.pair, minlength=len(self.item))

    @cached_property
    def order_item(self) -> Ints:
        return self.item[self.pair]

    @cached_property
    def by_item_and_day(self) -> Ints:
        """The positions of the orders, sorted by item and then by day."""
        count = len(self.day)  # sorting numbers is much quicker than sorting positions
        return np.sort((self.order_item * self.days + self.day) * count + np.arange(count)) % count

    @cached_property
    def last_day(self) -> Ints:
        """The day of each pair's last order."""
        return self.day[self.counts.cumsum() - 1]

    @cached_property
    def month_starts(self) -> Ints:
        """The first day of each calendar month in the history, and then `days`."""
        months = (np.datetime64(self.start) + np.arange(self.days)).astype("datetime64[M]")
        return np.append(firsts(months).nonzero()[0], self.days)

    @property
    def months(self) -> int:
        return len(self.month_starts) - 1

    @cached_property
    def month(self) -> Ints:
        """Each order's month, from 0."""
        return np.arange(self.months).repeat(np.diff(self.month_starts))[self.day]

    def pair_sum(self, values: np.ndarray) -> Floats:
        """For each pair, the sum of a value for each order."""
        return np.bincount(self.pair, values, len(self.item)).astype(float, copy=False)

    def item_sum(self, values: np.ndarray) -> Floats:
        """For each item, the sum of a value for each pair."""
        return np.bincount(self.item, values, self.items).astype(float, copy=False)

    def where(self, keep: Mask) -> "Past":
        """The past with only some of its orders. Each pair must keep at least one."""
        return replace(self, pair=self.pair[keep], day=self.day[keep], size=self.size[keep])

    def with_bursts_joined(self) -> "Past":
        """One order a day, where a pair's or an item's lines share days far beyond chance."""
        first = firsts(self.pair * self.days + self.day)
        shared = self.pair_sum(~first)
        open_days = (WORKING_DAYS * self.counted_days.in_all).clip(1)
        by_chance = self.counts - open_days * (1 - (1 - 1 / open_days) ** self.counts)
        bursty = _beyond_chance(shared, by_chance)
        bursty |= _beyond_chance(self.item_sum(shared), self.item_sum(by_chance))[self.item]
        first |= ~bursty[self.pair]
        return replace(self.where(first), size=np.add.reduceat(self.size, first.nonzero()[0]))


def _beyond_chance(found: Floats, by_chance: Floats) -> Mask:
    result = found > 2 * by_chance.clip(0)
    result[result] = pdtrc(found[result] - 1, by_chance[result].clip(0)) < BURST_CHANCE
    return result


def firsts(keys: np.ndarray) -> Mask:
    """Where each run of equal keys begins."""
    result = np.ones(len(keys), bool)
    result[1:] = keys[1:] != keys[:-1]
    return result


def ranks(keys: np.ndarray) -> Ints:
    """Each entry's place in its run of equal keys, from 0."""
    places = np.arange(len(keys))
    return places - np.maximum.accumulate(places * firsts(keys))


def cross_sum(
    row: Ints, column: np.ndarray, shape: tuple[int, int], values: np.ndarray | None = None
) -> Floats:
    """A table with the sum of the values, or else the count, that falls in each row and column."""
    cells = np.bincount(row * shape[1] + column, values, shape[0] * shape[1])
    return cells.reshape(shape).astype(float, copy=False)
