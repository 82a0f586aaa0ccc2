"""The workbook's macros, xlwings' VBA and xlwings' Windows code, on a model of Excel.

Each test of a trap first shows that the stand-in has it. The numbers are xlwings' bug reports.
"""

import shutil
from pathlib import Path

import pytest
import xlwings as xw

import planner
from planner.cli import main
from planner.excel import installation
from planner.excel.building.workbook import build_workbook
from planner.excel.button_list import BUTTONS
from planner.excel.live.ledger import find_result_table
from planner.excel.process import log_file
from planner.excel.selftest.command_line import read_csv
from planner.excel.selftest.trial import cell_under, records
from tests.excel.company import CODES, small_company
from tests.excel.fixtures import status
from tests.excel.looking import result, same_cells
from tests.excel.windows.com import com_error
from tests.excel.windows.computer import PYTHON
from tests.excel.windows.selftesting import part_of_the_example

STORED = Path(__file__).parents[2] / "release" / "stored"
MACROS = {button.caption: button.macro for button in BUTTONS}


def opened(path):
    return xw.App(add_book=False).books.open(path)


@pytest.fixture
def book(computer, tmp_path):
    build_workbook(tmp_path / "plan.xlsm", small_company(), formulas=True)
    return opened(tmp_path / "plan.xlsm")


def click(book, *captions):
    for caption in captions:
        book.macro(MACROS[caption])()
        assert not log_file().exists(), log_file().read_text()
        assert status(book).startswith(f"{caption}, "), status(book)


def rows(book, sheet):
    return records(find_result_table(book, sheet).values())


def test_a_quarter_of_the_example_goes_through_check_plan_and_a_review_cycle(computer, tmp_path):
    tables = part_of_the_example(items=59, depots=8)
    build_workbook(tmp_path / "example.xlsm", tables)
    book = opened(tmp_path / "example.xlsm")
    click(book, "Check data", "Plan")
    plan = planner.plan(tables)["Reorder points"]
    same_cells(result(book, "Reorder points"), plan)

    before = current_points(book)
    click(book, "Review", "Accept all", "Apply", "Export")
    header, *exported = read_csv(tmp_path / "example.export.csv")
    points = {(item, place): int(point) for item, place, point, _ in exported}
    planned = plan.set_index(["Item", "Location"])["Reorder point"].to_dict()
    assert header[2] == "Reorder point"
    assert len(points) > 200
    assert all(point == planned.get(key, -1) for key, point in points.items())
    assert current_points(book) == before | points
    click(book, "Undo apply")
    assert current_points(book) == before
    assert computer.dialogs == []


def current_points(book):
    cells = [
        row for name in ("Items", "Stocking") for row in records(book.sheets[name].used_range.value)
    ]
    points = {(row["Item"], row.get("Depot", "DC")): row["Current reorder point"] for row in cells}
    return {key: point for key, point in points.items() if point is not None}


def test_a_released_workbook_with_a_long_state_cell_goes_on_887(computer, tmp_path):
    path = Path(shutil.copy(STORED / "network.xlsm", tmp_path))
    assert main(["doctor", str(path), "--repair"]) in (0, 1)  # this Python is not on that computer
    book = opened(path)
    with pytest.raises(com_error, match="Formula"):
        book.sheets["Review state"].used_range.formula  # noqa: B018
    click(book, "Review", "Review")
    state = book.sheets["Review state"].used_range.formula
    assert 4_000 < max(len(cell) for row in state for cell in row) <= 8_000


def test_a_date_typed_as_digits_does_not_stop_a_button_2003(book):
    click(book, "Plan")
    before, first = rows(book, "Reorder points"), book.sheets["Demand"]["A2"]
    first.value = int(f"{first.value:%Y%m%d}")
    with pytest.raises(com_error, match="Overflow"):
        first.value  # noqa: B018
    click(book, "Plan")
    assert rows(book, "Reorder points") == before


def test_the_decision_list_has_two_entries(book):
    careless = book.sheets.add("Careless")["A1"].data_validation
    careless.set_list(["accept", "keep"])
    assert careless.source == "acceptRkeep"
    click(book, "Review")
    decision = cell_under(find_result_table(book, "Review"), "Decision", 0).range
    assert decision.data_validation.source == "accept,keep"
    assert not decision.data_validation.show_error  # a number is a decision too


def test_another_programs_excel_survives_a_button_and_a_formula(computer, book):
    victim = computer.start_excel()
    with computer.python_process():
        pass
    assert not victim.is_running

    other = computer.start_excel()
    click(book, "Check data")
    assert other.is_running
    formulas = book.sheets["Formulas"]
    formulas["A60"].formula = "=PLAN_EOQ(B60, C60, D60)"
    formulas["B60"].value = [100, 50, 4]
    assert formulas["A60"].value == 100  # the square root of 2 × 100 × 50 / (4 × 25%)
    assert other.is_running


def test_plan_selected_takes_a_whole_sheet(book):
    book.sheets["Items"].impl.activate()
    book.sheets["Items"].cells.select()
    with pytest.raises(com_error, match="Overflow"):
        book.app.selection.count  # noqa: B018
    click(book, "Plan selected")
    assert {row["Item"] for row in rows(book, "Reorder points")} == set(CODES)


def test_a_failure_is_shown_in_one_dialog(computer, book):
    book.macro(MACROS["Apply"])()
    (dialog,) = computer.dialogs
    assert status(book).startswith("Failed: Apply")
    assert status(book).endswith(dialog)


def test_a_colleagues_python_gives_way_to_ones_own(computer, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(installation, "interpreter", lambda: r"C:\Users\anna\.venv\python.exe")
        build_workbook(tmp_path / "shared.xlsm", small_company())
    book = opened(tmp_path / "shared.xlsm")
    book.macro(MACROS["Check data"])()
    ((_, text, *_),) = computer.dialogs
    assert "doctor --repair" in text

    computer.files.add(r"C:\USERPROFILE\.xlwings\xlwings.conf")
    computer.user_settings[installation.USER_KEY] = str(PYTHON)
    click(book, "Check data")


def test_a_pc_that_blocks_python_names_the_rule_and_the_command(computer, book):
    computer.blocks_python = True
    book.macro(MACROS["Review"])()
    ((_, text, *_),) = computer.dialogs
    assert "creating child processes" in text
    assert text.endswith(f'"{PYTHON}" -m planner press review "plan.xlsm"')
    assert book.app.interactive
