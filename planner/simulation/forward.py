"""Simulate a whole portfolio forward from the stock that is there, with what is already known.

The rules are those of `mechanism`: (R, nQ), first come first served, whole deliveries, and no event
loop. That module simulates one item for many years. Here there are many items and one year, so all
items and replications share each array operation, which is what makes 10,000 items take seconds.

An event's location, replication and time are packed into one integer, its key. Sorting by key puts
the events of each location and replication, a *series*, together and in order of time.
"""

import hashlib
from collections.abc import Iterator
from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaincinv

from planner.simulation.mechanism import Floats, Integers

Bits = NDArray[np.uint64]

_DAY_BITS, _TIME_BITS, _RUN_BITS = 15, 28, 12
_ROW_SHIFT = _TIME_BITS + _RUN_BITS
_NEVER = (1 << _TIME_BITS) - 1
_UNIT = 1000  # quantities are whole thousandths, so that sums of fractions leave no residue
_BATCH = 60_000  # events at a time, which keeps the arrays in the processor's cache
_QUANTILES = 256


class Demand(NamedTuple):
    """The random customers of each location. Build it with `of`.

    Row i has the order sizes whose `limits` lie between i and i + 1: i plus the cumulative
    probability. `variation` is the squared coefficient of variation of the order rate, which
    then differs from one replication to the next, and is the same at all of an item's locations.
    Each customer `counts_for` so many orders in the outcome, which can take out a safety margin.
    """

    orders_per_day: Floats
    counts_for: Floats
    variation: Floats
    mean_size: Floats
    sizes: Integers
    limits: Floats
    seeds: Bits

    @classmethod
    def of(cls, locations: pd.DataFrame, seed: int) -> "Demand":
        """From the columns item, location, orders_per_day, sizes and weights, with steady rates."""
        rates = locations["orders_per_day"].fillna(0).to_numpy(float)
        sizes, weights = (
            [one if rate else (1,) for one, rate in zip(column, rates.tolist(), strict=True)]
            for column in (locations["sizes"].tolist(), locations["weights"].tolist())
        )
        row = np.arange(len(rates)).repeat([len(one) for one in sizes])
        size = np.fromiter(chain.from_iterable(sizes), np.int64, len(row))
        chance = np.fromiter(chain.from_iterable(weights), float, len(row))
        chance /= np.bincount(row, chance)[row]
        limits = chance.cumsum()
        limits[np.diff(row, append=len(rates)) > 0] = np.arange(1, len(rates) + 1)
        seeds = _mixed(_hashes(locations["item"], seed)) ^ _hashes(locations["location"], seed)
        mean_size = np.bincount(row, chance * size).astype(float)
        return cls(rates, np.ones(len(rates)), 0 * rates, mean_size, size, limits, seeds)


class Start(NamedTuple):
    """The stock on day 0, the policy, and what is known to happen. Times are in days.

    `locations` has each item's DC and then its depots, numbered from 0, with the columns:

    is_dc, price, reorder_point, order_quantity
    lead_time, lead_time_sd:  from the supplier at the DC, where it is gamma; else from the DC
    order_interval:           it orders on day 0 and then every so many days; 0 for at any time
    last_order_day:           it orders nothing of its own accord after this day
    wait:                     a customer order is in time if it is complete within so many days
    on_hand:                  the units on the shelf
    position:                 the inventory position that the reorder point is compared with

    `lines` are known events at the location `place` on a `day`. Each `takes` units from the shelf,
    `claims` units from the position and `orders` units from the location's source, where any of
    these may be 0. One that `is_customer` counts in the service.

    `receipts` (place, day, units) are on their way already.
    """

    locations: pd.DataFrame
    lines: pd.DataFrame
    receipts: pd.DataFrame


class ForwardResult(NamedTuple):
    """Means over the replications. Money leaves out the items with no price.

    For each period:

    orders, in_time:     the customer orders, and those of them that were complete in time
    purchases:           the value ordered from suppliers
    received, issued:    the value that came onto shelves and left them, shipments included

    For each location, over all periods:

    in_time_at:          the customer orders that were complete in time
    bought_at:           the units ordered from the supplier
    """

    orders: Floats
    in_time: Floats
    purchases: Floats
    received: Floats
    issued: Floats
    in_time_at: Floats
    bought_at: Floats


def forward(start: Start, demand: Demand, runs: Integers, ends: Integers) -> ForwardResult:
    """Simulate each location's item `runs` times: at most 4,096, and 0 to leave it out.

    `ends` holds the number of days from the start to the end of each period. A location's customers
    depend only on its name, its demand and its runs, so two starts can be given the same ones.
    """
    world = _World(start, demand, runs, ends)
    for first, last in world.batches():
        world.simulate(first, last)
    return world.outcome


def customers(demand: Demand, places: Integers, runs: Integers, days: float) -> "Customers":
    """The random customers of the rows `places`, which have these `runs`, in no order.

    To reduce noise, a location gets the expected number of customers over all its replications
    together, with sizes in the expected proportions. Their replications and days are random.
    """
    seeds = demand.seeds[places]
    expected = demand.orders_per_day[places] * days * runs
    counts = (expected + _uniform(_mixed(seeds))).astype(np.int64)
    owner = np.arange(len(places)).repeat(counts)
    number = np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
    bits = _mixed(seeds[owner] + number.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + 1)
    spot = (bits >> 40).view(np.int64) / 2.0**24
    if (variation := demand.variation[places]).any():
        # Rates in proportion to x ** power, for x from 0 to 1, have this variation.
        power = variation + np.sqrt(variation**2 + variation)
        spot **= (1 / (1 + power))[owner]
    place = places[owner]
    quantile = (number + (bits & 0xFFF).view(np.int64) / 4097 + 1 / 8194) / counts[owner]
    return Customers(
        place,
        (spot * runs[owner]).astype(np.int64),
        (((bits >> 12) & _NEVER).view(np.int64) * int(days) >> (_TIME_BITS - _DAY_BITS)),
        demand.sizes[demand.limits.searchsorted(place + quantile)],
    )


class Customers(NamedTuple):
    """Order lines: each one's location, replication, time in clock ticks, and size."""

    place: Integers
    run: Integers
    tick: Integers
    size: Integers

    @property
    def day(self) -> Floats:
        return self.tick / (1 << _DAY_BITS)


class _Lines(NamedTuple):
    """Events at some locations, as in `Start.lines`."""

    key: Integers
    takes: Integers
    claims: Integers
    orders: Integers
    counts_for: np.ndarray


class _Lots(NamedTuple):
    """Replenishment orders, or their deliveries."""

    key: Integers
    units: Integers


_Events = TypeVar("_Events", _Lines, _Lots)


class _World:
    """One call of `forward`: its input as arrays, and the sums so far."""

    def __init__(self, start: Start, demand: Demand, runs: Integers, ends: Integers) -> None:
        rows, lines, receipts = start
        self.demand, self.runs, self.days = demand, runs, int(ends[-1])
        self.is_dc = rows["is_dc"].to_numpy()
        self.dc = np.flatnonzero(self.is_dc)[self.is_dc.cumsum() - 1]
        self.on_hand, self.position, self.point, self.quantity = (
            _units(rows[name])
            for name in ("on_hand", "position", "reorder_point", "order_quantity")
        )
        self.lead_time, self.interval, self.wait = (
            _ticks(rows[name].fillna(0)) for name in ("lead_time", "order_interval", "wait")
        )
        self.last_order = np.where(rows["last_order_day"] < 0, -1, _ticks(rows["last_order_day"]))
        self.lead_time_cv = (rows["lead_time_sd"] / rows["lead_time"]).fillna(0).to_numpy()
        self.weight = 1 / runs.clip(1)
        self.unit_value = rows["price"].fillna(0).to_numpy() * self.weight / _UNIT
        self.period = ends.searchsorted(np.arange((_NEVER >> _DAY_BITS) + 1), "right")
        self.outcome = ForwardResult(*np.zeros((5, len(ends))), *np.zeros((2, len(rows))))

        # An empty line on day 0 makes a location order if it starts at or below its reorder point.
        short = np.flatnonzero(self.position <= self.point)
        opening = _Lines(short << _ROW_SHIFT, 0 * short, 0 * short, 0 * short, 0 * short)
        takes, claims, orders = (_units(lines[name]) for name in ("takes", "claims", "orders"))
        known = _Lines(_keys(lines), takes, claims, orders, lines["is_customer"].to_numpy(float))
        self.lines = _merged(opening, known)
        self.receipts = _merged(_Lots(_keys(receipts), _units(receipts["units"])))

    def batches(self) -> Iterator[tuple[int, int]]:
        """Ranges of rows that hold whole items, and about `_BATCH` events."""
        events = self.demand.orders_per_day * self.days
        for known in (self.lines, self.receipts):
            events = events + np.bincount(known.key >> _ROW_SHIFT, minlength=len(events))
        dcs = np.flatnonzero(self.is_dc)
        batch = np.append(0, (events * self.runs).cumsum())[dcs] // _BATCH
        return pairwise([*dcs[np.diff(batch, prepend=-1) > 0].tolist(), len(events)])

    def simulate(self, first: int, last: int) -> None:
        places = np.arange(first, last)
        drawn = customers(self.demand, places, self.runs[places], self.days)
        key = drawn.place << _ROW_SHIFT | drawn.run << _TIME_BITS | drawn.tick
        order = key.argsort()
        size, none = drawn.size[order] * _UNIT, np.zeros(len(key), np.int64)
        key = key[order]
        random = _Lines(key, size, size, none, self.demand.counts_for[key >> _ROW_SHIFT])

        at_depots = _merged(self._replicated(self.lines, first, last, False), random)
        placed = self._placed(at_depots)
        place, none = placed.key >> _ROW_SHIFT, np.zeros(len(placed.key), np.int64)
        key = placed.key + ((self.dc[place] - place) << _ROW_SHIFT)
        own = self._replicated(self.lines, first, last, True)
        queue = np.concatenate([own.key, key]).argsort(kind="stable")
        at_dc = _merged(own, _Lines(key, placed.units, placed.units, none, none), order=queue)

        bought = self._placed(at_dc)
        self._add_value(self.outcome.purchases, bought.key, bought.units)
        self._add_at(self.outcome.bought_at, bought.key, bought.units / _UNIT)
        delivered = _later(bought, bought.key & _NEVER, self._supplier_lead_times(bought.key))
        left = np.empty(len(queue), np.int64)
        left[queue] = self._serve(at_dc, delivered, first, last, True)
        shipped = _later(placed, left[len(own.key) :], self.lead_time[place])
        self._serve(at_depots, shipped, first, last, False)

    def _replicated(self, known: _Events, first: int, last: int, at_dc: bool) -> _Events:
        """The known events at the DCs or at the depots of these rows, in each replication."""
        at = np.arange(*known.key.searchsorted([first << _ROW_SHIFT, last << _ROW_SHIFT]))
        place = known.key[at] >> _ROW_SHIFT
        counts = self.runs[place] * (self.is_dc[place] == at_dc)
        run = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
        key, *others = (column[at].repeat(counts) for column in known)
        return type(known)(key | run << _TIME_BITS, *others)

    def _placed(self, lines: _Lines) -> _Lots:
        """The replenishment orders that these lines lead to."""
        place, starts = lines.key >> _ROW_SHIFT, _series_starts(lines.key)
        position = self.position[place] - _sums_in_series(lines.claims, starts)
        quantity = self.quantity[place]
        batches = ((self.point[place] - position) // quantity + 1).clip(0)  # ordered so far
        if lines.claims.min(initial=0) < 0:  # a claim that is handed back cancels no order
            floor = starts.cumsum() * (batches.max() + 1)
            batches = np.maximum.accumulate(batches + floor) - floor
        new = np.where(starts, batches, np.diff(batches, prepend=0))
        at = np.flatnonzero(new | lines.orders)
        key, place = lines.key[at], place[at]
        tick, interval = key & _NEVER, self.interval[place] * (lines.orders[at] == 0)
        if interval.any():
            delay = -tick % interval.clip(1)
            key = key + np.minimum(delay, _NEVER - tick)
        units = new[at] * quantity[at] * ((key & _NEVER) <= self.last_order[place])
        lots = _Lots(key, units + lines.orders[at])
        if interval.any():  # all that waited for an order day is one order
            begins = np.flatnonzero((np.diff(key, prepend=-1) != 0) | (interval == 0))
            lots = _Lots(key[begins], np.add.reduceat(lots.units, begins))
        return _Lots(*(column[lots.units > 0] for column in lots))

    def _supplier_lead_times(self, key: Integers) -> Integers:
        place = key >> _ROW_SHIFT
        mean, steps = self.lead_time[place], (self.lead_time_cv[place] * 100).round().astype(int)
        if not steps.any():
            return mean
        bits = _mixed(self.demand.seeds[place] + (key & (1 << _ROW_SHIFT) - 1).view(np.uint64))
        distinct, which = np.unique(steps, return_inverse=True)
        table = np.array([_gamma_quantiles(step) for step in distinct.tolist()])
        return (mean * table[which, (bits % _QUANTILES).view(np.int64)]).astype(np.int64)

    def _serve(self, lines: _Lines, lots: _Lots, first: int, last: int, at_dc: bool) -> Integers:
        """The tick at which each line leaves: once supply covers it and all the lines before it."""
        supply = _merged(self._replicated(self.receipts, first, last, at_dc), lots)
        place, tick = lines.key >> _ROW_SHIFT, lines.key & _NEVER
        lacking = _sums_in_series(lines.takes, _series_starts(lines.key)) - self.on_hand[place]
        at = np.flatnonzero(lacking > 0)
        series, supplied = lines.key[at] - tick[at], np.append(0, supply.units.cumsum())
        covering = supplied.searchsorted(supplied[supply.key.searchsorted(series)] + lacking[at])
        arrival = np.append(supply.key, np.iinfo(np.int64).max)[covering - 1] - series
        left = tick.copy()
        left[at] = arrival.clip(tick[at], _NEVER)

        self._add_value(self.outcome.received, supply.key, supply.units)
        self._add_value(self.outcome.issued, lines.key - tick + left, lines.takes)
        weight, in_time = self.weight[place], lines.counts_for * (left - tick <= self.wait[place])
        self._add_in_periods(self.outcome.orders, lines.key, lines.counts_for * weight)
        self._add_in_periods(self.outcome.in_time, lines.key, in_time * weight)
        self._add_at(self.outcome.in_time_at, lines.key, in_time)
        return left

    def _add_value(self, sums: Floats, key: Integers, units: Integers) -> None:
        self._add_in_periods(sums, key, units * self.unit_value[key >> _ROW_SHIFT])

    def _add_in_periods(self, sums: Floats, key: Integers, amounts: Floats) -> None:
        sums += np.bincount(self.period[(key & _NEVER) >> _DAY_BITS], amounts, len(sums) + 1)[:-1]

    def _add_at(self, sums: Floats, key: Integers, amounts: Floats | Integers) -> None:
        counts = (key & _NEVER) < self.days << _DAY_BITS
        sums += np.bincount(key >> _ROW_SHIFT, amounts * counts, len(sums)) * self.weight


def _merged(*parts: _Events, order: Integers | None = None) -> _Events:
    """All the events in order of key. Those with equal keys stay in the order given."""
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = columns[0].argsort(kind="stable") if order is None else order
    return type(parts[0])(*(column[order] for column in columns))


def _later(lots: _Lots, sent: Integers, lead_time: Integers) -> _Lots:
    return _Lots(lots.key & ~_NEVER | np.minimum(sent + lead_time, _NEVER), lots.units)


def _series_starts(key: Integers) -> NDArray[np.bool_]:
    return np.diff(key >> _TIME_BITS, prepend=-1) != 0


def _sums_in_series(values: Integers, starts: NDArray[np.bool_]) -> Integers:
    """Cumulative sums that begin anew with each series."""
    sums, firsts = values.cumsum(), np.flatnonzero(starts)
    return sums - (sums[firsts] - values[firsts]).repeat(np.diff(firsts, append=len(values)))


def _keys(events: pd.DataFrame) -> Integers:
    return events["place"].to_numpy(np.int64) << _ROW_SHIFT | _ticks(events["day"])


def _ticks(days: ArrayLike) -> Integers:
    return (np.asarray(days, float) * (1 << _DAY_BITS)).clip(0, _NEVER).round().astype(np.int64)


def _units(values: ArrayLike) -> Integers:
    return (np.asarray(values, float) * _UNIT).round().astype(np.int64)


def _hashes(names: pd.Series, seed: int) -> Bits:
    """For each name, random bits that depend only on it and on the seed."""
    numbers, distinct = pd.factorize(names)
    digests = (hashlib.blake2b(ascii((seed, n)).encode(), digest_size=8) for n in distinct.tolist())
    return np.frombuffer(b"".join(one.digest() for one in digests), "<u8").take(numbers)


def _mixed(values: Bits) -> Bits:
    """Random bits that depend on each value alone: the output function of SplitMix64."""
    values = (values ^ values >> 30) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ values >> 27) * np.uint64(0x94D049BB133111EB)
    return np.asarray(values ^ values >> 31, np.uint64)


def _uniform(bits: Bits) -> Floats:
    return (bits >> 11).view(np.int64) / 2.0**53


@cache
def _gamma_quantiles(cv_percent: int) -> Floats:
    """Equally likely factors with a mean of 1, and this coefficient of variation."""
    if cv_percent == 0:
        return np.ones(_QUANTILES)
    values = gammaincinv((100 / cv_percent) ** 2, (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
    return np.asarray(values / values.mean())
