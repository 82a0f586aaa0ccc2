"""Seeded random networks."""

import numpy as np

from planner.network import Depot, Network, Target


def random_network(seed, largest_size=6):
    rng = np.random.default_rng(seed)
    depots = [
        Depot(
            f"D{number}",
            orders_per_day=float(rng.choice([0.002, 0.02, 0.2]) * rng.uniform(0.5, 1.5)),
            sizes=rng.integers(1, largest_size + 1, rng.integers(1, 5)).tolist(),
            lead_time=float(rng.choice([1, 3, 14])),
            order_quantity=int(rng.choice([1, 1, 2, 4, 12])),
            target=Target(float(rng.choice([0.7, 0.9, 0.95])), float(rng.choice([0, 2, 4, 20]))),
        )
        for number in range(rng.integers(2, 5))
    ]
    return Network(depots, float(rng.uniform(5, 60)), int(rng.choice([1, 2, 5, 40])))
