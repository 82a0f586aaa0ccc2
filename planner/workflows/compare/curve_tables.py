"""The Comparison sheet's curves: stock against service target, and against allowed wait."""

from dataclasses import dataclass

import pandas as pd

from planner.sheets.sheet import Chart, Column, Table

_TARGET = Column("Target", "share", help="The target of every depot that is stocked.")
_WAIT = Column(
    "Wait time (days)",
    "number",
    18,
    help="The allowed wait of every depot with a wait time target.",
)
_FIGURES = (
    Column("Max stock", "integer", 10, "The most that is held, in units."),
    Column("Stock value", "money", 12, "The most that is held: price × max stock."),
    Column("Against plan", "share", 13, "How much more stock than the plan's."),
)
_PLAN = "The plan"


@dataclass(frozen=True, eq=False)
class Curves:
    """max_stock, value and is_plan, by target and by wait, from a sample of this many items.

    The items in `failed` could not be planned at every point, and count with the plan's stock.
    """

    by_target: pd.DataFrame
    by_wait: pd.DataFrame
    sample: int
    failed: tuple[str, ...]


def curve_parts(
    curves: Curves, plan: pd.Series, amount: str, unit: str, items: int
) -> list[tuple[Table, Chart]]:
    """A table and a chart for each curve that has points.

    `amount` names the figure to draw, such as Stock value, and `plan` has the plan's totals.
    """
    estimated = f", estimated from {curves.sample:,} items" if curves.sample < items else ""
    parts = []
    for name, subject, x, points in (
        ("StockByTarget", "service target", _TARGET, curves.by_target),
        ("StockByWait", "allowed wait", _WAIT, curves.by_wait),
    ):
        if points.empty:
            continue
        data = pd.DataFrame(
            {
                x.name: points.index,
                "Max stock": points["max_stock"].round(),
                "Stock value": points["value"],
            }
        ).reset_index(drop=True)
        data["Against plan"] = data[amount] / (plan[amount] or float("nan")) - 1
        columns, marked = [x, *_FIGURES], (_PLAN,) if points["is_plan"].any() else ()
        if marked:
            data[_PLAN] = data[amount].where(points["is_plan"].to_numpy(bool))
            kind = next(column.kind for column in _FIGURES if column.name == amount)
            columns.append(Column(_PLAN, kind, 10, "The point that the plan itself is at."))
        title = f"{amount} by {subject}"
        chart = Chart(title, "curve", name, x.name, (amount, *marked), x.name, unit, marked)
        parts.append((Table(name, tuple(columns), data, title + estimated), chart))
    return parts
