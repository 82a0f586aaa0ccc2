"""Seeded random networks and order lines."""

import numpy as np

from planner.network import Depot, Network, Target


def random_network(random, gamma=False):
    """With packs, bulk sizes, lead times of 0 and depots that are not in order of name."""
    depots = [
        Depot(
            f"D{name}",
            random.uniform(0.01, 0.3),
            (random.choice([1, 1, 2, 25]) * random.integers(1, 6, random.integers(1, 4))).tolist(),
            int(random.choice([0, 1, 3, 14])),
            int(random.choice([1, 1, 2, 5, 12])),
            Target(0.9, int(random.choice([0, 3, 4]))),
        )
        for name in random.permutation(random.integers(1, 5))
    ]
    lead_time = int(random.choice([5, 30] if gamma else [0, 5, 30]))
    quantity = int(random.choice([1, 4, 30]))
    return Network(depots, lead_time, quantity, lead_time / 2 if gamma else 0, name="part")


def random_points(random, network):
    """The DC's reorder point and then the depots', from -Q up."""
    places = [network, *network.depots]
    return [int(random.integers(-place.order_quantity, 12)) for place in places]


def random_orders(random, network, days, whole_days=False):
    orders = []
    for depot in network.depots:
        times = random.uniform(0, days, random.poisson(depot.orders_per_day * days))
        sizes = random.choice(depot.sizes, len(times), p=depot.weights)
        orders.append((np.floor(times) if whole_days else times, sizes))
    return orders
