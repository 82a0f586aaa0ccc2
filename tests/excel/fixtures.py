"""Fixtures for tests against a live spreadsheet. Import them in a conftest.py.

Mark such tests with `LIVE`, so that they share one LibreOffice.
"""

import os
import tempfile
from pathlib import Path

import pytest
import xlwings as xw

from planner.excel.building.workbook import build_workbook
from tests.excel.company import small_company
from tests.excel.office.engine import wrap
from tests.excel.office.process import Office, why_unavailable

LIVE = pytest.mark.xdist_group("libreoffice")


def status(book):
    """What the Start sheet says of the last run."""
    return book.names["PlannerStatus"].refers_to_range.value


@pytest.fixture(scope="session")
def office():
    if reason := why_unavailable():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        running = Office(Path(profile))
        yield running
        running.stop()


@pytest.fixture
def open_book(office):
    """A function that opens a file as the xlwings Book that buttons see as their caller.

    `book.app.impl.alerts` lists the dialogs shown, and `book.impl.calls` counts and fails calls.
    """
    documents = []

    def open_file(path, macros=False):
        documents.append(office.open(path, macros))
        book = wrap(documents[-1], office.context)
        book.set_mock_caller()
        return book

    with office.watchdog():
        yield open_file
        if hasattr(xw.Book, "_mock_caller"):
            del xw.Book._mock_caller
        for document in documents:
            document.close(True)


@pytest.fixture
def new_book(open_book, tmp_path):
    """A function that builds a macro workbook, by default of a small company, and opens it."""

    def build_and_open(tables=None, name="plan.xlsm"):
        build_workbook(tmp_path / name, small_company() if tables is None else tables)
        return open_book(tmp_path / name)

    return build_and_open
