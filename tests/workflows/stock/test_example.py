"""The review of the example company, from the command: its stock adds up, and it prints."""

import re
import shutil
import subprocess
import zipfile

import openpyxl
import pandas as pd
import pytest

import planner
from planner.cli import main
from planner.sheets.outlines import read_back, read_outlines
from planner.sheets.xlsx import write_workbook
from tests.workflows import company
from tests.workflows.stock.adding_up import assert_adds_up, decided_locations


@pytest.fixture(scope="module")
def tables():
    tables = planner.example_tables()
    tables["Items"]["On order"] = [3 * (row % 7 == 0) for row in range(len(tables["Items"]))]
    return tables


@pytest.fixture(scope="module")
def results(tables, tmp_path_factory):
    """Two reviews, so that the Overview has a trend with its charts."""
    source = company.as_folder(tables, tmp_path_factory.mktemp("example") / "in")
    for settings in (["--set", "History end=2025-11-30"], ["--accept-all"]):
        assert (
            main(["review", str(source), "--jobs", "1", "--set", "Shipment cost=0", *settings]) == 0
        )
    return source.with_name("in.results.xlsx")


def test_excess_moves_and_purchases_add_up_part_by_part(tables, results):
    sheets = pd.read_excel(results, None, engine="calamine")
    stock = pd.concat([tables["Items"].assign(Depot="DC"), tables["Stocking"]])
    moves, excess = sheets["Moves"], sheets["Excess stock"]
    replaced = tables["Items"].dropna(subset="Replaced by").query("`Replaced by` != ''")
    merged = {*replaced["Item"], *replaced["Replaced by"]}  # their stock counts as one
    plain = (rows[~rows["Item"].isin(merged)] for rows in (stock, moves, excess))
    assert_adds_up(decided_locations(sheets, next(plain)), *plain)
    assert set(moves["Action"]) == {"send", "transfer", "buy", "cancel"}
    amounts = dict(sheets["Overview"].iloc[:, :2].to_numpy().tolist())
    assert amounts["Excess stock: what no location needs"] == round(excess["Excess value"].sum())
    assert amounts["Cash for the purchases that are due now"] == round(moves["Cash"].sum())
    year = sheets["Projection"][["Purchases", "Purchases today"]].sum().round()
    assert amounts["Cash freed in year one"] == year["Purchases today"] - year["Purchases"]


def test_every_other_sheet_is_one_page_wide_with_a_header_repeated(results):
    for page in openpyxl.load_workbook(results):
        assert page.sheet_properties.pageSetUpPr.fitToPage
        assert page.page_setup.fitToWidth in (None, 1)
        assert bool(page.print_title_rows) == (page.title != "Overview")


@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")),
    reason="needs LibreOffice and Poppler",
)
def test_the_overview_is_one_page_on_a4_and_on_letter(results, tmp_path):
    write_workbook(read_back(results, [read_outlines(results)["Overview"]]), tmp_path / "o.xlsx")
    papers = {"a4": (9, "595"), "letter": (1, "612")}  # Excel's code, and the width in points
    for paper, (code, _) in papers.items():
        with (
            zipfile.ZipFile(tmp_path / "o.xlsx") as old,
            zipfile.ZipFile(tmp_path / f"{paper}.xlsx", "w") as new,
        ):
            for name in old.namelist():
                chosen = b'<pageSetup paperSize="%d" ' % code
                new.writestr(name, old.read(name).replace(b"<pageSetup ", chosen))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "a4.xlsx", "letter.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    for paper, (_, width) in papers.items():
        words = subprocess.check_output(["pdftotext", "-bbox", tmp_path / f"{paper}.pdf", "-"])
        assert re.findall(rb'<page width="(\d+)', words) == [width.encode()]
        text = b" ".join(re.findall(rb">([^<]+)</word>", words))
        for part in (b"today against the plan", b"Service against stock", b"About these figures"):
            assert part in text
        assert b"###" not in text
