"""Mean stock and orders a year, against closed forms and the simulation."""

import numpy as np
import pytest
from scipy import stats

from planner.models import stock
from planner.models.stock import mean_stock
from planner.network import Depot, Network
from planner.portfolio.policy import policy_of
from planner.simulation import simulate


def computed(network, *points):
    return mean_stock([network], [policy_of(network, points)])


def simulated(network, *points, years=4000):
    result = simulate(network, points[0], points[1:], years=years)
    outcomes = (result.dc, *result.depots)
    return np.array([(one.mean_on_hand, one.replenishments_a_year) for one in outcomes]).T


def random_case(random):
    def quantity():
        return int(random.choice([1, 1, 2, 6]))

    depots = [
        Depot(name, random.uniform(0.002, 0.05), random.integers(1, 7, 3).tolist(), 5, quantity())
        for name in "ABC"[: random.integers(1, 4)]
    ]
    network = Network(depots, 40, quantity(), float(random.choice([0, 15])))
    return network, *random.integers(-1, 14, 1 + len(depots)).tolist()


@pytest.mark.parametrize(
    ("rate", "point", "quantity"), [(0.01, 0, 1), (0.3, 7, 5), (0.3, -3, 10), (200, 6050, 300)]
)
def test_single_units_at_one_location_follow_the_poisson_formula(rate, point, quantity):
    network = Network([Depot("Customers", rate)], 30, quantity)
    positions = np.arange(point + 1, point + quantity + 1)[:, None]
    demand = np.arange(7000)
    left = ((positions - demand).clip(0) @ stats.poisson.pmf(demand, 30 * rate)).mean()
    result = computed(network, point, -1)
    assert result.on_hand == pytest.approx([left, 0], rel=2e-3)
    assert result.replenishments_a_year == pytest.approx([365 * rate / quantity, 365 * rate])


def test_stock_stays_on_the_shelf_while_a_larger_order_waits():
    """With 3 on the shelf and orders of 2, the last unit never leaves."""
    result = computed(Network([Depot("Customers", 0.02, [2])], 50), 2, -1)
    assert result.on_hand[0] == pytest.approx(1 + 2 * np.exp(-1), abs=1e-5)


@pytest.mark.parametrize("dc_point", [-1, 200])
def test_a_depot_waits_for_the_supplier_only_if_the_dc_has_no_stock(dc_point):
    result = computed(Network([Depot("Shop", 0.01, lead_time=10)], 50), dc_point, 0)
    assert result.on_hand[1] == pytest.approx(np.exp(-0.6 if dc_point < 0 else -0.1), abs=1e-5)


def test_stock_without_demand_lies_there():
    result = computed(Network([Depot("Shop", 0, order_quantity=3)], 50), 4, 1)
    assert result.on_hand.tolist() == [5, 3] and not result.replenishments_a_year.any()
    assert computed(Network([], 50), 0).on_hand.tolist() == [1]
    assert len(mean_stock([], []).on_hand) == 0


@pytest.mark.parametrize("seed", range(12))
def test_an_item_is_close_to_its_simulation(seed):
    case = random_case(np.random.default_rng(seed))
    result, (on_hand, replenishments) = computed(*case), simulated(*case)
    assert result.on_hand.sum() == pytest.approx(on_hand.sum(), rel=0.025)
    assert result.replenishments_a_year == pytest.approx(replenishments, rel=0.04)


def test_a_bulk_item_in_a_coarser_unit_is_close_to_its_simulation():
    network = Network([Depot("Shop", 0.1, [3, 5000, 21001], 5)], 40, 7001)
    on_hand, _ = simulated(network, 50_000, 30_000)
    assert computed(network, 50_000, 30_000).on_hand.sum() == pytest.approx(on_hand.sum(), rel=0.02)


def test_other_networks_and_the_size_of_a_batch_change_nothing(monkeypatch):
    random = np.random.default_rng(1)
    cases = [random_case(random) for _ in range(20)]
    alone = np.concatenate([computed(*case).on_hand for case in cases])
    monkeypatch.setattr(stock, "_MOST_CELLS", 50)
    together = mean_stock([n for n, *_ in cases], [policy_of(n, points) for n, *points in cases])
    assert together.on_hand == pytest.approx(alone, abs=1e-5)
