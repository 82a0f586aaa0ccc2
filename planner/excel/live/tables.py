"""One result table, rewritten where it stands.

An Excel table is never deleted, its columns never change places, and no row of the sheet is
deleted, because users' formulas such as =SUM(ReorderPoints[Stock value]) or =Summary!B17 would
break, or quietly point at something else.
"""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import count, groupby
from typing import Any

import pandas as pd
import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area
from planner.excel.live.journal import TEXT, Journal
from planner.excel.live.user_columns import UserColumn, key_columns, row_keys, text_of
from planner.sheets.layout import PlacedTable
from planner.sheets.sheet import Column, Table
from planner.sheets.styles import NUMBER_FORMATS, TABLE_STYLE

LONGEST_TEXT = 32_767


@dataclass
class WrittenTable:
    """A table on its sheet. `name` is the Excel table's, and `headers` include the user's own.

    The other fields tell the finishing steps what has changed. `restyled` names the columns that
    are new or look different, and `retired` the result columns that this run lacks.
    A table is `left_out` if this run has nothing to show in it.
    """

    table: Table
    name: str
    headers: list[str]
    former_height: int = 0
    spare_columns: int = 0
    stray_notes: list[list[str]] = field(default_factory=list)
    was_hidden: list[str] = field(default_factory=list)
    restyled: list[str] = field(default_factory=list)
    retired: list[str] = field(default_factory=list)
    retitled: bool = False
    has_filters: bool = False
    left_out: bool = False

    @property
    def height(self) -> int:
        """With the header. An empty table has one blank row."""
        return 1 + max(len(self.table.data), 1)

    @property
    def placed(self) -> PlacedTable:
        """For the styles, which ask only whether the header is the sheet's first row."""
        return PlacedTable(self.table, int(not self.has_filters))

    def area(self, sheet: xw.Sheet) -> Area:
        """Where the header and the rows are now."""
        return replace(Area.of(sheet.tables[self.name].range), height=self.height)

    def header(self, area: Area, column: str) -> Area:
        """A column's header, given the table's present area."""
        return Area(area.sheet, area.row, area.column + self.headers.index(column))

    def cells(self, area: Area, column: str) -> Area:
        """The rows of a column, given the table's present area."""
        return replace(self.header(area, column), row=area.row + 1, height=area.height - 1)

    def restyled_columns(self) -> list[tuple[int, Column]]:
        return [pair for pair in enumerate(self.table.columns) if pair[1].name in self.restyled]


def create_table(
    sheet: xw.Sheet, row: int, table: Table, name: str, journal: Journal
) -> WrittenTable:
    """A new table, with its header in `row`. The cells that it needs are blank."""
    headers = [column.name for column in table.columns]
    area = Area(sheet, row, 1, 1 + max(len(table.data), 1), len(headers))
    journal.write(replace(area, height=1), [headers], [TEXT] * len(headers))
    _write_rows(area, headers, table, _cell_rows(table), journal)
    live = sheet.tables.add(area.range, table_style_name=TABLE_STYLE)
    journal.on_failure(area.range.clear)
    journal.on_failure(lambda: native.unlist(live))
    live.name = name
    return WrittenTable(table, name, headers)


def update_table(
    live: xw.main.Table, table: Table, owned: list[str], journal: Journal, recycle: bool
) -> WrittenTable:
    """Rewrite the Excel table `live`, whose columns `owned` are results and the rest the user's.

    A result column that `table` lacks is emptied. With `recycle`, for a table whose headers are
    data such as depots' names, it gives its place to a new column, or goes.
    """
    _expose(live, journal)
    old = Area.of(live.range)
    found = [text_of(cell) for cell in replace(old, height=1).values()[0]]
    wanted = [column.name for column in table.columns]
    before = _set_apart(found, owned, wanted)
    headers = _arrange(before, owned if recycle else [], wanted)
    new = replace(old, height=1 + max(len(table.data), 1), width=len(headers))
    rows = _cell_rows(table)
    _make_room(old, new, journal)
    body = replace(old, row=old.row + 1, height=old.height - 1)
    users = [
        UserColumn.read(header, replace(body, column=old.column + index, width=1))
        for index, header in enumerate(before)
        if header not in owned and headers[index] not in wanted
    ]
    keys = [name for name in key_columns(table) if name in before]
    old_keys = row_keys(body.values(), [before.index(name) for name in keys]) if users else []

    if headers != found:
        journal.write(replace(new, height=1), [headers], [TEXT] * len(headers))
    if (new.height, new.width) != (old.height, old.width):
        live.resize(new.range)
        journal.on_failure(lambda: live.resize(old.range))
    retired = [index for index, name in enumerate(headers) if name in owned and name not in wanted]
    for index in retired:
        journal.clear(replace(body, column=old.column + index, width=1))
    _write_rows(new, headers, table, rows, journal, old.height - 1)

    written = WrittenTable(table, live.name, headers, old.height)
    written.restyled = [name for name in wanted if name not in before]
    while recycle and len(headers) - 1 - written.spare_columns in retired:
        written.spare_columns += 1
    written.retired = [headers[at] for at in retired if at < len(headers) - written.spare_columns]
    new_keys = row_keys(rows, [wanted.index(name) for name in keys]) if users else []
    for column in users:
        written.stray_notes += column.follow(old_keys, new_keys, journal)
    return written


def grow_table(sheet: xw.Sheet, last_row: int, journal: Journal) -> None:
    """Take rows that were added below an input sheet's table into it, if it has just one."""
    tables = list(sheet.tables)
    if len(tables) == 1 and not tables[0].show_totals:
        live, old = tables[0], Area.of(tables[0].range)
        if old.last_row < last_row:
            live.resize(replace(old, height=last_row - old.row + 1).range)
            journal.on_failure(lambda: live.resize(old.range))


def _expose(live: xw.main.Table, journal: Journal) -> None:
    """Show the headers, and put a totals row aside for now."""
    if not live.show_headers:
        live.show_headers = True
    if live.show_totals:
        live.show_totals = False
        journal.on_failure(lambda: setattr(live, "show_totals", True))
        journal.afterwards("a totals row", lambda: setattr(live, "show_totals", True))


def _set_apart(headers: list[str], owned: list[str], wanted: list[str]) -> list[str]:
    """The headers, with a new name for a user's column that a new result column would replace."""
    claimed = {name.lower() for name in wanted} - {name.lower() for name in owned}
    taken = {name.lower() for name in headers}

    def free(name: str) -> str:
        names = (f"{name} (yours{f' {number}' * (number > 1)})" for number in count(1))
        return next(one for one in names if one.lower() not in taken)

    return [free(name) if name.lower() in claimed else name for name in headers]


def _arrange(before: list[str], recyclable: list[str], wanted: list[str]) -> list[str]:
    """The new headers. A new column takes the place of a recyclable one, or else goes last."""
    spelling = {name.lower(): name for name in wanted}  # Excel ignores case in headers
    headers = [spelling.pop(name.lower(), name) for name in before]
    missing = list(spelling.values())
    for index, name in enumerate(headers):
        if missing and name in recyclable and name not in wanted:
            headers[index] = missing.pop(0)
    return headers + missing


def _make_room(old: Area, new: Area, journal: Journal) -> None:
    """Push aside whatever stands where the table will grow, and keep a blank row below it."""
    wider, longer = new.width - old.width, new.height - old.height
    if wider and not replace(old, column=old.last_column + 1, width=wider).is_blank():
        journal.insert_columns(old.sheet, old.last_column + 1, wider)
    if longer > 0 and not replace(new, row=old.last_row + 1, height=longer + 1).is_blank():
        journal.insert_rows(old.sheet, old.last_row + 1, longer)


def _write_rows(
    area: Area,
    headers: list[str],
    table: Table,
    rows: list[list[Any]],
    journal: Journal,
    former_rows: int = 0,
) -> None:
    """Write each run of adjacent result columns as one block, and clear the rows left over."""
    place = {column.name: index for index, column in enumerate(table.columns)}
    for ours, run in groupby(enumerate(headers), key=lambda pair: pair[1] in place):
        if not ours:
            continue
        offsets, names = zip(*run, strict=True)
        columns = [table.columns[place[name]] for name in names]
        cells = [[row[place[name]] for name in names] for row in rows]
        first = Area(area.sheet, area.row + 1, area.column + offsets[0], 1, len(names))
        for start, stop, formats in _bands(table, columns):
            band = replace(first, row=first.row + start, height=stop - start)
            journal.write(band, cells[start:stop], formats)
        if former_rows > len(rows):
            left_over = former_rows - len(rows)
            journal.clear(replace(first, row=first.row + len(rows), height=left_over))


def _bands(table: Table, columns: list[Column]) -> list[tuple[int, int, list[str]]]:
    """The rows that share their number formats, as (start, stop, formats)."""
    if not table.row_kinds:
        formats = [NUMBER_FORMATS[column.kind] for column in columns]
        return [(0, len(table.data), formats)] if len(table.data) else []
    bands, start = [], 0
    for kind, run in groupby(table.row_kinds):
        stop = start + len(list(run))
        formats = [TEXT if one.kind == "text" else NUMBER_FORMATS[kind] for one in columns]
        bands.append((start, stop, formats))
        start = stop
    return bands


def _cell_rows(table: Table) -> list[list[Any]]:
    columns = [_cells(table.data[column.name], column) for column in table.columns]
    return [list(row) for row in zip(*columns, strict=True)]


def _cells(series: pd.Series, column: Column) -> list[Any]:
    cells = zip(series.tolist(), series.isna().tolist(), strict=True)
    if column.kind == "text":
        return [None if blank else _cell(str(value)) for value, blank in cells]
    return [None if blank else _cell(value) for value, blank in cells]


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return value[:LONGEST_TEXT] or None
    if isinstance(value, date):
        return value
    number = float(value)
    return number if math.isfinite(number) else str(number)
