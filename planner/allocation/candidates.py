"""The choices of all items in flat arrays, and the best of them at a given shadow price."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.allocation.choices import Choices
from planner.models.exact.arrays import Floats, Ints, spans, starts

_LOG_RANGE = 40.0  # the logarithm of any ratio of stock to service lies within ± this


class Shelves(NamedTuple):
    """Where orders arrive, sorted by `pair`, which counts through the depots of all items.

    A pair has one shelf, unless it stands for several depots that are alike but for their rate.
    Its first choice must then be to hold nothing. `orders` are per year. `group` numbers the
    constraint groups: the sets of orders that have a target each.
    """

    pair: Ints
    orders: Floats
    group: Ints


class Selection(NamedTuple):
    """An option for each item, and a choice for each shelf, as positions in the candidates."""

    options: Ints
    choices: Ints


class Totals(NamedTuple):
    """The stock value and the orders a year in time, of the option or choice that is `picked`."""

    value: Floats
    served: Floats
    picked: Ints


class Candidates:
    """Each item minimises price × max stock - shadow price × orders in time, on its own."""

    def __init__(self, items: Sequence[Choices], prices: Floats, shelves: Shelves) -> None:
        self.prices, self.shelves = prices, shelves
        self.items = np.arange(len(items))
        self._options = np.array([len(item.dc_units) for item in items])
        self._first_option = starts(self._options)
        self.dc_units, counts, self.units, self.service = (
            np.concatenate([item[field] for item in items]) for field in range(4)
        )
        pair_item = self.items.repeat([item.depots for item in items])
        self._pair_item, self._first_row = pair_item, starts(self._options[pair_item])
        self.item = pair_item[shelves.pair]
        self._shelf_counts = np.bincount(self.item, minlength=len(items))
        self._first_shelf = starts(self._shelf_counts)

        # A choice's key is its row, plus the log of the shadow price, in units of the item, from
        # which it is the best. One binary search then finds the best choice of any row.
        first = starts(counts)
        self._keys = keys = np.diff(self.units, prepend=0).astype(float)
        gains = np.diff(self.service, prepend=0)
        keys[first] = gains[first] = 1
        keys /= np.maximum(gains, 1e-12, out=gains)
        step = np.where(counts > 1, keys[np.minimum(first + 1, len(keys) - 1)], np.inf)
        self._first_step = np.minimum.reduceat(step, self._first_row)
        np.log(keys, out=keys)
        keys[first] = -_LOG_RANGE
        keys += (2 * _LOG_RANGE * np.arange(len(counts))).repeat(counts)

    def shadow_price_range(self) -> tuple[float, float]:
        """The shadow prices at which only the floors are stocked, and all that helps is."""
        ratios = self.prices[self.item] / np.maximum(self.shelves.orders, 1e-9)
        return 1e-3 * ratios.min(), 1e8 * ratios.max()

    def typical_shadow_price(self) -> float:
        return float(10 * np.median(self.prices[self.item] / np.maximum(self.shelves.orders, 1e-9)))

    def shelves_of(self, items: Ints) -> Ints:
        return spans(self._first_shelf[items], self._shelf_counts[items])

    def select(self, shadow_price: Floats, options: Ints | None = None) -> Selection:
        """The best choices for the shadow price at each shelf, within `options` if given."""
        if options is None:
            options = self.best_options(self.items, shadow_price)
        return Selection(
            options,
            self.best_choices(np.arange(len(shadow_price)), options[self.item], shadow_price),
        )

    def fullest(self) -> Selection:
        """The choices that serve the most."""
        return self.select(np.full(len(self.item), self.shadow_price_range()[1]))

    def respond(self, items: Ints, shadow_price: float) -> Totals:
        """The totals of each of these items, if all orders have the same shadow price."""
        shadow_prices = np.full(self._shelf_counts[items].sum(), shadow_price)
        return self._item_totals(items, self.best_options(items, shadow_prices), shadow_prices)

    def options(self, item: int, shadow_prices: Floats) -> Totals:
        """The totals of all options of an item at each shadow price, with its best choices."""
        own = self._first_option[item] + np.arange(self._options[item])
        options = np.tile(own, len(shadow_prices))
        at_shelves = shadow_prices.repeat(len(own) * self._shelf_counts[item])
        return self._item_totals(np.full(len(options), item), options, at_shelves)

    def _item_totals(self, items: Ints, options: Ints, shadow_price: Floats) -> Totals:
        shelves, counts = self.shelves_of(items), self._shelf_counts[items]
        choices = self.best_choices(shelves, options.repeat(counts), shadow_price)
        value, served, _ = self.totals(shelves, choices)
        value, served = (np.add.reduceat(sums, starts(counts)) for sums in (value, served))
        return Totals(value + self.prices[items] * self.dc_units[options], served, options)

    def totals(self, shelves: Ints, choices: Ints) -> Totals:
        """The totals of each of these shelves."""
        value = self.prices[self.item[shelves]] * self.units[choices]
        return Totals(value, self.shelves.orders[shelves] * self.service[choices], choices)

    def value(self, selection: Selection) -> float:
        at_depots = self.prices[self.item] @ self.units[selection.choices]
        return float(self.prices @ self.dc_units[selection.options] + at_depots)

    def served(self, selection: Selection, groups: int) -> Floats:
        served = self.shelves.orders * self.service[selection.choices]
        return np.bincount(self.shelves.group, served, groups).astype(float)

    def best_choices(self, shelves: Ints, options: Ints, shadow_price: Floats) -> Ints:
        """Each shelf's best choice, given its item's option."""
        offsets = options - self._first_option[self.item[shelves]]
        rows = self._first_row[self.shelves.pair[shelves]] + offsets
        return self._look_up(rows, _logarithm(self._in_units(shelves, shadow_price)))

    def best_options(self, items: Ints, shadow_price: Floats) -> Ints:
        """Each item's best option, for the shadow price at each of `shelves_of(items)`."""
        shelves = self.shelves_of(items)
        pairs, shadow_price = self.shelves.pair[shelves], self._in_units(shelves, shadow_price)
        # A pair's shelves that hold nothing under every option count as one.
        moves = shadow_price >= self._first_step[pairs]
        heads = (moves | (np.diff(pairs, prepend=-1) != 0) | np.roll(moves, 1)).nonzero()[0]
        pairs, logs = pairs[heads], _logarithm(shadow_price[heads])
        shadow_price = np.add.reduceat(shadow_price, heads)

        counts = self._options[items]
        first = starts(counts)
        owner = np.searchsorted(items, self._pair_item[pairs])
        tries = counts[owner]
        rows = spans(self._first_row[pairs], tries)
        choices = self._look_up(rows, logs.repeat(tries))
        costs = self.units[choices] - shadow_price.repeat(tries) * self.service[choices]
        rows += (first[owner] - self._first_row[pairs]).repeat(tries)
        options = spans(self._first_option[items], counts)
        costs = np.bincount(rows, costs, len(options)) + self.dc_units[options]
        best = (costs == np.minimum.reduceat(costs, first).repeat(counts)).nonzero()[0]
        return options[best[np.searchsorted(best, first)]]

    def _in_units(self, shelves: Ints, shadow_price: Floats) -> Floats:
        return shadow_price * self.shelves.orders[shelves] / self.prices[self.item[shelves]]

    def _look_up(self, rows: Ints, logs: Floats) -> Ints:
        return np.searchsorted(self._keys, 2 * _LOG_RANGE * rows + logs) - 1


def _logarithm(shadow_price: Floats) -> Floats:
    return np.log(shadow_price.clip(np.exp(1 - _LOG_RANGE), np.exp(_LOG_RANGE - 1)))
