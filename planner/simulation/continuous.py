"""The continuous clock: independent replications from random inventory positions.

Replications lie end to end on one time line, so that many share each array operation. Each opens
with an uncounted order of 0 to Q - 1 units at every location. That leaves its position uniform on
R + 1 .. R + Q whatever it was, and the warm-up then clears all other traces of the past.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from planner.network import NO_STOCK
from planner.simulation.customers import Blocks, Customers, Stretches
from planner.simulation.mechanism import Floats, Flow, Integers, Orders, System, operate
from planner.simulation.order_days import random_calendar
from planner.simulation.results import Windows
from planner.simulation.run_lengths import RunLengths

_OPENING, _WARM_UP, _COUNTED, _RUN_OUT = range(4)  # the stretches of a replication


def replications(
    system: System, sources: Sequence[Customers], blocks: Blocks, random: np.random.Generator
) -> Iterator[tuple[list[Flow], Windows]]:
    """For each batch of replications, the flow of each location and the measured days."""
    lengths = RunLengths.of(system, blocks)
    quantities = np.array(system.order_quantities)[:, None]
    for first in range(0, blocks.number, lengths.batch):
        line = _TimeLine(first, min(first + lengths.batch, blocks.number), blocks, lengths)
        openings = (random.random((len(quantities), line.number)) * quantities).astype(np.int64)
        depots = zip(sources, system.network.depots, openings[1:], strict=True)
        customers = [
            line.customers(source, depot.orders_per_day, opening, random)
            for source, depot, opening in depots
        ]
        at_dc = Orders(line.starts[_OPENING::4], openings[0])
        calendar = random_calendar(system.network, at_dc.times, random)
        flows = operate(system, system.max_stock, customers, random, at_dc=at_dc, calendar=calendar)
        for place, point in enumerate(system.reorder_points):
            if point < NO_STOCK:
                flows[place] = _with_openings_split(flows[place], at_dc.times)
        yield flows, line.windows


def _with_openings_split(flow: Flow, openings: Floats) -> Flow:
    """The flow with each opening order in two parts, the first of which takes what stock there is.

    Below a reorder point of -1 an opening order can outlast the warm-up. It stands for a backlog of
    small orders, so stock must not be kept on the shelf for it.
    """
    times, sizes = flow.demand
    lines = times.searchsorted(openings)
    demanded = sizes.cumsum()[lines]
    supplied = np.concatenate([[flow.position], flow.received.sizes]).cumsum()
    before = np.maximum(supplied.searchsorted(demanded) - 1, 0)
    early = (supplied[before] - demanded + sizes[lines]).clip(0, sizes[lines])
    leaves = np.maximum(np.concatenate([[-np.inf], flow.received.times])[before], times[lines])
    rest = sizes.copy()
    rest[lines] -= early
    demand = Orders(np.insert(times, lines, times[lines]), np.insert(rest, lines, early))
    return flow._replace(demand=demand, departures=np.insert(flow.departures, lines, leaves))


class _TimeLine:
    """The stretches of the replications `first` up to `last`, four to each."""

    def __init__(self, first: int, last: int, blocks: Blocks, lengths: RunLengths) -> None:
        self.first, self.last, self.number = first, last, last - first
        self.lengths = lengths
        days = np.empty((self.number, 4))
        days[:] = (1.0, lengths.warm_up, blocks.days, lengths.run_out)
        self.days = days.ravel()
        ends = self.days.cumsum()
        self.starts = ends - self.days
        self.counted = np.arange(4 * self.number) % 4 == _COUNTED
        edges = self.starts.reshape(-1, 4)[:, _COUNTED:].ravel()
        self.windows = Windows.of(edges, horizon=float(ends[-1]))

    def customers(
        self, source: Customers, rate: float, opening: Integers, random: np.random.Generator
    ) -> Orders:
        """A depot's customers: from its own stream in the measured stretches, else from `random`.

        `rate` is its orders a day, and `opening` the size of each replication's opening order.
        """
        counts = np.zeros(4 * self.number, np.int64)
        counts[_OPENING::4] = 1
        counts[_WARM_UP::4] = random.poisson(rate * self.lengths.warm_up, self.number)
        counts[_COUNTED::4] = source.counts[self.first : self.last]
        if self.lengths.run_out:
            counts[_RUN_OUT::4] = random.poisson(rate * self.lengths.run_out, self.number)
        ends = counts.cumsum()
        counted = self.counted.repeat(counts)
        own = source.bits(self.first, self.last)
        bits = np.empty(len(counted), np.uint64)
        bits[counted] = own
        bits[~counted] = random.bit_generator.random_raw(len(bits) - len(own))
        last_gaps = random.standard_exponential(len(counts))
        last_gaps[_COUNTED::4] = source.last_gaps[self.first : self.last]
        orders = source.orders(bits, Stretches(self.starts, self.days, counts, last_gaps))
        orders.sizes[ends[_OPENING::4] - 1] = opening
        return orders
