"""The plan's stock at other service targets, and at other allowed waits."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from planner import models
from planner.inputs.dataset import Dataset
from planner.network import Network
from planner.parallel import Failure, Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.quantities import with_quantities_of
from planner.settings import Wait
from planner.workflows.compare.curve_tables import Curves
from planner.workflows.evaluation import raise_if_ours
from planner.workflows.plan.proposal import thesis_options

TARGETS = (0.80, 0.85, 0.90, 0.93, 0.95, 0.97, 0.98, 0.99)
WAITS = (0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0, 14.0, 21.0)
SAMPLE = 1000
"""With more items than this, the curves are estimated from a sample of this size."""


def stock_curves(
    data: Dataset, portfolio: Portfolio, items: pd.DataFrame, runner: Runner
) -> Curves:
    """`items` holds the plan's max_stock and the price of each item that the curves cover.

    Under a goal over all parts there are no curves: the budget curve takes their place.
    """
    by_name = {network.name: network for network in portfolio.networks}
    networks = [by_name[item] for item in items.index]
    in_use = {d.target for n in networks for d in n.depots if d.orders_per_day and d.target.share}
    if data.settings.goal != "each part" or not in_use:
        return Curves(pd.DataFrame(), pd.DataFrame(), 0, ())
    own_shares = {target.share for target in in_use}
    own_waits = {target.wait for target in in_use if target.wait}
    shares, waits = _points(TARGETS, own_shares), _points(WAITS, own_waits)

    weights = sample_weights(items, [len(network.depots) for network in networks], SAMPLE)
    chosen, plan = [by_name[item] for item in weights.index], items.loc[weights.index]
    inputs = [_with_share(data, share) for share in shares] + [_with_wait(data, w) for w in waits]
    codes = list(weights.index)
    points = [
        with_quantities_of(build_portfolio(one, codes, portfolio.forecast), portfolio).networks
        for one in inputs
    ]
    known = dict(zip(chosen, plan["max_stock"].tolist(), strict=True))
    known |= _max_stocks([n for point in points for n in point if n not in known], data, runner)
    columns = {at: {n.name: known[n] for n in point} for at, point in enumerate(points)}
    stock = pd.DataFrame(columns, weights.index, dtype=float)
    failed = stock.isna().any(axis="columns")
    extra = stock[~failed].sub(plan["max_stock"][~failed], axis="index")
    extra = extra.mul(weights[~failed], axis="index")
    value = (items["max_stock"] * items["price"]).sum(min_count=1)
    totals = pd.DataFrame(
        {
            "max_stock": items["max_stock"].sum() + extra.sum(),
            "value": value + extra.mul(plan["price"][~failed], axis="index").sum(),
            "is_plan": [{x} == own_shares for x in shares] + [{x} == own_waits for x in waits],
        }
    )
    return Curves(
        totals.iloc[: len(shares)].set_axis(shares),
        totals.iloc[len(shares) :].set_axis(waits),
        len(weights),
        tuple(failed.index[failed]),
    )


def sample_weights(items: pd.DataFrame, depots: Sequence[int], count: int) -> pd.Series:
    """How many items each sampled one stands for, by item.

    An item's chance follows its part in the stock, in value and in units, with a unit added for
    each location, as a higher target would. The largest are certain. The others are taken at even
    steps in order of size, so the sample is the same every time.
    """
    if len(items) <= count:
        return pd.Series(1.0, items.index)
    units = items["max_stock"] + 1 + np.array(depots)
    value = (units * items["price"]).fillna(0)
    size = 3 * value / (value.sum() or 1) + units / units.sum()
    size = size.sort_values(ascending=False, kind="stable")
    rest = size[::-1].cumsum()[::-1].to_numpy()
    places_left = count - np.arange(len(size))
    certain = int(np.argmax(size.to_numpy() * places_left < rest))
    chances = (size * places_left[certain] / rest[certain]).clip(upper=1)
    chances.iloc[:certain] = 1.0
    taken = np.diff(np.floor(chances.cumsum() + 0.5), prepend=0) > 0
    return 1 / chances[taken]


def _points(usual: Sequence[float], own: set[float]) -> list[float]:
    """The points of one curve. There are none if no depot has a target of that kind.

    If all depots have the same target, that target is one of the points.
    """
    return sorted({*usual, *(own if len(own) == 1 else ())}) if own else []


def _with_share(data: Dataset, share: float) -> Dataset:
    """The input with this target in place of every target above 0."""

    def changed(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
        return table.assign(**{name: table[name].mask(table[name] > 0, share) for name in columns})

    settings = replace(
        data.settings,
        fill_rate_target=data.settings.fill_rate_target and share,
        wait_time_target=data.settings.wait_time_target and share,
    )
    return replace(
        data,
        settings=settings,
        items=changed(data.items, "target"),
        classes=changed(data.classes, "target"),
        depots=changed(data.depots, "fill_rate_target", "wait_time_target"),
        stocking=changed(data.stocking, "target"),
    )


def _with_wait(data: Dataset, days: float) -> Dataset:
    """The input with this wait in place of every wait above 0."""

    def new(wait: object) -> object:
        return Wait(days) if isinstance(wait, Wait) and wait != Wait(0) else wait

    def changed(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(wait_time=table["wait_time"].map(new))

    wait = Wait(days) if data.settings.wait_time != Wait(0) else Wait(0)
    return replace(
        data,
        settings=replace(data.settings, wait_time=wait),
        classes=changed(data.classes),
        depots=changed(data.depots),
        stocking=changed(data.stocking),
    )


def _max_stocks(networks: Sequence[Network], data: Dataset, runner: Runner) -> dict[Network, float]:
    """Each network's max stock, or NaN if it cannot be planned."""
    settings, distinct = data.settings, list(dict.fromkeys(networks))
    results = runner.map_batches(
        partial(models.optimise_many, model=settings.model, options=thesis_options(settings)),
        distinct,
        "Drawing the curves",
        partial(models.rough_seconds, model=settings.model),
    )
    stocks = {}
    for network, policy in zip(distinct, results, strict=True):
        if isinstance(policy, Failure):
            raise_if_ours(policy, network)
        lots = network.order_quantity + sum(depot.order_quantity for depot in network.depots)
        stocks[network] = np.nan if isinstance(policy, Failure) else policy.total_stock + lots
    return stocks
