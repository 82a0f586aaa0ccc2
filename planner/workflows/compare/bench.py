"""What each row of a comparison plans on, and what it faces."""

import time
from collections.abc import Sequence
from dataclasses import replace

from planner.inputs.dataset import Dataset
from planner.network import Network
from planner.parallel import Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.settings import Settings
from planner.workflows.plan.solve import Plan, solve

ESTIMATES = ("history_start", "history_end", "demand_estimate", "lead_time_cv_limit")
"""Settings that change what a plan believes about customers and suppliers, and not what they do."""
SIMULATION = ("simulation_years", "simulation_seed", "simulation_clock")


class Bench:
    """The portfolios and plans of one comparison, each made once."""

    def __init__(self, data: Dataset, items: Sequence[str] | None) -> None:
        self._data, self._items = data, items
        self._portfolios: dict[Settings, Portfolio] = {}
        self._plans: dict[Settings, tuple[Plan, float]] = {}

    def portfolio(self, settings: Settings) -> Portfolio:
        alike = settings if settings.model == "exact" else replace(settings, model="AVSL")
        if alike not in self._portfolios:
            data = replace(self._data, settings=settings)
            self._portfolios[alike] = build_portfolio(data, self._items)
        found = self._portfolios[alike]
        return replace(found, settings=replace(found.settings, model=settings.model))

    def world(self, settings: Settings) -> Portfolio:
        """What a plan under `settings` faces: the workbook's own demand, whatever the model."""
        own = {name: getattr(self._data.settings, name) for name in (*ESTIMATES, *SIMULATION)}
        world = self.portfolio(replace(settings, model="exact", **own))
        scaled = replace(self._data.settings, model="exact", demand_scale=settings.demand_scale)
        demand = {network.name: network for network in self.portfolio(scaled).networks}
        networks = [_with_demand(n, demand.get(n.name, n)) for n in world.networks]
        return replace(world, networks=networks)

    def plan(self, settings: Settings, runner: Runner) -> tuple[Plan, float]:
        """The plan, and the seconds that it took. It has no exact service for a thesis model."""
        if settings not in self._plans:
            portfolio, began = self.portfolio(settings), time.perf_counter()
            plan = solve(portfolio, runner, exact_service=False)
            self._plans[settings] = plan, time.perf_counter() - began
        return self._plans[settings]


def _with_demand(network: Network, source: Network) -> Network:
    """The network with the source's demand: a pooled estimate moves with targets and lead times."""
    if network is source:
        return network
    depots = []
    for depot, other in zip(network.depots, source.depots, strict=True):
        demand = {name: getattr(other, name) for name in ("orders_per_day", "sizes", "weights")}
        same = all(getattr(depot, name) == value for name, value in demand.items())
        depots.append(depot if same else replace(depot, **demand))
    return replace(network, depots=depots)
