"""Native charts of result tables, drawn anew when their sheet changes."""

import math
from itertools import cycle

import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area
from planner.excel.live.tables import WrittenTable
from planner.sheets.layout import CHART_ROW_HEIGHT, chart_boxes, first_row
from planner.sheets.sheet import Chart, Sheet, Table
from planner.sheets.styles import SERIES_COLOURS, TABLE_TITLE

NAME_PREFIX = "Planner chart "
POINTS_A_PIXEL = 0.75
MOST_LABELS = 50
MOST_STEPS = 5
"""Along the bottom of a chart, where large amounts would run into each other."""
_TYPES = {
    "column": "column_clustered",
    "bar": "bar_clustered",
    "line": "line_markers",
    "scatter": "xy_scatter",
    "curve": "xy_scatter_lines_no_markers",
}


def count_charts(sheet: xw.Sheet) -> int:
    """How many of our charts the sheet has."""
    return sum(chart.name.startswith(NAME_PREFIX) for chart in sheet.charts)


def draw_charts(
    sheet: xw.Sheet, result: Sheet, tables: list[WrittenTable], whole_format: str
) -> None:
    """Replace our charts. The user's own charts stay."""
    for name in [chart.name for chart in sheet.charts]:
        if name.startswith(NAME_PREFIX):
            sheet.charts[name].delete()
    if not result.charts:
        return
    filled = {one.table.name: one for one in tables if not one.left_out}
    areas = {name: Area.of(sheet.tables[one.name].range) for name, one in filled.items()}
    if result.one_page:
        last = max(areas.values(), key=lambda area: area.last_row)
        corner = Area(sheet, areas.get(result.charts_below, last).last_row + 1, 1).range
        corner.row_height = CHART_ROW_HEIGHT
    else:
        right = max(area.last_column for area in areas.values())
        corner = Area(sheet, first_row(result) + 1, right + 2).range
    left, top = corner.left, corner.top
    drawn = []
    for number, (chart, box) in enumerate(zip(result.charts, chart_boxes(result), strict=True), 1):
        x, y, width, height = (POINTS_A_PIXEL * n for n in (box.x, box.y, box.width, box.height))
        name = f"{NAME_PREFIX}{number}"
        live = sheet.charts.add(left + x, top + y, width, height, name=name, style=None)
        try:
            _plot(live, chart, filled[chart.table], areas[chart.table])
        except Exception:
            live.delete()  # half a chart would mislead
            raise
        drawn.append(live)
    for live, chart in zip(drawn, result.charts, strict=True):
        _decorate(live, chart, filled[chart.table].table, whole_format)


def _plot(live: xw.Chart, chart: Chart, written: WrittenTable, area: Area) -> None:
    rows = Area(area.sheet, area.row, area.column, len(written.table.data) + 1)
    x = written.cells(rows, chart.x).range
    native.remove_series(live)
    for name in chart.series:
        native.add_series(live, name, x, written.cells(rows, name).range)
    live.chart_type = _TYPES[chart.kind]
    live.title = chart.title


def _decorate(live: xw.Chart, chart: Chart, table: Table, whole_format: str) -> None:
    native.float_freely(live)
    native.size_title(live, TABLE_TITLE.size)
    live.legend.visible = len(chart.series) > 1
    if len(chart.series) > 1:
        live.legend.position = "bottom"
    live.category_axis.title = chart.x_title or None
    live.value_axis.title = chart.y_title or None
    if chart.kind == "bar":  # the first row on top, as in the table
        live.category_axis.reverse_order = True
    _scale_axes(live, chart, table, whole_format)
    for name, series, colour in zip(chart.series, live.series, cycle(SERIES_COLOURS)):
        _paint(series, chart, name, colour)
        if chart.labels and len(table.data) <= MOST_LABELS:
            native.label_points(series, table.data[chart.labels].map(str).tolist())
    for axis in (live.category_axis, live.value_axis):
        native.put_labels_outside(axis)


def _scale_axes(live: xw.Chart, chart: Chart, table: Table, whole_format: str) -> None:
    kinds = {column.name: column.kind for column in table.columns}
    if kinds[chart.series[0]] == "share" and (table.data[list(chart.series)].max() > 0.9).any():
        live.value_axis.maximum_scale = 1
    if chart.y_min is not None:
        live.value_axis.minimum_scale = chart.y_min
    if kinds[chart.series[0]] == "money":
        live.value_axis.number_format = whole_format
    if chart.kind != "curve":
        return
    if kinds[chart.x] == "share":
        live.category_axis.maximum_scale = 1
    elif (largest := table.data[chart.x].max()) >= 10_000:
        least = largest / MOST_STEPS
        power = 10.0 ** math.floor(math.log10(least))
        live.category_axis.major_unit = next(n * power for n in (1, 2, 5, 10) if n * power >= least)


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
