"""Stock value and service from review to review."""

from collections.abc import Sequence

import pandas as pd

from planner.sheets.sheet import Chart, Column, Table
from planner.workflows.overview.figures import TrendPoint

TREND_TABLE = "ReviewTrend"
_PERIOD = Column("Demand up to", width=14, help="The last day of the history that was reviewed.")
_REVIEWED = Column("Reviewed", "date", 14, "The day of that review's last run.")
_VALUES = (
    Column("Value in force", "money", 16, "The most that the current reorder points hold."),
    Column("Value of the plan", "money", 17, "The most that the plan holds: price × max stock."),
)
_SERVICE = (
    Column("Service in force", "share", 17, "Over all orders, with the current reorder points."),
    Column("Service of the plan", "share", 18, "Over all orders, with the plan's."),
)


def trend_table(points: Sequence[TrendPoint]) -> Table:
    columns = (_PERIOD, _REVIEWED, *_VALUES, *_SERVICE)
    data = pd.DataFrame(list(map(tuple, points)), columns=[column.name for column in columns])
    data = data.astype({column.name: float for column in (*_VALUES, *_SERVICE)})
    data[_REVIEWED.name] = pd.to_datetime(data[_REVIEWED.name])
    return Table(TREND_TABLE, columns, data, "From review to review")


def trend_charts(table: Table) -> tuple[Chart, ...]:
    """A chart of the values and one of the service. A single point is no trend, and gets none."""
    charts = []
    for what, columns in (("Stock value", table.columns[2:4]), ("Service", table.columns[4:])):
        series = tuple(column.name for column in columns)
        if len(table.data) > 1 and table.data[list(series)].notna().any(axis=None):
            title = f"{what} from review to review"
            charts.append(Chart(title, "line", table.name, _PERIOD.name, series))
    return tuple(charts)
