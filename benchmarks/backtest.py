"""Promised and achieved service over all later order lines, for several inputs and targets.

    python -m benchmarks.backtest INPUT[@SPLIT] ... [--targets 0.95 ...] [--set NAME=VALUE ...]

The targets on Settings are replaced, so the input should have none on Depots or Stocking.
"""

import argparse
from pathlib import Path

import pandas as pd

from planner.inputs.read import load
from planner.workflows.backtest.groups import EVERYTHING, NO_HISTORY, WITH_HISTORY
from planner.workflows.backtest.run import backtest

TARGETS = "Fill rate target", "Wait time target", "Overall target"


def figures(source, target, settings):
    path, _, split = source.partition("@")
    settings = settings | dict.fromkeys(TARGETS, target)
    data = load(path, settings | ({"Backtest split": split} if split else {}))
    groups = backtest(data)["Backtest"].set_index("Group")
    everything = groups.loc[EVERYTHING]
    first_orders = groups["Order lines"].get(NO_HISTORY, 0) / everything["Order lines"]
    return {
        "Data": Path(path).name,
        "Target": f"{target:.1%}",
        "Order lines": int(everything["Order lines"]),
        "With no history": f"{first_orders:.0%}",
        "Promised": f"{everything['Promised service']:.1%}",
        "Achieved": f"{everything['Achieved service']:.1%}",
        "Achieved with a history": f"{groups.loc[WITH_HISTORY, 'Achieved service']:.1%}",
        "Stock value": round(everything["Stock value"]),
    }


def main():
    parser = argparse.ArgumentParser(description="Backtest several inputs.")
    parser.add_argument("inputs", nargs="+")
    parser.add_argument("--targets", nargs="+", type=float, default=[0.95])
    parser.add_argument("--set", nargs="*", default=(), metavar="NAME=VALUE")
    options = parser.parse_args()
    settings = dict(setting.split("=") for setting in options.set)
    rows = [figures(one, target, settings) for one in options.inputs for target in options.targets]
    print(pd.DataFrame(rows).to_string(index=False))


if __name__ == "__main__":
    main()
