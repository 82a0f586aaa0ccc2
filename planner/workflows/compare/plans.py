"""The plan of each row of a comparison, and the customers that it is simulated with."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.demand.forecast import Forecast
from planner.inputs.dataset import Dataset
from planner.parallel import Runner
from planner.portfolio.build import Portfolio
from planner.portfolio.first_orders import with_rows_for
from planner.portfolio.networks import DEPOT
from planner.portfolio.policy import aligned
from planner.settings import Settings
from planner.workflows.evaluation import with_service, with_stock
from planner.workflows.plan.proposal import Proposal, make_proposal
from planner.workflows.plan.self_check import checked_portfolio
from planner.workflows.totals import totals

ESTIMATES = ("history_start", "history_end", "demand_estimate", "lead_time_cv_limit")
"""Settings that change what a plan believes about customers and suppliers, and not what they do."""
SIMULATION = ("simulation_years", "simulation_seed", "simulation_clock")
_NOT_IN_FORECAST = (
    *("goal", "overall_target", "stock_budget", "least_service"),
    *("fill_rate_target", "wait_time_target", "dc_fill_rate_min", "dc_fill_rate_max"),
    *("thesis_formulas", "thesis_search", "delay_distribution", "demand_scale"),
)
"""Settings that the estimate of demand does not read. Any other change gets an estimate anew."""


class TimedPlan(NamedTuple):
    plan: Proposal
    seconds: float


class Plans:
    """The plans of one comparison. Each is made once, and so is each estimate of demand."""

    def __init__(self, data: Dataset, items: Sequence[str] | None) -> None:
        self._data, self._items = data, items
        self._forecasts: dict[Settings, Forecast] = {}
        self._plans: dict[Settings, TimedPlan] = {}
        self._portfolios: dict[Settings, Portfolio] = {}

    @property
    def settings(self) -> Settings:
        return self._data.settings

    def unprepared(self, what_if: Portfolio, runner: Runner) -> pd.DataFrame:
        """By item, the totals of the workbook's own plan if this what-if came true."""
        own = self.plan(self.settings, runner).plan
        rows = own.portfolio.locations.assign(**own.policy)
        what_if = with_rows_for(what_if, rows[rows["role"] == DEPOT])
        policy = with_service(what_if, aligned(what_if.locations, rows), runner)
        return totals(with_stock(what_if.locations, policy), "item")

    def plan(self, settings: Settings, runner: Runner) -> TimedPlan:
        """The proposal that the command plan makes with these settings."""
        if settings not in self._plans:
            began, key = time.perf_counter(), _forecast_key(settings)
            plan = make_proposal(
                replace(self._data, settings=settings),
                self._items,
                runner,
                forecast=self._forecasts.get(key),
            )
            self._forecasts[key] = plan.portfolio.forecast
            self._plans[settings] = TimedPlan(plan, time.perf_counter() - began)
        return self._plans[settings]

    def faced_by(self, planned: Portfolio) -> Portfolio:
        """What a plan is simulated in: its own targets and what-ifs, with the workbook's demand.

        That demand and the lead times are the exact model's, whatever the plan's model assumed.
        """
        own = replace(self._data.settings, model="exact")
        kept = {name: getattr(own, name) for name in (*ESTIMATES, *SIMULATION, "model")}
        settings = replace(planned.settings, **kept)
        workbook = self._portfolio(own, None)
        if settings == own and (not workbook.goal.is_shared or planned.settings == own):
            return workbook
        faced = self._portfolio(settings, workbook.forecast) if settings != own else workbook
        shelves = planned.locations[planned.locations["role"] == DEPOT]
        return _with_demand(with_rows_for(faced, shelves), workbook)

    def shares_estimates(self, planned: Portfolio) -> bool:
        """Whether a plan was made with the workbook's own estimates of demand and lead times."""
        own, other = self._data.settings, planned.settings
        return other.model == "exact" and all(
            getattr(own, n) == getattr(other, n) for n in ESTIMATES
        )

    def _portfolio(self, settings: Settings, forecast: Forecast | None) -> Portfolio:
        if forecast is None and settings in self._plans:
            return self._plans[settings].plan.portfolio
        if settings not in self._portfolios:
            key = _forecast_key(settings)
            data = replace(self._data, settings=settings)
            built = checked_portfolio(data, self._items, forecast or self._forecasts.get(key))
            if forecast is None:
                self._forecasts[key] = built.forecast
            self._portfolios[settings] = built
        return self._portfolios[settings]


def _forecast_key(settings: Settings) -> Settings:
    """Settings that give the same key have the same estimate of demand. The thesis's share one."""
    usual = {name: getattr(Settings(), name) for name in _NOT_IN_FORECAST}
    return replace(settings, model="exact" if settings.model == "exact" else "vNext", **usual)


def _with_demand(portfolio: Portfolio, source: Portfolio) -> Portfolio:
    """The portfolio with the order rates and sizes of `source`, so that both face one demand.

    They can differ because the safety margin on demand depends on the target.
    """
    rows, known = _demand(portfolio), _demand(source)
    known = known[~known.index.duplicated()].reindex(rows.index)
    rate = (known["orders_per_day"] / known["orders_a_year"] * rows["orders_a_year"]).to_numpy()
    differs = ~np.isclose(rate, rows["orders_per_day"], rtol=1e-9, atol=0)
    for name in ("sizes", "weights"):
        differs |= [one != other for one, other in zip(rows[name], known[name], strict=True)]
    differs &= np.isfinite(rate)
    same_orders = known["orders_a_year"].to_numpy() == rows["orders_a_year"].to_numpy()
    known["orders_per_day"] = np.where(same_orders, known["orders_per_day"], rate)
    locations, places = portfolio.locations.copy(), rows["place"][differs].to_numpy()
    for name in ("orders_per_day", "sizes", "weights"):
        locations.loc[places, name] = pd.Series(known[name][differs].array, places)
    return portfolio.with_locations(locations, set(locations["item"][places]))


def _demand(portfolio: Portfolio) -> pd.DataFrame:
    """The depots by item and name. Those that are planned on first orders alone share one name."""
    rows = portfolio.locations[~portfolio.locations["is_dc"]]
    listed = rows["has_history"] | rows["row"].notna()
    index = pd.MultiIndex.from_arrays([rows["item"], rows["location"].where(listed, "")])
    return rows.assign(place=rows.index).set_axis(index)
