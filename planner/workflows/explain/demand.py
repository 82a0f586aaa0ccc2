"""The Explain sheet's demand: the history, beside the rates and sizes that the plan expects."""

import numpy as np
import pandas as pd

from planner.network import DAYS_A_YEAR, Network
from planner.portfolio.build import Portfolio
from planner.sheets.sheet import Chart, Column, Table

_SIZE_ROWS = 16
_HISTORY_ROWS = 24
_DEPOT_COLUMNS = (
    Column("Location"),
    Column("Past orders", "integer", help="Order lines in the history, after returns."),
    Column("Past rate", "number", help="Orders a year in the history."),
    Column("Forecast rate", "number", help="The best estimate of the orders a year."),
    Column(
        "Planned rate",
        "number",
        help="The orders a year in the plan and the simulation. A pooled rate has a margin "
        "for a forecast that may be wrong, and for orders at depots that have had none.",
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


def describe(portfolio: Portfolio, network: Network) -> tuple[list[Table], list[Chart]]:
    """The tables and charts of the demand for the portfolio's one item."""
    sizes, history = _sizes(portfolio.orders, network), _history(portfolio)
    tables = [
        Table(
            "ExplainDemand",
            _DEPOT_COLUMNS,
            _depots(portfolio, network),
            "Demand by depot, with rates in orders a year",
        ),
        Table("ExplainSizes", _SIZE_COLUMNS, sizes, "Order sizes"),
        Table("ExplainHistory", _HISTORY_COLUMNS, history, "Demand over time"),
    ]
    charts = [
        Chart(
            "Order sizes",
            "column",
            "ExplainSizes",
            "Order size",
            ("Past", "Planned"),
            x_title="units",
            y_title="share of orders",
        ),
        Chart("Units ordered", "column", "ExplainHistory", "Period", ("Units",)),
    ]
    return tables, charts if len(sizes) else []


def _depots(portfolio: Portfolio, network: Network) -> pd.DataFrame:
    years = ((portfolio.end - portfolio.start).days + 1) / DAYS_A_YEAR
    orders, rows = portfolio.orders, []
    forecasts = portfolio.locations["orders_a_year"].iloc[1:]
    for depot, forecast in zip(network.depots, forecasts, strict=True):
        past = orders["quantity"][orders["depot"] == depot.name]
        mean = large = np.nan
        if depot.orders_per_day:
            mean = depot.mean_size
            large = depot.sizes[int(np.cumsum(depot.weights).searchsorted(0.95 - 1e-9))]
        rates = len(past) / years, forecast, depot.orders_per_day * DAYS_A_YEAR
        rows.append((depot.name, len(past), *rates, past.mean(), mean, past.max(), large))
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
