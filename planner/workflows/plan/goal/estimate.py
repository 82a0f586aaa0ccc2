"""The curve of service against stock value under an overall goal, from a coarse pass."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner import models
from planner.allocation.candidates import Selection
from planner.allocation.solve import Allocation, Curve
from planner.demand.correction import corrected, uncorrected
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

SAMPLE_ITEMS, SAMPLE_SECONDS = 400, 2.0
"""The curve is drawn from a sample of so many items, if all would take longer than this."""


class Point(NamedTuple):
    """The best plan at a point of the curve. `not_stocked` is as in `Totals`."""

    service: float
    value: float
    not_stocked: float
    selection: Selection


class ServiceCurve:
    """The most service that each stock value can buy.

    coarse:  the coarse pass under an overall goal, of all items or of a sample
    items:   the proposal's totals by item
    counts:  for a sample, how many items each of those stands for

    A sample is calibrated on the proposal, whose totals are known both for it and for all items:
    values are scaled and service is shifted by the difference, so most sampling error cancels.
    """

    def __init__(self, coarse: SearchSpace, items: pd.DataFrame, counts: Floats | None) -> None:
        self._coarse, self._items, self._counts = coarse, items, counts
        each = 1.0 if counts is None else float(counts[counts > 0].mean())
        self._curve = Curve(coarse.candidates, quick=True, counts=each)
        self._correction = coarse.portfolio.forecast.correction
        self.proposal, self._sample = total_of(items), total_of(items, counts)
        self._scale = self.proposal.stock_value / (self._sample.stock_value or 1) or 1.0
        self._shift = self.proposal.model_service - self._sample.model_service

    @property
    def is_estimate(self) -> bool:
        return self._counts is not None

    def serving(self, service: float) -> Point | None:
        """The least stock value that gives `service`, or None if nothing does."""
        level, coarse = uncorrected(service, self._correction) - self._shift, self._coarse
        need = level * coarse.orders.sum() * (1 + 1e-12) - coarse.constant_in_time.sum()
        return self._point(self._curve.serving(need))

    def within(self, value: float) -> Point | None:
        """The most service for a stock `value`, or None if the user's limits take more."""
        return self._point(
            self._curve.within(value / self._scale - self._coarse.constant.stock_value)
        )

    def service_of(self, point: Point, items: pd.Series) -> float:
        """The service over the orders of some items, which have a price. NaN if they have none."""
        chosen = self._coarse.by_item(point.selection)
        late = chosen["late_orders"][chosen.index.isin(items)].sum()
        among = self._items.index.isin(items)
        counts = None if self._counts is None else self._counts[among]
        whole, sample = total_of(self._items[among]), total_of(self._items[among], counts)
        service = (
            1 - late / (sample.orders or math.nan) + whole.model_service - sample.model_service
        )
        return self._shown(service)

    def not_stocked_of(self, point: Point, items: pd.Series) -> float:
        """How many of some items, which have a price, expect orders and get no stock."""
        value = self._coarse.by_item(point.selection)["stock_value"]
        is_unstocked = self._items.index.isin(value.index[(value == 0) & value.index.isin(items)])
        is_unstocked &= self._items["orders"].to_numpy() > 0
        return float(is_unstocked.sum() if self._counts is None else self._counts @ is_unstocked)

    def service_by_value(self, point: Point) -> float:
        then = self._coarse.totals(point.selection).service_by_value
        return min(max(then + self.proposal.service_by_value - self._sample.service_by_value, 0), 1)

    def _point(self, found: Allocation) -> Point | None:
        if not found.met:
            return None
        sums = self._coarse.totals(found.selection)
        service = self._shown(sums.model_service + self._shift)
        return Point(service, sums.stock_value * self._scale, sums.not_stocked, found.selection)

    def _shown(self, model_service: float) -> float:
        return corrected(float(np.clip(model_service, 0, 1)), self._correction)


def service_curve(
    data: Dataset,
    portfolio: Portfolio,
    evaluation: pd.DataFrame,
    coarse: SearchSpace | None,
    runner: Runner,
) -> ServiceCurve | None:
    """The curve for a proposal's `evaluation`. None with a thesis model, or no prices or demand.

    `coarse` is the proposal's own coarse pass, if it has kept one.
    """
    items, counts = totals(evaluation, "item"), None
    whole = total_of(items)
    if data.settings.model != "exact" or math.isnan(whole.stock_value + whole.service):
        return None
    if coarse is None:
        seconds = np.array([models.rough_seconds(network) for network in portfolio.networks])
        is_planned = items["max_stock"].notna().to_numpy()
        taken = is_planned.astype(float)
        if len(items) > SAMPLE_ITEMS and seconds.sum() > SAMPLE_SECONDS and whole.stock_value:
            counts = taken = _sample(items.fillna(0), seconds, is_planned)
        overall = replace(data, settings=replace(data.settings, goal=OVERALL))
        weights = pd.Series(taken, items.index)[taken > 0]
        part = build_portfolio(overall, weights.index.tolist(), portfolio.forecast)
        part = with_quantities_of(part, portfolio)
        weights = weights[[network.name for network in part.networks]]
        depots, quiet = pd.Index(data.depots["depot"]), replace(runner, progress=None)
        coarse = SearchSpace(part, depots, quiet, None, weights.to_numpy())
    return None if coarse.is_empty else ServiceCurve(coarse, items, counts)


def overall_figures(curve: ServiceCurve | None) -> list[Figure]:
    """For Summary: what the service of a proposal for each part would take under Goal overall."""
    if curve is None or not (curve.proposal.stock_value > 0 and 0 < curve.proposal.service < 1):
        return []
    figures: list[Figure] = [(names.BY_VALUE, curve.proposal.service_by_value, "share")]
    if (point := curve.serving(curve.proposal.service)) is None:
        return figures
    mark = names.ESTIMATE * curve.is_estimate
    return [
        *figures,
        (names.SAME_SERVICE + mark, point.value, "money"),
        (names.SAVING + mark, 1 - point.value / curve.proposal.stock_value, "share"),
        (names.THEN_BY_VALUE + mark, curve.service_by_value(point), "share"),
    ]


def _sample(items: pd.DataFrame, seconds: Floats, planned: np.ndarray) -> Floats:
    """A sample that favours items with much stock value or many late orders."""
    value, orders = items["stock_value"].to_numpy(), items["orders"].to_numpy()
    late = orders - items["orders_in_time"].to_numpy()
    sizes = (value / value.sum() + late / (late.sum() or 1) + 0.1 / len(items)) * planned
    ranks = (value + items["demand_value"].to_numpy()) / (orders + 1e-9)
    return sample_counts(sizes, seconds, ranks, SAMPLE_ITEMS)
