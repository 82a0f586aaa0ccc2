"""The models' public functions: their examples run, and a wrong argument is named."""

import doctest

import pytest

from planner import Depot, Network, Target, ThesisOptions, evaluate, models, network, optimise
from planner.models.exact import solve
from planner.models.thesis import options

NETWORK = Network([Depot("A", 0.1, lead_time=2)], 10)
POLICY = optimise(NETWORK, "exact")


@pytest.mark.parametrize("module", [network, models, solve, options])
def test_the_examples_in_the_docstrings_run(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed


def test_evaluate_takes_a_policy():
    points = POLICY.dc_reorder_point, POLICY.reorder_points
    assert evaluate(NETWORK, POLICY) == evaluate(NETWORK, *points) == POLICY.service


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("share", lambda: Target("95%")),
        ("share", lambda: Target(95)),
        ("wait", lambda: Target(0.9, None)),
        ("target", lambda: Depot("A", 1, target=0.95)),
        ("orders_per_day", lambda: Depot("A", "1")),
        ("orders_per_day", lambda: Depot("A", -1)),
        ("sizes", lambda: Depot("A", 1, 2)),
        ("sizes", lambda: Depot("A", 1, "1, 2")),
        ("sizes", lambda: Depot("A", 1, {1: 0.9, 2: 0.1})),
        ("sizes", lambda: Depot("A", 1, [1, None])),
        ("weights", lambda: Depot("A", 1, [1], weights=1)),
        ("weights", lambda: Depot("A", 1, [1], weights=["1"])),
        ("lead_time", lambda: Depot("A", 1, lead_time=None)),
        ("order_quantity", lambda: Depot("A", 1, order_quantity=None)),
        ("fixed_reorder_point", lambda: Depot("A", 1, fixed_reorder_point="3")),
        ("lowest_reorder_point", lambda: Depot("A", 1, lowest_reorder_point=0.5)),
        ("highest_reorder_point", lambda: Network([], 1, highest_reorder_point=float("nan"))),
        ("depots", lambda: Network(Depot("A", 1), 1)),
        ("depots", lambda: Network(["A"], 1)),
        ("lead_time_sd", lambda: Network([], 1, lead_time_sd=None)),
        ("network", lambda: optimise([NETWORK])),
        ("model", lambda: optimise(NETWORK, None)),
        ("options", lambda: optimise(NETWORK, "AVSL", {"search": "global"})),
        ("dc_fill_rate_min", lambda: ThesisOptions(dc_fill_rate_min="60%")),
        ("network", lambda: evaluate(POLICY, NETWORK)),
        ("dc_reorder_point", lambda: evaluate(NETWORK, None, [1])),
        ("dc_reorder_point", lambda: evaluate(NETWORK, 0.5, [1])),
        ("reorder_points", lambda: evaluate(NETWORK, 1, [None])),
        ("reorder_points", lambda: evaluate(NETWORK, 1, 1)),
        ("reorder_points", lambda: evaluate(NETWORK, 1, {0: 1})),
        ("reorder_points", lambda: evaluate(NETWORK, 1)),
        ("reorder_points", lambda: evaluate(NETWORK, POLICY, [1])),
    ],
)
def test_a_wrong_argument_is_named(name, call):
    with pytest.raises((TypeError, ValueError), match=name):
        call()
