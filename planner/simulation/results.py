"""A simulation's results for each location: service with its confidence interval, waits and stock.

They are added up batch by batch, so memory does not grow with the number of customers.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, ndtri, stdtrit

from planner.network import DAYS_A_YEAR, Target
from planner.simulation.customers import PERIODS
from planner.simulation.mechanism import INSTANT, Floats, Flow, Integers

MET, WITHIN_NOISE, MISSED = VERDICTS = ("met", "within noise", "missed")
_TICKS_A_DAY = 100  # waits are counted in hundredths of a day
_TAIL = 0.025  # on either side of a 95% confidence interval


class Windows(NamedTuple):
    """The measured days, outside warm-up and run-out: edge 0 to edge 1, edge 2 to edge 3, etc.

    remaining:  the measured days after each edge
    inside:     whether the days before each edge, and those after the last, are measured
    horizon:    the day up to which demand has been generated
    """

    edges: Floats
    remaining: Floats
    inside: np.ndarray
    horizon: float

    @classmethod
    def of(cls, edges: Floats, horizon: float) -> "Windows":
        elapsed = np.zeros(len(edges))
        elapsed[1::2] = edges[1::2] - edges[::2]
        elapsed = elapsed.cumsum()
        return cls(edges, elapsed[-1] - elapsed, np.arange(len(edges) + 1) % 2 == 1, horizon)


@dataclass(frozen=True, eq=False)
class LocationResult:
    """What a location achieved. For the DC, customers are depots' orders and service is fill rate.

    `low` and `high` bound the 95% interval of `service`. Waits are in days. With no customers,
    shares and waits are NaN. `waits` are those that occurred, rounded up to hundredths of a day,
    and `wait_counts` how often. `period_service` is the service in each fifth of the years.
    `service_in_units` is the share of all units that were in orders which were complete in time.
    """

    target: Target
    customers: int
    service: float
    low: float
    high: float
    mean_wait: float
    mean_on_hand: float
    replenishments_a_year: float
    mean_size: float
    size_variance: float
    period_service: tuple[float, ...] = field(repr=False)
    waits: Floats = field(repr=False)
    wait_counts: Integers = field(repr=False)
    service_in_units: float = math.nan

    @property
    def verdict(self) -> str:
        """`met` at or above the target; below it, `missed` only if the whole interval is."""
        if not self.customers:
            return ""
        if self.service >= self.target.share - 1e-12:
            return MET
        return WITHIN_NOISE if self.high >= self.target.share else MISSED

    def wait_quantile(self, share: float) -> float:
        """The shortest wait within which this share of the customers was served."""
        if not self.customers:
            return math.nan
        needed = math.ceil(share * self.customers - 1e-9)
        return float(self.waits[self.wait_counts.cumsum().searchsorted(needed)])

    def served_within(self, days: float) -> float:
        """The share of customers who waited no longer than this."""
        served = self.wait_counts[self.waits <= days + INSTANT].sum()
        return float(served / self.customers) if self.customers else math.nan


class Accumulator:
    """Running totals for one location.

    `exposure` is about the longest that a stock-out can make orders late, in days. It gives the
    prior for how many late orders come together: see `service_interval`.
    """

    def __init__(self, target: Target, exposure: float) -> None:
        self._target, self._exposure = target, exposure
        self._customers: list[Integers] = []
        self._late: list[Integers] = []
        self._ticks = self._tick_counts = np.empty(0, np.int64)
        self._days = self._waited = self._stock_days = self._units = self._squares = 0.0
        self._replenishments = self._late_units = 0

    def add(self, flow: Flow, windows: Windows) -> None:
        times = flow.demand.times
        bounds = np.concatenate([[0], times.searchsorted(windows.edges), [len(times)]])
        lengths = bounds[1:] - bounds[:-1]
        counted = windows.inside.repeat(lengths)
        waits = _waits(flow, windows.horizon)
        waiting = ((waits > INSTANT) & counted).nonzero()[0]
        waits = waits.take(waiting)
        self._add_waits(waits)
        if self._target.wait:
            waiting = waiting.compress(waits > self._target.wait + INSTANT)
        late = waiting.searchsorted(bounds[::2])
        self._late_units += int(flow.demand.sizes.take(waiting).sum())
        self._customers.append(lengths[1::2])
        self._late.append(late[1:] - late[:-1])

        sizes = np.multiply(flow.demand.sizes, counted, dtype=np.float64)
        self._units += sizes.sum()
        self._squares += np.square(sizes, out=sizes).sum()
        placed = flow.placed.times.searchsorted(windows.edges)
        self._replenishments += int((placed[1::2] - placed[::2]).sum())
        self._stock_days += flow.stock_days(windows.edges, windows.remaining)
        self._days += windows.remaining[0]

    def _add_waits(self, waits: Floats) -> None:
        if not len(waits):
            return
        self._waited += waits.sum()
        ticks = np.ceil((waits - INSTANT) * _TICKS_A_DAY).astype(np.int64)
        ticks, counts = _distinct(ticks)
        if len(self._ticks):
            ticks, place = np.unique(np.concatenate([self._ticks, ticks]), return_inverse=True)
            weights = np.concatenate([self._tick_counts, counts])
            counts = np.bincount(place, weights).astype(np.int64)
        self._ticks, self._tick_counts = ticks, counts

    def result(self) -> LocationResult:
        customers, late = np.concatenate(self._customers), np.concatenate(self._late)
        periods = customers.reshape(PERIODS, -1).sum(axis=1).tolist()
        late_periods = late.reshape(PERIODS, -1).sum(axis=1).tolist()
        total = sum(periods)
        cluster = 1 + total / self._days * self._exposure / 2
        low, high = service_interval(customers, late, cluster) if total else (math.nan, math.nan)
        mean_size = _ratio(self._units, total)
        return LocationResult(
            target=self._target,
            customers=total,
            service=1 - _ratio(sum(late_periods), total),
            low=low,
            high=high,
            mean_wait=round(_ratio(self._waited, total), 6),
            mean_on_hand=max(0.0, round(_ratio(self._stock_days, self._days), 6)),
            replenishments_a_year=_ratio(self._replenishments * DAYS_A_YEAR, self._days),
            mean_size=mean_size,
            size_variance=max(_ratio(self._squares, total) - mean_size**2, 0.0),
            period_service=tuple(
                1 - _ratio(*pair) for pair in zip(late_periods, periods, strict=True)
            ),
            waits=np.concatenate([[0], self._ticks]) / _TICKS_A_DAY,
            wait_counts=np.concatenate([[total - self._tick_counts.sum()], self._tick_counts]),
            service_in_units=1 - _ratio(self._late_units, self._units),
        )


def service_interval(customers: Integers, late: Integers, cluster: float) -> tuple[float, float]:
    """The 95% Clopper-Pearson interval of the service, on the effective sample size.

    One stock-out makes a cluster of orders late, so the number of customers is divided by the
    design effect: the variance between replications over that of independent customers.

    customers, late:  the counts in each replication
    cluster:          a prior for how many orders are late together. It counts as one observation,
                      and so decides where few or no orders are late
    """
    total = int(customers.sum())
    if total == 0:
        return 0.0, 1.0
    share = int(late.sum()) / total
    residuals = late - share * customers
    spread = float((residuals * residuals).sum()) * len(late) / (len(late) - 1)
    design_effect = max(1.0, (spread + cluster) / (total * share * (1 - share) + 1))
    effective = total / design_effect / _small_sample_factor(len(late))
    good, bad = effective * (1 - share), effective * share
    low = float(betaincinv(good, bad + 1, _TAIL)) if good else 0.0
    high = float(betaincinv(good + 1, bad, 1 - _TAIL)) if bad else 1.0
    return low, high


@cache
def _small_sample_factor(replications: int) -> float:
    """Allows for a spread that is itself estimated: (Student's t / the normal quantile)²."""
    return float(stdtrit(replications - 1, _TAIL) / ndtri(_TAIL)) ** 2


def _waits(flow: Flow, horizon: float) -> Floats:
    """Each order line's wait. One that waits for demand after the horizon has waited until then."""
    departures = flow.departures
    if len(departures) and departures[-1] == np.inf:
        departures = np.where(departures == np.inf, horizon, departures)
    return departures - flow.demand.times


def _distinct(values: Integers) -> tuple[Integers, Integers]:
    """The distinct values and their counts: by counting, unless they are few and far between."""
    if values.max() > 10 * len(values) + 10_000:
        return np.unique(values, return_counts=True)
    counts = np.bincount(values)
    distinct = (counts > 0).nonzero()[0]
    return distinct, counts.take(distinct)


def _ratio(amount: float, count: float) -> float:
    return float(amount / count) if count else math.nan
