"""How much a plan changes from one month to the next.

    python -m benchmarks.steadiness INPUT [--months 12] [--one-site] [--set NAME=VALUE ...]

It plans at the end of each of the history's last months. An item has changed if the reorder point
or the max stock of any of its locations has. It has moved if its max stock over all locations has
changed by more than a tenth.
"""

import argparse
from dataclasses import replace

import pandas as pd

from planner.inputs.read import load
from planner.parallel import Runner
from planner.workflows.plan.proposal import make_proposal


def planned_on(data, end):
    """Each location's reorder point and max stock, each item's max stock, and the stock value."""
    settings = replace(data.settings, history_end=end.date(), backtest_split=None)
    plan = make_proposal(replace(data, settings=settings), None, Runner())
    rows = plan.evaluation[plan.evaluation["max_stock"] > 0]
    columns = ["item", "location", "reorder_point", "max_stock"]
    units = plan.evaluation.groupby("item")["max_stock"].sum()
    return set(rows[columns].itertuples(index=False)), units, rows["stock_value"].sum()


def month_to_month(data, months):
    """By month, the share of the items with no new order that changed, and the value's move."""
    last = data.settings.history_end or data.span[1]
    ends = pd.date_range(end=last, periods=months + 1, freq="ME")
    plans = [planned_on(data, end) for end in ends]
    rows = []
    for month in range(months):
        (before, old_units, old_value), (after, units, value) = plans[month : month + 2]
        new = data.demand["date"].between(ends[month], ends[month + 1], inclusive="right")
        quiet = set(data.items["item"]) - set(data.demand["item"][new])
        changed = {row[0] for row in before ^ after} & quiet
        moved = (abs(units - old_units) > old_units / 10).reindex(list(quiet), fill_value=False)
        rows.append((len(changed) / len(quiet), moved.mean(), value / old_value - 1))
    return pd.DataFrame(rows, ends[1:].date, ["Changed", "Moved", "Value moved"])


def main():
    parser = argparse.ArgumentParser(description="Plan month after month.")
    parser.add_argument("input")
    parser.add_argument("--months", type=int, default=12)
    parser.add_argument("--set", nargs="*", default=(), metavar="NAME=VALUE")
    parser.add_argument("--one-site", action="store_true", help="for a folder of CSV files")
    options = parser.parse_args()
    source = options.input
    if options.one_site:
        source = {
            n: pd.read_csv(f"{source}/{n.lower()}.csv") for n in ("Items", "Demand", "Settings")
        }
        source["Demand"] = source["Demand"].drop(columns="Depot")
    data = load(source, dict(setting.split("=") for setting in options.set))
    table = month_to_month(data, options.months)
    table.loc["Mean size"], table.loc["Median"] = table.abs().mean(), table.abs().median()
    print(table.T.to_string(float_format="{:.1%}".format))


if __name__ == "__main__":
    main()
