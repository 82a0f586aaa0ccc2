"""What follows once a sheet's values are safely in: styles, drop-downs, charts and printing."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from itertools import pairwise, product

import xlwings as xw

from planner.excel import start_cells
from planner.excel.live import native
from planner.excel.live.area import Area
from planner.excel.live.charts import draw_charts
from planner.excel.live.journal import Journal
from planner.excel.live.reading import find_sheet
from planner.excel.live.tables import WrittenTable
from planner.sheets import styles
from planner.sheets.layout import column_widths, page_breaks
from planner.sheets.sheet import Sheet
from planner.sheets.styles import Style

SET_UP, STYLES, CHARTS, PAGE = "set-up", "styles", "charts", "page"
"""The kinds of finishing step. The ledger stores these words."""
MOST_FITTED_ROWS = 500
"""AutoFit takes long on a longer table, whose rows Excel fits by itself as it wraps their text."""
_HEADING_SEARCH_ROWS = 20


def finish_sheet(
    sheet: xw.Sheet,
    result: Sheet,
    tables: list[WrittenTable],
    journal: Journal,
    due: Collection[str],
    unfinished: list[str],
) -> None:
    """Queue the finishing steps of a sheet. If Excel refuses one, the others still run.

    `due` has the kinds of step that this run needs. Each step's kind stands in `unfinished` until
    the step has succeeded.
    """

    def queue(kind: str, what: str, step: Callable[..., object], *arguments: object) -> None:
        def take() -> None:
            step(*arguments)
            unfinished.remove(kind)

        if kind in due:
            unfinished.append(kind)
            journal.afterwards(f"the {what} {result.name}", take)

    for written in tables:
        queue(STYLES, "layout of", _trim, sheet, written)
    if result.hidden:
        queue(STYLES, "layout of", setattr, sheet, "visible", False)
        return
    shown = [written for written in tables if not written.left_out]
    queue(SET_UP, "layout of", _set_up, sheet, result)
    if shown and SET_UP not in due:
        queue(STYLES, "layout of", _fit_columns, sheet, shown, result.one_page)
    if result.title:
        queue(STYLES, "layout of", _style_heading, sheet, result)
    for written in shown:
        queue(STYLES, "layout of", _style_header, sheet, written)
        queue(STYLES, "colours of", _style_cells, sheet, written)
        queue(STYLES, "help on", _add_help, sheet, written)
    if result.title or len(tables) > 1:  # each run shows them again
        journal.afterwards(f"the layout of {result.name}", partial(_hide_holes, sheet, tables))
    whole_format = journal.spelling(styles.NUMBER_FORMATS["integer"])
    queue(CHARTS, "charts of", draw_charts, sheet, result, tables, whole_format)
    queue(PAGE, "print set-up of", _set_up_page, sheet, styles.page_setup(result), tables)
    for row in page_breaks(result):  # so that no chart is cut in two
        queue(SET_UP, "page breaks of", _start_page, Area(sheet, row + 1, 1))
    if result.last_printed_table or result.last_printed_column:
        queue(STYLES, "print area of", _set_print_area, sheet, result, tables)
    if result.details:
        queue(SET_UP, "layout of", setattr, sheet, "visible", False)


def _trim(sheet: xw.Sheet, written: WrittenTable) -> None:
    """Drop the last columns if they are no longer results, and the formats of rows that went."""
    if spare := written.spare_columns:
        live = sheet.tables[written.name]
        whole = Area.of(live.range)
        live.resize(replace(whole, width=whole.width - spare).range)
        replace(whole, column=whole.last_column - spare + 1, width=spare).range.clear()
    if written.former_height > written.height:
        whole = Area.of(sheet.tables[written.name].range)  # with its totals row, if it has one
        if (gone := written.former_height - whole.height) > 0:
            cells = replace(whole, row=whole.last_row + 1, height=gone).range
            cells.clear_formats()
            cells.data_validation.delete()


def _set_up(sheet: xw.Sheet, result: Sheet) -> None:
    """Only for a new sheet: after that, its panes are the user's to change."""
    for column, width in enumerate(column_widths(result), 1):
        Area(sheet, 1, column).range.column_width = width
    sheet.show_gridlines = False
    if not result.title:
        native.freeze(sheet, rows=int(len(result.tables) == 1), columns=1)


def _fit_columns(sheet: xw.Sheet, tables: list[WrittenTable], exactly: bool) -> None:
    """Widen the columns that need more room, and hide those that this run leaves empty.

    A column that the user widened or hid stays so.
    """
    for written in tables:
        area = written.area(sheet)
        for name in written.retired if len(tables) == 1 else ():
            if name not in written.was_hidden:
                written.header(area, name).range.column_width = 0
        for _, column in written.restyled_columns():
            cell = written.header(area, column.name).range
            toggled = len(tables) == 1 and (not column.width) != (column.name in written.was_hidden)
            if toggled or (column.width and (exactly or 0 < cell.column_width < column.width)):
                cell.column_width = column.width


def _style_heading(sheet: xw.Sheet, result: Sheet) -> None:
    texts = [row[0] for row in Area(sheet, 1, 1, _HEADING_SEARCH_ROWS).values()]
    row = texts.index(result.title) + 1
    _set_font(Area(sheet, row, 1), styles.TITLE)
    if result.lines:
        _set_font(Area(sheet, row + 1, 1, len(result.lines)), styles.LINE)


def _set_font(area: Area, style: Style) -> None:
    font = area.range.font
    font.bold, font.size, font.color = style.bold, style.size, style.colour


def _align(cells: xw.Range, style: Style) -> None:
    if style.align:
        cells.horizontal_alignment = style.align
    if style.indent:
        native.indent(cells, style.indent)


def _style_header(sheet: xw.Sheet, written: WrittenTable) -> None:
    if not written.restyled and not written.retitled:
        return
    area, placed = written.area(sheet), written.placed
    if written.table.title:
        _set_font(Area(sheet, area.row - 1, area.column), styles.TABLE_TITLE)
    if not written.restyled:
        return
    _set_font(replace(area, height=1), styles.HEADER)
    header = replace(area, height=1).range
    header.color, header.wrap_text = styles.HEADER.fill, styles.HEADER.wrap
    header.vertical_alignment, header.row_height = "top", placed.header_height
    if not placed.has_filters:
        sheet.tables[written.name].show_autofilter = False
    for index, column in written.restyled_columns():
        _align(written.header(area, column.name).range, styles.header_style(placed, index))


def _add_help(sheet: xw.Sheet, written: WrittenTable) -> None:
    """As a prompt that shows while the header is selected: a note's box would cut it off."""
    if written.restyled:
        area = written.area(sheet)
        for _, column in written.restyled_columns():
            native.set_prompt(written.header(area, column.name).range, column.name, column.help)


def _style_cells(sheet: xw.Sheet, written: WrittenTable) -> None:
    area, grew = written.area(sheet), written.height > written.former_height
    body = replace(area, row=area.row + 1, height=area.height - 1)
    if grew or written.restyled:
        body.range.vertical_alignment = "top"
    for index, column in enumerate(written.table.columns) if grew else written.restyled_columns():
        cells, style = (
            written.cells(area, column.name).range,
            styles.cell_style(written.placed, index),
        )
        _align(cells, style)
        if style.wrap or (column.kind == "text" and written.former_height):
            cells.wrap_text = style.wrap
        if style.fill:
            cells.color = style.fill
        if column.tones:
            cells.conditional_formats.clear()
        for text, tone in column.tones:
            fill, font = styles.TONE_COLOURS[tone]
            quoted = '="' + text.replace('"', '""') + '"'
            cells.conditional_formats.add_cell_value(
                "equal_to", quoted, fill_color=fill, font_color=font
            )
        if column.choices:
            native.set_choices(cells, column.choices)
    wraps = any(column.wrap for column in written.table.columns)
    if wraps and body.height <= MOST_FITTED_ROWS:  # or a long text overprints the next
        body.whole_rows.rows.autofit()


def _hide_holes(sheet: xw.Sheet, tables: list[WrittenTable]) -> None:
    """Hide the tables that this run left out, and the rows that a table no longer needs.

    No row is deleted, since a formula may refer to it. A row with the user's own cells stays.
    """
    shown: list[Area] = []  # each with its title
    ours: set[tuple[int, int]] = set()  # the cells of the titles and headers that are to be hidden
    last_row = 0
    for written in tables:
        area, title = Area.of(sheet.tables[written.name].range), int(bool(written.table.title))
        last_row = max(last_row, area.last_row)
        if written.left_out:
            columns = range(area.column, area.last_column + 1)
            ours.update(product((area.row - title, area.row), columns))
        else:
            shown.append(replace(area, row=area.row - title, height=area.height + title))
    shown.sort(key=lambda area: area.row)
    ends, starts = [0, *(a.last_row for a in shown)], [*(a.row for a in shown), last_row + 1]
    for end, start in zip(ends, starts, strict=True):
        if start - end > 2:
            between = Area(sheet, end + 1, 1, start - end - 1, Area.used(sheet).last_column)
            _hide_blank_rows(between, ours)


def _hide_blank_rows(area: Area, ignored: set[tuple[int, int]]) -> None:
    """Of each run of blank rows, the first stays in view."""
    filled = [
        row
        for row, cells in enumerate(area.formulas(), area.row)
        if any(cell and (row, at) not in ignored for at, cell in enumerate(cells, area.column))
    ]
    for above, below in pairwise([area.row - 1, *filled, area.last_row + 1]):
        if below - above > 2:
            Area(area.sheet, above + 2, 1, below - above - 2).whole_rows.rows.hidden = True


def _set_up_page(sheet: xw.Sheet, page: styles.PageSetup, tables: list[WrittenTable]) -> None:
    rows = [one.area(sheet).row for one in tables if one.table.name == page.repeated_table]
    native.set_up_page(sheet, page, rows[0] if rows else None)
    if page.footer and (start := find_sheet(sheet.book, start_cells.SHEET)):
        native.copy_footer(start, sheet)


def _start_page(first_row: Area) -> None:
    native.start_page_at(first_row.whole_rows)


def _set_print_area(sheet: xw.Sheet, result: Sheet, tables: list[WrittenTable]) -> None:
    shown = {one.table.name: one for one in tables if not one.left_out}
    last = shown.get(result.last_printed_table, [*shown.values()][-1])
    area, width = Area.of(sheet.tables[last.name].range), len(column_widths(result))
    if result.last_printed_column in last.headers:
        width = last.header(area, result.last_printed_column).column
    sheet.page_setup.print_area = Area(sheet, 1, 1, area.last_row, width).range.address
