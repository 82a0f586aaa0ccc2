"""From a button or a cell, through our VBA in LibreOffice and a new Python process, and back."""

import pytest

import planner
from planner.excel import udfs
from planner.excel.building.workbook import build_workbook
from tests.excel.company import small_company
from tests.excel.fixtures import LIVE, status
from tests.excel.twin.workbook import click, make_twin

pytestmark = LIVE
DEPOTS = [["Depot", "Orders a year", "Lead time (days)"], ["North", 24, 3], ["South", 2, 5]]


@pytest.fixture
def twin(office, open_book, tmp_path):
    build_workbook(tmp_path / "twin.xlsm", small_company())
    make_twin(tmp_path / "twin.xlsm", office.pipe)
    return open_book(tmp_path / "twin.xlsm", macros=True)


def test_the_plan_button_runs_from_vba_with_worker_processes(twin, tmp_path):
    click(twin, "Plan")
    assert (tmp_path / "stderr").read_text() == ""  # a Mac would show it as an error
    assert status(twin).startswith("Plan, ")
    header, *rows = twin.sheets["Reorder points"].tables[0].range.value
    expected = planner.plan(tmp_path / "twin.xlsm")["Reorder points"]["Reorder point"]
    assert [row[header.index("Reorder point")] for row in rows] == expected.tolist()


def test_formulas_run_from_a_cell(twin):
    sheet = twin.sheets.add("Mine")
    sheet["A1"].value = DEPOTS
    cells = sheet.impl.uno.getCellRangeByName
    cells("E1").Formula = "=PLAN_SERVICE(3;365;3;5)"
    sheet["A5"].value = 60  # in an array formula, LibreOffice would repeat a constant to its size
    cells("E3:G6").ArrayFormula = "=PLAN_NETWORK(A1:C3;A5;A6;A6;A6)"
    cells("E8").Formula = "=PLAN_REORDER_POINT(1;12;30)"

    assert sheet["E1"].value == pytest.approx(0.8666328304, abs=1e-6)  # stockpyl's value
    expected = [
        [cell if cell != "" else None for cell in row] for row in udfs.PLAN_NETWORK(DEPOTS, 60)
    ]
    assert sheet["E3:G6"].value == expected
    assert sheet["E8"].value == "Error 2015"  # LibreOffice's text for CVErr(#VALUE!)
