"""The service of given reorder points, against closed forms."""

import math
from dataclasses import replace

import pytest

from planner.models import exact
from planner.network import Depot, Network, Target
from planner.portfolio.today import policy_of
from planner.problems import PlannerError
from planner.settings import Settings
from planner.workflows.service import overall_service, service_of

SHOP = Depot("Shop", 0.01, target=Target(0.7))
NETWORK = Network([SHOP, Depot("Idle", 0)], 30)


def service(network, *points):
    return service_of([network], [policy_of(network, points)], Settings())[0]


def test_from_minus_one_up_it_is_exact():
    levels, missed, simulated = service(NETWORK, 0, -1, -1)
    assert levels == (pytest.approx(math.exp(-0.3), abs=1e-6), None)
    assert (missed, simulated) == ((False, False), False)
    assert service(NETWORK, -1, -1, -1).missed == (True, False)


def test_below_minus_one_it_is_simulated():
    """The position is -1, 0, 1 or 2, and deliveries take no time."""
    levels, missed, simulated = service(Network([replace(SHOP, orders_per_day=0.1)], 0, 4), -2, -1)
    assert levels == (pytest.approx(0.75, abs=0.01),)
    assert (missed, simulated) == ((False,), True)


def test_it_is_judged_by_the_policys_targets_and_not_bound_by_the_plans_limits():
    network = Network([replace(SHOP, lowest_reorder_point=5)], 30, highest_reorder_point=-1)
    policy = replace(policy_of(network, [0, -1]), targets=(Target(0.95, 20),))
    (result,) = service_of([network], [policy], Settings())
    assert result[:2] == ((pytest.approx(math.exp(-0.1), abs=1e-6),), (True,))


def test_no_policy_and_an_impossible_one_have_no_service():
    policies = [None, policy_of(NETWORK, [-2, -1, -1])]
    results = service_of([NETWORK] * 2, policies, Settings())
    assert [result.levels for result in results] == [(None, None)] * 2


def test_the_overall_service_weighs_by_orders_and_skips_what_is_unknown():
    assert overall_service([4, 3, 1, 9], [math.nan, 1.0, 0.0, None]) == 0.75
    assert overall_service([0], [None]) is None


def test_a_bug_is_not_passed_off_as_an_unknown_service(monkeypatch):
    monkeypatch.setattr(exact, "optimise_many", lambda networks: 1 / 0)
    with pytest.raises(PlannerError, match="bug in planner"):
        service(NETWORK, 0, -1, -1)
