"""The error that the exact model's time nodes leave, for busy items with an erratic supplier.

    python -m benchmarks.nodes [--networks 60] [--seed 1]

Each random network is evaluated on the coarse pass's whole grid of reorder points, with the nodes
that planner takes and with twice as many.
"""

import argparse

import numpy as np

from planner import Depot, Network, Target
from planner.allocation.grid import Grid, first_ranges
from planner.models.exact.batch import Batch
from planner.models.exact.bounds import Reach
from planner.models.exact.quadrature import NodeSet, node_set
from planner.models.exact.service import Evaluator


def erratic_network(rng, most_orders=400):
    """Up to `most_orders` in a mean lead time, whose coefficient of variation is 0.5 to 1.5."""
    lead_time, orders = rng.uniform(10, 120), np.exp(rng.uniform(np.log(3), np.log(most_orders)))
    sizes = [[1], [1], [1, 1, 2, 5], [2, 3]][rng.integers(4)]
    shares = rng.dirichlet(np.ones(rng.integers(1, 4)))
    depots = [
        Depot(
            str(number),
            share * orders / lead_time,
            sizes,
            rng.choice([0, 1, 3, 14]),
            rng.choice([1, 1, 4, 15]),
            Target(0.95, rng.choice([0, 4])),
        )
        for number, share in enumerate(shares)
    ]
    quantity = rng.choice([1, 1, 1 + int(orders / 4), 1 + int(orders)])
    return Network(depots, lead_time, quantity, lead_time * rng.uniform(0.5, 1.5))


def service_on_grid(network, times):
    batch = Batch([network])
    evaluator = Evaluator(batch, Reach(batch, np.full(len(batch.rate), 0.999)), times)
    return Grid(evaluator, *first_ranges(evaluator)).service


def largest_errors(network):
    """The most by which service levels above 50%, and above 90%, differ with twice the nodes."""
    times = node_set(network)
    finer = service_on_grid(network, NodeSet(2 * times.size, times.stretched))
    errors = np.abs(service_on_grid(network, times) - finer)
    return errors[finer > 0.5].max(), errors[finer > 0.9].max()


def main():
    parser = argparse.ArgumentParser(description="Measure the error of the time nodes.")
    parser.add_argument("--networks", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    errors = np.array([largest_errors(erratic_network(rng)) for _ in range(options.networks)])
    for above, column in zip(("50%", "90%"), errors.T, strict=True):
        print(f"Service above {above}: at most {column.max():.1e}, median {np.median(column):.1e}")


if __name__ == "__main__":
    main()
