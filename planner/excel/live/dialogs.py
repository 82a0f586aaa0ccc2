"""Messages and questions to the person at the workbook."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import xlwings as xw

from planner.excel import start_cells
from planner.excel.live import native

TITLE = "planner"
_NO_TIME_OUT = -1


class Outcome(NamedTuple):
    """How a press ended. `is_on_start` says that the Start sheet shows the `sentence`."""

    sentence: str
    headline: Sequence[tuple[str, str]]
    failed: bool
    is_on_start: bool


class User(Protocol):
    """Whoever pressed the button: in Excel, or at a console."""

    def ask(self, question: str, unattended_answer: bool = True) -> bool:
        """Whether the answer is yes."""

    def show_progress(self, text: str) -> None:
        """Called with each text that goes to Excel's status bar."""

    def report(self, outcome: Outcome) -> None:
        """Called once, when Excel is free again."""


class UserInExcel:
    """Sees the status bar and Start, and so needs a dialog only for a question or a failure."""

    def __init__(self, book: xw.Book) -> None:
        self._book = book

    def ask(self, question: str, unattended_answer: bool = True) -> bool:
        return ask(self._book, question, unattended_answer)

    def show_progress(self, text: str) -> None:
        pass

    def report(self, outcome: Outcome) -> None:
        if outcome.failed or not outcome.is_on_start:
            tell(self._book, outcome.sentence, outcome.failed)


def tell(book: xw.Book, text: str, failed: bool = False) -> None:
    if start_cells.UNATTENDED in book.names:
        return
    if native.ON_MAC:
        _alert_on_mac(book, text, ["OK"], failed)
    else:
        book.app.alert(text, TITLE, mode="critical" if failed else "info")


def ask(book: xw.Book, question: str, unattended_answer: bool = True) -> bool:
    """Whether the answer is yes."""
    if start_cells.UNATTENDED in book.names:
        return unattended_answer
    if native.ON_MAC:
        return _alert_on_mac(book, question, ["No", "Yes"]) == "Yes"
    return bool(book.app.alert(question, TITLE, buttons="yes_no") == "yes")


def _alert_on_mac(book: xw.Book, text: str, buttons: list[str], failed: bool = False) -> str:
    """The button that was pressed. xlwings' own `alert` gives up waiting after a minute."""
    import osax  # type: ignore[import-not-found]
    from appscript import k

    excel = osax.OSAX(pid=book.app.pid)
    excel.activate()
    kind = k.critical if failed else k.informational
    answer = excel.display_alert(
        TITLE, message=text, buttons=buttons, as_=kind, timeout=_NO_TIME_OUT
    )
    return str(answer[k.button_returned])
