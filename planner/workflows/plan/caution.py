"""What the pooled estimate's caution costs, against a plan on the observed history."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.portfolio.build import build_portfolio
from planner.problems import PlannerError
from planner.workflows.plan.solve import Plan, solve
from planner.workflows.plan.summary import Figure

SAMPLE_ITEMS = 300
"""A plan with more items than this is compared on a sample of about this many."""


def caution_figures(data: Dataset, plan: Plan, runner: Runner = Runner()) -> list[Figure]:
    """Totals for Summary, or none if `plan`, which was made from `data`, is not pooled."""
    settings = data.settings
    if settings.model != "exact" or settings.demand_estimate != "pooled":
        return []
    pooled = _by_item(plan)
    amount = "Stock value" if pooled["Stock value"].sum() > 0 else "Max stock"
    weights = _sample(pooled[amount].fillna(0))
    plain = replace(data, settings=replace(settings, demand_estimate="observed"))
    try:
        portfolio = build_portfolio(plain, weights.index.tolist())
        observed = _by_item(solve(portfolio, replace(runner, progress=None)))[amount]
    except PlannerError:
        return []
    total, sampled = pooled[amount].sum(), (pooled[amount] * weights)[observed.index].sum()
    without = (observed * weights).sum() * (total / sampled if sampled else 1)
    suffix = " (estimate)" if len(weights) < len(pooled) else ""
    figures: list[Figure] = [
        (f"{name}{suffix}", value, "money" if amount == "Stock value" else "integer")
        for name, value in (
            (f"{amount} with observed order sizes", without),
            ("What pooled caution costs", total - without),
        )
    ]
    if without:
        figures.append((f"Caution, as a share of observed{suffix}", total / without - 1, "share"))
    return figures


def _by_item(plan: Plan) -> pd.DataFrame:
    return plan.rows.groupby("Item")[["Stock value", "Max stock"]].sum(min_count=1)


def _sample(amounts: pd.Series) -> pd.Series:
    """Items, each with the number that it stands for.

    They are taken at even steps through the items in order of amount, with a chance in proportion
    to the amount, so the largest are always in. A floor gives items with no stock a chance too.
    """
    if len(amounts) <= SAMPLE_ITEMS:
        return pd.Series(1.0, amounts.index)
    sizes = amounts.sort_values(kind="stable") + (amounts.mean() or 1) / 10
    chances = sizes * 0.0
    for _ in range(5):  # what the sure items do not use goes to the others
        sure = chances >= 1
        chances = (sizes * (SAMPLE_ITEMS - sure.sum()) / sizes[~sure].sum()).clip(upper=1)
    taken = np.diff(np.floor(chances.cumsum() + 0.5), prepend=0) > 0
    return 1 / chances[taken]
