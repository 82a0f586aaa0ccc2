"""Result sheets in an XlsxWriter workbook."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd
import xlsxwriter

from planner.sheets.layout import Place, column_widths, is_text, place_tables
from planner.sheets.sheet import (
    GROUP_LINE_COLOUR,
    HEADER_COLOUR,
    INPUT_COLOUR,
    NUMBER_FORMATS,
    QUIET_COLOUR,
    TONE_COLOURS,
    Column,
    Kind,
    Sheet,
)
from planner.sheets.xlsx_charts import add_charts
from planner.sheets.xlsx_rows import add_rows
from planner.version import FORMAT_VERSION

AUTHOR = "planner"
LONG_TABLE = 1000
_FORMATS: WeakKeyDictionary[Any, dict[tuple[Any, ...], Any]] = WeakKeyDictionary()


def write_workbook(sheets: Sequence[Sheet], path: Path) -> None:
    draft = io.BytesIO()
    workbook = xlsxwriter.Workbook(draft, {"in_memory": True})
    workbook.set_properties({"author": AUTHOR, "title": "planner results"})
    workbook.set_custom_property("Format version", FORMAT_VERSION)
    unfinished = {}
    for number, sheet in enumerate(sheets, start=1):
        *_, last = place_tables(sheet).values()
        charted = any(chart.table == last.table.name for chart in sheet.charts)
        if len(last.table.data) > LONG_TABLE and not charted and not last.table.row_kinds:
            unfinished[number] = last
        write_sheet(workbook, sheet, last.table.name if number in unfinished else "")
    workbook.close()
    with path.open("wb") as file:
        add_rows(draft, file, unfinished)


def write_sheet(workbook: Any, sheet: Sheet, unfinished: str = "") -> Any:
    """Add `sheet`, and return the worksheet. The table named `unfinished` gets one row only."""
    page = workbook.add_worksheet(sheet.name)
    places = place_tables(sheet)
    for index, width in enumerate(column_widths(sheet)):
        page.set_column(index, index, width or None, None, {"hidden": not width})
    page.hide_gridlines(2)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if sheet.title:
        title = _format(workbook, bold=True, font_size=16, font_color=HEADER_COLOUR)
        page.write_string(0, 0, sheet.title, title)
        for row, line in enumerate(sheet.lines, start=1):
            page.write_string(row, 0, line, _format(workbook, font_color=QUIET_COLOUR))
    elif len(sheet.tables) == 1:
        page.freeze_panes(1, 1)
        page.repeat_rows(0)
    else:
        page.freeze_panes(0, 1)  # a frozen header would stand over the tables further down
    for place in places.values():
        one_row = place.table.name == unfinished
        _write_frame(workbook, page, place, one_row)
        for index, column in enumerate(place.table.columns):
            _write_cells(workbook, page, place, index, one_row)
            _guide(workbook, page, place, index, column)
    add_charts(workbook, page, sheet, places)
    if sheet.hidden:
        page.hide()
    return page


def _format(workbook: Any, **properties: Any) -> Any:
    known = _FORMATS.setdefault(workbook, {})
    key = tuple(sorted(properties.items()))
    if key not in known:
        known[key] = workbook.add_format(properties)
    return known[key]


def _write_frame(workbook: Any, page: Any, place: Place, one_row: bool) -> None:
    table, top = place.table, place.header_row
    filters = top == 0
    if place.shows_title:
        title = _format(workbook, bold=True, font_size=12, font_color=HEADER_COLOUR)
        page.write_string(top - 1, 0, table.title, title)
    page.add_table(
        top,
        0,
        top + 1 if one_row else place.last_row,
        len(table.columns) - 1,
        {
            "name": table.name,
            "style": "Table Style Light 1",
            "autofilter": filters,
            "columns": [
                {"header": column.name, "header_format": _header(workbook, place, index, filters)}
                for index, column in enumerate(table.columns)
            ],
        },
    )
    if any(len(column.name) + 3 * filters > column.width > 0 for column in table.columns):
        page.set_row(top, 32)
    if table.grouped:
        line = _format(workbook, top=1, top_color=GROUP_LINE_COLOUR)
        rule = {"type": "formula", "criteria": f"=$A{top + 2}<>$A{top + 1}", "format": line}
        page.conditional_format(top + 1, 0, place.last_row, len(table.columns) - 1, rule)


def _header(workbook: Any, place: Place, index: int, filters: bool) -> Any:
    column = place.table.columns[index]
    clear_of_button = 2 if filters and column.kind != "text" else 0
    return _format(
        workbook,
        bold=True,
        font_color="#FFFFFF",
        bg_color=HEADER_COLOUR,
        text_wrap=True,
        valign="top",
        align="left" if column.kind == "text" else "right",
        indent=clear_of_button or place.indent(index),
    )


def _write_cells(workbook: Any, page: Any, place: Place, index: int, one_row: bool) -> None:
    column = place.table.columns[index]

    def style(kind: Kind) -> Any:
        extras: dict[str, Any] = {"bg_color": INPUT_COLOUR} if column.editable else {}
        if place.indent(index):
            extras |= {"align": "left", "indent": 1}
        return _format(
            workbook, num_format=NUMBER_FORMATS[kind], text_wrap=column.wrap, valign="top", **extras
        )

    cells = place.table.data[column.name].iloc[: 1 if one_row else None]
    row_kinds = place.table.row_kinds if column.kind != "text" else ()
    kinds = row_kinds or (column.kind,) * len(cells)
    styles = {kind: style(kind) for kind in set(kinds)}
    blanks = pd.isna(cells).tolist()
    rows = range(place.header_row + 1, place.last_row + 1)
    for row, value, blank, kind in zip(rows, cells.tolist(), blanks, kinds, strict=False):
        if blank or value == "":
            if column.editable or one_row:
                page.write_blank(row, index, None, styles[kind])
        elif is_text(value, kind):
            _write_text(page, row, index, str(value), styles[kind])
        elif kind == "date":
            page.write_datetime(row, index, value, styles[kind])
        else:
            page.write_number(row, index, value, styles[kind])


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup
        page.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        page.write_string(row, column, text, style)


def _guide(workbook: Any, page: Any, place: Place, index: int, column: Column) -> None:
    """A header's help text, and its cells' drop-down and colours."""
    header, cells = (
        (place.header_row, index) * 2,
        (place.header_row + 1, index, place.last_row, index),
    )
    if column.help:
        prompt = {"input_title": column.name[:32], "input_message": column.help[:255]}
        page.data_validation(*header, {"validate": "any", **prompt})
    if column.choices:
        choices = {"validate": "list", "source": list(column.choices), "show_error": False}
        page.data_validation(*cells, choices)
    for text, tone in column.tones:
        fill, font = TONE_COLOURS[tone]
        colours = _format(workbook, bg_color=fill, font_color=font)
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": colours}
        page.conditional_format(*cells, rule)
