"""Networks to test on: the reference cases, and seeded random ones."""

import json
from pathlib import Path

import numpy as np

from planner.network import Depot, Network, Target

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))


def case_network(case):
    depots = [
        Depot(
            str(index),
            depot["orders_per_day"],
            depot["sizes"],
            depot["lead_time"],
            depot["order_quantity"],
            Target(depot["target"], depot["allowed_wait"]),
        )
        for index, depot in enumerate(case["depots"])
    ]
    return Network(depots, **case["dc"])


def random_network(seed, gamma=False, busiest=0.3):
    rng = np.random.default_rng(seed)
    pack = rng.choice([1, 1, 1, 2])
    depots = [
        Depot(
            f"D{index}",
            orders_per_day=busiest * np.exp(rng.uniform(-3, 0)),
            sizes=pack * rng.integers(1, rng.choice([2, 4, 9]), rng.integers(1, 5)),
            lead_time=rng.choice([0.0, 1.0, 3.0, 14.0]),
            order_quantity=rng.choice([1, 1, 2, 3, 4, 12]),
            target=Target(rng.choice([0.8, 0.95, 0.98]), rng.choice([0.0, 0.0, 2.0, 4.0, 20.0])),
        )
        for index in range(rng.integers(1, 5))
    ]
    lead_time = rng.choice([5.0, 22.0, 47.0])
    sd = lead_time * rng.choice([0.03, 0.2, 0.5]) if gamma else 0.0
    return Network(depots, lead_time, rng.choice([1, 2, 6, 25]), sd)
