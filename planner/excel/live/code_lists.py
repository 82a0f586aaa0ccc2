"""Listing the codes that Demand holds on an empty Items or Depots."""

import xlwings as xw

from planner.excel.live import native
from planner.excel.live.area import Area
from planner.excel.live.journal import TEXT, Journal
from planner.excel.live.reading import find_sheet
from planner.excel.live.tables import grow_table
from planner.inputs.readings import CodeList
from planner.problems import PlannerError


def write_codes(book: xw.Book, listed: CodeList, journal: Journal) -> None:
    """Fills the rows under the sheet's header. A sheet or header that is missing is added."""
    name, top, columns = listed.layout.sheet, listed.layout.header_row, listed.layout.columns
    sheet = find_sheet(book, name) or journal.add_sheet(book, name)
    if native.is_protected(sheet):
        raise PlannerError(f"The sheet {name} is protected: unprotect it and try again.")
    if listed.columns[0].field not in columns:
        used = Area.used(sheet)
        top = 1 if used.is_blank() else used.last_row + 2
        headers = [column.header for column in listed.columns]
        journal.write(Area(sheet, top, 1, 1, len(headers)), [headers], [TEXT] * len(headers))
        columns = {column.field: at for at, column in enumerate(listed.columns, 1)}
    for field, texts in listed.cells.items():
        if field in columns:
            area = Area(sheet, top + 1, columns[field], len(texts))
            journal.write(area, [[text or None] for text in texts], [TEXT])
    grow_table(sheet, top + len(listed.codes), journal)
