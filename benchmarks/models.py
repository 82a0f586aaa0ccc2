"""Each model's stock, cost and share of targets met, as a table for the docs.

    python -m benchmarks.models [--items 10000] [--years 1000] [--jobs 1] [--input PATH]

The input is the portfolio of `benchmarks.portfolio`, unless a workbook or folder is given.
"""

import argparse
from dataclasses import replace

import pandas as pd

from benchmarks.portfolio import make
from planner.inputs.dataset import Scenario
from planner.inputs.read import load
from planner.parallel import Runner
from planner.workflows.compare.plans import Plans
from planner.workflows.compare.run import compared_rows
from planner.workflows.compare.sheet import totals

MILLION = 1e6


def table(results: pd.DataFrame) -> str:
    lines = [
        "| Model | Total stock | Stock value (M) | Mean on hand | Mean on hand value (M) "
        "| Cost a year (M) | Targets met | Within noise | Missed | Seconds |",
        "|---|" + "--:|" * 9,
    ]
    for row in results.to_dict("records"):
        cells = [
            row["Scenario"],
            f"{row['Total stock']:,.0f}",
            f"{row['Stock value'] / MILLION:,.1f}",
            f"{row['Mean on hand']:,.0f}",
            f"{row['Mean on hand value'] / MILLION:,.1f}",
            f"{row['Cost a year'] / MILLION:,.1f}",
            f"{row['Targets met']:.1%}",
            f"{row['Within noise']:,.0f}",
            f"{row['Missed']:,.0f}",
            f"{row['Seconds']:.0f}",
        ]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare the five models on one portfolio.")
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--years", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--input")
    options = parser.parse_args()

    settings = {"Model": "exact", "Simulation years": options.years}
    data = load(options.input or make(options.items), settings)
    mended = replace(data.settings, model="AVSL", thesis_formulas="corrected")
    data = replace(data, scenarios=(Scenario("AVSL, corrected", mended),))
    plans, runner = Plans(data, None), Runner(options.jobs)
    rows, problems = compared_rows(plans, data, runner)
    print(table(totals(rows)))

    items = next(row.items for row in rows if row.is_plan)
    plan, _ = plans.plan(data.settings, runner)
    short = plan.evaluation["missed"].sum()
    print(f"\n{len(items):,} items and {items['targets'].sum():,.0f} targets.")
    print(f"By the exact formula, the exact model's plan misses {short:,} targets.")
    for problem in (*plan.problems, *problems):
        if problem.severity == "error":
            print(problem)


if __name__ == "__main__":
    main()
