"""Messages and questions to the person at the workbook."""

import xlwings as xw

from planner.excel import start_cells

TITLE = "planner"


def tell(book: xw.Book, text: str, failed: bool = False) -> None:
    if start_cells.UNATTENDED not in book.names:
        book.app.alert(text, TITLE, mode="critical" if failed else "info")


def ask(book: xw.Book, question: str) -> bool:
    """Whether the answer is yes."""
    if start_cells.UNATTENDED in book.names:
        return True
    return bool(book.app.alert(question, TITLE, buttons="yes_no") == "yes")
