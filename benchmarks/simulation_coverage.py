"""How often the simulation's 95% interval holds the exact model's service.

    python -m benchmarks.simulation_coverage [INPUT] [--items 500] [--years 1000] [--seeds 3]

Without INPUT the portfolio is that of benchmarks.portfolio, with constant lead times. With gamma
lead times the two differ by design: deliveries overtake in the simulation, and not in the model.
"""

import argparse

import pandas as pd

import planner
from benchmarks.portfolio import make
from planner.workflows.simulate.summary import share_within_interval

CUSTOMERS = {0: "under 300", 300: "300 to 3,000", 3000: "3,000 to 30,000", 30_000: "more"}


def describe(pairs: pd.DataFrame) -> str:
    gap = 100 * (pairs["Simulated service"] - pairs["Promised service"]).mean()
    missed = (pairs["Verdict"] == "missed").mean()
    return f"{len(pairs):,} | {share_within_interval(pairs):.1%} | {gap:+.3f} | {missed:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Check the simulation's intervals.")
    parser.add_argument("input", nargs="?")
    parser.add_argument("--items", type=int, default=500, help="to generate, without INPUT")
    parser.add_argument("--years", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    source = options.input or make(options.items, constant_lead_times=True)
    print(
        "| Group | Pairs | Interval holds the promise | Simulated less promised, points | Missed |"
    )
    print("|---|--:|--:|--:|--:|")
    runs = []
    for seed in range(1, options.seeds + 1):
        settings = {"Model": "exact", "Simulation years": options.years, "Simulation seed": seed}
        rows = planner.simulate(source, settings=settings)["Simulation"]
        runs.append(rows[rows["Verdict"] != ""])
        print(f"| Seed {seed} | {describe(runs[-1])} |")
    pairs = pd.concat(runs, ignore_index=True)
    print(f"| All seeds | {describe(pairs)} |")
    bounds, names = [*CUSTOMERS, float("inf")], list(CUSTOMERS.values())
    sizes = pd.cut(pairs["Customers"], bounds, right=False, labels=names)
    for name, group in pairs.groupby(sizes, observed=True):
        print(f"| Customers: {name} | {describe(group)} |")


if __name__ == "__main__":
    main()
