"""Small inputs, with order lines given as (day, item, depot, quantity)."""

from functools import cache

import numpy as np
import pandas as pd

from benchmarks.portfolio import make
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
