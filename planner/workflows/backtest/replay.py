"""Replay a portfolio's real order lines against one set of reorder points."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.demand.history import History
from planner.network import Network, Policy
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio
from planner.problems import Problem
from planner.simulation import Replay, replay
from planner.workflows.backtest.groups import Replayed


class _Task(NamedTuple):
    network: Network
    policy: Policy
    orders: list[tuple[np.ndarray, np.ndarray]]


def replay_policies(
    portfolio: Portfolio,
    policies: Sequence[Policy | None],
    history: History,
    runner: Runner,
    label: str,
) -> Replayed:
    """Judge the lines of `history` that come after the portfolio's own.

    The earlier lines are a warm-up, so that the shelves are not all full on the first day.
    """
    lines = _lines(portfolio, history)
    bounds = lines["place"].to_numpy().searchsorted(np.arange(len(portfolio.locations) + 1))
    days, sizes = lines["day"].to_numpy(float), lines["quantity"].to_numpy()
    dc_places = np.flatnonzero(portfolio.locations["is_dc"]).tolist()
    tasks = {}
    for network, policy, dc in zip(portfolio.networks, policies, dc_places, strict=True):
        if policy:
            parts = (slice(*bounds[dc + n : dc + n + 2]) for n in range(1, len(network.depots) + 1))
            tasks[dc] = _Task(network, policy, [(days[part], sizes[part]) for part in parts])
    start = (portfolio.end - history.start).days + 1
    one = partial(_replay, start=start, end=history.days, seed=portfolio.settings.simulation_seed)
    results = runner.map(one, list(tasks.values()), label, _rough_seconds)

    problems = []
    figures = np.full((5, len(portfolio.locations)), np.nan)
    waits, on_time = np.full((2, len(lines)), np.nan)
    for (dc, (network, policy, _)), result in zip(tasks.items(), results, strict=True):
        if isinstance(result, Failure):
            message = f"{network.name} was not replayed: {result.message}"
            problems.append(Problem("error", message, "Items", item=network.name))
            continue
        end = dc + 1 + len(network.depots)
        figures[:, dc:end] = (
            (policy.dc_reorder_point, *policy.reorder_points),
            (result.dc_mean_on_hand, *result.mean_on_hand),
            (np.nan, *policy.service),
            (np.nan, *(target.share for target in policy.targets)),
            (np.nan, *(target.wait for target in policy.targets)),
        )
        if network.depots:
            waits[bounds[dc] : bounds[end]] = np.concatenate(result.waits)
            on_time[bounds[dc] : bounds[end]] = np.concatenate(result.on_time)
    names = "reorder_point", "mean_on_hand", "promised", "target", "allowed_wait"
    places = portfolio.locations.assign(**dict(zip(names, figures, strict=True)))
    places["promised"] = places["promised"].where(places["orders_a_year"] > 0)
    lines = lines.assign(wait=waits, on_time=on_time).dropna(subset="on_time")
    return Replayed(places.dropna(subset="reorder_point"), lines, tuple(problems))


def _lines(portfolio: Portfolio, history: History) -> pd.DataFrame:
    """The portfolio's lines by `place`, their row in its locations. A day's largest comes first."""
    depots = portfolio.locations[~portfolio.locations["is_dc"]]
    names = pd.MultiIndex.from_frame(depots[["item", "location"]])
    found = names.get_indexer(pd.MultiIndex.from_frame(history.pairs[["item", "depot"]]))
    orders = history.orders
    lines = orders[["date", "quantity"]].assign(
        place=np.append(depots.index, -1)[found][orders["pair"].to_numpy()],
        day=(orders["date"] - pd.Timestamp(history.start)).dt.days,
    )
    lines = lines[lines["place"] >= 0]
    return lines.sort_values(["place", "day", "quantity"], ascending=[True, True, False])


def _replay(task: _Task, start: int, end: int, seed: int) -> Replay:
    network, policy, orders = task
    points = policy.dc_reorder_point, policy.reorder_points
    return replay(network, *points, orders, start=start, end=end, seed=seed)


def _rough_seconds(task: _Task) -> float:
    return 1e-4 * (2 + len(task.orders))
