"""The days on which a location with an order interval may order.

The input does not say which days these are. Depots with the same interval are taken to order on the
same day, as after one run of the ERP, which is the harder case for the DC.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.network import Network

Floats = NDArray[np.float64]


class OrderDays(NamedTuple):
    """From each day of `starts` on, the order days are its entry of `firsts` + n × `interval`."""

    interval: float
    starts: Floats
    firsts: Floats

    def next_from(self, days: Floats) -> Floats:
        """The first order day on or after each of `days`, which are in rising order."""
        first = self.firsts[(self.starts.searchsorted(days, "right") - 1).clip(0)]
        following = first + np.ceil((days - first) / self.interval - 1e-9) * self.interval
        return np.maximum.accumulate(following)


Calendar = list[OrderDays | None]
"""The order days of the DC and then of each depot. None stands for ordering at any time."""


def random_calendar(network: Network, starts: Floats, random: np.random.Generator) -> Calendar:
    """Order days that are drawn anew for each replication. These begin on the days `starts`."""
    intervals = network.order_intervals
    if not any(intervals):
        return [None] * len(intervals)
    at_dc, at_depots = random.random((2, len(starts)))
    offsets = [at_dc * intervals[0], *[at_depots * max(intervals[1:], default=0)] * len(intervals)]
    return [
        OrderDays(days, starts, starts + offset) if days else None
        for days, offset in zip(intervals, offsets, strict=False)
    ]


def fixed_calendar(network: Network) -> Calendar:
    """Whole order days. The depots' begin on day 0, and the DC's half its interval later."""
    calendar: Calendar = []
    for interval in network.order_intervals:
        days = max(round(interval), 1)
        first = 0.0 if calendar else float(days // 2)
        calendar.append(OrderDays(days, np.zeros(1), np.array([first])) if interval else None)
    return calendar
