"""Working in the open workbook as a planner would."""

from datetime import date

import pandas as pd

from planner.excel.live.ledger import find_result_table
from tests.excel.office.process import import_uno, properties, struct
from tests.workflows.review.company import keyed


def table(book, name):
    """A sheet's cells under its first row, indexed by their rows' numbers."""
    header, *rows = book.sheets[name].used_range.options(ndim=2).value
    return pd.DataFrame(rows, range(2, len(rows) + 2), header, dtype=object).dropna(how="all")


def cell(book, name, key, column):
    rows = table(book, name)
    places = rows.get("Location", rows.get("Depot", "DC"))
    (row,) = rows.index[(rows["Item"] == key[0]) & (places == key[1])]
    return book.sheets[name].range((row, list(rows).index(column) + 1))


def type_in(book, cells, column="Decision"):
    rows = table(book, "Review")
    numbers = keyed(rows.assign(row=rows.index), "row")
    for key, value in cells.items():
        book.sheets["Review"].range((numbers[key], list(rows).index(column) + 1)).value = value


def sort(book, name, column):
    """Sort a sheet's rows from Z to A, with the spreadsheet program's own command."""
    rows = table(book, name)
    sheet = book.impl.document.Sheets.getByName(name)
    cells = sheet.getCellRangeByPosition(0, 0, rows.shape[1] - 1, int(rows.index[-1]) - 1)
    field = struct("table.TableSortField", Field=list(rows).index(column), IsAscending=False)
    fields = import_uno().Any("[]com.sun.star.table.TableSortField", (field,))
    cells.sort(properties(SortFields=fields, ContainsHeader=True))


def hide_all_but(book, item, sheet="Review"):
    """Filter a result sheet on one item."""
    at = find_result_table(book, sheet)
    (live,) = at.sheet.tables
    ranges = book.impl.document.DatabaseRanges.getByName(live.name)
    equal = import_uno().Enum("com.sun.star.sheet.FilterOperator", "EQUAL")
    field = struct("sheet.TableFilterField", Field=0, Operator=equal, StringValue=item)
    ranges.FilterDescriptor.FilterFields = (field,)
    ranges.refresh()


def append(book, name, rows):
    sheet, first = book.sheets[name], table(book, name).index[-1] + 1
    rows = rows.reindex(columns=table(book, name).columns).astype(object)
    cells = rows.where(rows.notna(), None).to_numpy().tolist()
    plain = [
        [pd.Timestamp(c).to_pydatetime() if isinstance(c, date) else c for c in row]
        for row in cells
    ]
    sheet.range((first, 1)).value = plain


def problems(book, severity):
    rows = table(book, "Problems").fillna("")
    rows = rows[rows["Severity"] == severity]
    return (rows["Sheet"] + "!" + rows["Cell"] + ": " + rows["Message"]).tolist()
