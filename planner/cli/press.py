"""planner press: do what a button does, on a workbook that is open in Excel."""

import sys
from importlib import import_module
from pathlib import Path

import xlwings as xw

from planner.cli.console import show_headline
from planner.excel.button_list import BUTTONS, Button
from planner.excel.frame import prepare_xlwings
from planner.excel.live import native
from planner.excel.live.dialogs import Outcome
from planner.inputs.names import name_key
from planner.problems import PlannerError


def press(name: str, path: Path, yes: bool) -> int:
    """0 if the button succeeded, and 2 if not. With `yes`, Apply's question is answered with it."""
    button = _button(name)
    prepare_xlwings()
    function = getattr(import_module(button.module), button.function)
    return 0 if function(_open_book(path), UserAtConsole(yes)) else 2


def _button(name: str) -> Button:
    for button in BUTTONS:
        if name_key(name) in (name_key(button.caption), name_key(button.function)):
            return button
    names = ", ".join(button.function.replace("_", "-") for button in BUTTONS)
    raise PlannerError(f"There is no button {name!r}. Choose one of: {names}.")


def _open_book(path: Path) -> xw.Book:
    """The workbook in any running Excel. A bare file name fits a workbook in any folder."""
    if "excel" not in xw.engines.engines_by_name:
        raise PlannerError(
            "press needs Excel, on Windows or a Mac. The other commands work with no Excel."
        )
    books = (book for app in xw.apps for book in app.books)
    found = [book for book in books if book.name.lower() == path.name.lower()]
    if path.parent != Path():
        found = [book for book in found if _may_be(book, path)]
    if not found:
        raise PlannerError(
            f"{path} is not open in Excel. Open it, leave Protected View and any cell that you are "
            "editing, and run this again."
        )
    if len(found) > 1:
        raise PlannerError(f"Several workbooks named {path.name} are open. Give its full path.")
    return found[0]


def _may_be(book: xw.Book, path: Path) -> bool:
    """Of a workbook on OneDrive or SharePoint, only the name can be compared."""
    address = book.api.full_name.get() if native.ON_MAC else book.api.FullName
    try:
        return "://" in address or path.samefile(address)
    except OSError:
        return False


class UserAtConsole:
    """Takes the place of Excel's dialogs. See `dialogs.User`."""

    def __init__(self, yes: bool) -> None:
        self._yes, self._step = yes, ""

    def ask(self, question: str, unattended_answer: bool = True) -> bool:
        if self._yes:
            return unattended_answer
        try:
            return input(f"{question} [y/N] ").strip().lower() in ("y", "yes")
        except (EOFError, RuntimeError):  # there is no keyboard
            print("no")
            return False

    def show_progress(self, text: str) -> None:
        """One line for each step; Excel's status bar has the counts."""
        step = text.partition(",")[0]
        if step != self._step and sys.stderr and sys.stderr.isatty():
            print(f"{step}...", file=sys.stderr)
        self._step = step

    def report(self, outcome: Outcome) -> None:
        if outcome.failed:
            print(f"planner: {outcome.sentence}", file=sys.stderr)
        else:
            show_headline(outcome.headline)
            print(outcome.sentence)
