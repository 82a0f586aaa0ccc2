"""The monthly buttons, from their macros through xlwings' Windows code and real COM."""

import sys
import tempfile
from pathlib import Path

import win32com

from planner.cli import main
from planner.excel.building.workbook import build_workbook
from planner.excel.button_list import BUTTONS
from planner.excel.selftest.command_line import CommandLine, read_csv
from planner.excel.selftest.comparing import compare_rows
from planner.excel.selftest.trial import records
from tests.excel.company import small_company
from tests.on_windows.com_server import running_excel

MACROS = {button.caption: button.macro for button in BUTTONS}
EXCEL_CACHE = "00020813-0000-0000-C000-000000000046x0x1x9"


def table(book, name):
    found = (one for sheet in book.Worksheets for one in sheet.ListObjects if one.Name == name)
    return next(found).Range


def compare(book, expected, *names):
    for name in names or [name for name, sheet in expected.items() if sheet.is_visible]:
        for title, wanted in expected[name].tables.items():
            found = [[_naive(cell) for cell in row] for row in table(book, title).Value]
            compare_rows(f"{name}, table {title}", found, wanted)


def _naive(cell):
    return cell.replace(tzinfo=None) if hasattr(cell, "tzinfo") else cell


def current_points(book):
    sheets = (book.Worksheets(name).UsedRange.Value for name in ("Items", "Stocking"))
    rows = [row for cells in sheets for row in records(list(map(list, cells)))]
    return {(row["Item"], row.get("Depot", "DC")): row["Current reorder point"] for row in rows}


def test_a_month_of_buttons_gives_the_cells_of_the_command_line(tmp_path):
    path = tmp_path / "Büro plan.xlsm"
    build_workbook(path, small_company(), unattended=True)
    commands = CommandLine(path, lambda arguments: main([*arguments, "--jobs", "1"]))
    stale = Path(win32com.__gen_path__, EXCEL_CACHE)
    stale.mkdir(parents=True, exist_ok=True)

    with running_excel() as excel:
        excel.process.open(path)
        application = excel.process.dispatch
        book = application.Workbooks(1)

        def expect_success(caption):
            status = book.Names("PlannerStatus").RefersToRange.Value
            log = Path(tempfile.gettempdir(), "planner-buttons.log")
            details = excel.dialogs, status, log.exists() and log.read_text("utf-8")
            assert status.startswith(f"{caption}, ") and not details[2], details
            assert application.Interactive

        def click(caption):
            application.Run(MACROS[caption])
            expect_success(caption)

        click("Check data")
        compare(book, commands.results("check"))
        assert not stale.exists()

        click("Review")
        compare(book, commands.results("review"))
        review = table(book, "Review")
        decision = review.Cells(2, review.Value[0].index("Decision") + 1)
        assert decision.Validation.Formula1 == "accept,keep"

        code, said = excel.run([sys.executable, "-m", "planner", "press", "accept-all", path.name])
        assert (code, "rows accepted" in said) == (0, True), said
        expect_success("Accept all")
        compare(book, commands.results("review", "--accept-all"), "Review")

        before, exported = current_points(book), commands.export()
        accepted = {(item, place): float(point) for item, place, point, _ in exported[1:]}
        assert before | accepted != before
        click("Apply")
        assert current_points(book) == before | accepted
        click("Export")
        assert read_csv(path.with_suffix(".export.csv")) == exported
        click("Undo apply")
        assert current_points(book) == before
