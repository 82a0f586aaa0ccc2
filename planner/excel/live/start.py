"""The Start sheet of the open workbook. The buttons also work if it was deleted."""

from collections.abc import Sequence
from dataclasses import replace

import xlwings as xw

from planner.excel import start_cells
from planner.excel.live import native
from planner.excel.live.journal import Journal
from planner.excel.live.ledger import own_sheet, read_ledger
from planner.excel.live.reading import find_named
from planner.sheets.styles import NUMBER_FORMATS


def format_dialect(book: xw.Book) -> dict[str, str]:
    """How this Excel spells our number formats.

    Depending on the region and on who calls, Excel wants 0,0% for 0.0% and JJJJ for yyyy (xlwings
    #638, #1925). So we ask it for the format of cells that were given ours in the file.
    """
    area = find_named(book, start_cells.FORMATS)
    if area is None:
        return {}
    samples = {
        ours: replace(area, row=row, height=1).range.number_format
        for row, (ours, *_) in enumerate(area.values(), area.row)
        if ours in NUMBER_FORMATS.values()
    }
    distinct = len(set(samples.values())) == len(samples)  # or someone formatted them all anew
    return samples if distinct else {}


def show_status(book: xw.Book, text: str) -> bool:
    """False if there is no cell for it."""
    return _fill(book, start_cells.STATUS, [(text,)])


def show_headline(book: xw.Book, headline: Sequence[tuple[str, str]]) -> None:
    _fill(book, start_cells.HEADLINE, headline)


def list_results(book: xw.Book) -> None:
    """Say which run wrote each result sheet, so that an old one is not taken for new."""
    sheets = [(own_sheet(book, record), record) for record in read_ledger(book).values()]
    rows = [(one.name, one.written) for sheet, one in sheets if sheet and native.is_visible(sheet)]
    _fill(book, start_cells.SHEETS, rows)


def _fill(book: xw.Book, name: str, rows: Sequence[Sequence[str]]) -> bool:
    """Put the first text of each row in the first column of the cells, and the next in the last."""
    area = find_named(book, name)
    if area is None:
        return False
    padded = [*rows, *[("", "")] * area.height][: area.height]
    for index, column in enumerate(sorted({area.column, area.last_column})):
        cells = replace(area, column=column, width=1)
        Journal().write(cells, [[row[index] or None] for row in padded])
    return True
