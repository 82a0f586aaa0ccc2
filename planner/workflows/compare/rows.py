"""One row of a comparison, and its totals."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planner.inputs.names import counted
from planner.problems import Problem
from planner.settings import Settings
from planner.workflows.totals import total_of


@dataclass(frozen=True, eq=False)
class Row:
    """One set of reorder points. With a `fault` it has no results.

    `items` has, by item, the fields of `Totals` and these:

    price, description
    points:             each location's R and Q, to tell whether two rows differ
    total_stock:        the sum of the reorder points
    simulated:          the customers that were simulated
    customers, in_time: the same without the forecast's safety margin, and those served in time
    targets:            the locations that have customers and a target
    noise, missed:      those of them that fall short by chance, and by more than that
    retargeted:         the depots that were planned for another target than they are judged by

    For a what-if on demand or lead times, `unprepared` has the totals by item that the plan's own
    reorder points would then give. If it is for a supplier or a class, `concerned` has their items.
    """

    name: str
    settings: Settings
    about: str = ""
    items: pd.DataFrame = field(default_factory=pd.DataFrame)
    seconds: float = math.nan
    problems: tuple[Problem, ...] = ()
    fault: str = ""
    is_plan: bool = False
    is_what_if: bool = False
    unprepared: pd.DataFrame | None = None
    concerned: tuple[str, ...] = ()


def row_totals(row: Row) -> dict[str, Any]:
    if row.fault:
        return {"Scenario": row.name}
    whole = total_of(row.items)
    sums = row.items[["total_stock", "customers", "in_time", "targets", "noise", "missed"]].sum()
    return {
        "Scenario": row.name,
        "Total stock": int(sums["total_stock"]),
        "Max stock": int(whole.max_stock),
        "Stock value": whole.stock_value,
        "Mean on hand": whole.mean_on_hand,
        "Mean on hand value": whole.mean_value,
        "Cost a year": whole.holding_cost + whole.ordering_cost,
        "Service": whole.service,
        "Service if not replanned": math.nan
        if row.unprepared is None
        else total_of(row.unprepared.reindex(row.items.index)).service,
        "Simulated service": sums["in_time"] / (sums["customers"] or math.nan),
        "Targets met": 1 - sums["missed"] / (sums["targets"] or math.nan),
        "Within noise": int(sums["noise"]),
        "Missed": int(sums["missed"]),
        "Seconds": row.seconds,
    }


def consequences(what_if: Row, plan: Row) -> list[str]:
    """What a what-if does, in sentences. They give the changes against the plan."""
    before, after = row_totals(plan), row_totals(what_if)
    sentences, unprepared = [], after["Service if not replanned"]
    if pd.notna(unprepared):
        change = _service_change(before["Service"], unprepared)
        sentences.append(f"If it comes true and you keep the plan, service {change}.")
    if what_if.unprepared is not None and len(
        own := plan.items.index.intersection(what_if.concerned)
    ):
        now, then = (total_of(one.reindex(own)).service for one in (plan.items, what_if.unprepared))
        if pd.notna(now - then):
            items = counted(len(own), "item")
            sentences.append(f"For its {items} alone, service goes from {now:.1%} to {then:.1%}.")
    parts = []
    if pd.notna(after["Service"] - before["Service"]):
        parts.append(f"service {_service_change(before['Service'], after['Service'])}")
    for name, label in (("Stock value", "the stock value"), ("Cost a year", "the cost a year")):
        if pd.notna(amount := after[name] - before[name]):
            parts.append(f"{label} {_rises_or_falls(round(amount), f'{abs(amount):,.0f}')}")
    return sentences + [f"With a new plan for it, {', '.join(parts)}."] * bool(parts)


def _service_change(before: float, after: float) -> str:
    points = round(100 * after, 1) - round(100 * before, 1)
    return _rises_or_falls(points, f"{abs(points):.1f} points")


def _rises_or_falls(change: float, amount: str) -> str:
    return f"{'rises' if change > 0 else 'falls'} by {amount}" if change else "stays the same"
