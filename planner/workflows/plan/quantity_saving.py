"""What the Order quantity rule `best` would save, for a proposal that was made under another."""

from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from planner import models
from planner.inputs.dataset import Dataset
from planner.models.quantities.search import best_quantities
from planner.parallel import Failure, Runner
from planner.portfolio.quantities import BEST
from planner.workflows.plan.proposal import Proposal
from planner.workflows.plan.quantities import (
    changed,
    items_of,
    search_seconds,
    solver_for,
    values_at,
)
from planner.workflows.plan.sampling import sample_counts
from planner.workflows.totals import totals

SAMPLE_ITEMS = 40
LEAST_SHARE = 0.01
"""A saving below this share of the yearly cost is not mentioned."""
_OF_HOLDING = 0.1  # about the share of an item's holding cost that other quantities may save


def saving_sentence(data: Dataset, proposal: Proposal, runner: Runner = Runner()) -> str:
    """A sentence for Overview, or "" if `best` is in force or would save next to nothing."""
    settings = proposal.portfolio.settings
    if settings.order_quantity_rule == BEST or settings.model != "exact":
        return ""
    saving, cost = estimated_saving(data, proposal, runner), totals(proposal.evaluation).cost
    if not saving > max(LEAST_SHARE * cost, 1):
        return ""
    amount = f"{float(f'{saving:.2g}'):,.0f} {settings.currency}".strip()
    costs = f"an Order cost of {settings.order_cost:,.10g}"
    if not proposal.portfolio.one_warehouse:
        costs += f", a Shipment cost of {settings.depot_line_cost:,.10g}"
    return (
        f"Setting Order quantity rule to 'best' would save roughly {amount} a year. That rests "
        f"on {costs} and a Holding cost rate of {settings.holding_cost_rate * 100:.4g}%, so check "
        "those first."
    )


def estimated_saving(data: Dataset, proposal: Proposal, runner: Runner = Runner()) -> float:
    """The yearly saving against the proposal, by its search on a sample of the items."""
    portfolio, sums = proposal.portfolio, totals(proposal.evaluation, "item")
    holding, ordering = (sums[name].to_numpy() for name in ("holding_cost", "ordering_cost"))
    sizes = np.nan_to_num(_OF_HOLDING * holding + ordering) * (ordering > 0)
    seconds = np.array([models.rough_seconds(network) for network in portfolio.networks])
    ranks = np.nan_to_num(holding) / (np.nan_to_num(ordering) + 1e-9)
    counts = dict(zip(sums.index, sample_counts(sizes, seconds, ranks, SAMPLE_ITEMS), strict=True))
    sample = portfolio.only([item for item, count in counts.items() if count])
    if not sample.networks:
        return 0.0
    values = values_at(data, sample, proposal.shadow_prices)
    items = [item for item, _ in items_of(sample, values)]
    results = replace(runner, progress=None).map_batches(
        partial(best_quantities, solver=solver_for(values)),
        items,
        "Quantities",
        search_seconds,
    )
    found = [(i, r) for i, r in zip(items, results, strict=True) if not isinstance(r, Failure)]
    changes = changed([result for _, result in found], portfolio.settings, values is not None)
    return float(sum(counts[i.network.name] * r.saving for i, r in compress(found, changes)))
