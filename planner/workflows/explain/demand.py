"""The Explain sheet's demand: the history, beside the rates and sizes that the plan expects."""

import numpy as np
import pandas as pd

from planner.network import DAYS_A_YEAR, Network
from planner.portfolio.networks import FIRST_ORDERS, Portfolio
from planner.sheets.sheet import Chart, Column, Table

_SIZE_ROWS = 16
_HISTORY_ROWS = 24
_ALIKE = 0.95
_FEWEST_ORDERS = 3  # for a history to be worth drawing
_DEPOT_COLUMNS = (
    Column("Location"),
    Column("Past orders", "integer", help="Order lines in the history, after returns."),
    Column("Past rate", "number", help="Orders a year in the history."),
    Column("Forecast rate", "number", help="The best estimate of the orders a year."),
    Column(
        "Planned rate",
        "number",
        help="The orders a year that the stock is sized for, and that are simulated. It allows "
        "for a forecast that may be wrong, for the season, and for how regular the orders are.",
    ),
    Column("Past mean size", "number"),
    Column("Planned mean size", "number"),
    Column("Largest past order", "integer"),
    Column("Planned 95% size", "integer", help="95% of the expected orders are no larger."),
)
_SIZE_COLUMNS = (
    Column("Order size", help="In units."),
    Column("Past orders", "integer", help="At all depots together."),
    Column("Past", "share", help="The share of the orders in the history."),
    Column("Planned", "share", help="The share of the orders that the plan expects."),
)
_HISTORY_COLUMNS = (
    Column("Period", help="The first and the last may be incomplete."),
    Column("Orders", "integer"),
    Column("Units", "integer"),
)


def describe(portfolio: Portfolio) -> tuple[list[Table], list[Chart]]:
    """The tables and charts of the demand for the portfolio's one item."""
    orders, network = portfolio.orders, portfolio.networks[0]
    if orders.empty and not portfolio.locations["orders_a_year"].any():
        return [], []
    tables = [
        Table(
            "ExplainDemand",
            _DEPOT_COLUMNS,
            _depots(portfolio),
            "Demand, with rates in orders a year",
        )
    ]
    charts = []
    if len(orders) and _differ(sizes := _sizes(orders, network)):
        tables.append(Table("ExplainSizes", _SIZE_COLUMNS, sizes, "Order sizes"))
        axes = "units", "share of orders"
        series = ("Past", "Planned")
        charts.append(Chart("Order sizes", "column", "ExplainSizes", "Order size", series, *axes))
    if len(orders) >= _FEWEST_ORDERS:
        history = _history(portfolio)
        tables.append(Table("ExplainHistory", _HISTORY_COLUMNS, history, "Demand over time"))
        charts.append(Chart("Units ordered", "column", "ExplainHistory", "Period", ("Units",)))
    return tables, charts


def _depots(portfolio: Portfolio) -> pd.DataFrame:
    """A row for each depot, and one for all those that have had no order and hold no stock."""
    years = ((portfolio.end - portfolio.start).days + 1) / DAYS_A_YEAR
    orders, locations, rows = portfolio.orders, portfolio.locations.iloc[1:], []
    names = locations["location"].mask(locations["role"] == FIRST_ORDERS, "Other depots")
    for name, own in locations.groupby(names, sort=False):
        depot = portfolio.networks[0].depots[own.index[0] - 1]
        past = orders["quantity"][orders["depot"] == name]
        mean = large = np.nan
        if depot.orders_per_day:
            mean = depot.mean_size
            large = depot.sizes[int(np.cumsum(depot.weights).searchsorted(0.95 - 1e-9))]
        planned = own["orders_per_day"].sum() * DAYS_A_YEAR
        rates = len(past) / years, own["orders_a_year"].sum(), planned
        shown = portfolio.settings.dc_name if portfolio.one_warehouse else name
        rows.append((shown, len(past), *rates, past.mean(), mean, past.max(), large))
    return pd.DataFrame(rows, columns=[column.name for column in _DEPOT_COLUMNS])


def _sizes(orders: pd.DataFrame, network: Network) -> pd.DataFrame:
    """A row for each size, or for each range of sizes if there are many."""
    past = [(size, count, 0.0) for size, count in orders["quantity"].value_counts().items()]
    planned = [
        (size, 0, weight * depot.orders_per_day)
        for depot in network.depots
        if depot.orders_per_day
        for size, weight in zip(depot.sizes, depot.weights, strict=True)
    ]
    lines = pd.DataFrame(past + planned, columns=["size", "Past orders", "Planned"])
    lows = highs = np.unique(lines["size"].to_numpy(np.int64))
    if len(lows) > _SIZE_ROWS:
        edges = np.unique(np.geomspace(lows[0], lows[-1] + 1, _SIZE_ROWS + 1).round()).astype(int)
        lows, highs = edges[:-1], edges[1:] - 1
    row = lows.searchsorted(lines["size"], "right") - 1
    data = lines.groupby(row).sum().reindex(range(len(lows)), fill_value=0)
    data["Order size"] = [
        f"{low:,}" if low == high else f"{low:,} to {high:,}"
        for low, high in zip(lows, highs, strict=True)
    ]
    data["Past"] = data["Past orders"] / data["Past orders"].sum()
    data["Planned"] /= data["Planned"].sum()
    return data


def _differ(sizes: pd.DataFrame) -> bool:
    """False if nearly all orders have one size, in the past and in the plan alike."""
    return bool(sizes[["Past", "Planned"]].min(axis="columns").max() < _ALIKE)


def _history(portfolio: Portfolio) -> pd.DataFrame:
    """By month, quarter or year: the shortest that gives a readable number of rows."""
    for unit in "MQY":
        periods = pd.period_range(portfolio.start, portfolio.end, freq=unit)
        if len(periods) <= _HISTORY_ROWS:
            break
    orders = portfolio.orders
    sizes = orders["quantity"].groupby(pd.to_datetime(orders["date"]).dt.to_period(unit))
    data = pd.DataFrame({"Orders": sizes.size(), "Units": sizes.sum()})
    data = data.reindex(periods, fill_value=0)
    return data.assign(Period=[str(period).replace("Q", " Q") for period in periods])
