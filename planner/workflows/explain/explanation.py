"""All that is worked out to explain one item."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from planner.network import Network, Policy
from planner.portfolio.build import Portfolio
from planner.simulation import Outcome
from planner.workflows.plan.solve import Plan


class Totals(NamedTuple):
    """An item's max stock at all its locations, and the share of all its orders that is in time."""

    max_stock: int
    service: float | None


@dataclass(frozen=True, eq=False)
class Explanation:
    """The plan of one item.

    `steps` is the table of `one_step`, and `curve` the sum of all reorder points for each of the
    DC's. `outcomes` are those of the DC and then of each depot, or none if the item could not be
    simulated.
    """

    plan: Plan
    policy: Policy
    planned: Totals
    today: Totals | None
    steps: pd.DataFrame
    curve: dict[int, int]
    outcomes: tuple[Outcome, ...]

    @property
    def portfolio(self) -> Portfolio:
        return self.plan.portfolio

    @property
    def network(self) -> Network:
        return self.plan.portfolio.networks[0]

    @property
    def price(self) -> float:
        return float(self.plan.portfolio.locations["price"].iloc[0])
