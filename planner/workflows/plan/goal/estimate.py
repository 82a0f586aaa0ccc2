"""What the service of a plan for each part would take with an overall goal."""

from dataclasses import replace

import numpy as np
import pandas as pd

from planner import models
from planner.allocation.solve import Curve
from planner.inputs.dataset import Dataset
from planner.models.exact.arrays import Floats
from planner.parallel import Runner
from planner.portfolio.build import Portfolio, build_portfolio
from planner.portfolio.goal import OVERALL
from planner.portfolio.quantities import with_quantities_of
from planner.workflows.plan.figures import Figure
from planner.workflows.plan.goal import figures as names
from planner.workflows.plan.goal.search_space import SearchSpace
from planner.workflows.plan.sampling import sample_counts
from planner.workflows.totals import total_of, totals

SAMPLE_ITEMS = 400
"""A plan with more items than this is compared on a sample of this many."""


def overall_figures(
    data: Dataset,
    portfolio: Portfolio,
    evaluation: pd.DataFrame,
    runner: Runner = Runner(),
) -> list[Figure]:
    """Totals for the Summary of a plan for each part. There are none without prices or demand."""
    settings = data.settings
    if portfolio.goal.is_shared or settings.model != "exact":
        return []
    items = totals(evaluation, "item")
    plan = total_of(items)
    if not (plan.stock_value > 0 and 0 < plan.service < 1):
        return []
    seconds = np.array([models.rough_seconds(network) for network in portfolio.networks])
    counts = _sample(items.fillna(0), seconds, items["max_stock"].notna().to_numpy())
    taken = np.flatnonzero(counts)
    sample = total_of(items, counts)

    overall = replace(
        data, settings=replace(settings, goal=OVERALL, overall_target=plan.model_service)
    )
    codes = [portfolio.networks[at].name for at in taken]
    part = with_quantities_of(build_portfolio(overall, codes, portfolio.forecast), portfolio)
    counts = pd.Series(counts[taken], codes)[[network.name for network in part.networks]].to_numpy()
    coarse = SearchSpace(
        part, pd.Index(data.depots["depot"]), replace(runner, progress=None), None, counts
    )
    figures: list[Figure] = [(names.BY_VALUE, plan.service_by_value, "share")]
    if coarse.is_empty or not sample.stock_value:
        return figures
    # Solve the sample for its own service level, so that sampling error cancels in the ratio.
    need = sample.model_service * coarse.orders.sum() - coarse.constant_in_time.sum()
    found = Curve(coarse.candidates).serving(need)
    if not found.met:
        return figures
    then = coarse.totals(found.selection)
    ratio, mark = (
        then.stock_value / sample.stock_value,
        names.ESTIMATE * (len(items) > SAMPLE_ITEMS),
    )
    by_value = plan.service_by_value + then.service_by_value - sample.service_by_value
    return [
        *figures,
        (names.SAME_SERVICE + mark, plan.stock_value * ratio, "money"),
        (names.SAVING + mark, 1 - ratio, "share"),
        (names.THEN_BY_VALUE + mark, min(max(by_value, 0.0), 1.0), "share"),
    ]


def _sample(items: pd.DataFrame, seconds: Floats, planned: np.ndarray) -> Floats:
    """A sample that favours items with much stock value or many late orders."""
    value, orders = items["stock_value"].to_numpy(), items["orders"].to_numpy()
    late = orders - items["orders_in_time"].to_numpy()
    sizes = (value / value.sum() + late / late.sum() + 0.1 / len(items)) * planned
    ranks = (value + items["demand_value"].to_numpy()) / (orders + 1e-9)
    return sample_counts(sizes, seconds, ranks, SAMPLE_ITEMS)
