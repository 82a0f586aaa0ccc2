"""Stock value and service from review to review."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from planner.inputs.raw import RawSheet
from planner.sheets.sheet import Sheet
from planner.workflows.overview.figures import TrendPoint, known
from planner.workflows.overview.trend import TREND_TABLE, trend_charts, trend_table
from planner.workflows.review.plan import Plan
from planner.workflows.review.state import ReviewState
from planner.workflows.review.state_sheet import DamagedState, read_figures

START = "Start"
"""In place of a period: how things stood before the first change came into force."""


def extended_trend(state: ReviewState, plan: Plan) -> tuple[TrendPoint, ...]:
    """The trend with this review's point, which takes the place of an earlier run's."""
    today, after = plan.totals.today, plan.totals.plan
    figures = today.stock_value, after.stock_value, today.service, after.service
    point = TrendPoint(state.period, date.today().isoformat(), *map(known, figures))
    points = {one.period: one for one in (*state.trend, point)}
    return tuple(points[key] for key in sorted(points, key=lambda key: (key != START, key)))


def with_start(state: ReviewState) -> tuple[TrendPoint, ...]:
    """The trend when decisions come into force: its first point is not to be replaced."""
    if not state.trend or state.trend[0].period != state.period:
        return state.trend
    return (state.trend[0]._replace(period=START), *state.trend)


def with_trend(sheets: Sequence[Sheet], trend: Sequence[TrendPoint]) -> tuple[Sheet, ...]:
    """The sheets, with the trend's table on Summary if they have one."""
    return tuple(
        _added(sheet, trend) if trend and sheet.name == "Summary" else sheet for sheet in sheets
    )


def with_stored_trend(sheets: Sequence[Sheet], state: RawSheet) -> tuple[Sheet, ...]:
    """`with_trend`, from the sheet Review state. If that is damaged, the next review says so."""
    try:
        return with_trend(sheets, read_figures(state).trend)
    except DamagedState:
        return tuple(sheets)


def _added(summary: Sheet, trend: Sequence[TrendPoint]) -> Sheet:
    if any(table.name == TREND_TABLE for table in summary.tables):
        return summary
    *results, run = summary.tables
    table = trend_table(trend)
    charts = (*summary.charts, *trend_charts(table))
    return replace(summary, tables=(*results, table, run), charts=charts)
