"""All that is worked out to explain one item."""

from dataclasses import dataclass

import pandas as pd

from planner.network import Network, Policy
from planner.portfolio.build import Portfolio
from planner.sheets.sheet import Table
from planner.simulation import LocationResult
from planner.workflows.plan.proposal import Proposal
from planner.workflows.totals import Totals


@dataclass(frozen=True, eq=False)
class Explanation:
    """The proposal for one item.

    `rows` are its `described` locations, and `planned` and `today` the totals of the two policies.
    `steps` is the table of `one_step`, and `curve` the sum of all reorder points for each of the
    DC's. `outcomes` are those of the DC and then of each depot, or none if the item could not be
    simulated. `quantities` has the cost with other order quantities.
    """

    proposal: Proposal
    rows: pd.DataFrame
    policy: Policy
    planned: Totals
    today: Totals | None
    steps: pd.DataFrame
    curve: dict[int, int]
    outcomes: tuple[LocationResult, ...]
    quantities: Table

    @property
    def portfolio(self) -> Portfolio:
        return self.proposal.portfolio

    @property
    def network(self) -> Network:
        return self.proposal.portfolio.networks[0]

    @property
    def price(self) -> float:
        return float(self.proposal.portfolio.locations["price"].iloc[0])
