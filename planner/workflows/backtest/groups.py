"""A backtest's figures, added up by group."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planner.problems import Problem

OVERALL = "Overall, pairs with history"
NO_HISTORY = "Pairs with no history"
EVERYTHING = "All order lines"
KEPT, WITHIN_NOISE, SHORT = "kept", "within noise", "short"
TOLERANCE = 0.01
"""A promise is kept if the service achieved is no more than this below it."""
_PAST_ORDERS = {1: "1", 2: "2 to 3", 4: "4 to 10", 11: "11 to 30", 31: "over 30"}
_MOST_PERIODS = 18
_STOCK = ["Stock value", "Mean on hand value", "Max stock"]


@dataclass(frozen=True, eq=False)
class Replayed:
    """How one set of reorder points fared.

    places: rows of `Portfolio.locations`, with reorder_point, mean_on_hand, promised, target and
            allowed_wait. A pair that was planned for no demand has no promise
    lines:  the order lines that were judged: place (its row's label), date, quantity, wait, on_time
    """

    places: pd.DataFrame
    lines: pd.DataFrame
    problems: tuple[Problem, ...] = ()


def place_figures(replayed: Replayed) -> pd.DataFrame:
    """Each location's order lines, those on time and promised to be, and its stock."""
    places, served = replayed.places, replayed.lines.groupby("place")["on_time"]
    lines = served.size().reindex(places.index, fill_value=0)
    most = places["reorder_point"] + places["order_quantity"]
    figures = {
        "item": pd.factorize(places["item"])[0],
        "Order lines": lines,
        "on_time": served.sum().reindex(places.index, fill_value=0),
        "promised": (places["promised"] * lines).fillna(0),
        "unpromised": places["promised"].isna() * lines,
        "Stock value": most * places["price"],
        "Mean on hand value": places["mean_on_hand"] * places["price"],
        "Max stock": most,
    }
    return pd.DataFrame(figures)


def group_figures(replayed: Replayed, planned: pd.DataFrame) -> pd.DataFrame:
    """A row for each group, by its name. The plan's places, `planned`, set the groups."""
    figures = place_figures(replayed)
    places = planned.loc[figures.index]
    known, at_dc = places["past_orders"] > 0, places["is_dc"]
    shared, pairs = _with_dc_shared(figures, places), known & ~at_dc
    measure = np.where(places["allowed_wait"] > 0, "Measure: wait time", "Measure: fill rate")
    labels = [f"Past orders: {label}" for label in _PAST_ORDERS.values()]
    history = pd.cut(places["past_orders"], [*_PAST_ORDERS, np.inf], right=False, labels=labels)
    by_depot = totals(figures, ("Depot: " + places["location"]).where(pairs))
    parts = (
        totals(figures, pd.Series(OVERALL, places.index).where(known)),
        totals(figures, pd.Series(NO_HISTORY, places.index).where(~known)),
        totals(figures, pd.Series(EVERYTHING, places.index)),
        totals(shared, pd.Series(measure, places.index).where(pairs)),
        totals(shared, history.where(pairs)),
        totals(figures, ("Stock at " + places["location"]).where(known & at_dc)),
        by_depot.sort_values("Order lines", ascending=False, kind="stable"),
    )
    return pd.concat([part.set_axis(part.index.astype(str)) for part in parts if len(part)])


def period_figures(replayed: Replayed) -> pd.DataFrame:
    """The pairs with history, by month, quarter or year: the shortest that gives few rows."""
    lines = replayed.lines.join(replayed.places[["item", "past_orders", "promised"]], on="place")
    lines = lines[lines["past_orders"] > 0].assign(
        unpromised=lambda rows: rows["promised"].isna(), **{"Order lines": 1}
    )
    for unit in "MQY":
        periods = lines["date"].dt.to_period(unit)
        if periods.nunique() <= _MOST_PERIODS:
            break
    result = totals(lines[["item", "Order lines", "on_time", "promised", "unpromised"]], periods)
    return result.set_axis([str(period).replace("Q", " Q") for period in result.index])


def totals(figures: pd.DataFrame, key: pd.Series) -> pd.DataFrame:
    """Sums by `key`, with the service and its verdict. Rows with no key are left out."""
    by_item = figures.groupby([key.rename("key"), "item"], observed=True).sum(min_count=1)
    sums = by_item.groupby("key", observed=True).sum(min_count=1)
    lines = sums["Order lines"].where(sums["Order lines"] > 0)
    sums["Late lines"] = sums["Order lines"] - sums["on_time"]
    sums["Achieved service"] = achieved = sums["on_time"] / lines
    sums["Promised service"] = promised = (sums["promised"] / lines).where(sums["unpromised"] == 0)

    # An item's misses come in runs, so the items are the independent observations.
    surprise = by_item["on_time"] - by_item["promised"]
    surprise -= by_item["Order lines"].mul(achieved - promised, level="key")
    variance = (surprise**2).groupby("key", observed=True).sum() / lines**2
    noise = 2 * np.sqrt(np.maximum(variance, promised * (1 - promised) / lines))
    gap = promised - achieved
    sums["Verdict"] = np.select(
        [gap.isna(), gap <= TOLERANCE, gap <= noise], ["", KEPT, WITHIN_NOISE], SHORT
    )
    return sums


def _with_dc_shared(figures: pd.DataFrame, places: pd.DataFrame) -> pd.DataFrame:
    """The figures with each DC's stock added to its depots', in proportion to their past orders."""
    items, orders = figures["item"], places["past_orders"]
    share = orders / orders.groupby(items).transform("first").clip(lower=1)
    at_dc = figures[_STOCK].groupby(items).transform("first")
    return figures.assign(**{name: figures[name] + share * at_dc[name] for name in _STOCK})
