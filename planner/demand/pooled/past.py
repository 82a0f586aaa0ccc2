"""The order lines of all items as flat arrays, and the earlier histories to learn from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri, pdtrc

from planner.demand.history import History

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

CUTS = (1 / 2, 2 / 3, 5 / 6)
"""The shares of the history from which the rest of it is predicted, to learn the parameters."""
LEARNING_ITEMS = 1500
LEAST_ITEMS = 25
"""Fewer items say too little of a portfolio's habits, and get the default parameters."""
WORKING_DAYS = 0.6
"""At least this share of all days is taken to be open for orders."""
BURST_CHANCE = 0.01
LEAST_WINDOW = 7


@dataclass(frozen=True, eq=False)
class Past:
    """Orders on the days 0 .. `days` - 1, in order of pair and day. A pair may have none.

    pair, day, size:  for each order
    item, depot:      for each pair, in order of item
    window:           for each item, the days of demand that its stock must cover
    dearness:         for each item, the normal score of its price's rank, within ±2, or else 0
    """

    pair: Ints
    day: Ints
    size: Ints
    item: Ints
    depot: Ints
    window: Floats
    dearness: Floats
    days: int

    @classmethod
    def of(cls, history: History) -> tuple["Past", Ints]:
        """The past, and the place in it of each of `history.pairs`, or -1 if that has no orders.

        Items and depots are numbered in order of name, so the order of rows changes nothing.
        """
        pairs, orders = history.pairs, history.orders
        known = pairs["past_orders"].to_numpy() > 0
        item, items = pd.factorize(pairs["item"][known], sort=True)
        depot = pd.factorize(pairs["depot"][known], sort=True)[0]
        by_name = np.lexsort((depot, item))
        places = np.full(len(pairs), -1)
        places[known.nonzero()[0][by_name]] = np.arange(len(by_name))

        pair, size = places[orders["pair"].to_numpy()], orders["quantity"].to_numpy(np.int64)
        dates = orders["date"].to_numpy("datetime64[D]")
        day = (dates - np.datetime64(history.start)).astype(np.int64)
        order = np.lexsort((size, pair * history.days + day))
        given = history.items.set_index("item").reindex(items)
        window = given["actual_lead_time"].fillna(given["lead_time"]).to_numpy(float)
        columns = pair[order], day[order], size[order], item[by_name], depot[by_name]
        rank = given["price"].where(given["price"] > 0).rank()
        dearness = np.nan_to_num(ndtri((rank.to_numpy(float) - 0.5) / max(rank.count(), 1)))
        dearness = dearness.clip(-2, 2) * (rank.count() >= LEAST_ITEMS)
        return cls(*columns, window.clip(LEAST_WINDOW), dearness, history.days), places

    @cached_property
    def counts(self) -> Ints:
        """Each pair's number of orders."""
        return np.bincount(self.pair, minlength=len(self.item))

    def pair_sum(self, values: np.ndarray) -> Floats:
        """For each pair, the sum of a value for each order."""
        return np.bincount(self.pair, values, len(self.item)).astype(float, copy=False)

    def item_sum(self, values: np.ndarray) -> Floats:
        """For each item, the sum of a value for each pair."""
        return np.bincount(self.item, values, len(self.window)).astype(float, copy=False)

    def where(self, keep: Mask) -> "Past":
        return replace(self, pair=self.pair[keep], day=self.day[keep], size=self.size[keep])

    def of_items(self, keep: Mask) -> "Past":
        """The items in `keep`, and their pairs, numbered anew."""
        pairs = keep[self.item]
        part = self.where(pairs[self.pair])
        return replace(
            part,
            pair=(pairs.cumsum() - 1)[part.pair],
            item=(keep.cumsum() - 1)[self.item[pairs]],
            depot=self.depot[pairs],
            window=self.window[keep],
            dearness=self.dearness[keep],
        )

    def with_bursts_joined(self) -> "Past":
        """One order a day, where a pair's or an item's lines share days far beyond chance."""
        first = firsts(self.pair * self.days + self.day)
        shared = self.pair_sum(~first)
        open_days = max(WORKING_DAYS * self.days, 1)
        by_chance = self.counts - open_days * (1 - (1 - 1 / open_days) ** self.counts)
        bursty = _beyond_chance(shared, by_chance)
        bursty |= _beyond_chance(self.item_sum(shared), self.item_sum(by_chance))[self.item]
        first |= ~bursty[self.pair]
        return replace(self.where(first), size=np.add.reduceat(self.size, first.nonzero()[0]))

    def trials(self) -> Iterator[tuple["Past", "Past"]]:
        """For a sample of items, the orders before each cut and those after it."""
        sample = self.of_items(spread(len(self.window), LEARNING_ITEMS))
        for share in CUTS:
            cut = int(share * self.days)
            early = sample.day < cut
            if len(np.unique(sample.item[sample.pair[early]])) >= LEAST_ITEMS:
                yield replace(sample.where(early), days=cut), sample.where(~early)


def _beyond_chance(found: Floats, by_chance: Floats) -> Mask:
    result = found > 2 * by_chance.clip(0)
    result[result] = pdtrc(found[result] - 1, by_chance[result]) < BURST_CHANCE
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


def spread(count: int, most: int) -> Mask:
    """At most `most` of `count` places, evenly spread."""
    return firsts(np.arange(count) * min(most, count) // max(count, 1))
