"""Try many sets of reorder points in the simulation. What they have in common is run once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.network import NO_STOCK, Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.networks import DIRECT, FIRST_ORDERS, Portfolio
from planner.portfolio.places import shown_rows
from planner.portfolio.today import policy_of, with_order_quantities
from planner.problems import Problem
from planner.settings import Settings
from planner.simulation import batch
from planner.simulation.tally import MISSED, WITHIN_NOISE
from planner.workflows.costs import expected_share
from planner.workflows.simulate.run import refuse_too_many_years

_OWN = ["points", "max_stock", "idle", "retargeted"]
_SIMULATED = ["on_hand", "replenishments", "customers", "in_time", "noise", "missed"]


class _Run(NamedTuple):
    """All that one item's simulation depends on. The DC's reorder point comes first."""

    network: Network
    points: tuple[int, ...]


class TrialResult(NamedTuple):
    """`Row.items`, and an error for each item that could not be simulated."""

    items: pd.DataFrame
    problems: list[Problem]


@dataclass(frozen=True, eq=False)
class Trial:
    """A set of reorder points, ready to simulate.

    `items` holds the figures that need no simulation, and `locations` says for each simulated
    location how its figures count.
    """

    runs: dict[str, _Run]
    items: pd.DataFrame
    locations: pd.DataFrame

    @classmethod
    def of(
        cls, portfolio: Portfolio, policies: Sequence[Policy | None], faced: Portfolio
    ) -> "Trial":
        """The portfolio's order quantities and these policies, with the customers of `faced`."""
        refuse_too_many_years(faced)
        planned = {n.name: (n, p) for n, p in zip(portfolio.networks, policies, strict=True) if p}
        runs = {n.name: _placed(*planned[n.name], n) for n in faced.networks if n.name in planned}
        rows = faced.locations
        has_target = rows["has_target"] & (rows["share"] > 0) & (rows["role"] != FIRST_ORDERS)
        locations = rows[["item", "is_dc"]].assign(
            weight=expected_share(faced), orders=rows["role"] != DIRECT, has_target=has_target
        )
        own = [_own_figures(*planned[item], run.network) for item, run in runs.items()]
        items = pd.DataFrame(own, list(runs), _OWN)
        items = items.join(rows[rows["is_dc"]].set_index("item")[["price", "description"]])
        return cls(runs, items.assign(total_stock=_total_stock(portfolio, policies)), locations)


def run_trials(trials: Sequence[Trial], settings: Settings, runner: Runner) -> list[TrialResult]:
    runs = list(dict.fromkeys(run for trial in trials for run in trial.runs.values()))
    tasks = [batch.Task.of(run.network, policy_of(*run), settings) for run in runs]
    results = dict(
        zip(runs, runner.map(_simulate, tasks, "Simulating", batch.seconds), strict=True)
    )
    finished = []
    for trial in trials:
        done, problems = {}, []
        for item, run in trial.runs.items():
            if isinstance(result := results[run], Failure):
                problems.append(result.problem(f"Item {item} was not simulated", item))
            else:
                done[item] = result
        items = _by_item(trial.locations, done).join(trial.items)
        items["on_hand"] += items.pop("idle")
        finished.append(TrialResult(items, problems))
    return finished


def _simulate(task: batch.Task) -> np.ndarray:
    """The _SIMULATED figures of the DC and of each depot."""
    return np.array(
        [
            (
                one.mean_on_hand,
                one.replenishments_a_year,
                one.customers,
                one.customers and one.customers * one.service,
                one.verdict == WITHIN_NOISE,
                one.verdict == MISSED,
            )
            for one in batch.outcomes(task)
        ]
    )


def _by_item(locations: pd.DataFrame, done: dict[str, np.ndarray]) -> pd.DataFrame:
    """Each item's sums. Orders count as they are expected, without the forecast's safety margin."""
    rows = locations[locations["item"].isin(list(done))]
    figures = np.vstack([np.empty((0, len(_SIMULATED))), *done.values()])
    sums = pd.DataFrame(figures, rows.index, _SIMULATED)
    sums["targets"] = rows["has_target"] & (sums["customers"] > 0)
    sums["simulated"] = sums["customers"] * ~rows["is_dc"]
    sums["replenishments"] *= rows["weight"] * rows["orders"]
    for name in ("customers", "in_time"):
        sums[name] *= rows["weight"] * ~rows["is_dc"]
    for name in ("noise", "missed"):
        sums[name] *= sums["targets"]
    return sums.groupby(rows["item"].rename(None), sort=False).sum()


def _placed(planned: Network, policy: Policy, faced: Network) -> _Run:
    """The faced network with the plan's quantities and points, and nothing else of the plan.

    A depot that the plan does not know of, because it saw a shorter history, is not stocked.
    """
    chosen = {
        depot.name: (depot.order_quantity, point)
        for depot, point in zip(planned.depots, policy.reorder_points, strict=True)
    }
    rules = [(planned.order_quantity, policy.dc_reorder_point)]
    rules += [chosen.get(depot.name, (1, NO_STOCK)) for depot in faced.depots]
    quantities, points = zip(*rules, strict=True)
    return _Run(replace(with_order_quantities(faced, quantities), fixed_reorder_point=None), points)


def _own_figures(planned: Network, policy: Policy, faced: Network) -> tuple[object, ...]:
    """The _OWN figures. Stock at a depot that has no customers in `faced` lies idle."""
    judged_by = {d.name: d.target for d in faced.depots if d.orders_per_day and d.target.share}
    known = {depot.name for depot in faced.depots}
    points = {"": (policy.dc_reorder_point, planned.order_quantity)}
    idle = retargeted = 0
    for depot, point, target in zip(
        planned.depots, policy.reorder_points, policy.targets, strict=True
    ):
        if (point, depot.order_quantity) != (NO_STOCK, 1):
            points[depot.name] = point, depot.order_quantity
        idle += 0 if depot.name in known else point + depot.order_quantity
        retargeted += judged_by.get(depot.name, target) != target
    return frozenset(points.items()), sum(map(sum, points.values())), idle, retargeted


def _total_stock(portfolio: Portfolio, policies: Sequence[Policy | None]) -> pd.Series:
    """The sum of the reorder points that Reorder points would show, by item."""
    points = [
        point
        for network, one in zip(portfolio.networks, policies, strict=True)
        for point in (
            (one.dc_reorder_point, *one.reorder_points) if one else [0] * (1 + len(network.depots))
        )
    ]
    rows = shown_rows(portfolio.locations[["item"]].assign(point=points), portfolio, ())
    return rows.groupby("item")["point"].sum()
