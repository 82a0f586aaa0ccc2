"""The parts of planner doctor --selftest that need no spreadsheet."""

import atexit
import sys
from datetime import datetime
from types import SimpleNamespace

import pytest
import xlwings as xw

from planner.cli import main
from planner.excel.button_list import BUTTONS
from planner.excel.selftest import StepFailed, programs
from planner.excel.selftest.button_steps import BUTTON_STEPS
from planner.excel.selftest.command_line import run_in_new_process
from planner.excel.selftest.comparing import compare_rows
from planner.problems import PlannerError

WANTED = [["Item", "Stock", "Day", "Seconds"], ["00123", 4, datetime(2024, 1, 31), 0.2]]


def test_every_button_has_a_step():
    assert set(BUTTON_STEPS) == {button.macro for button in BUTTONS}


@pytest.mark.skipif(sys.platform in ("win32", "darwin"), reason="Excel may be there")
def test_with_no_excel_it_says_so_and_exits_with_2(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["doctor", "--selftest"]) == 2
    assert "this computer has none" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["plan.xlsm"], "no workbook"),
        (["--repair"], "no --repair"),
        (["--report", "a.xlsm"], ".txt"),
    ],
)
def test_it_refuses_to_be_aimed_at_a_workbook(arguments, words, capsys):
    assert main(["doctor", "--selftest", *arguments]) == 2
    assert words in capsys.readouterr().err


def test_a_report_that_cannot_be_written_is_named_before_excel_starts(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(programs, "find_excel", programs.Excel)
    monkeypatch.setattr("planner.excel.doctor.machine.check_machine", list)
    assert main(["doctor", "--selftest", "--report", str(tmp_path / "missing" / "a.txt")]) == 2
    assert "Cannot write the report" in capsys.readouterr().err


def test_windows_without_excel(monkeypatch):
    monkeypatch.setattr(xw.engines, "active", object())
    monkeypatch.setattr(programs, "_is_registered", lambda: False)
    with pytest.raises(PlannerError, match="has none"):
        programs.find_excel("win32")


def test_a_mac_needs_an_excel_that_is_not_running(tmp_path, monkeypatch):
    unregistered = []
    monkeypatch.setattr(xw.engines, "active", object())
    monkeypatch.setitem(sys.modules, "xlwings._xlmac", SimpleNamespace(cleanup="xlwings' handler"))
    monkeypatch.setattr(atexit, "unregister", unregistered.append)
    monkeypatch.setattr(programs, "_mac_roots", lambda: [tmp_path])
    monkeypatch.setattr(xw, "apps", ["the user's Excel"])
    with pytest.raises(PlannerError, match="has none"):
        programs.find_excel("darwin")
    (tmp_path / "Applications" / "Microsoft Excel.app").mkdir(parents=True)
    with pytest.raises(PlannerError, match="Quit Excel"):
        programs.find_excel("darwin")
    assert unregistered == ["xlwings' handler"] * 2
    monkeypatch.setattr(xw, "apps", [])
    assert isinstance(programs.find_excel("darwin"), programs.MacExcel)


def test_a_command_that_fails_in_its_own_process_fails_the_step(tmp_path):
    run_in_new_process(["--version"])
    with pytest.raises(StepFailed, match=r"missing\.xlsm does not exist"):
        run_in_new_process(["check", str(tmp_path / "missing.xlsm")])


def test_rows_may_differ_in_timings_spare_columns_and_the_form_of_a_date():
    found = [["Old", *WANTED[0]], [None, "00123", 4.0, 45322.0, 0.9], [None] * 5]
    compare_rows("Sheet", found, WANTED)
    with pytest.raises(StepFailed, match="lacks the column Old"):
        compare_rows("Sheet", WANTED, found)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[123.0, 4, datetime(2024, 1, 31), 0.2]], "Item is 123.0"),
        ([["00123", 4.001, datetime(2024, 1, 31), 0.2]], "Stock is 4.001"),
        ([["00123", None, datetime(2024, 1, 31), 0.2]], "Stock is None"),
        ([["00123", 4, datetime(2024, 1, 30, 23), 0.2]], "Day is"),
        ([WANTED[1]] * 2, "has 2 rows"),
    ],
)
def test_any_other_difference_is_named(rows, words):
    with pytest.raises(StepFailed, match=words):
        compare_rows("Sheet", [WANTED[0], *rows], WANTED)
