"""The self-check's result, and the arithmetic of its correction. `plan.self_check` runs it."""

import math
from datetime import date
from typing import NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd

TARGET = 0.95
"""The overall target of the trial plan."""
MOST_CORRECTION = 1.5
"""In log-odds. It turns 95% into 81%."""
NOISE = 0.2
"""A shortfall of up to this in log-odds, which is a point at 95%, is put down to chance."""

Service = TypeVar("Service", float, np.ndarray, pd.Series)


class SelfCheck(NamedTuple):
    """A plan that was made on the history before `start`, and replayed from then to `end`.

    lines:               the order lines that were replayed
    promised, achieved:  the share of them in time, by the model and in the replay
    is_sample:           whether only some of the items were tried
    """

    start: date
    end: date
    lines: int
    promised: float
    achieved: float
    is_sample: bool = False

    @property
    def correction(self) -> float:
        """By how much the promise was too high, in log-odds. A promise is never raised.

        Between `NOISE` and twice that, the correction rises evenly to the whole shortfall.

        >>> SelfCheck(date(2025, 1, 1), date(2025, 12, 31), 1000, 0.95, 0.9).correction
        0.75
        """
        if self.achieved >= self.promised:
            return 0.0
        odds = self.promised * (1 - self.achieved), self.achieved * (1 - self.promised)
        shortfall = math.log(odds[0] / max(odds[1], 1e-9))
        return round(min(shortfall, 2 * max(shortfall - NOISE, 0.0), MOST_CORRECTION), 2)


def corrected(service: Service, correction: "float | Service") -> Service:
    """The model's `service`, lowered by `correction` in log-odds.

    Below `TARGET` it loses the same share of its orders in time as at `TARGET`. Log-odds would
    take far more there, where most late orders are for parts that are known to have no stock.

    >>> round(corrected(0.95, 0.75), 3), round(corrected(0.5, 0.75), 3)
    (0.9, 0.474)
    """
    late = 1 - (service + TARGET + abs(service - TARGET)) / 2  # 1 - max(), for any type of Service
    return service / (1 + late * (math.e**correction - 1))


def uncorrected(service: Service, correction: float) -> Service:
    """What the model must give, so that `service` is left after the correction.

    >>> [round(float(corrected(uncorrected(one, 1.2), 1.2)), 9) for one in (0.5, 0.9, 0.99)]
    [0.5, 0.9, 0.99]
    """
    in_log_odds = service / (1 + (1 - service) * (math.e**-correction - 1))
    in_proportion = service * (1 + (1 - TARGET) * (math.e**correction - 1))
    return cast(Service, np.minimum(in_log_odds, in_proportion))
