"""Saved results, opened again with a reader that did not write them."""

import csv
import math
import zipfile
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from planner import PlannerError
from planner.sheets import layout, xlsx, xlsx_rows
from planner.sheets.saving import check_destination, save_sheets
from planner.sheets.sheet import Chart, Column, Sheet, Table

CODES = ["000123", "90.750", "1E5", "NA", "TRUE", "1-2", "-5", "Ölfilter 滤", " a ", "<r>x</r>"]
CODES += ["a&b<c>", "_x0041_", "two\nlines", "{=1}", "bell\x07", "'quoted"]
FORMULAS = ["=1+1", "@x", "+1", "-1+1", "\t=1", "  =1", "＝1"]
LEAP = datetime(2024, 2, 29, 12)
COLUMNS = (Column("Item"), Column("Value", "money"))


def sheet_of(codes, name="Reorder points"):
    data = pd.DataFrame({"Item": codes, "Value": [float(n) for n in range(len(codes))]})
    return Sheet(name, (Table(name.replace(" ", ""), COLUMNS, data),))


def rows_of(path, name="Reorder points"):
    return list(openpyxl.load_workbook(path)[name].iter_rows(values_only=True))


@pytest.fixture(params=["cell by cell", "as a long table"])
def either_way(request, monkeypatch):
    if request.param == "as a long table":
        monkeypatch.setattr(xlsx, "LONG_TABLE", 1)
        monkeypatch.setattr(xlsx_rows, "_BLOCK", 5)


def test_text_stays_text_in_a_workbook(tmp_path, either_way):
    codes = CODES + FORMULAS
    save_sheets([sheet_of(codes)], tmp_path / "r.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "r.xlsx").active["A"][1:]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}
    with CalamineWorkbook.from_path(tmp_path / "r.xlsx") as book:
        assert [row[0] for row in book.get_sheet_by_index(0).to_python()[1:]] == codes


def test_no_csv_cell_would_run_as_a_formula(tmp_path):
    save_sheets([sheet_of(CODES + FORMULAS)], tmp_path / "out")
    with (tmp_path / "out/reorder_points.csv").open(encoding="utf-8-sig", newline="") as file:
        items = [row["Item"] for row in csv.DictReader(file)]
    assert items == CODES + [f"'{text}" for text in FORMULAS]


def test_each_kind_keeps_its_value_and_format(tmp_path, either_way):
    kinds = ("integer", "number", "share", "money", "date")
    data = pd.DataFrame(
        [(-1, 1 / 3, 0.95, 1e-7, date(2026, 1, 31)), (None,) * 5, (2, 1e15, 1, -math.inf, LEAP)],
        columns=kinds,
    )
    table = Table("Kinds", tuple(Column(kind, kind) for kind in kinds), data)
    save_sheets([Sheet("Kinds", (table,))], tmp_path / "r.xlsx")
    page = openpyxl.load_workbook(tmp_path / "r.xlsx").active
    assert list(page.iter_rows(min_row=2, values_only=True)) == [
        (-1, 1 / 3, 0.95, 1e-7, datetime(2026, 1, 31)),
        (None,) * 5,
        (2, 1e15, 1, "-inf", LEAP),
    ]
    assert [cell.number_format for cell in page[4]][2::2] == ["0.0%", "yyyy-mm-dd"]
    written = page.tables["Kinds"]
    assert (page.freeze_panes, written.ref, written.autoFilter.ref) == ("B2", "A1:E4", "A1:E4")
    assert openpyxl.load_workbook(tmp_path / "r.xlsx", read_only=True).active.max_row == 4


@pytest.mark.parametrize("kind", ["column", "bar", "line", "scatter", "curve"])
def test_a_chart_is_native_and_points_at_its_table(tmp_path, kind):
    sheet = sheet_of(["a", "b", "c"])
    chart = Chart("Value!A1", kind, "Reorderpoints", "Item", ("Value",))
    save_sheets([replace(sheet, charts=(chart,))], tmp_path / "r.xlsx")
    with zipfile.ZipFile(tmp_path / "r.xlsx") as archive:
        assert "'Reorder points'!$B$2:$B$4" in archive.read("xl/charts/chart1.xml").decode()


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(layout, "SHEET_ROWS", 4)
    notices = save_sheets([sheet_of(list("abcdefg"))], tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert ["".join(cell.value for cell in page["A"][1:]) for page in book] == ["abc", "def", "g"]
    assert "Reorder points 2, Reorder points 3" in notices[0]


@pytest.mark.parametrize("name", ["r.xlsx", "folder"])
def test_a_failed_save_leaves_the_last_results(tmp_path, name):
    save_sheets([sheet_of(["old"]), sheet_of(["old"], "Second")], tmp_path / name)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    broken = Sheet("Second", (Table("Second", COLUMNS, pd.DataFrame({"Item": ["no Value"]})),))
    with pytest.raises(KeyError):
        save_sheets([sheet_of(["new"]), broken], tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_results_that_someone_saved_are_kept_and_ours_are_replaced(tmp_path):
    path = tmp_path / "r.xlsx"
    save_sheets([sheet_of(["first"])], path)
    assert save_sheets([sheet_of(["second"])], path) == []
    book = openpyxl.load_workbook(path)
    book.create_sheet("My notes")["A1"] = "ask the supplier"
    book.save(path)
    (notice,) = save_sheets([sheet_of(["third"])], path)
    (copy,) = set(tmp_path.iterdir()) - {path}
    assert copy.name in notice and rows_of(copy, "My notes") == [("ask the supplier",)]
    assert rows_of(path)[1][0] == "third"


@pytest.mark.parametrize("owner", ["~$r.xlsx", ".~lock.r.xlsx#"])
def test_a_workbook_that_is_open_is_refused(tmp_path, owner):
    xlsx.write_workbook([sheet_of(["a"])], tmp_path / "r.xlsx")
    (tmp_path / owner).touch()
    with pytest.raises(PlannerError, match=r"open in Excel.*Close it"):
        check_destination(tmp_path / "r.xlsx")


def test_a_file_that_windows_has_locked_is_refused(tmp_path, monkeypatch):
    def locked(*_, **__):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "r.xlsx").touch()
    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(PlannerError, match="open in Excel, or read-only"):
        check_destination(tmp_path / "r.xlsx")


def test_a_place_that_cannot_hold_results_is_refused(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "folder.xlsx").mkdir()
    for name in ("file", "file/r.xlsx", "folder.xlsx"):
        with pytest.raises(PlannerError, match=r"file|folder"):
            check_destination(tmp_path / name)
