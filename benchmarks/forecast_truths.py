"""Promised against achieved service on made-up portfolios whose truth is known.

    python -m benchmarks.forecast_truths [TRUTH ...] [--items 1500] [--depots 0] [--every 0]

Each has five years of Poisson orders, of which the last is replayed. An item's mean rate is
lognormal, with a median of 3 orders a year. Half of the items sell singly.

steady     The rates never change.
seasonal   Every other item has 85% of its orders in three months, which differ by item.
dying      Every other item's rate halves each year, from a day in the first four years.
launched   Every other item comes on sale on a day in the first four years.
half dead  Every other item is on Items, but never sells.

`summer` is `seasonal` with every item's season in June to August. It is planned every month, and
its service and stock are shown in and out of season.
"""

import argparse

import numpy as np
import pandas as pd

from planner.inputs.read import load
from planner.parallel import Runner
from planner.workflows.backtest.run import backtest
from planner.workflows.plan.proposal import make_proposal

TRUTHS = ("steady", "seasonal", "dying", "launched", "half dead")
DATES = pd.date_range("2021-01-01", "2025-12-31")
SPLIT = "2025-01-01"


def relative_rates(truth, count, random):
    """A row an item and a column a day."""
    rates, day = np.ones((count, len(DATES))), np.arange(len(DATES))
    turn = random.integers(0, DATES.get_loc(SPLIT), (count, 1))[::2]
    if truth == "seasonal":
        rates[::2] = np.where((DATES.month.to_numpy() - turn) % 12 < 3, 3.4, 0.2)
    elif truth == "summer":
        rates[:] = np.where(DATES.month.isin([6, 7, 8]), 3.4, 0.2)
    elif truth == "dying":
        rates[::2] = 0.5 ** ((day - turn).clip(0) / 365)
    elif truth == "launched":
        rates[::2] = day >= turn
    elif truth == "half dead":
        rates[::2] = 0
    return rates


def make(truth, count=1500, depots=0, seed=1, median=3.0):
    """The input sheets. With no depots, there is one warehouse."""
    random = np.random.default_rng(seed)
    yearly = random.lognormal(np.log(median), 1.2, (count, 1)).clip(max=150)
    orders = random.poisson(yearly / 365 * relative_rates(truth, count, random))
    item, day = (np.repeat(at, orders[orders > 0]) for at in orders.nonzero())
    further = random.lognormal(0.5, 0.8, count) * (random.random(count) < 0.5)
    codes = np.array([f"P{number:05}" for number in range(count)])
    sizes = 1 + random.poisson(further[item] * random.gamma(2, 0.5, len(item)))
    items = {
        "Item": codes,
        "Price": random.lognormal(4, 1.3, count).round(2),
        "Lead time (days)": random.choice([14, 30, 45, 60, 90], count),
    }
    settings = {
        "History start": DATES[0].date(),
        "History end": DATES[-1].date(),
        "Backtest split": SPLIT,
        "Wait time (days)": 4 if depots else 0,
    }
    tables = {
        "Items": pd.DataFrame(items),
        "Demand": pd.DataFrame({"Date": DATES[day], "Item": codes[item], "Quantity": sizes}),
        "Settings": pd.DataFrame(settings.items(), columns=["Setting", "Value"]),
    }
    if depots:
        names, pull = np.array([f"W{n}" for n in range(depots)]), 1 / np.arange(1, depots + 1)
        shares = random.dirichlet(6 * pull / pull.sum(), count).cumsum(axis=1)
        where = (random.random((len(item), 1)) > shares[item, :-1]).sum(axis=1)
        tables["Demand"]["Depot"] = names[where]
        tables["Depots"] = pd.DataFrame({"Depot": names, "Lead time (days)": 3})
    return tables


def all_lines(tables, settings):
    """The Backtest sheet's first row."""
    return backtest(load(tables, settings))["Backtest"].iloc[0]


def summer(tables):
    report = backtest(load(tables, {"Backtest replan (months)": 1}))
    print(report["BacktestPeriods"].iloc[:, :4].to_string(index=False, float_format="%.3f"))
    for end in ("2025-05-31", "2025-10-31"):
        plan = make_proposal(
            load(tables, {"History end": end, "Backtest split": ""}), None, Runner()
        )
        print(f"Stock value as planned on {end}: {plan.evaluation['stock_value'].sum():,.0f}")


def main():
    parser = argparse.ArgumentParser(description="Backtest made-up portfolios.")
    parser.add_argument("truths", nargs="*", default=TRUTHS)
    parser.add_argument("--items", type=int, default=1500)
    parser.add_argument("--depots", type=int, default=0)
    parser.add_argument("--every", type=int, default=0, help="plan again every so many months")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    settings = {"Backtest replan (months)": options.every} if options.every else {}
    for truth in options.truths:
        tables = make(truth, options.items, options.depots, options.seed)
        if truth == "summer":
            summer(tables)
            continue
        row = all_lines(tables, settings)
        print(
            f"{truth:10} {row['Order lines']:7,.0f} lines, promised {row['Promised service']:.1%}, "
            f"achieved {row['Achieved service']:.1%}, stock value {row['Stock value']:,.0f}"
        )


if __name__ == "__main__":
    main()
