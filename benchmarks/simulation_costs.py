"""The stock and the costs that come with every plan, against a long simulation.

    python -m benchmarks.simulation_costs [INPUT] [--items 1000] [--years 1000] [--model exact ...]

Without INPUT, a workbook or a folder of CSV files, the portfolio is that of benchmarks.portfolio.
Today's reorder points are measured too, if the input has them.
"""

import argparse
import time

from benchmarks.portfolio import make
from planner.inputs.read import load
from planner.parallel import Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.today import has_todays_values, todays_policies
from planner.workflows.costs import stock_costs
from planner.workflows.plan.solve import solve
from planner.workflows.simulate.run import simulate_policies

NAMES = {
    "mean_on_hand": "Mean on hand",
    "mean_value": "Mean on hand value",
    "ordering_cost": "Ordering cost",
}


def measure(name: str, portfolio: Portfolio, policies: list) -> None:
    began = time.process_time()
    costs = stock_costs(portfolio, policies)
    seconds = time.process_time() - began
    rows = simulate_policies(portfolio, policies).rows
    errors = (
        f"{h} {costs[n][rows.index].sum() / rows[h].sum() - 1:+.2%}" for n, h in NAMES.items()
    )
    print(f"{name}: {', '.join(errors)}; {len(policies):,} items in {seconds:.2f} s")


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
        measure(model, plan.portfolio, plan.policies)
        if model == "exact" and has_todays_values(plan.portfolio):
            today = todays_policies(plan.portfolio, data)
            measure("today", today.portfolio, today.policies)


if __name__ == "__main__":
    main()
