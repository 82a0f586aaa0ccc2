"""Keeps the charts from review to review on Summary, whichever button rewrites it."""

from collections.abc import Sequence

import xlwings as xw

from planner.excel.live.ledger import find_result_table
from planner.excel.live.reading import read_area
from planner.sheets.sheet import Sheet
from planner.workflows.review.storage import STATE_SHEET, DamagedState, read_trend
from planner.workflows.review.trend import with_trend


def with_review_trend(book: xw.Book, sheets: Sequence[Sheet]) -> Sequence[Sheet]:
    area = find_result_table(book, STATE_SHEET)
    try:
        return with_trend(sheets, read_trend(read_area(area))) if area else sheets
    except DamagedState:  # the next review says so
        return sheets
