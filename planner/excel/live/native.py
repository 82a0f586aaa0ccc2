"""What xlwings has no common call for: COM on Windows, and AppleScript on a Mac."""

import sys
from datetime import UTC, datetime
from typing import Any

import xlwings as xw

from planner.excel.cell_errors import error_text
from planner.inputs.raw import CellError

ON_MAC = sys.platform == "darwin"
_FREE_FLOATING = 3  # xlFreeFloating
_LABELS_LOW = -4134  # xlTickLabelPositionLow


def read_block(area: xw.Range) -> list[list[Any]]:
    """The values of a range, with a CellError for each error.

    xlwings' own `err_to_str` will not do: it knows neither #SPILL! nor #CALC!, cannot tell an
    error from the text "#N/A", and fails on a Mac for more than one row (version 0.37.8).
    """
    if ON_MAC:
        return _read_on_mac(area)
    rows = as_rows(area.raw_value, area.shape)
    for row in rows:
        for index, value in enumerate(row):
            if type(value) is int:  # numbers arrive as floats
                text = error_text(value)
                row[index] = CellError(text) if text else float(value)
            elif value == "":
                row[index] = None
            elif getattr(value, "tzinfo", None):  # COM calls every date UTC
                row[index] = datetime(*value.timetuple()[:6])
    return rows


def _read_on_mac(area: xw.Range) -> list[list[Any]]:
    """AppleScript gives an error as a blank; only the text that the cell shows tells."""
    shape = area.shape
    rows = as_rows(area.options(ndim=2).value, shape)
    if not any(None in row for row in rows):
        return rows
    for row, texts in zip(rows, as_rows(area.api.string_value.get(), shape), strict=True):
        for index, text in enumerate(texts):
            if row[index] is None and isinstance(text, str) and text.startswith("#"):
                row[index] = CellError(text)
    return rows


def write_block(area: xw.Range, rows: list[list[Any]]) -> None:
    """Fill a range of exactly this size in one call; xlwings' `value` makes dozens on a Mac."""
    if ON_MAC:
        area.raw_value = [["" if cell is None else cell for cell in row] for row in rows]
    else:  # COM would shift a time with no zone from local time to UTC
        area.raw_value = [
            [cell.replace(tzinfo=UTC) if isinstance(cell, datetime) else cell for cell in row]
            for row in rows
        ]


def as_rows(value: Any, shape: tuple[int, int]) -> list[list[Any]]:
    """Rows of cells, from what Excel gives for a range: a scalar, a flat list or a matrix."""
    if not isinstance(value, list | tuple):
        return [[value]]
    if isinstance(value[0], list | tuple):
        return [list(row) for row in value]
    return [list(value)] if shape[0] == 1 else [[cell] for cell in value]


def counts_from_1904(book: xw.Book) -> bool:
    return bool(book.api.date_1904.get() if ON_MAC else book.api.Date1904)


def show_all_rows(sheet: xw.Sheet) -> None:
    """Clear the sheet's filters: Excel misplaces a block that is written over filtered rows."""
    for table in sheet.tables:
        if table.show_autofilter:
            table.autofilter.clear()
    if ON_MAC:
        if sheet.api.filter_mode.get():
            sheet.api.show_all_data()
    elif sheet.api.FilterMode:
        sheet.api.ShowAllData()


def is_protected(sheet: xw.Sheet) -> bool:
    return bool(sheet.api.protect_contents.get() if ON_MAC else sheet.api.ProtectContents)


def show(sheet: xw.Sheet) -> None:
    """xlwings' own `activate` also reorders programs' windows, for which a Mac asks permission."""
    sheet.impl.activate()


def freeze(sheet: xw.Sheet, rows: int, columns: int) -> None:
    """Keep the first rows and columns in view. Panes belong to the window: this shows the sheet."""
    show(sheet)
    app = sheet.book.app.api
    if ON_MAC:
        app.active_window.split_column.set(columns)
        app.active_window.split_row.set(rows)
        app.active_window.freeze_panes.set(True)
    else:
        window = app.ActiveWindow
        window.SplitColumn = columns
        window.SplitRow = rows
        window.FreezePanes = True


def remove_series(chart: xw.Chart) -> None:
    """Excel may fill a new chart with the cells round the cursor."""
    for index in reversed(range(len(chart.series))):
        series = chart.series[index].api
        if ON_MAC:
            series.delete()
        else:
            series.Delete()


def add_series(chart: xw.Chart, name: str, x: xw.Range, y: xw.Range) -> None:
    """Add one series. xlwings can only chart a whole block of adjacent columns."""
    inner = chart.api[1]
    if ON_MAC:
        from appscript import k

        properties = {k.name: name, k.series_values: y.api, k.xvalues: x.api}
        inner.make(new=k.series, at=inner.end, with_properties=properties)
    else:
        series = inner.SeriesCollection().NewSeries()
        series.Name = name
        series.Values = y.api
        series.XValues = x.api


def label_points(series: Any, labels: list[str]) -> None:
    for number, label in enumerate(labels, 1):
        if ON_MAC:
            point = series.api.series_points[number]
            point.has_data_label.set(True)
            point.data_label_object.data_label_text.set(label)
        else:
            point = series.api.Points(number)
            point.HasDataLabel = True
            point.DataLabel.Text = label


def put_labels_outside(axis: Any) -> None:
    """Or they stand across the plot where values are negative, as a reorder point of -1 is."""
    if ON_MAC:
        from appscript import k

        axis.api.tick_label_position.set(k.tick_label_position_low)
    else:
        axis.api.TickLabelPosition = _LABELS_LOW


def float_freely(chart: xw.Chart) -> None:
    """Keep the chart's size and place when rows are added, deleted or filtered."""
    frame = chart.api[0]
    if ON_MAC:
        from appscript import k

        frame.placement.set(k.placement_free_floating)
    else:
        frame.Placement = _FREE_FLOATING


def indent(cells: xw.Range, level: int) -> None:
    if ON_MAC:
        cells.api.indent_level.set(level)
    else:
        cells.api.IndentLevel = level


def allow_other_entries(cells: xw.Range) -> None:
    """Make a drop-down a suggestion: a value that is not on its list is accepted too."""
    if ON_MAC:
        cells.api.validation.show_error.set(False)
    else:
        cells.api.Validation.ShowError = False
