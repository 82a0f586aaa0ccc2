"""Every kind of workbook that planner writes is valid Office Open XML, by openxml-audit."""

import shutil
import zipfile
from pathlib import Path

import pytest
from openxml_audit import OpenXmlValidator

from planner.cli import main
from planner.excel.building.workbook import build_workbook
from planner.excel.doctor.repair import repair
from tests.excel.looking import parts
from tests.excel.windows.selftesting import part_of_the_example

RELEASED = Path(__file__).parents[1] / "release" / "stored" / "warehouse.xlsm"


def faults(path):
    return [str(error) for error in OpenXmlValidator().validate(path).errors]


def rewrite(path, contents):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents.items():
            archive.writestr(name, content)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("audit") / "part.xlsm"
    build_workbook(path, part_of_the_example(), formulas=True)
    return path


@pytest.mark.parametrize("name", ["blank.xlsx", "blank.xlsm"])
def test_a_new_workbook(name, tmp_path):
    assert main(["init", str(tmp_path / name)]) == 0
    assert faults(tmp_path / name) == []


def test_a_new_workbook_with_data_and_formulas(source):
    assert faults(source) == []


@pytest.mark.parametrize(
    "command", ["check", "plan", "simulate", "compare", "backtest", "explain", "budget", "review"]
)
def test_the_results_of_a_command(command, source, tmp_path):
    out = tmp_path / "results.xlsx"
    item = ["--item", part_of_the_example()["Items"]["Item"][0]] if command == "explain" else []
    assert main([command, str(source), *item, "--jobs", "1", "--out", str(out)]) == 0
    assert faults(out) == []


def test_a_long_table_whose_rows_planner_writes_itself(source, tmp_path, monkeypatch):
    monkeypatch.setattr("planner.sheets.xlsx.LONG_TABLE", 3)
    out = tmp_path / "results.xlsx"
    assert main(["review", str(source), "--jobs", "1", "--out", str(out)]) == 0
    assert faults(out) == []


def test_a_repaired_workbook_that_had_lost_its_configuration_sheet(tmp_path):
    path = tmp_path / "plan.xlsm"
    build_workbook(path)
    contents = parts(path)
    renamed = contents["xl/workbook.xml"].replace(b'"xlwings.conf"', b'"Old"')
    rewrite(path, contents | {"xl/workbook.xml": renamed})
    assert repair(path)
    assert len(parts(path)) == len(contents) + 1
    assert faults(path) == []


def test_repair_adds_no_fault_to_a_released_workbook(tmp_path):
    """LibreOffice saved that one, and has faults of its own."""
    path = Path(shutil.copy(RELEASED, tmp_path))
    assert repair(path)
    assert set(faults(path)) <= set(faults(RELEASED))


def test_the_audit_finds_a_fault(tmp_path):
    path = tmp_path / "plan.xlsx"
    build_workbook(path)
    contents, sheet = parts(path), "xl/worksheets/sheet2.xml"
    broken = contents[sheet].replace(b"<sheetData>", b"<pageSetup/><sheetData>")
    rewrite(path, contents | {sheet: broken})
    assert faults(path)
