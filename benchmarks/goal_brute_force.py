"""The goals over all parts against brute force, on small random portfolios.

    python -m benchmarks.goal_brute_force [--portfolios 100]

Brute force takes every reorder point at every location, with the plain formula of
benchmarks/plain.py. It shares no code with the allocation.
"""

import argparse

import numpy as np
import pandas as pd

from benchmarks.plain import PlainModel
from planner.inputs.read import load
from planner.workflows.plan.goal.figures import BOUND
from planner.workflows.plan.proposal import make_proposal

MOST_AT_THE_DC, MOST_AT_A_DEPOT = 45, 45


def small_company(seed, items=3):
    """Two depots and a few slow parts, with lots, large orders, limits and a floor at random."""
    rng = np.random.default_rng(seed)
    codes, rows = [f"P{number}" for number in range(items)], 2 * items

    def sometimes(values, count, chance=0.15):
        return np.where(rng.random(count) < chance, rng.choice(values, count), np.nan)

    tables = {
        "Items": {
            "Item": codes,
            "Price": rng.lognormal(4, 1, items).round(),
            "Lead time (days)": rng.choice([10, 30, 45], items),
            "Order quantity": rng.choice([1, 1, 3], items),
            "Min stock": sometimes([1, 4], items),
        },
        "Depots": {"Depot": ["North", "South"], "Lead time (days)": [2, 6]},
        "Stocking": {
            "Item": np.repeat(codes, 2),
            "Depot": ["North", "South"] * items,
            "Orders a year": rng.lognormal(1, 0.9, rows).round(1).clip(0.1, 12),
            "Order sizes": rng.choice(["1", "1", "1; 2", "1; 1; 4", "3"], rows),
            "Order quantity": rng.choice([1, 1, 1, 2], rows),
            "Target": sometimes([0.7, 0.97], rows),
        },
        "Demand": {
            "Date": ["2024-01-01", "2024-12-31"],
            "Item": "P0",
            "Depot": "North",
            "Quantity": 1,
        },
    }
    return {name: pd.DataFrame(columns) for name, columns in tables.items()}


def frontier(portfolio):
    """All (stock value, orders in time a year) that no other plan beats on both."""
    plans = np.zeros((1, 2))
    prices = portfolio.locations["price"][portfolio.locations["is_dc"]]
    for network, price in zip(portfolio.networks, prices, strict=True):
        plans = _sums(plans, _item_frontier(network) * (price, 1))
    return plans


def _item_frontier(network):
    models, found = [PlainModel(network, depot) for depot in network.depots], []
    for dc_point in _allowed(network, MOST_AT_THE_DC):
        plans = np.array([[dc_point + network.order_quantity, 0.0]])
        for depot, model in zip(network.depots, models, strict=True):
            points, levels = np.array(_allowed(depot, MOST_AT_A_DEPOT)), model.service(dc_point)
            levels = levels[np.minimum(points + 1, len(levels) - 1)]
            own = np.column_stack(
                (points + depot.order_quantity, levels * depot.orders_per_day * 365)
            )
            plans = _sums(plans, own[levels >= depot.target.share])
        found.append(plans)
    return _unbeaten(np.concatenate(found))


def _allowed(location, most):
    lowest = -1 if location.lowest_reorder_point is None else location.lowest_reorder_point
    return [point for point in range(lowest, most) if (point + 1) % location.pack == 0]


def _sums(plans, others):
    return _unbeaten((plans[:, None] + others).reshape(-1, 2))


def _unbeaten(plans):
    plans = plans[np.lexsort((-plans[:, 1], plans[:, 0]))]
    return plans[plans[:, 1] > np.maximum.accumulate(np.append(-1, plans[:-1, 1])) + 1e-7]


def planned(tables, **settings):
    """The plan, its stock value, its orders in time a year, and its reported lower bound."""
    named = {name.replace("_", " "): value for name, value in settings.items()}
    plan = make_proposal(load(tables, {"Demand estimate": "observed", **named}))
    rows = plan.evaluation[~plan.portfolio.locations["is_dc"]]
    served = (rows["orders_a_year"] * rows["service"]).sum()
    bound = next(value for name, value, _ in plan.figures if name == BOUND)
    return plan, plan.evaluation["stock_value"].sum(), served, bound


def main():
    parser = argparse.ArgumentParser(description="Hold the goals against brute force.")
    parser.add_argument("--portfolios", type=int, default=100)
    rows = []
    for seed in range(parser.parse_args().portfolios):
        tables, target = small_company(seed, 1 + seed % 6), (0.8, 0.9, 0.95, 0.98)[seed % 4]
        plan, value, _, bound = planned(tables, Goal="overall", Overall_target=target)
        plans, orders = frontier(plan.portfolio), tables["Stocking"]["Orders a year"].sum()
        least = plans[plans[:, 1] >= target * orders][0, 0]
        _, spent, served, _ = planned(tables, Goal="budget", Stock_budget=1.1 * least)
        most = plans[plans[:, 0] <= 1.1 * least][-1, 1]
        rows.append(
            (value / least - 1, bound / least - 1, (most - served) / orders, spent / least / 1.1)
        )
    names = [
        "Value above the least",
        "Bound above the least",
        "Service below the most",
        "Budget used",
    ]
    table = pd.DataFrame(rows, columns=names)
    print(table.agg(["min", "mean", "max"]).T.to_string(float_format="{:.3%}".format))
    print(f"Equal to brute force: {(table[names[0]] < 1e-9).mean():.0%} of targets, ", end="")
    print(f"{(table[names[2]] < 2e-5).mean():.0%} of budgets")


if __name__ == "__main__":
    main()
