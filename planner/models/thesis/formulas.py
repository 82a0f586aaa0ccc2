"""Everything in which `Thesis formulas = published` differs from `corrected`.

The published tables follow from formulas that differ from the printed ones in two places, and that
are unsound in two more. `Published` gives those tables; `Corrected` is the sound version.
"""

import numpy as np

from planner.models.thesis.distributions import Floats, Integers
from planner.network import Depot


class Published:
    def daily_variance(self, depot: Depot) -> float:
        """σ²: the variance of the order sizes alone, as if orders came like clockwork."""
        mean = depot.mean_size
        squares = (
            w * (size - mean) ** 2 for size, w in zip(depot.sizes, depot.weights, strict=True)
        )
        return depot.orders_per_day * sum(squares)

    def backlog_rate(self, units_per_day: Floats, lead_time: float) -> Floats:
        """μ0j / L0 of (29), multiplied by the supplier's lead time once too often."""
        return units_per_day * (lead_time or 1.0)

    def full_waits(self, quantities: Integers, lowest: Integers, highest: Integers) -> Integers:
        """How many of the DC's positions from 0 up are too low for a batch, in (25) to (28).

        The positions run from `lowest` to `highest`, but those above `highest` are counted too.
        """
        return np.maximum(quantities - np.maximum(lowest, 0), 0)

    def delay_variance(self, mean: Floats, second_moment: Floats) -> Floats:
        """(30), with the mean not squared."""
        return second_moment - mean


class Corrected(Published):
    def daily_variance(self, depot: Depot) -> float:
        """σ² of compound Poisson demand."""
        return super().daily_variance(depot) + depot.orders_per_day * depot.mean_size**2

    def backlog_rate(self, units_per_day: Floats, lead_time: float) -> Floats:
        """μ0j / L0 of (29), as printed."""
        return units_per_day

    def full_waits(self, quantities: Integers, lowest: Integers, highest: Integers) -> Integers:
        """Only positions that the DC can have are counted."""
        return super().full_waits(np.minimum(quantities, highest + 1), lowest, highest)

    def delay_variance(self, mean: Floats, second_moment: Floats) -> Floats:
        """(30), as printed."""
        return second_moment - mean**2


FORMULAS = {"published": Published(), "corrected": Corrected()}
