"""What all buttons share: progress, the status on Start, and undoing a run that fails."""

import logging
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path

import pandas as pd
import xlwings as xw

from planner.excel import start_cells
from planner.excel.live import dialogs, native, start
from planner.excel.live.journal import FailedStep, Journal
from planner.excel.live.ledger import find_result, find_result_table
from planner.excel.live.reading import read_sheets
from planner.excel.live.user_columns import text_of
from planner.excel.live.writer import write_sheets
from planner.excel.process import log_file, logging_to_file, only_run, spare_other_excels
from planner.inputs import read
from planner.inputs.dataset import Dataset
from planner.inputs.raw import RawSheet
from planner.parallel import Runner
from planner.problems import PlannerError
from planner.sheets.problems import problems_sheet
from planner.sheets.sheet import Sheet

PROGRESS_SECONDS = 0.5
_log = logging.getLogger("planner")


@dataclass(frozen=True)
class Done:
    """What a button reports: a sentence, figures for Start, and the result sheet to show."""

    sentence: str
    headline: Sequence[tuple[str, str]] = ()
    show: str = ""


class ButtonRun:
    """One press of a button. All that it changes through `journal` or `write` can be undone."""

    def __init__(self, book: xw.Book, name: str) -> None:
        self.book, self.name = book, name
        self.stamp = f"{name}, {datetime.now():%Y-%m-%d %H:%M}"
        self.runner = Runner(jobs=None, progress=self._progress)
        self._journal: Journal | None = None
        self._settings = ExitStack()
        self._shown = ("", 0.0)

    @cached_property
    def sheets(self) -> dict[str, RawSheet]:
        """The input sheets as they stand now, saved or not."""
        self.status("reading the workbook")
        return read_sheets(self.book, read.is_input_sheet)

    @property
    def folder(self) -> Path:
        try:
            path = Path(self.book.fullname)
        except Exception:  # xlwings found no synced copy of a web address
            path = Path()
        if not path.is_absolute():
            raise PlannerError(
                "This workbook is not in a folder on this computer: save it in one, and try again."
            )
        return path.parent

    def load(self) -> Dataset:
        folder = None
        with suppress(PlannerError):  # it is needed only for a Demand file with a relative path
            folder = self.folder
        return read.load(self.sheets, {}, None, folder)

    def read_result(self, sheet: str, table: str = "") -> pd.DataFrame | None:
        """A table that a button wrote, as the user left it; by default the sheet's first."""
        area = find_result_table(self.book, sheet, table)
        if area is None:
            return None
        header, *rows = area.values()
        filled = [row for row in rows if any(cell is not None for cell in row)]
        return pd.DataFrame(filled, columns=list(map(text_of, header)))

    @property
    def journal(self) -> Journal:
        """From its first use until the run ends, Excel neither redraws nor recalculates."""
        if self._journal is None:
            self.status("writing the results")
            app = self.book.app
            quiet = {"screen_updating": False, "enable_events": False, "calculation": "manual"}
            for name, value in quiet.items():
                self._settings.callback(setattr, app, name, getattr(app, name))
                setattr(app, name, value)
            self._settings.callback(_attempt, partial(native.show, self.book.sheets.active))
            self._journal = Journal(start.format_dialect(self.book))
        return self._journal

    def write(self, sheets: Iterable[Sheet]) -> None:
        write_sheets(self.book, sheets, self.journal, self.stamp)

    def confirm(self, question: str) -> bool:
        return dialogs.ask(self.book, question)

    def status(self, text: str) -> None:
        _attempt(lambda: setattr(self.book.app, "status_bar", f"{self.name}: {text}..."))

    def _progress(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if label != self._shown[0] or now - self._shown[1] >= PROGRESS_SECONDS:
            self._shown = label, now
            self.status(f"{label[:1].lower()}{label[1:]}, {done:,} of {total:,}")

    def commit(self) -> list[FailedStep]:
        """Keep the changes. Returns the finishing touches that failed."""
        return self._journal.commit() if self._journal else []

    def roll_back(self) -> bool:
        return self._journal.roll_back() if self._journal else True

    def close(self) -> None:
        """Give Excel its settings and its status bar back."""
        _attempt(self._settings.close)
        _attempt(lambda: setattr(self.book.app, "status_bar", False))


def button(name: str) -> Callable[[Callable[[ButtonRun], Done]], Callable[..., bool]]:
    """Make `action` a function that tells whether it succeeded.

    VBA calls it with no argument, for the workbook that holds the macro; Python can give a Book.
    """

    def decorate(action: Callable[[ButtonRun], Done]) -> Callable[..., bool]:
        def press(book: xw.Book | None = None) -> bool:
            spare_other_excels()
            book = xw.Book.caller() if book is None else book
            with logging_to_file(), only_run(book.name) as alone:
                if not alone:
                    dialogs.tell(book, "The last button is still at work.")
                return alone and _press(ButtonRun(book, name), action)

        press.__name__, press.__doc__ = action.__name__, action.__doc__
        return press

    return decorate


def _press(run: ButtonRun, action: Callable[[ButtonRun], Done]) -> bool:
    try:
        try:
            done = action(run)
            succeeded, sentence = True, _commit(run, done)
        except Exception as error:
            succeeded, done = False, Done("")
            sentence = _roll_back(run, error)
        status = f"{run.stamp}. {sentence}"
        status = status if succeeded else f"{start_cells.FAILED}: {status}"
        shown = _attempt(lambda: start.show_status(run.book, status))
        _attempt(lambda: start.list_results(run.book))
    finally:
        run.close()
    if done.show:
        _attempt(partial(_show, run.book, done.show))
    if not (succeeded and shown):
        dialogs.tell(run.book, sentence, failed=not succeeded)
    return succeeded


def _show(book: xw.Book, result: str) -> None:
    if sheet := find_result(book, result):
        native.show(sheet)


def _commit(run: ButtonRun, done: Done) -> str:
    failed = run.commit()
    if done.headline:
        _attempt(lambda: start.show_headline(run.book, done.headline))
    sentence = done.sentence
    if refused := ", ".join(step.what for step in failed if step.refused):
        sentence += f" Excel refused to finish {refused}."
    if broken := ", ".join(step.what for step in failed if not step.refused):
        sentence += (
            f" A bug in planner left {broken} unfinished: please report it, with {log_file()}."
        )
    return sentence


def _roll_back(run: ButtonRun, error: Exception) -> str:
    """Take back the run's changes, list its problems, and say what went wrong."""
    if isinstance(error, PlannerError):
        sentence, problems = str(error), error.problems
    else:
        _log.error("%s failed", run.name, exc_info=error)
        sentence, problems = _explain_failure(error), ()
    if not run.roll_back():
        return f"{sentence} Some changes could not be taken back: close without saving."
    if problems:
        try:
            run.write([problems_sheet(problems)])
        except Exception:
            _log.exception("The problems could not be listed")
            run.roll_back()
        else:
            run.commit()
            return f"{sentence.removesuffix('.')} (see the Problems sheet)."
    return sentence


def _explain_failure(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory: close other programs, or use the command line."
    if native.is_refusal(error):
        return (
            "Excel refused a step, and nothing was changed: check that the workbook is not "
            f"protected; the details are in {log_file()}."
        )
    return (
        f"An internal error occurred ({error!r}), and nothing was changed. This is a bug in "
        f"planner, not a fault in your data: please report it, with the file {log_file()}."
    )


def _attempt(step: Callable[..., object]) -> object:
    """The result of a step that must not stop the run, or None if it fails."""
    try:
        return step()
    except Exception:
        _log.exception("A step failed")
        return None
