"""Try many sets of reorder points in the simulation. What they have in common is run once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from planner.network import NO_STOCK, Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.problems import PlannerError, Problem
from planner.settings import Settings
from planner.simulation import batch
from planner.simulation.run import check_size
from planner.simulation.tally import MISSED, WITHIN_NOISE

_OWN = ["points", "total_stock", "max_stock", "idle", "retargeted"]
_SIMULATED = ["on_hand", "replenishments", "customers", "in_time", "pairs", "noise", "missed"]


class _Run(NamedTuple):
    """All that one item's simulation depends on."""

    network: Network
    dc_point: int
    points: tuple[int, ...]

    @property
    def policy(self) -> Policy:
        targets, count = tuple(depot.target for depot in self.network.depots), len(self.points)
        return Policy(self.dc_point, self.points, (math.nan,) * count, targets, ("",) * count)


@dataclass(frozen=True, eq=False)
class Trial:
    """A set of reorder points, ready to simulate. `items` holds what needs no simulation."""

    runs: dict[str, _Run]
    items: pd.DataFrame

    @classmethod
    def of(
        cls, portfolio: Portfolio, policies: Sequence[Policy | None], world: Portfolio
    ) -> "Trial":
        """The portfolio's order quantities and these policies, put to work in `world`."""
        try:
            check_size(world.networks, world.settings.simulation_years)
        except ValueError as error:
            raise PlannerError(f"Lower the setting Simulation years: {error}.") from None
        planned = {n.name: (n, p) for n, p in zip(portfolio.networks, policies, strict=True) if p}
        runs = {n.name: _placed(*planned[n.name], n) for n in world.networks if n.name in planned}
        own = [_own_figures(*planned[item], run.network) for item, run in runs.items()]
        at_dc = world.locations[world.locations["is_dc"]].set_index("item")
        return cls(runs, pd.DataFrame(own, list(runs), _OWN).join(at_dc[["price", "description"]]))


def run_trials(
    trials: Sequence[Trial], settings: Settings, runner: Runner
) -> list[tuple[pd.DataFrame, list[Problem]]]:
    """For each trial its `Row.items`, and an error for each item that could not be simulated."""
    runs = list(dict.fromkeys(run for trial in trials for run in trial.runs.values()))
    tasks = [batch.Task.of(run.network, run.policy, settings) for run in runs]
    results = dict(
        zip(runs, runner.map(_simulate, tasks, "Simulating", batch.seconds), strict=True)
    )
    finished = []
    for trial in trials:
        done, problems = {}, []
        for item, run in trial.runs.items():
            if isinstance(result := results[run], Failure):
                message = f"{item} was not simulated: {result.message}"
                problems.append(Problem("error", message, "Items", item=item))
            else:
                done[item] = result
        items = pd.DataFrame(list(done.values()), list(done), _SIMULATED).join(trial.items)
        items["on_hand"] += items.pop("idle")
        finished.append((items, problems))
    return finished


def _simulate(task: batch.Task) -> tuple[float, ...]:
    locations = batch.outcomes(task)
    depots = [depot for depot in locations[1:] if depot.customers]
    verdicts = [depot.verdict for depot in depots if depot.target.share]  # 0 cannot be missed
    return (
        sum(location.mean_on_hand for location in locations),
        sum(location.replenishments_a_year for location in locations),
        sum(depot.customers for depot in depots),
        sum(depot.customers * depot.service for depot in depots),
        len(verdicts),
        verdicts.count(WITHIN_NOISE),
        verdicts.count(MISSED),
    )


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
        quantity, point = chosen.get(depot.name, (1, NO_STOCK))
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
