"""Native charts of result tables, drawn anew by every run."""

from itertools import cycle

import xlwings as xw

from planner.excel.live import native
from planner.excel.live.reading import Area
from planner.excel.live.tables import Written
from planner.sheets.layout import CHART_GAP, CHART_HEIGHT, CHART_WIDTH
from planner.sheets.sheet import SERIES_COLOURS, Chart, Sheet, Table

NAME_PREFIX = "Planner chart "
POINTS_A_PIXEL = 0.75
MOST_LABELS = 50
_TYPES = {
    "column": "column_clustered",
    "bar": "bar_clustered",
    "line": "line_markers",
    "scatter": "xy_scatter",
    "curve": "xy_scatter_lines_no_markers",
}


def draw_charts(sheet: xw.Sheet, result: Sheet, tables: list[Written], whole_format: str) -> None:
    """Replace our charts, to the right of the tables. The user's own charts stay."""
    for name in [chart.name for chart in sheet.charts]:
        if name.startswith(NAME_PREFIX):
            sheet.charts[name].delete()
    filled = {one.table.name: one for one in tables if len(one.table.data)}
    charts = [chart for chart in result.charts if chart.table in filled]
    if not charts:
        return
    areas = {one.table.name: Area.of(sheet.tables[one.name].range) for one in tables}
    first_row = 3 + len(result.lines) if result.title else 1
    corner = Area(sheet, first_row, max(area.last_column for area in areas.values()) + 2).range
    left, top = corner.left, corner.top
    width, height = CHART_WIDTH * POINTS_A_PIXEL, CHART_HEIGHT * POINTS_A_PIXEL
    drawn = []
    for index, chart in enumerate(charts):
        down = index * (CHART_HEIGHT + CHART_GAP) * POINTS_A_PIXEL
        name = f"{NAME_PREFIX}{index + 1}"
        live = sheet.charts.add(left, top + down, width, height, name=name, style=None)
        try:
            _plot(live, chart, filled[chart.table], areas[chart.table])
        except Exception:
            live.delete()  # half a chart would mislead
            raise
        drawn.append(live)
    for live, chart in zip(drawn, charts, strict=True):
        _decorate(live, chart, filled[chart.table].table, whole_format)


def _plot(live: xw.Chart, chart: Chart, written: Written, area: Area) -> None:
    rows = Area(area.sheet, area.row, area.column, len(written.table.data) + 1)
    x = written.cells(rows, chart.x).range
    native.remove_series(live)
    for name in chart.series:
        native.add_series(live, name, x, written.cells(rows, name).range)
    live.chart_type = _TYPES[chart.kind]
    live.title = chart.title


def _decorate(live: xw.Chart, chart: Chart, table: Table, whole_format: str) -> None:
    native.float_freely(live)
    live.legend.visible = len(chart.series) > 1
    if len(chart.series) > 1:
        live.legend.position = "bottom"
    live.category_axis.title = chart.x_title or None
    live.value_axis.title = chart.y_title or None
    if chart.kind == "bar":  # the first row on top, as in the table
        live.category_axis.reverse_order = True
    kind = next(column.kind for column in table.columns if column.name == chart.series[0])
    if kind == "share" and (table.data[list(chart.series)].max() > 0.9).any():
        live.value_axis.maximum_scale = 1
    if kind == "money":
        live.value_axis.number_format = whole_format
    for name, series, colour in zip(chart.series, live.series, cycle(SERIES_COLOURS)):
        _paint(series, chart, name, colour)
        if chart.labels and len(table.data) <= MOST_LABELS:
            native.label_points(series, table.data[chart.labels].map(str).tolist())
    for axis in (live.category_axis, live.value_axis):
        native.put_labels_outside(axis)


def _paint(series: xw.ChartSeries, chart: Chart, name: str, colour: str) -> None:
    if chart.kind in ("column", "bar"):
        series.set(fill_color=colour)
        return
    if name in chart.marked:
        series.set(chart_type=_TYPES["scatter"])
    elif chart.kind != "scatter":
        series.set(line_color=colour)
    if chart.kind != "curve" or name in chart.marked:
        series.set(
            marker_style="circle",
            marker_size=11 if name in chart.marked else 7,
            marker_foreground_color=colour,
            marker_background_color=colour,
        )
