"""What xlwings has no common call for: COM on Windows, and AppleScript on a Mac.

COM's arguments are given by position, with none skipped: under late binding, one that follows a
skipped one does not arrive.
"""

import re
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import xlwings as xw

from planner.problems import PlannerError
from planner.sheets.styles import PageSetup

ON_MAC = sys.platform == "darwin"
POINTS_AN_INCH = 72
LONGEST_ADDRESS = 240
"""Excel cuts the address of many areas short, to fit in 255 characters."""
_VISIBLE = -1  # xlSheetVisible
_VALIDATE_NOTHING, _VALIDATE_LIST = 0, 3  # xlValidateInputOnly, xlValidateList
_ALERT_STOP, _BETWEEN = 1, 1  # xlValidAlertStop, xlBetween
_AND, _OR, _LIST_OF_VALUES = 1, 2, 7  # xlAnd, xlOr, xlFilterValues
_LIST_SEPARATOR = 5  # xlListSeparator
_PORTRAIT, _LANDSCAPE = 1, 2
_FREE_FLOATING = 3  # xlFreeFloating
_IGNORED = 0x800AC472 - 2**32  # VBA_E_IGNORE
_MANUAL_BREAK = -4135  # xlPageBreakManual
_LABELS_LOW = -4134  # xlTickLabelPositionLow


def is_refusal(error: BaseException) -> bool:
    """Whether the exception is Excel's answer to a call, as COM or AppleScript passes it on."""
    names = {kind.__name__ for kind in type(error).__mro__}
    return not names.isdisjoint({"com_error", "ExcelBusyError", "CommandError", "EventError"})


def is_busy(error: BaseException) -> bool:
    """Whether Excel turned a COM call away because someone is clicking or typing in it."""
    details = getattr(error, "excepinfo", None)
    return _IGNORED in (getattr(error, "hresult", None), details and details[5])


def is_blank_on_mac(value: object) -> bool:
    from appscript import k

    return value == "" or value == k.missing_value


def counts_from_1904(book: xw.Book) -> bool:
    return bool(book.api.date_1904.get() if ON_MAC else book.api.Date1904)


class ColumnFilter(NamedTuple):
    """A filter on a table's column, with the `arguments` of COM's Range.AutoFilter that set it."""

    table: xw.main.Table
    arguments: tuple[Any, ...]


def table_filters(sheet: xw.Sheet) -> list[ColumnFilter]:
    """The filters by value or comparison, on Windows. Excel does not hand out those by date."""
    found = []
    for table in () if ON_MAC else filter(_is_filtered, sheet.tables):
        filters = table.api.AutoFilter.Filters
        for field in range(1, filters.Count + 1):
            try:
                if (one := filters.Item(field)).On and (criteria := _criteria(one)):
                    found.append(ColumnFilter(table, (field, *criteria)))
            except Exception as error:
                if not is_refusal(error):
                    raise
    return found


def _criteria(column_filter: Any) -> tuple[Any, ...]:
    operator = column_filter.Operator
    if operator in (_AND, _OR):
        return column_filter.Criteria1, operator, column_filter.Criteria2
    if operator == _LIST_OF_VALUES:
        return column_filter.Criteria1, operator
    return () if operator else (column_filter.Criteria1,)


def set_filters(filters: Sequence[ColumnFilter]) -> None:
    for table, arguments in filters:
        table.api.Range.AutoFilter(*arguments)


def _is_filtered(table: xw.main.Table) -> bool:
    """On a Mac, any table with filter buttons counts as filtered."""
    return bool(table.show_autofilter and (ON_MAC or table.api.AutoFilter.FilterMode))


def show_all_rows(sheet: xw.Sheet) -> None:
    """Clear the sheet's filters: Excel misplaces a block that is written over filtered rows."""
    for table in filter(_is_filtered, sheet.tables):
        table.autofilter.clear()
    if ON_MAC:
        if sheet.api.filter_mode.get():
            sheet.api.show_all_data()
    elif sheet.api.FilterMode:
        sheet.api.ShowAllData()


def is_protected(sheet: xw.Sheet) -> bool:
    return bool(sheet.api.protect_contents.get() if ON_MAC else sheet.api.ProtectContents)


def is_visible(sheet: xw.Sheet) -> bool:
    """On Windows, xlwings passes on Excel's 2 for a sheet that only a macro can unhide."""
    return sheet.visible in (True, _VISIBLE)


def selected_addresses(book: xw.Book) -> list[str]:
    """The address of each area of selected cells; none if a chart or a button is selected.

    xlwings' own `selection` counts the cells, which overflows after Select All. On a Mac it takes
    several single cells for the first one.
    """
    try:
        if not ON_MAC:
            return [area.Address for area in book.app.api.Selection.Areas]
        address = book.app.api.selection.get_address()
    except Exception as error:
        if is_refusal(error) or isinstance(error, AttributeError):
            return []
        raise
    if len(address) >= LONGEST_ADDRESS:
        raise PlannerError(
            "Too many separate cells are selected for Excel to list them: filter the sheet and "
            "select one block of rows, or type the item codes on Start."
        )
    return re.split("[,;]", address)


def unlist(table: xw.main.Table) -> None:
    """Turn a table into plain cells. Excel does not promise that clearing them would do that."""
    if ON_MAC:
        table.api.convert_to_range()
    else:
        table.api.Unlist()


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


def size_title(chart: xw.Chart, points: float) -> None:
    """Excel's own 18 points would leave a small chart little room."""
    if ON_MAC:
        chart.api[1].chart_title.font_object.font_size.set(points)
    else:
        chart.api[1].ChartTitle.Font.Size = points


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


def set_choices(cells: xw.Range, choices: Sequence[str]) -> None:
    """Add a drop-down as a suggestion: a value that is not on its list is accepted too."""
    cells.data_validation.delete()
    if ON_MAC:
        cells.data_validation.set_list(choices)
        cells.api.validation.show_error.set(False)
        return
    # xlwings' own `set_list` counts these settings from 1, and pywin32 gives a tuple.
    region = cells.sheet.book.app.api.International
    separator = region(_LIST_SEPARATOR) if callable(region) else region[_LIST_SEPARATOR - 1]
    cells.api.Validation.Add(_VALIDATE_LIST, _ALERT_STOP, _BETWEEN, separator.join(choices))
    cells.api.Validation.ShowError = False


def set_prompt(cell: xw.Range, title: str, text: str) -> None:
    """What Excel shows while the cell is selected. It allows no more characters than these."""
    cell.data_validation.delete()
    if not text:
        return
    if ON_MAC:
        from appscript import k

        rule = cell.api.validation
        rule.add_data_validation(type=k.validate_input_only)
        rule.input_title.set(title[:32])
        rule.input_message.set(text[:255])
    else:
        rule = cell.api.Validation
        rule.Add(_VALIDATE_NOTHING)
        rule.InputTitle, rule.InputMessage = title[:32], text[:255]


def set_up_page(sheet: xw.Sheet, page: PageSetup, header_row: int | None) -> None:
    """Print one page wide, with the row numbered `header_row` repeated on each page."""
    setup, margin = sheet.page_setup.api, page.margin * POINTS_AN_INCH
    repeated = f"${header_row}:${header_row}" if header_row else ""
    if ON_MAC:
        from appscript import k

        setup.page_orientation.set(k.landscape if page.landscape else k.portrait)
        setup.zoom.set(False)
        setup.fit_to_pages_wide.set(1)
        setup.fit_to_pages_tall.set(page.pages_tall or 9999)  # AppleScript wants a number
        for side in ("left", "right", "top", "bottom"):
            getattr(setup, f"{side}_margin").set(margin)
        setup.center_horizontally.set(not page.landscape)
        setup.print_title_rows.set(repeated)
    else:
        app = sheet.book.app.api
        app.PrintCommunication = False  # or Excel asks the printer about each setting
        try:
            setup.Orientation = _LANDSCAPE if page.landscape else _PORTRAIT
            setup.Zoom = False  # or the next two are ignored
            setup.FitToPagesWide = 1
            setup.FitToPagesTall = page.pages_tall or False
            setup.LeftMargin = setup.RightMargin = setup.TopMargin = setup.BottomMargin = margin
            setup.CenterHorizontally = not page.landscape
            setup.PrintTitleRows = repeated
        finally:
            app.PrintCommunication = True


def start_page_at(row: xw.Range) -> None:
    if ON_MAC:
        from appscript import k

        row.api.page_break.set(k.page_break_manual)
    else:
        row.api.PageBreak = _MANUAL_BREAK


def copy_footer(source: xw.Sheet, sheet: xw.Sheet) -> None:
    """A footer's codes differ with Excel's language, so it is copied from one that a file had."""
    given, setup = source.page_setup.api, sheet.page_setup.api
    if ON_MAC:
        setup.left_footer.set(given.left_footer.get())
        setup.right_footer.set(given.right_footer.get())
    else:
        setup.LeftFooter, setup.RightFooter = given.LeftFooter, given.RightFooter
