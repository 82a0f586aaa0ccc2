"""Pressing buttons, and looking at what they left."""

import re
import zipfile

import pandas as pd
import pytest

from planner.excel.live.journal import Journal
from planner.excel.live.ledger import find_result_table
from planner.excel.live.writer import write_sheets
from tests.excel.fixtures import status


def press(book, *pressed):
    for button in pressed:
        assert button(), status(book)
        assert not re.search("refused|A bug", status(book)), status(book)


def write(book, *sheets):
    """Write result sheets as a button does, finishing steps and all."""
    journal = Journal()
    write_sheets(book, sheets, journal)
    assert journal.commit() == []


def result(book, sheet, table=""):
    header, *rows = find_result_table(book, sheet, table).range.options(ndim=2).value
    return pd.DataFrame(rows, columns=header, dtype=object).dropna(how="all")


def cell_of(book, sheet, column, *key):
    """The cell under a header in row 1, in the first row that holds all the texts of `key`."""
    header, *rows = book.sheets[sheet].used_range.value
    row = next(number for number, cells in enumerate(rows, 2) if set(key) <= set(cells))
    return book.sheets[sheet].range((row, header.index(column) + 1))


def everything(book):
    """All cells but those of Start, where a run reports."""
    return {sheet.name: sheet.used_range.formula for sheet in book.sheets if sheet.name != "Start"}


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def same_cells(found, wanted):
    assert list(found) == list(wanted)
    for name in wanted:
        assert _plain(found[name]) == pytest.approx(_plain(wanted[name])), name


def _plain(cells):
    cells = [None if pd.isna(cell) or cell == "" else cell for cell in cells]
    return [f"{cell:%Y-%m-%d}" if hasattr(cell, "strftime") else cell for cell in cells]
