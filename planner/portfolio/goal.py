"""The goal of a plan: what is minimised, under which conditions, and how to say so."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.settings import OfToday, Settings

EACH_PART, OVERALL, EACH_DEPOT, BUDGET = "each part", "overall", "each depot", "budget"


@dataclass(frozen=True)
class Goal:
    """The setting Goal, with the settings that belong to it.

    name:      the setting's value
    target:    the share of all orders to be in time. The forecast's safety margin is sized for it
               under every goal that is shared, so a budget has one too
    budget:    the highest stock value, or None if the goal is a service level

    >>> Goal("overall", 0.9).sentence
    'Goal: 90% of all orders in time, for the least money.'
    """

    name: str = EACH_PART
    target: float = 0.95
    budget: float | None = None

    @classmethod
    def of(cls, settings: Settings) -> "Goal":
        """The goal of the settings. An Overall target of `today` counts as the default one here.

        The safety margin is sized for that, and `with_todays_figures` then finds the number.
        """
        target = (
            cls.target if isinstance(settings.overall_target, OfToday) else settings.overall_target
        )
        budget = (settings.stock_budget or 0.0) if settings.goal == BUDGET else None
        return cls(settings.goal, target, budget)

    @property
    def is_shared(self) -> bool:
        """Whether all parts share one condition, so that stock goes where it serves the most.

        If not, each part meets its own targets with the fewest units.
        """
        return self.name != EACH_PART

    @property
    def is_by_depot(self) -> bool:
        """Whether each depot has a target of its own, over all the orders that it gets."""
        return self.name == EACH_DEPOT

    def depot_targets(self, depots: pd.DataFrame) -> NDArray[np.float64]:
        """The target over all orders, for each of these rows of `Dataset.depots`."""
        if not self.is_by_depot:
            return np.full(len(depots), self.target)
        return depots["overall_target"].fillna(self.target).to_numpy(float)

    @property
    def sentence(self) -> str:
        """The goal with its figure, as it stands under the title of a sheet."""
        if self.budget is not None:
            return f"Goal: the most service for a stock value of {self.budget:,.0f}."
        if self.is_by_depot:
            return "Goal: each depot's overall target, for the least money."
        if self.is_shared:
            return f"Goal: {self.target * 100:.4g}% of all orders in time, for the least money."
        return "Each part meets its own target."
