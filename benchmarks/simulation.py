"""The time and memory of simulating a whole portfolio's plan.

    python -m benchmarks.simulation [INPUT] [--items 10000] [--years 1000] [--jobs N]

Without INPUT, a workbook or a folder of CSV files, the portfolio is that of benchmarks.portfolio.
The time runs from the plan to the finished Simulation table, the workers' start included.
"""

import argparse
import os
import time

import psutil

from benchmarks.memory import memory_samples
from planner.parallel import Runner


def main() -> None:
    # Each worker imports this module, and should not wait for pandas.
    from benchmarks.portfolio import make
    from planner.inputs.read import load
    from planner.portfolio.build import build_portfolio
    from planner.workflows.plan.proposal import solve
    from planner.workflows.simulate.run import simulate_policy

    parser = argparse.ArgumentParser(description="Time the simulation of a portfolio.")
    parser.add_argument("input", nargs="?")
    parser.add_argument("--items", type=int, default=10_000, help="to generate, without INPUT")
    parser.add_argument("--years", type=int, default=1000)
    parser.add_argument("--clock", default="continuous")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    settings = {"Simulation years": options.years, "Simulation clock": options.clock}
    portfolio = build_portfolio(load(options.input or make(options.items), settings), None)
    runner = Runner(options.jobs)
    policy = solve(portfolio, runner).policy

    with memory_samples(psutil.Process()) as memory:
        began, used = time.perf_counter(), sum(os.times()[:4])
        rows = simulate_policy(portfolio, policy, runner).rows
        seconds, used = time.perf_counter() - began, sum(os.times()[:4]) - used

    customers = rows["Customers"][~rows["is_dc"]].sum()
    print(f"{rows['Item'].nunique():,} items, {options.years:,} years, {customers:,} customers")
    print(f"{seconds:.1f} s, {customers / seconds:,.0f} customers a second")
    print(f"{used:.1f} s of processor time (on Windows without the workers')")
    print(f"{max(memory, default=0) / 1e9:.2f} GB at the peak, in all processes")


if __name__ == "__main__":
    main()
