"""A backtest's figures, added up by group."""

import numpy as np
import pandas as pd

from planner.demand.correction import corrected
from planner.portfolio.networks import KEY
from planner.workflows.replay.run import Replayed

EVERYTHING = "All order lines"
WITH_HISTORY = "Overall, pairs with history"
NO_HISTORY = "Pairs with no history"
AT_DEPOT, _AT_DC = "Depot: ", "Stock at "
KEPT, CHANCE, TOO_FEW, SHORT = "kept", "may be chance", "too few orders", "short"
OUTDONE = "kept, today better"
TOLERANCE = 0.01
"""A promise is kept if the service achieved is no more than this below it."""
FEWEST_LINES, WIDEST_NOISE = 20, 0.1
"""With fewer lines, or where chance could take more off the service, nothing can be said."""
_PAST_ORDERS = {1: "1", 2: "2 to 3", 4: "4 to 10", 11: "11 to 30", 31: "over 30"}
_MOST_PERIODS = 18
_STOCK = ["Stock value", "Mean on hand value", "Max stock"]
_PROMISES = ["expected", "promised", "unpromised", "corrections"]
_COUNTS = ["Order lines", "on_time", "units", "units_on_time", *_PROMISES]


def location_figures(replayed: Replayed) -> pd.DataFrame:
    """Each location's order lines, promise and stock, with the columns that decide its groups.

    After the rows of `places` come those of depots where orders were expected, but none came.
    """
    places, served = replayed.places, _with_units(replayed.lines).groupby("place")
    figures = places[[*KEY, "is_dc", "past_orders", "allowed_wait"]].assign(
        **{
            "place": places.index,
            "Order lines": served.size(),
            **served[["on_time", "units", "units_on_time"]].sum(),
            "Stock value": places["max_stock"] * places["price"],
            "Mean on hand value": places["mean_on_hand"] * places["price"],
            "Max stock": places["max_stock"],
        }
    )
    by_place = _with_unpromised(replayed.promises).groupby(KEY, sort=False)
    promises = by_place[_PROMISES].sum().assign(wait=by_place["allowed_wait"].first())
    figures = figures.merge(promises.reset_index(), "outer", KEY).sort_values("place")
    return figures.assign(
        **figures[[*_COUNTS, "past_orders"]].fillna(0),
        is_dc=figures["is_dc"].eq(True),
        allowed_wait=figures["allowed_wait"].fillna(figures["wait"]),
    )


def group_figures(figures: pd.DataFrame, one_warehouse: bool) -> pd.DataFrame:
    """A row for each group, by its name, from `location_figures`."""
    known, at_dc = figures["past_orders"] > 0, figures["is_dc"]
    shared = _with_dc_shared(figures)
    measure = np.where(figures["allowed_wait"] > 0, "Measure: wait time", "Measure: fill rate")
    labels = [f"Past orders: {label}" for label in _PAST_ORDERS.values()]
    history = pd.cut(figures["past_orders"], [*_PAST_ORDERS, np.inf], right=False, labels=labels)
    groupings = [
        (figures, pd.Series(EVERYTHING, figures.index)),
        (figures, known.map({True: WITH_HISTORY, False: NO_HISTORY})),
        (shared, pd.Series(measure, figures.index).where(~at_dc)),
        (shared, history.astype(object).where(~at_dc)),
    ]
    if not one_warehouse:
        groupings.append(
            (figures, at_dc.map({True: _AT_DC, False: AT_DEPOT}) + figures["location"])
        )
    rows, keys = (pd.concat(parts, ignore_index=True) for parts in zip(*groupings, strict=True))
    sums = totals(rows, keys.astype("str"))
    depots = sums[sums.index.str.startswith(AT_DEPOT)]
    order = [
        *(EVERYTHING, WITH_HISTORY, NO_HISTORY, *sorted(set(measure.tolist())), *labels),
        *sums.index[sums.index.str.startswith(_AT_DC)],
        *depots.sort_values("Order lines", ascending=False, kind="stable").index,
    ]
    return sums.loc[[name for name in order if name in sums.index]]


def period_figures(replayed: Replayed) -> pd.DataFrame:
    """All order lines by month, quarter or year: the shortest that gives few rows."""
    lines = _with_units(replayed.lines).join(replayed.places["item"], on="place")
    lines["Order lines"] = 1
    for unit in "MQY":
        lines["period"] = lines["date"].dt.to_period(unit)
        if lines["period"].nunique() <= _MOST_PERIODS:
            break
    stages = _with_unpromised(replayed.promises).groupby(["start", "end"])[_PROMISES].sum()
    promises = [
        {"item": "", "period": period, **(sums * days / (end - start).days)}
        for (start, end), (_, sums) in zip(stages.index, stages.iterrows(), strict=True)
        for period in lines["period"].unique()
        if (days := (min(end, (period + 1).start_time) - max(start, period.start_time)).days) > 0
    ]
    rows = pd.concat([lines, pd.DataFrame(promises)], ignore_index=True)
    result = totals(rows.reindex(columns=["item", *_COUNTS]).fillna(0), rows["period"])
    return result.set_axis([str(period).replace("Q", " Q") for period in result.index])


def totals(figures: pd.DataFrame, key: pd.Series) -> pd.DataFrame:
    """Sums by `key`, with the service and its verdict. Rows with no key are left out.

    The promise is weighted by the orders that were forecast on the day of planning. So an error in
    the forecast of where the orders will come counts against the plan.
    """
    key = key.rename("key")
    sums = figures.filter([*_COUNTS, *_STOCK]).groupby(key, observed=True).sum(min_count=1)
    lines = sums["Order lines"].where(sums["Order lines"] > 0)
    sums["Late lines"] = sums["Order lines"] - sums["on_time"]
    sums["Achieved service"] = achieved = sums["on_time"] / lines
    sums["Service in units"] = service_in_units(sums)
    sums["Promised service"] = promised = promised_service(sums)
    gap, noise = promised - achieved, _sampling_error(figures, key, achieved, promised)
    verdicts = {
        "": gap.isna() | (promised == 0),
        KEPT: gap <= TOLERANCE + 1e-9,
        SHORT: (gap > noise) & (lines >= FEWEST_LINES),
        TOO_FEW: (noise > WIDEST_NOISE) | (lines < FEWEST_LINES),
    }
    sums["Verdict"] = np.select(list(verdicts.values()), list(verdicts), CHANCE)
    return sums


def promised_service(sums: pd.DataFrame) -> pd.Series:
    """The service promised for the forecast orders. NaN if any of the rows had no promise."""
    known = (sums["unpromised"] == 0) & (sums["expected"] > 0)
    expected = sums["expected"].where(known)
    return corrected(sums["promised"] / expected, sums["corrections"] / expected).round(10)


def service_in_units(sums: pd.DataFrame) -> pd.Series:
    """The share of the units that were in order lines which were complete in time."""
    return sums["units_on_time"] / sums["units"].where(sums["units"] > 0)


def _with_units(lines: pd.DataFrame) -> pd.DataFrame:
    return lines.assign(units=lines["quantity"], units_on_time=lines["quantity"] * lines["on_time"])


def _sampling_error(
    figures: pd.DataFrame, key: pd.Series, achieved: pd.Series, promised: pd.Series
) -> pd.Series:
    """Two standard errors of the achieved service, if the promise holds.

    One stock-out makes several of an item's lines late, so the variance is clustered by item. It
    is kept between two limits: that of independent lines, and that of items whose lines are all
    late or all in time.
    """
    by_item = figures[figures["Order lines"] > 0].groupby([key, "item"], observed=True)
    lines, on_time = by_item["Order lines"].sum(), by_item["on_time"].sum()
    residual = on_time - lines.mul(achieved, level="key")
    sums = pd.DataFrame({"lines": lines, "squares": lines**2, "spread": residual**2})
    sums = sums.groupby("key", observed=True).sum().reindex(achieved.index)
    one = (promised * (1 - promised)).clip(lower=0)
    variance = sums["spread"].clip(one * sums["lines"], one * sums["squares"])
    return 2 * variance**0.5 / sums["lines"]


def _with_unpromised(promises: pd.DataFrame) -> pd.DataFrame:
    return promises.assign(unpromised=promises["promised"].isna().astype(int))


def _with_dc_shared(figures: pd.DataFrame) -> pd.DataFrame:
    """The figures with each DC's stock added to its depots', in proportion to their past orders.

    The depots of an item that had no orders get equal parts.
    """
    items, depot = pd.factorize(figures["item"])[0], ~figures["is_dc"]
    orders = figures["past_orders"] * depot
    weight = orders.where(orders.groupby(items).transform("sum") > 0, depot.astype(float))
    share = weight / weight.groupby(items).transform("sum")
    at_dc = figures[_STOCK].where(~depot).groupby(items).transform("first")
    return figures.assign(**figures[_STOCK].add(at_dc.mul(share, axis="index"), fill_value=0))
