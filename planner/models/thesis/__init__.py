"""vNext, SVSL, AVSL and EVSL, from X. Maaskant (2024), master thesis, Erasmus University Rotterdam.

Numbers in brackets are its equations. SciPy is imported only when a model runs.
"""

from dataclasses import replace

from planner.models.thesis.options import THESIS_MODELS, ThesisOptions
from planner.network import Network, Policy

__all__ = ["THESIS_MODELS", "ThesisOptions", "optimise", "stock_curve"]


def optimise(network: Network, model: str, options: ThesisOptions) -> Policy:
    """The reorder points that `model` chooses, with its own estimate of their service."""
    from planner.models.thesis.policy import best_policy

    return best_policy(_without_order_days(network), model, options)


def stock_curve(network: Network, model: str, options: ThesisOptions) -> dict[int, int]:
    """The total stock TS(R0) that `model` needs, for DC reorder points between its bounds."""
    from planner.models.thesis.policy import total_stocks

    return total_stocks(_without_order_days(network), model, options)


def _without_order_days(network: Network) -> Network:
    """These models order at any time, so the mean wait for an order day counts as lead time."""
    if not any(network.order_intervals):
        return network
    depots = [
        replace(depot, lead_time=depot.lead_time + depot.order_interval / 2, order_interval=0.0)
        for depot in network.depots
    ]
    lead_time = network.lead_time + network.order_interval / 2
    return replace(network, depots=depots, lead_time=lead_time, order_interval=0.0)
