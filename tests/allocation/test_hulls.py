import numpy as np
import pytest
from scipy.spatial import ConvexHull

from planner.allocation.hulls import improvements, on_hull


@pytest.mark.parametrize("seed", range(5))
def test_the_hulls_are_those_of_qhull(seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(3, 40, 30)
    row = np.arange(30).repeat(counts)
    units = np.concatenate([rng.integers(1, 6, count).cumsum() for count in counts])
    service = np.concatenate([np.sort(rng.random(count)) for count in counts])
    found = on_hull(row, units, service)
    for number in range(30):
        points = np.column_stack((units, service))[row == number]
        corners = ConvexHull([*points, (points[-1, 0], -1), (points[0, 0], -1)]).vertices
        assert found[row == number].nonzero()[0].tolist() == sorted(corners[corners < len(points)])


def test_more_stock_must_serve_more_and_equal_stock_keeps_the_best():
    row = np.array([0, 0, 0, 0, 0, 1, 1])
    units = np.array([0, 1, 4, 4, 5, 5, 6])
    service = np.array([0.0, 0.0, 0.5, 0.7, 0.7, 0.1, 0.2])
    assert improvements(row, units, service).tolist() == [0, 3, 5, 6]
