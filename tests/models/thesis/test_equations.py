"""The models against a plain second implementation, and against known intermediate values."""

from dataclasses import replace

import numpy as np
import pytest

from planner.models.thesis import ThesisOptions, optimise
from planner.models.thesis.demand_table import SHIFT, DemandTable
from planner.models.thesis.system import System
from planner.models.thesis.variants import view
from planner.network import Depot, Network, Target
from tests.models.thesis import published
from tests.models.thesis.networks import random_network
from tests.models.thesis.plain import Plain, cdf, far, fill_rate


def system(network, **options):
    views = [view(depot, "AVSL") for depot in network.depots]
    return System(network, views, ThesisOptions(**options))


@pytest.mark.parametrize("formulas", ["published", "corrected"])
@pytest.mark.parametrize("seed", range(12))
def test_delays_in_all_three_cases(seed, formulas):
    network = random_network(seed)
    plain = Plain(network, ThesisOptions(formulas))
    points = [point for point in (-40, -5, -2, -1, 0, 3, 14) if point >= -network.order_quantity]
    found = np.stack(system(network, formulas=formulas).delays(np.array(points)), axis=-1)
    expected = [
        [
            plain.depot_delay(j, point) if depot.target.wait else plain.common_delay(point)
            for j, depot in enumerate(network.depots)
        ]
        for point in points
    ]
    assert found == pytest.approx(np.array(expected), rel=1e-3, abs=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_each_reorder_point_is_the_least_that_meets_its_target(seed):
    options = ThesisOptions(
        formulas=("published", "corrected")[seed % 2],
        delay_distribution=("gamma", "lognormal")[seed % 3 == 0],
    )
    network = random_network(seed)
    policy, plain = optimise(network, "AVSL", options), Plain(network, options)
    for j, (depot, point) in enumerate(zip(network.depots, policy.reorder_points, strict=True)):
        service = plain.service(j, policy.dc_reorder_point, point)
        assert policy.service[j] == pytest.approx(service, abs=1e-4)
        assert service >= depot.target.share
        if point > (-1 if depot.target.wait else -depot.order_quantity):
            assert plain.service(j, policy.dc_reorder_point, point - 1) < depot.target.share


@pytest.mark.parametrize("distribution", ["gamma", "lognormal"])
def test_evsl_goes_below_minus_one_where_customers_come_often_and_may_wait_long(distribution):
    depot = Depot("A", 0.25, sizes=[2], lead_time=2, order_quantity=8, target=Target(0.9, 8))
    network = Network([depot, Depot("B", 0.1)], 20, 10, fixed_reorder_point=20)
    options = ThesisOptions("corrected", delay_distribution=distribution)
    policy = optimise(network, "EVSL", options)
    in_units = replace(depot, orders_per_day=0.5, sizes=[1], weights=())
    plain = Plain(replace(network, depots=[in_units, network.depots[1]]), options)
    point = policy.reorder_points[0]
    assert -8 < point < -1
    assert policy.service[0] == pytest.approx(plain.service(0, 20, point), abs=1e-6)
    assert plain.service(0, 20, point - 1) < 0.9 <= policy.service[0]
    assert "one unit" in policy.notes[0]
    assert optimise(network, "AVSL", options).reorder_points[0] == -1


@pytest.mark.parametrize("seed", range(8))
def test_dc_bounds(seed):
    network = random_network(seed)
    plain, count = Plain(network, ThesisOptions()), len(network.depots)
    sizes = [depot.order_quantity for depot in network.depots]
    batches = np.array([np.dot(*plain.batches(j, network.lead_time)) for j in range(count)]) / sizes
    demand = sum(plain.rate) * network.lead_time, sum(map(plain.order_variance, range(count)))
    for bound, share in zip(system(network).dc_bounds(), (0.6, 0.99), strict=True):
        below, at = (
            fill_rate(point, network.order_quantity, sizes, batches / batches.sum(), *demand)
            for point in (bound - 1, bound)
        )
        assert below < share <= at


@pytest.mark.parametrize(
    "depot",
    [
        Depot("lumpy", 0.01, [1, 2, 9]),
        Depot("in batches", 0.3, [1, 2], order_quantity=12),
        Depot("no variance", 0.03, [2], order_quantity=3),
    ],
    ids=lambda depot: depot.name,
)
def test_gamma_lead_time(depot):
    """Twelve points of quadrature against adaptive integration. Only the DC's bounds use it."""
    network = Network([depot], 40, lead_time_sd=16)
    expected = Plain(network, ThesisOptions()).order_variance(0, sd=16)
    assert system(network).central_demand()[1] == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("mean", "variance"),
    [(3e4, 4e6), (50, 2e5), (1e5 + 0.7, 0), (900, 900)],
    ids=["wide", "skewed", "no variance", "just past the single steps"],
)
def test_wide_steps_of_the_table_lose_little(mean, variance):
    table = DemandTable(np.array([mean]), np.array([variance]), SHIFT)
    units = np.arange(far(mean, variance))
    above = 1 - cdf(units + SHIFT, mean, variance)
    rows = np.zeros_like(units)
    assert table.summed(rows, units + 1) - table.summed(rows, units) == pytest.approx(
        above, abs=2e-4
    )
    values, mass = table.distribution()
    assert mass[0] @ values[0] == pytest.approx(above.sum(), rel=1e-4)


def test_only_the_published_formulas_delay_a_large_batch_beyond_the_lead_time():
    """Table 39: the batch of WL2 is more than the DC's position can ever be."""
    network, at_zero = published.network("table_39"), np.array([0])
    assert system(network).delays(at_zero)[0][0, 1] == pytest.approx(178.6)
    mean, variance = system(network, formulas="corrected").delays(at_zero)
    assert (mean[0, 1], variance[0, 1]) == pytest.approx((network.lead_time, 0))
