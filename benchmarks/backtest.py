"""What `pooled` achieves on later orders, beside `observed` raised to the same stock.

    python -m benchmarks.backtest INPUT [--split DATE] [--end DATE] [--half 0|1]

The targets on Settings are used, so the input should have none on Depots or Stocking. `--half`
plans only the items whose code has an even (0) or odd (1) CRC-32; all items are still learnt from.
"""

import argparse
import zlib
from dataclasses import replace

import pandas as pd

from planner.inputs.read import load
from planner.parallel import Runner
from planner.workflows.backtest.run import backtest

SAME_STOCK = 0.005  # within this share of the stock value
MOST_NINES = 6


def figures(data, items, runner, order_sizes, target):
    settings = replace(
        data.settings, demand_estimate=order_sizes, fill_rate_target=target, wait_time_target=target
    )
    report = backtest(replace(data, settings=settings), items=items, runner=runner)
    groups = report["Backtest"].set_index("Group")
    overall = groups.iloc[0]
    thin = groups.reindex(["Past orders: 1", "Past orders: 2 to 3"]).sum(numeric_only=True)
    return {
        "Order sizes": order_sizes,
        "Target": f"{target:.3%}",
        "Order lines": overall["Order lines"],
        "Promised": f"{overall['Promised service']:.1%}",
        "Achieved": f"{overall['Achieved service']:.1%}",
        "1 to 3 past orders": f"{1 - thin['Late lines'] / max(thin['Order lines'], 1):.1%}",
        "Stock value": round(overall["Stock value"]),
        "Max stock": round(overall["Max stock"]),
    }


def same_stock(data, items, runner, plain, value):
    """`observed` at the target that takes this stock value, by false position on -log10(1 - t)."""
    tried = [(1.3, plain["Stock value"])]
    nines = 2.3
    for _ in range(7):
        row = figures(data, items, runner, "observed", 1 - 10**-nines)
        if abs(row["Stock value"] / value - 1) < SAME_STOCK:
            break
        tried.append((nines, row["Stock value"]))
        (near, at_near), (far, at_far) = sorted(tried, key=lambda one: abs(one[1] - value))[:2]
        nines = near + (far - near) * (value - at_near) / ((at_far - at_near) or 1)
        nines = min(max(nines, 1), MOST_NINES)
    return row


def main():
    parser = argparse.ArgumentParser(description="Backtest pooled against observed.")
    parser.add_argument("input")
    parser.add_argument("--split")
    parser.add_argument("--end")
    parser.add_argument("--half", type=int, choices=(0, 1))
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    dates = {"Backtest split": options.split, "History end": options.end}
    data = load(options.input, {name: day for name, day in dates.items() if day})
    items, runner = None, Runner(options.jobs)
    if options.half is not None:
        items = [i for i in data.items["item"] if zlib.crc32(i.encode()) % 2 == options.half]
    pooled, plain = (figures(data, items, runner, name, 0.95) for name in ("pooled", "observed"))
    raised = same_stock(data, items, runner, plain, pooled["Stock value"])
    print(pd.DataFrame([pooled, plain, raised]).to_string(index=False))


if __name__ == "__main__":
    main()
