"""planner doctor, on workbooks that came from a colleague or from an older release."""

import shutil
import sys
from pathlib import Path

import pytest
from pyopenvba import ExcelFile

from planner.cli import main
from planner.excel import installation
from planner.excel.building import vba
from planner.excel.building.workbook import build_workbook
from planner.excel.doctor import book, machine
from tests.excel.company import small_company
from tests.excel.fixtures import LIVE
from tests.excel.looking import parts

RELEASED = Path(__file__).parents[1] / "release" / "stored" / "network.xlsm"
OWN_MACRO = 'Attribute VB_Name = "Mine"\r\nSub Hello()\r\nEnd Sub\r\n'


def faults(findings):
    return [finding.text for finding in findings if finding.remedy]


@pytest.fixture(autouse=True)
def no_python_of_the_users_own(monkeypatch):
    monkeypatch.setattr(installation, "user_settings_file", lambda: None)


@pytest.fixture
def foreign(tmp_path, monkeypatch):
    path = tmp_path / "plan.xlsm"
    with monkeypatch.context() as patch:
        patch.setattr(installation, "interpreter", lambda: "/elsewhere/python")
        build_workbook(path, small_company())
    with ExcelFile(path) as file:
        older = file.get_module("xlwings").replace(installation.XLWINGS_VERSION, "0.30.0")
        file.set_module("xlwings", older)
        file.vba_project().delete_module("PlannerSupport")
        file.vba_project().add_module("Mine", OWN_MACRO)
        file.save()
    return path


def test_a_workbook_from_init_is_healthy(tmp_path, capsys):
    path = str(tmp_path / "plan.xlsm")
    assert main(["init", path]) == main(["doctor", path, "--repair"]) == 0
    printed = capsys.readouterr().out
    assert "Nothing to repair" in printed
    assert "no button" not in printed
    assert [file.name for file in tmp_path.iterdir()] == ["plan.xlsm"]


def test_faults_are_named_with_their_remedy_and_nothing_is_changed(foreign, capsys):
    before = foreign.read_bytes()
    assert main(["doctor", str(foreign)]) == 1
    printed = capsys.readouterr().out
    for words in ("xlwings", "PlannerSupport", "/elsewhere/python", "--repair"):
        assert words in printed.partition("FAULT")[2]
    assert foreign.read_bytes() == before


def test_repair_renews_macros_and_interpreter_and_keeps_the_rest(foreign):
    before, old = foreign.read_bytes(), parts(foreign)
    assert main(["doctor", str(foreign), "--repair"]) == 0
    (backup,) = foreign.parent.glob("plan.backup-*.xlsm")
    assert backup.read_bytes() == before
    new = parts(foreign)
    assert new.keys() == old.keys()
    changed = [name for name in old if old[name] != new[name]]
    assert len(changed) == 2
    assert "xl/vbaProject.bin" in changed
    assert book.read_configuration(foreign) == installation.configuration()
    with ExcelFile(foreign) as file:
        assert "Sub Hello()" in file.get_module("Mine")


def test_a_released_workbook_gets_the_new_macros_and_keeps_its_sheets(tmp_path, capsys):
    path = Path(shutil.copy(RELEASED, tmp_path))
    assert "PlannerButtons" in book.stale_modules(path)
    assert main(["doctor", str(path), "--repair"]) == 0
    (missing,) = [line for line in capsys.readouterr().out.splitlines() if "no button" in line]
    assert missing.endswith("run PlannerBudget")
    with ExcelFile(path) as file:
        for name, source in vba.modules().items():
            assert vba.code_of(file.get_module(name)) == vba.code_of(source)
        assert "Sub PlannerBudget()" in file.get_module("PlannerButtons")
    old, new = parts(RELEASED), parts(path)
    assert new.keys() == old.keys()
    (sheet,) = [name for name in old if old[name] != new[name] and name != "xl/vbaProject.bin"]
    assert installation.interpreter_key().encode() in new[sheet]
    assert b't="b"' in old[sheet] and b't="b"' not in new[sheet]  # French VBA fails on a Boolean


@LIVE
def test_a_deleted_configuration_sheet_comes_back(new_book, open_book, tmp_path):
    live = new_book()
    live.sheets[installation.CONFIGURATION_SHEET].delete()
    live.impl.document.store()
    path = tmp_path / "copy.xlsm"
    path.write_bytes((tmp_path / "plan.xlsm").read_bytes())
    assert main(["doctor", str(path), "--repair"]) == 0
    repaired = open_book(path)
    rows = repaired.sheets[installation.CONFIGURATION_SHEET].used_range.value
    assert [installation.interpreter_key(), str(installation.interpreter())] in rows
    assert repaired.sheets["Items"]["A2"].value == "00123"


def test_a_file_that_is_no_macro_workbook_gets_one_sentence(tmp_path, capsys):
    (tmp_path / "text.xlsm").write_text("Item,Price")
    assert main(["init", str(tmp_path / "plain.xlsx")]) == 0
    for name in ("text.xlsm", "plain.xlsx", "missing.xlsm"):
        assert main(["doctor", str(tmp_path / name)]) == 2
        assert name in capsys.readouterr().err


def test_a_missing_dll_and_another_xlwings_are_found_2263(tmp_path, monkeypatch):
    python = tmp_path / "Scripts" / "python.exe"
    monkeypatch.setattr(installation, "interpreter", lambda: python)
    monkeypatch.setattr(machine, "version_seen_by", lambda _: machine.__version__)
    monkeypatch.setattr(machine, "find_spec", lambda _: True)
    monkeypatch.setattr(machine, "_loads", lambda _: True)
    (tmp_path / f"xlwings32-{installation.XLWINGS_VERSION}.dll").touch()
    (tmp_path / "xlwings64-0.30.0.dll").touch()
    (fault,) = faults(machine.check_machine("win32"))
    assert f"need xlwings64-{installation.XLWINGS_VERSION}.dll in" in fault

    (tmp_path / f"xlwings64-{installation.XLWINGS_VERSION}.dll").touch()
    assert faults(machine.check_machine("win32")) == []
    monkeypatch.setattr(machine.metadata, "version", lambda _: "0.30.0")
    assert faults(machine.check_machine("win32"))[0].startswith("xlwings is version 0.30.0")


def test_a_package_that_does_not_load_is_named_and_is_no_bug_of_ours(monkeypatch, capsys):
    for module in ("python_calamine", "planner.cli.commands"):
        monkeypatch.setitem(sys.modules, module, None)
    assert main(["doctor"]) == 1
    assert "force-reinstall python-calamine" in capsys.readouterr().out
    assert main(["check", "plan.xlsx"]) == 2
    assert capsys.readouterr().err.endswith("run planner doctor.\n")


def test_a_mac_needs_its_script(tmp_path, monkeypatch):
    monkeypatch.setattr(installation.Path, "home", lambda: tmp_path)
    monkeypatch.setattr(machine, "find_spec", lambda _: True)
    assert any("applescript" in fault for fault in faults(machine.check_machine("darwin")))
    installation.install_mac_script()
    assert not any("applescript" in fault for fault in faults(machine.check_machine("darwin")))
