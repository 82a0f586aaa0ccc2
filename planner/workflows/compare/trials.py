"""Try many sets of reorder points in the simulation. What they have in common is run once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.network import NO_STOCK, Network
from planner.parallel import Failure, Runner
from planner.portfolio.networks import FIRST_ORDERS, KEY, Portfolio, shown_rows, values_of
from planner.portfolio.policy import POLICY, aligned, item_policies, policy_of
from planner.problems import Problem
from planner.settings import Settings
from planner.simulation import workers
from planner.simulation.results import MISSED, WITHIN_NOISE
from planner.workflows.evaluation import evaluate, expected_share, with_stock
from planner.workflows.simulate.run import refuse_too_many_years
from planner.workflows.totals import totals

_SIMULATED = ["customers", "in_time", "noise", "missed"]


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
        cls,
        portfolio: Portfolio,
        policy: pd.DataFrame,
        faced: Portfolio,
        shares_estimates: bool,
        runner: Runner,
    ) -> "Trial":
        """`policy`, which is on the locations of `portfolio`, with the customers of `faced`.

        If the policy was made on the workbook's own estimates of demand, its figures are those
        that the command plan gives. Any other is evaluated on `faced`.
        """
        refuse_too_many_years(faced)
        own = with_stock(portfolio.locations, policy).dropna(subset="max_stock")
        rows, placed = faced.locations, aligned(faced.locations, own)
        runs = {
            network.name: _Run(
                replace(network, fixed_reorder_point=None),
                (chosen.dc_reorder_point, *chosen.reorder_points),
            )
            for network, chosen, _ in item_policies(faced, placed)
        }
        if shares_estimates:
            evaluation = evaluate(portfolio, policy, runner)
        else:
            parts = evaluate(faced, placed, runner), _idle(own, faced)
            evaluation = pd.concat(parts, ignore_index=True)
        has_target = rows["has_target"] & (rows["share"] > 0) & (rows["role"] != FIRST_ORDERS)
        locations = rows[["item", "is_dc"]].assign(
            weight=expected_share(rows) * rows["season_factor"] * ~rows["outside_goal"],
            has_target=has_target,
        )
        items = totals(evaluation, "item").join(_described(own, portfolio, faced))
        return cls(runs, items, locations)


def run_trials(trials: Sequence[Trial], settings: Settings, runner: Runner) -> list[TrialResult]:
    runs = list(dict.fromkeys(run for trial in trials for run in trial.runs.values()))
    tasks = [workers.Task.of(run.network, policy_of(*run), settings) for run in runs]
    results = dict(
        zip(runs, runner.map(_simulate, tasks, "Simulating", workers.seconds), strict=True)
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
        finished.append(TrialResult(items, problems))
    return finished


def _simulate(task: workers.Task) -> np.ndarray:
    """The _SIMULATED figures of the DC and of each depot."""
    return np.array(
        [
            (
                one.customers,
                one.customers and one.customers * one.service,
                one.verdict == WITHIN_NOISE,
                one.verdict == MISSED,
            )
            for one in workers.location_results(task)
        ]
    )


def _by_item(locations: pd.DataFrame, done: dict[str, np.ndarray]) -> pd.DataFrame:
    """Each item's sums. Orders count as they are expected, without the forecast's safety margin."""
    rows = locations[locations["item"].isin(list(done))]
    figures = np.vstack([np.empty((0, len(_SIMULATED))), *done.values()])
    sums = pd.DataFrame(figures, rows.index, _SIMULATED)
    sums["targets"] = rows["has_target"] & (sums["customers"] > 0)
    sums["simulated"] = sums["customers"] * ~rows["is_dc"]
    for name in ("customers", "in_time"):
        sums[name] *= rows["weight"] * ~rows["is_dc"]
    for name in ("noise", "missed"):
        sums[name] *= sums["targets"]
    return sums.groupby(rows["item"].rename(None), sort=False).sum()


def _idle(own: pd.DataFrame, faced: Portfolio) -> pd.DataFrame:
    """The evaluation of the stock at depots that have no row in `faced`.

    Such a depot has no customers there, so its whole max stock stays on the shelf.
    """
    known = pd.MultiIndex.from_frame(own[KEY]).isin(pd.MultiIndex.from_frame(faced.locations[KEY]))
    idle = own.loc[~known & (own["max_stock"] > 0), ["item", "max_stock", "stock_value"]]
    return idle.assign(
        mean_on_hand=idle["max_stock"],
        mean_value=idle["stock_value"],
        holding_cost=idle["stock_value"] * faced.settings.holding_cost_rate,
    )


def _described(own: pd.DataFrame, portfolio: Portfolio, faced: Portfolio) -> pd.DataFrame:
    """By item, the fields of `Row.items` that are neither totals nor simulated."""
    items = own[own["is_dc"]].set_index("item")[["price", "description"]]
    rules = own[own["is_dc"] | (own["reorder_point"] != NO_STOCK) | (own["order_quantity"] != 1)]
    points: dict[str, set[tuple[object, ...]]] = {item: set() for item in items.index}
    for item, *rule in values_of(rules, *KEY, *POLICY):
        points[item].add(tuple(rule))
    judged = faced.locations[
        (faced.locations["orders_per_day"] > 0) & (faced.locations["share"] > 0)
    ]
    both = own.reindex(columns=[*KEY, "model_target", "model_wait"]).dropna().merge(judged, on=KEY)
    differs = (both["model_target"] != both["share"]) | (both["model_wait"] != both["wait"])
    return items.assign(
        points=pd.Series(points),
        total_stock=shown_rows(own, portfolio, ()).groupby("item")["reorder_point"].sum(),
        retargeted=differs.groupby(both["item"]).sum().reindex(items.index, fill_value=0),
    )
