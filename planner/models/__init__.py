"""The models, behind one interface: a Network in, a Policy out."""

from collections.abc import Sequence

from planner.models import exact, thesis
from planner.models.thesis import ThesisOptions
from planner.network import Network, Policy, check_type
from planner.settings import MODELS


def optimise(
    network: Network, model: str = "exact", options: ThesisOptions | None = None
) -> Policy:
    """The reorder points that `model` chooses. `options` apply to the thesis's models only.

    >>> from planner import Depot, Network, optimise
    >>> depots = [Depot("North", 0.2, lead_time=3), Depot("South", 0.05, lead_time=5)]
    >>> policy = optimise(Network(depots, lead_time=30, order_quantity=10))
    >>> policy.dc_reorder_point, policy.reorder_points
    (6, (3, 1))
    """
    check_type("network", network, Network)
    return optimise_many([network], model, options)[0]


def optimise_many(
    networks: Sequence[Network], model: str = "exact", options: ThesisOptions | None = None
) -> list[Policy]:
    check_type("model", model, str, "'exact'")
    if options is not None:
        check_type("options", options, ThesisOptions)
    name = {known.lower(): known for known in MODELS}.get(model.lower())
    if name is None:
        raise ValueError(f"there is no model {model!r}; choose from {', '.join(MODELS)}")
    if name == "exact":
        return exact.optimise_many(networks)
    return [thesis.optimise(network, name, options or ThesisOptions()) for network in networks]


def rough_seconds(network: Network, model: str = "exact") -> float:
    """A guess at the time that `optimise` takes, good enough to start the heavy items first."""
    orders = network.lead_time * sum(depot.orders_per_day for depot in network.depots)
    largest = max((depot.sizes[-1] for depot in network.depots), default=1)
    lots = sum(depot.order_quantity > 1 for depot in network.depots)
    spread = (1 + orders) * min(largest, 1000) * (4 if network.lead_time_sd else 1)
    seconds = 2e-5 * len(network.depots) + 1e-3 * lots + 2e-6 * spread * (1 + lots)
    return seconds if model == "exact" else seconds + 2e-3
