"""Customers a second, against stockpyl's simulator, on one DC with five depots.

    pip install stockpyl    # in an environment of its own: planner does not depend on it
    python -m benchmarks.simulation_stockpyl [--days 5000] [--years 1000]

stockpyl steps through the days, so its rate rises with the customers a day, and the benchmark
tries several. Every order is for one unit, and every location orders up to a base stock. Then
stockpyl's rules are those of the daily clock, but for part deliveries, so the fill rates are close.
"""

import argparse
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import TypeVar

from stockpyl.sim import simulation
from stockpyl.supply_chain_network import network_from_edges

from planner.models.exact import optimise
from planner.network import Depot, Network, Policy, Target
from planner.simulation import simulate

DEPOTS = range(1, 6)
SUPPLIER_DAYS, DEPOT_DAYS = 20, 3
RATES = (0.02, 0.2, 1.0)  # customers a day at each depot
REPEATS = 3

Result = TypeVar("Result")


def network_with(rate: float) -> Network:
    depots = [Depot(f"D{n}", rate, lead_time=DEPOT_DAYS, target=Target(0.9)) for n in DEPOTS]
    return Network(depots, SUPPLIER_DAYS, name="five depots")


def theirs(rate: float, policy: Policy, days: int) -> tuple[int, float]:
    """The customers, and the share served at once."""
    points = (policy.dc_reorder_point, *policy.reorder_points)
    network = network_from_edges(
        [(0, depot) for depot in DEPOTS],
        shipment_lead_time={0: SUPPLIER_DAYS} | dict.fromkeys(DEPOTS, DEPOT_DAYS),
        demand_type=dict.fromkeys(DEPOTS, "P"),
        mean=dict.fromkeys(DEPOTS, rate),
        policy_type="BS",
        base_stock_level={node: point + 1 for node, point in enumerate(points)},
    )
    simulation(network, days, rand_seed=1, progress_bar=False, consistency_checks="N")
    last = [network.nodes_by_index[depot].state_vars[days - 1] for depot in DEPOTS]
    customers = sum(sum(state.demand_cumul.values()) for state in last)
    served = sum(sum(state.demand_met_from_stock_cumul.values()) for state in last)
    return int(customers), served / customers


def ours(network: Network, policy: Policy, years: int, clock: str) -> tuple[int, float]:
    points = policy.dc_reorder_point, policy.reorder_points
    depots = simulate(network, *points, years=years, clock=clock).depots
    customers = sum(depot.customers for depot in depots)
    return customers, sum(depot.service * depot.customers for depot in depots) / customers


def fastest(function: Callable[..., Result], *arguments: object) -> tuple[Result, float]:
    """The result, and the least processor time of a few runs."""
    seconds = []
    for _ in range(REPEATS):
        began = time.process_time()
        result = function(*arguments)
        seconds.append(time.process_time() - began)
    return result, min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the simulator against stockpyl's.")
    parser.add_argument("--days", type=int, default=5000, help="for stockpyl")
    parser.add_argument("--years", type=int, default=1000, help="for planner")
    options = parser.parse_args()
    print(f"stockpyl {version('stockpyl')}\n")
    print("| Customers a day | Simulator | Customers | A second | Ratio | Fill rate |")
    print("|--:|---|--:|--:|--:|--:|")
    for rate in RATES:
        network = network_with(rate)
        policy = optimise(network)
        runs = {"stockpyl": fastest(theirs, rate, policy, options.days)}
        for clock in ("continuous", "daily"):
            runs[clock] = fastest(ours, network, policy, options.years, clock)
        speeds = {name: customers / seconds for name, ((customers, _), seconds) in runs.items()}
        for name, ((customers, service), _) in runs.items():
            print(
                f"| {rate * len(DEPOTS):g} | {name} | {customers:,} | {speeds[name]:,.0f} "
                f"| {speeds[name] / speeds['stockpyl']:,.0f} | {service:.1%} |"
            )


if __name__ == "__main__":
    main()
