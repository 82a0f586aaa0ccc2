"""What the command line makes of the self-test's workbook, which the buttons must match."""

import csv
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl

from planner.excel.selftest import expect

Rows = list[list[Any]]
LONGEST_COMMAND_SECONDS = 500


class ExpectedSheet(NamedTuple):
    """A sheet of a results workbook. Each table, by its name, starts with its header."""

    tables: dict[str, Rows]
    charts: int
    is_visible: bool


def run_in_new_process(arguments: Sequence[str]) -> None:
    answer = subprocess.run(
        [sys.executable, "-m", "planner", *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=LONGEST_COMMAND_SECONDS,
    )
    errors = answer.stderr.decode(errors="replace").strip()
    expect(answer.returncode == 0, f"The command planner {arguments[0]} failed. {errors}")


class CommandLine:
    """Runs each command once, on the file `source`, and keeps the results beside it."""

    def __init__(self, source: Path, run: Callable[[Sequence[str]], None]) -> None:
        self.source, self._run = source, run
        self._files: dict[tuple[str, ...], Path] = {}
        self._sheets: dict[tuple[str, ...], dict[str, ExpectedSheet]] = {}

    def results(self, *command: str) -> dict[str, ExpectedSheet]:
        """The sheets that a command writes, as in results("simulate", "--current")."""
        if command not in self._sheets:
            self._sheets[command] = _read_results(self._output(command, self.source, ".xlsx"))
        return self._sheets[command]

    def export(self) -> Rows:
        """The file for the ERP, once every proposal is accepted."""
        review = self._output(("review", "--accept-all"), self.source, ".xlsx")
        return read_csv(self._output(("export",), review, ".csv"))

    def _output(self, command: tuple[str, ...], source: Path, suffix: str) -> Path:
        if command not in self._files:
            out = self.source.with_name(f"{'_'.join(command)}{suffix}")
            self._run([command[0], str(source), *command[1:], "--out", str(out)])
            self._files[command] = out
        return self._files[command]


def read_csv(path: Path) -> Rows:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def _read_results(path: Path) -> dict[str, ExpectedSheet]:
    return {
        page.title: ExpectedSheet(
            {
                name: [[cell.value for cell in row] for row in page[address]]
                for name, address in page.tables.items()
            },
            len(page._charts),
            page.sheet_state == "visible",
        )
        for page in openpyxl.load_workbook(path)
    }
