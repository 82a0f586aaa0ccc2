"""Replay the real order lines against reorder points that may change on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.demand.history import History
from planner.inputs.dataset import Dataset
from planner.network import DAYS_A_YEAR, Network
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.goal import EACH_PART
from planner.portfolio.networks import KEY
from planner.portfolio.policy import with_order_quantities
from planner.problems import Problem
from planner.simulation import PolicyChange, Replay, replay
from planner.simulation.mechanism import INSTANT
from planner.workflows.replay.stages import Stage, unstocked


@dataclass(frozen=True, eq=False)
class Replayed:
    """How one way of setting reorder points fared.

    places:   the replayed portfolio's locations with their first stage's rules, mean_on_hand, and
              max_stock, which is R + Q as a mean over the days
    lines:    the order lines that were judged: place (its row's label), date, quantity, wait,
              allowed_wait, on_time, and the reorder_point and order_quantity that held on that day,
              also at the DC (dc_reorder_point, dc_order_quantity)
    promises: for each stage and depot, also those that no customer came to: item, location,
              allowed_wait, start, end (the first day after), the orders that were expected in that
              time, and how many of them were promised to be on time (NaN if that is not known).
              That is the model's promise; `corrections` is as in `Totals`
    """

    places: pd.DataFrame
    lines: pd.DataFrame
    promises: pd.DataFrame
    problems: tuple[Problem, ...] = ()

    def only(self, items: pd.Index, lines: pd.Index) -> "Replayed":
        return replace(
            self,
            places=self.places[self.places["item"].isin(items)],
            lines=self.lines.loc[lines],
            promises=self.promises[self.promises["item"].isin(items)],
        )


class _Task(NamedTuple):
    network: Network
    points: list[int]
    orders: list[tuple[np.ndarray, np.ndarray]]
    changes: list[list[PolicyChange]]


def replayed_portfolio(
    earlier: Dataset, history: History, stages: Sequence[Stage], items: Sequence[str] | None
) -> Portfolio:
    """A portfolio with a row for every location that has an order, or stock, at any time.

    No plan sees it, as its rows tell where the later orders come. It gives the real lead times,
    whatever a model assumes, and the allowed wait of a depot that a plan expects nothing of.
    """
    rules = (stage.rules for stage in stages)
    stocked = [one[KEY][one["reorder_point"] + one["order_quantity"] > 0] for one in rules]
    pairs = pd.concat([history.pairs.rename(columns={"depot": "location"})[KEY], *stocked])
    pairs = pairs[pairs["location"] != earlier.settings.dc_name]
    pairs = pairs.rename(columns={"location": "depot"}).assign(measure="", row=0)
    stocking = pd.concat([earlier.stocking, pairs]).drop_duplicates(["item", "depot"])
    plain = replace(earlier.settings, model="exact", demand_estimate="observed", goal=EACH_PART)
    free = {"fixed_reorder_point": float("nan")}  # the stages give the reorder points
    return build_portfolio(
        replace(
            earlier,
            settings=plain,
            items=earlier.items.assign(**free),
            stocking=stocking.reset_index(drop=True).assign(**free),
        ),
        items,
    )


def replay_stages(
    portfolio: Portfolio, stages: Sequence[Stage], history: History, runner: Runner, label: str
) -> Replayed:
    """Judge the lines of `history` from the first stage on, for the items of that stage.

    `portfolio` gives the lead times, and has a row for each location that has orders or stock at
    any time. The earlier lines are a warm-up, so that not all shelves start full.
    """
    locations, rules = portfolio.locations, _aligned(portfolio, stages)
    points, quantities, allowed = (
        np.array([stage[name] for stage in rules], kind)
        for name, kind in (("reorder_point", int), ("order_quantity", int), ("allowed_wait", float))
    )
    starts = np.array([(stage.start - history.start).days for stage in stages])
    lines = _lines(portfolio, history)
    bounds = lines["place"].to_numpy().searchsorted(np.arange(len(locations) + 1))
    days, sizes = lines["day"].to_numpy(float), lines["quantity"].to_numpy()
    changes = _changes(starts, points, quantities)
    dc_places, items = np.flatnonzero(locations["is_dc"]), set(stages[0].rules["item"])
    tasks = {}
    for network, dc in zip(portfolio.networks, dc_places.tolist(), strict=True):
        if network.name in items:
            own = slice(dc, dc + 1 + len(network.depots))
            parts = (slice(*bounds[place : place + 2]) for place in range(dc + 1, own.stop))
            tasks[dc] = _Task(
                with_order_quantities(network, quantities[0, own].tolist()),
                points[0, own].tolist(),
                [(days[part], sizes[part]) for part in parts],
                changes[own],
            )
    seed = portfolio.settings.simulation_seed
    one = partial(_replay, start=int(starts[0]), end=history.days, seed=seed)
    results = runner.map(one, list(tasks.values()), label, _rough_seconds)

    problems = []
    on_hand, waits = np.full(len(locations), np.nan), np.full(len(lines), np.nan)
    for (dc, task), result in zip(tasks.items(), results, strict=True):
        if isinstance(result, Failure):
            item = task.network.name
            problems.append(result.problem(f"Item {item} was not replayed", item))
            continue
        end = dc + len(task.points)
        on_hand[dc:end] = result.dc_mean_on_hand, *result.mean_on_hand
        if task.orders:
            judged = ~np.isnan(np.concatenate(result.on_time))
            waits[bounds[dc] : bounds[end]] = np.where(judged, np.concatenate(result.waits), np.nan)

    lines = lines.assign(wait=waits).dropna(subset="wait")
    stage, place = starts.searchsorted(lines["day"], "right") - 1, lines["place"].to_numpy()
    at_dc = dc_places[dc_places.searchsorted(place, "right") - 1]
    lines = lines.assign(
        allowed_wait=allowed[stage, place],
        on_time=(lines["wait"] <= allowed[stage, place] + INSTANT).astype(int),
        reorder_point=points[stage, place],
        order_quantity=quantities[stage, place],
        dc_reorder_point=points[stage, at_dc],
        dc_order_quantity=quantities[stage, at_dc],
    )
    lengths = np.diff(starts, append=history.days)
    places = locations.assign(
        **rules[0],
        mean_on_hand=on_hand,
        max_stock=np.average(points + quantities, axis=0, weights=lengths),
    )
    promises = _promises(stages, lengths.tolist())
    return Replayed(places.dropna(subset="mean_on_hand"), lines, promises, tuple(problems))


def _aligned(portfolio: Portfolio, stages: Sequence[Stage]) -> list[pd.DataFrame]:
    """Each stage's rules for the portfolio's locations. An item that it lacks stays as it was."""
    default = before = unstocked(portfolio)
    aligned = []
    for stage in stages:
        rules = default[KEY].merge(stage.rules, "left", KEY).fillna(default.drop(columns=KEY))
        lacking = ~rules["item"].isin(stage.rules["item"].unique())
        rules.loc[lacking, before.columns] = before[lacking]
        aligned.append(before := rules)
    return aligned


def _changes(
    starts: np.ndarray, points: np.ndarray, quantities: np.ndarray
) -> list[list[PolicyChange]]:
    """Each location's changes. `points` and `quantities` have a row for each stage."""
    changes: list[list[PolicyChange]] = [[] for _ in range(points.shape[1])]
    differs = (np.diff(points, axis=0) != 0) | (np.diff(quantities, axis=0) != 0)
    for before, place in np.argwhere(differs).tolist():
        values = starts[before + 1], points[before + 1, place], quantities[before + 1, place]
        changes[place].append(PolicyChange(*map(int, values)))
    return changes


def _promises(stages: Sequence[Stage], lengths: Sequence[int]) -> pd.DataFrame:
    parts = []
    for (start, rules), days in zip(stages, lengths, strict=True):
        rules = rules[rules["orders_a_year"] > 0]
        expected = rules["orders_a_year"] * rules["season_factor"] * days / DAYS_A_YEAR
        parts.append(
            rules[[*KEY, "allowed_wait"]].assign(
                start=pd.Timestamp(start),
                end=pd.Timestamp(start + timedelta(days)),
                expected=expected,
                promised=expected * rules["promised"],
                corrections=expected * rules["correction"],
            )
        )
    return pd.concat(parts, ignore_index=True)


def _lines(portfolio: Portfolio, history: History) -> pd.DataFrame:
    """The portfolio's lines by `place`, their row in its locations. A day's largest comes first."""
    depots = portfolio.locations[~portfolio.locations["is_dc"]]
    names = pd.MultiIndex.from_frame(depots[KEY])
    found = names.get_indexer(pd.MultiIndex.from_frame(history.pairs[["item", "depot"]]))
    orders = history.orders
    lines = orders[["date", "quantity"]].assign(
        place=np.append(depots.index, -1)[found][orders["pair"].to_numpy()],
        day=(orders["date"] - pd.Timestamp(history.start)).dt.days,
    )
    lines = lines[lines["place"] >= 0]
    return lines.sort_values(["place", "day", "quantity"], ascending=[True, True, False])


def _replay(task: _Task, start: int, end: int, seed: int) -> Replay:
    network, (dc_point, *points), orders, changes = task
    return replay(
        network, dc_point, points, orders, start=start, end=end, seed=seed, changes=changes
    )


def _rough_seconds(task: _Task) -> float:
    return 1e-4 * (2 + len(task.orders))
