"""The time and memory of simulating a whole portfolio's plan.

    python -m benchmarks.simulation [INPUT] [--items 10000] [--years 1000] [--jobs N]

Without INPUT, a workbook or a folder of CSV files, the portfolio is that of benchmarks.portfolio.
The time runs from the plan to the finished Simulation table, the workers' start included.
"""

import argparse
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from planner.parallel import Runner


@contextmanager
def memory_samples() -> Iterator[list[int]]:
    """The bytes that this process and its workers hold together, four times a second."""
    import psutil

    samples: list[int] = []
    finished, parent = threading.Event(), psutil.Process()

    def sample() -> None:
        while not samples or not finished.wait(0.25):
            with suppress(psutil.NoSuchProcess):
                processes = (parent, *parent.children(recursive=True))
                samples.append(sum(process.memory_info().rss for process in processes))

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        finished.set()
        thread.join()


def main() -> None:
    # Each worker imports this module, and should not wait for pandas.
    from benchmarks.portfolio import make
    from planner.inputs.portfolio import build_portfolio
    from planner.inputs.read import load
    from planner.workflows.plan import solve
    from planner.workflows.simulate import simulate_policies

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
    policies = solve(portfolio, runner).policies

    with memory_samples() as memory:
        began, used = time.perf_counter(), sum(os.times()[:4])
        rows = simulate_policies(portfolio, policies, runner).rows
        seconds, used = time.perf_counter() - began, sum(os.times()[:4]) - used

    customers = rows["Customers"][rows["Target"].notna()].sum()
    print(f"{rows['Item'].nunique():,} items, {options.years:,} years, {customers:,} customers")
    print(f"{seconds:.1f} s, {customers / seconds:,.0f} customers a second")
    print(f"{used:.1f} s of processor time (on Windows without the workers')")
    print(f"{max(memory) / 1e9:.2f} GB at the peak, in all processes")


if __name__ == "__main__":
    main()
