"""What users stored with the first release opens whole. `make.py` says how it was made."""

import ast
import importlib
import inspect
import re
import shutil
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from pyopenvba import ExcelFile

import planner
from planner.excel import review_buttons
from planner.excel.doctor.book import read_configuration
from planner.excel.doctor.repair import repair
from tests.excel.fixtures import LIVE
from tests.excel.looking import parts, press, result

STORED = Path(__file__).parent / "stored"
COMPANIES = ("network", "warehouse")
KINDS = (".xlsm", ".results.xlsx", ".results")
HISTORY = ["Item", "Action", "Old", "New", "Comment"]


def copied(name, folder):
    copy = shutil.copytree if (STORED / name).is_dir() else shutil.copy
    return Path(copy(STORED / name, folder / name))


def sheet(path, name):
    """A sheet as text, read by another program than ours."""
    if path.is_dir():
        return csv_rows(path / f"{name.lower().replace(' ', '_')}.csv")
    return pd.read_excel(path, name, dtype=str, engine="calamine").fillna("")


def csv_rows(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")


def texts(rows, columns):
    cells = rows[columns].astype(object).fillna("").to_numpy()
    return [
        tuple(f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in row)
        for row in cells
    ]


def released_export(company, kind):
    """The release's export, with `DC (direct)` folded into the DC: no ERP has such a place.

    Their max stocks add up. A part that was not exported counts with today's value.
    """
    source = "workbook" if kind == ".xlsm" else "results"
    rows = csv_rows(STORED / f"{company}.{source}-export.csv").to_numpy().tolist()
    review = sheet(STORED / (company + kind), "Review")
    points = {
        (i, at): int(now or -1) for i, at, now in review[["Item", "Location", "Current"]].values
    }
    points |= {(item, place): int(point) for item, place, point, _ in rows}
    assert {quantity for *_, quantity in rows} == {"1"}
    folded = {}
    for item, place, point, _ in rows:
        if place.startswith("DC"):
            place, point = "DC", points[item, "DC"] + points.get((item, "DC (direct)"), -1) + 1
        folded[item, place] = [item, place, str(point), "1"]
    return list(folded.values())


def check_whole(before, review, history):
    """The old history is there as it was, and so is everything that was typed."""
    old = texts(sheet(before, "Review history"), HISTORY)
    assert len(old) >= 5
    assert texts(history, HISTORY)[: len(old)] == old
    rows = sheet(before, "Review")
    comments = [*texts(review, ["Item", "Comment"]), *texts(history, ["Item", "Comment"])]
    for item, comment in texts(rows[rows["Comment"] != ""], ["Item", "Comment"]):
        assert any(item == found and comment in text for found, text in comments), comment
    decided = [*texts(review, ["Item", "Decision"]), *texts(history, ["Item", "Decision"])]
    assert set(rows["Item"][rows["Decision"] != ""]) <= {item for item, text in decided if text}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("company", COMPANIES)
def test_the_export_is_the_same(company, kind, tmp_path):
    report = planner.export(copied(company + kind, tmp_path), tmp_path / "erp.csv")
    assert report.exit_code == 0
    assert csv_rows(tmp_path / "erp.csv").to_numpy().tolist() == released_export(company, kind)


@pytest.mark.parametrize("kind", KINDS[1:])
@pytest.mark.parametrize("company", COMPANIES)
def test_the_next_review_goes_on_from_the_results(company, kind, tmp_path):
    results = copied(company + kind, tmp_path)
    report = planner.review(STORED / f"{company}.input", results)
    assert not [problem for problem in report.problems if problem.sheet == "Review state"]
    report.save(results)
    review, history = sheet(results, "Review"), sheet(results, "Review history")
    check_whole(STORED / results.name, review, history)


def test_the_large_workbook_has_a_cell_of_the_longest_kind():
    assert sheet(STORED / "network.xlsm", "Review state")["Data"].str.len().max() == 30_001


@LIVE
@pytest.mark.parametrize("company", COMPANIES)
def test_the_buttons_go_on_in_the_old_workbook(company, open_book, unstyled, tmp_path):
    book = open_book(copied(f"{company}.xlsm", tmp_path))
    press(book, review_buttons.review)
    assert not [name for name in book.sheet_names if "(planner" in name]
    assert "Review state" not in set(result(book, "Problems")["Sheet"])
    check_whole(STORED / book.name, result(book, "Review"), result(book, "Review history"))
    if company == "warehouse":
        applied = set(sheet(STORED / book.name, "Items")["Current reorder point"])
        press(book, review_buttons.undo_apply)
        header, *rows = book.sheets["Items"].used_range.value
        assert {row[header.index("Current reorder point")] for row in rows} == {0} != applied


def test_the_old_macros_find_their_python_functions():
    with ExcelFile(STORED / "network.xlsm") as file:
        modules = file.vba_modules()
    presses = re.findall(r'Press "(.*)"', modules["PlannerButtons"])
    assert len(presses) == 13
    for code in presses:
        module, _, name = ast.unparse(ast.parse(code).body[1].value.func).rpartition(".")
        inspect.signature(getattr(importlib.import_module(module), name)).bind()
    calls = re.findall(r'CallUDF\("(.*)", "(\w+)", Array\((.*?)\)', modules["PlannerFormulas"])
    assert len(calls) == 7
    for module, name, passed in calls:
        assert module == read_configuration(STORED / "network.xlsm")["UDF MODULES"]
        signature = inspect.signature(getattr(importlib.import_module(module), name))
        assert list(signature.bind(*passed.split(", ")).arguments) == passed.split(", ")


def test_a_repair_gives_the_old_workbook_the_new_macros_and_keeps_its_review(tmp_path):
    path = copied("warehouse.xlsm", tmp_path)
    assert repair(path)
    with ExcelFile(path) as file:
        assert "Public Sub PlannerBudget()" in file.vba_modules()["PlannerButtons"]
    planner.export(path, tmp_path / "erp.csv")
    exported = csv_rows(tmp_path / "erp.csv").to_numpy().tolist()
    assert exported == released_export("warehouse", ".xlsm")


def test_no_file_names_a_place_on_the_machine_that_made_it():
    files = [file for file in STORED.rglob("*") if file.is_file()]
    assert files
    for file in files:
        contents = parts(file).values() if zipfile.is_zipfile(file) else [file.read_bytes()]
        places = rb"file:|/(tmp|home|root|work|Users|opt|usr)/"
        assert not any(re.search(places, content) for content in contents), file
