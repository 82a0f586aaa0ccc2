"""Result sheets, written into the open workbook."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import compress, count

import pandas as pd
import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area
from planner.excel.live.charts import count_charts
from planner.excel.live.finishing import CHARTS, PAGE, SET_UP, STYLES, finish_sheet
from planner.excel.live.journal import TEXT, Journal
from planner.excel.live.ledger import (
    Ledger,
    SheetRecord,
    TableRecord,
    find_result_table,
    own_sheet,
    read_ledger,
    write_ledger,
)
from planner.excel.live.reading import find_sheet
from planner.excel.live.tables import WrittenTable, create_table, update_table
from planner.excel.live.user_columns import KEPT_NOTES, kept_notes_sheet, text_of
from planner.problems import PlannerError
from planner.sheets import styles
from planner.sheets.layout import SHEET_ROWS, arranged, place_tables
from planner.sheets.sheet import Column, Sheet, Table

NOT_IN_RUN = " (not part of the last run)"
RESERVED_BY_EXCEL = "History"
NEW_SHEET = "planner.new"
"""A new sheet has this name until the ledger lists it, so a killed run leaves no stray result."""


def write_sheets(book: xw.Book, sheets: Iterable[Sheet], journal: Journal, by: str = "") -> None:
    """Write each result sheet, and leave all other sheets alone. `by` says who wrote it, and when.

    The caller then commits the journal, or rolls it back.
    """
    ledger = read_ledger(book)
    notes, names = [], [KEPT_NOTES]
    for sheet in sheets:
        notes += _write(book, sheet, ledger, journal, by)
        names.append(sheet.name)
    if notes:
        area = find_result_table(book, KEPT_NOTES)
        rows = area.values()[1:] if area else []
        kept = [list(map(text_of, row[:4])) for row in rows if any(row)]
        _write(book, kept_notes_sheet(kept + notes), ledger, journal, by)
    if ledger:
        write_ledger(book, ledger, journal)
        own = {name: ledger[name] for name in names if name in ledger}
        journal.afterwards("its list of sheets", partial(_record_finishing, book, own))


def _record_finishing(book: xw.Book, ledger: Ledger) -> None:
    """A later write of the same run may have changed the stored ledger, so it is read again."""
    stored = read_ledger(book)
    for name, record in ledger.items():
        stored[name].unfinished = record.unfinished
    write_ledger(book, stored, Journal())


def emptied_sheet(book: xw.Book, name: str) -> list[Sheet]:
    """The result sheet `name` without its rows, for a run that makes it untrue; if there is one."""
    record = read_ledger(book).get(name)
    if record is None or own_sheet(book, record) is None:
        return []
    tables = tuple(_emptied(Sheet(name, ()), record))
    title = record.heading[0] if record.heading else ""
    return [Sheet(name, tables, title=title, lines=("The last run had nothing for this sheet.",))]


def _write(
    book: xw.Book, result: Sheet, ledger: Ledger, journal: Journal, by: str
) -> list[list[str]]:
    """Write one sheet. Returns the user's notes whose rows are gone."""
    _check_length(result)
    first_table, result = result.tables[:1], arranged(result)
    sheet = own_sheet(book, ledger.get(result.name))
    is_new = sheet is None
    if sheet is None:
        if left_over := find_sheet(book, NEW_SHEET):
            left_over.delete()
        name = _free(_sheet_names(result.name), [*book.sheet_names, RESERVED_BY_EXCEL])
        sheet = journal.add_sheet(book, NEW_SHEET)
        ledger[result.name] = SheetRecord(name, unfinished=[SET_UP])
    elif native.is_protected(sheet):
        raise PlannerError(
            f"The sheet {sheet.name} is protected: choose Review > Unprotect Sheet, and try again."
        )
    else:
        journal.show_all_rows(sheet)
    record = ledger[result.name]
    record.written = by
    due, record.unfinished, changes_before = set(record.unfinished), [], journal.changes
    if STYLES in due:
        record.looks = {key: look for key, look in record.looks.items() if key == PAGE}
    present = {table.name for table in sheet.tables}
    record.tables = {key: entry for key, entry in record.tables.items() if entry.name in present}
    if not is_new and (result.title or len(record.tables) > 1):
        _show_holes(sheet, record)
    row = _write_heading(sheet, result, record, journal)
    # A sheet is known by its tables, so it keeps one even if all are empty.
    tables = [*result.tables, *_emptied(result, record)] or first_table
    written: list[WrittenTable] = []
    looks: dict[str, int] = {}
    for number, table in enumerate(tables):
        has_filters = not result.title and not number
        titled = replace(table, title="") if has_filters else table
        one = _write_table(sheet, row, titled, record, journal, bool(result.title))
        one.has_filters, one.left_out = has_filters, number >= len(result.tables)
        if not one.left_out:
            looks |= (own := _looks(one))
            changed = (record.looks.get(key) != look for key, look in own.items())
            one.restyled += [column.name for column in compress(table.columns, changed)]
        written.append(one)
        row = one.area(sheet).last_row + 2
    journal.stop_expecting(sheet)
    looks[PAGE] = _checksum(styles.page_setup(result))
    if record.looks.get(PAGE) != looks[PAGE]:
        due.add(PAGE)
    if journal.changes > changes_before or any(one.restyled for one in written):
        due |= {STYLES, CHARTS}
    elif count_charts(sheet) != len(result.charts):
        due.add(CHARTS)
    record.tables = {one.table.name: record.tables[one.table.name] for one in written}
    record.looks = looks
    if is_new:
        record.unfinished = sorted(due)
        write_ledger(book, ledger, journal)
        record.unfinished, sheet = [], journal.rename_sheet(sheet, record.name)
    finish_sheet(sheet, result, written, journal, due, record.unfinished)
    if not is_new and record.unfinished:
        write_ledger(book, ledger, journal)
    return [note for one in written for note in one.stray_notes]


def _show_holes(sheet: xw.Sheet, record: SheetRecord) -> None:
    """Show the rows that the last run hid between the tables, since this one may need them."""
    last_row = max(Area.of(sheet.tables[one.name].range).last_row for one in record.tables.values())
    Area(sheet, 1, 1, last_row).whole_rows.rows.hidden = False


def _check_length(result: Sheet) -> None:
    rows = max((placed.last_row for placed in place_tables(result).values()), default=0) + 1
    if rows >= SHEET_ROWS:
        raise PlannerError(
            f"{result.name} needs {rows:,} rows, more than a sheet has: use the command line, "
            "with --out FOLDER for CSV files."
        )


def _looks(written: WrittenTable) -> dict[str, int]:
    """A checksum of each column's look, by the names of the table and the column."""
    placed, table = written.placed, written.table
    return {
        f"{table.name}[{column.name}]": _checksum(
            column, styles.header_style(placed, index), styles.cell_style(placed, index)
        )
        for index, column in enumerate(table.columns)
    }


def _checksum(*parts: object) -> int:
    return zlib.crc32(ascii(parts).encode())


def _emptied(result: Sheet, record: SheetRecord) -> list[Table]:
    """Tables of an earlier run that this one lacks. They stay, hidden, for formulas' sake."""
    current = {table.name for table in result.tables}
    return [
        Table(
            name,
            tuple(map(Column, entry.columns)),
            pd.DataFrame(columns=entry.columns),
            (entry.title.removesuffix(NOT_IN_RUN) or name) + NOT_IN_RUN,
        )
        for name, entry in record.tables.items()
        if name not in current
    ]


def _write_heading(sheet: xw.Sheet, result: Sheet, record: SheetRecord, journal: Journal) -> int:
    """Replace the title and its lines. Returns the first row for a table."""
    start = 1
    tops = [sheet.tables[entry.name].range.row for entry in record.tables.values()]
    if record.heading and tops and min(tops) > 1:
        cells = Area(sheet, 1, 1, min(tops) - 1).values()
        ours = [row for row, (text,) in enumerate(cells, 1) if text in record.heading]
        for row in ours:
            journal.clear(Area(sheet, row, 1))
        start = min(ours, default=1)
    record.heading = [result.title, *result.lines] if result.title else []
    if not record.heading:
        return start
    area = Area(sheet, start, 1, len(record.heading))
    _vacate(replace(area, height=area.height + 1), journal)
    journal.write(area, [[line] for line in record.heading], [TEXT])
    return area.last_row + 2


def _write_table(
    sheet: xw.Sheet, row: int, table: Table, record: SheetRecord, journal: Journal, recycle: bool
) -> WrittenTable:
    """Rewrite a table in its place, or start a new one at `row`."""
    entry = record.tables.get(table.name)
    if entry:
        written = update_table(sheet.tables[entry.name], table, entry.columns, journal, recycle)
        written.was_hidden = entry.hidden
    else:
        header = row + bool(table.title)
        height = header - row + max(len(table.data), 1) + 2
        _vacate(Area(sheet, row, 1, height, len(table.columns)), journal)
        taken = [one.name for other in sheet.book.sheets for one in other.tables]
        names = (f"{table.name}_{n}" if n > 1 else table.name for n in count(1))
        written = create_table(sheet, header, table, _free(names, taken), journal)
    if table.title != (former := entry.title if entry else ""):
        _write_title(written.area(sheet), table.title, former, journal)
        written.retitled = True
    ours = {column.name for column in table.columns} | set(entry.columns if entry else ())
    headers = written.headers[: len(written.headers) - written.spare_columns]
    columns = [name for name in headers if name in ours]
    hidden = [column.name for column in table.columns if not column.width] + written.retired
    record.tables[table.name] = TableRecord(written.name, table.title, columns, hidden)
    return written


def _write_title(table: Area, title: str, former: str, journal: Journal) -> None:
    cell = Area(table.sheet, table.row - 1, table.column)
    if table.row == 1 or cell.formulas()[0][0] not in ("", former):
        if not title:
            return
        journal.insert_rows(table.sheet, table.row, 1)
        cell = replace(cell, row=table.row)
    journal.write(cell, [[title]], [TEXT])


def _vacate(area: Area, journal: Journal) -> None:
    """Make `area` blank, by pushing down whatever is in it."""
    for offset, typed in enumerate(area.formulas()):
        if any(typed):
            journal.insert_rows(area.sheet, area.row + offset, area.height - offset)
            return


def _sheet_names(name: str) -> Iterator[str]:
    yield name
    for number in count(1):
        suffix = " (planner)" if number == 1 else f" (planner {number})"
        yield name[: 31 - len(suffix)] + suffix


def _free(names: Iterator[str], taken: Iterable[str]) -> str:
    lower = {name.lower() for name in taken}
    return next(name for name in names if name.lower() not in lower)
