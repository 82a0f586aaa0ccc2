"""Summary's table and charts of stock value and service from review to review."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from planner.sheets.sheet import Chart, Column, Sheet, Table

TABLE = "ReviewTrend"
_PERIOD = Column("Demand up to", width=14, help="The last day of the history that was reviewed.")
_VALUES = (
    Column("Value in force", "money", 16, "Price × max stock, with the current reorder points."),
    Column("Value of the plan", "money", 17, "Price × max stock, with the plan's."),
)
_SERVICE = (
    Column("Service in force", "share", 17, "Over all orders, with the current reorder points."),
    Column("Service of the plan", "share", 18, "Over all orders, with the plan's."),
)
_REVIEWED = Column("Reviewed", "date", 14, "The day of that review's last run.")


def with_trend(sheets: Sequence[Sheet], trend: Sequence[Sequence[object]]) -> tuple[Sheet, ...]:
    """The sheets, with the trend on Summary if they have one. A row of `trend` is a Standing."""
    return tuple(
        _added(sheet, trend) if trend and sheet.name == "Summary" else sheet for sheet in sheets
    )


def _added(summary: Sheet, trend: Sequence[Sequence[object]]) -> Sheet:
    if any(table.name == TABLE for table in summary.tables):
        return summary
    columns = (_PERIOD, _REVIEWED, *_VALUES, *_SERVICE)
    data = pd.DataFrame(list(map(tuple, trend)), columns=[column.name for column in columns])
    data = data.astype({column.name: float for column in (*_VALUES, *_SERVICE)})
    data[_REVIEWED.name] = pd.to_datetime(data[_REVIEWED.name])
    table = Table(TABLE, columns, data, "From review to review")
    charts = [
        Chart(f"{what} from review to review", "line", TABLE, _PERIOD.name, names, _PERIOD.name)
        for what, series in (("Stock value", _VALUES), ("Service", _SERVICE))
        if data[list(names := tuple(column.name for column in series))].notna().any(axis=None)
    ]
    *results, run = summary.tables
    return replace(summary, tables=(*results, table, run), charts=(*summary.charts, *charts))
