"""The self-test's workbook while it is open: pressing its buttons, and finding its cells."""

import shutil
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import xlwings as xw

from planner.excel import installation, start_cells
from planner.excel.building.workbook import build_workbook
from planner.excel.live.area import Area
from planner.excel.live.journal import Journal
from planner.excel.live.ledger import find_result_table
from planner.excel.live.reading import find_named, find_sheet
from planner.excel.process import log_file, only_run
from planner.excel.selftest import StepFailed, expect
from planner.excel.selftest.command_line import CommandLine
from planner.excel.selftest.programs import Excel

BOOK_NAME = "planner-selftest.xlsm"
ZERO_CODE = "00123"
ERROR_SHEET = "Error"
"""Where xlwings' macros put what Python printed as it failed, when they may show no dialog."""
POLL_SECONDS = 0.5


class Trial:
    """One run of the self-test, with its files in `folder`. `tables` are the input sheets."""

    def __init__(
        self,
        excel: Excel,
        folder: Path,
        tables: Mapping[str, pd.DataFrame],
        run_command: Callable[[Sequence[str]], None],
    ) -> None:
        self.excel, self.path = excel, folder / BOOK_NAME
        first_code = tables["Items"]["Item"].iloc[0]
        self.tables = {name: rows.replace(first_code, ZERO_CODE) for name, rows in tables.items()}
        self.command_line = CommandLine(folder / "command line" / BOOK_NAME, run_command)
        self.book: xw.Book = None
        self.blemishes: list[str] = []
        """Finishing touches that failed, such as a chart. The step fails, but it goes on."""
        self.cancelled = threading.Event()

    def build(self) -> None:
        """The command line gets a copy, which Excel neither locks nor changes."""
        build_workbook(self.path, self.tables, formulas=True, unattended=True)
        self.command_line.source.parent.mkdir()
        shutil.copy(self.path, self.command_line.source)

    def open(self) -> None:
        self.book = self.excel.open(self.path)
        settings = self.input_area(installation.CONFIGURATION_SHEET)
        rows = {row[0]: row[1] for row in settings.values()}
        if "SHOW_ERROR_POPUPS" not in rows:
            below = Area(settings.sheet, settings.last_row + 1, 1, 1, 2)
            Journal().write(below, [["SHOW_ERROR_POPUPS", "False"]])
        self.book.macro("Auto_Open")()  # Excel leaves it out when a program opens the workbook

    def press(self, macro: str, should_fail: bool = False) -> None:
        """Run a button's macro as a click does, wait for its Python, and see how it ended."""
        status_cell, earlier_log = self.named(start_cells.STATUS), _log_version()
        type_in(status_cell, None)
        self.book.macro(macro)()
        if not self.excel.macro_waits_for_python:
            self._wait_for_python(status_cell)
        if sheet := find_sheet(self.book, ERROR_SHEET):
            printed = Area(sheet, 1, 1).values()[0][0]
            sheet.delete()
            raise StepFailed(f"Python stopped with an error.\n{printed}")
        status = str(status_cell.values()[0][0] or "")
        expect(status, "The macro ended, but Python wrote nothing on the Start sheet.")
        log = log_file().read_text("utf-8", "replace") if _log_version() != earlier_log else ""
        failed, told = status.startswith(start_cells.FAILED), f"{status}\n{log}".strip()
        expect(failed == should_fail, told if failed else f"It should have refused: {told}")
        if log:
            self.blemishes.append(told)
        app = self.book.app
        is_restored = app.calculation == "automatic" and app.screen_updating and app.enable_events
        expect(is_restored, "Excel's calculation, screen or events were left switched off.")

    def _wait_for_python(self, status_cell: Area) -> None:
        """A button writes the status near its end, and holds its lock until the very end."""
        while not self._has_ended(status_cell):
            expect(not self.cancelled.wait(POLL_SECONDS), "The self-test was stopped.")

    def _has_ended(self, status_cell: Area) -> bool:
        with suppress(Exception):  # Excel may refuse an answer while the button keeps it busy
            if status_cell.values()[0][0]:
                with only_run(BOOK_NAME) as alone:
                    return alone
            return ERROR_SHEET in self.book.sheet_names
        return False

    def named(self, name: str) -> Area:
        area = find_named(self.book, name)
        if area is None:
            raise StepFailed(f"The workbook has no cell named {name}.")
        return replace(area, height=1, width=1)

    def input_area(self, sheet: str) -> Area:
        return Area.used(self.book.sheets[sheet])

    def result_area(self, sheet: str) -> Area:
        area = find_result_table(self.book, sheet)
        if area is None:
            raise StepFailed(f"The sheet {sheet} is missing.")
        return area


def cell_under(table: Area, header: str, row: int) -> Area:
    """A cell of a table that starts with its headers. Its first row after those is row 0."""
    headers = replace(table, height=1).values()[0]
    expect(header in headers, f"The sheet {table.sheet.name} has no column {header}.")
    return Area(table.sheet, table.row + 1 + row, table.column + headers.index(header))


def records(rows: Sequence[Sequence[Any]]) -> list[dict[str, Any]]:
    """The rows under the header, each by the names of the columns."""
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def type_in(cell: Area, value: object) -> None:
    Journal().write(cell, [[value]])


@contextmanager
def restored(cell: Area) -> Iterator[Area]:
    """Gives the cell its value back afterwards, so that later steps meet the same input."""
    value = cell.values()[0][0]
    try:
        yield cell
    finally:
        type_in(cell, value)


def _log_version() -> tuple[int, int] | None:
    """A button writes its log only if something went wrong."""
    with suppress(OSError):
        facts = log_file().stat()
        return facts.st_mtime_ns, facts.st_size
    return None
