"""Plan under any settings, and try each plan on the same customers."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from planner.inputs.dataset import Dataset
from planner.inputs.portfolio import Portfolio, build_portfolio
from planner.network import Network, Policy
from planner.parallel import Runner
from planner.problems import Problem
from planner.settings import Settings
from planner.simulation.tally import MISSED, WITHIN_NOISE
from planner.workflows.plan import Plan, solve
from planner.workflows.simulate import simulate_policies

ESTIMATES = ("history_start", "history_end", "order_sizes", "lead_time_cv_limit")
"""Settings that change what a plan believes about customers and suppliers, and not what they do."""
SIMULATION = ("simulation_years", "simulation_seed", "simulation_clock")
NOT_STOCKED = -1
_SIMULATED = ["on_hand", "replenishments", "customers", "in_time", "pairs", "noise", "missed"]


@dataclass(frozen=True, eq=False)
class Trial:
    """A plan's results, with a row for each item that was both planned and simulated.

    items: price, description, points, total_stock, max_stock, on_hand, replenishments (a year),
           customers, in_time, pairs (depots with customers), noise, missed, and retargeted
           (depots that were planned for another target than they are judged by)
    """

    items: pd.DataFrame
    problems: tuple[Problem, ...]


class _Run(NamedTuple):
    """All that one item's simulation depends on."""

    network: Network
    dc_point: int
    points: tuple[int, ...]

    @property
    def policy(self) -> Policy:
        targets, count = tuple(depot.target for depot in self.network.depots), len(self.points)
        return Policy(self.dc_point, self.points, (math.nan,) * count, targets, ("",) * count)


class Bench:
    """The work of one comparison. A portfolio, plan or simulation that repeats is made once."""

    def __init__(self, data: Dataset, items: Sequence[str] | None) -> None:
        self._data, self._items = data, items
        self._portfolios: dict[Settings, Portfolio] = {}
        self._plans: dict[Settings, tuple[Plan, float]] = {}
        self._simulated: dict[_Run, list[float]] = {}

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
        """The plan, and the seconds that it took."""
        if settings not in self._plans:
            portfolio, began = self.portfolio(settings), time.perf_counter()
            plan = solve(portfolio, runner, exact_service=False)
            self._plans[settings] = plan, time.perf_counter() - began
        return self._plans[settings]

    def trial(
        self,
        portfolio: Portfolio,
        policies: Sequence[Policy | None],
        world: Portfolio,
        runner: Runner,
    ) -> Trial:
        """Put the portfolio's reorder points and order quantities to work in `world`."""
        planned = {n.name: (n, p) for n, p in zip(portfolio.networks, policies, strict=True) if p}
        runs = {n.name: _placed(*planned[n.name], n) for n in world.networks if n.name in planned}
        problems = self._simulate(world, runs, runner)
        done = [item for item, run in runs.items() if run in self._simulated]
        items = pd.DataFrame([self._simulated[runs[item]] for item in done], done, _SIMULATED)
        own = [_own_figures(*planned[item], runs[item].network) for item in done]
        names = ["points", "total_stock", "max_stock", "idle", "retargeted"]
        items = items.join(pd.DataFrame(own, done, names))
        items["on_hand"] += items.pop("idle")
        at_dc = world.locations[world.locations["is_dc"]].set_index("item")
        return Trial(items.join(at_dc[["price", "description"]]), problems)

    def _simulate(
        self, world: Portfolio, runs: dict[str, _Run], runner: Runner
    ) -> tuple[Problem, ...]:
        new = {item: run for item, run in runs.items() if run not in self._simulated}
        if not new:
            return ()
        networks = [run.network for run in new.values()]
        locations = world.locations[world.locations["item"].isin(list(new))]
        part = replace(world, networks=networks, locations=locations)
        result = simulate_policies(part, [run.policy for run in new.values()], runner)
        totals = _by_item(result.rows)
        for item, figures in zip(totals.index, totals.to_numpy(float).tolist(), strict=True):
            self._simulated[new[item]] = figures
        return result.problems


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


def _placed(planned: Network, policy: Policy, world: Network) -> _Run:
    """The world's network with the plan's quantities and points, and nothing else of the plan.

    A depot that the plan does not know of, because it saw a shorter history, is not stocked.
    """
    chosen = {
        depot.name: (depot.order_quantity, point)
        for depot, point in zip(planned.depots, policy.reorder_points, strict=True)
    }
    depots, points = [], []
    for depot in world.depots:
        quantity, point = chosen.get(depot.name, (1, NOT_STOCKED))
        if quantity != depot.order_quantity:
            depot = replace(depot, order_quantity=quantity, fixed_reorder_point=None)
        depots.append(depot)
        points.append(point)
    network = replace(
        world, depots=depots, order_quantity=planned.order_quantity, fixed_reorder_point=None
    )
    return _Run(network, policy.dc_reorder_point, tuple(points))


def _own_figures(planned: Network, policy: Policy, world: Network) -> tuple[object, ...]:
    """What needs no simulation. Stock at a depot that has no customers in `world` lies idle."""
    judged_by = {depot.name: depot.target for depot in world.depots if depot.orders_per_day}
    known = {depot.name for depot in world.depots}
    points = [(policy.dc_reorder_point, planned.order_quantity)]
    idle = retargeted = 0
    for depot, point, target in zip(
        planned.depots, policy.reorder_points, policy.targets, strict=True
    ):
        points.append((point, depot.order_quantity))
        idle += 0 if depot.name in known else point + depot.order_quantity
        retargeted += judged_by.get(depot.name, target) != target
    return tuple(points), policy.total_stock, sum(map(sum, points)), idle, retargeted


def _by_item(rows: pd.DataFrame) -> pd.DataFrame:
    verdict = rows["Verdict"].where(rows["Target"] > 0, "")  # a target of 0 cannot be missed
    customers = rows["Customers"].where(rows["Target"].notna(), 0)
    parts = [
        rows["Mean on hand"],
        rows["replenishments_a_year"],
        customers,
        customers * rows["Simulated service"],
        verdict != "",
        verdict == WITHIN_NOISE,
        verdict == MISSED,
    ]
    return pd.DataFrame(dict(zip(_SIMULATED, parts, strict=True))).groupby(rows["Item"]).sum()
