"""vNext, SVSL, AVSL and EVSL, from X. Maaskant (2024), master thesis, Erasmus University Rotterdam.

Numbers in brackets are its equations. SciPy is imported only when a model runs.
"""

from planner.models.thesis.options import THESIS_MODELS, ThesisOptions
from planner.network import Network, Policy

__all__ = ["THESIS_MODELS", "ThesisOptions", "optimise", "stock_curve"]


def optimise(network: Network, model: str, options: ThesisOptions) -> Policy:
    """The reorder points that `model` chooses, with its own estimate of their service."""
    from planner.models.thesis.policy import best_policy

    return best_policy(network, model, options)


def stock_curve(network: Network, model: str, options: ThesisOptions) -> dict[int, int]:
    """The total stock TS(R0) that `model` needs, for DC reorder points between its bounds."""
    from planner.models.thesis.policy import total_stocks

    return total_stocks(network, model, options)
