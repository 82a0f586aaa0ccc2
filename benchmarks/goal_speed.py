"""The time, memory and gap of the goals over all parts, beside a plan for each part.

    python -m benchmarks.goal_speed [INPUT] [--items 10000] [--set NAME=VALUE ...] [--runs ...]

Without an INPUT it makes a synthetic portfolio. Each run reads the input, plans on one core and
writes a workbook, in a process of its own. Times are CPU seconds.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

import planner
from benchmarks import portfolio
from planner.workflows.plan.goal.figures import BUDGET_USED, GAP

RUNS = {
    "each-part": ("plan", "each part"),
    "overall": ("plan", "overall"),
    "each-depot": ("plan", "each depot"),
    "budget": ("plan", "budget"),
    "curve": ("budget", "each part"),
    "overall-and-curve": ("budget", "overall"),
}


def measured(command, source, settings, out):
    start = time.process_time()
    report = getattr(planner, command)(source, settings=settings)
    report.save(out)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    totals = report.totals
    return {
        "Seconds": round(time.process_time() - start, 1),
        "MB": round(peak / (2**20 if sys.platform == "darwin" else 2**10)),
        "Stock value": round(totals["Stock value"]),
        "Service": f"{totals['Expected service, over all orders']:.2%}",
        **{name: f"{totals[name]:.2%}" for name in (GAP, BUDGET_USED) if name in totals},
    }


def main():
    parser = argparse.ArgumentParser(description="Time the goals.")
    parser.add_argument("input", nargs="?")
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--set", nargs="*", default=(), metavar="NAME=VALUE")
    parser.add_argument("--runs", nargs="*", choices=list(RUNS)[1:], default=list(RUNS)[1:])
    options, rows = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as folder:
        source = options.input or Path(folder, "input")
        if not options.input:
            portfolio.save(portfolio.make(options.items), source)
        for name in ("each-part", *options.runs):
            command, goal = RUNS[name]
            settings = dict(setting.split("=") for setting in options.set) | {"Goal": goal}
            if goal == "budget":
                settings["Stock budget"] = 0.5 * rows["each-part"]["Stock value"]
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                rows[name] = pool.apply(
                    measured, (command, source, settings, Path(folder, f"{name}.xlsx"))
                )
            rows[name]["Times"] = round(rows[name]["Seconds"] / rows["each-part"]["Seconds"], 1)
    print(pd.DataFrame(rows).T.fillna("").to_string())


if __name__ == "__main__":
    main()
