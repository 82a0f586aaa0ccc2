"""Many networks as flat arrays, so that one NumPy call serves them all."""

from collections.abc import Sequence

import numpy as np

from planner.models.exact.arrays import Floats, Ints, spans, starts
from planner.models.exact.quadrature import Supplier
from planner.network import Network, allowed_range

_OWN_AHEAD, _OTHERS_AHEAD = 0.75, 0.1
"""The share of an order interval's demand that the DC must cover besides, before it ships a batch.

For a typical batch it is a half of the depot's own and none of the others'. A batch that a waiting
customer needs comes from a busier interval. The values are fitted to simulated random networks.
"""


class Batch:
    """Arrays named `dc_...` have an entry for each item; the others, for each item-depot pair.

    `sizes` and `weights` hold all pairs' order size distributions, end to end. `loads` are the
    same networks with the demand that is to drain the DC, where that differs. A location's reorder
    point is one of `lowest`, `lowest + pack` and so on, up to `highest`.
    """

    def __init__(self, networks: Sequence[Network], loads: Sequence[Network] = ()) -> None:
        self._load = Batch(loads) if loads else None
        self.dc_lead_time, self.dc_lead_time_sd, self.dc_interval = np.array(
            [(n.lead_time, n.lead_time_sd, n.order_interval) for n in networks], dtype=float
        ).T
        self.dc_quantity, self.dc_pack, self.dc_depots, lowest, self.dc_highest = np.array(
            [(n.order_quantity, n.pack, len(n.depots), *allowed_range(n)) for n in networks]
        ).T
        self.dc_lowest = _in_whole_packs(lowest, self.dc_highest, self.dc_pack)
        self.dc_first = starts(self.dc_depots)

        depots = [depot for network in networks for depot in network.depots]
        self.item = np.arange(len(networks)).repeat(self.dc_depots)
        self.rate, self.target, self.slack = np.array(
            [(d.orders_per_day, d.target.share, d.target.wait - d.lead_time) for d in depots]
        ).T  # slack, w - L, is how long the DC may take over an order made for a waiting customer
        self.quantity, self.pack, self.size_count, lowest, self.highest = np.array(
            [(d.order_quantity, d.pack, len(d.sizes), *allowed_range(d)) for d in depots]
        ).T
        self.lowest = _in_whole_packs(lowest, self.highest, self.pack)
        self.size_first = starts(self.size_count)
        self.sizes = np.array([size for depot in depots for size in depot.sizes])
        self.weights = np.array([weight for depot in depots for weight in depot.weights])

        self.largest = self.sizes[self.size_first + self.size_count - 1]
        self.mean_rate = self.rate * self.expectation(self.sizes)
        self.variance_rate = self.rate * self.expectation(self.sizes.astype(float) ** 2)

        self.interval = np.array([depot.order_interval for depot in depots], dtype=float)
        # The demand in one order interval, of this depot and of the others, in days of all demand.
        own = self.interval * self.mean_rate / self.item_sum(self.mean_rate)[self.item]
        others = self.item_sum(own)[self.item] - own
        self.extra_days = _OWN_AHEAD * own + _OTHERS_AHEAD * others
        self.extra_spread = np.hypot(own, others)

    def supplier(self, items: Ints) -> Supplier:
        return Supplier(
            self.dc_lead_time[items], self.dc_lead_time_sd[items], self.dc_interval[items]
        )

    @property
    def load(self) -> "Batch":
        return self._load or self

    def expectation(self, values: Floats | Ints) -> Floats:
        """For each pair, the mean of `values`, which has an entry for each order size."""
        return np.add.reduceat(values * self.weights, self.size_first)

    def item_sum(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self.dc_first)

    def item_max(self, values: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(values, self.dc_first)

    def pairs_of(self, items: Ints) -> Ints:
        return spans(self.dc_first[items], self.dc_depots[items])

    def size_rows(self, pairs: Ints, rows: Ints, scale: Floats, length: int) -> Floats:
        """The size distributions on 0 .. length - 1, each times `scale`, added into its row."""
        counts = self.size_count[pairs]
        entries = spans(self.size_first[pairs], counts)
        sizes = self.sizes[entries]
        weights = self.weights[entries] * scale.repeat(counts) * (sizes < length)
        cells = rows.repeat(counts) * length + sizes % length
        sums = np.bincount(cells, weights, (rows[-1] + 1) * length)
        return np.asarray(sums, float).reshape(-1, length)


def _in_whole_packs(lowest: Ints, highest: Ints, pack: Ints) -> Ints:
    """The lowest reorder point that keeps whole packs in stock, if one is allowed."""
    whole = lowest + (-1 - lowest) % pack
    return np.where(whole <= highest, whole, lowest)
