"""The Budget curve sheet."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from planner.inputs.names import counted
from planner.sheets.sheet import Chart, Column, Sheet, Table
from planner.workflows.budget.curve import EACH_PART, THIS_PLAN, TODAY, CurvePoint
from planner.workflows.totals import Totals

_VALUE, _SERVICE, _SHADOW_PRICE = "Stock value", "Expected service", "Value for one more order"
_CHART_FROM = 0.8
_COLUMNS = (
    Column(
        _VALUE, "integer", 13, "The most that is held: price × max stock. Use it as Stock budget."
    ),
    Column(_SERVICE, "share", 10, "The share of all orders in time that this stock value can buy."),
    Column(
        "Service by value",
        "share",
        10,
        "The service if each order counts for its money. Expensive parts wait more often.",
    ),
    Column("Parts not stocked", "integer", 10, "Parts with expected orders and no stock anywhere."),
    Column(
        _SHADOW_PRICE, "integer", 15, "The stock value that serves one more order a year in time."
    ),
)
_MARKS = {
    TODAY: "The service of today's reorder points, in the row of their stock value.",
    EACH_PART: "The service with a target for each part, in the row of its stock value.",
    THIS_PLAN: "The service of the plan on Reorder points, in the row of its stock value.",
}


def budget_sheet(points: Sequence[CurvePoint], marks: Mapping[str, Totals], currency: str) -> Sheet:
    shown = tuple(name for name in _MARKS if name in marks)
    columns = (
        *_COLUMNS,
        *(Column(name, "share", 11, _MARKS[name]) for name in shown),
        Column("Note", width=40, help="What the row answers.", wrap=True),
    )
    rows = pd.DataFrame(
        [_row(point, marks) for point in points], columns=[column.name for column in columns]
    )
    services = [mark.service - 0.02 for mark in marks.values() if mark.service > 0.02]
    services.append(max(rows[_SERVICE].max() - 0.1, 0))
    chart = Chart(
        "The most service that the stock can buy",
        "curve",
        "BudgetCurve",
        _VALUE,
        (_SERVICE, *shown),
        x_title=f"Stock value, {currency}" if currency else "Stock value",
        y_title="Share of all orders in time",
        marked=shown,
        y_min=math.floor(10 * min(_CHART_FROM, *services)) / 10,
    )
    return Sheet("Budget curve", (Table("BudgetCurve", columns, rows),), (chart,))


def _row(point: CurvePoint, marks: Mapping[str, Totals]) -> dict[str, object]:
    row: dict[str, object] = {_VALUE: round(point.value, 6), _SHADOW_PRICE: point.shadow_price}
    notes = [f"{point.title}."] if point.title else []
    if best := point.best:
        row[_SERVICE], row["Service by value"] = best.service, best.service_by_value
        row["Parts not stocked"] = round(best.not_stocked)
    else:
        notes.append("That is less than the least possible stock.")
    if marked := marks.get(point.mark):
        row[point.mark] = marked.service
        if marked is not best:
            count = round(marked.not_stocked)
            parts = f"{counted(count, 'part')} not stocked" if count else "every part stocked"
            notes.append(f"{point.mark}: {marked.service_by_value:.1%} by value, with {parts}.")
    return row | {"Note": " ".join(notes)}
