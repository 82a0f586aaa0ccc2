"""What the Overview shows. It is all numbers, text and None, so that it can be stored as JSON."""

import heapq
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from planner.workflows.stock.totals import StockTotals

LARGEST_CHANGES = 10


class Performance(NamedTuple):
    """What a set of reorder points gives. Service is over all orders, and costs are a year's.

    `service_by_value` is given under a goal over all parts, which lets dear parts wait more often.
    """

    service: float | None = None
    stock_value: float | None = None
    mean_value: float | None = None
    holding_cost: float | None = None
    ordering_cost: float | None = None
    service_by_value: float | None = None


class ItemChange(NamedTuple):
    """An item's stock value and service, over all its locations."""

    item: str
    description: str
    value_today: float | None
    value_plan: float | None
    service_today: float | None
    service_plan: float | None

    @property
    def value_change(self) -> float:
        return (known(self.value_plan) or 0) - (known(self.value_today) or 0)


class TrendPoint(NamedTuple):
    """One review. `period` is the last day of its history, and `reviewed` the day of its run."""

    period: str
    reviewed: str
    value_today: float | None
    value_plan: float | None
    service_today: float | None
    service_plan: float | None


class Overview(NamedTuple):
    """`today` and `plan` cover the same `items`; `today` is None with no current reorder points.

    `undecided` counts the rows of Review for which `plan` takes the proposal. `notes` are sentences
    on what the figures leave out.
    """

    period: str
    currency: str
    items: int
    today: Performance | None
    plan: Performance
    changes: Sequence[ItemChange] = ()
    trend: Sequence[TrendPoint] = ()
    stock: StockTotals | None = None
    undecided: int = 0
    notes: Sequence[str] = ()

    @classmethod
    def from_json(cls, stored: Sequence[Any]) -> "Overview":
        plain: Any = cls(*stored)
        return plain._replace(
            today=plain.today and Performance(*plain.today),
            plan=Performance(*plain.plan),
            changes=tuple(ItemChange(*change) for change in plain.changes),
            trend=tuple(TrendPoint(*point) for point in plain.trend),
            stock=plain.stock and StockTotals(*plain.stock),
            notes=tuple(plain.notes),
        )


def largest_changes(changes: Iterable[ItemChange]) -> tuple[ItemChange, ...]:
    """The items whose stock value changes most, up or down."""
    changed = (change for change in changes if round(change.value_change, 2))
    return tuple(heapq.nlargest(LARGEST_CHANGES, changed, key=lambda one: abs(one.value_change)))


def known(value: float | None) -> float | None:
    """None in place of NaN."""
    return value if value == value else None
