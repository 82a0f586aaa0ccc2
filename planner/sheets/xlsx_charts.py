"""Native charts in an XlsxWriter workbook."""

from typing import Any

from planner.sheets.layout import CHART_ROW_HEIGHT, PlacedTable, chart_boxes, chart_corner
from planner.sheets.sheet import Chart, Kind, Sheet
from planner.sheets.styles import HEADER_COLOUR, QUIET_COLOUR, SERIES_COLOURS

_TYPES: dict[str, dict[str, str]] = {
    "column": {"type": "column"},
    "bar": {"type": "bar"},
    "line": {"type": "line"},
    "scatter": {"type": "scatter"},
    "curve": {"type": "scatter", "subtype": "straight"},
}
_AXIS_FORMATS: dict[Kind, str] = {
    "text": "General",
    "integer": "#,##0",
    "number": "General",
    "share": "0.0%",
    "money": "#,##0",
    "date": "yyyy-mm-dd",
}
_QUIET = {"size": 9, "bold": False, "color": QUIET_COLOUR}


def add_charts(workbook: Any, page: Any, sheet: Sheet, places: dict[str, PlacedTable]) -> None:
    row, column = chart_corner(sheet) if sheet.charts else (0, 0)
    if sheet.one_page and sheet.charts:
        page.set_row(row, CHART_ROW_HEIGHT)
    for chart, box in zip(sheet.charts, chart_boxes(sheet), strict=True):
        drawn = _draw(workbook, sheet.name, chart, places[chart.table])
        drawn.set_size({"width": box.width, "height": box.height})
        options = {"x_offset": box.x, "description": chart.title, "object_position": 3}
        # A chart at the very top of its row would print its edge on the page before.
        options["y_offset"] = box.y if sheet.one_page else 4
        page.insert_chart(box.row, column, drawn, options)


def _draw(workbook: Any, sheet_name: str, chart: Chart, place: PlacedTable) -> Any:
    drawn = workbook.add_chart(_TYPES[chart.kind])

    def cells(name: str) -> list[Any]:
        column = place.column(name)
        return [sheet_name, place.header_row + 1, column, place.last_row, column]

    for number, name in enumerate(chart.series):
        series: dict[str, Any] = {"name": name, "categories": cells(chart.x), "values": cells(name)}
        series |= _look(chart, name, SERIES_COLOURS[number % len(SERIES_COLOURS)])
        if chart.labels:
            names = place.table.data[chart.labels].fillna("").map(str)
            texts = [{"value": _plain(text)} if text else {"delete": True} for text in names]
            labels = {"value": True, "custom": texts, "position": "right", "font": _QUIET}
            series["data_labels"] = labels
        drawn.add_series(series)

    kinds = {column.name: column.kind for column in place.table.columns}
    x_axis, y_axis = (
        _axis(chart.x_title, kinds[chart.x]),
        _axis(chart.y_title, kinds[chart.series[0]]),
    )
    y_axis["major_gridlines"] = {"visible": True, "line": {"color": "#E5E5E5"}}
    y_axis |= {"line": {"none": True}, "min": chart.y_min}
    if (
        kinds[chart.series[0]] == "share"
        and (place.table.data[list(chart.series)].max() > 0.9).any()
    ):
        y_axis["max"] = 1
    if chart.kind == "curve" and kinds[chart.x] == "share":
        x_axis["max"] = 1
    if chart.kind == "bar":  # XlsxWriter's x axis is the horizontal one
        x_axis, y_axis = y_axis | {"label_position": "high"}, x_axis | {"reverse": True}
    drawn.set_x_axis(x_axis)
    drawn.set_y_axis(y_axis)
    drawn.set_title(
        {"name": _plain(chart.title), "name_font": {"size": 12, "color": HEADER_COLOUR}}
    )
    drawn.set_legend(
        {"position": "bottom", "font": _QUIET} if len(chart.series) > 1 else {"none": True}
    )
    drawn.set_chartarea({"border": {"color": "#D9D9D9"}})
    return drawn


def _look(chart: Chart, name: str, colour: str) -> dict[str, Any]:
    if chart.kind in ("column", "bar"):
        return {"fill": {"color": colour}, "gap": 60}
    paint = {"type": "circle", "fill": {"color": colour}, "border": {"color": colour}}
    if chart.kind == "scatter" or name in chart.marked:
        return {"marker": paint | {"size": 9}, "line": {"none": True}}
    return {"marker": paint | {"size": 4}, "line": {"color": colour, "width": 2}}


def _axis(title: str, kind: Kind) -> dict[str, Any]:
    return {
        "name": _plain(title) or None,
        "name_font": _QUIET,
        "num_font": _QUIET,
        "num_format": _AXIS_FORMATS[kind],
        "label_position": "low",
        "line": {"color": "#BFBFBF"},
        "major_gridlines": {"visible": False},
    }


def _plain(text: str) -> str:
    """Text that XlsxWriter cannot take for a reference to a cell, as it would `a!B2`."""
    return text.replace("!", "ǃ")
