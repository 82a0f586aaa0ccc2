"""One item's simulation as a task for a worker process: small to send, and small to send back."""

from typing import NamedTuple

import numpy as np

from planner.network import Network, Policy
from planner.settings import Settings
from planner.simulation.customers import PERIODS
from planner.simulation.mechanism import Floats
from planner.simulation.results import LocationResult
from planner.simulation.run import expected_customers, simulate_policy

PERIOD_FIGURES = tuple(f"period_{number}" for number in range(1, PERIODS + 1))
_ATTRIBUTES = (
    "customers",
    "service",
    "service_in_units",
    "low",
    "high",
    "mean_wait",
    "mean_on_hand",
    "replenishments_a_year",
    "mean_size",
    "size_variance",
)
FIGURES = (*_ATTRIBUTES, "wait_95", *PERIOD_FIGURES)


class Task(NamedTuple):
    network: Network
    policy: Policy
    years: int
    seed: int
    clock: str

    @classmethod
    def of(cls, network: Network, policy: Policy, settings: Settings) -> "Task":
        years, seed = settings.simulation_years, settings.simulation_seed
        return cls(network, policy, years, seed, settings.simulation_clock)


class Result(NamedTuple):
    """A row of FIGURES, and a verdict, for the DC and then for each depot."""

    figures: Floats
    verdicts: tuple[str, ...]


def location_results(task: Task) -> tuple[LocationResult, ...]:
    """Simulate the item. The results are the DC's and then each depot's, judged by the policy."""
    network, policy, years, seed, clock = task
    result = simulate_policy(network, policy, years=years, seed=seed, clock=clock)
    return (result.dc, *result.depots)


def summarise(locations: tuple[LocationResult, ...]) -> Result:
    figures = [
        [getattr(one, name) for name in _ATTRIBUTES]
        + [one.wait_quantile(0.95), *one.period_service]
        for one in locations
    ]
    return Result(np.array(figures), ("", *(one.verdict for one in locations[1:])))


def run(task: Task) -> Result:
    return summarise(location_results(task))


def seconds(task: Task) -> float:
    """A rough estimate of the task's CPU time, to start the heavy items first."""
    network = task.network
    return 2e-4 * (1 + len(network.depots)) + 7e-8 * expected_customers(network, task.years)
