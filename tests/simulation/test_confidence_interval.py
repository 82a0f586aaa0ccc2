"""The interval holds the true service as often as it says, where a binomial one would not."""

import numpy as np
import pytest
from scipy import stats

from planner.network import Depot, Network, Target
from planner.simulation import simulate
from planner.simulation.results import service_interval


def runs(depot, point, years, count=200):
    network = Network([depot], 0)
    return [simulate(network, -1, [point], years=years, seed=s).depots[0] for s in range(count)]


def coverage(outcomes, truth):
    return np.mean([outcome.low <= truth <= outcome.high for outcome in outcomes])


def test_lateness_in_clusters():
    outcomes = runs(Depot("Busy", 1.0, lead_time=60), 70, years=40)
    truth = stats.poisson.cdf(70, 60)
    assert 0.92 <= coverage(outcomes, truth) <= 0.99
    binomial = [1.96 * np.sqrt(truth * (1 - truth) / outcome.customers) for outcome in outcomes]
    assert np.mean(np.abs([outcome.service - truth for outcome in outcomes]) < binomial) < 0.6


def test_rare_clusters_that_many_runs_never_see():
    outcomes = runs(Depot("Busy", 1.0, lead_time=60), 85, years=10)
    assert np.mean([outcome.service == 1 for outcome in outcomes]) > 0.2
    assert coverage(outcomes, stats.poisson.cdf(85, 60)) >= 0.95


def test_few_customers():
    outcomes = runs(Depot("Quiet", 0.2 / 365, lead_time=100), 0, years=100)
    assert coverage(outcomes, np.exp(-0.2 / 365 * 100)) >= 0.95


def test_service_that_depends_on_the_starting_stock():
    """Sold and bought in pairs with R = 0: a position of 2 serves at once, and one of 1 never."""
    outcomes = runs(Depot("Pairs", 0.05, (2,), 1, 2), 0, years=200)
    assert 0.92 <= coverage(outcomes, np.exp(-0.05) / 2) <= 0.99


def test_nobody_late_gives_about_the_rule_of_three():
    low, high = service_interval(np.full(100, 3), np.zeros(100, int), cluster=1)
    assert (low, high) == (pytest.approx(0.025 ** (1 / 300), abs=5e-4), 1)


def test_verdicts():
    def judged(share):
        depot = Depot("Shop", 0.01, lead_time=10, target=Target(share))
        return runs(depot, 0, years=100, count=1)[0]

    outcome = judged(0.5)
    shares = (outcome.service, outcome.service + 1e-6, outcome.high, outcome.high + 1e-6)
    verdicts = [judged(share).verdict for share in shares]
    assert verdicts == ["met", "within noise", "within noise", "missed"]
