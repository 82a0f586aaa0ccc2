"""What users stored with the second release opens whole. `make_second.py` says how it was made."""

import shutil
from pathlib import Path

import pytest

import planner
from planner.excel import review_buttons
from planner.excel.doctor.repair import repair
from tests.excel.fixtures import LIVE
from tests.excel.looking import press, result
from tests.release.test_stored import KINDS, STORED, check_whole, csv_rows, sheet

SECOND = STORED / "second"


def copied(kind, folder):
    source = SECOND / f"network{kind}"
    return Path((shutil.copytree if source.is_dir() else shutil.copy)(source, folder / source.name))


@pytest.mark.parametrize("kind", [*KINDS, "repaired"])
def test_the_export_is_the_same(kind, tmp_path):
    path = copied(".xlsm" if kind == "repaired" else kind, tmp_path)
    if kind == "repaired":
        assert repair(path)
    assert planner.export(path, tmp_path / "erp.csv").exit_code == 0
    source = "workbook" if path.suffix == ".xlsm" else "results"
    assert csv_rows(tmp_path / "erp.csv").equals(csv_rows(SECOND / f"network.{source}-export.csv"))


@pytest.mark.parametrize("kind", KINDS[1:])
def test_the_next_review_goes_on_from_the_results(kind, tmp_path):
    results = copied(kind, tmp_path)
    report = planner.review(SECOND / "network.input", results)
    assert not [problem for problem in report.problems if problem.sheet == "Review state"]
    report.save(results)
    review = sheet(results, "Review")
    check_whole(SECOND / results.name, review, sheet(results, "Review history"))
    assert review["Item"][review["Class (yours)"] == "gold"].tolist() == ["P-104"]
    assert report["ReviewTrend"]["Demand up to"][0] == "Start"


@LIVE
def test_the_buttons_go_on_in_the_old_workbook_which_keeps_its_tabs(open_book, unstyled, tmp_path):
    book = open_book(copied(".xlsm", tmp_path))
    tabs = {page.name for page in book.sheets if page.visible}
    press(book, review_buttons.review)
    assert {"Summary", "Receipts"} <= tabs <= {page.name for page in book.sheets if page.visible}
    assert "Review state" not in set(result(book, "Problems")["Sheet"])
    check_whole(SECOND / book.name, result(book, "Review"), result(book, "Review history"))
