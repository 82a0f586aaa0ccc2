"""The choices that Overview offers: other goals, and what each would give."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner.inputs.dataset import Dataset
from planner.portfolio.goal import BUDGET, OVERALL
from planner.settings import OfToday, Settings
from planner.workflows.overview.figures import Choice, CurvePoint, known
from planner.workflows.plan.goal.estimate import Point, ServiceCurve
from planner.workflows.totals import Totals, totals

TODAY, PLAN = "Today", "The plan"
EXPENSIVE_SHARE = 0.1
"""This share of the parts, those with the highest prices, count as expensive."""
_CRITICAL = ("critical", "crit", "vital", "essential", "high", "h", "v", "kritisch", "critique")
_LEANER_SHARE = 0.9
"""The share of the stock value that the choice "10% less stock" keeps."""
_CURVE_STEPS = np.linspace(0, 1, 9) ** 1.5
"""Where the curve has points, as shares of its width. They lie closer where it is steep."""


class Choices(NamedTuple):
    """The rows of the table, the points of the curve, and the class that counts as critical."""

    rows: tuple[Choice, ...] = ()
    curve: tuple[CurvePoint, ...] = ()
    critical_class: str = ""


class _Option(NamedTuple):
    """A goal: either a `service` to reach, or a stock `value` to stay within."""

    name: str
    setting: str
    service: float | None = None
    value: float | None = None


def choices_of(
    data: Dataset, curve: ServiceCurve, today: pd.DataFrame | None, plan: pd.DataFrame
) -> Choices:
    """The choices: today and the plan, from their evaluations, and the best for other goals."""
    critical = _critical_class(data, plan["item"])
    groups = _groups(data, plan["item"], critical)

    def row(name: str, evaluation: pd.DataFrame, to_set: str) -> Choice:
        whole = totals(evaluation)
        expensive, vital = (totals(evaluation[evaluation["item"].isin(one)]) for one in groups)
        figures = map(known, (whole.service, whole.stock_value, expensive.service, vital.service))
        not_stocked = whole.not_stocked, vital.not_stocked if critical else None
        return Choice._make((name, *figures, to_set, *not_stocked))

    def best(option: _Option, point: Point) -> Choice:
        expensive, vital = (known(curve.service_of(point, one)) for one in groups)
        figures = point.service, point.value, expensive, vital
        not_stocked = round(curve.not_stocked_of(point, groups[1])) if critical else None
        return Choice(option.name, *figures, option.setting, round(point.not_stocked), not_stocked)

    rows = [] if today is None else [row(TODAY, today, "")]
    name, others = f"{PLAN}: your targets", []
    for option in _options(None if today is None else totals(today), totals(plan)):
        if option.setting == _as_set(data.settings):
            name = f"{PLAN}: {option.name[0].lower()}{option.name[1:]}"
        elif point := _best(curve, option):
            others.append(best(option, point))
    rows += [row(name, plan, "As it is set now"), *others]
    return Choices(tuple(rows), tuple(_curve_points(curve, rows)), critical)


def _options(today: Totals | None, plan: Totals) -> Iterator[_Option]:
    """Without today's values, the choices are measured against the plan."""
    if today and today.stock_value > 0 and today.service > 0:
        value, budget = today.stock_value, "Goal: budget, Stock budget:"
        service = "Goal: overall, Overall target: today"
        yield _Option("Today's service for the least stock", service, today.service)
        yield _Option("The most service for today's stock", f"{budget} today", value=value)
        yield _Option(
            "The most service for 10% less stock", f"{budget} 90%", value=_LEANER_SHARE * value
        )
    elif plan.stock_value > 0 and plan.service > 0:
        level, value = (
            math.floor(plan.service * 1000 + 1e-6) / 1000,
            round(_LEANER_SHARE * plan.stock_value),
        )
        setting = f"Goal: overall, Overall target: {level * 100:.4g}%"
        yield _Option("The same service for the least stock", setting, level)
        setting = f"Goal: budget, Stock budget: {value}"
        yield _Option("The most service for 10% less stock", setting, value=value)


def _as_set(settings: Settings) -> str:
    """The goal of the settings, in the words of `_Option.setting`."""
    target = settings.overall_target
    if settings.goal == OVERALL:
        return "Goal: overall, Overall target: " + (
            str(target) if isinstance(target, OfToday) else f"{target * 100:.4g}%"
        )
    return f"Goal: budget, Stock budget: {settings.stock_budget!s}" * (settings.goal == BUDGET)


def _best(curve: ServiceCurve, option: _Option) -> Point | None:
    return curve.serving(option.service) if option.service else curve.within(option.value or 0)


def _curve_points(curve: ServiceCurve, rows: list[Choice]) -> Iterator[CurvePoint]:
    """Points from below the leanest choice to above the largest, with one for each choice."""
    values = [row.stock_value for row in rows if row.stock_value]
    if not values:
        return
    low, high = 0.7 * min(values), 1.15 * max(values)
    found = {}
    for value in sorted({*(low + (high - low) * _CURVE_STEPS).tolist(), *values}):
        if point := curve.within(value):
            found[value] = point.service
    own = {row.stock_value: row for row in rows}
    for value in sorted({*found, *values}):
        row = own.get(value)
        service = row.service if row else None
        is_today, is_plan = row and row.name == TODAY, row and row.name.startswith(PLAN)
        yield CurvePoint(
            value, found.get(value), service if is_today else None, service if is_plan else None
        )


def _groups(data: Dataset, shown: pd.Series, critical: str) -> tuple[pd.Series, pd.Series]:
    """The codes of the expensive and of the critical parts. Both leave out parts with no price."""
    items = data.items[data.items["item"].isin(shown) & (data.items["price"] > 0)]
    expensive = items.nlargest(math.ceil(EXPENSIVE_SHARE * len(items)), "price")
    return expensive["item"], items["item"][(items["item_class"] == critical) & bool(critical)]


def _critical_class(data: Dataset, shown: pd.Series) -> str:
    """The class whose name says so, or else the one with the highest Target on Classes, or ""."""
    used = data.items["item_class"][data.items["item"].isin(shown)].dropna().unique().tolist()
    aimed = data.classes[data.classes["item_class"].isin(used) & (data.classes["target"] > 0)]
    named = (name for word in _CRITICAL for name in used if name.casefold() == word)
    return next(named, aimed["item_class"][aimed["target"].idxmax()] if len(aimed) else "")
