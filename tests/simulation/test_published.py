"""The daily clock against the simulation of Maaskant (2024), at the published reorder points."""

import numpy as np
import pytest

from planner.network import Depot, Network
from planner.simulation import simulate
from planner.simulation.daily import starting_stock
from planner.simulation.mechanism import System
from tests.models.thesis.published import RESULTS

RUNS = 60
ROUNDING = 0.0005


@pytest.mark.parametrize("table", [9, 10, 11, 35, 36])
def test_published_service_is_within_sampling_error(table):
    """The thesis made one run of 1000 years, so ours show how far such a run strays.

    The DC's fill rates of Table 12 belong to Tables 9 to 11.
    """
    result = RESULTS[f"table_{table}"]
    points = result.dc_reorder_point, result.reorder_points
    runs = [simulate(result.network, *points, clock="daily", seed=seed) for seed in range(RUNS)]
    ours = np.array([[outcome.service for outcome in (*run.depots, run.dc)] for run in runs])
    published = [*result.service, *([result.dc_fill_rate] if table < 12 else [])]

    for column, value in zip(ours.T, published, strict=False):
        assert abs(value - column.mean()) <= 3 * column.std() + ROUNDING


def test_nobody_at_wl2_is_on_time_in_table_35():
    """Its orders of 20 are larger than the 12 that the DC can hold."""
    result = RESULTS["table_35"]
    run = simulate(result.network, result.dc_reorder_point, result.reorder_points, clock="daily")
    assert (run.depots[1].service, run.depots[1].verdict) == (0, "missed")


def test_starting_stock():
    network = Network([Depot(name, 1, order_quantity=4) for name in "ABC"], 5, 10)
    assert starting_stock(System.of(network, -3, [-1, 0, 2])) == [7, 0, 4, 6]
