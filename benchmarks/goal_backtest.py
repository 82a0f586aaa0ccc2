"""What an overall target of 95% achieves on later orders, over all order lines.

python -m benchmarks.goal_backtest INPUT SPLIT [--target 0.95 ...]
"""

import argparse

import pandas as pd

import planner

COLUMNS = ["Order lines", "Promised service", "Achieved service", "Stock value"]


def main():
    parser = argparse.ArgumentParser(description="Backtest the overall goal.")
    parser.add_argument("input")
    parser.add_argument("split")
    parser.add_argument("--target", nargs="*", type=float, default=[0.95])
    options, rows = parser.parse_args(), {}
    for target in options.target:
        settings = {"Goal": "overall", "Overall target": target, "Backtest split": options.split}
        rows[target] = planner.backtest(options.input, settings=settings)["Backtest"].iloc[0]
    print(pd.DataFrame(rows).T[COLUMNS].to_string())


if __name__ == "__main__":
    main()
