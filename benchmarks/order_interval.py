"""The promise against a simulation in which the depots really order only every so many days.

    python -m benchmarks.order_interval [INPUT] [--items 300] [--days 7] [--goal overall]

INPUT is a folder of CSV files, or else the portfolio is that of benchmarks.portfolio. Lead times
should be constant: with gamma lead times the simulation gives more than the promise by design.
"""

import argparse
from dataclasses import replace

from benchmarks.portfolio import make
from planner.inputs.read import load
from planner.workflows.simulate.run import simulate


def main() -> None:
    parser = argparse.ArgumentParser(description="Check the model of order intervals.")
    parser.add_argument("input", nargs="?")
    parser.add_argument("--items", type=int, default=300, help="to generate, without INPUT")
    parser.add_argument("--days", type=float, default=7, help="the depots' order interval")
    parser.add_argument("--years", type=int, default=1000)
    parser.add_argument("--goal", default="each part")
    options = parser.parse_args()
    data = load(options.input or make(options.items, constant_lead_times=True))
    settings = replace(data.settings, simulation_years=options.years, goal=options.goal)
    depots = data.depots.assign(order_interval=options.days)
    report = simulate(replace(data, depots=depots, settings=settings))
    for which in ("Promised", "Simulated"):
        print(f"{which}: {report.totals[f'{which} service, over all customers']:.2%}")
    pairs = report["Simulation"].dropna(subset="Target")
    short = (pairs["High"] < pairs["Target"] - 0.01).sum()
    print(f"Pairs more than a point below their target, beyond noise: {short} of {len(pairs):,}")


if __name__ == "__main__":
    main()
