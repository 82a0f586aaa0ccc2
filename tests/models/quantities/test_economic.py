"""The economic order quantity, against trying every allowed quantity."""

import math

import numpy as np
import pytest

from planner.models.quantities.economic import Orders, economic_quantities


def test_it_is_the_cheapest_of_all_allowed_quantities():
    rng, count = np.random.default_rng(1), 200
    sizes = [(rng.choice([1, 2, 5]) * rng.integers(1, 9, 3)).tolist() for _ in range(count)]
    rates, line_cost = rng.lognormal(1, 1, count), rng.lognormal(0, 1.5, count)
    multiple = rng.choice([1, 1, 3], count)
    least = multiple * rng.choice([1, 1, 4], count)
    orders = Orders.of(rates, sizes, [[1, 1, 1]] * count)
    found = economic_quantities(orders, line_cost, least, multiple).tolist()

    def cost(at, quantity):
        lines = rates[at] * sum(min(size, quantity) for size in sizes[at]) / 3 / quantity
        return (quantity - math.gcd(quantity, *sizes[at])) / 2 + line_cost[at] * lines

    for at, quantity in enumerate(found):
        allowed = range(least[at], 400, multiple[at])
        assert quantity in allowed
        assert cost(at, quantity) == pytest.approx(min(cost(at, other) for other in allowed))


def test_a_depot_passes_on_whole_lots():
    """Orders of 5 with Q = 4: one lot three times in four, and two lots once."""
    lots = Orders.of(np.array([8.0]), [[5]], [[1]]).passed_on(np.array([4]), np.array([7]))
    assert [column.tolist() for column in lots] == [[7, 7], [4, 8], [6, 2]]
