"""What follows once a sheet's values are safely in: tidying, colours, drop-downs and charts."""

from dataclasses import replace
from functools import partial

import xlwings as xw

from planner.excel.live import native
from planner.excel.live.charts import draw_charts
from planner.excel.live.journal import Journal
from planner.excel.live.reading import Area
from planner.excel.live.tables import Written
from planner.sheets.layout import Place, column_widths
from planner.sheets.sheet import (
    HEADER_COLOUR,
    INPUT_COLOUR,
    NUMBER_FORMATS,
    QUIET_COLOUR,
    TONE_COLOURS,
    Column,
    Sheet,
)

HEADER_HEIGHT = 32


def finish_sheet(
    sheet: xw.Sheet,
    result: Sheet,
    heading: list[str],
    tables: list[Written],
    is_new: bool,
    journal: Journal,
) -> None:
    """Queue the finishing steps of a sheet. If Excel refuses one, the others still run."""
    layout, name = f"the layout of {result.name}", result.name
    for written in tables:
        journal.afterwards(layout, partial(_trim, sheet, written))
    if result.hidden:
        journal.afterwards(layout, partial(setattr, sheet, "visible", False))
        return
    if is_new:
        journal.afterwards(layout, partial(_set_up, sheet, result))
    if len(tables) == 1:
        journal.afterwards(layout, partial(_hide_columns, sheet, tables[0]))
    if heading:
        journal.afterwards(layout, partial(_style_heading, sheet, heading))
    for written in tables:
        filters = written is tables[0] and not result.title
        journal.afterwards(layout, partial(_style_table, sheet, written, filters))
        journal.afterwards(f"the colours of {name}", partial(_style_cells, sheet, written))
        journal.afterwards(f"the help on {name}", partial(_add_help, sheet, written))
    charts = partial(
        draw_charts, sheet, result, tables, journal.spelling(NUMBER_FORMATS["integer"])
    )
    journal.afterwards(f"the charts of {name}", charts)


def _area(sheet: xw.Sheet, written: Written) -> Area:
    """Where the table's header and rows are now."""
    area = Area.of(sheet.tables[written.name].range)
    return replace(area, height=1 + max(len(written.table.data), 1))


def _trim(sheet: xw.Sheet, written: Written) -> None:
    """Drop the last columns if they are no longer results, and the formats of rows that went."""
    area = _area(sheet, written)
    if spare := written.spare_columns:
        live = sheet.tables[written.name]
        whole = Area.of(live.range)
        live.resize(replace(whole, width=whole.width - spare).range)
        replace(whole, column=whole.last_column - spare + 1, width=spare).range.clear()
    below = Area.of(sheet.tables[written.name].range).last_row + 1
    if (gone := area.row + written.former_height - below) > 0:
        cells = replace(area, row=below, height=gone).range
        cells.clear_formats()
        cells.data_validation.delete()


def _set_up(sheet: xw.Sheet, result: Sheet) -> None:
    """Only for a new sheet: after that, its widths and panes are the user's to change."""
    for column, width in enumerate(column_widths(result), 1):
        Area(sheet, 1, column).range.column_width = width
    sheet.show_gridlines = False
    if not result.title:
        native.freeze(sheet, rows=int(len(result.tables) == 1), columns=1)


def _hide_columns(sheet: xw.Sheet, written: Written) -> None:
    """Hide or show the columns that this run wants otherwise than the last one did."""
    for column in written.table.columns:
        if (not column.width) != (column.name in written.was_hidden):
            _header_cell(_area(sheet, written), written, column).column_width = column.width


def _style_heading(sheet: xw.Sheet, heading: list[str]) -> None:
    texts = [row[0] for row in Area(sheet, 1, 1, len(heading) + 20).values()]
    row = texts.index(heading[0]) + 1
    _font(Area(sheet, row, 1), True, 16, HEADER_COLOUR)
    if len(heading) > 1:
        _font(Area(sheet, row + 1, 1, len(heading) - 1), False, 11, QUIET_COLOUR)


def _font(area: Area, bold: bool, size: float, colour: str) -> None:
    font = area.range.font
    font.bold, font.size, font.color = bold, size, colour


def _style_table(sheet: xw.Sheet, written: Written, filters: bool) -> None:
    area = _area(sheet, written)
    if written.table.title:
        colour = HEADER_COLOUR if len(written.table.data) else QUIET_COLOUR
        _font(Area(sheet, area.row - 1, area.column), True, 12, colour)
    if not written.fresh:
        return
    header = replace(area, height=1).range
    _font(replace(area, height=1), True, 11, "#FFFFFF")
    header.color, header.wrap_text, header.vertical_alignment = HEADER_COLOUR, True, "top"
    if any(len(one.name) + 3 * filters > one.width > 0 for one in written.table.columns):
        header.row_height = HEADER_HEIGHT
    if not filters:
        sheet.tables[written.name].show_autofilter = False
    for column in written.table.columns:
        if column.name in written.fresh:
            cell = _header_cell(area, written, column)
            cell.horizontal_alignment = "left" if column.kind == "text" else "right"
            if filters and column.kind != "text":
                native.indent(cell, 2)  # clear of the filter button
            if cell.column_width < column.width:
                cell.column_width = column.width


def _header_cell(area: Area, written: Written, column: Column) -> xw.Range:
    return Area(area.sheet, area.row, area.column + written.position(column.name)).range


def _add_help(sheet: xw.Sheet, written: Written) -> None:
    area = _area(sheet, written)
    for column in written.table.columns:
        if column.name in written.fresh and column.help:
            cell = _header_cell(area, written, column)
            if note := cell.note:
                note.text = column.help
            else:
                cell.add_note(column.help)


def _style_cells(sheet: xw.Sheet, written: Written) -> None:
    area = _area(sheet, written)
    if not written.fresh and area.height <= written.former_height:
        return
    for index, column in enumerate(written.table.columns):
        cells = written.cells(area, column.name).range
        if level := Place(written.table, 0).indent(index):
            whole = replace(area, column=area.column + written.position(column.name), width=1).range
            whole.horizontal_alignment = "left"
            native.indent(whole, level)
        if column.wrap:
            cells.wrap_text = True
        if column.editable:
            cells.color = INPUT_COLOUR
        if column.tones:
            cells.conditional_formats.clear()
        for text, tone in column.tones:
            fill, font = TONE_COLOURS[tone]
            quoted = '="' + text.replace('"', '""') + '"'
            cells.conditional_formats.add_cell_value(
                "equal_to", quoted, fill_color=fill, font_color=font
            )
        if column.choices:
            cells.data_validation.delete()
            cells.data_validation.set_list(column.choices)
            native.allow_other_entries(cells)
