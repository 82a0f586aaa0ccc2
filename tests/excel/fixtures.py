"""Fixtures for tests against a live spreadsheet. Import them in a conftest.py.

Mark such tests with `LIVE`. Each test process starts one LibreOffice, which its tests share.
"""

import os
import sys
import tempfile
from pathlib import Path

import pytest
import xlsxwriter
import xlwings as xw

from planner.excel import process
from planner.excel.building.workbook import build_workbook
from planner.excel.live import finishing, native
from tests.excel.company import small_company
from tests.excel.office import mac
from tests.excel.office.engine import wrap
from tests.excel.office.process import Office, why_unavailable

LIVE = pytest.mark.usefixtures("office")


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


def _set_known(wrapper, name, value):
    """xlwings takes an assignment to a misspelt property, and does nothing."""
    assert hasattr(type(wrapper), name) or name.lstrip("_") in ("impl", "options", "rng"), name
    object.__setattr__(wrapper, name, value)


@pytest.fixture
def open_book(office, tmp_path, monkeypatch):
    """A function that opens a file as the xlwings Book that buttons see as their caller.

    `book.app.impl.alerts` lists the dialogs shown, and `book.impl.calls` counts and fails calls.
    """
    documents = []
    for wrapper in (xw.Range, xw.main.RangeRows, xw.Sheet, xw.Chart, xw.main.Table, xw.main.Font):
        monkeypatch.setattr(wrapper, "__setattr__", _set_known, raising=False)
    # Buttons take turns by the workbook's name, and tests that run side by side share names.
    monkeypatch.setattr(process, "_scratch", lambda name: tmp_path / f"planner-{name}")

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
def unstyled(monkeypatch):
    """Leave out the charts, colours and help. They take most of a press, and change no value."""
    for step in ("draw_charts", "_set_up", "_style_header", "_style_cells", "_add_help"):
        monkeypatch.setattr(finishing, step, lambda *_: None)


def as_on_a_mac(book, monkeypatch):
    """Make the product take its Mac branches, and the book behave as a Mac is reported to."""
    book.impl.mac = True
    monkeypatch.setattr(native, "ON_MAC", True)
    for name, module in mac.modules({book.app.pid: book.app.impl}).items():
        monkeypatch.setitem(sys.modules, name, module)
    return book


@pytest.fixture
def new_book(open_book, tmp_path):
    """A function that builds a macro workbook, by default of a small company, and opens it."""

    def build_and_open(tables=None, name="plan.xlsm"):
        build_workbook(tmp_path / name, small_company() if tables is None else tables)
        return open_book(tmp_path / name)

    return build_and_open


@pytest.fixture
def empty_book(open_book, tmp_path):
    """A workbook with one blank sheet, which opens several times quicker than ours."""
    xlsxwriter.Workbook(tmp_path / "empty.xlsx").close()
    return open_book(tmp_path / "empty.xlsx")
