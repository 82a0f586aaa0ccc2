"""The mean stock on the shelf and the orders placed a year, for many networks at once.

Orders leave whole, and in turn. So a location with inventory position p, a lead time ago, now has
p on the shelf, less the orders since then up to the last one that fitted into p. An order of k
units fits if at most p - k were ordered before it in that lead time, which gives

    on hand = E[p⁺] - Σ over k of k · f(k) · E[U(p - k)]

Here f is the distribution of order sizes, p is uniform on R + 1 .. R + Q, and U(x) is the expected
number of orders in a lead time that have at most x units before them. The steps of U have the
generating function (1 - G(φ)) / (1 - φ), where φ is that of a size and G that of the number of
orders in a lead time. docs/method/simulation.md says what is approximate, and how close it is.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log1p  # NumPy's loses digits on complex numbers

from planner.network import DAYS_A_YEAR, Depot, Network, Policy

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_LONGEST_GRID = 8190  # a larger max stock is counted in a coarser unit
_MOST_CELLS = 1_000_000  # in one array
_DAMPING = 1e-7  # the share of what lies beyond a grid that wraps round onto it


class MeanStock(NamedTuple):
    """Figures for each network's DC and then its depots, network after network."""

    on_hand: Floats
    replenishments_a_year: Floats


class _Demand(NamedTuple):
    """Orders of `size` units come to the location `place`, `rate` times a day."""

    place: Integers
    size: Integers
    rate: Floats

    def where(self, chosen: NDArray[np.bool_] | Integers) -> "_Demand":
        return _Demand(self.place[chosen], self.size[chosen], self.rate[chosen])

    def total(self, amounts: Floats | Integers | float, places: int) -> Floats:
        """For each location, the sum of rate × amount."""
        return np.bincount(self.place, self.rate * amounts, places).astype(float)


class _LeadTime(NamedTuple):
    """For each location: `fixed` days and, with probability `chance`, a gamma time on top.

    The wait for the location's order day, uniform on 0 .. `interval`, comes on top of both.
    """

    fixed: Floats
    chance: Floats
    mean: Floats
    variance: Floats
    interval: Floats

    def transform(self, places: Integers, s: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """E[exp(-s · lead time)], with a row of `s` for each of the places."""
        fixed, chance, mean, variance, interval = (values[places, None] for values in self)
        scale = np.maximum(_ratio(variance, mean), 1e-6)
        gamma = np.exp(-mean / scale * log1p(scale * s))
        transform = np.exp(-fixed * s) * (1 - chance + chance * gamma)
        rows = np.flatnonzero(interval)
        transform[rows] *= -np.expm1(-interval[rows] * s[rows]) / (interval[rows] * s[rows])
        return transform


class _Served(NamedTuple):
    """For each entry of a `_Demand`: E[U(p - k)] in days, and the chance that it leaves at once."""

    days: Floats
    at_once: Floats


def mean_stock(networks: Sequence[Network], policies: Sequence[Policy]) -> MeanStock:
    """What these reorder points give in the long run. Units kept for a waiting order count."""
    places: list[Network | Depot] = []
    for network in networks:
        places += network, *network.depots
    points = [p for one in policies for p in (one.dc_reorder_point, *one.reorder_points)]
    point, count = np.array(points, np.int64), len(places)
    quantity = np.array([place.order_quantity for place in places], np.int64)
    lead_time = np.array([place.lead_time for place in places], np.float64)
    interval = np.array([place.order_interval for place in places], np.float64)
    widths = np.array([1 + len(network.depots) for network in networks], np.int64)
    dcs = widths.cumsum() - widths
    dc = dcs.repeat(widths)

    customers = _customers(networks, np.flatnonzero(dc != np.arange(count)))
    lots, causes = _lots(customers, quantity)
    at_dc = lots._replace(place=dc[lots.place])
    from_depots = _orders_a_day(customers, quantity, interval)
    caused = np.minimum(_orders_a_day(lots, quantity[dc], interval), from_depots)
    from_dcs = np.minimum(np.bincount(dc, caused, count), _orders_a_day(at_dc, quantity, interval))
    replenishments = from_depots + from_dcs

    # Deliveries may overtake each other, which cancels their spread if each order has its own.
    variance = np.zeros(count)
    variance[dcs] = [network.lead_time_sd**2 for network in networks]
    variance *= 1 - _ratio(replenishments, at_dc.total(1.0, count))
    variance /= 1 + replenishments * lead_time
    supply = _LeadTime(np.zeros(count), np.ones(count), lead_time, variance, interval)
    from_dc = _serve(at_dc, point, quantity, supply)
    shipped = at_dc.total(at_dc.size * from_dc.days, count)

    # A depot's shelf misses only the units of orders that it could serve, so their delay counts.
    units = lots.size * (causes <= (point + quantity)[lots.place])
    owed = _ratio(_mean_excess(-point - quantity - 1, quantity), at_dc.total(at_dc.size, count))
    delay = (lead_time + interval / 2 + owed)[at_dc.place] - from_dc.days
    late = lots.total(units * (1 - from_dc.at_once), count).clip(0)
    mean = _ratio(lots.total(units * delay, count), late).clip(0)
    spread = mean**2 * _ratio(lead_time[dc] - mean, lead_time[dc] + mean).clip(0)
    chance = _ratio(late, lots.total(units, count))
    delivery = _LeadTime(lead_time, chance, mean, spread, interval)
    served = _serve(customers, point, quantity, delivery)
    shipped += customers.total(customers.size * served.days, count)

    on_hand = (_mean_excess(point, quantity) - shipped).clip(0)
    return MeanStock(on_hand.round(6), replenishments * DAYS_A_YEAR)


def _customers(networks: Sequence[Network], places: Integers) -> _Demand:
    depots = [depot for network in networks for depot in network.depots]
    counts = np.array([len(depot.sizes) for depot in depots], np.int64)
    sizes = np.fromiter(chain.from_iterable(d.sizes for d in depots), np.int64, counts.sum())
    weights = np.fromiter(chain.from_iterable(d.weights for d in depots), float, counts.sum())
    rates = weights * np.repeat([depot.orders_per_day for depot in depots], counts)
    return _Demand(places.repeat(counts), sizes, rates).where(rates > 0)


def _lots(customers: _Demand, quantity: Integers) -> tuple[_Demand, Integers]:
    """The depots' own orders, and the size of the customer's order that sets each off.

    An order of k units sets off ⌊k/Q⌋ batches, or one more with probability (k mod Q)/Q.
    """
    batch = quantity[customers.place]
    rest = customers.size % batch
    fewer = _Demand(customers.place, customers.size - rest, customers.rate * (1 - rest / batch))
    more = _Demand(customers.place, fewer.size + batch, customers.rate * rest / batch)
    parts = fewer.where(fewer.size > 0), more.where(rest > 0)
    causes = np.concatenate([customers.size[fewer.size > 0], customers.size[rest > 0]])
    return _Demand._make(map(np.concatenate, zip(*parts, strict=True))), causes


def _orders_a_day(demand: _Demand, quantity: Integers, interval: Floats) -> Floats:
    """The orders that each location places a day, in multiples of `quantity`, to meet `demand`.

    A demand of k units sets off an order with probability min(k, Q)/Q. With an order interval, k
    is all the demand between two order days.
    """
    count = len(quantity)
    orders = demand.total(np.minimum(demand.size / quantity[demand.place], 1), count)
    places = np.flatnonzero((interval > 0) & (orders > 0))
    # At a reorder point of 0, one more unit is served at once if the interval caused no order.
    probes = _Demand(places, np.ones_like(places), np.zeros(len(places)))
    both = zip(probes, demand.where(interval[demand.place] > 0), strict=True)
    none = np.zeros(count)
    served = _serve(
        _Demand._make(map(np.concatenate, both)),
        np.zeros_like(quantity),
        quantity,
        _LeadTime(interval, none, none, none, none),
    )
    orders[places] = (1 - served.at_once[: len(places)]).clip(0) / interval[places]
    return orders


def _serve(demand: _Demand, point: Integers, quantity: Integers, lead_time: _LeadTime) -> _Served:
    """Inverts the generating functions, by Fourier transforms on a grid from 0 to R + Q."""
    most = point + quantity
    rates = demand.total(1.0, len(point))
    units = most.clip(0) // _LONGEST_GRID + 1
    served = _Served(np.zeros(len(demand.size)), np.zeros(len(demand.size)))
    for entries, length in _batches(demand, most, units):
        place, size, rate = demand.where(entries)
        places, row = np.unique(place, return_inverse=True)
        unit, damping = units[place], _DAMPING ** (np.arange(length) / length)
        cell, above = row * (length + 1) + size // unit, size % unit / unit
        grid = np.bincount(cell, rate * (1 - above), len(places) * (length + 1))
        grid += np.bincount(cell + 1, rate * above, len(grid))
        s = rates[places, None] - np.fft.rfft(grid.reshape(-1, length + 1)[:, :-1] * damping)
        demanded = lead_time.transform(places, s)
        for result, transform in zip(served, ((1 - demanded) / s, demanded), strict=True):
            table = (np.fft.irfft(transform, length) / damping).cumsum(axis=1)
            high, low = (_sum_up_to(table, row, p[place] - size, unit) for p in (most, point))
            result[entries] = (high - low) / quantity[place]
    return served


def _batches(demand: _Demand, most: Integers, units: Integers) -> Iterator[tuple[Integers, int]]:
    """The entries that fit into their location's max stock, by the length of its grid."""
    fitting = np.flatnonzero(demand.size <= most[demand.place])
    lengths = 2 ** np.ceil(np.log2(most.clip(1) // units + 2)).astype(np.int64)
    own = lengths[demand.place[fitting]]
    for length in np.unique(lengths).tolist():
        entries = fitting[own == length]
        batch = ((lengths == length).cumsum() * length // _MOST_CELLS)[demand.place[entries]]
        for number in np.flatnonzero(np.bincount(batch)):
            yield entries[batch == number], length


def _sum_up_to(table: Floats, row: Integers, last: Integers, unit: Integers) -> Floats:
    """The sum of a function from 0 to `last`. A cell of `table` is its value for `unit` numbers."""
    cell = last.clip(0) // unit
    beyond = (cell + 1) * unit - 1 - last
    return (table.cumsum(axis=1)[row, cell] * unit - table[row, cell] * beyond) * (last >= 0)


def _mean_excess(point: Integers, quantity: Integers) -> Floats:
    """E[p⁺], for p uniform on R + 1 .. R + Q."""
    low, high = point.clip(0).astype(float), (point + quantity).clip(0).astype(float)
    return (high - low) * (high + low + 1) / (2 * quantity)


def _ratio(amount: Floats, base: Floats) -> Floats:
    """0 where the base is next to nothing."""
    return np.divide(amount, base, out=np.zeros(np.shape(amount)), where=base > 1e-12)
