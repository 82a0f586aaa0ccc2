"""One item's DC and depots as a thesis model sees them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.models.thesis.batches import DailyDemand, PeriodDemand, ordered_in_random_time
from planner.models.thesis.common_delay import CommonDelay
from planner.models.thesis.depot_delay import DepotDelay
from planner.models.thesis.distributions import Floats, Integers, gamma_cdf, lognormal_cdf
from planner.models.thesis.formulas import FORMULAS
from planner.models.thesis.options import ThesisOptions
from planner.models.thesis.service import InTime, Locations, Service
from planner.models.thesis.variants import DepotView
from planner.network import UNLIMITED, Depot, Network, Target


class System:
    """The depots in `views`, which all have orders, behind the DC of `network`."""

    def __init__(
        self, network: Network, views: Sequence[DepotView], options: ThesisOptions
    ) -> None:
        depots = [view.depot for view in views]
        self._network, self._options = network, options
        self._formulas = FORMULAS[options.formulas]
        self.locations = Locations.of(depots, [(view.least, view.most) for view in views])
        self.daily = DailyDemand(
            np.array([depot.orders_per_day * depot.mean_size for depot in depots]),
            np.array([self._formulas.daily_variance(depot) for depot in depots]),
            self.locations.quantities,
        )
        self._lead_times = np.array([depot.lead_time for depot in depots], dtype=float)
        waits = np.array([depot.target.wait for depot in depots], dtype=float)
        self._wait_depots = np.flatnonzero(waits)
        self._slack = (waits - self._lead_times)[self._wait_depots]

    def central_demand(self) -> tuple[float, float, Floats]:
        """The DC's lead time demand: its mean (4), variance (5) and each depot's share of (12)."""
        lead_time, sd = self._network.lead_time, self._network.lead_time_sd
        if sd:
            ordered = ordered_in_random_time(self.daily, lead_time, sd)
        else:
            ordered = self._lead_time_demand.ordered()
        expected = self.daily.mean * lead_time
        batches = (
            ordered.mean[0] if ordered.mean.any() else self.daily.mean
        ) / self.daily.quantities
        return expected.sum(), ordered.deviation(expected).sum(), batches / batches.sum()

    def dc_bounds(self) -> tuple[int, int]:
        """The least reorder points that give the DC its min and its max fill rate, by (13)."""
        mean, variance, shares = self.central_demand()
        quantity, sizes = self._network.order_quantity, self.daily.quantities.tolist()
        cases = [
            Depot("DC", 0, sizes, 0, quantity, Target(fill_rate), shares.tolist())
            for fill_rate in (self._options.dc_fill_rate_min, self._options.dc_fill_rate_max)
        ]
        locations = Locations.of(cases, [(-quantity, UNLIMITED)] * 2)
        service = Service(locations, np.full((1, 2), mean), np.full((1, 2), variance))
        low, high = service.least_points()[0].tolist()
        return low, high

    def delays(self, dc_points: Integers) -> tuple[Floats, Floats]:
        """The mean and variance of each depot's delay, with a row for each DC reorder point."""
        shape = (len(dc_points), len(self._lead_times))
        mean, variance = np.empty(shape), np.empty(shape)
        if len(self._wait_depots) < shape[1]:
            mean.T[:], variance.T[:] = self._common_delay.moments(dc_points)
        if len(columns := self._wait_depots):
            mean[:, columns], variance[:, columns] = self._depot_delay.moments(dc_points)
        return mean, variance

    def service(self, dc_points: Integers) -> Service:
        """The depots' service, from their effective lead time (6), (7) and its demand (8), (9)."""
        delay, delay_variance = self.delays(dc_points)
        days = self._lead_times + delay
        variance = self.daily.variance * days + self.daily.mean**2 * delay_variance
        in_time = self._in_time(delay, delay_variance) if len(self._wait_depots) else None
        return Service(self.locations, self.daily.mean * days, variance, in_time)

    def _in_time(self, delay: Floats, delay_variance: Floats) -> InTime:
        """A function from reorder points to the chance of a delivery within the allowed wait.

        That chance is the distribution function of the delay at the DC, taken at the allowed wait
        less the transport time: equation (35) of Maaskant (2024). Below a reorder point of -1 a
        customer also waits for later ones before an order is placed, as in equation (37).
        """
        columns = self._wait_depots
        cdf = gamma_cdf if self._options.delay_distribution == "gamma" else lognormal_cdf
        moments = delay[:, columns], delay_variance[:, columns]
        prompt = np.zeros_like(delay)
        prompt[:, columns] = cdf(self._slack, *moments)
        if self.locations.least[columns].min() >= -1:
            return lambda points: prompt

        def with_later_customers(points: Integers) -> Floats:
            depth = np.maximum(-points[:, columns], 1)
            extra_wait = (depth - 1) / 2 / self.daily.mean[columns]  # ω of (39)
            loss = prompt[:, columns] - cdf(self._slack - extra_wait, *moments)
            in_time = prompt.copy()
            in_time[:, columns] -= loss * depth / self.daily.quantities[columns]
            return in_time

        return with_later_customers

    @cached_property
    def _lead_time_demand(self) -> PeriodDemand:
        return PeriodDemand(self.daily, np.array([self._network.lead_time], dtype=float))

    @cached_property
    def _common_delay(self) -> CommonDelay:
        return CommonDelay(self.daily, self._network.lead_time, self._network.order_quantity)

    @cached_property
    def _depot_delay(self) -> DepotDelay:
        return DepotDelay(
            self.daily,
            self._lead_time_demand,
            self._wait_depots,
            self._network.lead_time,
            self._network.order_quantity,
            self._formulas,
        )
