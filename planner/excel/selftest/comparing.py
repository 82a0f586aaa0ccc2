"""Whether the open workbook holds what the command line wrote."""

import math
import re
from collections.abc import Mapping
from datetime import datetime

import xlwings as xw
from openpyxl.utils.datetime import to_excel

from planner.excel.live import native
from planner.excel.live.ledger import find_result, find_result_table
from planner.excel.selftest import StepFailed, expect
from planner.excel.selftest.command_line import ExpectedSheet, Rows
from planner.workflows.review.state_sheet import STATE_SHEET

TIMINGS = "Seconds"
"""A column that differs from one run to the next, as does a time of day in a text."""
_TIME_OF_DAY = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d")


def compare_sheets(book: xw.Book, expected: Mapping[str, ExpectedSheet]) -> None:
    """The review's state need only be there and be hidden. A sheet of details may be either."""
    for name, wanted in expected.items():
        sheet = find_result(book, name)
        if sheet is None:
            raise StepFailed(f"The sheet {name} is missing.")
        if name == STATE_SHEET:
            expect(not native.is_visible(sheet), f"The sheet {name} is not hidden.")
            continue
        expect(native.is_visible(sheet) or not wanted.is_visible, f"The sheet {name} is hidden.")
        for table, rows in wanted.tables.items():
            compare_rows(f"{name}, table {table}", result_rows(book, name, table), rows)
        charts = len(sheet.charts)
        expect(charts >= wanted.charts, f"{name} has {charts} of its {wanted.charts} charts.")


def result_rows(book: xw.Book, sheet: str, table: str = "") -> Rows:
    area = find_result_table(book, sheet, table)
    if area is None:
        raise StepFailed(f"The sheet {sheet} lacks its table {table}".strip() + ".")
    return area.values()


def compare_rows(where: str, found: Rows, wanted: Rows) -> None:
    """Both start with their headers. Excel may keep an emptied column of an earlier run."""
    (headers, *found), (wanted_headers, *wanted) = _filled(found), _filled(wanted)
    missing = [str(header) for header in wanted_headers if header not in headers]
    expect(not missing, f"{where} lacks the column {', '.join(missing)}.")
    expect(
        len(found) == len(wanted),
        f"{where} has {len(found)} rows, and the command line gives {len(wanted)}.",
    )
    places = [headers.index(header) for header in wanted_headers]
    for number, (row, wanted_row) in enumerate(zip(found, wanted, strict=True), 1):
        for header, place, value in zip(wanted_headers, places, wanted_row, strict=True):
            if header != TIMINGS and not is_same(row[place], value):
                raise StepFailed(
                    f"{where}, row {number}: {header} is {row[place]!r}, and the command line "
                    f"gives {value!r}."
                )


def is_same(found: object, wanted: object) -> bool:
    """A text never equals a number: the code 00123 must not come back as 123."""
    found, wanted = _plain(found), _plain(wanted)
    if isinstance(found, int | float) and isinstance(wanted, int | float):
        return math.isclose(found, wanted, rel_tol=1e-7, abs_tol=1e-9)
    return found == wanted


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return to_excel(value)
    if isinstance(value, str):
        return _TIME_OF_DAY.sub("(time)", value) or None
    return value


def _filled(rows: Rows) -> Rows:
    return [row for row in rows if any(cell not in (None, "") for cell in row)]
