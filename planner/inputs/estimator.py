"""Chooses how demand is estimated from the history."""

import numpy as np
from numpy.typing import NDArray

from planner.inputs.history import Estimate, History, observed
from planner.settings import Settings


def estimate(
    history: History, wanted: NDArray[np.intp], targets: NDArray[np.float64], settings: Settings
) -> Estimate:
    """The demand of the pairs at the rising positions `wanted` in `history.pairs`.

    `targets` holds their target shares. The thesis models must be given `observed`.
    """
    return observed(history, wanted)
