"""Which order a return belongs to."""

from datetime import date, timedelta
from random import Random

import pandas as pd
import pytest

from planner.inputs.orders import net_orders

START = date(2024, 1, 1)


def demand_of(lines):
    rows = [(START + timedelta(day), *rest) for day, *rest in lines]
    frame = pd.DataFrame(rows, columns=["date", "item", "depot", "quantity"])
    return frame.astype({"date": "datetime64[s]"})


@pytest.mark.parametrize(
    ("lines", "left"),
    [
        ([(0, 15), (1, -14)], [1]),
        ([(0, 15), (1, -7), (9, -8)], []),
        ([(0, 5), (1, 10), (2, -5)], [10]),  # the order of its size goes first
        ([(0, 5), (90, 15), (91, -5), (92, -5)], [5, 5]),  # unless that is old
        ([(0, 5), (60, 15), (400, -5)], [15]),
        ([(0, 9), (1, 3), (2, 4), (3, -6)], [3, 3, 4]),
        ([(0, 2), (1, 3), (2, 4), (3, -6)], [2, 1]),  # one return for several orders
        ([(0, 15), (200, -14)], [15]),
        ([(0, 15), (1, -16)], [15]),
        ([(0, -3), (1, 3)], [3]),
        ([(0, -3), (0, 3)], []),
    ],
)
def test_returns(lines, left):
    demand = demand_of((day, "A", "North", size) for day, size in lines)
    assert net_orders(demand)["quantity"].tolist() == left


def test_a_return_counts_only_at_its_own_place_and_up_to_the_end():
    demand = demand_of([(0, "A", "N", 9), (1, "A", "S", -2), (1, "B", "N", -2), (5, "A", "N", -1)])
    assert net_orders(demand, end=START + timedelta(4))["quantity"].tolist() == [9]
    assert net_orders(demand)["quantity"].tolist() == [8]


def test_units_are_kept_where_every_return_has_its_order():
    random, lines = Random(8), []
    for day in range(300):
        place, size = random.choices("AB", k=2), random.randint(1, 9)
        lines.append((day, *place, size))
        if random.random() < 0.3:
            lines.append((day + random.randrange(3), *place, -random.randint(1, size)))
    demand = demand_of(sorted(lines, key=lambda line: line[0]))
    totals = [
        one.groupby(["item", "depot"])["quantity"].sum() for one in (net_orders(demand), demand)
    ]
    assert totals[0].equals(totals[1])
