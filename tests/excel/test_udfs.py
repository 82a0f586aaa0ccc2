"""The cell formulas, called with what Excel hands over: floats, None, and ranges in any shape."""

import inspect

import pytest
from scipy.stats import poisson

import planner
from planner import Depot, Network, Target
from planner.excel import udfs
from planner.excel.formulas.arguments import ARGUMENTS
from planner.excel.formulas.calling import FORMULAS

DEPOTS = [
    ["Depot", "Orders a year", "Lead time (days)", "Order sizes", "Target", "Wait time (days)"],
    ["North", 36.5, 3.0, "1; 1; 2", 0.98, None],
    [7.0, 0.73, 2.0, None, "90%", 4.0],
    [None] * 6,
]
NETWORK = Network(
    [
        Depot("North", 0.1, [1, 1, 2], 3, target=Target(0.98)),
        Depot("7", 0.002, [1], 2, target=Target(0.9, 4)),
    ],
    45,
    5,
)
DIVISION_BY_ZERO = -2146826281  # as COM hands #DIV/0! over


def test_one_location_gives_the_closed_forms():
    assert udfs.PLAN_SERVICE(3.0, 365.0, 3.0, 5.0) == pytest.approx(0.8666328304, abs=1e-6)
    within_two_days = udfs.PLAN_SERVICE(4, 365, 7, None, None, 2)
    assert within_two_days == pytest.approx(poisson.cdf(4, 5), abs=1e-6)
    assert udfs.PLAN_REORDER_POINT(0.95, 365, 7) == poisson.ppf(0.95, 7)
    assert udfs.PLAN_EOQ(1000, 50, 10, 0.25) == 200


def test_the_best_quantity_is_the_cheapest_by_the_poisson_formulas():
    """30 orders a year, 40 days, 50 an order, and 20 a year to hold a unit."""
    in_stock = poisson.cdf(range(-1, 80), 30 * 40 / 365)  # by inventory position, from 0
    on_hand, costs = in_stock.cumsum(), {}
    for quantity in range(1, 40):
        point = next(r for r in range(-1, 30) if in_stock[r + 1 :][:quantity].mean() >= 0.95)
        costs[point, quantity] = 20 * on_hand[point + 1 :][:quantity].mean() + 50 * 30 / quantity
    _, (point, quantity, cost) = udfs.PLAN_BEST_QUANTITY(0.95, 30, 40, 50, 80)
    assert cost == pytest.approx(costs[point, quantity], rel=1e-4)
    assert cost <= 1.005 * min(costs.values())
    assert udfs.PLAN_BEST_QUANTITY(0.95, 0, 40, 50, 80)[1] == [-1, 1, 0]


def test_a_varying_lead_time_lowers_one_locations_service():
    assert udfs.PLAN_SERVICE(12, 365, 7, 1, 1, 0, 3) < udfs.PLAN_SERVICE(12, 365, 7) - 0.02


@pytest.mark.parametrize(
    "sizes",
    ["1; 1; 2", [1.0, 1.0, 2.0], [[1.0], [None], [1.0], [2.0]], ((1.0, 1.0), (2.0, None))],
    ids=["text", "row", "column with a blank", "matrix"],
)
def test_a_range_may_arrive_in_any_shape(sizes):
    network = Network([Depot("", 0.1, [1, 1, 2], 30)], 0)
    (expected,) = planner.evaluate(network, -1, [5])
    assert udfs.PLAN_SERVICE([[5.0]], [36.5], 30.0, [[None]], sizes) == pytest.approx(expected)


def test_the_network_formulas_agree_with_the_api_and_with_each_other():
    policy = planner.optimise(NETWORK)
    points = [[float(point)] for point in policy.reorder_points]
    given = (DEPOTS, points, float(policy.dc_reorder_point), 45.0, 5.0)
    assert udfs.PLAN_NETWORK(DEPOTS, 45.0, 5.0)[1:] == [
        ["DC", policy.dc_reorder_point, ""],
        *map(list, zip(["North", "7"], policy.reorder_points, policy.service, strict=True)),
    ]
    service = [row[1] for row in udfs.PLAN_NETWORK_SERVICE(*given)[1:]]
    assert service == pytest.approx(policy.service, abs=1e-6)
    (chances,) = udfs.PLAN_WAIT_CHANCE([[0.0, 4.0, 50.0]], 7.0, *given)
    assert chances[0] <= chances[1] == pytest.approx(service[1], abs=1e-6)
    assert chances[2] == 1
    simulated = udfs.PLAN_SIMULATE(*given, None, 5000.0)
    assert [row[1] for row in simulated[2:]] == pytest.approx(service, abs=0.015)
    assert simulated == udfs.PLAN_SIMULATE(*given, None, 5000.0)


def test_a_thesis_model_can_be_chosen():
    assert udfs.PLAN_NETWORK(DEPOTS, 45, 5, 0, "avsl")[1][1] == (
        planner.optimise(NETWORK, "AVSL").dc_reorder_point
    )


@pytest.mark.parametrize(
    ("formula", "arguments", "start"),
    [
        (udfs.PLAN_REORDER_POINT, (1.0, 12, 30), "#VALUE! target "),
        (udfs.PLAN_SERVICE, (3, "many", 30), "#VALUE! orders_a_year "),
        (udfs.PLAN_SERVICE, (2.5, 12, 30), "#VALUE! reorder_point "),
        (udfs.PLAN_SERVICE, (3, None, 30), "#VALUE! orders_a_year is blank"),
        (udfs.PLAN_SERVICE, ([1.0, 2.0], 12, 30), "#VALUE! reorder_point is a range"),
        (udfs.PLAN_SERVICE, (-3, 12, 30), "#NUM! "),
        (udfs.PLAN_EOQ, (10, 50, DIVISION_BY_ZERO), "#DIV/0! price is the error"),
        (udfs.PLAN_EOQ, (10, 50, 0), "#VALUE! price "),
        (udfs.PLAN_NETWORK, (DEPOTS[1:], 45), "#VALUE! depots has no column Depot"),
        (udfs.PLAN_NETWORK_SERVICE, (DEPOTS, 1, 0, 45), "#VALUE! reorder_points has 1 value"),
        (udfs.PLAN_WAIT_CHANCE, (1, "West", DEPOTS, [1, 1], 0, 45), "#N/A depot is 'West'"),
        (udfs.PLAN_SIMULATE, (DEPOTS, [1, 1], 0, 45, 1, 0, 1e6), "#NUM! 1,000,000 years"),
    ],
)
def test_a_bad_argument_gives_an_error_value_and_its_reason(formula, arguments, start):
    assert formula(*arguments).startswith(start)


def test_every_argument_has_help():
    for name, formula in FORMULAS.items():
        assert name.startswith("PLAN_")
        assert all(ARGUMENTS[key].help for key in inspect.signature(formula).parameters)
