"""What all buttons share: progress, the status on Start, and undoing a run that fails."""

import logging
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial

import pandas as pd
import xlwings as xw

from planner.excel import process, start_cells
from planner.excel.live import dialogs, native, start
from planner.excel.live.area import Area, Rows
from planner.excel.live.folder import BookFolder
from planner.excel.live.journal import FailedStep, Journal, SheetChanged
from planner.excel.live.ledger import find_result, find_result_table
from planner.excel.live.reading import read_area, read_sheets
from planner.excel.live.user_columns import text_of
from planner.excel.live.writer import write_sheets
from planner.excel.process import log_file, logging_to_file, only_run, spare_other_excels
from planner.excel.stopping import StopRequest, ask_to_stop
from planner.inputs import read
from planner.inputs.dataset import Dataset
from planner.inputs.log import InputRefused
from planner.inputs.raw import RawSheet
from planner.parallel import Runner
from planner.problems import PlannerError, our_fault
from planner.sheets.problems import problems_sheet
from planner.sheets.sheet import Sheet

PROGRESS_SECONDS = 0.5
GO_BACK = (
    "Some changes could not be taken back: close without saving, or under AutoSave restore the "
    "last version from File > Info > Version History."
)
CHECK = "Check data"
_log = logging.getLogger("planner")


@dataclass(frozen=True)
class Done:
    """What a button reports: a sentence, figures for Start, and the result sheet to show."""

    sentence: str
    headline: Sequence[tuple[str, str]] = ()
    show: str = ""


class ButtonRun:
    """One press of a button. All that it changes through `journal` or `write` can be undone."""

    def __init__(self, book: xw.Book, name: str, user: dialogs.User) -> None:
        self.book, self.name, self.user = book, name, user
        self.stamp = f"{name}, {datetime.now():%Y-%m-%d %H:%M}"
        self.runner = Runner(jobs=None, progress=self._progress)
        self._journal: Journal | None = None
        self._settings = ExitStack()
        self._shown = ("", 0.0)
        self._stop: StopRequest | None = None
        self._results_read: list[tuple[Area, Rows]] = []

    def begin(self) -> None:
        """Lock Excel against clicks, which would make it refuse our calls, and watch for a stop."""
        app, self._stop = self.book.app, StopRequest(self.book.name)
        self._settings.enter_context(self._stop.watching(app.pid))
        if not native.ON_MAC:  # always unlocked at the end, in case a killed run left it locked
            self._settings.callback(setattr, app, "interactive", True)
            app.interactive = False

    @cached_property
    def sheets(self) -> dict[str, RawSheet]:
        """The input sheets as they stand now, saved or not."""
        self.status("reading the workbook")
        return read_sheets(self.book, read.is_input_sheet)

    def load(self, again: Collection[str] = ()) -> Dataset:
        """The input. The sheets named in `again` are read anew, as the run has written to them."""
        sheets = self.sheets | read_sheets(self.book, again.__contains__)
        return read.load(sheets, {}, None, BookFolder(self.book))

    def read_result(self, sheet: str, table: str = "") -> pd.DataFrame | None:
        """A table that a button wrote, as the user left it; by default the sheet's first."""
        area = find_result_table(self.book, sheet, table)
        if area is None:
            return None
        header, *rows = self._read(area)
        filled = [row for row in rows if any(cell is not None for cell in row)]
        return pd.DataFrame(filled, columns=list(map(text_of, header)))

    def read_raw_result(self, sheet: str) -> RawSheet | None:
        """The first table of a result sheet, with its place."""
        area = find_result_table(self.book, sheet)
        return read_area(area, self._read(area)) if area else None

    def _read(self, area: Area) -> Rows:
        """The run will not write over these cells if they change in the meantime."""
        self._results_read.append((area, area.values()))
        return self._results_read[-1][1]

    def require_results_unchanged(self) -> None:
        """For a step that the journal cannot take back, such as writing a file."""
        for area, values in self._results_read:
            if area.values() != values:
                raise SheetChanged(area.sheet.name)

    @property
    def journal(self) -> Journal:
        """From its first use until the run ends, Excel neither redraws nor recalculates."""
        if self._journal is None:
            app = self.book.app
            quiet = {"screen_updating": False, "enable_events": False, "calculation": "manual"}
            for name, value in quiet.items():
                self._settings.callback(setattr, app, name, getattr(app, name))
                setattr(app, name, value)
            self._settings.callback(_attempt, partial(native.show, self.book.sheets.active))
            self._journal = Journal(start.format_dialect(self.book))
            for area, values in self._results_read:
                self._journal.expect(area, values)
        return self._journal

    def write(self, sheets: Iterable[Sheet]) -> None:
        def announced() -> Iterator[Sheet]:
            for sheet in sheets:
                self.status(f"writing {sheet.name}")
                yield sheet

        write_sheets(self.book, announced(), self.journal, self.stamp)

    def confirm(self, question: str) -> bool:
        return self.user.ask(question)

    def status(self, text: str) -> None:
        """Say what the run does next. This is also where it stops, if the user has asked."""
        hint = ""
        if self._stop:
            self._stop.check()
            hint = " To stop, press a button again." if native.ON_MAC else " Esc stops."
        self.user.show_progress(text)
        _attempt(lambda: setattr(self.book.app, "status_bar", f"{self.name}: {text}...{hint}"))

    def _progress(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if label != self._shown[0] or now - self._shown[1] >= PROGRESS_SECONDS:
            self._shown = label, now
            self.status(f"{label[:1].lower()}{label[1:]}, {done:,} of {total:,}")

    def commit(self) -> list[FailedStep]:
        """Keep the changes. Returns the finishing touches that failed."""
        self._stop = None
        if self._journal is None:
            return []
        self.status("finishing the sheets")
        return self._journal.commit()

    def roll_back(self) -> bool:
        self._stop, self._results_read = None, []
        return self._journal.roll_back() if self._journal else True

    def close(self) -> None:
        """Give Excel its settings and its status bar back."""
        _attempt(self._settings.close)
        _attempt(lambda: setattr(self.book.app, "status_bar", False))


def prepare_xlwings() -> None:
    """Call this before the first call into Excel."""
    spare_other_excels()
    process.clear_stale_com_caches()
    process.retry_while_busy(native.is_busy)


def button(name: str) -> Callable[[Callable[[ButtonRun], Done]], Callable[..., bool]]:
    """Make `action` a function that tells whether it succeeded.

    VBA calls it with no argument, for the workbook that holds the macro. Python can give a Book,
    and a `user` who takes the place of Excel's dialogs.
    """

    def decorate(action: Callable[[ButtonRun], Done]) -> Callable[..., bool]:
        def press(book: xw.Book | None = None, user: dialogs.User | None = None) -> bool:
            prepare_xlwings()
            book = xw.Book.caller() if book is None else book
            user = user or dialogs.UserInExcel(book)
            with logging_to_file(), only_run(book.name) as alone:
                if not alone and user.ask("The last button is still at work. Stop it?", False):
                    ask_to_stop(book.name)
                return alone and _press(ButtonRun(book, name, user), action)

        press.__name__, press.__doc__ = action.__name__, action.__doc__
        return press

    return decorate


def _press(run: ButtonRun, action: Callable[[ButtonRun], Done]) -> bool:
    try:
        try:
            run.begin()
            done = action(run)
            succeeded, sentence = True, _commit(run, done)
        except (Exception, KeyboardInterrupt) as error:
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
    run.user.report(dialogs.Outcome(sentence, done.headline, not succeeded, bool(shown)))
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


def _roll_back(run: ButtonRun, error: BaseException) -> str:
    """Take back the run's changes, list its problems, and say what went wrong."""
    if isinstance(error, PlannerError):
        sentence, problems = str(error), error.problems
    else:
        _log.error("%s failed", run.name, exc_info=error)
        sentence, problems = _explain_failure(error), ()
    if not run.roll_back():
        return f"{sentence} {GO_BACK}"
    if problems:
        try:
            run.write(_refusal_sheets(run, error) or [problems_sheet(problems)])
        except Exception:
            _log.exception("The problems could not be listed")
            run.roll_back()
        else:
            run.commit()
            return f"{sentence.removesuffix('.')} (see the Problems sheet)."
    return sentence


def _refusal_sheets(run: ButtonRun, error: BaseException) -> Sequence[Sheet]:
    """Check data shows how the columns were read even if it refuses the input."""
    from planner.workflows.check import refusal_sheets

    return refusal_sheets(error) if isinstance(error, InputRefused) and run.name == CHECK else ()


def _explain_failure(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        return "You broke it off: press the button again, to bring all sheets up to date."
    if isinstance(error, ImportError):
        return f"Nothing was changed, as {our_fault(error)}."
    if native.is_busy(error):
        return "Excel stayed busy, and nothing was changed: close its dialogs, and try again."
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
