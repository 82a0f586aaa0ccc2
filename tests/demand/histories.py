"""Small inputs, with order lines given as (day, item, depot, quantity)."""

from functools import cache

import numpy as np
import pandas as pd

from benchmarks.portfolio import make
from planner.demand.forecast import forecast
from planner.demand.pooled.parts import LeadTimes
from planner.inputs.log import Log
from planner.inputs.read import load
from planner.portfolio.build import build_portfolio

START = pd.Timestamp("2021-01-01")
DAYS = 1826


def day(number):
    return (START + pd.Timedelta(days=number)).date()


def tables(lines, days=DAYS, lead_time=30, depot_lead_time=3):
    demand = pd.DataFrame(lines, columns=["Date", "Item", "Depot", "Quantity"])
    demand["Date"] = START + pd.to_timedelta(demand["Date"], "D")
    items, depots = demand["Item"].unique(), demand["Depot"].unique()
    return {
        "Items": pd.DataFrame({"Item": items, "Lead time (days)": lead_time, "Price": 10.0}),
        "Depots": pd.DataFrame({"Depot": depots, "Lead time (days)": depot_lead_time}),
        "Demand": demand,
        "Settings": pd.DataFrame(
            {"Setting": ["History start", "History end"], "Value": [day(0), day(days - 1)]}
        ),
    }


def steady(sizes, item="A", depot="W01", first=0, last=DAYS, seed=1):
    """Lines of these sizes on random days."""
    days = np.random.default_rng(seed).integers(first, last, len(sizes))
    return [(int(number), item, depot, int(size)) for number, size in zip(days, sizes, strict=True)]


def monthly(sizes, item="A", depot="W01", seed=None):
    """A line in each month: on its first day, or on a random one if there is a seed."""
    days = (pd.date_range(START, periods=len(sizes), freq="MS") - START).days.to_numpy()
    if seed is not None:
        days = days + np.random.default_rng(seed).integers(0, 28, len(days))
    return [(int(number), item, depot, int(size)) for number, size in zip(days, sizes, strict=True)]


def forecast_of(source, **settings):
    data = load(source, settings)
    return forecast(data, LeadTimes(*[data.items["lead_time"]] * 2), Log())


@cache
def _synthetic(count):
    made = make(count, seed=5, constant_lead_times=True)
    made["Settings"] = made["Settings"].iloc[:2]
    return made


def synthetic(count=120):
    return {name: table.copy() for name, table in _synthetic(count).items()}


def among_others(lines):
    """The lines, in a portfolio that is large enough to learn from."""
    own, others = tables(lines), synthetic()
    return others | {name: pd.concat([others[name], own[name]]) for name in ("Items", "Demand")}


def portfolio(source, items=None, **settings):
    return build_portfolio(load(source, settings), items)


def depot_of(source, item="A", depot="W01"):
    (network,) = portfolio(source, [item]).networks
    return next(one for one in network.depots if one.name == depot)
