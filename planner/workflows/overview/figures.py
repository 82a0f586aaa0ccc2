"""What the Overview shows. It is all numbers, text and None, so that it can be stored as JSON."""

import heapq
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planner.workflows.stock.totals import StockTotals

LARGEST_CHANGES = 10


class Performance(NamedTuple):
    """What a set of reorder points gives. Service is over all orders, and costs are a year's.

    `service_by_value` is given under a shared goal, which lets expensive parts wait more often.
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


class Choice(NamedTuple):
    """A goal, what it gives, and the settings that choose it.

    `expensive` and `critical` are the service over the orders of those parts alone.
    `not_stocked` counts the parts that expect orders and get no stock anywhere, and
    `critical_not_stocked` the critical ones among them.
    """

    name: str
    service: float | None
    stock_value: float | None
    expensive: float | None
    critical: float | None
    to_set: str
    not_stocked: float | None = None
    critical_not_stocked: float | None = None


class CurvePoint(NamedTuple):
    """The `best` service for a stock value, and today's or the plan's if that is their value."""

    stock_value: float
    best: float | None
    today: float | None
    plan: float | None


class SupplierTotals(NamedTuple):
    """A row of `stock.sheets.SUPPLIER_COLUMNS`."""

    name: str
    purchases: float
    cash_now: float
    to_buy_later: float
    to_expedite: float
    to_cancel: float
    year_purchases: float


class Overview(NamedTuple):
    """`today` and `plan` cover the same `items`; `today` is None with no current reorder points.

    `undecided` counts the rows of Review for which `plan` takes the proposal. `notes` are sentences
    on what the figures leave out, and `self_check` says how the method did on the last year.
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
    choices: Sequence[Choice] = ()
    curve: Sequence[CurvePoint] = ()
    attention: Sequence[str] = ()
    self_check: str = ""
    suppliers: Sequence[SupplierTotals] = ()


def largest_changes(changes: Iterable[ItemChange]) -> tuple[ItemChange, ...]:
    """The items whose stock value changes most, up or down."""
    changed = (change for change in changes if round(change.value_change, 2))
    return tuple(heapq.nlargest(LARGEST_CHANGES, changed, key=lambda one: abs(one.value_change)))


def known(value: float | None) -> float | None:
    """None in place of NaN."""
    return value if value == value else None
