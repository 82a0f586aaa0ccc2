"""Takes the manual's pictures, by pressing the example's buttons in LibreOffice.

python -m docs.make_pictures
"""

import tempfile
from pathlib import Path

from planner.example import example_tables
from planner.excel import buttons
from planner.excel.building.workbook import build_workbook
from planner.excel.live import native
from tests.excel.looking import press
from tests.excel.office.engine import wrap
from tests.excel.office.pictures import picture
from tests.excel.office.process import Office
from tests.workflows.review import pictures as review_pictures

FOLDER = Path(__file__).parent / "pictures"


def make(book):
    press(book, buttons.plan)
    picture(book, "Start", FOLDER / "start.png")
    picture(book, "Summary", FOLDER / "summary.png", rows=42, width=1400)
    picture(book, "Reorder points", FOLDER / "reorder-points.png", rows=16, columns=18, width=1700)
    book.names["PlannerItems"].refers_to_range.value = "FL-1001"
    native.show(book.sheets["Start"])
    press(book, buttons.explain, buttons.simulate, buttons.backtest, buttons.budget)
    picture(book, "Explain", FOLDER / "explain.png", rows=42, width=1500)
    picture(book, "Simulation", FOLDER / "simulation.png", rows=14, columns=18, width=1700)
    picture(book, "Backtest", FOLDER / "backtest.png", rows=16, columns=12, width=1500)
    picture(book, "Budget curve", FOLDER / "budget.png", rows=30, width=1600)


def main():
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        office = Office(Path(scratch, "profile"))

        def open_book(path):
            book = wrap(office.open(path), office.context)
            book.set_mock_caller()
            return book

        try:
            with office.watchdog(900):
                build_workbook(Path(scratch, "company.xlsm"), example_tables())
                make(open_book(Path(scratch, "company.xlsm")))
                review_pictures.make(open_book, FOLDER)
        finally:
            office.stop()


if __name__ == "__main__":
    main()
