"""The rules that set order quantities."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from planner.inputs.limits import MAX_QUANTITY
from planner.settings import Settings

COVERED = 0.8


def quantile_quantity(sizes: Sequence[int], counts: Sequence[float]) -> int:
    """The least size that covers 80% of the orders."""
    ranked = sorted(zip(sizes, counts, strict=True))
    needed = COVERED * sum(counts) - 1e-9
    reached = accumulate(count for _, count in ranked)
    return next(size for (size, _), total in zip(ranked, reached, strict=True) if total >= needed)


def economic_quantities(
    units_a_year: NDArray[np.float64],
    prices: NDArray[np.float64],
    given: NDArray[np.float64],
    settings: Settings,
) -> NDArray[np.float64]:
    """Q = √(2 × demand × order cost / yearly cost of a unit), or the given Q without a price."""
    holding = settings.holding_cost_rate * np.where(prices > 0, np.maximum(prices, 1e-12), 1)
    best = np.floor(np.sqrt(2 * units_a_year * settings.order_cost / holding) + 0.5)
    return np.where(prices > 0, np.clip(best, 1, MAX_QUANTITY), given)
