"""Messages and questions to the person at the workbook."""

import xlwings as xw

from planner.excel import start_cells
from planner.excel.live import native

TITLE = "planner"
_NO_TIME_OUT = -1


def tell(book: xw.Book, text: str, failed: bool = False) -> None:
    if start_cells.UNATTENDED in book.names:
        return
    if native.ON_MAC:
        _alert_on_mac(book, text, ["OK"], failed)
    else:
        book.app.alert(text, TITLE, mode="critical" if failed else "info")


def ask(book: xw.Book, question: str) -> bool:
    """Whether the answer is yes."""
    if start_cells.UNATTENDED in book.names:
        return True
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
