"""Where a sheet's tables and charts go, and how wide and high. Rows and columns count from 0."""

from dataclasses import dataclass, replace
from itertools import count
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planner.sheets.sheet import Chart, Column, Kind, Sheet, Table
from planner.sheets.text_size import BOLD, broken, line_count, text_width

SHEET_ROWS = 1_048_576
LONGEST_HEADER = 255
CHART_WIDTH, CHART_HEIGHT = 620, 340  # pixels
CHART_GAP = 16
PAGE_CHART_HEIGHT = 360
CHART_ROW_HEIGHT = (PAGE_CHART_HEIGHT + CHART_GAP) * 3 // 4  # points
LINE_HEIGHT, TITLE_HEIGHT = 15, 21  # points
MOST_LINES = 27  # Excel's highest row has 409 points
WIDEST_TEXT = 44
"""A column grows to fit its text up to this width; longer text is wrapped."""
SHORTEST_LINE = 100
"""The lines under a title are broken at the tables' right edge, but not before this width."""
_PAGE_SHAPE = 0.64  # height to width of what is printed on A4 on its side, with some to spare
_BLANK_COLUMN = 64
_FILTER_BUTTON = 3
_DECIMALS: dict[Kind, int] = {"integer": 0, "number": 2, "money": 2}


@dataclass(frozen=True)
class PlacedTable:
    """A table's rows. An empty table keeps one blank row, because Excel requires one."""

    table: Table
    header_row: int

    @property
    def last_row(self) -> int:
        return self.header_row + max(len(self.table.data), 1)

    @property
    def shows_title(self) -> bool:
        """Whether the table's title stands in the row above its header."""
        return bool(self.table.title) and self.header_row > 0

    @property
    def has_filters(self) -> bool:
        return self.header_row == 0

    @property
    def header_height(self) -> float:
        """In points: enough for the header that takes the most lines."""
        lines = [
            line_count(column.name, max(column.width - self.header_margin(index), 1) / BOLD)
            for index, column in enumerate(self.table.columns)
            if column.width
        ]
        return LINE_HEIGHT * max(lines, default=1) + 2

    def row_heights(self) -> list[int]:
        """In points, for each row of data: enough for its wrapped text."""
        lines = np.ones(len(self.table.data), int)
        for index, column in enumerate(self.table.columns):
            if column.wrap and column.width:
                room = max(column.width - self.cell_margin(index), 1)
                codes, texts = pd.factorize(self.table.data[column.name])
                counts = np.array([*(line_count(str(text), room) for text in texts), 1])
                lines = np.maximum(lines, counts[codes])
        return list((LINE_HEIGHT * lines.clip(max=MOST_LINES)).tolist())

    def indent(self, index: int) -> int:
        """1 for a column of text that would otherwise touch the numbers to its left."""
        columns = self.table.columns
        left = [column.kind for column in columns[:index] if column.width]
        return int(columns[index].kind == "text" and left[-1:] not in ([], ["text"]))

    def column(self, name: str) -> int:
        return [column.name for column in self.table.columns].index(name)

    def cell_margin(self, index: int) -> float:
        """The part of a column's width that its text cannot use."""
        return 0.5 + 1.5 * self.indent(index)

    def header_margin(self, index: int) -> float:
        return self.cell_margin(index) + _FILTER_BUTTON * self.has_filters


class ChartBox(NamedTuple):
    """A chart's size, and its distance from the top left corner of `chart_corner`, in pixels.

    `row` is the row in which it starts, if the rows have the heights that are worked out here.
    """

    x: float
    y: float
    width: float
    height: float
    row: int


def arranged(sheet: Sheet) -> Sheet:
    """The sheet as people see it. Both writers start from this.

    Empty tables are left out with their charts, unless their header is row 1, where scripts look
    for it. Columns are wide enough for their numbers and for each word of their headers. Text that
    is too long for its column is wrapped, and long lines under the title are broken.
    """
    if sheet.hidden:
        return sheet
    tables = [
        _with_short_headers(table)
        for number, table in enumerate(sheet.tables)
        if len(table.data) or not (number or sheet.title)
    ]
    if len(sheet.tables) == 1:
        tables = list(map(_without_blank_columns, tables))
    filled = {table.name: table for table in tables if len(table.data)}
    charts = tuple(
        _with_axis(one, filled[one.table]) for one in sheet.charts if one.table in filled
    )
    sheet = _widened(replace(sheet, tables=tuple(tables), charts=charts))
    width = max(sum(column_widths(sheet)), SHORTEST_LINE)
    if sheet.one_page and sheet.tables:
        width = sum(column_widths(sheet))
    lines = [part for line in sheet.lines for part in broken(line.strip(), width)]
    return replace(sheet, lines=tuple(lines))


def _without_blank_columns(table: Table) -> Table:
    def is_blank(cells: pd.Series) -> bool:
        return len(cells) > 0 and (cells.isna() | cells.eq("")).all()

    columns = (
        replace(one, width=0) if one.optional and is_blank(table.data[one.name]) else one
        for one in table.columns
    )
    return replace(table, columns=tuple(columns))


def _with_axis(chart: Chart, table: Table) -> Chart:
    """Columns start at 0. Lines of service lie close, so they start at the tenth below them."""
    lowest = table.data[list(chart.series)].astype(float).min(axis=None)
    if chart.y_min is not None or not lowest >= 0:
        return chart
    if chart.kind == "column":
        return replace(chart, y_min=0)
    is_service = any(one.kind == "share" for one in table.columns if one.name in chart.series)
    return replace(chart, y_min=min(floor(10 * lowest), 9) / 10) if is_service else chart


def _with_short_headers(table: Table) -> Table:
    """Cut the headers that are too long for an Excel table, and keep them distinct."""
    names = {column.name: column.name for column in table.columns}
    too_long = [name for name in names if len(name) > LONGEST_HEADER]
    if not too_long:
        return table
    for name in too_long:
        taken = {one.lower() for one in names.values()}
        endings = ("…" if number == 1 else f"… {number}" for number in count(1))
        shorter = (name[: LONGEST_HEADER - len(ending)] + ending for ending in endings)
        names[name] = next(one for one in shorter if one.lower() not in taken)
    columns = tuple(replace(column, name=names[column.name]) for column in table.columns)
    return replace(table, columns=columns, data=table.data.rename(columns=names))


def first_row(sheet: Sheet) -> int:
    """The first row below the title and its lines."""
    return 2 + len(sheet.lines) if sheet.title else 0


def place_tables(sheet: Sheet) -> dict[str, PlacedTable]:
    """Each table's place, by its name."""
    row = first_row(sheet)
    places = {}
    for table in sheet.tables:
        placed = places[table.name] = PlacedTable(table, row + bool(row and table.title))
        row = placed.last_row + 2
    return places


def is_text(value: Any, kind: Kind) -> bool:
    """Whether a filled cell is written as text. Excel has no number for infinity."""
    return isinstance(value, str) or kind == "text" or (kind != "date" and value - value != 0)


def column_widths(sheet: Sheet) -> list[float]:
    """The width of each column in use: the largest that any of the tables asks for."""
    columns = max((len(table.columns) for table in sheet.tables), default=0)
    return [
        max(table.columns[index].width for table in sheet.tables if index < len(table.columns))
        for index in range(columns)
    ]


def chart_corner(sheet: Sheet) -> tuple[int, int]:
    """The row and column where charts start: right of the tables, or in a high row below one."""
    if sheet.one_page:
        places = place_tables(sheet)
        return places.get(sheet.charts_below, [*places.values()][-1]).last_row + 1, 0
    return first_row(sheet), len(column_widths(sheet)) + 1


def chart_boxes(sheet: Sheet) -> list[ChartBox]:
    """Charts stand one below the other, each at the top of a row. On one page they share a row."""
    if sheet.one_page and sheet.charts:
        step = int(_pixels_wide(sheet) + CHART_GAP / 2) // len(sheet.charts)
        starts = range(0, step * len(sheet.charts), step)
        row, _ = chart_corner(sheet)
        return [
            ChartBox(x, CHART_GAP / 2, step - CHART_GAP, PAGE_CHART_HEIGHT, row) for x in starts
        ]
    tops = _chart_tops(sheet)
    first = min(tops.values(), default=0)
    return [ChartBox(0, top - first, CHART_WIDTH, CHART_HEIGHT, row) for row, top in tops.items()]


def printed_columns(sheet: Sheet) -> int:
    """How many of the sheet's columns are printed."""
    names = [column.name for column in sheet.tables[0].columns]
    if sheet.last_printed_column in names:
        return names.index(sheet.last_printed_column) + 1
    return len(column_widths(sheet))


def page_breaks(sheet: Sheet) -> list[int]:
    """The rows that start a new page so that no chart is cut in two."""
    if sheet.one_page:
        return []
    page = _PAGE_SHAPE * (_pixels_wide(sheet) + _BLANK_COLUMN + CHART_WIDTH)
    breaks, start = [], 0.0
    for number, (row, top) in enumerate(_chart_tops(sheet).items()):
        if number and top + CHART_HEIGHT - start > page:
            breaks.append(row)
            start = top
    return breaks


def _pixels_wide(sheet: Sheet) -> float:
    return sum(7 * width + 5 for width in column_widths(sheet) if width)


def _chart_tops(sheet: Sheet) -> dict[int, float]:
    """The row at which each chart starts, with its distance from the sheet's top in pixels."""
    heights: dict[int, float] = {0: TITLE_HEIGHT}
    for placed in place_tables(sheet).values() if sheet.charts else ():
        heights |= dict(enumerate((placed.header_height, *placed.row_heights()), placed.header_row))
    tops: dict[int, float] = {}
    row, top, free = 0, 0.0, 0.0
    while len(tops) < len(sheet.charts):
        if row >= first_row(sheet) and top >= free:
            tops[row], free = top, top + CHART_HEIGHT + CHART_GAP
        top += int(heights.get(row, LINE_HEIGHT) * 4 / 3)
        row += 1
    return tops


def _widened(sheet: Sheet) -> Sheet:
    """Each column with the width that it has on the sheet, where tables share it."""
    places = place_tables(sheet).values()
    sheet_columns = len(column_widths(sheet))
    widths = [0.0] * sheet_columns
    texts: dict[tuple[str, int], float] = {}
    overflows: dict[tuple[str, int], bool] = {}
    for placed in places:
        table = placed.table
        for index, column in enumerate(table.columns):
            word = max(map(text_width, column.name.split()), default=0)
            needed = [column.width, BOLD * word + placed.header_margin(index)]
            if column.kind != "text":
                needed.append(_number_width(table, column))
            elif not column.wrap and not column.editable:
                text = _widest(table.data[column.name]) + placed.cell_margin(index)
                texts[table.name, index] = text
                overflows[table.name, index] = _runs_on(table, index, len(widths))
                if text < WIDEST_TEXT / 2 or not _runs_on(table, index, sheet_columns):
                    needed.append(min(text + 1, WIDEST_TEXT))
            if column.width:
                widths[index] = max(widths[index], ceil(max(needed)))

    for (name, index), text in texts.items():  # overflowing text needs room up to the last column
        lacking = ceil(text - sum(widths[index:]))
        if widths[index] and lacking > 0 and overflows[name, index]:
            if lacking <= WIDEST_TEXT and widths[-1] and not sheet.one_page:
                widths[-1] += lacking
            else:  # it is wrapped instead
                widths[index] = max(widths[index], WIDEST_TEXT)

    def fitted(table: Table, index: int) -> Column:
        column = table.columns[index]
        room = sum(widths[index:]) if _runs_on(table, index, sheet_columns) else widths[index]
        wrap = column.wrap or texts.get((table.name, index), 0) > room
        return replace(column, width=widths[index], wrap=wrap) if column.width else column

    tables = [
        replace(table, columns=tuple(fitted(table, index) for index in range(len(table.columns))))
        for table in sheet.tables
    ]
    return replace(sheet, tables=tuple(tables))


def _runs_on(table: Table, index: int, sheet_columns: int) -> bool:
    """Whether a column's text may overflow into blank cells, as it is a narrow table's last."""
    return index == len(table.columns) - 1 < sheet_columns - 1


def _widest(cells: pd.Series) -> float:
    longest = sorted(map(str, cells.dropna().unique()), key=len)[-200:]
    return max(map(text_width, longest), default=0)


def _number_width(table: Table, column: Column) -> float:
    """The width in characters that a column's numbers need, so that Excel does not show ####."""
    if column.kind == "date":
        return 11
    numbers = pd.to_numeric(table.data[column.name], errors="coerce").astype(float).abs()
    largest = numbers[np.isfinite(numbers)].max()
    decimals = max(_DECIMALS.get(kind, 2) for kind in table.row_kinds or (column.kind,))
    return len(f"{largest:,.{decimals}f}") + 1.5
