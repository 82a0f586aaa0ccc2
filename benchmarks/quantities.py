"""The rule `best` against other order quantities.

    python -m benchmarks.quantities cases FILE
    python -m benchmarks.quantities rules INPUT [--set NAME=VALUE ...] [--simulate]
    python -m benchmarks.quantities steady INPUT [--set NAME=VALUE ...] [--months 6]
    python -m benchmarks.quantities thorough INPUT [--set NAME=VALUE ...]

cases:     small networks whose least cost is known by brute force
rules:     the yearly cost and the CPU time of a plan under each rule
steady:    with each month's quantities applied, the parts with no new order that get others
thorough:  the plan against one whose quantities come from a much longer local search
"""

import argparse
import json
import math
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import planner
from planner import Depot, Network, Target
from planner.inputs.read import load
from planner.models.quantities.search import best_quantities
from planner.models.quantities.trials import Item, Terms, for_own_targets, trials_of
from planner.parallel import Runner
from planner.portfolio.quantities import with_chosen_quantities
from planner.workflows.plan.goal.meet import coarse_pass, meet_goal
from planner.workflows.plan.proposal import make_proposal, proposal_of_goal, solve
from planner.workflows.plan.quantities import items_of, solver_for, values_at
from planner.workflows.totals import totals


def item_of(case, costs):
    depots = [
        Depot(
            str(at),
            d["orders_per_day"],
            d["sizes"],
            d["lead_time"],
            1,
            Target(d["target"], d["wait"]),
        )
        for at, d in enumerate(case["depots"])
    ]
    terms = (Terms(costs["order_cost"]), *[Terms(costs["shipment_cost"])] * len(depots))
    network = Network(depots, case["lead_time"], 1, case["lead_time_sd"])
    return Item(network, case["price"] * costs["holding_rate"], terms)


def cases(path):
    known = json.loads(Path(path).read_text())
    items = [item_of(case, known) for case in known["cases"]]
    chosen = best_quantities(items, for_own_targets)
    items = [item.ordering(one.quantities) for item, one in zip(items, chosen, strict=True)]
    trials = trials_of(items, for_own_targets)
    least = np.array([case["least"]["cost"] for case in known["cases"]])
    cost = np.array([trial.cost for trial in trials])
    print(
        "Pairs short of their target:", sum(map(bool, (n for t in trials for n in t.policy.notes)))
    )
    print(f"{cost.sum() / least.sum() - 1:.2%} above the least in total")
    print(f"{(cost / least).max() - 1:.1%} above the least at worst")


def rules(source, settings, simulate):
    rows = {}
    for rule in ("given", "EOQ", "best"):
        own, start = settings | {"Order quantity rule": rule}, time.process_time()
        found = planner.plan(source, settings=own, jobs=1).totals
        holding, ordering = found["Holding cost a year"], found["Ordering cost a year"]
        rows[rule] = {
            "Seconds": round(time.process_time() - start, 1),
            "Service": f"{found['Expected service, over all orders']:.2%}",
            "Stock value": round(found["Stock value"]),
            "Holding": round(holding),
            "Ordering": round(ordering),
            "Cost": round(holding + ordering),
        }
    if simulate:
        simulated = planner.simulate(source, settings=own, jobs=1)["Simulation"]
        holding, ordering = simulated[["Holding cost", "Ordering cost"]].sum()
        rows["best, simulated"] = {
            "Holding": round(holding),
            "Ordering": round(ordering),
            "Cost": round(holding + ordering),
        }
    print(pd.DataFrame(rows).T.fillna("").to_string())


def neighbours(quantities, at, terms):
    """One location's quantity at 1, up to two units up and down, and times 0.6 to 2."""
    now = quantities[at]
    wanted = [1, *range(now - 2, now + 3), *(now * factor for factor in (0.6, 0.85, 1.15, 1.4, 2))]
    for quantity in sorted({terms.nearest(one) for one in wanted}) if terms.is_free else ():
        yield *quantities[:at], quantity, *quantities[at + 1 :]


def local_search(item, solver):
    """From the plan's quantities and from none, improve each location in turn, thrice."""
    costs = {}

    def cheapest(sets):
        new = [one for one in sets if one not in costs]
        trials = trials_of([item.ordering(one) for one in new], solver)
        costs.update((one, t.cost if t else math.inf) for one, t in zip(new, trials, strict=True))
        return min(sets, key=costs.get)

    least = tuple(t.least if t.is_free else q for t, q in zip(item.terms, item.given, strict=True))
    for best in {item.given, least}:
        for at in [*range(len(best))] * 3:
            best = cheapest([best, *neighbours(best, at, item.terms[at])])
    return min(costs, key=costs.get)


def thorough(source, settings):
    data = load(source, settings | {"Order quantity rule": "best"})
    plan = make_proposal(data)
    portfolio = plan.portfolio
    values = values_at(data, portfolio, plan.shadow_prices)
    quantities = portfolio.locations["order_quantity"].to_numpy(copy=True)
    for item, places in items_of(portfolio, values):
        quantities[places] = local_search(item, solver_for(values))
    other = with_chosen_quantities(portfolio, quantities, np.zeros(len(quantities)))
    other = (
        solve(other)
        if values is None
        else proposal_of_goal(data, meet_goal(data, coarse_pass(data, other, Runner())))
    )
    ours, theirs = totals(plan.evaluation), totals(other.evaluation)
    for name, sums in (("best", ours), ("thorough", theirs)):
        print(f"{name}: {sums.cost:,.0f} a year for {sums.service:.3%}")
    print(f"best costs {ours.cost / theirs.cost - 1:.2%} more")


def applied(data, plan):
    """The input with the plan's order quantities on Items, and on the rows that Stocking has."""
    rows = plan.portfolio.locations
    chosen = rows[rows["quantity_is_free"]].set_index(["item", "location"])["order_quantity"]
    tables = {}
    for name, table in (("items", data.items), ("stocking", data.stocking)):
        places = table["depot"] if name == "stocking" else [data.settings.dc_name] * len(table)
        found = chosen.reindex(pd.MultiIndex.from_arrays([table["item"], places])).to_numpy(float)
        names = ("order_quantity", "current_order_quantity")
        tables[name] = table.assign(**{n: table[n].mask(found > 0, found) for n in names})
    return replace(data, **tables), chosen


def steady(source, settings, months):
    data = load(source, settings | {"Order quantity rule": "best"})
    ends = pd.date_range(
        end=data.settings.history_end or data.span[1], periods=months + 1, freq="ME"
    )
    before, shares = None, []
    for start, end in zip([None, *ends], ends, strict=False):
        data = replace(
            data, settings=replace(data.settings, history_end=end.date(), backtest_split=None)
        )
        data, chosen = applied(data, make_proposal(data))
        if before is not None:
            is_new = data.demand["date"].between(start, end, inclusive="right")
            quiet = set(before.index.get_level_values("item")) - set(data.demand["item"][is_new])
            changed = (chosen - before).dropna().loc[lambda change: change != 0]
            shares.append(
                len(quiet.intersection(changed.index.get_level_values("item"))) / len(quiet)
            )
        before = chosen
    print("Quiet parts with another quantity:", *(f"{share:.1%}" for share in shares))


def main():
    parser = argparse.ArgumentParser(description="Measure the order quantity rule best.")
    parser.add_argument("what", choices=["cases", "rules", "steady", "thorough"])
    parser.add_argument("input")
    parser.add_argument("--set", nargs="*", default=(), metavar="NAME=VALUE")
    parser.add_argument("--simulate", action="store_true")
    parser.add_argument("--months", type=int, default=6)
    options = parser.parse_args()
    settings = dict(setting.split("=") for setting in options.set)
    if options.what == "cases":
        cases(options.input)
    elif options.what == "rules":
        rules(options.input, settings, options.simulate)
    elif options.what == "steady":
        steady(options.input, settings, options.months)
    else:
        thorough(options.input, settings)


if __name__ == "__main__":
    main()
