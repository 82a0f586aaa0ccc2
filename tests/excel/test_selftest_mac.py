"""planner doctor --selftest on LibreOffice, made to behave as a Mac is reported to."""

import re
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlwings as xw

from planner.excel.building import vba
from planner.excel.live import area, ledger
from planner.excel.selftest import programs, trial
from planner.excel.selftest.programs import MacExcel
from planner.excel.selftest.steps import all_steps
from tests.excel.fixtures import LIVE, as_on_a_mac
from tests.excel.office import engine, mac
from tests.excel.windows.selftesting import OPENING_STEPS, failed, run_selftest

pytestmark = LIVE
PYTHON_OF = dict(re.findall(r'Sub (\w+)\(\)\s+Press "(.*)"', vba.modules()["PlannerButtons"]))


class Books(list):
    def __init__(self, open_one):
        self._open_one = open_one

    def open(self, path):
        self.append(self._open_one(path))
        return self[-1]


@pytest.fixture
def patience(office, monkeypatch):
    """The whole self-test is some forty presses, which take long on a busy machine."""
    monkeypatch.setattr(office, "watchdog", partial(office.watchdog, 900))


@pytest.fixture
def app(patience, open_book, tmp_path, monkeypatch):
    """Excel as xw.App gives it. A macro only starts its Python, which works while we wait."""
    books = Books(lambda path: as_on_a_mac(open_book(Path(path)), monkeypatch))
    app = SimpleNamespace(pid=None, version="16", books=books, api=mac.Reference(SimpleNamespace()))
    app.quit = lambda: vars(app).update(has_quit=True)
    started, has_ended = [], trial.Trial._has_ended
    monkeypatch.setitem(mac.CONSTANTS, "msoAutomationSecurityLow", 1)

    def run_macro(self, macro, arguments):
        name = macro.rpartition("!")[2]
        started.extend([] if name == "Auto_Open" else [PYTHON_OF[name]])

    def look(self, status_cell):
        answer = has_ended(self, status_cell)
        assert not (answer and started)
        while started:
            exec(started.pop(), {})
        return answer

    def close(self):
        """The fixture closes the document. Until then its file is locked, so it gets another."""
        self.document.storeAsURL((tmp_path / f"closed{id(self)}.ods").as_uri(), ())
        books.clear()

    for owner, name, value in (
        (xw, "App", lambda *_, real=xw.App, **named: real(**named) if "impl" in named else app),
        (engine.App, "run", run_macro),
        (engine.Book, "save", lambda self, *_, **__: self.document.store()),
        (engine.Book, "close", close),
        (trial.Trial, "_has_ended", look),
        (trial, "POLL_SECONDS", 0),
        (programs.MacExcel, "_kill", lambda self, pid: pytest.fail("Excel did not quit")),
    ):
        monkeypatch.setattr(owner, name, value, raising=False)
    for name, module in mac.modules({}).items():
        monkeypatch.setitem(sys.modules, name, module)
    return app


def test_it_passes(app, tmp_path):
    """The presses that write nothing of a new kind are left to the Windows stand-in."""
    left_out = ("Press Simulate current", "Press Backtest", "Press Explain item")
    left_out += ("Press Simulate", "Press Plan selected", "Press Check data")
    names = [step.name for step in all_steps(MacExcel())[OPENING_STEPS:]]
    faults = run_selftest(MacExcel(), tmp_path, *(name for name in names if name not in left_out))
    assert failed(faults) == {}
    assert "Press Budget" in faults
    assert "Every cell formula" not in faults
    assert app.has_quit


def test_it_fails_when_error_cells_are_not_looked_for(app, tmp_path, monkeypatch):
    monkeypatch.setattr(area, "_values_on_mac", area._plain_on_mac)
    faults = failed(run_selftest(MacExcel(), tmp_path, "#N/A"))
    assert list(faults) == ["A cell with #N/A"]
    assert app.api.automation_security.get() == 1  # or Excel would ask whether to enable macros
    assert app.has_quit


def test_it_fails_when_a_sheet_is_known_by_its_position(app, tmp_path, monkeypatch):
    def from_a_loop(book, name):
        return next((sheet for sheet in book.sheets if sheet.name.lower() == name.lower()), None)

    monkeypatch.setattr(ledger, "find_sheet", from_a_loop)
    faults = failed(run_selftest(MacExcel(), tmp_path, "Press Review", "were deleted"))
    assert list(faults) == ["Result sheets that were deleted"]
