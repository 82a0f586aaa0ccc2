"""Result sheets in an XlsxWriter workbook."""

import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd
import xlsxwriter

from planner.sheets import styles
from planner.sheets.layout import (
    LINE_HEIGHT,
    TITLE_HEIGHT,
    PlacedTable,
    arranged,
    column_widths,
    is_text,
    page_breaks,
    place_tables,
    printed_columns,
)
from planner.sheets.outlines import outline_properties
from planner.sheets.sheet import Column, Sheet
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
    sheets, unfinished = list(map(arranged, sheets)), {}
    for name, value in outline_properties(sheets).items():
        workbook.set_custom_property(name, value)
    for number, sheet in enumerate(sheets, start=1):
        for last in [*place_tables(sheet).values()][-1:]:
            charted = any(chart.table == last.table.name for chart in sheet.charts)
            if len(last.table.data) > LONG_TABLE and not charted and not last.table.row_kinds:
                unfinished[number] = last
        _write_sheet(workbook, sheet, unfinished.get(number))
    workbook.close()
    with path.open("wb") as file:
        add_rows(draft, file, unfinished)


def format_of(workbook: Any, style: styles.Style) -> Any:
    """XlsxWriter's format for a style."""
    properties = {
        "bold": style.bold,
        "font_size": style.size,
        "font_color": style.colour,
        "bg_color": style.fill,
        "align": style.align,
        "indent": style.indent,
        "text_wrap": style.wrap,
        "valign": "top" if style.top else "",
        "num_format": style.number_format,
    }
    return _format(workbook, **{name: value for name, value in properties.items() if value})


def set_up_page(page: Any, setup: styles.PageSetup, header_row: int | None = None) -> None:
    if setup.landscape:
        page.set_landscape()
    else:
        page.center_horizontally()
    page.fit_to_pages(1, setup.pages_tall)
    page.set_margins(setup.margin, setup.margin, setup.margin, setup.margin + 0.2)
    page.set_footer(setup.footer)
    if header_row is not None:
        page.repeat_rows(header_row)


def _write_sheet(workbook: Any, sheet: Sheet, unfinished: PlacedTable | None) -> Any:
    """Write one sheet. Of the long `unfinished` table only the first row is written here.

    `xlsx_rows.add_rows` adds its other rows afterwards, which is much faster.
    """
    page = workbook.add_worksheet(sheet.name)
    places = place_tables(sheet)
    for index, width in enumerate(column_widths(sheet)):
        page.set_column(index, index, width or None, None, {"hidden": not width})
    page.hide_gridlines(2)
    setup = styles.page_setup(sheet)
    repeated = places.get(setup.repeated_table)
    set_up_page(page, setup, repeated.header_row if repeated else None)
    if sheet.last_printed_table or sheet.last_printed_column:
        last = places.get(sheet.last_printed_table, [*places.values()][-1])
        page.print_area(0, 0, last.last_row, printed_columns(sheet) - 1)
    page.set_h_pagebreaks(page_breaks(sheet))
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if sheet.title:
        page.set_row(0, TITLE_HEIGHT)
        _write_text(page, 0, 0, sheet.title, format_of(workbook, styles.TITLE))
        for row, line in enumerate(sheet.lines, start=1):
            _write_text(page, row, 0, line, format_of(workbook, styles.LINE))
    elif len(sheet.tables) == 1:
        page.freeze_panes(1, 1)
    else:
        page.freeze_panes(0, 1)  # a frozen header would stand over the tables further down
    for place in places.values():
        one_row = unfinished is not None and place.table is unfinished.table
        _write_frame(workbook, page, place, one_row)
        for index, column in enumerate(place.table.columns):
            _write_cells(workbook, page, place, index, one_row)
            _guide(workbook, page, place, index, column)
    add_charts(workbook, page, sheet, places)
    if sheet.hidden or sheet.details:
        page.hide()
    return page


def _format(workbook: Any, **properties: Any) -> Any:
    known = _FORMATS.setdefault(workbook, {})
    key = tuple(sorted(properties.items()))
    if key not in known:
        known[key] = workbook.add_format(properties)
    return known[key]


def _write_frame(workbook: Any, page: Any, place: PlacedTable, one_row: bool) -> None:
    table, top = place.table, place.header_row
    if place.shows_title:
        _write_text(page, top - 1, 0, table.title, format_of(workbook, styles.TABLE_TITLE))
    headers = [
        {"header": one.name, "header_format": format_of(workbook, styles.header_style(place, n))}
        for n, one in enumerate(table.columns)
    ]
    options = {"name": table.name, "style": styles.TABLE_STYLE, "autofilter": place.has_filters}
    bottom = top + 1 if one_row else place.last_row
    page.add_table(top, 0, bottom, len(headers) - 1, options | {"columns": headers})
    page.set_row(top, place.header_height)
    shown = replace(place, table=replace(table, data=table.data[:1])) if one_row else place
    for row, height in enumerate(shown.row_heights(), top + 1):
        if height > LINE_HEIGHT:
            page.set_row(row, height)
    if table.grouped:
        line = _format(workbook, top=1, top_color=styles.GROUP_LINE_COLOUR)
        rule = {"type": "formula", "criteria": f"=$A{top + 2}<>$A{top + 1}", "format": line}
        page.conditional_format(top + 1, 0, place.last_row, len(table.columns) - 1, rule)


def _write_cells(workbook: Any, page: Any, place: PlacedTable, index: int, one_row: bool) -> None:
    column = place.table.columns[index]
    cells = place.table.data[column.name].iloc[: 1 if one_row else None]
    row_kinds = place.table.row_kinds if column.kind != "text" else ()
    kinds = row_kinds or (column.kind,) * len(cells)
    formats = {one: format_of(workbook, styles.cell_style(place, index, one)) for one in set(kinds)}
    blanks = pd.isna(cells).tolist()
    rows = range(place.header_row + 1, place.last_row + 1)
    for row, value, blank, kind in zip(rows, cells.tolist(), blanks, kinds, strict=False):
        if blank or value == "":
            if column.editable or one_row:
                page.write_blank(row, index, None, formats[kind])
        elif is_text(value, kind):
            _write_text(page, row, index, str(value), formats[kind])
        elif kind == "date":
            page.write_datetime(row, index, value, formats[kind])
        else:
            page.write_number(row, index, value, formats[kind])


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup
        page.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        page.write_string(row, column, text, style)


def _guide(workbook: Any, page: Any, place: PlacedTable, index: int, column: Column) -> None:
    """Add a header's help text, and the drop-down list and the colours of its cells."""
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
        fill, font = styles.TONE_COLOURS[tone]
        colours = _format(workbook, bg_color=fill, font_color=font)
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": colours}
        page.conditional_format(*cells, rule)
