"""The pictures of the guide to the monthly review. docs/make_pictures.py calls `make`."""

import tempfile
from pathlib import Path

from planner.example import example_tables, further_demand
from planner.excel import review_buttons as buttons
from planner.excel.building.workbook import build_workbook
from tests.excel.fixtures import status
from tests.excel.office.pictures import picture
from tests.workflows.review.company import keyed
from tests.workflows.review.live import append, cell, table, type_in


def make(open_book, folder):
    """`open_book(path)` opens a file as the workbook that the buttons work on."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        build_workbook(Path(scratch, "example.xlsm"), example_tables())
        book = open_book(Path(scratch, "example.xlsm"))
        book.app.impl.answer = "yes"

        def press(*pressed):
            for button in pressed:
                assert button(), status(book)

        press(buttons.review)
        picture(book, "Overview", folder / "overview.png", rows=38, width=1000)
        picture(book, "Moves", folder / "moves.png", rows=12, width=1700)
        picture(book, "Projection", folder / "projection.png", width=1400)
        for month in (1, 2):
            press(buttons.review, buttons.accept_all, buttons.apply)
            append(book, "Demand", further_demand(month))
        press(buttons.review)
        picture(book, "Review", folder / "review-sheet.png", rows=14, columns=15, width=1500)

        rows = table(book, "Review")
        keys = list(keyed(rows, "Proposed"))
        items = list(dict.fromkeys(item for item, _ in keys))
        first, second, third, fourth = ([k for k in keys if k[0] == item] for item in items[:4])
        own = int(keyed(rows, "Proposed")[third[0]]) + 1
        type_in(book, dict.fromkeys(first + third + fourth, "accept") | {third[0]: own})
        type_in(book, dict.fromkeys(second, "keep"))
        comments = {second[0]: "Look again next month", third[0]: "New service contract"}
        type_in(book, comments, "Comment")
        cell(book, "Items", (items[3], "DC"), "Actual lead time (days)").value = 180
        press(buttons.review)
        picture(book, "Review", folder / "review-decisions.png", rows=15, columns=21, width=1900)

        press(buttons.apply)
        picture(book, "Review history", folder / "review-history.png", rows=12, width=1300)
