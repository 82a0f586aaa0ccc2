"""What the pooled estimate of demand costs, against a plan on the history as observed.

It takes a second plan, so no sheet shows it. `Report.totals` works it out when asked by name.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.workflows.plan.goal.figures import ESTIMATE
from planner.workflows.plan.proposal import Proposal, make_proposal
from planner.workflows.totals import totals


def caution_totals(
    data: Dataset, proposal: Proposal, runner: Runner
) -> dict[str, Callable[[], float]]:
    """A function for each total, by its name. There are none unless the estimate is pooled.

    The first release estimated them from a sample of a large portfolio, and said so in the name.
    Those names give the same figures, which are of all items.
    """
    settings = data.settings
    if settings.model != "exact" or settings.demand_estimate != "pooled":
        return {}
    whole = totals(proposal.evaluation)
    field, label = ("max_stock", "Max stock")
    if whole.stock_value > 0:
        field, label = ("stock_value", "Stock value")
    pooled, items = getattr(whole, field), [network.name for network in proposal.portfolio.networks]

    @cache
    def observed() -> float:
        plain = replace(data, settings=replace(settings, demand_estimate="observed"))
        other = make_proposal(plain, items, replace(runner, progress=None))
        return getattr(totals(other.evaluation), field)

    figures: dict[str, Callable[[], float]] = {
        f"{label} with observed order sizes": observed,
        "What pooled caution costs": lambda: pooled - observed(),
        "Caution, as a share of observed": lambda: pooled / (observed() or float("nan")) - 1,
    }
    return figures | {name + ESTIMATE: figure for name, figure in figures.items()}
