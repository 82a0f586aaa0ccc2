"""Simulate one network against generated demand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real

from planner.network import DAYS_A_YEAR, Network, Policy, Target, check_type
from planner.problems import ItemError
from planner.simulation.continuous import replications
from planner.simulation.customers import Blocks, Customers, generator
from planner.simulation.daily import stretches
from planner.simulation.mechanism import System
from planner.simulation.results import Accumulator, LocationResult

CLOCKS = {"continuous": replications, "daily": stretches}
MOST_YEARS = 1_000_000
MOST_CUSTOMERS = 5_000_000_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """The results at the DC, and at each depot in the network's order."""

    dc: LocationResult
    depots: tuple[LocationResult, ...]


def simulate(
    network: Network,
    dc_reorder_point: int,
    reorder_points: Sequence[int],
    *,
    years: float = 1000,
    seed: int = 1,
    clock: str = "continuous",
    targets: Sequence[Target] | None = None,
) -> Simulation:
    """The service, waits and stock that these reorder points give. Each is at least -Q.

    Depots are judged against `targets`, by default their own. A depot's measured customers depend
    only on `seed`, `years`, the names of network and depot, and the depot's demand. So policies are
    compared on common random numbers.
    """
    if clock not in CLOCKS:
        raise ItemError(f"clock must be {' or '.join(CLOCKS)}, not {clock!r}")
    check_size([network], years)
    if targets is not None:
        network = _with_targets(network, targets)
    system = System.of(network, dc_reorder_point, reorder_points)
    depots, blocks = system.network.depots, Blocks.of(years)
    sources = [Customers(depot, network.name, seed, blocks) for depot in depots]
    supply = network.lead_time + network.order_interval
    accumulators = [Accumulator(Target(0.0), supply)]
    for depot in depots:
        exposure = max(supply + depot.lead_time + depot.order_interval - depot.target.wait, 0.0)
        accumulators.append(Accumulator(depot.target, exposure))
    random = generator(seed, "surroundings", network.name)
    for flows, windows in CLOCKS[clock](system, sources, blocks, random):
        for accumulator, flow in zip(accumulators, flows, strict=True):
            accumulator.add(flow, windows)
    dc, *results = (one.result() for one in accumulators)
    return Simulation(dc, tuple(results[row] for row in system.sorted_rows))


def simulate_policy(
    network: Network,
    policy: Policy,
    *,
    years: float = 1000,
    seed: int = 1,
    clock: str = "continuous",
) -> Simulation:
    """The service, waits and stock that a policy gives, on generated customers.

    The result has a `LocationResult` for the `dc`, and one for each of the `depots`, which is
    judged against the policy's target. `clock` is "continuous", or "daily" as in the thesis.

    >>> from planner import Depot, Network, optimise
    >>> network = Network([Depot("North", orders_per_day=0.1, lead_time=3)], lead_time=30)
    >>> policy = optimise(network)
    >>> (north,) = simulate_policy(network, policy, years=100).depots
    >>> abs(north.service - policy.service[0]) < 0.03
    True
    """
    check_type("network", network, Network)
    check_type("policy", policy, Policy)
    if not isinstance(years, Real):
        raise TypeError(f"years must be a number, not {years!r}")
    if not isinstance(seed, Integral):
        raise TypeError(f"seed must be a whole number, not {seed!r}")
    points = policy.dc_reorder_point, policy.reorder_points
    if len(policy.targets) != len(network.depots):
        raise ItemError(
            f"the policy is for {len(policy.targets)} depots, "
            f"but the network has {len(network.depots)}"
        )
    return simulate(network, *points, years=years, seed=seed, clock=clock, targets=policy.targets)


def expected_customers(network: Network, years: float) -> float:
    return sum(depot.orders_per_day for depot in network.depots) * DAYS_A_YEAR * years


def check_size(networks: Sequence[Network], years: float) -> None:
    """Refuse a run that would not end within minutes, before any of it is done."""
    if not 1 <= years <= MOST_YEARS:
        raise ItemError(f"simulate from 1 to {MOST_YEARS:,} years, not {years:,}")
    customers = sum(expected_customers(network, years) for network in networks)
    if customers > MOST_CUSTOMERS:
        raise ItemError(
            f"{years:,} years would bring {customers:,.0f} customers, and the limit is "
            f"{MOST_CUSTOMERS:,}; simulate at most {int(years * MOST_CUSTOMERS / customers):,} "
            "years, or fewer items"
        )


def _with_targets(network: Network, targets: Sequence[Target]) -> Network:
    pairs = list(zip(network.depots, targets, strict=True))
    if all(depot.target == target for depot, target in pairs):
        return network
    return replace(network, depots=[replace(depot, target=target) for depot, target in pairs])
