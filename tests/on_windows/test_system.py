"""Files, locks, processes, the console and doctor, as Windows has them."""

import os
import subprocess
import sys
import winreg
from pathlib import Path

import pytest
import win32com

from planner import PlannerError
from planner.cli import main
from planner.excel import installation, process, stopping
from planner.excel.doctor import machine
from planner.sheets.saving import save_sheets
from tests.excel.company import small_company
from tests.sheets.test_files import in_folder, three_sheets

HOME = Path(__file__).parents[2]
"""`.ci/windows/run` has put the example there, and Linux's export of its review."""
PLANNER = [sys.executable, "-m", "planner"]


def faults():
    return [f"{one.text}. {one.remedy}" for one in machine.check_machine() if one.remedy]


@pytest.mark.skipif(not (HOME / "linux.csv").exists(), reason="needs .ci/windows/run")
def test_the_export_of_a_review_equals_that_of_linux(tmp_path):
    results, export = str(tmp_path / "results"), tmp_path / "windows.csv"
    assert main(["review", str(HOME / "example.xlsm"), "--accept-all", "--out", results]) == 0
    assert main(["export", results, "--out", str(export)]) == 0
    assert export.read_bytes().count(b"\n") > 100
    assert export.read_bytes() == (HOME / "linux.csv").read_bytes()


def test_a_folder_with_one_file_in_use_stays_as_it_was(tmp_path):
    """A reader, such as a virus scanner, lets a file be opened for writing but not be replaced."""
    save_sheets(three_sheets("old"), tmp_path)
    before = in_folder(tmp_path)
    with (tmp_path / "second.csv").open("rb"), pytest.raises(PlannerError, match=r"second\.csv"):
        save_sheets(three_sheets("new"), tmp_path)
    assert in_folder(tmp_path) == before


def test_two_runs_on_one_workbook_take_turns():
    with process.only_run("plan.xlsm") as first, process.only_run("PLAN.xlsm") as second:
        assert (first, second) == (True, False)
    with process.only_run("plan.xlsm") as later:
        assert later


def test_escape_stops_a_run_only_while_excel_is_in_front(monkeypatch):
    monkeypatch.setattr("win32api.GetAsyncKeyState", lambda key: -32768 * (key == 27))
    monkeypatch.setattr("win32process.GetWindowThreadProcessId", lambda _: (1, 4711))
    assert not stopping._is_escape_down_in(4712)
    request = stopping.StopRequest("plan.xlsm")
    with request.watching(4711), pytest.raises(stopping.Stopped):
        request._asked.wait(10)
        request.check()


def test_redirected_output_keeps_every_letter_and_a_closed_pipe_is_no_bug(tmp_path):
    tables = small_company()
    tables["Demand"].loc[0, "Depot"] = "Łódź"
    for name, rows in tables.items():
        rows.to_csv(tmp_path / f"{name}.csv", index=False)
    command = [*PLANNER, "check", tmp_path]
    assert "Łódź" in subprocess.run(command, capture_output=True).stdout.decode()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 2)


def test_workers_run_for_a_python_with_no_console(tmp_path):
    code = (
        "import math, sys; sys.stdout = None; from planner.parallel import Runner; "
        "sys.exit(sum(Runner(2).map(math.isqrt, [400, 9], 'Work', lambda _: 9)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 23


def test_doctor_finds_all_well_and_then_each_fault(monkeypatch, tmp_path):
    assert faults() == []
    monkeypatch.setattr(machine, "version_seen_by", lambda _: machine.__version__)

    stale = Path(win32com.__gen_path__, "00020813-0000-0000-C000-000000000046x0x1x9")
    stale.mkdir(parents=True, exist_ok=True)
    assert "cache" in faults()[0]
    assert main(["doctor", "--repair"]) == 0

    with monkeypatch.context() as patch:  # a test must not set a policy of the machine
        patch.setattr(winreg, "HKEY_LOCAL_MACHINE", winreg.HKEY_CURRENT_USER)
        patch.setattr(machine, "_RULE_PLACES", [(r"Software\planner test", "ASRRules")])
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, r"Software\planner test") as key:
            for mode, count in ((2, 0), (1, 1)):  # audit, and block
                rules = f"other=1|D4F940AB-401B-4EFC-AADC-AD5F3C50688A={mode}"
                winreg.SetValueEx(key, "ASRRules", 0, winreg.REG_SZ, rules)
                assert sum("planner press" in fault for fault in faults()) == count
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, r"Software\planner test")

    for folder, words in (("Łódź 北", "code page"), ("plain", "does not load")):
        python = tmp_path / folder / "python.exe"
        python.parent.mkdir()
        for bits in (32, 64):
            python.with_name(f"xlwings{bits}-{installation.XLWINGS_VERSION}.dll").write_text("no")
        monkeypatch.setattr(installation, "interpreter", lambda python=python: python)
        (fault,) = faults()
        assert words in fault


def test_a_colleagues_workbook_needs_no_repair_once_this_python_is_registered(
    tmp_path, monkeypatch
):
    monkeypatch.setitem(os.environ, "USERPROFILE", str(tmp_path / "anna"))
    shared = str(tmp_path / "shared.xlsm")
    with monkeypatch.context() as patch:
        patch.setattr(installation, "interpreter", lambda: Path(r"C:\Users\anna\python.exe"))
        assert main(["init", shared]) == 0
    monkeypatch.setitem(os.environ, "USERPROFILE", str(tmp_path / "ben"))
    monkeypatch.setattr(machine, "version_seen_by", lambda _: machine.__version__)
    settings = installation.user_settings_file()
    settings.parent.mkdir(parents=True)
    settings.write_text('"SHOW CONSOLE","True"\n')
    assert main(["doctor", shared]) == 1
    assert main(["doctor", "--repair"]) == main(["doctor", shared]) == 0
    assert settings.read_text("mbcs").splitlines() == [
        '"SHOW CONSOLE","True"',
        f'"PLANNER_PYTHON","{sys.executable}"',
    ]
