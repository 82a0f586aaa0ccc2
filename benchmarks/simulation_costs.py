"""The stock and the costs that come with every plan, against a long simulation.

    python -m benchmarks.simulation_costs [INPUT] [--items 1000] [--years 1000] [--model exact ...]

Without INPUT, a workbook or a folder of CSV files, the portfolio is that of benchmarks.portfolio.
Today's reorder points are measured too, if the input has them.
"""

import argparse
import time

import pandas as pd

from benchmarks.portfolio import make
from planner.inputs.read import load
from planner.parallel import Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.policy import has_todays_values
from planner.workflows.evaluation import evaluate, with_service
from planner.workflows.plan.proposal import solve
from planner.workflows.simulate.run import simulate_policy

NAMES = {
    "mean_on_hand": "Mean on hand",
    "mean_value": "Mean on hand value",
    "ordering_cost": "Ordering cost",
}


def measure(name: str, portfolio: Portfolio, policy: pd.DataFrame) -> None:
    began = time.process_time()
    costs = evaluate(portfolio, policy)
    seconds = time.process_time() - began
    rows = simulate_policy(portfolio, policy).rows
    errors = (
        f"{h} {costs[n][rows.index].sum() / rows[h].sum() - 1:+.2%}" for n, h in NAMES.items()
    )
    print(f"{name}: {', '.join(errors)}; {len(portfolio.networks):,} items in {seconds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description="Hold the computed costs against a simulation.")
    parser.add_argument("input", nargs="?")
    parser.add_argument("--items", type=int, default=1000, help="to generate, without INPUT")
    parser.add_argument("--years", type=int, default=1000)
    parser.add_argument("--model", nargs="+", default=["exact"])
    options = parser.parse_args()
    source = options.input or make(options.items)
    for model in options.model:
        data = load(source, {"Simulation years": options.years, "Model": model})
        plan = solve(build_portfolio(data), Runner())
        measure(model, plan.portfolio, plan.policy)
        if model == "exact" and has_todays_values(plan.portfolio.locations):
            measure("today", plan.portfolio, with_service(plan.portfolio, plan.today))


if __name__ == "__main__":
    main()
