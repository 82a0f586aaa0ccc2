"""Saved results, opened again with a reader that did not write them."""

import csv
import math
import shutil
import zipfile
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from planner import PlannerError
from planner.sheets import files, layout, xlsx, xlsx_rows
from planner.sheets.saving import check_destination, save_sheets
from planner.sheets.sheet import Chart, Column, Sheet, Table
from planner.workflows.review.files import read_results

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


def in_folder(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def three_sheets(code):
    return [sheet_of([code], name) for name in ("First", "Second", "Third")]


def test_a_folder_with_one_refused_file_stays_as_it_was(tmp_path, monkeypatch):
    def replace_but_second(source, target, replace=Path.replace):
        if target.name == "second.csv":
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    save_sheets(three_sheets("old"), tmp_path)
    before = in_folder(tmp_path)
    monkeypatch.setattr(Path, "replace", replace_but_second)
    monkeypatch.setattr(files, "REPLACE_ATTEMPTS", 1)
    with pytest.raises(PlannerError, match=r"second\.csv"):
        save_sheets([sheet_of(["new"], "Added"), *three_sheets("new")], tmp_path)
    assert in_folder(tmp_path) == before


def test_a_save_that_is_killed_between_two_files_is_completed_by_the_next_reader(
    tmp_path, monkeypatch
):
    def copy_as_a_kill_leaves_it(source, target, replace=Path.replace):
        if target.name == "second.csv":
            shutil.copytree(target.parent, tmp_path / "killed", ignore=lambda *_: [".planner.lock"])
        return replace(source, target)

    save_sheets(three_sheets("old"), tmp_path / "out")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copy_as_a_kill_leaves_it)
        save_sheets(three_sheets("new"), tmp_path / "out")
    assert b"old" in (tmp_path / "killed" / "third.csv").read_bytes()
    read_results(tmp_path / "killed")
    assert in_folder(tmp_path / "killed").items() >= in_folder(tmp_path / "out").items()


def test_a_header_too_long_for_a_table_is_cut_and_stays_distinct(tmp_path):
    names = ["x" * 300 + "a", "x" * 300 + "b"]
    table = Table("Long", tuple(map(Column, names)), pd.DataFrame([["1", "2"]], columns=names))
    save_sheets([Sheet("Long", (table,))], tmp_path / "r.xlsx")
    header, row = rows_of(tmp_path / "r.xlsx", "Long")
    assert (row, len(set(header)), max(map(len, header))) == (("1", "2"), 2, 255)
